"""The expected forms are those of any grammar."""

import unicodedata

import pytest

import chartagger
from chartagger import ChartaggerError
from chartagger.inflection.grids import grids_of
from chartagger.inflection.lexemes import Inflection
from chartagger.inflection.paradigms import INFLECTED_TAGS, form_tables
from chartagger.morphology.dictionary import shipped_dictionary
from scripts.benchmarks import inflect as benchmark

ENTRIES = [
    "تَمَكْيَج\tVERB",
    "زَغْبَى\tVERB",
    "زَاظ\tVERB\t\t\tيَزُوظ",
    "ظَغّ\tVERB\t\t\tيَظُغّ",
    "ظَات\tVERB\t\t\tيَظُوت",
    "زَنْطَاغ\tNOUN\t\t\tزَنْطَاغَات",
    "سنبلوك\tNOUN",
    "ڤَيْرَلِيّ\tADJ",
]


def forms(word, features="", **options):
    wanted = dict(pair.split("=") for pair in features.split())
    return [form.vowelled for form in chartagger.inflect(word, **wanted, **options)]


def words(text):
    return unicodedata.normalize("NFC", text).split()


def headwords(word, **options):
    return list(dict.fromkeys(form.headword for form in chartagger.inflect(word, **options)))


@pytest.mark.parametrize(
    ("word", "features", "expected"),
    [
        ("كَتَبَ", "Person=1 Aspect=Perf", "كَتَبْتُ كَتَبْنَا كُتِبْتُ كُتِبْنَا"),
        ("كَتَبَ", "Mood=Imp", "اكْتُبْ اكْتُبِي اكْتُبَا اكْتُبُوا اكْتُبْنَ"),
        ("كَتَبَ", "Person=1 Number=Sing Aspect=Imp Voice=Act", "أَكْتُبُ أَكْتُبَ أَكْتُبْ"),
        ("كَتَبَ", "Person=1 Gender=Fem Number=Sing Aspect=Perf Voice=Act", "كَتَبْتُ"),
        ("كَتَبَ", "Gender=Fem Number=Sing Aspect=Perf Voice=Act", "كَتَبْتِ كَتَبَتْ"),
        ("كَتَبَ", "Mood=Imp Gender=Masc Energetic=Yes", "اكْتُبَنَّ اكْتُبُنَّ"),
        ("يَقُولُونَ", "Mood=Jus Voice=Act Person=3 Gender=Masc", "يَقُلْ يَقُولَا يَقُولُوا"),
        ("رَمَى", "Aspect=Perf Voice=Act Person=3 Number=Plur", "رَمَوْا رَمَيْنَ"),
        ("سَكَنَ", "Mood=Imp Gender=Fem Number=Plur", "اسْكُنَّ"),
        ("كِتَابٌ", "Number=Plur Case=Nom", "كُتُبٌ الْكُتُبُ كُتُبُ"),
        ("مَدْرَسَةٌ", "Number=Plur Definite=Ind", "مَدَارِسُ مَدَارِسَ مَدَارِسَ"),
        ("شَمْسٌ", "tag=NOUN Number=Sing Definite=Def Case=Nom,Gen", "الشَّمْسُ الشَّمْسِ"),
        ("مِفْتَاحٌ", "Number=Dual Case=Nom", "مِفْتَاحَانِ الْمِفْتَاحَانِ مِفْتَاحَا"),
        ("أَبٌ", "Number=Sing Definite=Cons", "أَبُو أَبَا أَبِي"),
        ("اسْمٌ", "Number=Sing Definite=Cons Case=Gen", "اسْمِ"),
    ],
)
def test_the_forms_with_some_features(word, features, expected):
    assert forms(word, features) == words(expected)


def test_a_sound_verb_has_one_form_for_each_cell():
    inflected = chartagger.inflect("كَتَبَ")
    assert len(inflected) == len({form.features for form in inflected}) == 13 * 4 * 2 + 5
    assert {(form.headword, form.tag) for form in inflected} == {("كَتَب", "VERB")}


def test_any_form_leads_to_each_lexeme_that_fits():
    assert {"كَتَب", "كِتَاب"} <= set(headwords("كتب"))
    assert headwords("كتب", tag="VERB") == headwords("فسيكتبونها")[:1] == ["كَتَب"]
    assert headwords("كُتُبٌ") == headwords(" بِكِتَابِهِمْ\n") == ["كِتَاب"]


def test_a_dialect_leads_to_standard_forms_alone():
    assert forms("بيكتب", "Person=1 Mood=Ind Voice=Act")[:2] == words("أَكْتُبُ نَكْتُبُ")


@pytest.mark.parametrize("word", ["", "زخرطق", "hello", "12", "هذا", "دلوقتي", "كتب" * 99])
def test_a_word_without_forms_gives_an_empty_list(word):
    assert chartagger.inflect(word) == []


@pytest.mark.parametrize(
    ("word", "options", "error", "message"),
    [
        ("كتب", {"Tense": "Past"}, ChartaggerError, "unknown feature 'Tense'.*Aspect, Case"),
        ("زخرطق", {"person": "1"}, ChartaggerError, "did you mean 'Person'"),
        ("كتب", {"Person": 4}, ChartaggerError, "value of Person '4'.*1, 2, 3"),
        ("كتب", {"Case": ["Nom"]}, TypeError, "Case: expected a str"),
        ("كتب", {"tag": "ADP"}, ChartaggerError, "unknown tag 'ADP'.*VERB, NOUN"),
        ("كتب الولد", {}, ChartaggerError, "one word"),
        (None, {}, TypeError, "word: expected a str"),
    ],
)
def test_bad_arguments(word, options, error, message):
    with pytest.raises(error, match=message):
        chartagger.inflect(word, **options)


@pytest.mark.parametrize(
    ("word", "features", "expected"),
    [
        ("تتمكيج", "Person=1 Aspect=Perf Voice=Act", "تَمَكْيَجْتُ تَمَكْيَجْنَا"),
        ("زغبى", "Person=1 Number=Sing Voice=Act", "زَغْبَيْتُ أُزَغْبِي أُزَغْبِيَ أُزَغْبِ"),
        ("زنطاغ", "Number=Plur Case=Nom Definite=Ind", "زَنْطَاغَاتٌ"),
        ("ڤيرلي", "Number=Sing Case=Nom Definite=Ind", "ڤَيْرَلِيٌّ ڤَيْرَلِيَّةٌ"),
        ("سنبلوك", "Number=Dual Gender=Masc Case=Nom Definite=Ind", "سنبلوكَانِ"),
        ("زاظ", "Person=1 Number=Sing Voice=Act", "زُظْتُ أَزُوظُ أَزُوظَ أَزُظْ"),
        ("ظات", "Person=1 Number=Sing Voice=Act", "ظُتُّ أَظُوتُ أَظُوتَ أَظُتْ"),
        ("ظغ", "Person=1 Number=Sing Voice=Act", "ظَغَغْتُ أَظُغُّ أَظُغَّ أَظُغَّ"),
    ],
)
def test_a_users_entries_inflect(word, features, expected):
    assert forms(word, features, dictionary=ENTRIES) == words(expected)


def test_a_users_forms_analyse_back():
    for entry in ENTRIES[1::2]:
        inflected = chartagger.inflect(entry.split()[0], dictionary=[entry])
        assert inflected
        for form in inflected[::5]:
            analyses = chartagger.analyze(form.vowelled, dictionary=[entry])
            assert form.headword in [analysis.host.headword for analysis in analyses]


@pytest.mark.parametrize("tag", INFLECTED_TAGS)
def test_every_form_analyses_back_to_its_lexeme(tag):
    lexemes = benchmark.sample_lexemes(tag, 4, seed=0)
    trips = [trip for lexeme in lexemes for trip in benchmark.round_trips(lexeme)]
    assert trips
    assert [word for word, is_back in trips if not is_back] == []


def test_forms_with_three_like_letters_analyse_back():
    for form in chartagger.inflect("دَاوَى", Voice="Pass", Aspect="Perf", Number="Plur"):
        assert form.headword in [
            analysis.host.headword for analysis in chartagger.analyze(form.vowelled)
        ]


def test_every_form_of_every_paradigm_has_a_place_in_a_grid():
    dictionary = shipped_dictionary()
    lexemes = dictionary.stems.arrays["lexemes"].tolist()
    for lexeme in set(dict(zip(dictionary.stem_paradigms.tolist(), lexemes, strict=True)).values()):
        inflected = form_tables(dictionary).forms(lexeme)
        grids = grids_of(Inflection(dictionary.lexeme(lexeme), inflected))
        cells = (cell for grid in grids for _, row in grid.rows for cell in row)
        assert {word for cell in cells for word in cell} == {form.textbook for form in inflected}


def test_the_benchmark_forgives_conventions_and_no_vowel():
    assert benchmark.folded("اُكْتُبُو") == benchmark.folded("اكتُبُوا")
    assert benchmark.folded("يَكْتُبُ") != benchmark.folded("يَكْتِبُ")
    assert benchmark.folded("يَكْتُبَ") != benchmark.folded("يَكْتُبْ")
    assert benchmark.conjugation("مَدَّ")
    assert not benchmark.conjugation("كَتُبَ")
