import random

import numpy as np
import pytest
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.linear_model import LogisticRegression
from strategies import tags

import chartagger
from chartagger.annotators.convention_stage import Conventions, regression_features
from chartagger.training.neural.loss import Extensions
from scripts.recipes.quran import conventions as quran_conventions
from scripts.recipes.quran.conventions import ConventionLabels, with_conventions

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
        " ".join([f"و/{tag}", *(f"{word}/N" for word in rng.choices(words, k=rng.randint(2, 6)))])
        for tag, words in map(CHAPTERS.get, chapters)
    )
    return inline("\n".join(lines)), chapters


def words_of(document):
    return [[token.text for token in sentence.tokens] for sentence in document.sentences]


def test_both_quranic_spellings_give_the_same_features():
    assert regression_features(["في", "الكتاب", "آمنوا"]) == regression_features(
        ["فى", "الكتب", "ءامنوا"]
    )


def test_the_features_are_those_that_stored_guessers_have_weights_for():
    assert regression_features(["أ", "رأى", "رأى", "شجرة"]) == [
        *["", "ري", "شجرت"],
        *["^ ", " ري", "ري ري", "ري شجرت", "شجرت $"],
        *["-ه", "-ره", "≥0", "≥1", "≥2", "≥3", "≥4"],
    ]


def test_the_probabilities_are_those_of_scikit_learn(verses):
    document, chapters = verses
    new = [["ذئب"], ["غريب", "عنب", "قبلة", "قبلة"], ["آ"]]
    vectorizer = CountVectorizer(analyzer=regression_features).fit(words_of(document))

    def features(sentences):
        return vectorizer.transform(sentences) / np.sqrt(
            [[len(sentence)] for sentence in sentences]
        )

    regression = LogisticRegression(C=quran_conventions._INVERSE_PENALTY)
    expected = regression.fit(features(words_of(document)), chapters).predict_proba(features(new))
    found = ConventionLabels(document.sentences, chapters).probabilities(new)
    np.testing.assert_allclose(found, expected, atol=2e-3)


def test_training_sees_the_truth_or_a_guess_made_without_the_verse(verses, inline):
    document, chapters = verses
    # Its words are those of chapter 12, so only a guesser that has seen it could doubt that.
    (odd,) = inline("و/REM ذئب/N قميص/N نادر/N سجن/N").sentences
    labels = ConventionLabels([*document.sentences, odd], [*chapters, 2])
    words = [token.text for token in odd.tokens]
    seen = labels.for_student([words] * 40, np.random.default_rng(0))[:, 0]
    guess, truth = sorted(set(seen.tolist()))
    assert guess < labels.probabilities([words])[0, 0] < truth == 1
    assert labels.for_teacher([words], None).tolist() == [[1, 0, 0]]


def test_new_sentences_get_conventions_as_often_as_guessed_in_each_spelling(verses, inline):
    labels = ConventionLabels(verses[0].sentences, verses[1])
    new, respelled = (
        inline("\n".join(f"ذئب/N {mark}{number}/N" for number in range(400))) for mark in "ab"
    )
    labels.draw(new.sentences, 0)
    labels.carry_over(new.sentences, respelled.sentences)
    told = labels.for_teacher(words_of(new), None)
    assert set(told.ravel()) == {0, 1}
    assert told.mean(axis=0) == pytest.approx(labels.probabilities(words_of(new)).mean(0), abs=0.08)
    assert (labels.for_teacher(words_of(respelled), None) == told).all()


def test_a_stored_network_follows_the_convention_that_it_guesses(
    verses, fit, tmp_path, monkeypatch
):
    document, chapters = verses
    labels, path = ConventionLabels(document.sentences, chapters), tmp_path / "model"
    init = with_conventions(fit(document, epochs=1, width=8), labels)
    added = Extensions(sentence_features=labels.for_student)
    fit(document, init=init, added=added, epochs=20, learning_rate=0.03, output=path)
    tagger = chartagger.load(path)
    for tag, words in CHAPTERS.values():
        assert tags(tagger.tag_tokens(["و", *words]))[0] == [tag]
    # With words that it does not know, the network has only the guess to go by.
    for row, (tag, _) in enumerate(CHAPTERS.values()):
        certain = np.eye(3, dtype=np.float32)[[row]]
        monkeypatch.setattr(Conventions, "probabilities", lambda *_, guess=certain: guess)
        assert tags(tagger.tag_tokens(["و"])) == [[tag]]


@pytest.mark.parametrize("name", ["features", "weights", "bias"])
def test_tables_that_do_not_fit_are_refused(verses, name):
    arrays = ConventionLabels(verses[0].sentences, verses[1]).arrays
    for broken in (arrays[name][:-1], *[arrays[name] * np.nan] * (name != "features")):
        with pytest.raises(ValueError):
            Conventions(arrays | {name: broken})


def test_the_stage_goes_with_a_model_that_is_fine_tuned_adapted_or_combined(inline, file, tmp_path):
    verse = inline("قال/V ال/DET+رجل/N")
    made = [
        chartagger.train(verse, dev=verse, init="quran", epochs=1),
        chartagger.adapt("quran", file(verse.text)),
        chartagger.combine_models(["quran", "dialect"]),
    ]
    for tagger in made:
        tagger.save(tmp_path / "model")
        assert tags(chartagger.load(tmp_path / "model").tag(verse.text))[0] == ["V"]
