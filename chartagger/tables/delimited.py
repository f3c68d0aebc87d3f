"""Reading and writing CSV and TSV."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence

from chartagger.errors import RowError
from chartagger.files import FilePath, write_text
from chartagger.tables import ReadOptions, kind_by_ending
from chartagger.tables.base import Result, Row, Table, as_text, padded
from chartagger.tables.columns import filled_width
from chartagger.tables.headers import HEAD_ROWS, locate
from chartagger.tables.records import Record, split_records
from chartagger.text.decoding import read_text

_FORMULA_STARTS = tuple("=+-@＝＋－＠")


def read(path: FilePath, name: str, options: ReadOptions) -> Table:
    usual_delimiter = "\t" if options.kind == "tsv" else ","
    chunks = read_text(path, options.encoding)
    delimiter, records = split_records(chunks, name, options, usual_delimiter)
    head = list(itertools.islice(records, HEAD_ROWS))
    header, columns, index = locate([record.cells for record in head], options, name)
    width = len(columns)

    def row(record: Record) -> Row:
        line, cells, spelled = record
        if len(cells) > width and filled_width(cells) > width:
            cause = (
                f"the row has {filled_width(cells)} cells and the table has {width} columns; "
                f"put quotes round a cell that holds {delimiter!r}"
            )
            if header is not None and (options.column or "").isdecimal():
                cause += f", or give the column's name if line {head[header].line} is a title"
            raise RowError(name, line, cause)
        # Cut or filled to the header's width, so that the new cells stand under their names.
        surplus = len(cells) - width
        fitted = spelled + delimiter * -surplus if surplus <= 0 else None
        return Row(line, cells[index] if index < len(cells) else None, padded(cells, width), fitted)

    rows = map(row, itertools.chain(head[0 if header is None else header + 1 :], records))
    table = Table(name, path, "csv", columns, rows, named=options.header, delimiter=delimiter)
    if header is not None:
        table.title = [Row(title.line, None, title.cells, title.spelled) for title in head[:header]]
        table.header = row(head[header])
    return table


def write(path: FilePath, table: Table, added: Sequence[str], results: Iterable[Result]) -> None:
    if kind_by_ending(path) == "tsv":
        delimiter, ending = "\t", "\n"
    else:
        # Whoever saved semicolons has an Excel that expects them.
        delimiter, ending = table.delimiter if table.delimiter in (";", "|") else ",", "\r\n"

    def quoted(text: str) -> str:
        # A spreadsheet may split at any of these, and then find a formula after it.
        is_plain = not any(char in text for char in f'"\r\n\t,;{delimiter}')
        return text if is_plain else '"' + text.replace('"', '""') + '"'

    def line(row: Row, new_cells: Sequence[str | None]) -> str:
        if table.delimiter == delimiter and row.spelled is not None:
            old_cells = [row.spelled]
        elif table.delimiter:
            old_cells = [quoted(as_text(cell) or "") for cell in row.cells]
        else:
            old_cells = [quoted(_never_a_formula(cell)) for cell in row.cells]
        return (
            delimiter.join(old_cells + [quoted(_never_a_formula(cell)) for cell in new_cells])
            + ending
        )

    def lines() -> Iterator[str]:
        yield "\ufeff"  # without the mark, Excel does not take the file for UTF-8
        yield from (line(row, ()) for row in table.title)
        if table.named:
            yield line(table.header or Row(0, None, table.columns), added)
        yield from itertools.starmap(line, results)

    write_text(path, lines())


def _never_a_formula(value: object) -> str:
    """A value as text, with an apostrophe before text that a spreadsheet would run as a formula."""
    text = as_text(value) or ""
    is_text = isinstance(value, str | bytes)
    return "'" + text if is_text and text.lstrip().startswith(_FORMULA_STARTS) else text
