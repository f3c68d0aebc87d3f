"""A new workbook from another kind of table.

The rows are streamed into the few parts that a workbook needs. openpyxl's writer rounds floats to
16 digits, and after a failed write it prints tracebacks as its objects are collected.
"""

from __future__ import annotations

import datetime
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from xml.etree.ElementTree import Element, SubElement

from chartagger.files import FilePath
from chartagger.tables.base import Result, Row, Table, as_text
from chartagger.tables.excel.cells import ADVICE, MAX_COLUMNS, MAX_ROWS, openpyxl, text_cell
from chartagger.tables.excel.markup import DECLARATION, Event, Piece, serialize
from chartagger.tables.excel.package import write_package

# Excel keeps 15 digits, so it would round a tweet's id.
_FIRST_ROUNDED = 10**15
_FIRST_YEAR = 1900
_DATE_STYLE, _DATETIME_STYLE = "1", "2"

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_MEDIA = "application/vnd.openxmlformats"
_SHEET_MEMBER = "xl/worksheets/sheet1.xml"


def _relationships(**targets: str) -> str:
    entries = (
        f'<Relationship Id="rId{number}" Type="{_RELATIONS}/{kind}" Target="{target}"/>'
        for number, (kind, target) in enumerate(targets.items(), 1)
    )
    namespace = f"{_SCHEMAS}/package/2006/relationships"
    return f'<Relationships xmlns="{namespace}">{"".join(entries)}</Relationships>'


def _content_type(member: str, kind: str) -> str:
    media = f"{_MEDIA}-officedocument.spreadsheetml.{kind}+xml"
    return f'<Override PartName="/{member}" ContentType="{media}"/>'


_FIXED_PARTS = {
    "[Content_Types].xml": (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        f'<Default Extension="rels" ContentType="{_MEDIA}-package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        f"{_content_type('xl/workbook.xml', 'sheet.main')}"
        f"{_content_type(_SHEET_MEMBER, 'worksheet')}"
        f"{_content_type('xl/styles.xml', 'styles')}</Types>"
    ),
    "_rels/.rels": _relationships(officeDocument="xl/workbook.xml"),
    "xl/workbook.xml": (
        f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATIONS}"><bookViews><workbookView/></bookViews>'
        '<sheets><sheet name="Sheet" sheetId="1" r:id="rId1"/></sheets></workbook>'
    ),
    "xl/_rels/workbook.xml.rels": _relationships(
        worksheet="worksheets/sheet1.xml", styles="styles.xml"
    ),
    "xl/styles.xml": (
        f'<styleSheet xmlns="{_MAIN}"><numFmts count="2">'
        '<numFmt numFmtId="164" formatCode="yyyy-mm-dd"/>'
        '<numFmt numFmtId="165" formatCode="yyyy-mm-dd h:mm:ss"/></numFmts>'
        '<fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>'
        '<fills count="2"><fill><patternFill patternType="none"/></fill>'
        '<fill><patternFill patternType="gray125"/></fill></fills>'
        '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
        '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'
        '</cellStyleXfs><cellXfs count="3">'
        + "".join(
            f'<xf numFmtId="{number}" fontId="0" fillId="0" borderId="0" xfId="0" '
            'applyNumberFormat="1"/>'
            for number in (0, 164, 165)
        )
        + '</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/>'
        "</cellStyles></styleSheet>"
    ),
}


def new_workbook(
    path: FilePath,
    table: Table,
    added: Sequence[str],
    results: Iterable[Result],
    layout: Sequence[Element] = (),
) -> None:
    """Write a workbook of one sheet.

    `layout` holds the elements that come before the sheet's rows: its views and its columns'
    widths.
    """
    top: list[Result] = [(row, ()) for row in table.title]
    if table.named:
        top.append((table.header or Row(1, None, table.columns), added))
    fixed = [(member, [(DECLARATION + xml).encode()]) for member, xml in _FIXED_PARTS.items()]
    sheet = serialize(_sheet(table, itertools.chain(top, results), layout))
    write_package(path, [*fixed, (_SHEET_MEMBER, sheet)])


def _sheet(table: Table, results: Iterable[Result], layout: Sequence[Element]) -> Iterator[Piece]:
    letters = openpyxl().utils.get_column_letter
    root, rows = Element("worksheet", xmlns=_MAIN), Element("sheetData")
    yield Event.START, root
    yield from ((Event.WHOLE, element) for element in layout)
    yield Event.START, rows
    for number, (source, new_cells) in enumerate(results, 1):
        values = [*source.cells, *new_cells]
        if number > MAX_ROWS or len(values) > MAX_COLUMNS:
            cause = f"a sheet ends at {MAX_ROWS:,} rows and {MAX_COLUMNS:,} columns"
            raise table.problem(source.number, f"{cause}: {ADVICE}")
        row = Element("row", r=str(number))
        for column, value in enumerate(values, 1):
            address = f"{letters(column)}{number}"
            if stored := _as_number(value):
                spelled, attributes = stored
                SubElement(SubElement(row, "c", attributes, r=address), "v").text = spelled
            elif text := as_text(value):
                row.append(text_cell(row, address, text, table, source.number))
        yield Event.WHOLE, row
    yield from ((Event.END, rows), (Event.END, root))


def _as_number(value: object) -> tuple[str, dict[str, str]] | None:
    """The number that Excel stores and the cell's attributes, if that keeps the value."""
    if isinstance(value, bool):
        return str(int(value)), {"t": "b"}
    if isinstance(value, int) and abs(value) < _FIRST_ROUNDED:
        return str(value), {}
    if isinstance(value, float) and math.isfinite(value):
        return repr(value).removesuffix(".0"), {}
    is_naive = getattr(value, "tzinfo", None) is None
    if isinstance(value, datetime.date) and value.year >= _FIRST_YEAR and is_naive:
        serial = openpyxl().utils.datetime.to_excel(value)
        # The last instants of the year 9999 round up to a day that Excel does not have.
        if serial < openpyxl().utils.datetime.to_excel(datetime.date.max) + 1:
            style = _DATETIME_STYLE if isinstance(value, datetime.datetime) else _DATE_STYLE
            return repr(serial).removesuffix(".0"), {"s": style}
    return None
