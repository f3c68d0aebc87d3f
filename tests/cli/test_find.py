import re
from xml.etree import ElementTree

import openpyxl
import pytest

from chartagger.cli import searching
from chartagger.formats.table import display_width

NEWS = "هطل المطر.\r\n\r\nوصل الطلاب\r\nإلى مدرستهم صباحا.\r\nبنيت مدرسة جديدة.\r\n"
ROWS = [
    ["4", "وصل الطلاب إلى", "مدرستهم", "صباحا.", "مدرسة", "NOUN"],
    ["5", "بنيت", "مدرسة", "جديدة.", "مدرسة", "NOUN"],
]
# Its analyses are wrong on purpose, to show that it is not tagged again.
CONLLU = "# text = هطل المطر\n" + "".join(
    f"{number}\t{form}\t{lemma}\tADV\t_\t_\t_\t_\t_\t_\n"
    for number, form, lemma in [(1, "هطل", "_"), (2, "المطر", "مَدْرَسَة")]
)


@pytest.fixture
def find(run):
    def rows(*arguments):
        outcome = run("find", *arguments, "--format", "tsv")
        header, *hits = (line.split("\t") for line in outcome.out.splitlines())
        assert header == ["file", "line", "before", "match", "after", "lemma", "tag"]
        assert outcome.status == (0 if hits else 1)
        return hits

    return rows


def test_a_hit_has_its_file_line_and_context(find, file):
    news, corpus = str(file(NEWS)), str(file(CONLLU, "corpus.txt"))
    of_news = [[news, *row] for row in ROWS]
    of_corpus = [corpus, "3", "هطل", "المطر", "", "مدرسة", "ADV"]
    assert find("المدارس", news, corpus, news) == [*of_news, of_corpus, *of_news]


def test_lines_are_counted_across_blocks_and_workers(find, file):
    path = file(("هطل المطر" + " " * 500 + ".\n") * 150 + NEWS)
    for flags in ([], ["--lines"], ["--workers", 2]):
        assert [row[1] for row in find("root=درس", path, *flags)] == ["154", "155"]


def test_a_table_gives_its_row_and_a_page_its_paragraph(find, file):
    table = file('id,text\n1,"هطل\nالمطر"\n2,\n3,بنيت مدرسة\n', "table.csv")
    assert [row[1:4] for row in find("مدرسة", table, "--column", "text")] == [ROWS[1][:3]]
    page = file("<p>هطل المطر</p>\n\n<p>بنيت <b>مدرسة</b></p>", "page.html")
    assert [row[1:4] for row in find("مدرسة", page, "--from", "html")] == [["2", "بنيت", "مدرسة"]]


def test_another_corpus_format_gives_its_sentence(find, file):
    corpus = file("هطل/فعل\nفي/حرف بيت/اسم+هم/ضمير\n")
    (row,) = find("tag=حرف tag=اسم", corpus, "--from", "inline")
    assert row[1:] == ["2", "", "في بيتهم", "", "في بيت", "حرف اسم"]


def test_words_inside_hashtags(find):
    text = ["--text", "وصل #طلاب_المدارس أمس"]
    assert find("طالب مدرسة", *text) == []
    for query in ("طالب مدرسة", "#طلاب_المدرسة"):
        assert [row[3] for row in find(query, *text, "--hashtags")] == ["طلاب_المدارس"]


def test_printed_lines_keep_their_order_and_line_their_matches_up(run, file):
    lines = run("find", "مدرسة", file(NEWS + "مدرسة \u202eكبيرة\x07")).out.splitlines()
    texts = [re.fullmatch(".*:[456]: +\u200e\u2067(.*)\u2069\u200e", line)[1] for line in lines]
    assert texts[0] == "وصل الطلاب إلى [مدرستهم] صباحا."
    assert texts[2].isprintable()
    # What comes before a match is drawn to its right.
    edges = [
        display_width(line) - display_width(text.split("[")[0])
        for line, text in zip(lines, texts, strict=True)
    ]
    assert len(set(edges)) == 1


def test_a_users_text_stays_text_in_each_format(run, find, file, tmp_path):
    path = file("=1 <b> مدرسة &amp;")
    assert find("مدرسة", path)[0][2] == "\\=1 <b>"
    for name in ("hits.xlsx", "hits.html"):
        assert run("find", "مدرسة", path, "-o", tmp_path / name) == (0, "", "")
    sheet = openpyxl.load_workbook(tmp_path / "hits.xlsx").active
    assert sheet.sheet_view.rightToLeft
    assert [cell.value for cell in sheet[2]][:5] == [str(path), 1, "=1 <b>", "مدرسة", "&amp;"]
    assert sheet["C2"].data_type == "s"
    page = (tmp_path / "hits.html").read_text(encoding="utf-8")
    table = ElementTree.fromstring(re.search("<table.*</table>", page, re.S)[0])
    assert table.get("dir") == "rtl"
    assert [cell.text for cell in table.find("tr")][:3] == ["=1 <b>", "مدرسة", "&amp;"]


def test_counting_and_stopping(run, find, file):
    assert run("find", "lemma=مدرسة", "--count", file(NEWS)) == (0, "2\n", "")
    assert run("find", "lemma=قلم", file(NEWS), "-c") == (1, "0\n", "")
    assert run("find", "lemma=قلم", file("")) == (1, "", "")
    assert len(find("*", file(NEWS), "--max-count", 3)) == 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["lema=كتب"], "A good one is 'root="),
        (["tag=VRB"], "did you mean 'VERB'"),
        (["Case=Genitive"], "Nom, Acc, Gen"),
        (["Tense=Past"], "unknown feature"),
        (["كتب", "--format", "xlsx"], "-o hits.xlsx"),
        (["كتب", "-o", "hits.docx"], "plain text"),
        (["كتب", "missing.txt"], "not both"),
        (["كتب", "--sheet", "a"], "--column"),
    ],
)
def test_an_error_has_the_status_two(run, arguments, message):
    outcome = run("find", *arguments, "--text", "هطل المطر")
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.failure()


@pytest.mark.parametrize("bad", ["3\tقلم", "5" + "\t_" * 9, "3-4" + "\t_" * 9, "3\t" + "\t_" * 8])
def test_a_malformed_row_is_named_or_skipped(run, file, tmp_path, bad):
    path = file(CONLLU + bad, "corpus.conllu")
    outcome = run("find", "tag=ADV", path, "-o", tmp_path / "hits.xlsx")
    assert outcome.status == 2
    assert "corpus.conllu, line 4: " in outcome.failure()
    assert not (tmp_path / "hits.xlsx").exists()
    outcome = run("find", "tag=ADV", path, "--skip-bad", "-c")
    assert outcome.out == "2\n"
    assert "left out 1 malformed row" in outcome.err


def test_a_query_that_a_corpus_cannot_match_is_explained(run, file):
    outcome = run("find", "root=drs tag=VERB,Case=Gen NOUN", file(CONLLU))
    assert outcome.status == 1
    assert "in its own letters" in outcome.err
    for advice in ("no roots", "no tag VERB, but ADV", "no feature Case", "write tag=NOUN"):
        assert advice in outcome.err


def test_a_corpus_is_searched_without_a_model(find, file, monkeypatch):
    monkeypatch.delattr(searching, "load_model")
    assert [row[3] for row in find("lemma=مدرسة|هطل", file(CONLLU))] == ["هطل", "المطر"]
