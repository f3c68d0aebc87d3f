"""A table of results, as text, as tab-separated cells, as Markdown or as JSON values."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from chartagger.formats.escaping import escape_cell
from chartagger.formats.table import aligned


def show(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.2f}"
    return "-" if value is None else f"{value:,}" if isinstance(value, int) else str(value)


@dataclass
class Table:
    title: str
    columns: list[str]
    rows: list[list[Any]]
    # "bars" draws the column named "share".
    display: Literal["plain", "bars", "heat map"] = "plain"

    def numeric(self, column: int) -> bool:
        return not any(isinstance(row[column], str) for row in self.rows)

    def text(self) -> str:
        cells = [self.columns, *([show(value) for value in row] for row in self.rows)]
        right = [self.numeric(column) for column in range(len(self.columns))]
        return f"{self.title}\n{aligned(cells, right)}"

    def markdown(self) -> str:
        rule = ["--:" if self.numeric(column) else "---" for column in range(len(self.columns))]
        rows = [self.columns, rule, *([show(value) for value in row] for row in self.rows)]
        return "".join(f"| {' | '.join(row)} |\n" for row in rows)

    def tsv(self) -> Iterator[str]:
        def cell(value: Any) -> str:
            if isinstance(value, float):
                return f"{value:.4f}"
            return "" if value is None else escape_cell(str(value))

        return ("\t".join(map(cell, row)) + "\n" for row in [self.columns, *self.rows])

    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]
