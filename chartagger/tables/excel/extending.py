"""A copy of a workbook with more columns in one sheet.

The cells are put into the sheet's XML as it streams past, and all else is copied. Saving through
openpyxl would hold the whole workbook in memory, and lose formulas' results and some drawings.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from xml.etree.ElementTree import Element, SubElement

from chartagger.files import FilePath
from chartagger.tables.base import Result, as_text
from chartagger.tables.columns import unused_names
from chartagger.tables.excel.cells import Area, openpyxl, text_cell
from chartagger.tables.excel.markup import Event, Piece, is_set, local_name, serialize, tag_like
from chartagger.tables.excel.package import open_package, write_package
from chartagger.tables.excel.placement import Placement, place_columns
from chartagger.tables.excel.reading import SheetTable
from chartagger.tables.excel.workbook import numbered_cells, row_number

# In characters. A narrower column is a spacer, and as good as hidden.
_LEAST_WIDTH, _SHOWN_WIDTH = 4, 20


def extend_workbook(
    path: FilePath, table: SheetTable, added: Sequence[str], results: Iterable[Result]
) -> None:
    placement = place_columns(table, len(added))
    last_column = placement.columns[-1]
    if table.header:
        # Under a header of two rows, these cells differ from the names of the columns.
        added = unused_names(added, [as_text(cell) or "" for cell in table.header.cells])
        results = itertools.chain([(table.header, added)], results)
    if excel_table := placement.excel_table:
        totals = range(
            excel_table.area.bottom + 1 - excel_table.totals_rows, excel_table.area.bottom + 1
        )
        results = ((row, cells) for row, cells in results if row.number not in totals)
    with open_package(table.path, table.name) as package:
        member = table.sheet.member
        edited = {member: _extended_sheet(package.pieces(member), table, placement, results)}
        if excel_table:
            edited[excel_table.member] = _extended_table(
                package.pieces(excel_table.member), added, last_column
            )
        if placement.filter:
            area = placement.filter._replace(right=last_column)
            pieces = package.pieces(table.workbook_member)
            edited[table.workbook_member] = _with_filter(pieces, table.sheet.position, area)
        write_package(
            path,
            (
                (member, serialize(edited[member]) if member in edited else package.chunks(member))
                for member in dict.fromkeys(package.archive.namelist())
            ),
        )


def _extended_sheet(
    pieces: Iterable[Piece], table: SheetTable, placement: Placement, results: Iterable[Result]
) -> Iterator[Piece]:
    # Rows without new cells are skipped, since an empty row may have no element in the XML.
    rows_to_extend = ((row.number, cells) for row, cells in results if any(cells))
    next_number, cells = next(rows_to_extend, (0, ()))
    number = 0
    for event, element in pieces:
        name = local_name(element.tag)
        if name == "row":
            number = row_number(element, number)
            element.attrib.pop("spans", None)  # an optional note of the columns in use
            if number == next_number:
                _add_cells(element, number, table, dict(zip(placement.columns, cells, strict=True)))
                next_number, cells = next(rows_to_extend, (0, ()))
        elif name == "cols":
            element[:] = [part for span in element for part in _unhidden(span, placement.columns)]
        elif name == "dimension":
            right = max(len(table.columns), placement.columns[-1])
            stated = Area.parse(element.get("ref") or "A1")
            used = Area(1, 1, max(right, stated.right), max(table.layout.height, stated.bottom))
            element.set("ref", used.reference())
        elif name in ("autoFilter", "sortState") and placement.filter:
            _widen(element, placement.filter.right, placement.columns[-1])
        yield event, element


def _add_cells(row: Element, number: int, table: SheetTable, texts: dict[int, str | None]) -> None:
    letters = openpyxl().utils.get_column_letter
    cells = dict(numbered_cells(row))
    for column, cell in cells.items():
        if "r" not in cell.attrib:
            cell.set("r", f"{letters(column)}{number}")
    is_header = table.header is not None and number == table.header.number
    style = cells[table.text_column].get("s") if is_header and table.text_column in cells else None
    for column, text in texts.items():
        if text:
            # Any cell that this replaces holds only a style, and no value.
            cells[column] = text_cell(row, f"{letters(column)}{number}", text, table, number)
            if style:
                cells[column].set("s", style)
    others = [child for child in row if local_name(child.tag) != "c"]
    row[:] = [*(cells[column] for column in sorted(cells)), *others]


def _unhidden(span: Element, columns: range) -> Iterator[Element]:
    """The settings of a span of columns, split so that the new columns are not hidden."""
    first, last = int(span.get("min", 0)), int(span.get("max", 0))
    is_hidden = is_set(span, "hidden") or float(span.get("width", _SHOWN_WIDTH)) < _LEAST_WIDTH
    if not is_hidden or last < columns[0] or first > columns[-1]:
        yield span
        return
    for start, end, settings in (
        (first, columns[0] - 1, span.attrib),
        (columns[0], columns[-1], {"width": str(_SHOWN_WIDTH), "customWidth": "1"}),
        (columns[-1] + 1, last, span.attrib),
    ):
        if (start := max(start, first)) <= (end := min(end, last)):
            yield Element(span.tag, {**settings, "min": str(start), "max": str(end)})


def _widen(element: Element, old_right: int, new_right: int) -> None:
    """Move the right edge of a filter, and that of the range which it last sorted."""
    for part in element.iter():
        if local_name(part.tag) in ("autoFilter", "sortState") and part.get("ref"):
            area = Area.parse(part.attrib["ref"])
            if area.right == old_right:
                part.set("ref", area._replace(right=new_right).reference())


def _extended_table(
    pieces: Iterable[Piece], added: Sequence[str], last_column: int
) -> Iterator[Piece]:
    """The XML of an Excel table, widened to `last_column` and with the new columns' names."""
    for event, element in pieces:
        if event is Event.START:
            element.set(
                "ref", Area.parse(element.attrib["ref"])._replace(right=last_column).reference()
            )
        elif local_name(element.tag) == "tableColumns":
            highest_id = max((int(column.get("id", 0)) for column in element), default=0)
            names = unused_names(added, [column.get("name", "") for column in element])
            for number, name in enumerate(names, highest_id + 1):
                SubElement(element, tag_like(element, "tableColumn"), id=str(number), name=name)
            element.set("count", str(len(element)))
        elif event is Event.WHOLE:
            _widen(element, last_column - len(added), last_column)
        yield event, element


def _with_filter(pieces: Iterable[Piece], sheet_position: int, area: Area) -> Iterator[Piece]:
    """Update the copy of a sheet's filter range that the workbook keeps as a hidden name."""
    wanted = ("_xlnm._FilterDatabase", str(sheet_position))
    for event, element in pieces:
        for defined_name in element if local_name(element.tag) == "definedNames" else ():
            sheet = (defined_name.text or "").rpartition("!")[0]
            if sheet and (defined_name.get("name"), defined_name.get("localSheetId")) == wanted:
                defined_name.text = f"{sheet}!{area.reference('$')}"
        yield event, element
