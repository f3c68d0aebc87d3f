"""Copy the headline figures from the measured tables to the README.

The benchmarks end by calling this. By itself it is `python -m scripts.docs.headline`.
"""

from __future__ import annotations

from typing import Any

from chartagger.evaluation.result_table import Table
from scripts.docs.tables import cells_of, find_table, write_table

_COLUMNS = ["", "cuts", "tags", "lemmas", "vowel errors", "speed: tags", "speed: CoNLL-U"]
# The models that have a row, with the default first. The benchmarks measure each of them.
UD_MODELS = ("msa", "open", "padt")
_SOURCES = ("padt", "essays", "modern vowels", "settings")


def _figure(table: str, row: str, column: str) -> float:
    """The number in a cell, without the interval that may follow it."""
    return float(cells_of(table)[row][column].split()[0])


def _cuts_and_tags(table: str, system: str) -> list[float]:
    return [_figure(table, system, column) for column in ("Words", "UPOS")]


def _lemmas(system: str) -> float:
    return _figure("essays", system, "bare lemmas, all words")


def _vowel_errors(system: str) -> float:
    return _figure("modern vowels", "all", system)


def _speed(command: str) -> float:
    return _figure("settings", f"`{command}`", "median ratio to UDPipe")


def table() -> Table:
    rows: list[list[Any]] = [
        [
            f"`{model}`, the default" if model == UD_MODELS[0] else f"`{model}`",
            *_cuts_and_tags("padt", f"`{model}`"),
            _lemmas(f"`{model}`"),
            _vowel_errors(f"`{model}`"),
            _speed(f"tag --model {model}"),
            _speed(f"tag --model {model} --format conllu"),
        ]
        for model in UD_MODELS
    ]
    rows += [
        ["UDPipe 1", *_cuts_and_tags("padt", "UDPipe 1"), None, None, 1.0],
        ["farahidi 0.4", None, None, _lemmas("farahidi 0.4")],
        ["text2tashkeel 0.1.0", None, None, None, _vowel_errors("text2tashkeel 0.1.0")],
        *(
            [f"{system}, published", *_cuts_and_tags("published", system)]
            for system in ("Stanza 1.3", "Trankit large")
        ),
    ]
    return Table("headline", _COLUMNS, [row + [None] * (len(_COLUMNS) - len(row)) for row in rows])


def main() -> None:
    """Rewrite the README's table, unless its sources were measured with different files."""
    fingerprints: dict[str, str] = {}
    for source in _SOURCES:
        for file, recorded in (find_table(source).fingerprints or {}).items():
            if fingerprints.setdefault(file, recorded) != recorded:
                print(f"The README is unchanged: its sources differ in their {file}.")
                return
    write_table(table(), fingerprints)


if __name__ == "__main__":
    main()
