import random
from collections import Counter
from itertools import pairwise

import pytest

from chartagger.pipeline.collocations import ranked_pairs
from chartagger.pipeline.counting import ranked

TEXT = "وصل الطلاب إلى مدرستهم.\nوصل الطالب إلى المدرسة\n"


def counts(result):
    assert result.status == 0, result.err
    return {
        term: int(count)
        for term, count in (line.split("\t") for line in result.out.splitlines()[1:])
    }


@pytest.mark.parametrize(
    ("by", "term", "count"),
    [
        ("lemma", "طالب", 2),
        ("headword", "طَالِب", 2),
        ("root", "درس", 2),
        ("form", "هم", 1),
        ("tag", "NOUN", 4),
    ],
)
def test_each_kind_of_term(run, file, by, term, count):
    result = run("count", file(TEXT), "--by", by)
    assert result.out.startswith(f"{by}\tcount\n")
    assert counts(result)[term] == count


def test_a_column_in_two_workers(run, file):
    table = file("id,text\n" + "7,وصل الطلاب\n8,\n" * 2500, "in.csv")
    result = run("count", table, "--column", "text", "--workers", 2)
    assert counts(result) == {"طالب": 2500, "وصل": 2500}


def test_no_term_is_a_formula(run, file):
    assert counts(run("count", file("= @ali"), "--by", "form")) == {"\\=": 1, "\\@ali": 1}


def test_counts_stay_exact_and_ordered_when_they_leave_memory():
    batches = [Counter(f"{n * m % 97}\x00ك" for n in range(50)) for m in range(30)]
    expected = sorted(
        sum(batches, Counter()).items(), key=lambda term_count: (-term_count[1], term_count[0])
    )
    assert list(ranked(batches, limit=10)) == expected


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--by lema", "did you mean 'lemma'"),
        ("--tag NOUNS", "unknown tag 'NOUNS': did you mean 'NOUN'"),
        ("--pairs --by entity", "does not go with --by entity"),
        ("--sheet one", "need --column"),
        ("--from pdf", "unknown kind of file"),
        ("-o list.xlsx", "name a .tsv file"),
    ],
)
def test_refusals_print_no_header(run, file, flags, message):
    result = run("count", file(TEXT), *flags.split())
    assert message in result.failure()
    assert not result.out


# No model would give these analyses.
CONLLU = (
    "1-2\tوكتب\t_\t_\t_\t_\t_\t_\t_\t_\n"
    "1\tو\tوَ\tINTJ\tI\t_\t_\t_\t_\t_\n"
    "2\tكتب\tقَلَم\tADV\tD\tGender=Masc\t_\t_\t_\tRoot=قلم\n\n"
)


@pytest.mark.parametrize("name", ["x.conllu", "x.txt"])
@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--by lemma", {"قلم": 300}),
        ("--by headword", {"قَلَم": 300}),
        ("--tag INTJ", {}),
        ("--by form --tag INTJ --tag X,Y", {"و": 300}),
        ("--by root", {"قلم": 300}),
        ("--by form", {"و": 300, "كتب": 300}),
        ("--by tag", {"INTJ": 300, "ADV": 300}),
        ("--by tag --tags xpos", {"I": 300, "D": 300}),
    ],
)
def test_a_corpus_is_counted_by_its_own_analyses(run, file, name, flags, expected):
    assert counts(run("count", file(CONLLU * 300, name), *flags.split())) == expected


@pytest.mark.parametrize("flags", ["conllu", "jsonl --fields lemma", "tsv --fields lemma"])
def test_tagged_text_counts_as_the_text_does(run, file, flags):
    tagged = file(run("tag", text := file(TEXT), "--format", *flags.split()).out, "tagged")
    doubled = {term: 2 * count for term, count in counts(run("count", text)).items()}
    assert counts(run("count", tagged, text)) == doubled


def test_a_corpus_on_standard_input(python):
    assert counts(python("-m", "chartagger", "count", stdin=CONLLU.encode())) == {"قلم": 1}


def test_from_settles_what_a_file_is(run, file):
    result = run("count", file("و/CCONJ+كتب/VERB\n"), "--from", "inline")
    assert counts(result) == {"كتب": 1} and "has no lemmas" in result.err
    assert "Gender" in counts(run("count", file(CONLLU), "--from", "text", "--by", "form"))


def test_a_malformed_corpus_is_not_counted_as_text(run, file):
    path = file("1\tنص\n\n" * 4 + CONLLU, "x.conllu")
    assert "x.conllu, line 1: expected 10" in run("count", path).failure()
    assert counts(run("count", path, "--skip-bad")) == {"قلم": 1}


def test_a_tag_that_a_corpus_lacks_is_mentioned(run, file):
    assert "has no NOUN: check --tag" in run("count", file(CONLLU), "--tag", "ADV,NOUN").err


def test_rates_are_of_the_whole_input(run, file):
    paths = file(CONLLU * 3, "x.conllu"), file("وصل الطالب")
    result = run("count", *paths, "--tag", "NOUN,ADV", "--per-million")
    assert result.out == "lemma\tcount\tper_million\nقلم\t3\t600000.00\nطالب\t1\t200000.00\n"
    result = run("count", paths[0], "--by", "tag", "--tag", "ADV", "--per-million")
    assert result.out.splitlines()[1:] == ["ADV\t3\t500000.00"]


@pytest.mark.parametrize(
    ("flags", "expected"),
    [("", {"a b": 2, "b c": 1, "c \\=d": 1}), ("--tag N", {"a b": 2}), ("--by root", {})],
)
def test_pairs_end_at_marks_sentences_and_words_left_out(run, file, flags, expected):
    corpus = file("a/N b/N c/V =d/N\na/N b/N ./N a/N\n")
    header, *rows = run("count", corpus, "--from=inline", "--pairs", *flags.split()).out.split("\n")
    assert header == "first\tsecond\tcount\tlog_likelihood"
    cells = [row.split("\t") for row in rows[:-1]]
    assert {f"{first} {second}": int(count) for first, second, count, _ in cells} == expected


def test_the_ratio_of_each_pair_is_scipys_g_test():
    stats = pytest.importorskip("scipy.stats")
    choose = random.Random(0)
    words = choose.choices(["a", "ab", "ك", "كك", "c\x00d"], [16, 8, 4, 2, 1], k=600)
    pairs = [*pairwise(words), *[("كك", "ك")] * 20]
    batches = [Counter(map("\t".join, pairs[at : at + 50])) for at in range(0, len(pairs), 50)]
    ranked = list(ranked_pairs(batches, limit=5))
    assert {pair: count for pair, count, _ in ranked} == sum(batches, Counter())
    for pair, count, ratio in ranked:
        first, second = pair.split("\t")
        cells = Counter((left == first, right == second) for left, right in pairs)
        table = [[cells[row, column] for column in (True, False)] for row in (True, False)]
        test = stats.chi2_contingency(table, correction=False, lambda_="log-likelihood")
        assert ratio == pytest.approx(test[0] if count >= test[3][0, 0] else -test[0], abs=1e-9)
    ratios = [ratio for *_, ratio in ranked]
    assert ratios == sorted(ratios, reverse=True) and ratios[0] > 0 > ratios[-1]
