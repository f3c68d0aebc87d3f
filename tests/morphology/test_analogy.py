import pytest

import chartagger
from chartagger.inflection.paradigms import FormTables
from chartagger.morphology.additions import dictionary_with, read_additions

HOLLOW, DOUBLED = "زَاظ\tVERB\t\tmine\tيَزُوظ", "ظَغَّ\tVERB\t\tmine\tيَظُغُّ"
IMPERATIVE = {"Mood": "Imp", "Number": "Sing", "Gender": "Masc"}
HE = {"Person": "3", "Number": "Sing", "Gender": "Masc"}


def vowelled(entry, **features):
    forms = chartagger.inflect(entry.split()[0], dictionary=[entry], **features)
    return [form.vowelled for form in forms if form.headword == forms[0].headword]


@pytest.mark.parametrize(
    ("headword", "imperfect", "imperative", "passive"),
    [
        ("فَرْمَت", "", "فَرْمِتْ", "فُرْمِتَ"),
        ("فرمت", "", "فرمتْ", "فرمتَ"),
        ("تَمَكْيَج", "", "تَمَكْيَجْ", "تُمُكْيِجَ"),
        ("زَغْبَى", "", "زَغْبِ", "زُغْبِيَ"),
        ("ظَغَب", "يَظْغُب", "اظْغُبْ", "ظُغِبَ"),
        ("ظَغَب", "يَظْغِب", "اظْغِبْ", "ظُغِبَ"),
        ("ظَغَب", "", "اظْغبْ", "ظُغِبَ"),
        ("وَظَغ", "يَظِغ", "ظِغْ", "وُظِغَ"),
        ("زَاظ", "يَزُوظ", "زُظْ", "زِيظَ"),
        ("زَاظ", "يَزِيظ", "زِظْ", "زِيظَ"),
        ("أَزَاظ", "", "أَزِظْ", "أُزِيظَ"),
        ("اِسْتَزَاظ", "", "اسْتَزِظْ", "اسْتُزِيظَ"),
    ],
)
def test_a_users_verb_has_an_imperative_and_a_passive(headword, imperfect, imperative, passive):
    entry = f"{headword}\tVERB\t\tmine\t{imperfect}"
    assert vowelled(entry, **IMPERATIVE) == [imperative]
    assert vowelled(entry, Voice="Pass", Aspect="Perf", **HE) == [passive]


def test_the_root_tells_a_hollow_verbs_imperfect():
    assert vowelled("زَاظ\tVERB\tزيظ\tmine", Voice="Act", Mood="Ind", **HE) == ["يَزِيظُ"]


def test_a_verb_like_no_other_keeps_its_regular_forms():
    assert vowelled("ظَغْبَزَاظ\tVERB\t\tmine", Aspect="Perf", **HE) == ["ظَغْبَزَاظَ"]
    assert vowelled("ظَغْبَزَاظ\tVERB\t\tmine", Aspect="Perf", Person="1") == []


@pytest.mark.parametrize(
    "verb", ["قَال يَقُول", "مَدّ يَمُدّ", "رَمَى يَرْمِي", "دَعَا يَدْعُو", "اِسْتَعَدّ يَسْتَعِدّ", "قَرَأ يَقْرَأ"]
)
def test_a_listed_verb_gets_the_dictionarys_forms_as_a_users_entry(verb):
    headword, imperfect = verb.split()
    dictionary = dictionary_with(read_additions([f"{headword}\tVERB\t\t\t{imperfect}"]))
    added = dictionary.stems.arrays["lexemes"][-1]
    listed = chartagger.inflect(headword, tag="VERB")
    expected = {
        form.vowelled for form in listed if form.headword == dictionary.lexeme(added).headword
    }
    assert {form.vowelled for form in FormTables(dictionary).forms(added)} >= expected > set()


@pytest.mark.parametrize(
    ("entry", "word", "feature"),
    [
        (HOLLOW, "زُظْتُهُ", ("Person", "1")),
        (HOLLOW, "فَزُوظُوا", ("Mood", "Imp")),
        (DOUBLED, "ظغغنا", ("Aspect", "Perf")),
        (DOUBLED, "يُظَغُّ", ("Voice", "Pass")),
    ],
)
def test_the_forms_are_analysed(entry, word, feature):
    hosts = [analysis.host for analysis in chartagger.analyze(word, dictionary=[entry])]
    assert any(host.gloss == "mine" and feature in host.features.items() for host in hosts)


def test_the_tagger_finds_a_second_stem():
    tokens = chartagger.load(dictionary=[DOUBLED]).tag("أنا ظغغت الباب أمس").tokens
    assert (tokens[1].host.lemma, tokens[1].host.guessed) == ("ظغ", False)
