import json
import random

import pytest

import chartagger
from chartagger.cli import evaluate
from chartagger.evaluation.vowel_scores import score_diacritics

GOLD = "كَتَبَ الْوَلَدُ .\nفِي 12 بَيْتٍ\n"
# One ending, one inner vowel, and a sukun on a letter that gold leaves bare, which is last too.
FOUND = "كَتَبَ الْوَلَدَ .\nفِيْ 12 بِيْتٍ\n"


def test_the_rates_are_those_counted_by_hand(file):
    scores = chartagger.evaluate_diacritics(file(GOLD, "gold"), system=file(FOUND, "found"))
    assert scores.words == 4
    assert list(vars(scores.all_letters).values()) == pytest.approx([300 / 13, 75, 100 / 9, 25])
    assert list(vars(scores.marked_letters).values()) == pytest.approx([200 / 11, 50, 100 / 8, 25])


def test_the_order_of_a_shadda_and_its_vowel_does_not_count(file):
    gold, found = file("رَب\u0651\u064f", "gold"), file("رَب\u064f\u0651", "found")
    assert chartagger.evaluate_diacritics(gold, system=found).all_letters.der == 0


def test_a_model_is_not_shown_the_gold_marks(run, file):
    rows = json.loads(run("evaluate", file("فُيُ الُبُيُتُ"), "--diacritics", "--json").out)
    assert [(row["letters"], row["WER"]) for row in rows] == [("all", 100), ("marked", 100)]


@pytest.mark.parametrize(
    ("gold", "found", "message"),
    [
        (GOLD, "سَافَرْنَا أَمْسِ", "found has only 0 of the 4 words"),
        (GOLD, "", "found has only 0 of the 4 words"),
        ("كتب", "كَتَبَ", "gold has no diacritics"),
    ],
)
def test_texts_that_cannot_be_compared(run, file, gold, found, message):
    paths = file(gold, "gold"), "--system", file(found, "found")
    assert message in run("evaluate", *paths, "--diacritics").failure()


@pytest.mark.parametrize(
    ("old", "new", "wrong_letters", "wrong_words", "unmatched", "extra"),
    [
        ("\n", " ", 0, 0, 0, 0),
        ("فِي", "فِى", 0, 0, 1, 0),
        ("فِي", "عَنْ", 2, 1, 1, 0),
        ("فِي", "", 2, 1, 1, 0),
        ("فِي", "هُنَاكَ فِي", 0, 0, 0, 1),
        ("الْوَلَدُ", "الْ وَلَدَ", 1, 1, 1, 0),
        ("الْوَلَدُ", "لْوَلَدُ", 1, 1, 1, 0),
        ("كَتَبَ ", "كَتَبَ", 0, 0, 2, 0),
        ("فِي 12 بَيْتٍ\n", "", 5, 2, 2, 0),
    ],
)
def test_words_that_differ_are_lined_up(old, new, wrong_letters, wrong_words, unmatched, extra):
    scores = score_diacritics(GOLD.splitlines(), GOLD.replace(old, new).splitlines())
    rates = scores.all_letters
    assert (rates.der, rates.wer) == pytest.approx((100 * wrong_letters / 13, 25 * wrong_words))
    assert (scores.words, scores.unmatched_words, scores.extra_words) == (4, unmatched, extra)


@pytest.mark.parametrize("seed", range(5))
def test_missing_passages_cost_their_own_words_and_no_others(seed):
    chance = random.Random(seed)
    words = ["".join(f"{c}\u064e" for c in chance.sample("بتجدرسعفقكلمن", 4)) for _ in range(300)]
    formula = words[:6]
    lines = [formula + chance.choices(words, k=chance.choice([3, 20, 150])) for _ in range(40)]
    kept = [line for line in lines if chance.random() < 0.8]
    scores = score_diacritics(map(" ".join, lines), map(" ".join, kept))
    missing = sum(map(len, lines)) - sum(map(len, kept))
    assert (scores.unmatched_words, scores.extra_words) == (missing, 0)
    assert scores.all_letters.wer == pytest.approx(100 * missing / scores.words)


def test_the_command_says_how_many_words_did_not_match(run, file):
    paths = file(GOLD, "gold"), "--system", file(GOLD.replace("فِي", "عَنْ"), "found")
    result = run("evaluate", *paths, "--diacritics", "--json")
    assert "1 of gold's 4 words did not match" in result.err
    assert [row["unmatched words"] for row in json.loads(result.out)] == [1, 1]


def test_a_model_is_loaded_once_for_all_gold_files(run, file, monkeypatch):
    loaded, load = [], evaluate.load_pipeline
    monkeypatch.setattr(
        evaluate, "load_pipeline", lambda name, **more: loaded.append(name) or load(name, **more)
    )
    assert run("evaluate", file(GOLD, "one"), file(FOUND, "two"), "--diacritics").status == 0
    assert loaded == ["msa"]
