"""Reading users' tables and documents, and writing a table back with new columns.

Read `texts.py` first, which turns a file of any kind into its texts. `opening.py` opens and writes
tables, as the `Table` and `Row` of `base.py`. Each kind of file has a module or a package:
`delimited`, `json_lines`, `excel`, `parquet`, `word` and `pages`.

Every run of `chartagger tag` imports this module, so it holds only the names of the kinds and the
options for reading.
"""

from __future__ import annotations

from typing import NamedTuple

from chartagger.files import FilePath, plain_suffix

# Each kind of table, and the module that has its `read` and `write`.
TABLES = {
    "csv": "delimited",
    "tsv": "delimited",
    "jsonl": "json_lines",
    "xlsx": "excel",
    "parquet": "parquet",
}
DOCUMENTS = ("docx", "html")
KINDS = ("text", *TABLES, *DOCUMENTS)

_OTHER_ENDINGS = {
    "tab": "tsv",
    "ndjson": "jsonl",
    "json": "jsonl",
    "xlsm": "xlsx",
    "pq": "parquet",
    "htm": "html",
    "xhtml": "html",
}


class ReadOptions(NamedTuple):
    """The options that say how to find the text in a file."""

    # The name of a table's column, or its number from 1.
    column: str | None = None
    # One of `KINDS`. By default it is taken from the file's ending.
    kind: str | None = None
    encoding: str | None = None
    # The name of a workbook's sheet. By default it is the first that has the column.
    sheet: str | None = None
    # Whether a row of the table names its columns.
    header: bool = True


def kind_by_ending(path: FilePath) -> str:
    """The one of `KINDS` that a file's ending names. An unknown ending gives `text`."""
    ending = plain_suffix(path).removeprefix(".")
    return ending if ending in KINDS else _OTHER_ENDINGS.get(ending, "text")


def kind_of(path: FilePath, options: ReadOptions) -> str:
    """The kind that a file is read as when no column is asked for."""
    # CSV, JSON and HTML are text files too, and are read as plain text unless a flag says
    # otherwise.
    by_ending = kind_by_ending(path)
    return options.kind or (by_ending if by_ending in ("docx", "xlsx", "parquet") else "text")
