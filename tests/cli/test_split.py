import json

import pytest

import chartagger
from chartagger.annotators.analysis_stage import AnalysisStage

WORDS = "وبمدرستهم للطلاب"


def test_a_word_has_its_hosts_tag(run):
    assert run("tag", "--text", WORDS, "--split", "word").out == "وبمدرستهم/NOUN للطلاب/NOUN\n"


@pytest.mark.parametrize("format", ["inline", "segmented", "tsv", "jsonl", "conllu", "chars"])
@pytest.mark.parametrize("name", ["word", "d2", "d3", "farasa"])
def test_a_split_is_read_back(run, tagger, tmp_path, format, name):
    output = tmp_path / "out"
    assert not run("tag", "--text", WORDS, "--split", name, "--format", format, "-o", output).status
    tokens = chartagger.read(output, format=format).tokens
    expected = [token.split(name) for token in tagger.tag(WORDS).tokens]
    assert [tuple(segment.form for segment in token.segments) for token in tokens] == expected


def test_a_column_in_two_workers(run, file, tmp_path):
    table, output = file("text\nللطلاب\n", "in.csv"), tmp_path / "out.jsonl"
    flags = ["--column", "text", "--split", "d3", "--fields", "lemma", "--workers", "2"]
    assert not run("tag", table, *flags, "-o", output).status
    row = json.loads(output.read_text(encoding="utf-8"))
    assert (row["segments"], row["tags"], row["lemma"]) == ("ل+ال+طلاب", "ADP+DET+NOUN", "طالب")


def test_buckwalter_is_cut_as_arabic(run):
    result = run("tag", "--text", "llTlAb", "--buckwalter", "--split", "d3", "--to", "segmented")
    assert result.out == "l+Al+TlAb\n"


@pytest.mark.parametrize(("name", "needed"), [("word", False), ("atb", False), ("d3", True)])
def test_morphology_is_worked_out_only_where_needed(run, monkeypatch, name, needed):
    read, original = [], AnalysisStage._analyse
    monkeypatch.setattr(
        AnalysisStage, "_analyse", lambda *args: read.append(args) or original(*args)
    )
    assert not run("tag", "--text", WORDS, "--split", name).status
    assert bool(read) == needed


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("d4", "Choose from word"),
        ("d3 --format lemmas", "shows no cuts"),
        ("stem --format conllu", "no place for --split stem"),
        ("d3 --nbest 2 --format jsonl", "--nbest is about"),
        ("d3 --explain", "--explain is about"),
    ],
)
def test_refusals(run, flags, message):
    assert message in run("tag", "--text", WORDS, "--split", *flags.split()).failure()
