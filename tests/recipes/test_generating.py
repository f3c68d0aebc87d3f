"""The dictionary as a generator and as a labeller, and other corpora in the default's scheme."""

import random
from collections import Counter

import numpy as np
import pytest

from chartagger.formats.inline import show_parts
from chartagger.morphology.dictionary import shipped_dictionary
from chartagger.pipeline.loading import load_bundle
from chartagger.pipeline.runner import untagged_sentences
from scripts.recipes.augmentation.generator import Generator
from scripts.recipes.augmentation.particles import with_particles
from scripts.recipes.augmentation.rewording import reword
from scripts.recipes.conventions import names, plurals, tweets
from scripts.recipes.conventions.treebank import Treebank
from scripts.recipes.teachers.dictionary import Labeller


@pytest.fixture(scope="module")
def treebank(corpus):
    return Treebank(corpus)


@pytest.fixture(scope="module")
def reworded(corpus, treebank):
    return list(reword(corpus.sentences, Generator(treebank), 4000, random.Random(1)))


def shown(document):
    return " ".join(show_parts(token.parts) for token in document.tokens)


def test_a_generated_verb_is_analysed_back_with_its_cuts(corpus, reworded):
    old = {token.text for token in corpus.tokens}
    words = {word for words in reworded for word in words if word[0] not in old}
    verbs = [(text, parts) for text, parts in words if "VERB" in [part.tag for part in parts]]
    dictionary, kinds = shipped_dictionary(), Counter()
    for text, parts in verbs:
        at = [part.tag for part in parts].index("VERB")
        start = sum(part.length for part in parts[:at])
        span = start, start + parts[at].length
        candidates = dictionary.look_up([text])
        hosts = zip(*dictionary.hosts(candidates, np.array([len(text)])), strict=True)
        pairs = zip(candidates.stem, hosts, strict=True)
        stem_kinds = {dictionary.paradigm_of(stem)[0] for stem, host in pairs if host == span}
        assert stem_kinds & {"perfect", "imperfect", "imperative"}, text
        kinds.update(stem_kinds)
    assert min(kinds[kind] for kind in ("perfect", "imperfect", "imperative")) > 30


def test_particles_are_joined_and_every_letter_keeps_a_label(reworded):
    words = [word for sentence in with_particles(reworded, random.Random(1)) for word in sentence]
    assert all(len(text) == sum(part.length for part in parts) for text, parts in words)
    openings = {(parts[0].form, parts[0].tag) for _, parts in words if len(parts) > 1}
    assert {("يا", "PART"), ("لا", "PART"), ("أ", "PART"), ("ل", "PART")} <= openings


def test_vowels_overrule_a_teacher_that_cannot_read_them(treebank):
    labeller = Labeller(load_bundle("padt"), treebank)
    texts = ("رَسَمَ الْوَلَدُ", "رَسْمُ الْوَلَدِ", "وَاللَّهِ")
    sentences = [
        sentence for text in texts for sentence in untagged_sentences(text, 0, split=False)
    ]
    expected = "رسم/VERB الولد/NOUN رسم/NOUN الولد/NOUN و/CCONJ+الله/PROPN"
    assert shown(labeller.label(sentences, 0.5)) == expected


def test_places_become_names_and_months_and_ordinary_words_do_not(inline, treebank):
    corpus = inline("ب/ADP+العراق/NOUN قطر/NOUN أكتوبر/NOUN وزير/NOUN ستولتنبرغ/X الصابون/X")
    assert [token.tag for token in names.from_treebank(corpus, treebank).tokens] == [
        *["PROPN"] * 2,
        *["NOUN"] * 2,
        "PROPN",
        "?",
    ]


def test_tweets_keep_their_clitics_and_lose_their_other_cuts(inline, treebank):
    corpus = inline(
        "و/CONJ+ال/DET+سيار/NOUN+ات/NSUFF م/PART+ب/PROG_PART+يحب/V+و/PRON+ها/PRON+ش/NEG_PART "
        "#وسم/HASH شاف/V+ت/PRON+نا/PRON رح/V+نا/PRON هاد/PRON لبنان/NOUN"
    )
    assert shown(tweets.convert(corpus, treebank)) == (
        "و/CCONJ+السيارات/NOUN م/PART+بيحبو/VERB+ها/PRON+ش/PART شافت/VERB+نا/PRON رحنا/VERB "
        "هاد/DET لبنان/PROPN"
    )


def test_a_plural_that_describes_no_women_is_a_noun(inline):
    document = inline("هذه/DET ضروريات/ADJ\nطالبات/NOUN عربيات/ADJ\n")
    assert [token.tag for token in plurals.as_nouns(document).tokens] == [
        "DET",
        "NOUN",
        "NOUN",
        "ADJ",
    ]
