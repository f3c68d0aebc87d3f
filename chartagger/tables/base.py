"""The `Table` and `Row` that every kind of table is read as, and how a cell becomes text."""

from __future__ import annotations

import contextlib
import datetime
import decimal
import json
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from chartagger.errors import ChartaggerError
from chartagger.files import FilePath


class Row(NamedTuple):
    # The number of the row's first line in a text file, or else its row number.
    number: int
    # The chosen column's text, or None if the value is missing.
    text: str | None
    # One value for each column. This may be a lazy iterator, which can be read only once.
    cells: Iterable[object]
    # The row exactly as a text file has it. This is written back if the output is of the same kind.
    spelled: str | None = None


# A row and the cells to add to it.
Result = tuple[Row, Sequence[str | None]]


@dataclass
class Table:
    """An open table. `rows` can be read once."""

    name: str
    # A file that can be read again, which for a pipe is a copy.
    path: FilePath
    kind: str
    # The names of the columns, with an empty string for a column that has none.
    columns: list[str]
    rows: Iterator[Row]
    # The rows above the header, and the header, if the file has them.
    title: Sequence[Row] = ()
    header: Row | None = None
    # False where the first row is data, so that no header is written either.
    named: bool = True
    # The delimiter of a CSV or TSV file.
    delimiter: str | None = None

    def problem(self, row: int, cause: str) -> ChartaggerError:
        """An error that names this table and one of its rows."""
        return row_error(self.name, row, cause, lines=self.kind not in ("xlsx", "parquet"))


def row_error(name: str, number: int, cause: str, *, lines: bool) -> ChartaggerError:
    return ChartaggerError(f"{name}, {'line' if lines else 'row'} {number}: {cause}")


def as_text(value: object) -> str | None:
    """A cell as a person would type it, or None for a missing value."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, float):
        if math.isnan(value):
            return None
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else repr(value)
    if isinstance(value, bool | list | tuple | dict):
        return json.dumps(value, ensure_ascii=False, default=as_text)
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")  # a spreadsheet stores a date as its midnight
    if isinstance(value, decimal.Decimal):
        return f"{value:f}"  # never with an exponent
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    return str(value)


def text_to_tag(value: object, name: str, number: int, *, lines: bool) -> str | None:
    """The text of a cell in the chosen column, which must hold one value."""
    if isinstance(value, list | tuple | dict):
        description = "an object" if isinstance(value, dict) else "a list"
        raise row_error(name, number, f"the column holds {description}, not text", lines=lines)
    if isinstance(value, bytes):
        try:
            return value.decode()
        except UnicodeDecodeError:
            cause = "the column holds bytes that are not UTF-8 text"
            raise row_error(name, number, cause, lines=lines) from None
    return as_text(value)


def padded(cells: Sequence[object], width: int) -> list[object]:
    """The cells, cut or filled with None to exactly `width`."""
    return [*cells[:width], *[None] * (width - len(cells))]


@contextlib.contextmanager
def reporting_damage(name: str, what: str) -> Iterator[None]:
    """Turn any error into one that says that the file is damaged, or is not `what`.

    The libraries raise errors of every type for a file that they cannot make sense of.
    """
    try:
        yield
    except (ChartaggerError, MemoryError):
        raise
    except Exception as error:
        cause = str(error).partition("\n")[0] or type(error).__name__
        raise ChartaggerError(f"{name} is damaged, or is not {what}: {cause}") from error
