import pytest
from strategies import TREEBANK, morphologies, tags
from udtools import udeval

import chartagger


def columns(text, *wanted):
    rows = (line.split("\t") for line in text.splitlines() if line[:1].isdecimal())
    return [[row[column] for column in wanted] for row in rows]


def test_conllu_to_conllu_keeps_everything(run, file):
    assert run("convert", file(TREEBANK)) == (0, TREEBANK, "")
    assert run("convert", file(TREEBANK.replace("\n", "\r\n").encode("utf-16"))).out == TREEBANK


def test_a_public_treebank_is_copied_byte_for_byte(run, data):
    path = data / "pud" / "dev.conllu"
    assert run("convert", path) == (0, path.read_text(encoding="utf-8"), "")


def test_missing_and_repeated_ids_are_mended(run, file):
    bare = file("# newpar\n1\tنام\t_\tVERB\t_\t_\t_\t_\t_\t_\n", "bare")
    assert run("convert", bare).out.startswith("# newpar\n# sent_id = 1\n# text = نام\n1\t")
    result = run("convert", file(TREEBANK), file(TREEBANK), file("نام/VERB", "inline"))
    ids = [line[12:] for line in result.out.splitlines() if line.startswith("# sent_id")]
    assert ids == ["shop-1", "shop-2", "shop-1-3", "shop-2-4", "5"]
    assert "2 repeated sent_id" in result.err


@pytest.mark.parametrize(
    ("mapping", "flags", "first", "notice"),
    [
        ("VERB AUX", [], ["AUX", "VP"], ""),
        ("VP V", ["--tags", "xpos"], ["VERB", "V"], ""),
        ("VERB V", [], ["VERB", "V"], "the old XPOS"),
        ("* X", ["--tags", "xpos"], ["X", "VP"], "the old UPOS"),
    ],
)
def test_a_tag_map_changes_only_the_tags(run, file, mapping, flags, first, notice):
    command = ("convert", file(TREEBANK), "--tag-map", file(mapping, "map"), *flags)
    result = run(*command)
    assert columns(result.out, 3, 4)[0] == first
    others = (0, 1, 2, 5, 6, 7, 8, 9)
    assert columns(result.out, *others) == columns(TREEBANK, *others)
    assert notice in result.err and bool(notice) == bool(result.err)
    direct = chartagger.read(file(run(*command, "--to", "jsonl").out, "direct"))
    assert tags(chartagger.read(file(result.out, "copy"))) == tags(direct)


def test_a_late_tag_that_is_not_uds_stays_out_of_upos(run, file):
    result = run("convert", file("نام/VERB\n" * 1000 + "نام/VBD\n"))
    assert columns(result.out, 3, 4)[-2:] == [["VERB", "_"], ["_", "VBD"]]


def test_buckwalter_keeps_the_other_columns(run, file):
    latin = run("convert", file(TREEBANK), "--buckwalter-out").out
    assert "# text = A$trY qlmh.\n# text_en = He bought" in latin
    assert columns(latin, 1, 2, 9)[0] == ["A$trY", "{i$otaraY", "Gloss=buy|Root=$ry"]
    assert columns(latin, *range(3, 9)) == columns(TREEBANK, *range(3, 9))
    back = run("convert", file(latin), "--buckwalter-in").out
    assert columns(back, 1, 2) == columns(TREEBANK, 1, 2)


def test_a_sentence_that_lost_a_row_is_numbered_again(run, file):
    result = run("convert", file(TREEBANK.replace("\tVERB\tVP\tAspect", " ")), "--skip-bad")
    assert columns(result.out, 0, 6) == [
        ["1-2", "_"],
        ["1", "_"],
        ["2", "_"],
        ["3", "_"],
        ["1", "0"],
    ]
    assert "the tree where a row was left out" in result.err


def test_what_the_format_cannot_hold_is_named(run, file):
    result = run("convert", file(TREEBANK), "--to", "tsv", "--fields", "lemma,root")
    assert result.err == (
        "not kept in the tsv output: headword, gloss, features, comments, empty nodes, "
        "other attributes in MISC, sent_id, the tree, XPOS; --fields adds headword,gloss,features\n"
    )
    assert morphologies(chartagger.read(file(result.out)))[0][:3] == ("اشترى", None, "شري")


@pytest.mark.parametrize(
    ("text", "source", "target", "lost"),
    [
        ("في بيته.", "conllu", "jsonl", ""),
        ("في بيته.", "jsonl", "inline", "confidence"),
        ("في بيته.", "inline", "segmented", "tags"),
        ("جاء أبناؤه", "chars", "inline", "the spelling of some tokens"),
    ],
)
def test_only_real_losses_are_named(run, file, text, source, target, lost):
    tagged = file(run("tag", "--text", text, "--format", source).out)
    fields = ["--fields", "headword,root,gloss,features,guessed"] * (target == "jsonl")
    expected = lost and f"not kept in the {target} output: {lost}\n"
    assert run("convert", tagged, "--to", target, *fields).err == expected


def test_udeval_scores_output_that_was_given_a_flat_tree(run, file):
    output = run("tag", "--lines", "--text", "اشترى قلمه.\nنام", "--format", "conllu").out
    system = file(run("convert", file(output), "--flat-tree").out, "system")
    gold = file(TREEBANK, "gold")
    scores = udeval.evaluate(*(udeval.load_conllu_file(str(path)) for path in (gold, system)))
    assert scores["Words"].f1 == 1
    assert run("convert", gold, "--flat-tree").out == TREEBANK


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--to", "tsv", "--flat-tree"], "tsv has no place for --flat-tree"),
        (["--fields", "lemma"], "conllu has no place for --fields"),
        (["--to", "tsv", "--fields", "lemma,rot"], "did you mean 'root'"),
    ],
)
def test_mistakes(run, file, flags, message):
    assert message in run("convert", file(TREEBANK), *flags).failure()
