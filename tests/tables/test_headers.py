import csv
import io
import json

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chartagger import ChartaggerError
from chartagger.tables import ReadOptions
from chartagger.tables.headers import find_header
from chartagger.tables.texts import read_texts

A, B = "وصل الطلاب إلى المدرسة", "قرأ الولد الكتاب"


def texts(path, column, **more):
    return list(read_texts(path, ReadOptions(column, **more)))


@pytest.fixture(params=["csv", "semicolons", "xlsx"])
def saved(request, file, tmp_path):
    """Comma-separated rows, as each kind of file."""

    def save(content):
        if request.param != "xlsx":
            return file(content.replace(",", "," if request.param == "csv" else ";"), "in.csv")
        book = openpyxl.Workbook()
        for row in csv.reader(io.StringIO(content)):
            book.active.append([cell or None for cell in row])
        book.save(tmp_path / "in.xlsx")
        return tmp_path / "in.xlsx"

    return save


@pytest.mark.parametrize(
    "top",
    [
        "Exported:,2024-01-01\nid,text",
        "Exported,2024-01-01\nid,text",
        "Report\nExported:,2024-01-01\nBy:,Ali\nRows:,2\nid,text",
        "Exported,2024-01-01\nRows,2\n\nid,text",
        "Exported:,2024-01-01,by,Ali\nid,text",
        "Column:,text\nid,text",
        "تاريخ التصدير:,٢٠٢٤/٠١/٠١\nid,text",
        "Record,Review\nid,text",
        "Review,Review\nid,text",
        "Review,\nid,text",
        ",Review\nid,text",
        "id,Review,\n,text,stars",
        "id,text,Scores,\n,,food,service",
        "Report\n\nRecord,Review,\nid,text,stars",
        "Report\nid,text,2023,2024",
    ],
)
def test_titles_and_headers_of_two_rows(saved, top):
    path = saved(f"{top}\n1,{A}\n2,{B}\n")
    assert texts(path, "text") == texts(path, "2") == [A, B]


@pytest.mark.parametrize("title", ["تقرير,", "المصدر:,الموقع", "تقرير\n"])
def test_a_title_over_a_table_of_nothing_but_arabic(saved, title):
    path = saved(f"{title}\nالاسم,النص\nعلي,{A}\nهند,{B}\n")
    assert texts(path, "النص") == texts(path, "2") == [A, B]


@pytest.mark.parametrize(
    "rows",
    [
        [(A, "علي"), (B, "هند"), (A, "سعد")],
        [("نعم", "إيجابي"), ("لا", "سلبي")] * 5,
        [("نعم", "1"), ("لا", "2"), ("المجموع", "ثلاثة")],
    ],
    ids=["lengths", "categories", "total"],
)
def test_a_title_above_the_chosen_column(saved, rows):
    path = saved("\n".join(["تقرير", "النص,الحكم", *map(",".join, rows)]))
    assert texts(path, "1") == [text for text, _ in rows]


@pytest.mark.parametrize(
    ("content", "column", "expected"),
    [
        ("id,text,\n1,كتب,x\n", "2", ["كتب"]),
        ("id,text,\n1,كتب,x\n2,قرأ,y\n", "3", ["x", "y"]),
        ("name,text,\nعلي,كتب,x\nهند,قرأ,y\n", "2", ["كتب", "قرأ"]),
        ("name,text,\nAli,Good,x\nهند,قرأ,y\n", "2", ["Good", "قرأ"]),
        ("id,text,\n,كتب,x\n2,قرأ,y\n", "2", ["كتب", "قرأ"]),
        ("id,text,\nN/A,كتب,x\n2,قرأ,y\n", "2", ["كتب", "قرأ"]),
        ("text,\nكتب,x\nقرأ,y\n", "1", ["كتب", "قرأ"]),
        ("النص,,\nكتب,x,y\nقرأ,x,y\n", "1", ["كتب", "قرأ"]),
        (",text\na,كتب\nb,قرأ\n", "2", ["كتب", "قرأ"]),
        (",text\na,كتب\nb,text\nc,قرأ\n", "text", ["كتب", "text", "قرأ"]),
        ("name,\nعلي,كتب\nهند,قرأ\n", "2", ["كتب", "قرأ"]),
        ("text,2024-01-01\nكتب,yes\nقرأ,no\n", "1", ["كتب", "قرأ"]),
        ("text,\nكتب,1\nقرأ,2\nلعب,bad\nنام,4\n", "1", ["كتب", "قرأ", "لعب", "نام"]),
        ("text,label\nقال:,x\nقرأ,y\n", "1", ["قال:", "قرأ"]),
    ],
)
def test_the_first_row_of_data_is_not_taken_for_the_header(saved, content, column, expected):
    assert texts(saved(content), column) == expected


@given(st.data())
def test_no_numbered_row_is_lost_whatever_names_are_missing(data):
    width = data.draw(st.integers(2, 5))
    cells = st.sampled_from(["", "x", "text", "كتب", A, "قال:", "7", "2024-01-01", "N/A"])
    names = st.sampled_from(["", "id", "text", "النص"])
    header = data.draw(st.lists(names, min_size=1, max_size=width).filter(any))
    rows = data.draw(st.lists(st.lists(cells, min_size=width - 1, max_size=width - 1), max_size=5))
    head = [header, *([str(number), *row] for number, row in enumerate(rows, 1))]
    assert find_header(head, str(data.draw(st.integers(1, width))))[0] == 0


def test_a_header_shorter_than_its_rows_is_an_error_and_not_a_title(file):
    with pytest.raises(ChartaggerError, match="line 2: the row has 3 cells"):
        texts(file("id,text\n1,كتب,x\n2,قرأ,y\n", "in.csv"), "2")


def test_a_value_is_not_taken_for_a_name(saved):
    with pytest.raises(ChartaggerError, match="no column 'text'"):
        texts(saved("name,kind\nعلي,text\nهند,image\nسعد,text\n"), "text")


def test_rows_that_could_be_data_are_not_passed_over_in_silence(saved, capsys):
    assert texts(saved(f"Record,Review\nid,text\n1,{A}\n"), "text") == [A]
    assert "in row 2, and the rows above it are not tagged" in capsys.readouterr().err


def test_two_rows_give_each_column_one_name(saved, tag):
    path = saved(f"id,Before,,After,\n,text,stars,text,stars\n1,{A},5,{B},4\n")
    record = json.loads(tag(path, "jsonl", column="After text").read_text("utf-8"))
    assert list(record)[:5] == ["id", "Before text", "Before stars", "After text", "After stars"]
    assert record["segments"].startswith("قرأ")


@pytest.mark.parametrize(
    ("rows", "merged", "column"),
    [
        ([["تقرير"], ["النص", "الاسم"]], ["A1:B1"], "1"),
        ([["النص", "الكاتب"], [None, "الاسم", "البلد"]], ["A1:A2", "B1:C1"], "النص"),
        ([["المراجعة", None, "البلد"], ["النص", "الاسم"]], ["A1:B1", "C1:C2"], "1"),
    ],
)
def test_merged_cells_show_where_the_header_ends(tmp_path, rows, merged, column):
    book = openpyxl.Workbook()
    for row in [*rows, [A, "علي"], [B, "هند"]]:
        book.active.append(row)
    for area in merged:
        book.active.merge_cells(area)
    book.save(tmp_path / "in.xlsx")
    assert texts(tmp_path / "in.xlsx", column) == [A, B]


@pytest.mark.parametrize(
    ("ending", "mark"), [("csv", ";"), ("csv", "|"), ("csv", "\t"), ("tsv", ","), ("tsv", ";")]
)
@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("text", ["كتب;قرأ"]),
        ("text", ["كتب;قرأ", "لعب;نام", "قام;5"]),
        ("النص", ["كتب;قرأ;لعب", "نام;قام;جلس"]),
        ("النص", ["كتب", "قرأ;لعب", "نام"]),
        ("text;notes", ["كتب", "قرأ;لعب", "نام"]),
        (None, ["كتب;قرأ", "لعب;نام", "قام"]),
        (None, ["كتب; قرأ", "لعب; نام"]),
    ],
)
def test_a_single_column_keeps_its_punctuation(file, ending, mark, name, rows):
    path = file("\n".join([name, *rows] if name else rows).replace(";", mark), f"in.{ending}")
    assert texts(path, "1", header=bool(name)) == [row.replace(";", mark) for row in rows]


def test_the_first_column_of_a_table_with_semicolons(file, capsys):
    assert texts(file(f"Report\ntext;stars\n{A};5\n{B};4\n", "in.csv"), "1") == [A, B]
    assert texts(file(f"{A};5\n{B};4\n", "in.csv"), "1", header=False) == [A, B]
    assert "the rows are split at ';'" in capsys.readouterr().err
