"""Tables with a header row, as written by a program or saved again by a spreadsheet."""

from __future__ import annotations

import csv
from collections.abc import Iterator, Sequence

from chartagger.errors import RowError
from chartagger.formats.base import Source

_DELIMITERS = "\t,;|"
_LINES_ABOVE_HEADER = 80


def _header(line: str, columns: Sequence[str]) -> tuple[str, list[str]] | None:
    """The delimiter and the column names, if this line is a header that has all of `columns`."""
    for delimiter in _DELIMITERS:
        names = [name.strip().strip('"').strip().lower() for name in line.split(delimiter)]
        if set(columns) <= set(names):
            return delimiter, names
    return None


def has_header(lines: Sequence[str], columns: Sequence[str]) -> bool:
    return any(_header(line, columns) for line in lines[:_LINES_ABOVE_HEADER])


def read_table(source: Source, columns: Sequence[str]) -> Iterator[tuple[int, dict[str, str]]]:
    """The numbered rows below the header, by lower-case column name. An empty row is `{}`."""
    header = next(filter(None, (_header(line, columns) for _, line in source.lines)), None)
    if header is None:
        raise RowError(source.name, 1, f"expected a header with the columns {', '.join(columns)}")
    delimiter, names = header
    needed = max(names.index(column) for column in columns) + 1
    for number, line in source.lines:
        cells = split_cells(line, delimiter)
        if not any(cells):
            yield number, {}
        elif len(cells) < needed or any(cells[len(names) :]):
            source.reject(number, f"expected {len(names)} columns, got {len(cells)}")
        elif [cell.lower() for cell in cells] != names:  # joined files repeat the header
            yield number, dict(zip(names, cells, strict=False))


def split_cells(line: str, delimiter: str) -> list[str]:
    """The cells of one line, without any quotation marks that a spreadsheet put round them."""
    cells = line.split(delimiter)
    if '"' in line:
        # In a tab-separated corpus a lone quotation mark is a word, and quotes nothing.
        if delimiter == "\t":
            cells = [_unquoted(cell) for cell in cells]
        elif "\0" not in line and len(line) < csv.field_size_limit():
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _unquoted(cell: str) -> str:
    quoted = (
        len(cell) > 1 and cell[0] == cell[-1] == '"' and '"' not in cell[1:-1].replace('""', "")
    )
    return cell[1:-1].replace('""', '"') if quoted else cell
