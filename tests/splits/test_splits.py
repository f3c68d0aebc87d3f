import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import AWKWARD

import chartagger
from chartagger.document import Morphology, Part, Token
from chartagger.splits import SPLITS, split_parts

WORDS = "وبمدرستهم للطلاب"
EXPECTED = {
    "word": "وبمدرستهم للطلاب",
    "ud": "و+ب+مدرسة+هم ل+الطلاب",
    "d1": "و+بمدرستهم للطلاب",
    "d2": "و+ب+مدرستهم ل+الطلاب",
    "atb": "و+ب+مدرسة+هم ل+الطلاب",
    "d3": "و+ب+مدرسة+هم ل+ال+طلاب",
    "farasa": "و+ب+مدرس+ت+هم ل+ال+طلاب",
    "stem": "مدرسة طلاب",
}


def shown(tokens, name):
    return " ".join("+".join(token.split(name)) for token in tokens)


@pytest.mark.parametrize("morphology", [True, False])
@pytest.mark.parametrize("model", ["msa", "dialect", "quran"])
def test_a_name_means_the_same_cuts_for_every_model(model, morphology):
    tokens = chartagger.load(model, morphology=morphology).tag(WORDS).tokens
    assert {name: shown(tokens, name) for name in SPLITS} == EXPECTED


@pytest.mark.parametrize(
    ("analysis", "name", "expected"),
    [
        ("ل/ADP+هم/PRON", "d2", "لهم"),
        ("أ/INTG+ف/SUP+ب/P+ال/DET+حق/N", "d1", "أ+ف+بالحق"),
        ("علي/ADP+ه/PRON", "ud", "علي+ه"),
        ("علي/ADP+ه/PRON", "atb", "على+ه"),
        ("علي/PROPN", "atb", "علي"),
        ("مما/CCONJ", "d3", "من+ما"),
        ("مما/CCONJ", "d2", "مما"),
        ("كذلك/ADV لأن/CCONJ+ه/PRON", "farasa", "ك+ذلك ل+أن+ه"),
        ("الذي/DET الله/NOUN التقى/VERB التزام/NOUN+ه/PRON", "stem", "الذي الله التقى التزام"),
        ("كتبوا/VERB+ها/PRON", "farasa", "كتب+و+ها"),
        ("كتب/V+و/PRON+ها/PRON", "atb", "كتبوا+ها"),
        ("كتب/V+نا/PRON يسمع/V+نا/PRON", "atb", "كتبنا يسمع+نا"),
        ("ال/DET+معلم/NOUN+ات/NSUFF", "d3", "ال+معلمات"),
        ("البيت/_ ال/_+باب/_", "d3", "ال+بيت ال+باب"),
        ("ה/DET+בית/NOUN", "d2", "ה+בית"),
        ("ה/DET+בית/NOUN", "stem", "בית"),
    ],
)
def test_a_corpus_without_morphology(inline, analysis, name, expected):
    assert shown(inline(analysis).tokens, name) == expected


@pytest.mark.parametrize(
    ("form", "tag", "morphology", "expected"),
    [
        ("مستشفيات", "NOUN", Morphology("مستشفى", suffix_length=3), "مستشفي+ات"),
        ("حياة", "NOUN", Morphology("حياة", suffix_length=2), "حيا+ة"),
        ("غرفتين", "NOUN", Morphology("غرفة", suffix_length=3), "غرف+ت+ين"),
        ("معلمي", "NOUN", Morphology("معلم", suffix_length=1), "معلم+ي"),
        ("أراضي", "NOUN", Morphology("أرض", suffix_length=1), "أراضي"),
        ("قلما", "NOUN", Morphology("قلم", suffix_length=1), "قلم+ا"),
        ("هدايا", "NOUN", Morphology("هدية", suffix_length=1), "هدايا"),
        ("سماء", "NOUN", Morphology("سماء", suffix_length=1), "سماء"),
        ("يمشي", "VERB", Morphology("مشى", prefix_length=1, suffix_length=1), "يمشي"),
        ("مشيا", "VERB", Morphology("مشى", suffix_length=2), "مشي+ا"),
        ("قوانين", "NOUN", Morphology("قانون"), "قوانين"),
        ("المعلمات", "NOUN", Morphology("معلمة"), "ال+معلم+ات"),
        ("التزام", "NOUN", Morphology("التزام"), "التزام"),
        ("القاهرة", "PROPN", Morphology("القاهرة"), "ال+قاهر+ة"),
    ],
)
def test_farasa_cuts_endings_and_not_weak_letters(form, tag, morphology, expected):
    assert shown([Token(form, 0, (Part(len(form), form, tag, morphology),))], "farasa") == expected


@pytest.mark.parametrize(
    ("written", "forms", "expected"),
    [
        ("لِ لْمَدْرَسَةِ", "ل المدرسة", ["لِ", "لْ", "مَدْرَسَ", "ةِ"]),
        ("ل لغة", "ل اللغة", ["ل", "", "لغ", "ة"]),
        ("ب اللغات", "ب اللغات", ["ب", "ال", "لغات"]),
        ("و الـــغرفــة", "و الغرفة", ["و", "الـــ", "غرفــ", "ة"]),
    ],
)
def test_new_cuts_fall_on_the_written_letters(written, forms, expected):
    parts = tuple(map(Part, map(len, written.split()), forms.split(), ["ADP", "NOUN"]))
    text = written.replace(" ", "")
    cut = Token(text, 0, split_parts(text, parts, "farasa"))
    assert [segment.text for segment in cut.segments] == expected


PIECES = st.sampled_from(
    [*AWKWARD, *"ولبةتايهَّـ ", "ال", "ات", "وا", "مدرس", "كتب", "مما", "ﻻ", "كذلك"]
)


@pytest.mark.parametrize("model", ["msa", "dialect", "quran"])
def test_every_split_tiles_any_token(model):
    tagger = chartagger.load(model)

    @given(st.lists(PIECES, max_size=12).map("".join))
    def check(text):
        for token in tagger.tag(text).tokens:
            for name in SPLITS:
                parts = split_parts(token.text, token.parts, name)
                assert sum(part.length for part in parts) == len(token.text)
                assert all(part.form and part.length >= 0 for part in parts)

    check()


@pytest.mark.parametrize("name", ["d4", None, ["d3"]])
def test_an_unknown_name_gets_the_choices(tagger, name):
    with pytest.raises(chartagger.ChartaggerError, match=r"(Choose from|give one of) word, ud, d1"):
        tagger.tag("كتب").tokens[0].split(name)
