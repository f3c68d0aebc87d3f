"""`d1`, `d2`, `atb` and `d3`, from each of the analyses that a scheme may give."""

import pytest

import chartagger
from chartagger.parts import Morphology, Part
from chartagger.splits import SPLITS, split_parts
from chartagger.splits.function_words import cuts
from chartagger.text.cutting import cut


def parts_of(text, analysis):
    """Each part is `form/tag`, or `form/tag/lemma`, or `form/tag/lemma/features`."""
    fields = [part.split("/") for part in analysis.split("+")]
    lengths = cut(text, [form for form, *_ in fields])
    return tuple(
        Part(
            length,
            form,
            tag,
            Morphology(extras[0], features="".join(extras[1:])) if extras else None,
        )
        for length, (form, tag, *extras) in zip(lengths, fields, strict=True)
    )


def shown(text, parts, name):
    return "+".join(part.form for part in split_parts(text, parts, name))


@pytest.mark.parametrize(
    ("text", "analyses", "d2", "d3"),
    [
        ("ولئن", "و/CCONJ+لئن/SCONJ و/CCONJ+لأن/CCONJ و/CONJ+ل/EMPH+ئن/COND", "و+ل+إن", "و+ل+إن"),
        ("لئلا", "لئلا/PART ل/ADP+ئلا/SCONJ ل/ADP+أن/SCONJ+لا/PART", "ل+ألا", "ل+أن+لا"),
        ("إني", "إني/SCONJ إني/PRON إن/ACC+ي/PRON إن/SCONJ+ني/PRON", "إني", "إن+ني"),
        ("اني", "إني/SCONJ إن/PART+ي/PRON اني/SCONJ/إن", "اني", "إن+ني"),
        ("اني", "ان/PART+ي/PRON", "اني", "ان+ني"),
        ("لكني", "لكني/SCONJ لكن/CCONJ+ي/PRON", "لكني", "لكن+ني"),
        ("منّا", "منا/ADP من/P+ا/PRON من/ADP+نا/PRON", "منا", "من+نا"),
        ("عليّ", "علي/PREP علي/ADP+ي/PRON", "علي", "على+ي"),
        ("لي", "لي/ADP ل/ADP+ي/PRON", "لي", "ل+ي"),
        ("عندما", "عندما/CCONJ عندما/NOUN/عند عند/ADP+ما/SCONJ", "عندما", "عند+ما"),
        ("فيما", "فيما/ADP في/ADP+ما/DET في/P+ما/REL", "فيما", "في+ما"),
        ("مما", "مما/CCONJ م/P+ما/REL من/ADP+ما/DET", "مما", "من+ما"),
        ("لأنه", "لأن/CCONJ+ه/PRON ل/ADP+أن/SCONJ+ه/PRON لأنه/SCONJ", "ل+أنه", "ل+أن+ه"),
        ("كأنه", "كأن/SCONJ+ه/PRON ك/ADP+أن/SCONJ+ه/PRON", "كأنه", "كأن+ه"),
        ("لذلك", "لذلك/CCONJ ل/ADP+ذلك/DET", "ل+ذلك", "ل+ذلك"),
        ("للذي", "للذي/PART ل/P+لذي/REL ل/ADP+الذي/DET", "ل+الذي", "ل+الذي"),
        ("ولقد", "و/CCONJ+لقد/PART و/REM+ل/EMPH+قد/CERT", "و+لقد", "و+لقد"),
        ("بسم", "بسم/NOUN بسم/NOUN/اسم ب/P+سم/N", "ب+اسم", "ب+اسم"),
    ],
)
def test_a_function_word_is_cut_alike_from_any_analysis(text, analyses, d2, d3):
    for analysis in analyses.split():
        parts = parts_of(text, analysis)
        assert [shown(text, parts, name) for name in ("d2", "atb", "d3")] == [d2, d3, d3], analysis


@pytest.mark.parametrize(
    "analysis",
    [
        "فيما/SCONJ", "إنما/PART", "ألا/PART", "أ/PART+لا/PART", "أنا/PRON", "اني/PRON", "عم/NOUN",
        "عم/PART", "علام/ADJ", "علي/ADP", "لي/PROPN", "لعلي/PROPN/علي", "دونما/NOUN/دونم",
        "كيلا/NOUN", "ب/ADP+سم/NOUN/سم", "لك/VERB/لك+ني/PRON", "لكن/CCONJ", "ل/ADP+كن/PRON",
        "ل/PREP+لي/PART", "كان/AUX", "لان/VERB", "لهم/VERB",
        "حاكموا/VERB/حاكم+ه/PRON", "اتهموا/VERB+ه/PRON",
        "قرآ/VERB/قرأ+ه/PRON", "قرآ/VERB+ه/PRON", "أحيا/VERB/أحيا+ه/PRON", "بيت/NOUN/بيت+ه/PRON",
        "بنينا/VERB/بنى/Aspect=Perf|Number=Plur|Person=1+ه/PRON",
        "ندعو/VERB/دعا/Aspect=Imp|Number=Plur|Person=1+ه/PRON",
    ],
)  # fmt: skip
def test_a_homograph_keeps_its_cut(analysis):
    forms = [part.partition("/")[0] for part in analysis.split("+")]
    text = "".join(forms).replace("واه", "وه")
    assert shown(text, parts_of(text, analysis), "atb") == "+".join(forms)


@pytest.mark.parametrize(
    ("text", "analyses", "expected"),
    [
        ("رآه", "رآ/VERB/رأى+ه/PRON رآ/V+ه/PRON رأى/VERB+ه/PRON", "رأى+ه"),
        ("رماه", "رما/V/رمى+ه/PRON", "رمى+ه"),
        ("ينساه", "ينسا/V/نسي/Number=Sing+ه/PRON", "ينسى+ه"),
        ("يقرؤه", "يقرؤ/V/قرأ+ه/PRON", "يقرأ+ه"),
        ("يجيئه", "يجيئ/V/جاء+ه/PRON", "يجيء+ه"),
        ("كتبوه", "كتبو/V/كتب/Number=Plur|Person=3+ه/PRON كتب/V+و/PRON+ه/PRON", "كتبوا+ه"),
        (
            "كتبتموه",
            "كتب/V+تمو/PRON+ه/PRON كتب/V+تم/PRON+و/PRON+ه/PRON "
            "كتبتمو/VERB/كتب/Aspect=Perf|Number=Plur|Person=2+ه/PRON",
            "كتبتم+ه",
        ),
        (
            "أعطيتكموه",
            "أعطيتكموا/VERB+ه/PRON أعطيتكمو/VERB/أعطى+ه/PRON أعطيت/VERB+كم/PRON+ه/PRON "
            "أعطي/V+ت/PRON+كمو/PRON+ه/PRON أعطي/V+ت/PRON+كم/PRON+و/PRON+ه/PRON",
            "أعطيت+كم+ه",
        ),
        ("سماؤه", "سماؤ/NOUN+ه/PRON", "سماء+ه"),
        ("مبدئه", "مبدئ/N/مبدأ+ه/PRON", "مبدأ+ه"),
        ("مستواه", "مستوا/N/مستوى+ه/PRON", "مستوى+ه"),
        ("غرفته", "غرفت/N/غرفة+ه/PRON", "غرفة+ه"),
    ],
)
def test_a_host_is_spelled_as_it_is_without_its_pronoun(text, analyses, expected):
    for analysis in analyses.split():
        assert shown(text, parts_of(text, analysis), "d3") == expected, analysis


@pytest.mark.parametrize(
    ("text", "written", "tags"),
    [
        ("لِئَلَّا", ["لِ", "ئَ", "لَّا"], ["ADP", "SCONJ", "PART"]),
        ("إِنِّي", ["إِنِّ", "ي"], ["SCONJ", "PRON"]),
        ("عِنْدَمـا", ["عِنْدَ", "مـا"], ["SCONJ", "PRON"]),
    ],
)
def test_new_pieces_fall_on_the_written_letters_and_have_tags(text, written, tags):
    parts = split_parts(text, (Part(len(text), text, "SCONJ"),), "d3")
    segments = chartagger.Token(text, 0, parts).segments
    assert [(segment.text, segment.tag) for segment in segments] == list(
        zip(written, tags, strict=True)
    )


@pytest.mark.parametrize("name", SPLITS)
def test_every_listed_word_is_tiled_by_its_pieces(name):
    for spelling in cuts():
        for text in (
            spelling,
            "َ".join(spelling),
            spelling.replace("لا", "ﻻ"),
            f"\u200f{spelling}ـ",
        ):
            parts = split_parts(text, (Part(len(text), spelling, "ADP"),), name)
            assert sum(part.length for part in parts) == len(text)
            assert all(part.form and part.length >= 0 for part in parts)
