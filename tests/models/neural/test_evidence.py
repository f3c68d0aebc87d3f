"""The network's batch lookup, against the slow reference."""

import numpy as np
import pytest
import slow_lookup
from hypothesis import given
from hypothesis import strategies as st

from chartagger.morphology.dictionary import shipped_dictionary
from chartagger.morphology.index import CLASSES, Index
from chartagger.morphology.morphs import DIALECT
from chartagger.pipeline.loading import load_bundle
from chartagger.text.normalize import is_plain

CLASS_OF_TAG = {"NOUN": "noun", "NUM": "noun", "ADJ": "adjective", "PROPN": "name", "VERB": "verb"}


@pytest.fixture(scope="module")
def evidence():
    return load_bundle("msa").model.inputs.evidence


def hosts(evidence, word):
    index = evidence.index
    parses = index.parse([word])
    starts = index.prefixes.clitic_lengths[parses.prefix]
    ends = len(word) - index.suffixes.clitic_lengths[parses.suffix]
    classes = index.classes[parses.stem]
    return {(a, b, CLASSES[c]) for a, b, c in zip(starts, ends, classes, strict=True)}


def test_it_finds_the_dictionarys_readings_and_few_others(evidence, corpus):
    dictionary, expected, shown = shipped_dictionary(), set(), set()
    for word in {token.text for token in corpus.tokens if is_plain(token.text)}:
        shown |= {(word, *host) for host in hosts(evidence, word)}
        for (prefix, stem, suffix), cost in slow_lookup.look_up(dictionary, word).items():
            name = CLASS_OF_TAG.get(dictionary.lexeme_of(stem).tag, "other")
            name = "imperative" if dictionary.paradigm_of(stem)[0] == "imperative" else name
            if name in ("verb", "imperative") and dictionary.stems.flags[stem] & DIALECT:
                name = "dialect"
            end = len(word) - dictionary.suffixes.clitic_lengths[suffix]
            if not cost:
                expected.add((word, dictionary.prefixes.clitic_lengths[prefix], end, name))
    assert len(expected) > 1000 and expected <= shown
    assert len(shown) < 2.5 * len(expected)


def test_an_article_and_a_pronoun_do_not_go_together(evidence):
    assert (0, 7, "noun") in hosts(evidence, "الحديقه")
    assert (0, 3, "noun") in hosts(evidence, "قلمهن")
    assert (0, 5, "noun") not in hosts(evidence, "القلمهن") | hosts(evidence, "القلمها")


def test_it_knows_a_dialects_verb_and_not_a_foreign_name(evidence):
    assert (1, 6, "dialect") in hosts(evidence, "مبيشوفش")
    assert not evidence.features(["ستولتنبرغ", "abc", "0"]).any()


@given(st.lists(st.text("والبكتمهنيةأ0x", min_size=1, max_size=9), min_size=1, max_size=5))
def test_a_words_features_do_not_depend_on_its_batch(evidence, words):
    alone = np.concatenate([evidence.features([word]) for word in words])
    np.testing.assert_array_equal(evidence.features(words), alone)


@pytest.mark.parametrize(
    "name", ["stems/costs", "prefixes/costs", "suffixes/children", "compatible"]
)
def test_tables_that_do_not_fit_are_refused(evidence, name):
    with pytest.raises(ValueError, match="do not match"):
        Index(evidence.arrays | {name: evidence.arrays[name][:-1]})
