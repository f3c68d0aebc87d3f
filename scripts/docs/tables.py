"""Putting measured tables into the docs, between `<!-- NAME -->` and `<!-- end -->`."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from chartagger.evaluation.result_table import Table
from chartagger.files import write_text

ROOT = Path(__file__).parents[2]
# Models that several scripts need are kept here. Delete the folder to train them again.
WORK = ROOT / "build" / "experiments"


def _pages_with(name: str) -> tuple[re.Pattern[str], list[Path]]:
    block = re.compile(f"(<!-- {re.escape(name)} -->\n)(.*?)(<!-- end -->)", re.DOTALL)
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("models/*.md")]
    homes = [page for page in pages if block.search(page.read_text(encoding="utf-8"))]
    if not homes:
        raise SystemExit(f"no page has a place for the table {name!r}")
    return block, homes


def publish(name: str, columns: list[str], rows: list[list[Any]]) -> None:
    table = Table(name, columns, rows)
    print(table.text(), flush=True)
    block, homes = _pages_with(name)
    for page in homes:
        text = page.read_text(encoding="utf-8")
        write_text(page, [block.sub(lambda it: it[1] + table.markdown() + it[3], text)])


def published(name: str) -> dict[str, dict[str, str]]:
    """A table's cells as they stand in the docs, by their row's first cell and their column."""
    block, homes = _pages_with(name)
    lines = block.findall(homes[0].read_text(encoding="utf-8"))[0][1].splitlines()
    columns, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
    return {row[0]: dict(zip(columns, row, strict=True)) for row in rows}
