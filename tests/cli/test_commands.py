import json
import shlex
import sys

import pytest
from strategies import analyses

import chartagger


def test_training_says_what_it_held_out_and_prints_a_command_that_works(run, corpus_path, tmp_path):
    result = run("train", corpus_path, "-o", tmp_path / "my model", "--epochs", 2, "--width", 8)
    assert (result.status, result.out) == (0, "")
    assert (
        "holding out 15 of the 155" in result.err
        and "epoch 2/2" in result.err
        and "dev tokens right" in result.err
    )
    _, *arguments, _ = shlex.split(result.err.splitlines()[-1])
    (expected,) = chartagger.load(tmp_path / "my model").tag("في").tokens
    inline = "+".join(f"{segment.form}/{segment.tag}" for segment in expected.segments)
    assert run(*arguments, "--text", "في").out == f"{inline}\n"


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--kind", "hmm", "--epochs", "3"], "the hmm kind has no option 'epochs'"),
        (["--kind", "hmm", "--resume"], "cannot use --resume"),
        (["--kind", "hmm", "--unknown", "listed"], "--circumfixes"),
        (["--kind", "combination"], "chartagger combine"),
        (["--resume"], "to resume from"),
        (["--dropout", "2"], "at most 0.9"),
        (["--device", "abacus"], "cannot use the device 'abacus'"),
        (["--from", "conllu"], "train.txt, line 1: expected 10 tab-separated columns"),
    ],
)
def test_training_mistakes(run, corpus_path, tmp_path, flags, message):
    assert message in run("train", corpus_path, "-o", tmp_path / "m", *flags).failure()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("kind", "module", "wanted"), [("neural", "torch", "torch scipy"), ("maxent", "scipy", "scipy")]
)
def test_a_missing_extra_is_named(run, corpus_path, tmp_path, monkeypatch, kind, module, wanted):
    monkeypatch.setitem(sys.modules, module, None)
    result = run("train", corpus_path, "--kind", kind, "-o", tmp_path / "m")
    assert f"`pip install {wanted}`" in result.failure()
    assert result.err.count("\n") == 1


def test_a_tag_map_applies_to_training_scoring_and_converting(run, file, tmp_path):
    corpus, mapping = (
        file("قلم/NN جميل/JJ كتب/VBD+ه/PRP\n"),
        ("--tag-map", file("NN N\nJJ N\nV* V\n", "map")),
    )
    assert run("convert", corpus, "--to", "inline", *mapping).out == "قلم/N جميل/N كتب/V+ه/PRP\n"
    run("train", corpus, "--kind", "frequent", "-o", tmp_path / "m", *mapping)
    assert chartagger.load(tmp_path / "m").tags == ("N", "PRP", "V", "NUM", "PUNCT", "SYM", "X")
    scores = [
        json.loads(run("evaluate", corpus, "--model", tmp_path / "m", "--json", *flags).out)
        for flags in (mapping, ())
    ]
    assert [report["scores"][0]["tokens_right"] for report in scores] == [100, 0]


def test_convert_through_every_format_and_buckwalter(run, corpus_path, corpus, tmp_path):
    path = corpus_path
    for name in ("conllu", "jsonl", "chars", "tsv", "inline"):
        assert run("convert", path, "--to", name, "-o", tmp_path / name).status == 0
        path = tmp_path / name
    run("convert", path, "--buckwalter-out", "-o", tmp_path / "latin")
    assert "\tAlslAm\t" in (tmp_path / "latin").read_text(encoding="utf-8")
    run("convert", tmp_path / "latin", "--buckwalter-in", "-o", tmp_path / "back")
    assert analyses(chartagger.read(tmp_path / "back")) == analyses(corpus)


def test_evaluate_gives_a_row_a_file_a_paired_test_the_errors_and_a_report(run, file, tmp_path):
    golds = file("في/ADP مدرسة/NOUN+هم/PRON\n", "one"), file("إلى/ZZ البيت/NOUN\n", "two")
    outputs = ("--errors", tmp_path / "errors", "--report", tmp_path / "report.html")
    result = json.loads(
        run("evaluate", *golds, "--model", "msa", "--model", "padt", "--json", *outputs).out
    )
    assert [row["tokens_right"] for row in result["scores"]] == [100, 50, 100, 50, 75, 75]
    assert result["paired"][0]["tokens_right"]["difference"] == 0
    assert "إلى\\/ZZ" not in (errors := (tmp_path / "errors").read_text(encoding="utf-8"))
    assert errors.count("⟦إلى⟧ البيت") == 2
    assert "Confusion matrix" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert (
        "Precision and recall by tag"
        in run("evaluate", golds[0], "--system", golds[0], "--details").out
    )


def test_cross_validation_tests_every_token_once(run, corpus_path, corpus):
    command = ("evaluate", corpus_path, "--folds", 3, "--kind", "frequent", "--json")
    *folds, total = json.loads(run(*command).out)["scores"]
    assert sum(fold["tokens"] for fold in folds) == total["tokens"] == len(corpus.tokens)
    assert 30 < total["tokens_right"] < 70
    assert run(*command).out == run(*command).out != run(*command, "--seed", 2).out


def test_stats(run, corpus_path):
    tables = json.loads(run("stats", corpus_path, "--train", corpus_path, "--json").out)
    assert tables["Size"][0] == {"measure": "sentences", "value": 155}
    assert "segments a token" in run("stats", corpus_path).out


def test_adapt_shows_the_likelihood_of_each_iteration(run, trained, file, tmp_path):
    trained("hmm").save(tmp_path / "hmm")
    result = run(
        "adapt",
        tmp_path / "hmm",
        file("بدي روح على البيت\n"),
        "--iterations",
        2,
        "-o",
        tmp_path / "new",
    )
    first, second = (float(line.split()[4]) for line in result.err.splitlines()[:2])
    assert first < second < 0
    assert chartagger.load(tmp_path / "new").kind == "hmm"
    trained("frequent").save(tmp_path / "frequent")
    assert (
        "cannot be adapted"
        in run("adapt", tmp_path / "frequent", file("نص"), "-o", tmp_path / "x").failure()
    )


def test_align(run, file):
    systems = file("و/CC لقد/RP\n", "stanford.txt"), file("و/CONJ+ل/EMPH+قد/CERT\n", "qac.txt")
    header, *rows = run("align", *systems).out.splitlines()
    assert header == "word\trow\tstanford_form\tstanford_tag\tqac_form\tqac_tag"
    assert rows == ["1\t1\tو\tCC\tو\tCONJ", "1\t2\t\t\tل\tEMPH", "1\t3\tلقد\tRP\tقد\tCERT"]
    assert (
        json.loads(run("align", *systems, "--format", "jsonl").out.splitlines()[1])["segments"][0]
        is None
    )
    assert "1\tRP\t2\tCERT\t1.0000" in run("align", *systems, "--correspondences").out
    assert "--gold" in run("align", *systems, "--method", "unigram").failure()


def test_combine_files_and_models(run, file, trained, corpus_path, tmp_path):
    systems = [file(f"في/P كتب/{tag}\n", f"{number}.txt") for number, tag in enumerate("NVV")]
    assert run("combine", *systems, "--to", "inline").out == "في/P كتب/V\n"
    assert (
        run("combine", *systems, "--disagreements")
        .out.splitlines()[1]
        .startswith("0.6667\t1\t2\tكتب\t")
    )
    assert "--gold" in run("combine", *systems, "--method", "confident").failure()
    trained("hmm").save(tmp_path / "hmm")
    run(
        "combine",
        "padt",
        tmp_path / "hmm",
        "--method",
        "confident",
        "--gold",
        corpus_path,
        "-o",
        tmp_path / "both",
    )
    assert (
        run("tag", "--model", tmp_path / "both", "--text", "في بلدنا").out
        == "في/ADP بلد/NOUN+نا/PRON\n"
    )


def test_combine_and_score_parses(run, file, tmp_path):
    def parse(heads, name):
        return file(
            "".join(
                f"{number}\tw\t_\tX\t_\t_\t{head}\t{'dep' if head else 'root'}\t_\t_\n"
                for number, head in enumerate(heads, 1)
            ),
            name,
        )

    parses = parse([0, 1, 1], "a"), parse([0, 1, 2], "b"), parse([0, 3, 1], "c")
    run("combine", *parses, "--parses", "-o", tmp_path / "out")
    scores = json.loads(
        run(
            "evaluate",
            parses[0],
            "--attachment",
            "--system",
            tmp_path / "out",
            "--system",
            parses[1],
            "--json",
        ).out
    )
    assert [round(row["LAS"]) for row in scores] == [100, 67]
