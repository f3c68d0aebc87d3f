"""The array lookup, against the slow reference."""

from collections import defaultdict

import numpy as np
import pytest
import slow_lookup
from hypothesis import given
from hypothesis import strategies as st

import chartagger
from chartagger.morphology.additions import dictionary_with, read_additions
from chartagger.morphology.dictionary import shipped_dictionary
from chartagger.morphology.features import STATES, VALUES, value_number
from chartagger.morphology.index import Index
from chartagger.text.normalize import fold, is_plain

ENTRIES = ["بُرْقُوع\tNOUN\tبرقع\t\tبَرَاقِيع", "ڤِيدِيُو\tNOUN", "كَتَب\tVERB"]


def looked_up(dictionary, words):
    candidates, results = dictionary.look_up(words), [{} for _ in words]
    assert (np.diff(candidates.word) >= 0).all()
    for word, *cell, cost in zip(*(column.tolist() for column in candidates), strict=True):
        results[word][tuple(cell)] = cost
    assert sum(map(len, results)) == len(candidates.word)
    return results


@pytest.fixture(scope="module")
def words(corpus):
    return sorted({token.text for token in corpus.tokens if is_plain(token.text)})


def test_it_finds_what_the_reference_does(words):
    """Inside an affix, a misspelling that is dearer than ه for ة is not always looked for."""
    dictionary = dictionary_with(read_additions(ENTRIES))
    careless = [fold(word) for word in words if "ى" not in word]
    texts = [*words, *careless, "ببراقيعهن", "والڤيديو", "والپيديو", "أعطيتكموه", "سماءه", ""]
    texts += ["بيقولوا", "ماقلتلكش", "مقلتلك", "وعالمطعم", "بهالسرعة", "كتابچ", "ماعنديش", "هنمشي"]
    expected = [slow_lookup.look_up(dictionary, word) for word in texts]
    assert sum(map(len, expected)) > 10_000
    for word, costs, wanted in zip(texts, looked_up(dictionary, texts), expected, strict=True):
        assert costs.items() <= wanted.items(), word
        assert {cell for cell, cost in wanted.items() if cost <= 5} <= costs.keys(), word


@given(st.lists(st.text("والبكتمهنيةأءئىx", max_size=8), min_size=1, max_size=6))
def test_any_letters_get_only_real_candidates_and_all_that_are_spelled_rightly(texts):
    dictionary = shipped_dictionary()
    for word, costs in zip(texts, looked_up(dictionary, texts), strict=True):
        expected = slow_lookup.look_up(dictionary, word)
        assert costs.items() <= expected.items()
        assert {cell for cell, cost in expected.items() if not cost} <= costs.keys()


def test_features_in_arrays_are_those_of_the_strings(words):
    dictionary = shipped_dictionary()
    candidates = dictionary.look_up(words[::3])
    features = list(map(dictionary.features_of, *(column.tolist() for column in candidates[1:4])))
    for name in VALUES:
        expected = [value_number(text, name) for text in features]
        assert dictionary.feature_values(candidates, name).tolist() == expected
    for state, text in zip(dictionary.states(candidates), features, strict=True):
        assert STATES[state] in text or "Definite" not in text
        assert bool(state) == ("Case" in text)


@pytest.mark.parametrize("name", ["msa", "dialect"])
def test_a_run_parses_each_distinct_word_once(monkeypatch, name):
    parsed, parse = defaultdict(int), Index._parse_new
    tagger = chartagger.load(name, vowels=True)
    tagger.tag("نعم")

    def counted(words):
        for word in words:
            parsed[word] += 1
        return parse(index, words)

    index = shipped_dictionary().index
    monkeypatch.setattr(index, "_remembered", type(index._remembered)(counted, 1000))
    tagger.tag("يزرع الفلاحون حقولهم، ثم يحصد الفلاحون حقولهم. يَزرع الفلاحون.")
    assert parsed["الفلاحون"] == parsed["حقولهم"] == 1 and max(parsed.values()) == 1
