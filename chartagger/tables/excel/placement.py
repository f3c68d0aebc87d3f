"""Where new columns go in a sheet, and which table or filter takes them in."""

from __future__ import annotations

from typing import NamedTuple

from chartagger.errors import ChartaggerError
from chartagger.progress import notify
from chartagger.tables.excel.cells import ADVICE, MAX_COLUMNS, MAX_ROWS, Area
from chartagger.tables.excel.layout import ExcelTable
from chartagger.tables.excel.reading import SheetTable


class Placement(NamedTuple):
    columns: range
    # The table and the sheet's filter that must grow to the last new column, if any.
    excel_table: ExcelTable | None
    filter: Area | None


def place_columns(table: SheetTable, count: int) -> Placement:
    """Place `count` new columns beside the text's table or filter, or else right of everything."""
    layout = table.layout
    top = table.header.number if table.header else 1
    text_area = Area(table.text_column, top, table.text_column, max(top, layout.height))
    table_areas = [excel_table.area for excel_table in layout.tables]
    # A title above the header never blocks the new columns, however far it is merged.
    obstacles = [
        area
        for area in (*layout.merged, *layout.array_formulas, *table_areas)
        if area.bottom >= top and area.top <= text_area.bottom
    ]

    def has_room(first: int) -> bool:
        wanted = Area(first, top, first + count - 1, MAX_ROWS)
        is_empty = layout.filled_columns.isdisjoint(range(first, first + count))
        return is_empty and wanted.right <= MAX_COLUMNS and not any(map(wanted.overlaps, obstacles))

    holders = [holder for holder in layout.tables if holder.area.overlaps(text_area)]
    holder = min(holders, key=lambda holder: holder.area.top, default=None)
    if holder and _can_grow(holder, table) and has_room(holder.area.right + 1):
        return Placement(range(holder.area.right + 1, holder.area.right + 1 + count), holder, None)

    filtered = layout.filter if layout.filter and layout.filter.overlaps(text_area) else None
    first = len(table.columns) + 1
    if filtered and filtered.right < first and has_room(filtered.right + 1):
        first = filtered.right + 1
    else:
        for area in sorted(obstacles):
            if area.left < first + count:
                first = max(first, area.right + 1)
    if first + count - 1 > MAX_COLUMNS:
        raise ChartaggerError(f"{table.name} has no room for more columns: {ADVICE}")
    if filtered and filtered.right >= first + count - 1:
        filtered = None
    # Excel allows no table inside a sheet's filter.
    is_blocked = filtered and any(map(filtered._replace(right=first).overlaps, table_areas))
    if holder or is_blocked:
        notify(
            f"{table.name}: the sheet's {'table' if holder else 'filter'} cannot take in the new "
            "columns, so sorting it will not move them"
        )
    return Placement(range(first, first + count), None, None if is_blocked else filtered)


def _can_grow(holder: ExcelTable, table: SheetTable) -> bool:
    """Whether an Excel table can take in the new columns.

    Excel requires the names of a table's columns to stand in that table's header row.
    """
    has_our_header = table.header is not None and table.header.number == holder.area.top
    return not holder.is_linked and (has_our_header or not holder.header_rows)
