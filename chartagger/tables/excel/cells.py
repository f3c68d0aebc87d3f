"""What a sheet can hold, how its cells are addressed, and how their text is spelled."""

from __future__ import annotations

import re
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement

from chartagger.errors import import_extra
from chartagger.files import to_utf8
from chartagger.tables.base import Table
from chartagger.tables.excel.markup import local_name, tag_like

MAX_ROWS, MAX_COLUMNS, MAX_CELL_CHARACTERS = 1_048_576, 16_384, 32_767
ADVICE = "write .csv, .jsonl or .parquet"

# XML has no control characters, so Excel spells them `_x001B_`.
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_TO_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")
_INSIDE_LOOK_ALIKE = re.compile("(?<=_)(?=x[0-9A-Fa-f]{4}[_\x00-\x08\x0b-\x1f\ufffe\uffff])")


def openpyxl() -> Any:
    return import_extra("openpyxl", extra="excel", purpose="an Excel file")


class Area(NamedTuple):
    """A rectangle of cells. Rows and columns count from 1."""

    left: int
    top: int
    right: int
    bottom: int

    @classmethod
    def parse(cls, reference: str) -> Area:
        left, top, right, bottom = openpyxl().utils.range_boundaries(reference)
        return cls(left or 1, top or 1, right or MAX_COLUMNS, bottom or MAX_ROWS)

    def reference(self, anchor: str = "") -> str:
        """Such as `A1:C9`, or `$A$1:$C$9` with the anchor `$`."""
        letters = openpyxl().utils.get_column_letter
        corners = ((self.left, self.top), (self.right, self.bottom))
        return ":".join(f"{anchor}{letters(column)}{anchor}{row}" for column, row in corners)

    def overlaps(self, other: Area) -> bool:
        shares_columns = self.left <= other.right and other.left <= self.right
        return shares_columns and self.top <= other.bottom and other.top <= self.bottom


def unescaped(text: str) -> str:
    """Undo Excel's escapes, such as `_x001B_`."""
    if "_x" not in text:
        return text
    units = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    # The escapes are UTF-16 code units, so an emoji takes two.
    return units.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")


def string_text(string: Element) -> str:
    """The text of a shared or inline string, without its phonetic guide."""
    texts = []
    for child in string:
        for part in child if local_name(child.tag) == "r" else [child]:
            if local_name(part.tag) == "t":
                texts.append(unescaped(part.text or ""))
    return "".join(texts)


def text_cell(row: Element, address: str, text: str, table: Table, number: int) -> Element:
    """A cell with an inline string, which Excel never takes for a formula.

    `address` is the cell's, such as `B7`. `table` and the row's `number` are for the error if the
    text is too long.
    """
    text = to_utf8(text).decode()
    if (length := len(text.encode("utf-16-le")) // 2) > MAX_CELL_CHARACTERS:
        cause = f"a cell would hold {length:,} characters, and Excel allows {MAX_CELL_CHARACTERS:,}"
        raise table.problem(number, f"{cause}: {ADVICE}")
    cell = Element(tag_like(row, "c"), r=address, t="inlineStr")
    string = SubElement(cell, tag_like(row, "is"))
    # Text that looks like an escape is cut into runs there. Escaping its underscore would do for
    # Excel, but openpyxl and pandas would show that escape.
    runs = _INSIDE_LOOK_ALIKE.split(text)
    for run in runs:
        parent = SubElement(string, tag_like(row, "r")) if len(runs) > 1 else string
        spelled = _TO_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", run)
        SubElement(parent, tag_like(row, "t"), {"xml:space": "preserve"}).text = spelled
    return cell
