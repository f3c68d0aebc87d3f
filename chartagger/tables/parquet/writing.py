"""Writing a table as Parquet."""

from __future__ import annotations

import datetime
import itertools
import pickle
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from chartagger.files import FilePath, to_utf8, write_atomically
from chartagger.tables.base import Result, Table, as_text, reporting_damage
from chartagger.tables.columns import keys_for
from chartagger.tables.parquet.metadata import with_text_columns
from chartagger.tables.parquet.reading import ParquetTable, batches
from chartagger.tables.parquet.values import WHAT, pyarrow

_BATCH_ROWS = 10_000


def write(path: FilePath, table: Table, added: Sequence[str], results: Iterable[Result]) -> None:
    parquet = pyarrow("pyarrow.parquet")
    if isinstance(table, ParquetTable):
        output = _extended(table, added, iter(results))
    else:
        output = _converted(table, added, iter(results))
    with write_atomically(path) as stream, parquet.ParquetWriter(stream, next(output)) as writer:
        for batch in output:
            writer.write_batch(batch)


def _array(values: Iterable[object], arrow_type: Any) -> Any:
    """An Arrow array `[rows]` of one column's values."""
    arrow = pyarrow()
    if arrow_type == arrow.string():
        values = (None if text is None else to_utf8(text) for text in map(as_text, values))
    return arrow.array(list(values), arrow_type)


def _extended(
    table: ParquetTable, added: Sequence[str], results: Iterator[Result]
) -> Iterator[Any]:
    """Yield the schema, and then the input's batches with the new columns, so no type changes."""
    arrow = pyarrow()
    with reporting_damage(table.name, WHAT):
        schema = with_text_columns(table.schema, added)
    yield schema
    for batch in filter(len, batches(table.path, table.name, table.int96_unit)):
        new_columns = zip(
            *(cells for _, cells in itertools.islice(results, len(batch))), strict=True
        )
        arrays = [*batch.columns, *(_array(values, arrow.string()) for values in new_columns)]
        yield arrow.RecordBatch.from_arrays(arrays, schema=schema)


def _converted(table: Table, added: Sequence[str], results: Iterator[Result]) -> Iterator[Any]:
    """Yield the schema, and then the batches, for a table of another kind.

    The batches wait on disk until all are read, since the last row may change a column's type.
    """
    arrow = pyarrow()
    keys = keys_for(table, added)
    column_types: list[set[str]] = [set() for _ in keys]
    batch_count = 0
    with tempfile.TemporaryFile() as spool:
        flattened = ([*map(_flat, row.cells), *new_cells] for row, new_cells in results)
        while rows := list(itertools.islice(flattened, _BATCH_ROWS)):
            columns = list(zip(*rows, strict=True))
            for types, values in zip(column_types, columns, strict=True):
                types.update(_type_name(value) for value in values if value is not None)
            pickle.dump(columns, spool)
            batch_count += 1
        arrow_types = [arrow.type_for_alias(_common_type(types)) for types in column_types]
        schema = arrow.schema(zip(map(to_utf8, keys), arrow_types, strict=True))
        yield schema
        spool.seek(0)
        for _ in range(batch_count):
            arrays = list(map(_array, pickle.load(spool), arrow_types))
            yield arrow.RecordBatch.from_arrays(arrays, schema=schema)


def _flat(value: object) -> object:
    """A nested value as text. It will be written as text, and may be too deep to pickle."""
    return as_text(value) if isinstance(value, list | dict) else value


_TYPE_NAMES = {
    bool: "bool",
    float: "double",
    datetime.datetime: "timestamp[us]",
    datetime.date: "date32",
    datetime.time: "time64[us]",
}


def _type_name(value: object) -> str:
    """Arrow's name for a value's type, or `exact` for an integer that a double can hold too."""
    if type(value) is int and abs(value) < 1 << 63:
        return "exact" if abs(value) <= 1 << 53 else "int64"
    return _TYPE_NAMES.get(type(value), "string")


def _common_type(types: set[str]) -> str:
    """The type that holds all the values, which is text for a mixture."""
    others = types - {"exact"}
    if "exact" in types and others not in ({"double"}, {"int64"}):
        return "string" if others else "int64"
    return others.pop() if len(others) == 1 else "string"
