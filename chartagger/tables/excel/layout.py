"""What a sheet occupies: its filled cells, merged ranges, tables and filter."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree.ElementTree import Element

from chartagger.tables.columns import filled_width
from chartagger.tables.excel.cells import Area
from chartagger.tables.excel.markup import local_name
from chartagger.tables.excel.package import Package
from chartagger.tables.excel.workbook import numbered_cells, row_number


class ExcelTable(NamedTuple):
    """A range that was formatted as a table, which Excel sorts and filters as one."""

    member: str
    area: Area
    header_rows: int
    totals_rows: int
    # Whether its columns come from a query or an XML map, which keeps a separate list of them.
    is_linked: bool


@dataclass
class Layout:
    # The number of the last row with a value or a formula, and the columns that have one.
    height: int = 0
    filled_columns: set[int] = field(default_factory=set)
    # The number of formulas that no spreadsheet has worked out.
    uncalculated: int = 0
    merged: list[Area] = field(default_factory=list)
    array_formulas: list[Area] = field(default_factory=list)
    tables: list[ExcelTable] = field(default_factory=list)
    filter: Area | None = None

    def add_row(self, row: Element, number: int) -> None:
        for column, cell in numbered_cells(row):
            has_value = has_formula = False
            for child in cell:
                name = local_name(child.tag)
                has_value |= name == "is" or (name == "v" and bool(child.text))
                has_formula |= name == "f"
                if name == "f" and child.get("t") in ("array", "dataTable") and child.get("ref"):
                    self.array_formulas.append(Area.parse(child.attrib["ref"]))
            if has_value or has_formula:
                self.height = number
                self.filled_columns.add(column)
            self.uncalculated += has_formula and not has_value and cell.get("t") != "str"

    def rows_above_header(self, head: Sequence[Sequence[str]]) -> set[int]:
        """The indexes of the rows with a merged cell that spans several cells of the next row."""
        merged = [area for area in self.merged if area.bottom < len(head)]
        with_tall_cell = {area.top for area in merged if area.bottom > area.top}
        indexes = set()
        for area in merged:
            cells = head[area.top - 1]
            is_alone = filled_width(cells) == area.left and not filled_width(cells[: area.left - 1])
            spanned = sum(map(bool, head[area.bottom][area.left - 1 : area.right]))
            if spanned > 1 and (is_alone or area.top in with_tall_cell):
                indexes.add(area.top - 1)
        return indexes


def survey(package: Package, member: str) -> Layout:
    """Find a sheet's layout by reading all of it, since the size that it states may be wrong."""
    layout = Layout()
    number = 0
    for name, element in package.elements(member):
        if name == "row":
            number = row_number(element, number)
            layout.add_row(element, number)
        elif name == "mergeCell":
            layout.merged.append(Area.parse(element.attrib["ref"]))
        elif name == "autoFilter" and element.get("ref"):
            layout.filter = Area.parse(element.attrib["ref"])
    for part in package.related(member, "table"):
        _, root = next(package.pieces(part))
        counts = int(root.get("headerRowCount", 1)), int(root.get("totalsRowCount", 0))
        is_linked = root.get("tableType", "worksheet") != "worksheet"
        layout.tables.append(ExcelTable(part, Area.parse(root.attrib["ref"]), *counts, is_linked))
    return layout
