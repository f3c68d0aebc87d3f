"""Reading a Parquet file in batches."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from chartagger.errors import ChartaggerError
from chartagger.files import FilePath
from chartagger.progress import notify
from chartagger.tables import ReadOptions
from chartagger.tables.base import Row, Table, reporting_damage, text_to_tag
from chartagger.tables.columns import find_column, places_of
from chartagger.tables.parquet.metadata import places_by_level, range_index
from chartagger.tables.parquet.values import WHAT, converter, pyarrow

_BATCH_ROWS = 10_000
_BUFFER_BYTES = 1 << 20
# Nanoseconds in 64 bits reach from 1677 to 2262.
_MOST_MILLISECONDS = (1 << 63) // 10**6


@dataclass(kw_only=True)
class ParquetTable(Table):
    """A table, with what is needed to read its batches again."""

    schema: Any
    int96_unit: str


@contextlib.contextmanager
def _opened(path: FilePath, name: str, int96_unit: str) -> Iterator[Any]:
    # Given a name, pyarrow would take one such as `s3://...` for an address.
    with reporting_damage(name, WHAT), open(path, "rb") as stream:
        # With these settings it does not hold a whole row group.
        yield pyarrow("pyarrow.parquet").ParquetFile(
            stream,
            buffer_size=_BUFFER_BYTES,
            pre_buffer=False,
            coerce_int96_timestamp_unit=int96_unit,
        )


def batches(
    path: FilePath, name: str, int96_unit: str, columns: list[str] | None = None
) -> Iterator[Any]:
    with _opened(path, name, int96_unit) as file:
        # One row group at a time, so that a batch never joins two dictionaries of values.
        for group in range(file.num_row_groups):
            yield from file.iter_batches(_BATCH_ROWS, [group], columns, use_threads=False)


def _timestamps(array: Any) -> Iterator[Any]:
    """Yield each array of timestamps inside `array: [rows]`, however deeply it is nested.

    Each is a NumPy array `[timestamps]` of integers in the timestamps' unit, without the nulls.
    """
    types = pyarrow().types
    if types.is_timestamp(array.type):
        yield array.drop_null().cast(pyarrow().int64()).to_numpy()
    elif types.is_struct(array.type):
        for child in array.flatten():
            yield from _timestamps(child)
    elif types.is_nested(array.type):
        yield from _timestamps(array.values)


def _int96_unit(path: FilePath, name: str) -> str:
    """The unit in which to read the INT96 timestamps of Spark and Hive.

    It is nanoseconds, unless a timestamp would overflow in them, and then microseconds.
    """
    with _opened(path, name, "ns") as file:
        columns = [column.path for column in file.schema if column.physical_type == "INT96"]

    def runs(unit: str) -> Iterator[Any]:
        for batch in batches(path, name, unit, columns) if columns else ():
            for array in batch.columns:
                yield from _timestamps(array)

    if not any((abs(run) >= _MOST_MILLISECONDS).any() for run in runs("ms")):
        return "ns"
    # The product overflows just as the nanoseconds do, so only lost digits make the two differ.
    if any(
        (fine != coarse * 1000).any() for fine, coarse in zip(runs("ns"), runs("us"), strict=True)
    ):
        notify(f"{name}: times are cut to microseconds, as some are before 1678 or after 2261")
    return "us"


def _find_column(column: str | None, names: list[str], schema: Any, source: str) -> int:
    if column and not column.isdecimal() and not places_of(column, names):
        places = places_by_level(column, schema)
        if len(places) == 1:
            return places[0]
        if places:
            choices = " or ".join(f"{index + 1} for {names[index]}" for index in places)
            raise ChartaggerError(
                f"{source} has {len(places)} columns under {column!r}: give --column {choices}"
            )
    return find_column(column, names, source)


def read(path: FilePath, name: str, options: ReadOptions) -> Table:
    unit = _int96_unit(path, name)
    with _opened(path, name, unit) as file:
        schema = file.schema_arrow
        converters = [converter(field.type) for field in schema]
        pandas_index = range_index(schema, file.metadata.num_rows)
        columns = [*schema.names, pandas_index[0]] if pandas_index else schema.names
        text_column = _find_column(options.column, columns, schema, name)

    def value(arrays: list[Any], column: int, row_in_batch: int, number: int) -> object:
        if pandas_index and column == len(arrays):
            return pandas_index[1][number - 1]
        return converters[column](arrays[column][row_in_batch])

    def cells(arrays: list[Any], row_in_batch: int, number: int) -> Iterator[object]:
        with reporting_damage(name, WHAT):
            yield from (
                value(arrays, column, row_in_batch, number) for column in range(len(columns))
            )

    def rows() -> Iterator[Row]:
        numbers = itertools.count(1)
        with reporting_damage(name, WHAT):
            for batch in batches(path, name, unit):
                arrays = batch.columns
                for row_in_batch, number in zip(range(len(batch)), numbers, strict=False):
                    cell = value(arrays, text_column, row_in_batch, number)
                    text = text_to_tag(cell, name, number, lines=False)
                    yield Row(number, text, cells(arrays, row_in_batch, number))

    return ParquetTable(name, path, "parquet", columns, rows(), schema=schema, int96_unit=unit)
