"""A workbook's sheets, and the values of their cells.

openpyxl supplies the rules for dates. Its reader is not used, because it garbles escapes in shared
strings, and holds on to all the white space that it meets.
"""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from chartagger.tables.excel.cells import MAX_COLUMNS, MAX_ROWS, openpyxl, string_text, unescaped
from chartagger.tables.excel.markup import children, is_set, local_name
from chartagger.tables.excel.package import Package


class Sheet(NamedTuple):
    title: str
    member: str
    # Its place among all the sheets, charts too, from 0.
    position: int
    is_visible: bool


def row_number(row: Element, previous: int) -> int:
    number = int(float(row.get("r") or previous + 1))
    if not previous < number <= MAX_ROWS:
        raise ValueError(f"it has a row numbered {number:,} after row {previous:,}")
    return number


def numbered_cells(row: Element) -> Iterator[tuple[int, Element]]:
    """The cells with their columns. One without an address follows the cell before it."""
    column = 0
    for cell in children(row, "c"):
        if letters := cell.get("r", "").rstrip("0123456789"):
            column = 0
            for letter in letters:
                column = column * 26 + int(letter, 36) - 9
        else:
            column += 1
        if not 0 < column <= MAX_COLUMNS:
            raise ValueError(f"it has a cell outside Excel's {MAX_COLUMNS:,} columns")
        yield column, cell


class Workbook:
    def __init__(self, package: Package) -> None:
        self.package = package
        if not (main := package.related("", "officeDocument")):
            raise ValueError("it holds no workbook")
        self.member = main[0]
        self.sheets: list[Sheet] = []
        self._dates = openpyxl().utils.datetime
        self._epoch = self._dates.WINDOWS_EPOCH
        for name, element in package.elements(self.member):
            if name == "sheets":
                self.sheets = list(self._worksheets(element))
            elif name == "workbookPr" and is_set(element, "date1904"):
                self._epoch = self._dates.MAC_EPOCH
        if not self.sheets:
            raise ValueError("it holds no sheet of cells")
        self._strings = [
            string_text(element)
            for member in package.related(self.member, "sharedStrings")
            for name, element in package.elements(member)
            if name == "si"
        ]
        self._is_duration = dict(self._date_styles())

    def _worksheets(self, listing: Element) -> Iterator[Sheet]:
        relations = self.package.relations(self.member)
        for position, sheet in enumerate(listing):
            identifier = next((value for key, value in sheet.items() if key.endswith(":id")), "")
            if (relation := relations.get(identifier)) and relation.kind == "worksheet":
                is_visible = sheet.get("state", "visible") == "visible"
                yield Sheet(unescaped(sheet.get("name", "")), relation.member, position, is_visible)

    def _date_styles(self) -> Iterator[tuple[int, bool]]:
        """Each style that shows a number as a date or time, and whether as a duration."""
        numbers = openpyxl().styles.numbers
        formats = dict(numbers.BUILTIN_FORMATS)
        for member in self.package.related(self.member, "styles"):
            for name, listing in self.package.elements(member):
                if name == "numFmts":
                    for number_format in listing:
                        formats[int(number_format.get("numFmtId", 0))] = number_format.get(
                            "formatCode"
                        )
                elif name == "cellXfs":
                    for style, cell_format in enumerate(listing):
                        code = formats.get(int(cell_format.get("numFmtId", 0)))
                        if numbers.is_date_format(code):
                            yield style, numbers.is_timedelta_format(code)

    def rows(self, sheet: Sheet) -> Iterator[tuple[int, dict[int, object]]]:
        """Each row's number and its values by column.

        Rows that the file omits are given as empty.
        """
        number = 0
        for name, row in self.package.elements(sheet.member):
            if name == "row":
                previous, number = number, row_number(row, number)
                yield from ((missing, {}) for missing in range(previous + 1, number))
                yield number, {column: self._value(cell) for column, cell in numbered_cells(row)}

    def _value(self, cell: Element) -> object:
        """A cell's value, which for a formula is its stored result."""
        stored = None
        for child in cell:
            if (name := local_name(child.tag)) == "is":
                return string_text(child)
            if name == "v":
                stored = child.text
        kind = cell.get("t", "n")
        if not stored:
            return None
        if kind == "s":
            return self._strings[int(stored)]
        if kind == "b":
            return stored.strip() in ("1", "true")
        if kind == "d":
            return self._dates.from_ISO8601(stored)
        if kind != "n":
            return unescaped(stored)
        number = int(stored) if stored.lstrip("-").isdecimal() else float(stored)
        if (is_duration := self._is_duration.get(int(cell.get("s") or 0))) is not None:
            with contextlib.suppress(OverflowError, ValueError):  # no such date, so a number
                return self._dates.from_excel(number, self._epoch, timedelta=is_duration)
        return number
