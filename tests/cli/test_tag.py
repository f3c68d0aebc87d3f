import gzip
import json
import os
import signal
import subprocess

import pytest

import chartagger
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
    assert lines[3:5] == [
        "2-3\tكتابهم\t_\t_\t_\t_\t_\t_\t_\tSpaceAfter=No",
        "2\tكتاب\t_\tNOUN\t_\t_\t_\t_\t_\t_",
    ]


@pytest.mark.parametrize("flags", [[], ["--lines"]])
def test_offsets_index_the_file_across_blocks(run, file, flags):
    text = f"  {SENTENCE} نَعَمْ\r\n\r\n" * 3000
    records = [
        json.loads(line)
        for line in run("tag", file(text), "--format", "jsonl", *flags).out.splitlines()
    ]
    items = [
        it
        for record in records
        for token in record["tokens"]
        for it in (record, token, *token["segments"])
    ]
    assert len(records) == (3000 if flags else 6000)
    assert all(text[it["start"] : it["end"]] == it["text"] for it in items)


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
    assert sorted(it.name for it in tmp_path.iterdir()) == ["input.txt", "paper"]


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(run, command):
    assert f"examples:\n  chartagger {command}" in run(command, "--help").out


def test_version_and_models(run):
    assert run("--version").out == f"chartagger {chartagger.__version__}\n"
    rows = run("models").out.splitlines()[1:]
    assert [row.split()[0] for row in rows] == ["msa", "dialect", "padt", "quran"]
    assert "(default)" in rows[0] and "non-commercial" in rows[0] and "GPL" in rows[3]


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
