"""Putting measured tables into the docs, between `<!-- NAME -->` and `<!-- end -->`."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from chartagger.evaluation.table import Table
from chartagger.files import write_text

ROOT = Path(__file__).parents[1]
# Models that several scripts need are kept here. Delete the folder to train them again.
WORK = ROOT / "build" / "experiments"


def publish(name: str, columns: list[str], rows: list[list[Any]]) -> None:
    table = Table(name, columns, rows)
    print(table.text(), flush=True)
    block = re.compile(f"(<!-- {re.escape(name)} -->\n).*?(<!-- end -->)", re.DOTALL)
    pages = [*ROOT.glob("docs/*.md"), *ROOT.glob("models/*.md")]
    homes = [page for page in pages if block.search(page.read_text(encoding="utf-8"))]
    if not homes:
        raise SystemExit(f"no page has a place for the table {name!r}")
    for page in homes:
        text = page.read_text(encoding="utf-8")
        write_text(page, [block.sub(lambda it: it[1] + table.markdown() + it[2], text)])
