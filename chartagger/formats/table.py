"""A table for the terminal, with one segment on each row."""

from __future__ import annotations

import re
from collections.abc import Sequence

from chartagger.document import Sentence
from chartagger.formats.base import Writer
from chartagger.text.characters import ARABIC_LETTER, is_invisible, is_mark, is_wide

# Each right-to-left cell is isolated, or it would swap places with the cells beside it.
_LEFT_TO_RIGHT, _ISOLATE, _END_ISOLATE = "\u200e", "\u2068", "\u2069"
# Control characters in the user's text must neither end that isolation nor drive the terminal.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_HEBREW = re.compile("[\u0590-\u05ff]")
_ONE_COLUMN_EACH = re.compile("[ -~\u0621-\u064a،؛؟]*")


def display_width(text: str) -> int:
    """How many of a terminal's columns the text takes."""
    if _ONE_COLUMN_EACH.fullmatch(text):
        return len(text)
    visible = (
        char for char in text if char == "\u0640" or not (is_mark(char) or is_invisible(char))
    )
    return sum(1 + is_wide(char) for char in visible)


def without_controls(text: str) -> str:
    return _CONTROLS.sub("\ufffd", text)


def is_right_to_left(text: str) -> bool:
    return bool(ARABIC_LETTER.search(text) or _HEBREW.search(text))


def _isolated(text: str) -> str:
    text = without_controls(text)
    if not is_right_to_left(text):
        return text
    return f"{_LEFT_TO_RIGHT}{_ISOLATE}{text}{_END_ISOLATE}{_LEFT_TO_RIGHT}"


def aligned(rows: Sequence[Sequence[str]], right: Sequence[bool]) -> str:
    """Lay rows out in columns. `right` says for each column whether it is flush right."""
    cells = [[_isolated(cell) for cell in row] for row in rows]
    widths = [max(map(display_width, column)) for column in zip(*cells, strict=True)]
    lines = []
    for row in cells:
        padded = []
        for cell, width, flush_right in zip(row, widths, right, strict=True):
            padding = " " * (width - display_width(cell))
            padded.append(padding + cell if flush_right else cell + padding)
        lines.append("  ".join(padded).rstrip(" ") + "\n")
    return "".join(lines)


def _write(sentence: Sentence, universal: bool) -> str:
    # Latin columns come first and a segment has a row, so no cell mixes the two directions.
    rows = [["#", "confidence", "tag", "form", "token"]]
    for number, token in enumerate(sentence.tokens, 1):
        confidence = "" if token.confidence is None else f"{token.confidence:.2f}"
        first, *rest = token.parts
        rows.append([str(number), confidence, first.tag, first.form, token.text])
        rows += [["", "", part.tag, part.form, ""] for part in rest]
    return aligned(rows, [True, True, False, True, True]) + "\n"


WRITER = Writer(_write, shows_confidence=True)
