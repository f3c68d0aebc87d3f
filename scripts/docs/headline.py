"""Copy the headline figures from the measured tables to the README.

The benchmarks end by calling this. By itself it is `python -m scripts.docs.headline`.
"""

from __future__ import annotations

from typing import Any

from chartagger.evaluation.result_table import Table
from scripts.docs.tables import publish, published

_COLUMNS = ["", "cuts", "tags", "lemmas", "vowel errors", "speed"]


def table() -> Table:
    def figure(name: str, row: str, column: str) -> float:
        return float(published(name)[row][column].split()[0])

    def on_padt(name: str, row: str) -> list[float]:
        return [figure(name, row, it) for it in ("Words", "UPOS")]

    rows: list[list[Any]] = [
        [
            "chartagger",
            *on_padt("padt", "`padt`"),
            figure("essays", "`msa`", "bare lemmas"),
            figure("vowels", "`msa`, Tashkeela", "DER"),
            figure("settings", "`tag --model msa`", "median ratio to UDPipe"),
        ],
        ["UDPipe 1", *on_padt("padt", "UDPipe 1"), None, None, 1.0],
        ["farahidi 0.4", None, None, figure("essays", "farahidi 0.4", "bare lemmas"), None, None],
        *(
            [f"{it}, published", *on_padt("published", it), None, None, None]
            for it in ("Stanza 1.3", "Trankit large")
        ),
        *(
            [f"{it}, published", None, None, None, figure("published vowels", it, "DER"), None]
            for it in ("Farasa", "Shakkala")
        ),
    ]
    return Table("headline", _COLUMNS, rows)


def main() -> None:
    publish("headline", _COLUMNS, table().rows)


if __name__ == "__main__":
    main()
