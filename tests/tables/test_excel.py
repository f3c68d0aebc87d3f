import datetime
import io
import json
import re
import zipfile
from xml.etree import ElementTree

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.worksheet.table import Table as ExcelTable

from chartagger import ChartaggerError
from chartagger.tables import ReadOptions
from chartagger.tables.excel import markup, package
from chartagger.tables.opening import open_table, write_table
from chartagger.tables.texts import read_texts

TEXT, SEGMENTS, TAGS = "في مدرستهم", "في مدرسة+هم", "ADP NOUN+PRON"
ROWS = [["id", "text"], [1, TEXT], [2, TEXT]]
SHEET = "xl/worksheets/sheet1.xml"
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def texts(path):
    return list(read_texts(path, ReadOptions("text")))


@pytest.fixture
def sheet():
    sheet = openpyxl.Workbook().active
    for row in ROWS:
        sheet.append(row)
    return sheet


@pytest.fixture
def save(sheet, tmp_path):
    """Save the sheet, after each function has rewritten the part that it is given for."""

    def write(edits=()):
        sheet.parent.save(stream := io.BytesIO())
        with zipfile.ZipFile(stream) as archive:
            parts = {name: archive.read(name).decode() for name in archive.namelist()}
        parts |= {name: edit(parts.get(name)) for name, edit in dict(edits).items()}
        with zipfile.ZipFile(tmp_path / "in.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in parts.items():
                archive.writestr(name, content)
        return tmp_path / "in.xlsx"

    return write


@pytest.fixture
def tagged(tag, save):
    return lambda *edits: openpyxl.load_workbook(tag(save(*edits), "xlsx")).active


def with_shared_string(string):
    """The edits for a sheet whose one text is this shared string."""
    rows = '<row><c t="s"><v>0</v></c></row><row><c t="s"><v>1</v></c></row>'
    relation = f'<Relationship Id="s" Type="{RELATIONS}/sharedStrings" Target="sharedStrings.xml"/>'
    media = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    override = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{media}"/>'
    strings = f'<sst xmlns="{MAIN}"><si><t>text</t></si><si>{string}</si></sst>'
    return {
        SHEET: lambda _: f'<worksheet xmlns="{MAIN}"><sheetData>{rows}</sheetData></worksheet>',
        "xl/sharedStrings.xml": lambda _: strings,
        "xl/_rels/workbook.xml.rels": lambda xml: xml.replace("</Rel", f"{relation}</Rel"),
        "[Content_Types].xml": lambda xml: xml.replace("</Types", f"{override}</Types"),
    }


@pytest.mark.parametrize("is_shared", [True, False])
@pytest.mark.parametrize(
    ("string", "expected"),
    [
        ("<t>img_x005F_x1080_a.png</t>", "img_x1080_a.png"),
        ("<t>ax005F_b _x005F_x005F_</t>", "ax005F_b _x005F_"),
        ("<t>_xD83D__xDE00_ _xd83d_</t>", "😀 \ud83d"),
        ("<r><t>img_</t></r><r><rPr><b/></rPr><t>x1080_</t></r>", "img_x1080_"),
        ("<t>كتب</t><rPh><t>kataba</t></rPh>", "كتب"),
        ("<t><![CDATA[</row>]]>&amp;&#13;</t>", "</row>&\r"),
    ],
)
def test_a_string_is_unescaped_once(save, is_shared, string, expected):
    edits = with_shared_string(string)
    if not is_shared:
        xml = edits[SHEET](None).replace('"s"><v>1</v>', f'"inlineStr"><is>{string}</is>')
        edits[SHEET] = lambda _: xml
    assert texts(save(edits)) == [expected]


PIECES = ["_", "x0041", "x005F", "_xD83D_", "\x0c", "\r", "\n", " ", "😀", "<&>", '"', "كتب"]


@given(st.lists(st.lists(st.sampled_from(PIECES), min_size=1).map("".join), min_size=1))
def test_any_text_survives_a_workbook(tmp_path_factory, cells):
    folder = tmp_path_factory.mktemp("text")
    (folder / "0.jsonl").write_text("\n".join(json.dumps({"text": cell}) for cell in cells))
    for source, target in (("0.jsonl", "1.xlsx"), ("1.xlsx", "2.xlsx")):
        with open_table(folder / source, ReadOptions("text")) as table:
            write_table(folder / target, table, ["copy"], ((row, [row.text]) for row in table.rows))
    with open_table(folder / "2.xlsx", ReadOptions("text")) as table:
        assert [list(row.cells) for row in table.rows] == [[cell] * 3 for cell in cells]


def test_openpyxl_reads_what_is_written(tag, file):
    record = {"text": "img_x1080_a.png", "float": 0.1 + 0.2, "bool": True, "int": -3}
    book = openpyxl.load_workbook(tag(file(json.dumps(record), "in.jsonl"), "xlsx"))
    assert list(book.active.values)[1][:4] == tuple(record.values())


@pytest.mark.parametrize("epoch", [datetime.datetime(1899, 12, 30), datetime.datetime(1904, 1, 1)])
@pytest.mark.parametrize("iso_dates", [False, True])
def test_values_are_those_that_openpyxl_reads(sheet, save, epoch, iso_dates):
    sheet.parent.epoch, sheet.parent.iso_dates = epoch, iso_dates
    moment = datetime.datetime(2024, 3, 1, 12, 30)
    sheet.append([-7, 1e-9, True, False, "#N/A", None, moment, moment.date(), moment.time()])
    sheet.append([datetime.timedelta(hours=30), 10**20])
    path = save()
    with open_table(path, ReadOptions("text")) as table:
        values_read = [tuple(row.cells) for row in table.rows]
    assert values_read == list(openpyxl.load_workbook(path).active.values)[1:]


def prefixed(xml):
    return re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")


@pytest.mark.parametrize(
    "edit",
    [
        prefixed,
        lambda xml: xml.encode("utf-16"),
        lambda xml: xml.replace("</row>", "</row\n>").replace("</c>", "</c >\n  "),
        lambda xml: xml.replace("</row>", '</row><!-- <row r="2"><c r="F2"><v>1</v></c></row> -->'),
        lambda xml: xml.replace("<row ", '<row xmlns:n="urn:n" n:note=\'a>b r="9"\' '),
        lambda xml: re.sub(r' r="\w+"', "", xml),
        lambda xml: xml.replace("</row>", "<extLst/></row>"),
    ],
    ids=["prefix", "utf-16", "spaces", "comment", "attribute", "no addresses", "extension"],
)
def test_any_spelling_of_the_xml_is_extended(tag, save, edit):
    output = tag(save({SHEET: edit}), "xlsx")
    with zipfile.ZipFile(output) as archive:
        rows = ElementTree.fromstring(archive.read(SHEET)).iter(f"{{{MAIN}}}row")
    written_cells = [
        [(cell.get("r"), "".join(cell.itertext())) for cell in row[:4]] for row in rows
    ]
    assert written_cells[2] == [("A3", "2"), ("B3", TEXT), ("C3", SEGMENTS), ("D3", TAGS)]


@pytest.mark.parametrize("chunk_bytes", [1, 7, 1000])
def test_markup_is_written_as_it_was_parsed(monkeypatch, chunk_bytes):
    monkeypatch.setattr(markup, "_CHUNK_BYTES", chunk_bytes)
    xml = (
        '<a xmlns="urn:a" xmlns:b="urn:b" b:c="&quot;&#10;&amp;"><sheetData><row><t> &lt;&#13;ب</t>'
        "</row><row/></sheetData><mergeCells></mergeCells><b:d><e>f</e></b:d></a>"
    )
    written = b"".join(markup.serialize(markup.parse(io.BytesIO(xml.encode()))))
    assert written.decode() == markup.DECLARATION + xml


def test_the_strict_format(save):
    def strict(xml):
        xml = xml.replace(MAIN, "http://purl.oclc.org/ooxml/spreadsheetml/main")
        return xml.replace(RELATIONS, "http://purl.oclc.org/ooxml/officeDocument/relationships")

    parts = [SHEET, "xl/workbook.xml", "_rels/.rels", "xl/_rels/workbook.xml.rels"]
    assert texts(save(dict.fromkeys(parts, strict))) == [TEXT, TEXT]


@pytest.mark.parametrize(
    ("merged", "first"),
    [(["B1:C1", "B2:C2", "B3:C3"], 4), (["B3:E3"], 6), (["D2:E3"], 6), (["H2:I2"], 3)],
)
def test_new_cells_stay_out_of_merged_ranges(sheet, tagged, merged, first):
    for area in merged:
        sheet.merge_cells(area)
    new_cells = [row[first - 1 : first + 1] for row in tagged().values]
    assert new_cells == [("segments", "tags"), (SEGMENTS, TAGS), (SEGMENTS, TAGS)]


def test_a_wide_merged_title_leaves_no_gap(sheet, tagged):
    sheet.insert_rows(1)
    sheet["A1"] = "تقرير"
    sheet.merge_cells("A1:H1")
    assert tagged()["C3"].value == SEGMENTS


@pytest.mark.parametrize("note", [None, "H1"])
def test_a_table_takes_in_the_new_columns(sheet, tagged, note):
    sheet.add_table(ExcelTable(displayName="Reviews", ref="A1:B3"))
    sheet["B1"].font = openpyxl.styles.Font(bold=True)
    if note:
        sheet[note] = "ملاحظة"
    tagged_sheet = tagged()
    table = tagged_sheet.tables["Reviews"]
    assert table.ref == table.autoFilter.ref == "A1:D3"
    assert [(column.id, column.name) for column in table.tableColumns] == [
        (cell.column, cell.value) for cell in tagged_sheet[1][:4]
    ]
    assert tagged_sheet["D3"].value == TAGS and tagged_sheet["D1"].font.b


def test_a_row_of_totals_gets_no_tags(sheet, tagged):
    sheet.append([None, "المجموع"])
    sheet.add_table(ExcelTable(displayName="Reviews", ref="A1:B4", totalsRowCount=1))
    tagged_sheet = tagged()
    assert (tagged_sheet.tables["Reviews"].ref, tagged_sheet["C4"].value) == ("A1:D4", None)


@pytest.mark.parametrize(
    ("note", "kind", "place"), [("C2", None, "D2"), ("A2", "queryTable", "C2")]
)
def test_a_table_that_cannot_grow_is_mentioned(run, sheet, save, tmp_path, note, kind, place):
    sheet.add_table(ExcelTable(displayName="Reviews", ref="A1:B3", tableType=kind))
    sheet[note] = 5
    result = run("tag", save(), "--column", "text", "-o", tmp_path / "out.xlsx")
    tagged_sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert "sorting it will not move them" in result.err
    assert (tagged_sheet.tables["Reviews"].ref, tagged_sheet[place].value) == ("A1:B3", SEGMENTS)


@pytest.mark.parametrize(("before", "last"), [("A1:B3", "D"), ("A1:C3", "D"), ("A1:F3", "F")])
def test_a_filter_takes_in_the_new_columns(sheet, save, tag, before, last):
    sheet.auto_filter.ref = before
    sheet.auto_filter.add_filter_column(0, ["1"])
    output = tag(save(), "xlsx")
    tagged_sheet = openpyxl.load_workbook(output).active
    assert (tagged_sheet.auto_filter.ref, tagged_sheet["C2"].value) == (f"A1:{last}3", SEGMENTS)
    assert tagged_sheet.auto_filter.filterColumn[0].filters.filter == ["1"]
    with zipfile.ZipFile(output) as archive:
        assert f"!$A$1:${last}$3<" in archive.read("xl/workbook.xml").decode()


@pytest.mark.parametrize(
    ("span", "expected"),
    [
        ('min="3" max="16384" hidden="1"', [(3, 4, False), (5, 16384, True)]),
        ('min="1" max="3" hidden="true"', [(1, 2, True), (3, 3, False)]),
        ('min="4" max="4" width="0"', [(4, 4, False)]),
        ('min="5" max="6" hidden="1"', [(5, 6, True)]),
    ],
)
def test_new_columns_are_not_hidden(tagged, span, expected):
    dimensions = tagged(
        {SHEET: lambda xml: xml.replace("<sheetD", f"<cols><col {span}/></cols><sheetD")}
    )
    spans = dimensions.column_dimensions.values()
    assert [(span.min, span.max, span.hidden or not span.width) for span in spans] == expected
    assert dimensions["C2"].value == SEGMENTS


@pytest.mark.parametrize(
    ("member", "before"),
    [
        (SHEET, "<row"),
        (SHEET, ' r="B2"'),
        (SHEET, "text</t>"),
        ("xl/styles.xml", "<fonts"),
        ("xl/workbook.xml", "<sheets"),
    ],
)
def test_padding_is_refused_under_either_limit(save, monkeypatch, member, before):
    path = save({member: lambda xml: xml.replace(before, " " * (2 << 20) + before, 1)})
    monkeypatch.setattr(markup, "MAX_PIECE_BYTES", 1 << 20)
    with pytest.raises(ChartaggerError, match=f"{member} is longer than the limit of 1 MiB"):
        texts(path)
    monkeypatch.setattr(package, "SMALL_PART_BYTES", 1 << 20)
    with pytest.raises(ChartaggerError, match="unpacks to 2 MiB, and the limit is 250 times"):
        texts(path)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda xml: xml.replace('<row r="3"', '<row r="1"'), "a row numbered 1 after row 2"),
        (lambda xml: xml.replace('r="B3"', 'r="ZZZ3"'), "a cell outside"),
        (lambda xml: '<!DOCTYPE a [<!ENTITY b "c">]>' + xml, "document type"),
        (lambda xml: xml[:-30], "line 1"),
    ],
)
def test_a_damaged_sheet_is_explained(save, edit, cause):
    with pytest.raises(ChartaggerError, match=f"in.xlsx is damaged.*{cause}"):
        texts(save({SHEET: edit}))
