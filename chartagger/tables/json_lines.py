"""JSON Lines: an object on each line, whose keys are the columns."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from chartagger.errors import RowError
from chartagger.files import FilePath, write_text
from chartagger.formats.jsonl import to_line
from chartagger.tables import ReadOptions
from chartagger.tables.base import Result, Row, Table, as_text, text_to_tag
from chartagger.tables.columns import find_column, keys_for, places_of
from chartagger.text.decoding import read_lines

_LAYOUT = "each line must hold one whole object"


def read(path: FilePath, name: str, options: ReadOptions) -> Table:
    # A first pass finds every key, since a new one must not clash with one that comes late.
    keys: dict[str, None] = {}
    key_path = (options.column or "").split(".")
    is_nested = False
    for _, _, record in _objects(path, name, options.encoding):
        keys |= dict.fromkeys(record)
        is_nested = is_nested or (len(key_path) > 1 and _follow(record, key_path) is not None)
    columns = list(keys)
    if not is_nested or places_of(options.column or "", columns):
        key_path = [columns[find_column(options.column, columns, name)]]

    def rows() -> Iterator[Row]:
        for number, line, record in _objects(path, name, options.encoding):
            text = text_to_tag(_follow(record, key_path), name, number, lines=True)
            yield Row(number, text, map(record.get, columns), line)

    return Table(name, path, "jsonl", columns, rows())


def _objects(
    path: FilePath, name: str, encoding: str | None
) -> Iterator[tuple[int, str, dict[str, Any]]]:
    for number, padded in enumerate(read_lines(path, encoding), 1):
        # Files that were joined have a byte-order mark where each began.
        if not (line := padded.removeprefix("\ufeff").strip()):
            continue
        try:
            record = json.loads(line, strict=False)
        except json.JSONDecodeError as error:
            cause = f"not valid JSON ({error.msg}: column {error.colno}); {_LAYOUT}"
            raise RowError(name, number, cause) from None
        except (ValueError, RecursionError):
            raise RowError(name, number, "a number is too long, or values nest too deep") from None
        if not isinstance(record, dict):
            raise RowError(name, number, f"not a JSON object; {_LAYOUT}")
        yield number, line, record


def _follow(value: object, key_path: Sequence[str]) -> object:
    """The value that a path of keys leads to in nested objects, or None if it is missing."""
    for key in key_path:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def write(path: FilePath, table: Table, added: Sequence[str], results: Iterable[Result]) -> None:
    keys = keys_for(table, added)

    def line(row: Row, new_cells: Sequence[str | None]) -> str:
        if table.kind != "jsonl" or row.spelled is None:
            return to_line(dict(zip(keys, map(_as_json, [*row.cells, *new_cells]), strict=True)))
        # The line is kept as it is spelled: parsing it would round its numbers.
        unclosed = row.spelled[:-1].rstrip()
        return (
            unclosed
            + "," * (unclosed != "{")
            + to_line(dict(zip(added, new_cells, strict=True)))[1:]
        )

    write_text(path, (line(row, new_cells) for row, new_cells in results))


def _as_json(value: object) -> object:
    if isinstance(value, dict):
        return {str(key): _as_json(member) for key, member in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_as_json, value))
    if isinstance(value, int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    return as_text(value)
