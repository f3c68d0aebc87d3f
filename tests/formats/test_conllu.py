import functools
import itertools
import lzma
import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from strategies import AWKWARD, TREEBANK, encodable_texts, morphologies, tags
from udtools import data as validator_data
from udtools.validator import Validator

import chartagger
from chartagger.document import Document, Morphology, Part, Sentence
from chartagger.formats.conllu_cells import root_in_arabic
from chartagger.formats.conllu_copy import with_flat_tree
from chartagger.text.cutting import place_forms

WITH_FIXTURES = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])


@pytest.fixture(autouse=True, scope="module")
def rules_read_once():
    """Each validator would read all of UD's rules again, which takes far longer than its check."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(validator_data, "Data", functools.cache(validator_data.Data))
        yield


def complaints(path):
    """What UD's validator says at level 2, once each sentence has some tree."""
    sentences = path.read_bytes().decode().split("\n\n")
    with_trees = path.with_name("with-trees.conllu")
    with_trees.write_bytes("\n\n".join(map(with_flat_tree, sentences)).encode())
    log = path.with_name("validator.log")
    with log.open("w", encoding="utf-8") as output:
        Validator(lang="ud", level=2, output=output).validate_files([str(with_trees)])
    return log.read_text(encoding="utf-8")


def check_valid_and_lossless(document, path):
    chartagger.write(document, path)
    assert complaints(path) == ""
    back = chartagger.read(path)
    assert [token.text for token in back.tokens] == [token.text for token in document.tokens]
    assert tags(back) == tags(document)


def test_the_validator_is_heard(file):
    assert complaints(file(TREEBANK)) == ""
    assert "unicode-normalization" in complaints(file(TREEBANK.replace("قَلَم", "قلم\u0651\u064e")))


@pytest.mark.parametrize(
    "text",
    [
        "علّ\u064eم ورب\u0651\u064fهم",
        "جاء\u200f الولد\u200f.",
        "جاء \u200bالولد\u200b، ثم\u200bنام",
        "سا\u0654ل\x00عن\tه\u2000ذا\r\nالأمر",
        " ".join(AWKWARD).encode(errors="ignore").decode(),
        "\ufffd وكت\ufffdب\ufffd\ufffd",
    ],
    ids=["shadda first", "direction mark", "zero-width space", "controls", "awkward", "damaged"],
)
def test_unusual_text_is_valid_and_comes_back(tagger, tmp_path, text):
    check_valid_and_lossless(tagger.tag(text, one_sentence=True), tmp_path / "out")


@WITH_FIXTURES
@given(text=encodable_texts)
def test_any_text_is_valid_and_comes_back(tagger, tmp_path, text):
    check_valid_and_lossless(tagger.tag(text), tmp_path / "out")


def test_a_callers_own_tokens_are_valid_and_come_back(tmp_path):
    whole = [
        (text, (Part(len(text), text, "X"),))
        for text in ("a\tb", " c  d ", "e\nf", "a|b\u0301=\\p")
    ]
    cut = "و بيت", place_forms("و بيت", ("و", "بيت"), ("CCONJ", "NOUN"))
    document = Document.from_sentences([Sentence.from_parts([*whole, cut])])
    check_valid_and_lossless(document, tmp_path / "out")


@pytest.mark.parametrize("model", ["msa", "dialect", "quran"])
def test_wikipedia_is_valid_and_comes_back_from_each_scheme(data, tmp_path, model):
    with lzma.open(data / "wikipedia" / "ar.txt.xz", "rt", encoding="utf-8") as lines:
        text = "".join(itertools.islice(lines, 0, 1500, 15))
    check_valid_and_lossless(chartagger.load(model).tag(text), tmp_path / "out")


def test_a_shipped_scheme_has_its_tags_in_xpos_and_the_nearest_in_upos(inline, tmp_path):
    document = inline("ب/PREP+قلم/NOUN\nقلم/NOUN")
    check_valid_and_lossless(document, path := tmp_path / "out")
    assert tags(chartagger.read(path, tags="upos")) == [["ADP", "NOUN"], ["NOUN"]]
    assert tags(chartagger.read(path, tags="xpos")) == [["PREP", "NOUN"], ["NOUN"]]


@pytest.mark.parametrize("text", ["كتاب جديد", "بدي روح."])
def test_write_and_the_command_agree(run, file, tmp_path, text):
    printed = file(run("tag", "--model", "dialect", "--text", text, "--format", "conllu").out)
    chartagger.write(chartagger.load("dialect").tag(text), written := tmp_path / "out")
    assert written.read_bytes() == printed.read_bytes()


@WITH_FIXTURES
@given(gloss=encodable_texts, root=encodable_texts, headword=encodable_texts, guessed=st.booleans())
def test_any_morphology_is_valid(tmp_path, gloss, root, headword, guessed):
    features = "Number=Sing|NumType=Ord,Card|Case=Nom"
    morphology = Morphology("قلم", headword, root, None, gloss, features, guessed)
    sentence = Sentence.from_parts([("قلم", (Part(3, "قلم", "NOUN", morphology),))])
    check_valid_and_lossless(Document.from_sentences([sentence]), tmp_path / "out")


def test_morphology_goes_in_lemma_feats_and_misc(tmp_path):
    noun = Morphology("قلم", "قَلَم", "قلم", "فَعَل", "pen | a\\p", "Number=Sing|Case=Gen", True)
    parts = (Part(1, "ب", "ADP", Morphology("ب")), Part(3, "قلم", "NOUN", noun))
    path = tmp_path / "out"
    chartagger.write(Document.from_sentences([Sentence.from_parts([("بقلم", parts)])]), path)
    assert path.read_text(encoding="utf-8").replace("\t", " ").splitlines()[3:5] == [
        "1 ب ب ADP _ _ _ _ _ _",
        r"2 قلم قَلَم NOUN _ Case=Gen|Number=Sing _ _ _ Gloss=pen \p a\\p|Guessed=Yes|Root=قلم",
    ]
    assert morphologies(chartagger.read(path)) == [
        Morphology("ب", "ب"),
        noun._replace(pattern=None, features="Case=Gen|Number=Sing"),
    ]


def test_lemmas_features_roots_and_glosses_are_read(file):
    assert morphologies(chartagger.read(file(TREEBANK))) == [
        Morphology("اشترى", "ٱِشْتَرَى", "شري", None, "buy", "Aspect=Perf|Tense=Past"),
        Morphology("قلم", "قَلَم", "قلم", features="Case=Acc|Number=Sing"),
        Morphology("هو", "هُوَ", features="Person=3"),
        None,
        Morphology("نام", "نَام"),
    ]


def test_other_languages_keep_their_marks_and_roots(file):
    path = file("1\tcafés\tcafé\tNOUN\t_\t_\t_\t_\t_\tRoot=caf\n")
    assert morphologies(chartagger.read(path)) == [Morphology("café", "café", "caf")]


@pytest.mark.parametrize(
    ("arabtex", "root"),
    [
        ("^s__h_.s", "شخص"),
        ("_d_k_r", "ذكر"),
        ("s_'_l", "سأل"),
        ("b_`__t", "بعث"),
        ("b_.h_t", "بحت"),
        ("t_r_^g_m", "ترجم"),
        *((stand_in, None) for stand_in in ("fI", "l", "'_n", "mun_d", "dUlAr", "km", "")),
    ],
)
def test_arabtex_roots(arabtex, root):
    assert root_in_arabic(arabtex) == root


def test_an_edited_form_wins_over_its_old_spelling(tagger, file, tmp_path):
    chartagger.write(tagger.tag("حب\u0651\u064f"), path := tmp_path / "out")
    edited = re.sub("حب[\u0651\u064f]+", "ود", path.read_text(encoding="utf-8"))
    assert "Spelling=" in edited
    assert chartagger.read(file(edited)).text == "ود"


def test_a_treebank_with_its_morphology_is_written_as_valid(data, tmp_path):
    document = chartagger.read(data / "padt" / "morph-dev.conllu")
    check_valid_and_lossless(document, tmp_path / "out")
    before, after = (
        [(segment.lemma, segment.root, segment.features) for segment in version.segments]
        for version in (document, chartagger.read(tmp_path / "out"))
    )
    assert before == after
    assert sum(bool(root) for _, root, _ in after) > len(after) / 2
