import csv
import datetime
import itertools
import json
import sys
import zipfile

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from chartagger.document import Morphology, Part, Sentence
from chartagger.pipeline import rows
from chartagger.pipeline.runner import Pipeline
from chartagger.tables import parquet
from chartagger.tables.added_columns import field_text
from chartagger.tables.excel import markup

TEXT, SEGMENTS, TAGS = "في مدرستهم", "في مدرسة+هم", "ADP NOUN+PRON"
WRITERS = {
    "csv": lambda frame, path: frame.to_csv(path, index=False),
    "tsv": lambda frame, path: frame.to_csv(path, index=False, sep="\t"),
    "jsonl": lambda frame, path: frame.to_json(path, orient="records", lines=True),
    "xlsx": lambda frame, path: frame.to_excel(path, index=False),
    "parquet": lambda frame, path: frame.to_parquet(path),
}
READERS = {
    "csv": lambda path: pd.read_csv(path, dtype=str),
    "tsv": lambda path: pd.read_csv(path, dtype=str, sep="\t"),
    "jsonl": lambda path: pd.read_json(path, lines=True, dtype=False),
    "xlsx": lambda path: pd.read_excel(path, dtype=str),
    "parquet": pd.read_parquet,
}


def lines_of(*records):
    return "".join(json.dumps(record) + "\n" for record in records)


@pytest.mark.parametrize(("source", "target"), list(itertools.product(WRITERS, READERS)))
def test_every_row_comes_back_between_any_two_kinds(tag, tmp_path, source, target):
    input_columns = {
        "id": ["007", "8", "9"],
        "text": [TEXT, None, "نعم.\nلا"],
        "Tags": ['a,"b"', "c", "d\te"],
    }
    WRITERS[source](pd.DataFrame(input_columns), tmp_path / f"in.{source}")
    frame = READERS[target](tag(tmp_path / f"in.{source}", target))
    assert list(frame) == [*input_columns, "segments", "tags_2"]
    output_columns = frame.astype(object).fillna("").to_dict("list")
    assert {name: output_columns[name] for name in input_columns} == input_columns | {
        "text": [TEXT, "", "نعم.\nلا"]
    }
    assert output_columns["segments"] == [SEGMENTS, "", "نعم . لا"]
    assert output_columns["tags_2"][:2] == [TAGS, ""]


def test_csv_keeps_its_spelling_title_and_gaps_and_gains_a_mark(tag, file):
    content = f'تقرير\nid;text\n"=1";{TEXT}\n\n3\n4;;;\n'
    assert tag(file(content.encode("cp1256"), "in.csv"), "csv").read_bytes().decode() == (
        f'\ufeffتقرير\r\nid;text;segments;tags\r\n"=1";{TEXT};{SEGMENTS};{TAGS}\r\n'
        ";;;\r\n3;;;\r\n4;;;\r\n"
    )


def test_no_header_is_written_where_there_was_none(run, file, tmp_path):
    run("tag", file(f"1,{TEXT}", "in.csv"), "--column", 2, "--no-header", "-o", tmp_path / "o.csv")
    assert (tmp_path / "o.csv").read_text("utf-8-sig") == f"1,{TEXT},{SEGMENTS},{TAGS}\n"


def test_text_does_not_become_a_formula(tag, file):
    path = file(lines_of({"n": -1, "text": "=SUM(A1)"}, {"n": 2, "text": "@ali"}), "in.jsonl")
    with tag(path, "csv").open(encoding="utf-8-sig", newline="") as stream:
        csv_rows = [row[:3] for row in csv.reader(stream)][1:]
    assert csv_rows == [["-1", "'=SUM(A1)", "'= SUM ( A1 )"], ["2", "'@ali", "'@ali"]]
    first = tag(path, "xlsx").rename(path.with_name("first.xlsx"))
    cells = openpyxl.load_workbook(tag(first, "xlsx")).active[2]
    assert [(cell.value, cell.data_type) for cell in (cells[1], cells[2], cells[4])] == [
        ("=SUM(A1)", "s"),
        *[("= SUM ( A1 )", "s")] * 2,
    ]


def test_json_lines_keep_their_spelling_and_a_late_key(tag, file):
    path = file(f'{{"n": 1.10, "text": "{TEXT}" }}\n{{}}\n{{"tags": 1}}\n', "in.jsonl")
    assert tag(path, "jsonl").read_text("utf-8").splitlines() == [
        f'{{"n": 1.10, "text": "{TEXT}","segments":"{SEGMENTS}","tags_2":"{TAGS}"}}',
        '{"segments":null,"tags_2":null}',
        '{"tags": 1,"segments":null,"tags_2":null}',
    ]


def test_columns_without_a_name_of_their_own_are_not_lost(tag, file):
    record = json.loads(tag(file(",a,a,text\n1,2,3,\n", "in.csv"), "jsonl").read_text("utf-8"))
    assert list(record.items())[:3] == [("column_1", "1"), ("a", "2"), ("a_2", "3")]


def test_a_workbook_keeps_everything_else(tag, tmp_path, monkeypatch):
    monkeypatch.setattr(markup, "_CHUNK_BYTES", 7)
    book = openpyxl.Workbook()
    sheet = book.active
    for row in (["تقرير"], ["n", "text"], [1, TEXT], [], ["=A3+1", "<&>", "ملاحظة"]):
        sheet.append(row)
    for place in ("B3", "D3", "H3"):
        sheet[place].font = openpyxl.styles.Font(bold=True)
    sheet.merge_cells("A1:B1")
    book.create_sheet("other")["A1"] = "باق"
    book.save(tmp_path / "in.xlsx")
    output = tag(tmp_path / "in.xlsx", "xlsx")
    sheet = openpyxl.load_workbook(output).active
    assert [row[:4] for row in sheet.values] == [
        ("تقرير", None, None, None),
        ("n", "text", None, "segments"),
        (1, TEXT, None, SEGMENTS),
        (None,) * 4,
        ("=A3+1", "<&>", "ملاحظة", "< & >"),
    ]
    assert sheet["B3"].font.b and sheet["H3"].font.b and str(sheet.merged_cells) == "A1:B1"
    with zipfile.ZipFile(tmp_path / "in.xlsx") as old, zipfile.ZipFile(output) as new:
        changed = [name for name in old.namelist() if old.read(name) != new.read(name)]
    assert changed == ["xl/worksheets/sheet1.xml"]


def test_a_sheet_states_its_new_width(tag, tmp_path):
    pd.DataFrame({"text": [TEXT]}).to_excel(tmp_path / "in.xlsx", index=False)
    with tag(tmp_path / "in.xlsx", "xlsx").open("rb") as stream:
        sheet_rows = list(openpyxl.load_workbook(stream, read_only=True).active.values)
    assert sheet_rows[1] == (TEXT, SEGMENTS, TAGS)


def test_a_new_workbook_keeps_long_ids_and_control_characters(tag, file):
    record = {"id": 1234567890123456789, "n": 5, "text": "أ\x0cب _x0041_"}
    book = tag(file(lines_of(record), "in.jsonl"), "xlsx")
    written_record = json.loads(tag(book, "jsonl").read_text("utf-8"))
    assert {key: written_record[key] for key in record} == record | {"id": "1234567890123456789"}


def test_parquet_keeps_its_types(tag, tmp_path, monkeypatch):
    monkeypatch.setattr(parquet.reading, "_BATCH_ROWS", 2)
    table = pa.table(
        {
            "n": pa.array(range(5), pa.int8()),
            "when": pa.array(range(5), pa.timestamp("ns", "UTC")),
            "list": [[1], [], None, [2], [3]],
            "text": pa.array([TEXT, None, "لا", "", TEXT]).dictionary_encode(),
        }
    )
    pq.write_table(table, tmp_path / "in.parquet", row_group_size=3)
    tagged = pq.read_table(tag(tmp_path / "in.parquet", "parquet"))
    before = pq.read_table(tmp_path / "in.parquet")
    assert tagged.select(range(4)).schema == before.schema
    assert tagged.select(range(4)).to_pylist() == before.to_pylist()
    assert tagged["segments"].to_pylist() == [SEGMENTS, None, "لا", "", SEGMENTS]


def test_the_last_row_may_change_a_parquet_type(tag, file, monkeypatch):
    monkeypatch.setattr(parquet.writing, "_BATCH_ROWS", 1)
    first = {"text": "\ud83d", "a": 1, "b": 1, "c": 2**60 + 1, "d": 2**60 + 1, "e": [1]}
    last = {"a": 1.5, "b": "x", "c": 1, "d": 0.5}
    columns = pq.read_table(tag(file(lines_of(first, last), "in.jsonl"), "parquet")).to_pydict()
    assert [columns[key] for key in first] == [
        ["\ufffd", None],
        [1.0, 1.5],
        ["1", "x"],
        [2**60 + 1, 1],
        [str(2**60 + 1), "0.5"],
        ["[1]", None],
    ]


def test_dates_stay_dates(tag, tmp_path):
    day = datetime.datetime(2024, 3, 1)
    pd.DataFrame({"day": [day], "text": [TEXT]}).to_excel(tmp_path / "in.xlsx", index=False)
    assert json.loads(tag(tmp_path / "in.xlsx", "jsonl").read_text("utf-8"))["day"] == "2024-03-01"
    book = tag(tag(tmp_path / "in.xlsx", "parquet"), "xlsx")
    assert openpyxl.load_workbook(book).active["A2"].value == day


def test_workers_keep_the_order(tag, file, monkeypatch):
    monkeypatch.setattr(rows, "_BATCH_ROWS", 7)
    path = file("text\n" + "".join(f"{TEXT} {number}\n" for number in range(100)), "in.csv")
    tagged = pd.read_csv(tag(path, "csv", "--workers", 2))
    assert tagged["segments"].tolist() == [f"{SEGMENTS} {number}" for number in range(100)]


def test_morphology_is_worked_out_only_when_it_is_printed(tag, file, monkeypatch):
    asked, original = [], Pipeline.for_output

    def for_output(self, **settings):
        asked.append(settings["morphology"])
        return original(self, **settings)

    monkeypatch.setattr(Pipeline, "for_output", for_output)
    path = file(f"text\n{TEXT}\n", "in.csv")
    tag(path, "csv")
    tagged = pd.read_csv(tag(path, "csv", "--fields", "root, lemma"))
    assert asked == [False, True]
    assert list(tagged) == ["text", "segments", "tags", "root", "lemma"]
    assert tagged["lemma"][0] == "في مدرسة"


def test_a_field_has_one_item_for_each_token():
    morphology = Morphology("كتاب", root="كتب", gloss="written work", features="Number=Plur")
    books = ("بكتب", (Part(1, "ب", "ADP"), Part(3, "كتب", "NOUN", morphology)))
    sentences = [Sentence.from_parts([books, ("!", (Part(1, "!", "PUNCT"),))])]
    fields = ("lemma", "root", "gloss", "features", "guessed")
    assert [field_text(field, sentences, "") for field in fields] == [
        "كتاب !",
        "كتب _",
        "written_work _",
        "Number=Plur _",
        "no no",
    ]


@pytest.mark.parametrize("ending", READERS)
def test_a_late_bad_row_leaves_no_file(python, file, tmp_path, ending):
    path = file("id,text\n" + "1,\n" * 2500 + "2,أ,ب\n", "in.csv")
    output = tmp_path / f"out.{ending}"
    result = python("-m", "chartagger", "tag", path, "--column", "text", "-o", output)
    assert "line 2502" in result.failure() and result.err.count("\n") == 1
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-o", "out.xlsx"], "line 2: a cell would hold 40,000 characters"),
        (["-o", "out.xls"], "end it in .csv"),
        (["-o", "out.xlsx.gz"], "end it in .csv"),
        (["-o", "out.xlsm"], "end it in .xlsx"),
        (["-o", "out.csv", "--format", "conllu"], "leave --format out"),
        (["-o", "out.csv", "--fields", "lemmas"], "did you mean 'lemma'"),
        (["-o", "out.csv", "--sheet", "a"], "not a workbook"),
        (["-o", "out.parquet"], "install the extra 'parquet'"),
        (["--segmented"], "does not go with --segmented"),
        (["--from", "xslx"], "did you mean 'xlsx'"),
    ],
)
def test_what_cannot_be_done_is_refused(run, file, tmp_path, monkeypatch, flags, message):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    path = file("text\n" + "a" * 40_000, "in.csv")
    assert message in run("tag", path, "--column", "text", *flags).failure()
    assert list(tmp_path.iterdir()) == [path]
