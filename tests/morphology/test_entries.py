"""The dictionary's declensions, closed classes and corrections, as a user meets them."""

import pytest

import chartagger
from chartagger.morphology.regular import is_diptote_plural


def shown(analysis):
    return "+".join(f"{segment.form}/{segment.tag}" for segment in analysis.segments)


def hosts(word, tag=None):
    return [
        analysis.host for analysis in chartagger.analyze(word) if tag in (None, analysis.host.tag)
    ]


@pytest.mark.parametrize(
    ("word", "segments"),
    [
        ("بِي", "ب/ADP+ي/PRON"),
        ("لِي", "ل/ADP+ي/PRON"),
        ("لَدَيْهِ", "لدى/ADP+ه/PRON"),
        ("مَعِي", "مع/ADP+ي/PRON"),
        ("إِنِّي", "إن/SCONJ+ي/PRON"),
        ("إِنَّا", "إن/SCONJ+نا/PRON"),
        ("لَيْتَنِي", "ليت/SCONJ+ني/PRON"),
        ("عَمَّنْ", "عن/ADP+من/DET"),
        ("فِيمَ", "في/ADP+ما/DET"),
        ("إِلَامَ", "إلى/ADP+ما/DET"),
        ("لِئَلَّا", "لئلا/SCONJ"),
        ("عِنْدَمَا", "عندما/SCONJ"),
        ("مَازَالَتْ", "ما/PART+زالت/VERB"),
    ],
)
def test_function_words_have_their_pronouns_and_fused_forms(word, segments):
    assert segments in map(shown, chartagger.analyze(word))


@pytest.mark.parametrize(
    ("word", "tag"), [("أنا", "NOUN"), ("من", "PART"), ("في", "X"), ("بل", "X"), ("مع", "NOUN")]
)
def test_no_junk_competes_with_a_common_word(word, tag):
    assert hosts(word)
    assert not hosts(word, tag)


@pytest.mark.parametrize(
    ("word", "tag", "types"),
    [
        ("نحن", "PRON", {"Prs"}),
        ("هؤلاء", "DET", {"Dem"}),
        ("اللواتي", "DET", {"Rel"}),
        ("من", "DET", {"Rel", "Int"}),
        ("ما", "DET", {"Rel", "Int"}),
        ("أين", "ADV", {"Int"}),
    ],
)
def test_pronouns_have_a_type(word, tag, types):
    assert {host.features["PronType"] for host in hosts(word, tag)} == types


def test_a_suffixed_pronoun_has_a_type_and_its_preposition_no_features():
    (reading,) = [
        analysis for analysis in chartagger.analyze("عَلَيْكُنَّ") if analysis.host.tag == "ADP"
    ]
    preposition, pronoun = reading.segments
    assert not preposition.features
    expected = {"Gender": "Fem", "Number": "Plur", "Person": "2", "PronType": "Prs"}
    assert dict(pronoun.features) == expected


@pytest.mark.parametrize(
    ("word", "lemma"),
    [
        ("ليالٍ", "ليلة"),
        ("ثوانٍ", "ثانية"),
        ("مبانٍ", "مبنى"),
        ("قولان", "قول"),
        ("بدءًا", "بدء"),
        ("منشآت", "منشأة"),
        ("كلتاهما", "كلا"),
        ("المرأة", "امرأة"),
        ("مسئول", "مسؤول"),
        ("مائة", "مئة"),
        ("بْنُ", "بن"),
        ("عبدالله", "عبدالله"),
        ("يناسبك", "ناسب"),
    ],
)
def test_a_form_has_its_lemma(word, lemma):
    assert lemma in {host.lemma for host in hosts(word)}


@pytest.mark.parametrize(
    ("word", "root"), [("الماء", "موه"), ("الزيارة", "زور"), ("السياسة", "سوس"), ("الاسم", "سمو")]
)
def test_weak_roots(word, root):
    assert root in {host.root for host in hosts(word, "NOUN")}


@pytest.mark.parametrize(
    ("word", "lemma"), [("أَرْسِلِي", "أرسل"), ("أَوْضِحُوا", "أوضح"), ("أَعِدِّي", "أعد")]
)
def test_an_imperative_of_form_four_has_its_hamza(word, lemma):
    assert (lemma, "Imp") in {(host.lemma, host.features.get("Mood")) for host in hosts(word)}


def test_a_frozen_adverb_has_a_well_formed_headword():
    assert [host.headword for host in hosts("أيضا", "ADV")] == ["أَيْضًا"]


def test_a_name_takes_no_pronoun():
    assert hosts("باريس", "PROPN")
    assert not hosts("باريسهم", "PROPN")


@pytest.mark.parametrize(
    ("word", "tag", "case"),
    [("مُحَمَّدًا", "PROPN", "Acc"), ("زَيْدًا", "PROPN", "Acc"), ("عَمْرٌو", "PROPN", "Nom")],
)
def test_arabic_names_take_tanwin(word, tag, case):
    assert case in {host.features.get("Case") for host in hosts(word, tag)}


@pytest.mark.parametrize(("word", "tag"), [("أحمدا", "PROPN"), ("لندنا", "PROPN")])
def test_diptote_names_take_no_tanwin(word, tag):
    assert hosts(word[:-1], tag)
    assert not hosts(word, tag)


@pytest.mark.parametrize(
    ("plural", "expected"),
    [
        ("masaAbiyr", True),
        ("mawaAd~", True),
        ("EulamaA'", True),
        (">aTib~aA'", True),
        (">aEoDaA'", False),
        ("kutub", False),
    ],
)
def test_the_shapes_of_diptote_plurals(plural, expected):
    assert is_diptote_plural(plural) == expected


@pytest.mark.parametrize(
    ("word", "lemma"),
    [
        ("شئ", "شيء"),
        ("البطئ", "بطيء"),
        ("المجئ", "مجيء"),
        ("هاديء", "هادئ"),
        ("الشاطيء", "شاطئ"),
        ("مساءا", "مساء"),
    ],
)
def test_a_misspelled_final_hamza_finds_its_word(word, lemma):
    assert lemma in {host.lemma for host in hosts(word)}


@pytest.mark.parametrize(
    ("word", "lemma", "feature", "value"),
    [
        ("شَفِّرُوا", "شفر", "Mood", "Imp"),
        ("رُقْمِنَتْ", "رقمن", "Voice", "Pass"),
        ("تُفَعَّلُ", "فعل", "Voice", "Pass"),
        ("أَوْهِمِي", "أوهم", "Mood", "Imp"),
        ("اُمْدُدْ", "مد", "Mood", "Imp"),
    ],
)
def test_verbs_have_their_imperatives_and_passives(word, lemma, feature, value):
    assert (lemma, value) in {(host.lemma, host.features.get(feature)) for host in hosts(word)}


def test_a_listed_feminine_noun_is_no_form_of_the_masculine():
    assert {host.lemma for host in hosts("الصخرة", "NOUN")} == {"صخرة"}


def test_a_gloss_is_in_the_singular():
    assert {host.gloss for host in hosts("الضرائب", "NOUN")} == {"tax; levy"}
    assert {host.gloss for host in hosts("الحياة", "NOUN")} == {"life"}


def test_a_noun_in_teh_marbuta_makes_no_participle():
    assert "مُعَارَض" not in {host.headword for host in hosts("المعارضة")}


def test_the_headword_of_a_loan_has_its_sukuns():
    assert {host.headword for host in hosts("التلفزيون", "NOUN")} == {"تِلْفِزْيُون"}
