"""Reading one sheet of a workbook as a table."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from chartagger.errors import ChartaggerError
from chartagger.files import FilePath
from chartagger.progress import notify
from chartagger.tables import ReadOptions
from chartagger.tables.archives import check_archive
from chartagger.tables.base import Row, Table, as_text, reporting_damage
from chartagger.tables.columns import filled_width, places_of
from chartagger.tables.excel.cells import openpyxl
from chartagger.tables.excel.layout import Layout, survey
from chartagger.tables.excel.package import WHAT, open_package
from chartagger.tables.excel.workbook import Sheet, Workbook
from chartagger.tables.headers import HEAD_ROWS, find_header, locate


@dataclass(kw_only=True)
class SheetTable(Table):
    """A table, with what is needed to write it back into its workbook."""

    workbook_member: str
    sheet: Sheet
    layout: Layout
    # The column that is tagged, from 1.
    text_column: int


def read(path: FilePath, name: str, options: ReadOptions) -> Table:
    rows = _read(path, name, options)
    table: Table = next(rows)
    table.rows = rows
    return table


def _read(path: FilePath, name: str, options: ReadOptions) -> Iterator[Any]:
    """Yield the table and then its rows. As one generator, it closes the file however it ends."""
    openpyxl()  # a missing library is reported before any fault of the file
    check_archive(path, name, "xlsx")
    with reporting_damage(name, WHAT), open_package(path, name) as package:
        workbook = Workbook(package)
        sheet = _choose_sheet(workbook, name, options)
        source = name if len(workbook.sheets) == 1 else f"{name}, sheet {sheet.title!r},"
        layout = survey(package, sheet.member)
        if layout.uncalculated:
            notify(
                f"{name}: formulas without a stored result are read as empty "
                f"({layout.uncalculated:,}); saving the file in a spreadsheet stores the results"
            )
        # A note may stand to the right of the header.
        width = max(layout.filled_columns, default=0)
        head = [[*cells, *[""] * width][:width] for cells in _head(workbook, sheet)]
        header, columns, index = locate(head, options, source, layout.rows_above_header(head))
        if source != name and not options.sheet:
            notify(f"{name}: reading the sheet {sheet.title!r}; --sheet names another")

        rows = (
            Row(number, as_text(values.get(index + 1)), map(values.get, range(1, width + 1)))
            for number, values in itertools.islice(workbook.rows(sheet), layout.height)
        )
        table = SheetTable(
            name,
            path,
            "xlsx",
            columns,
            rows,
            named=options.header,
            workbook_member=workbook.member,
            sheet=sheet,
            layout=layout,
            text_column=index + 1,
        )
        if header is not None:
            top = itertools.islice(rows, header + 1)
            *table.title, table.header = (row._replace(cells=list(row.cells)) for row in top)
        yield table
        yield from rows


def _head(workbook: Workbook, sheet: Sheet) -> list[list[str]]:
    """A sheet's first rows as text, among which the header is looked for."""
    return [
        [as_text(values.get(column + 1)) or "" for column in range(max(values, default=0))]
        for _, values in itertools.islice(workbook.rows(sheet), HEAD_ROWS)
    ]


def _choose_sheet(workbook: Workbook, name: str, options: ReadOptions) -> Sheet:
    """The sheet that the user named, or else the first that is most likely to hold the text."""
    if options.sheet:
        titles = [sheet.title for sheet in workbook.sheets]
        if not (places := places_of(options.sheet, titles)):
            listed = ", ".join(map(repr, titles))
            raise ChartaggerError(f"{name} has no sheet {options.sheet!r}: its sheets are {listed}")
        return workbook.sheets[places[0]]

    def merit(sheet: Sheet) -> tuple[bool, bool, bool]:
        head = _head(workbook, sheet)
        filled = any(map(filled_width, head))
        names = find_header(head, options.column)[1] if filled else []
        has_column = bool(options.column and places_of(options.column, names))
        return has_column, filled, sheet.is_visible

    return max(workbook.sheets, key=merit)
