"""The file that `align` writes, and that its supervised methods learn from."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from chartagger.document import Segment
from chartagger.errors import ChartaggerError
from chartagger.files import FilePath, display_name
from chartagger.formats import jsonl
from chartagger.formats.base import Source
from chartagger.formats.escaping import escape_cell, unescape
from chartagger.formats.headed_rows import read_table
from chartagger.text.decoding import read_lines

# For each row of a word, each system's form and tag, or None for a gap.
AlignedWord = list[tuple[tuple[str, str] | None, ...]]

_KEYS = ("text", "start", "end", "form", "tag")


@dataclass(frozen=True, slots=True)
class AlignedRow:
    """One row of an alignment.

    Attributes:
        word: The number of the word, from 1.
        segments: One segment of each system, or None where that system has none.
    """

    word: int
    segments: tuple[Segment | None, ...]


def as_tsv(rows: Iterable[AlignedRow], names: Sequence[str]) -> Iterator[str]:
    labels = [Path(name).name.split(".")[0].lower() for name in names]
    if len(set(labels)) < len(labels):
        labels = [f"{label}{number}" for number, label in enumerate(labels, 1)]
    columns = (escape_cell(f"{label}_{cell}") for label in labels for cell in ("form", "tag"))
    yield "\t".join(["word", "row", *columns]) + "\n"
    for word, group in itertools.groupby(rows, lambda row: row.word):
        for number, row in enumerate(group, 1):
            cells = [
                f"{escape_cell(segment.form)}\t{escape_cell(segment.tag)}" if segment else "\t"
                for segment in row.segments
            ]
            yield "\t".join([str(word), str(number), *cells]) + "\n"


def as_jsonl(rows: Iterable[AlignedRow], names: Sequence[str]) -> Iterator[str]:
    for row in rows:
        yield jsonl.to_line(
            {
                "word": row.word,
                "segments": [
                    segment and {name: getattr(segment, name) for name in _KEYS}
                    for segment in row.segments
                ],
            }
        )


WRITERS = {"tsv": as_tsv, "jsonl": as_jsonl}


def read_aligned(path: FilePath) -> list[AlignedWord]:
    """The words of an alignment file.

    Each system has a `NAME_form` and a `NAME_tag` column. Adjacent rows are of one word if they
    agree in all the other columns but `row`.
    """
    source = Source(display_name(path), enumerate(read_lines(path), 1))
    rows = [row for _, row in read_table(source, ("word", "row")) if row]
    columns = list(max(rows, key=len, default=()))
    labels = [column.removesuffix("_tag") for column in columns if column.endswith("_tag")]
    if len(labels) < 2:
        raise ChartaggerError(f"{source.name} has no rows with NAME_form and NAME_tag columns")
    word_columns = [
        column for column in columns if column != "row" and not column.endswith(("_form", "_tag"))
    ]

    def cell(row: dict[str, str], label: str) -> tuple[str, str] | None:
        form, tag = (unescape(row.get(f"{label}_{name}", "")) for name in ("form", "tag"))
        return (form, tag) if tag else None

    words = itertools.groupby(rows, lambda row: [row.get(column) for column in word_columns])
    return [[tuple(cell(row, label) for label in labels) for row in word] for _, word in words]
