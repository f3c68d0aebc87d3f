"""Splitting delimited text into records, whichever delimiter it was saved with."""

from __future__ import annotations

import contextlib
import csv
import io
import itertools
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from chartagger.errors import RowError
from chartagger.progress import notify
from chartagger.tables import ReadOptions
from chartagger.tables.columns import filled_width, places_of
from chartagger.tables.headers import HEAD_ROWS, find_header
from chartagger.text.decoding import MAX_LINE_CHARACTERS

_DELIMITERS = ",;\t|"
_LINES_TO_RECOGNISE = 500
_LINE = re.compile("[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
# In Excel, a first line such as `sep=;` names the delimiter.
_SEPARATOR_LINE = re.compile('"?sep=(.)"?[\r\n]+', re.IGNORECASE)


class Record(NamedTuple):
    line: int
    cells: list[str]
    # The record exactly as the file has it, without its last line ending.
    spelled: str


def split_records(
    chunks: Iterable[str], name: str, options: ReadOptions, usual: str
) -> tuple[str, Iterator[Record]]:
    """The delimiter, which is the `usual` one unless another fits better, and the records."""
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_CHARACTERS))
    lines = _lines(chunks, name)
    head = list(itertools.islice(lines, _LINES_TO_RECOGNISE))
    if head and (stated := _SEPARATOR_LINE.fullmatch(head[0])):
        return stated[1], _records(itertools.chain(head[1:], lines), stated[1], name, first_line=2)
    delimiter = max(
        dict.fromkeys(usual + _DELIMITERS), key=lambda mark: _fit(head, mark, options, usual)
    )
    if delimiter not in (usual, "\t") and options.column == "1" and not options.header:
        notify(
            f"{name}: the rows are split at {delimiter!r}; "
            "if that is part of the text, use --from text --lines in place of --column"
        )
    return delimiter, _records(itertools.chain(head, lines), delimiter, name)


def _lines(chunks: Iterable[str], name: str) -> Iterator[str]:
    """Split text into lines with their endings, since a quoted line break is part of a cell."""
    endings = io.IncrementalNewlineDecoder(None, translate=False)  # keeps CR and LF together
    unfinished: list[str] = []
    count = 0
    for chunk in chunks:
        for piece in _LINE.findall(endings.decode(chunk)):
            unfinished.append(piece)
            if piece.endswith(("\r", "\n")):
                yield "".join(unfinished)
                unfinished, count = [], count + 1
        if sum(map(len, unfinished)) > MAX_LINE_CHARACTERS:
            cause = f"the line is longer than {MAX_LINE_CHARACTERS:,} characters"
            raise RowError(name, count + 1, cause)
    if last := "".join(unfinished) + endings.decode("", final=True):
        yield last


def _fit(
    lines: Sequence[str], delimiter: str, options: ReadOptions, usual: str
) -> tuple[bool, int]:
    """Score a delimiter: whether it yields the user's column, and how many rows fit the header."""
    # Not strict, so that a stray quote is reported later and does not pick the delimiter.
    rows: list[list[str]] = []
    with contextlib.suppress(csv.Error):
        rows += itertools.islice(csv.reader(lines, delimiter=delimiter), HEAD_ROWS)
    if not (filled := list(filter(filled_width, rows))):
        return False, 0
    column = options.column or ""
    if options.header:
        header, names = find_header(rows, column)
        body = list(filter(filled_width, rows[header:]))
        splits_rows = 2 * sum(len(row) > 1 for row in body) > len(body)
    else:
        names = [""] * Counter(map(len, filled)).most_common(1)[0][0]
        is_prose = all(cell.startswith(" ") for row in filled for cell in row[1:])
        splits_rows = all(len(row) > 1 for row in filled) and not is_prose
    # Every delimiter yields a column 1, so one that splits only some rows is taken for punctuation.
    if column == "1" and delimiter != usual and not splits_rows:
        return False, 0
    is_in_range = column.isdecimal() and int(column) <= len(names)
    has_column = is_in_range or bool(column and places_of(column, names))
    return has_column, sum(len(row) == len(names) > 1 for row in rows)


def _records(
    lines: Iterator[str], delimiter: str, name: str, first_line: int = 1
) -> Iterator[Record]:
    put_back: deque[str] = deque()  # lines that turned out not to be inside a quoted cell
    taken: list[str] = []

    def take() -> str:
        taken.append(line := put_back.popleft() if put_back else next(lines, ""))
        return line

    number = first_line
    while line := take():
        cells = line.rstrip("\r\n").split(delimiter)
        if '"' in line:
            quoted = _unquoted(itertools.chain([line], iter(take, "")), delimiter)
            # Many programs write TSV without quoting, so there a quote may be only a character.
            if delimiter == "\t" and (quoted is None or _are_rows(taken)):
                put_back.extendleft(reversed(taken[1:]))
                del taken[1:]
            elif quoted is None:
                cause = 'a quoted cell does not end properly; inside one, write a quote as ""'
                raise RowError(name, number, cause)
            else:
                cells = quoted
        yield Record(number, cells, "".join(taken).rstrip("\r\n"))
        number += len(taken)
        taken.clear()


def _unquoted(lines: Iterator[str], delimiter: str) -> list[str] | None:
    try:
        return next(csv.reader(lines, delimiter=delimiter, strict=True))
    except csv.Error:
        return None


def _are_rows(lines: Sequence[str]) -> bool:
    """Whether these lines of TSV are whole rows, and not one row with a line break in a cell."""
    tabs = {line.count("\t") for line in lines if line.strip()}
    if len(lines) < 2 or len(tabs) > 1 or tabs == {0}:
        return False
    # A quote that is closed in the column where it was opened has run over whole rows.
    cells = _unquoted(iter(lines), "\t") or []
    return len(cells) == tabs.pop() + 1
