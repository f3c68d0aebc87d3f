"""What pandas and Spark note about a table in a Parquet file's metadata."""

from __future__ import annotations

import ast
import contextlib
import json
from collections.abc import Sequence
from typing import Any

from chartagger.tables.columns import places_of, unused_names
from chartagger.tables.parquet.values import pyarrow

_PANDAS, _SPARK = b"pandas", b"org.apache.spark.sql.parquet.row.metadata"
_TEXT = {"pandas_type": "unicode", "numpy_type": "object", "metadata": None}


def _notes(schema: Any, key: bytes) -> dict[str, Any]:
    """The JSON object that the schema's metadata holds under `key`, or an empty one."""
    with contextlib.suppress(ValueError):
        if isinstance(notes := json.loads((schema.metadata or {}).get(key, b"{}")), dict):
            return notes
    return {}


def range_index(schema: Any, row_count: int) -> tuple[str, range] | None:
    """The name and values of an evenly spaced index, which pandas does not store as a column."""
    for index in _notes(schema, _PANDAS).get("index_columns", ()):
        if isinstance(index, dict) and index.get("kind") == "range":
            values = range(index["start"], index["stop"], index["step"])
            name = index.get("name")
            if len(values) == row_count and (name is not None or values != range(row_count)):
                wanted = "__index_level_0__" if name is None else str(name)
                return unused_names([wanted], schema.names)[0], values
    return None


def _levels(name: str) -> tuple[str, ...]:
    """The levels of a column's label. pandas stores a label of several as the text of a tuple."""
    with contextlib.suppress(ValueError, SyntaxError):
        if isinstance(label := ast.literal_eval(name), tuple):
            return tuple(map(str, label))
    return (name,)


def places_by_level(column: str, schema: Any) -> list[int]:
    """The indexes of the columns whose label has this name as a level, or as all levels joined."""
    if len(_notes(schema, _PANDAS).get("column_indexes", ())) < 2:
        return []
    labels = map(_levels, schema.names)
    return [
        index for index, label in enumerate(labels) if places_of(column, [*label, " ".join(label)])
    ]


def with_text_columns(schema: Any, names: Sequence[str]) -> Any:
    """The schema with new text columns, and with pandas's and Spark's metadata updated to match."""
    arrow = pyarrow()
    metadata = dict(schema.metadata or {})
    if pandas := _notes(schema, _PANDAS):
        levels = pandas.get("column_indexes", [])
        if len(levels) > 1:
            taken = [label[0] for label in map(_levels, schema.names) if not any(label[1:])]
            names = [str((name, *[""] * (len(levels) - 1))) for name in unused_names(names, taken)]
        # pandas converts every label to its level's type, so numbers and dates must become text.
        for level in levels:
            if level.get("pandas_type") != "unicode":
                level.update(_TEXT)
        columns = pandas.setdefault("columns", [])
        columns += [{"name": name, "field_name": name, **_TEXT} for name in names]
        metadata[_PANDAS] = json.dumps(pandas).encode()
    # Spark reads only the columns that its own copy of the schema lists.
    if "fields" in (spark := _notes(schema, _SPARK)):
        settings = {"type": "string", "nullable": True, "metadata": {}}
        spark["fields"] += [{"name": name, **settings} for name in names]
        metadata[_SPARK] = json.dumps(spark).encode()
    fields = [*schema, *(arrow.field(name, arrow.string()) for name in names)]
    return arrow.schema(fields, metadata or None)
