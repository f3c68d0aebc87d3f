import pytest
from strategies import tags

import chartagger
from chartagger.annotators.written_diacritics import unlikely_segments
from chartagger.models import windows
from chartagger.morphology.dictionary import shipped_dictionary
from chartagger.text.diacritics import written_labels
from chartagger.text.normalize import normalize, normalize_with_origins


def unlikely(text):
    word, origins = normalize_with_origins(text)
    marked = word, written_labels(text, word, origins)
    return set(unlikely_segments(shipped_dictionary(), [marked])[0][1])


@pytest.mark.parametrize(
    ("text", "against", "spared"),
    [
        ("رَسْمٌ", (2, "VERB"), (2, "NOUN")),
        ("رَسَمَ", (2, "NOUN"), (2, "VERB")),
        ("بَعْدَ", (2, "VERB"), (2, "ADP")),
        ("وَجَدَ", (0, "CCONJ"), (2, "VERB")),
    ],
)
def test_vowels_speak_against_the_readings_that_they_do_not_fit(text, against, spared):
    assert against in unlikely(text) and spared not in unlikely(text)


@pytest.mark.parametrize("text", ["رِسُمْ", "سْتُولْتِنْبِرْغ", "رَسم"])
def test_vowels_that_fit_no_reading_or_all_say_nothing(text):
    assert not unlikely(text) & {
        (len(normalize(text)) - 1, tag) for tag in ("NOUN", "VERB", "PROPN")
    }


def test_they_reach_the_right_word_in_a_long_sentence(tagger):
    text = "😀 نعم ، " * windows.WINDOW_TOKENS
    found = [
        tags(tagger.tag(f"{text}{word} الولد", one_sentence=True))[-2] for word in ("رَسَمَ", "رَسْمُ")
    ]
    assert found == [["VERB"], ["NOUN"]]


def test_a_sentence_of_wrong_vowels_is_read_as_a_plain_one(tagger):
    for first in ("رَسَمَ", "رَسْمُ"):
        assert tags(tagger.tag(f"{first} وُلِدْ فُيَ بُيِتُهْ")) == tags(tagger.tag("رسم ولد في بيته"))


def test_the_treebanks_model_reads_letters_only():
    strict = chartagger.load("padt")
    assert tags(strict.tag("رَسَمَ الولد")) == tags(strict.tag("رَسْمُ الولد"))
