"""Putting measured tables into the docs, and telling when one is older than its models.

A table stands between the lines `<!-- NAME -->` and `<!-- end -->`. Its last line is a comment
with a fingerprint of each shipped file that it was measured with.
`python -m scripts.docs.tables` lists the tables whose files have changed since.
"""

from __future__ import annotations

import functools
import hashlib
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from chartagger.evaluation.result_table import Table
from chartagger.files import write_text
from chartagger.models.shipped import shipped_models
from chartagger.shipped_files import DICTIONARY

ROOT = Path(__file__).parents[2]
# Models that several scripts need are kept here. Delete the folder to train them again.
WORK = ROOT / "build" / "experiments"

_BLOCK = re.compile(r"^<!-- (?P<name>[\w -]+) -->\n(?P<body>.*?)^<!-- end -->", re.S | re.M)
_STAMP = re.compile(r"^<!-- measured with: (.*) -->\n", re.M)
_NO_FILES = "no shipped file"


class PageTable(NamedTuple):
    page: Path
    name: str
    markdown: str
    # The fingerprint of each shipped file by its name, or None if the table has no such record.
    fingerprints: dict[str, str] | None

    @property
    def is_measured(self) -> bool:
        """False for a table of figures that others have published."""
        return not self.name.startswith("published")


def _shipped_files() -> dict[str, Path]:
    return shipped_models() | {"dictionary": DICTIONARY}


@functools.cache
def fingerprint(name: str) -> str:
    """A short hash of a shipped model, or of the dictionary.

    A model names its word vectors by their hash, so its fingerprint covers them too.
    """
    return hashlib.sha256(_shipped_files()[name].read_bytes()).hexdigest()[:8]


def pages() -> list[Path]:
    patterns = ("*.md", "docs/*.md", "models/*.md", "scripts/**/*.md")
    return sorted(page for pattern in patterns for page in ROOT.glob(pattern))


def tables_of(page: Path) -> Iterator[PageTable]:
    for block in _BLOCK.finditer(page.read_text(encoding="utf-8")):
        stamp = _STAMP.search(block["body"])
        fingerprints = dict(re.findall(r"(\w+) ([0-9a-f]{8})", stamp[1])) if stamp else None
        yield PageTable(page, block["name"], _STAMP.sub("", block["body"]), fingerprints)


def find_table(name: str) -> PageTable:
    for table in (table for page in pages() for table in tables_of(page)):
        if table.name == name:
            return table
    raise SystemExit(f"no page has a place for the table {name!r}")


def cells_of(name: str) -> dict[str, dict[str, str]]:
    """A table's cells as they stand in the docs, by their row's first cell and their column."""
    lines = find_table(name).markdown.splitlines()
    columns, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
    return {row[0]: dict(zip(columns, row, strict=True)) for row in rows}


def write_table(table: Table, fingerprints: dict[str, str]) -> None:
    page = find_table(table.title).page
    files = ", ".join(f"{name} {value}" for name, value in sorted(fingerprints.items()))
    body = f"{table.markdown()}<!-- measured with: {files or _NO_FILES} -->\n"

    def rewritten(block: re.Match[str]) -> str:
        is_target = block["name"] == table.title
        return f"<!-- {table.title} -->\n{body}<!-- end -->" if is_target else block[0]

    write_text(page, [_BLOCK.sub(rewritten, page.read_text(encoding="utf-8"))])


def publish(name: str, columns: list[str], rows: list[list[Any]], *, models: Sequence[str]) -> None:
    """Print a table that was just measured, and write it into the page that has its place.

    `models` names the shipped models that it was measured with, or `dictionary` for that alone.
    Any model brings the dictionary with it, since its results depend on both.
    """
    table = Table(name, columns, rows)
    print(table.text(), flush=True)
    files = [*models, "dictionary"] if models else []
    write_table(table, {file: fingerprint(file) for file in files})


def faults(tables: Iterable[PageTable]) -> Iterator[str]:
    """A line for each reason why a measured table may not be true of the shipped files."""
    shipped = _shipped_files()
    for table in tables:
        if not table.is_measured:
            continue
        where = f"{table.page.name}: the table {table.name!r}"
        if table.fingerprints is None:
            yield f"{where} does not say what it was measured with"
            continue
        named = set(re.findall(r"(?:`|--model |--init )(\w+)`", table.markdown)) & shipped.keys()
        for model in sorted(named - table.fingerprints.keys()):
            yield f"{where} shows {model}, and has no fingerprint of it"
        for file, recorded in table.fingerprints.items():
            if file not in shipped or recorded != fingerprint(file):
                yield f"{where} was measured with another {file} than the one that ships"


def stale_tables() -> list[str]:
    return list(faults(table for page in pages() for table in tables_of(page)))


if __name__ == "__main__":
    raise SystemExit("\n".join(stale_tables()) or 0)
