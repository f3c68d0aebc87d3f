"""Files that a release wrote must open in every later one. Add to tests/stored; never change it."""

import json
from pathlib import Path

import pytest

import chartagger
from chartagger.ensemble.aligned_table import as_tsv
from chartagger.formats.inline import show_parts
from chartagger.models.kinds import KINDS

FOLDER = Path(__file__).parent / "stored" / "version-1"
TEXT = "وسيكتبونها للطلاب في بلدنا، هل سمعتم رأيي؟ 12 😀"


def output(path):
    systems = [FOLDER / "first.txt", FOLDER / "second.txt"]
    if path.name.startswith("align"):
        return "".join(as_tsv(chartagger.align(systems, table=path), ["first", "second"]))
    if path.suffix == ".table":
        document = chartagger.combine(systems, table=path).document
    else:
        document = chartagger.load(path).tag(TEXT)
    return " ".join(show_parts(token.parts) for token in document.tokens)


RECORDED = json.loads((FOLDER / "recorded.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", RECORDED)
def test_a_stored_file_gives_its_recorded_output(name):
    assert output(FOLDER / name) == RECORDED[name]


SECOND = FOLDER.with_name("version-2")


def with_morphology(path):
    """In another language, so that nothing here depends on the dictionary."""
    segments = chartagger.load(path).tag("mi vidas hundojn kaj katojn").segments
    return [
        [segment.form, segment.tag, segment.lemma, dict(segment.features)] for segment in segments
    ]


@pytest.mark.parametrize(
    ("name", "expected"), json.loads((SECOND / "recorded.json").read_bytes()).items()
)
def test_a_file_of_the_second_version_gives_its_recorded_output(name, expected):
    assert (with_morphology if "lemmas" in name else output)(SECOND / name) == expected


THIRD = FOLDER.with_name("version-3")


@pytest.mark.parametrize(
    ("name", "expected"), json.loads((THIRD / "recorded.json").read_bytes()).items()
)
def test_a_file_of_the_third_version_gives_its_recorded_output(name, expected):
    assert (with_morphology if "lemmas" in name else output)(THIRD / name) == expected


@pytest.mark.parametrize(
    "path",
    [path for path in sorted(FOLDER.parent.glob("*/*.model")) if "lemmas" not in path.name],
    ids=lambda path: f"{path.parent.name}/{path.name}",
)
def test_every_stored_model_of_arabic_gives_lemmas_and_vowels(path, tmp_path):
    chartagger.load(path).save(tmp_path / "again.model")
    assert output(tmp_path / "again.model") == output(path)
    tagger = chartagger.load(path, vowels=True)
    first, second = tagger.tag_segments([["في"], ["المدارس"]]).tokens
    assert first.lemma and first.vowelled != first.text and second.vowelled.startswith("الْم")


def test_a_model_of_the_first_version_gains_lemmas():
    assert chartagger.load(FOLDER / "frequent.model").tag("المدارس").tokens[0].lemma == "مدرسة"


def test_every_kind_is_stored():
    assert {
        chartagger.load(FOLDER / name).kind for name in RECORDED if name.endswith(".model")
    } == set(KINDS)
