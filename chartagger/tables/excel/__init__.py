"""Reading and writing Excel workbooks, as streams of XML.

Read `reading.py` first, which opens one sheet as a table. `extending.py` adds columns to a copy of
a workbook, and `writing.py` makes a new one. Below them, `workbook.py` gives the values of cells,
`package.py` handles the ZIP archive, and `markup.py` its XML.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from chartagger.files import FilePath
from chartagger.tables.base import Result, Table
from chartagger.tables.excel.extending import extend_workbook
from chartagger.tables.excel.reading import SheetTable, read
from chartagger.tables.excel.writing import new_workbook

__all__ = ["read", "write"]


def write(path: FilePath, table: Table, added: Sequence[str], results: Iterable[Result]) -> None:
    if isinstance(table, SheetTable):
        extend_workbook(path, table, added, results)
    else:
        new_workbook(path, table, added, results)
