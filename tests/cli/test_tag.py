import gzip
import json
import os
import signal
import subprocess

import docx
import pytest

import chartagger
from chartagger import formats
from chartagger.cli import COMMANDS
from chartagger.text import blocks

SENTENCE = "وسيكتبونها للطلاب في مدرستهم."
SEGMENTED = "و+س+يكتبون+ها ل+الطلاب في مدرسة+هم .\n"


def test_the_main_job(run):
    result = run("tag", "--text", SENTENCE)
    assert result == (
        0,
        "و/CCONJ+س/AUX+يكتبون/VERB+ها/PRON ل/ADP+الطلاب/NOUN في/ADP مدرسة/NOUN+هم/PRON ./PUNCT\n",
        "",
    )


def test_conllu(run):
    lines = (
        run("tag", "--text", "نعم!\nقرأ كتابهم.", "--format", "conllu")
        .out.split("\n\n")[1]
        .splitlines()
    )
    assert lines[:2] == ["# sent_id = 2", "# text = قرأ كتابهم."]
    assert lines[3] == "2-3\tكتابهم\t_\t_\t_\t_\t_\t_\t_\tSpaceAfter=No"
    *columns, features, _, _, _, misc = lines[4].split("\t")
    assert columns == ["2", "كتاب", "كِتَاب", "NOUN", "_"] and misc == "Gloss=book|Root=كتب"
    assert features.endswith("|Definite=Cons|Gender=Masc|Number=Sing")


@pytest.mark.parametrize("flags", [[], ["--lines"]])
def test_offsets_index_the_file_across_blocks(run, file, flags):
    text = f"  {SENTENCE} نَعَمْ\r\n\r\n" * 3000
    records = [
        json.loads(line)
        for line in run("tag", file(text), "--format", "jsonl", *flags).out.splitlines()
    ]
    spans = [
        span
        for record in records
        for token in record["tokens"]
        for span in (record, token, *token["segments"])
    ]
    assert len(records) == (3000 if flags else 6000)
    assert all(text[span["start"] : span["end"]] == span["text"] for span in spans)


@pytest.mark.parametrize("name", ["inline", "segmented"])
def test_lines_are_kept_one_for_one_however_long(run, file, monkeypatch, name):
    monkeypatch.setattr(blocks, "MAX_SENTENCE_CHARACTERS", 1000)
    out = run(
        "tag", file("نعم. لا.\n\n \r\n" + "في " * 30_000 + "\nنعم"), "--lines", "--format", name
    ).out
    assert [len(line.split()) for line in out.splitlines()] == [4, 0, 0, 30_000, 1]


def test_empty_input_gives_empty_output(run, file):
    assert run("tag", file("")) == run("tag", "--text", "") == (0, "", "")


def test_segmented_input_keeps_its_cuts(run):
    assert (
        run("tag", "--segmented", "--text", "م+لك ل+الطلاب\n\nكتابهم", "--format", "segmented").out
        == "م+لك ل+الطلاب\n\nكتابهم\n"
    )
    assert (
        "line 2: 'أ++ب' has an empty segment"
        in run("tag", "--segmented", "--text", "في\nأ++ب").failure()
    )


def test_buckwalter_in_and_out(run):
    tag = ("tag", "--format", "segmented", "--text")
    assert run(*tag, "llTlAb", "--buckwalter").out == "l+AlTlAb\n"
    assert run(*tag, "llTlAb", "--buckwalter-in").out == "ل+الطلاب\n"
    assert run(*tag, "للطلاب", "--buckwalter-out").out == "l+AlTlAb\n"


def test_n_best_and_lexicon(run, file):
    out = run(
        "tag",
        "--text",
        "كتب كتابك",
        "--nbest",
        3,
        "--format",
        "jsonl",
        "--lexicon",
        file("كتابك/PROPN"),
    ).out
    assert [len(token["nbest"]) for token in json.loads(out)["tokens"]] == [3, 1]


def test_explain(run, trained, tmp_path):
    trained("rules").save(tmp_path / "rules")
    out = run("tag", "--model", tmp_path / "rules", "--explain", "--text", "جبل\n\nفي").out
    assert out == "form\ttag\trule\nجبل\tNOUN\tnone\n\nفي\tADP\tlexicon:preposition\n\n"


@pytest.mark.parametrize("name", ["conllu", "jsonl"])
def test_two_workers_write_what_one_does(run, file, corpus, name):
    path = file("".join(f"{corpus.text} {number}\n" for number in range(60)))
    assert run("tag", path, "--format", name, "--workers", 2) == run("tag", path, "--format", name)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["tag", "absent.txt"], "cannot read absent.txt: no such file"),
        (["tag", "."], "cannot read .: is a directory"),
        (["tga"], "did you mean 'tag'"),
        (["tag", "--text", "أ", "--model", "qurn"], "did you mean 'quran'"),
        (["tag", "--text", "أ", "--model", "no/such.model"], "no model file"),
        (["tag", "--text", "أ", "--format", "conll"], "did you mean 'conllu'"),
        (["train", "a", "-o", "b", "--kind", "maxnet"], "did you mean 'maxent'"),
        (["tag", "--text", "أ", "--nbest", "2"], "add --format jsonl"),
        (["tag", "--text", "أ", "--workers", "0"], "above 0"),
        (["tag", "--text", "أ", "--beam", "99999"], "expected 1 to 1000"),
        (["tag", "--text", "أ", "-o", "no/such/folder"], "cannot write"),
    ],
)
def test_mistakes_get_one_line_of_advice(run, arguments, message):
    result = run(*arguments)
    assert message in result.failure()
    assert (result.out, result.err.count("\n")) == ("", 1)


def test_the_output_never_replaces_an_input_or_is_left_half_written(run, file, tmp_path):
    path = file(SENTENCE)
    assert "also an input" in run("tag", path, "-o", path).failure()
    assert "a PDF" in run("tag", path, file(b"%PDF-1.4", "paper"), "-o", tmp_path / "out").failure()
    assert sorted(child.name for child in tmp_path.iterdir()) == ["input.txt", "paper"]


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(run, command):
    assert f"examples:\n  chartagger {command}" in run(command, "--help").out


def test_version_and_models(run):
    assert run("--version").out == f"chartagger {chartagger.__version__}\n"
    rows = run("models").out.splitlines()[1:]
    assert [row.split()[0] for row in rows] == ["msa", "dialect", "open", "padt", "quran"]
    assert " commercial use" in rows[2]
    assert "(default)" in rows[0] and "non-commercial" in rows[0] and "GPL" in rows[4]


@pytest.mark.parametrize(
    "content", [SENTENCE.encode("utf-16"), gzip.compress(SENTENCE.encode("cp1256"), mtime=0)]
)
def test_standard_input_under_the_c_locale(python, content):
    plain = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = ("-m", "chartagger", "tag", "--format", "segmented")
    assert python(*command, stdin=content, **plain).out == SEGMENTED
    assert python(*command, "--text", SENTENCE, **plain).out == SEGMENTED


def start(program, *arguments):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    # A shell's background job ignores Ctrl-C, and the child would inherit that.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        return subprocess.Popen(
            [*program, "tag", *map(str, arguments)], **pipes, start_new_session=True
        )
    finally:
        signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("workers", [1, 2])
def test_a_pipe_gets_each_answer_at_once_and_ctrl_c_is_quiet(program, workers):
    with start(program, "--lines", "--format", "segmented", "--workers", workers) as process:
        for _ in range(2):
            process.stdin.write(f"{SENTENCE}\n".encode())
            process.stdin.flush()
            assert process.stdout.readline().decode() == SEGMENTED
        os.killpg(process.pid, signal.SIGINT)
        assert (process.wait(60), process.stderr.read()) == (130, b"")


@pytest.mark.parametrize("workers", [1, 2])
def test_a_reader_that_stops_early_is_no_error(program, file, workers):
    with start(program, file(f"{SENTENCE}\n" * 20_000), "--workers", workers) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (0, b"")


@pytest.mark.parametrize("flags", [[], ["--lines"]])
def test_colour_codes_are_no_tokens_and_move_no_offset(run, file, flags):
    text = "\x1b[1mفي\x1b[0m \x1b[32mمدر\x1b[01;31m\x1b[Kست\x1b[mهم\x1b[0m. \x1b[0m\n" * 3000
    plain = run("tag", file("في مدرستهم.\n" * 3000, "plain"), "--format", "conllu", *flags)
    assert run("tag", file(text), "--format", "conllu", *flags) == plain
    out = run("tag", file(text), "--format", "jsonl", "--nbest", 2, *flags).out
    records = list(map(json.loads, out.splitlines()))
    tokens = [token for record in records for token in record["tokens"]]
    segments = [segment for token in tokens for segment in token["segments"]]
    assert [segment["form"] for segment in segments] == ["في", "مدرسة", "هم", "."] * 3000
    assert all(
        text[span["start"] : span["end"]] == span["text"] for span in records + tokens + segments
    )
    assert segments[0]["text"] == "في" and segments[2]["text"] == "\x1b[mهم"
    assert tokens[1]["nbest"][0]["segments"] == tokens[1]["segments"]


def test_a_column_gives_a_line_for_each_row(run, file, python):
    content = f"id,text\n1,{SENTENCE} نعم\n2,\n3,لا\n"
    expected = f"{SEGMENTED[:-1]} نعم\n\nلا\n"
    flags = ("--column", "text", "--format", "segmented")
    assert run("tag", file(content, "in.csv"), *flags) == (0, expected, "")
    assert python("-m", "chartagger", "tag", *flags, stdin=content.encode()) == (0, expected, "")


@pytest.mark.parametrize(
    ("name", "flag"), [("a.CSV", "--column"), ("a.jsonl.gz", "--column"), ("a.htm", "--from html")]
)
def test_without_the_flag_a_table_or_page_is_text_and_one_line_says_so(run, file, name, flag):
    result = run("tag", file("id,<b>", name))
    assert result.out == run("tag", "--text", "id,<b>").out
    assert flag in result.err and result.err.count("\n") == 1
    assert run("tag", file("id,<b>", name), "--from", "text") == (0, result.out, "")


@pytest.mark.parametrize(("flags", "last"), [([], "نعم .\nلا\n"), (["--lines"], "نعم . لا\n")])
def test_a_paragraph_of_a_document_ends_a_sentence(run, file, tmp_path, flags, last):
    document = docx.Document()
    document.add_paragraph("مدرستهم")
    document.add_paragraph("نعم.\nلا")
    document.save(tmp_path / "in.docx")
    page = "<h1>مدرستهم</h1><p>نعم.\nلا"
    tag = ("tag", "--format", "segmented", *flags)
    assert run(*tag, tmp_path / "in.docx") == (0, "مدرسة+هم\n" + last, "")
    assert run(*tag, file(page), "--from", "html").out == "مدرسة+هم\n" + last
    assert run(*tag, "--text", page, "--from", "html").out == "مدرسة+هم\n" + last


def test_every_writer_is_given_the_fields(run, monkeypatch):
    received, original = set(), formats.writer
    monkeypatch.setattr(
        formats, "writer", lambda name, fields=(): received.add(fields) or original(name, fields)
    )
    run("tag", "--text", SENTENCE, "--format", "tsv", "--fields", "lemma,root")
    assert received == {("lemma", "root")}


def test_plain_text_imports_no_reader_of_tables(python):
    code = "import sys; from chartagger.cli import main; main(['tag', '--text', 'a']); "
    loaded = python("-c", code + "print(*sys.modules)").out.split()
    assert [name for name in loaded if name.startswith("chartagger.tables")] == [
        "chartagger.tables"
    ]
