"""Opening a table of any kind, and writing one back."""

from __future__ import annotations

import contextlib
import importlib
import os
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from types import ModuleType

from chartagger.errors import ChartaggerError
from chartagger.files import (
    STANDARD_STREAM,
    FilePath,
    display_name,
    plain_suffix,
    read_chunks,
)
from chartagger.tables import DOCUMENTS, TABLES, ReadOptions, kind_by_ending
from chartagger.tables.base import Result, Row, Table
from chartagger.tables.columns import unused_names

_KINDS_BY_SIGNATURE = {b"PK\x03\x04": "xlsx", b"\xd0\xcf\x11\xe0": "xlsx", b"PAR1": "parquet"}
# Byte-order marks, the zeros of UTF-16 and white space.
_BEFORE_TEXT = b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n"


def _module(kind: str) -> ModuleType:
    return importlib.import_module(f"{__package__}.{TABLES[kind]}")


@contextlib.contextmanager
def as_file(path: FilePath) -> Iterator[FilePath]:
    """A file that can be read more than once: the path itself, or a copy of a pipe."""
    if path != STANDARD_STREAM and os.path.isfile(path):
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        copy = os.path.join(folder, "input")
        with open(copy, "wb") as stream:
            stream.writelines(read_chunks(path))
        yield copy


@contextlib.contextmanager
def open_table(path: FilePath, options: ReadOptions) -> Iterator[Table]:
    """Open a table and find its column.

    Args:
        path: The file. `-` is standard input.
        options: The column, and whatever else the user has said of the file.

    Returns:
        A context manager for the table, whose rows are read as they are asked for.

    Raises:
        ChartaggerError: The file cannot be read, is no table, or has no such column.
    """
    name = display_name(path)
    kind = options.kind or kind_by_ending(path)
    if kind in DOCUMENTS or options.kind == "text":
        raise ChartaggerError(f"{name} is read as {kind}, which has no columns: leave --column out")
    with contextlib.ExitStack() as stack:
        if kind not in ("csv", "tsv"):
            path = stack.enter_context(as_file(path))
        if kind == "text":
            kind = _kind_by_content(path)
        if options.sheet and kind != "xlsx":
            raise ChartaggerError(f"{name} is not a workbook: leave --sheet out")
        yield _module(kind).read(path, name, options._replace(kind=kind))


def _kind_by_content(path: FilePath) -> str:
    head = next(read_chunks(path), b"")
    return _KINDS_BY_SIGNATURE.get(
        head[:4], "jsonl" if head.lstrip(_BEFORE_TEXT)[:1] == b"{" else "csv"
    )


def check_output(path: FilePath, source: FilePath) -> None:
    """Stop before writing a file that a spreadsheet would refuse for its ending."""
    ending, kind = os.path.splitext(path)[1].lower(), kind_by_ending(path)
    if ending in (".xls", ".xlsb", ".ods") or (
        kind in ("xlsx", "parquet") and ending != plain_suffix(path)
    ):
        raise ChartaggerError(
            f"cannot write {path}: end it in .csv, .tsv, .jsonl, .xlsx or .parquet"
        )
    has_macros = plain_suffix(source) == ".xlsm"
    if kind == "xlsx" and (ending == ".xlsm") != has_macros:
        raise ChartaggerError(f"cannot write {path}: end it in .xls{'m' if has_macros else 'x'}")


def write_table(
    path: FilePath, table: Table, names: Sequence[str], results: Iterable[Result]
) -> None:
    """Write every row of a table, with new columns after the existing ones.

    Args:
        path: The file, of the kind that its ending names. It is written whole or not at all.
        table: The open table.
        names: The new columns. One that the table has already is given a number.
        results: Each of the table's rows, in order, with its new cells.

    Raises:
        ChartaggerError: A row is malformed or does not fit, or the file cannot be written.
    """
    current: Row | None = None

    def tracked() -> Iterator[Result]:
        nonlocal current
        for row, cells in results:
            current = row
            yield row, cells

    added = unused_names(names, table.columns)
    try:
        _module(kind_by_ending(path)).write(path, table, added, tracked())
    except RecursionError:
        # Python can parse values that nest deeper than it can write.
        if current is None:
            raise
        raise table.problem(current.number, "values nest too deep to be written") from None
