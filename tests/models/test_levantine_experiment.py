"""The parts of the Levantine experiment that its figures depend on."""

from collections import defaultdict

import numpy as np
import pytest

from chartagger.models.hmm.trellis import Arc, Chain
from scripts.papers.levantine_corpora import NO_TAG, Tagged, join_affixes, leave_out, without
from scripts.papers.levantine_model import (
    RawText,
    baum_welch,
    expected_counts,
    train,
    with_letters,
)
from scripts.papers.levantine_scores import score


def tagged(text):
    return [Tagged(*word.replace("|", " ").split("/")) for word in text.split()]


@pytest.fixture(scope="module")
def baseline():
    lines = ["يكتب/VBP الولد/NN", "يشرب/VBP الماء/NN", "في/IN البيت/NN", "الباب/NN في/IN الدار/NN"]
    return train(list(map(tagged, lines)))


@pytest.mark.parametrize("seed", range(3))
def test_batched_forward_backward_agrees_with_the_lattice(seed):
    rng = np.random.default_rng(seed)
    sentences = [list(rng.choice(list("abcde"), size)) for size in (1, 1, 2, 4, 4, 4, 9)]
    text, moves = RawText(sentences), rng.dirichlet(np.ones(4), 4)
    emissions = rng.random((len(text.words), 3))
    rows = dict(zip(text.words, emissions, strict=True))
    grams, emitted = np.zeros_like(moves), defaultdict(list)
    for sentence in sentences:
        paths = [[[Arc(word, np.append(np.log(rows[word]), -np.inf))]] for word in sentence]
        Chain(moves, end_tag=True).expect(paths, grams, lambda word, row: emitted[word].append(row))
    found_emitted, found_grams = expected_counts(moves, emissions, text)
    assert found_grams == pytest.approx(grams)
    assert found_emitted == pytest.approx(np.array([sum(emitted[w])[:-1] for w in text.words]))


def test_only_the_two_layer_model_reads_an_unknown_word(baseline):
    words = [["يكرب"], ["الولاد"]]
    assert baseline.tag(words) == [["NN"], ["NN"]]
    assert with_letters(baseline, 3).tag(words) == [["VBP"], ["NN"]]


def test_baum_welch_learns_a_new_word_from_its_context(baseline):
    text = RawText([["في", "هون"]] * 5 + [["يكتب", "الولد"], ["يشرب", "الماء"]])
    learned = baum_welch(baseline, text, update="emissions").emissions("هون")
    assert baseline.trained.tags[learned.argmax()] == "NN"
    assert "هون" not in baum_welch(baseline, text, learn_new=False).known


def test_a_tag_is_right_if_gold_allows_it_and_untagged_segments_are_not_scored(baseline):
    result = score(baseline, [tagged("يكتب/VBD|VBP الولد/JJ"), tagged("في/ هون/NN|NNS")])
    assert (result.scored.tolist(), result.right.tolist()) == ([2, 1], [1, 1])
    assert result.unknown.tolist() == [0, 1]
    assert result.accuracy() == "66.7 (50.0-100.0)"
    assert result.gain(result._replace(right=result.scored)) == "-33.3 (-50.0 to +0.0)"


@pytest.mark.parametrize(
    ("token", "expected"),
    [
        ("ب/PREP ال/DET سيار/NOUN ة/NSUFF", "ب/PREP السيارة/NOUN"),
        ("و/CONJ ب/PROG_PART يكتب/V وا/PRON ها/PRON", "و/CONJ بيكتبوا/V ها/PRON"),
        ("م/PART نكتب/VERB", "منكتب/VERB"),
        ("ح/PART_FUT نكتب/VERB", "ح/PART_FUT نكتب/VERB"),
        ("ال/PART_DET بيت/NOUN", "البيت/NOUN"),
    ],
)
def test_affixes_join_their_stem_and_clitics_stay_apart(token, expected):
    assert join_affixes(tagged(token)) == tagged(expected)


def test_a_dropped_tag_leaves_its_words_in_place():
    corpus = [tagged("a/X b/NN"), tagged("c/X d/X")]
    assert [s.tag for line in without(corpus, "X") for s in line] == [NO_TAG, "NN", NO_TAG, NO_TAG]
    assert without(corpus, "X", but_one_in=2) == [tagged("a/ b/NN"), tagged("c/X d/")]


def test_scored_sentences_are_left_out_of_the_raw_text_however_they_are_spaced():
    gold = [tagged("و/CC رحنا/VBD"), tagged("بكرة/NN منروح/VBP ع/IN المدرسة/NN الجديدة/JJ ./PUNC")]
    others = ["ورحنا سوا", "بكره منروح عالبيت"]
    lines = ["ورحنا", "قال بكره منروح عالمدرسه الجديده", *others]
    assert leave_out(lines, gold) == others
