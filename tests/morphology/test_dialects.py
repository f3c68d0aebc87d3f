"""The dialects' candidates: their cuts, lemmas and vowels, and their effect on standard words."""

import json

import numpy as np
import pytest

from chartagger.morphology.additions import dictionary_with, read_additions
from chartagger.morphology.dictionary import shipped_dictionary
from chartagger.morphology.fit import host_of
from chartagger.morphology.guessing import Guesser
from chartagger.morphology.isolated_hosts import Isolated
from chartagger.morphology.readings import list_readings, readings
from chartagger.text.normalize import is_plain


def dialect_readings(word):
    """Each as its segments' forms, tags and lemmas."""
    return {
        " ".join(f"{part.form}/{part.tag}/{part.morphology.lemma}" for part in reading.parts)
        for reading in list_readings(word, shipped_dictionary())
        if reading.is_dialect
    }


@pytest.mark.parametrize(
    ("word", "reading"),
    [
        ("بيكتبوا", "بيكتبوا/VERB/كتب"),
        ("بيلعبو", "بيلعبو/VERB/لعب"),
        ("منسافر", "منسافر/VERB/سافر"),
        ("كتشوفي", "كتشوفي/VERB/شاف"),
        ("بتنسى", "بتنسى/VERB/نسي"),
        ("حطينا", "حطينا/VERB/حط"),
        ("اتعلمتو", "اتعلمتو/VERB/تعلم"),
        ("بتستورد", "بتستورد/VERB/استورد"),
        ("هنرجع", "ه/AUX/ح نرجع/VERB/رجع"),
        ("غنمشيو", "غ/AUX/غادي نمشيو/VERB/مشى"),
        ("مبنعرفش", "ما/PART/ما بنعرف/VERB/عرف ش/PART/ش"),
        ("جابولنا", "جابوا/VERB/جاب ل/ADP/ل نا/PRON/نحن"),
        ("بيخلوه", "بيخلوا/VERB/خلى ه/PRON/هو"),
        ("عالسطح", "على/ADP/على السطح/NOUN/سطح"),
        ("فالمكتبة", "في/ADP/في المكتبة/NOUN/مكتبة"),
        ("مالشباك", "من/ADP/من الشباك/NOUN/شباك"),
        ("وبهالطريقة", "و/CCONJ/و ب/ADP/ب ها/DET/ها الطريقة/NOUN/طريقة"),
        ("سيارتچ", "سيارة/NOUN/سيارة ج/PRON/أنت"),
        ("مدرستكو", "مدرسة/NOUN/مدرسة كو/PRON/أنتم"),
        ("ماعندهمش", "ما/PART/ما عند/ADP/عند هم/PRON/هم ش/PART/ش"),
        ("ديالكم", "ديال/ADP/ديال كم/PRON/أنتم"),
        ("كتير", "كتير/ADJ/كثير"),
    ],
)
def test_a_dialect_word_has_its_cuts_and_lemmas(word, reading):
    assert reading in dialect_readings(word)


@pytest.mark.parametrize("word", ["مبنعرف", "سيكتبش", "عالسطحه", "بيكتبي", "هبيرجع"])
def test_affixes_that_do_not_go_together_make_no_word(word):
    assert not dialect_readings(word)


@pytest.mark.parametrize("word", ["المكتبات", "بمستشفاهم", "والحكومة"])
def test_a_standard_noun_with_standard_clitics_has_no_dialect_candidate(word):
    dictionary = shipped_dictionary()
    candidates = dictionary.look_up([word])
    assert len(candidates.word) and not dictionary.is_dialect(candidates).any()


@pytest.mark.parametrize("word", ["بيت", "بنك", "حنين", "هدية", "عالم", "مالك"])
def test_a_standard_word_is_likelier_than_its_dialect_readings(word):
    best = max(list_readings(word, shipped_dictionary()), key=lambda reading: reading.probability)
    assert not best.is_dialect


def test_the_dialects_add_few_candidates_to_standard_text_and_can_be_left_out(corpus):
    dictionary = shipped_dictionary()
    words = sorted({token.text for token in corpus.tokens if is_plain(token.text)})
    candidates, standard = dictionary.look_up(words), dictionary.look_up(words, dialects=False)
    assert np.array_equal(candidates.take(~dictionary.is_dialect(candidates)), standard)
    assert len(standard.word) < len(candidates.word) <= 1.2 * len(standard.word)
    of_dialects = candidates.take(dictionary.is_dialect(candidates))
    assert not dictionary.feature_values(of_dialects, "Case").any()


def test_a_dialect_word_is_no_standard_word():
    dictionary = shipped_dictionary()
    assert dictionary.knows("يكتبون") and not dictionary.knows("بيكتبون")
    assert not readings("بيكتبون", dictionary) and dialect_readings("بيكتبون")


def test_analyze_says_which_readings_are_a_dialects_and_lists_them_last(run):
    (line,) = run("analyze", "--format", "jsonl", "بكتب").out.splitlines()
    flags = [analysis["dialect"] for analysis in json.loads(line)["analyses"]]
    assert flags == sorted(flags) and set(flags) == {False, True}


def test_a_users_words_take_the_dialects_affixes():
    dictionary = dictionary_with(read_additions(["زَلْطُون\tNOUN", "فَرْشَط\tVERB\t\tscatter"]))
    (reading, *_) = list_readings("عالزلطون", dictionary)
    assert [part.morphology.lemma for part in reading.parts] == ["على", "زلطون"]
    (guess,) = Guesser(dictionary).guess([Isolated("", "بيفرشط", "", "VERB")])
    assert (guess.gloss, guess.guessed, guess.prefix_length) == ("scatter", False, 2)


def test_an_unknown_verb_loses_its_progressive_prefix():
    (guess,) = Guesser(shipped_dictionary()).guess([Isolated("", "بتزقطل", "", "VERB")])
    assert (guess.lemma, guess.guessed, guess.prefix_length) == ("زقطل", True, 2)


def test_a_progressive_prefix_that_a_scheme_cuts_off_belongs_to_the_host():
    host = host_of("وبيكتب", ((1, "CONJ"), (1, "PROG_PART"), (4, "V")))
    assert (host.place, host.start, host.end) == (2, 1, 6)


def test_a_sentence_in_a_dialect_has_lemmas_and_no_case_endings(tagger):
    sentence = "الأولاد بيلعبوا في الحديقة"
    assert [token.lemma for token in tagger.tag(sentence).tokens] == ["ولد", "لعب", "في", "حديقة"]
    words = tagger.diacritize(sentence).split()
    assert (words[0], words[-1]) == ("الْأَوْلَاد", "الْحَدِيقَة")
    assert tagger.diacritize("الأولاد يلعبون في الحديقة").endswith("الْحَدِيقَةِ")


def test_a_shortened_preposition_has_its_full_form_and_lemma(tagger):
    *_, token = tagger.tag("حطيت الكتاب عالطاولة").tokens
    segments = [(segment.text, segment.form, segment.lemma) for segment in token.segments]
    assert segments == [("ع", "على", "على"), ("الطاولة", "الطاولة", "طاولة")]
