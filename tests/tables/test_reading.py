import gzip
import io
import json
import struct
import zipfile

import docx
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from chartagger import ChartaggerError
from chartagger.tables import ReadOptions, archives
from chartagger.tables.texts import read_texts

A, B = "وصل الطلاب إلى المدرسة", "قرأ الولد الكتاب"
PLAIN = f"id,text\n1,{A}\n2,{B}\n"


def texts(path, column="text", **more):
    return list(read_texts(path, ReadOptions(column, **more)))


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("column", ["text", "2"])
@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        "\ufeff" + PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "\r").rstrip(),
        PLAIN.encode("cp1256"),
        PLAIN.replace(",", "\t").encode("utf-16"),
        gzip.compress(PLAIN.encode(), mtime=0),
        f"price;text\n1,5;{A}\n2,25;{B}\n",
        "sep=;\n" + PLAIN.replace(",", ";"),
        "text\n\n" + PLAIN,
        "Reviews,\n,\n" + PLAIN,
        PLAIN.replace("text", " TEXT\u200f"),
        f'"id","text"\n"1","{A}",,\n"2","{B}"\n',
    ],
    ids=range(12),
)
def test_csv_as_people_save_it(file, content, column):
    assert texts(file(content, "in.csv"), column) == [A, B]


def test_quotes_line_breaks_gaps_and_numbers(file):
    content = 'id,text\r\n1,"أ,\r\n""ب"""\r\n\r\n3,\r\n4\r\n5,007\r\n'
    assert texts(file(content, "in.csv")) == ['أ,\r\n"ب"', "", "", "", "007"]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ('1\t"أ\tx\n2\tب\ty\n', ['"أ', "ب"]),
        ('1\t"أ\tx\n2\tب"\ty\n', ['"أ', 'ب"']),
        ('1\t"أ" ب\tx\n', ['"أ" ب']),
        ('1\t"أ\nب"\tx\n', ["أ\nب"]),
    ],
)
def test_tsv_with_and_without_quoting(file, rows, expected):
    assert texts(file("id\ttext\tlabel\n" + rows, "in.tsv")) == expected


def test_a_cell_longer_than_a_chunk(file):
    long = "كلمة\r\n" * 40_000
    assert texts(file(f'id,text\r\n1,"{long}"\r\n2,{B}', "in.csv")) == [long, B]


def test_a_table_without_a_header(file, capsys):
    path = file(f"1,{A}\n2,{B}\n", "in.csv")
    assert texts(path, "2") == [B]
    assert "add --no-header" in capsys.readouterr().err
    assert texts(path, "2", header=False) == [A, B]


def test_a_name_comes_before_a_number_and_before_another_case(file):
    path = file("Text,text,1\nأ,ب,ج\n", "in.csv")
    assert (texts(path, "text"), texts(path, "1")) == (["ب"], ["ج"])


@pytest.mark.parametrize(
    ("name", "content", "column", "message"),
    [
        ("in.csv", PLAIN, "txt", "no column 'txt': its columns are 1 'id', 2 'text'"),
        ("in.csv", PLAIN, "3", "no column '3'"),
        ("in.csv", PLAIN, A, "no column"),
        ("in.csv", "text,text\n", "text", "give --column 1 or 2"),
        ("in.csv", "\n", "text", "it is empty"),
        ("in.csv", 'id,text\n1,"أ\nب"\n2,أ,ب\n', "text", "line 4: the row has 3 cells"),
        ("in.csv", 'id,text\n1,"أ\n2,ب\n', "text", "line 2: a quoted cell does not end"),
        ("in.jsonl", '{"text": "أ"}\n{"text": \n', "text", "line 2: not valid JSON"),
        ("in.json", '[{"text": "أ"}]', "text", "line 1: not a JSON object"),
        ("in.jsonl", '{"text": ["أ"]}', "text", "line 1: the column holds a list"),
        ("in.jsonl", '{"a": 1}\n{"b": 2}', "text", "its columns are 1 'a', 2 'b'"),
        ("in.xlsx", PLAIN, "text", "in.xlsx is damaged, or is not"),
        ("in.xls", b"\xd0\xcf\x11\xe0", "text", "save it as .xlsx"),
        ("in.parquet", PLAIN, "text", "in.parquet is damaged, or is not"),
        ("in.docx", PLAIN, None, "in.docx is damaged, or is not"),
        ("in.docx", PLAIN, "text", "has no columns"),
    ],
)
def test_bad_input_is_explained(file, name, content, column, message):
    with pytest.raises(ChartaggerError, match=message):
        texts(file(content, name), column)


def test_json_lines(file):
    records = [{"id": 1}, {"Text": A, "user": {"bio": B}}, {"Text": None}, {"Text": 12}]
    path = file("\n\n".join(map(json.dumps, records)), "unnamed")
    assert texts(path) == ["", A, "", "12"]
    assert texts(path, "user.bio") == ["", B, "", ""]


def test_parquet(tmp_path):
    pq.write_table(pa.table({"n": [1.0, None], "text": [A, None]}), tmp_path / "unnamed")
    assert texts(tmp_path / "unnamed") == [A, ""]
    assert texts(tmp_path / "unnamed", "N") == ["1", ""]


def test_excel_finds_the_sheet_and_the_header(tmp_path, capsys):
    rows = [["Reviews"], [], ["id", "Text"], [1, "أ_x000D_\nب"], [], [3, 2024], [4, "=B4"]]
    path = workbook(tmp_path / "in.xlsx", cover=[["hello"]], data=rows, more=[["text"], [B]])
    assert texts(path) == ["أ\r\nب", "", "2024", ""]
    notices = capsys.readouterr().err
    assert "reading the sheet 'data'" in notices and "formulas without a stored result" in notices
    assert texts(path, sheet="More") == [B]
    with pytest.raises(ChartaggerError, match="its sheets are 'cover', 'data', 'more'"):
        texts(path, sheet="none")
    with pytest.raises(ChartaggerError, match="needs --column: its columns are 1 'hello'"):
        texts(path, None)


def test_word_gives_paragraphs_and_cells_in_order_and_once(tmp_path):
    document = docx.Document()
    document.add_heading("عنوان")
    table = document.add_table(2, 2)
    table.cell(0, 0).merge(table.cell(0, 1)).text = "مدمج"
    table.cell(1, 0).add_table(1, 1).cell(0, 0).text = "داخل"
    last = document.add_paragraph("مدر")
    last.add_run("سة").bold = True
    w = docx.oxml.ns.nsdecls("w")
    for markup in (
        f"<w:del {w}><w:r><w:tab/><w:delText>قديمة</w:delText></w:r></w:del>",
        f'<w:ins {w}><w:r><w:t xml:space="preserve"> جديدة</w:t></w:r></w:ins>',
        f"<w:r {w}><w:pict><w:txbxContent><w:p><w:r><w:t>صندوق</w:t></w:r></w:p>"
        "</w:txbxContent></w:pict></w:r>",
    ):
        last._p.append(docx.oxml.parse_xml(markup))
    notes = docx.opc.part.Part(
        docx.opc.packuri.PackURI("/word/footnotes.xml"),
        docx.opc.constants.CONTENT_TYPE.WML_FOOTNOTES,
        f"<w:footnotes {w}><w:footnote><w:p><w:r><w:t>حاشية</w:t></w:r></w:p></w:footnote>"
        "</w:footnotes>".encode(),
    )
    document.part.relate_to(notes, docx.opc.constants.RELATIONSHIP_TYPE.FOOTNOTES)
    document.save(tmp_path / "in.docx")
    expected = ["عنوان", "مدمج", "داخل", "مدرسة جديدة", "صندوق", "حاشية"]
    assert texts(tmp_path / "in.docx", None) == expected


@pytest.mark.parametrize(("kind", "column"), [("xlsx", "text"), ("docx", None)])
def test_a_zipped_file_may_not_unpack_past_the_limit(file, monkeypatch, kind, column):
    monkeypatch.setitem(archives.MAX_UNPACKED_BYTES, kind, 1 << 20)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("big.xml", b" " * (3 << 20))
    with pytest.raises(ChartaggerError, match="unpacks to 3 MiB, and the limit is 1 MiB"):
        texts(file(packed.getvalue(), f"in.{kind}"), column)
    understated = packed.getvalue().replace(struct.pack("<I", 3 << 20), struct.pack("<I", 100))
    with pytest.raises(ChartaggerError, match=r"damaged.*big\.xml"):
        texts(file(understated, f"in.{kind}"), column)


def test_plain_text_comes_without_colour_codes(file):
    path = file(f"\x1b[31m{A}\x1b[0m\n{B}\n")
    assert texts(path, None) == [f"{A}\n{B}\n"]
    assert list(read_texts(path, ReadOptions(), lines=True)) == [A, B]
