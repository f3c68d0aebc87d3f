import random

import numpy as np
import pytest
import quran_conventions
from quran_conventions import Syllabus, Told, attach
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.linear_model import LogisticRegression
from strategies import tags

import chartagger
from chartagger.taggers.neural.conventions import Conventions, clues
from chartagger.taggers.tagger import pipeline_of

# A chapter under each convention, with its own words and its own tag for و.
CHAPTERS = {
    2: ("REM", ["بقرة", "صيام", "قبلة", "طلاق"]),
    12: ("CONJ", ["ذئب", "قميص", "سجن", "رؤيا"]),
    80: ("SUP", ["صحف", "فاكهة", "عنب", "زيتون"]),
}


@pytest.fixture
def verses(inline):
    rng = random.Random(0)
    chapters = [*CHAPTERS] * 16
    lines = (
        " ".join([f"و/{tag}", *(f"{it}/N" for it in rng.choices(words, k=rng.randint(2, 6)))])
        for tag, words in map(CHAPTERS.get, chapters)
    )
    return inline("\n".join(lines)), chapters


def words_of(document):
    return [[token.text for token in it.tokens] for it in document.sentences]


def test_both_quranic_spellings_give_the_same_clues():
    assert clues(["في", "الكتاب", "آمنوا"]) == clues(["فى", "الكتب", "ءامنوا"])


def test_the_clues_are_those_that_stored_guessers_have_weights_for():
    assert clues(["أ", "رأى", "رأى", "شجرة"]) == [
        *["", "ري", "شجرت"],
        *["^ ", " ري", "ري ري", "ري شجرت", "شجرت $"],
        *["-ه", "-ره", "≥0", "≥1", "≥2", "≥3", "≥4"],
    ]


def test_the_chances_are_those_of_scikit_learn(verses):
    document, chapters = verses
    new = [["ذئب"], ["غريب", "عنب", "قبلة", "قبلة"], ["آ"]]
    vectorizer = CountVectorizer(analyzer=clues).fit(words_of(document))

    def features(sentences):
        return vectorizer.transform(sentences) / np.sqrt([[len(it)] for it in sentences])

    regression = LogisticRegression(C=quran_conventions._INVERSE_PENALTY)
    expected = regression.fit(features(words_of(document)), chapters).predict_proba(features(new))
    found = Syllabus(document.sentences, chapters).chances(new)
    np.testing.assert_allclose(found, expected, atol=2e-3)


def test_training_sees_the_truth_or_a_guess_made_without_the_verse(verses, inline):
    document, chapters = verses
    # Its words are those of chapter 12, so only a guesser that has seen it could doubt that.
    (odd,) = inline("و/REM ذئب/N قميص/N نادر/N سجن/N").sentences
    syllabus = Syllabus([*document.sentences, odd], [*chapters, 2])
    words = [token.text for token in odd.tokens]
    seen = syllabus.chances_in_training([words] * 40, np.random.default_rng(0))[:, 0]
    guess, truth = sorted(set(seen.tolist()))
    assert guess < syllabus.chances([words])[0, 0] < truth == 1
    assert Told(syllabus).chances([words]).tolist() == [[1, 0, 0]]


def test_new_sentences_get_conventions_as_often_as_guessed_in_each_spelling(verses, inline):
    syllabus = Syllabus(verses[0].sentences, verses[1])
    new, respelled = (
        inline("\n".join(f"ذئب/N {mark}{number}/N" for number in range(400))) for mark in "ab"
    )
    syllabus.draw(new.sentences, 0)
    syllabus.carry_over(new.sentences, respelled.sentences)
    told = Told(syllabus).chances(words_of(new))
    assert set(told.ravel()) == {0, 1}
    assert told.mean(axis=0) == pytest.approx(syllabus.chances(words_of(new)).mean(0), abs=0.08)
    assert (Told(syllabus).chances(words_of(respelled)) == told).all()


def test_a_stored_network_follows_the_convention_that_it_guesses(verses, tmp_path):
    document, chapters = verses
    init = attach(
        chartagger.train(document, epochs=1, width=8), Syllabus(document.sentences, chapters)
    )
    path = tmp_path / "model"
    chartagger.train(document, dev=document, init=init, epochs=20, learning_rate=0.03, output=path)
    tagger = chartagger.load(path)
    for tag, words in CHAPTERS.values():
        assert tags(tagger.tag_tokens(["و", *words]))[0] == [tag]
    # With words that it does not know, the network has only the guess to go by.
    guesser = pipeline_of(tagger).bundle.model.inputs.conventions
    for row, (tag, _) in enumerate(CHAPTERS.values()):
        guesser.chances = lambda sentences, row=row: np.eye(3, dtype=np.float32)[[row]]
        assert tags(tagger.tag_tokens(["و"])) == [[tag]]


@pytest.mark.parametrize("name", ["clues", "weights", "bias"])
def test_tables_that_do_not_fit_are_refused(verses, name):
    arrays = Syllabus(verses[0].sentences, verses[1]).arrays
    for broken in (arrays[name][:-1], *[arrays[name] * np.nan] * (name != "clues")):
        with pytest.raises(ValueError):
            Conventions(arrays | {name: broken})
