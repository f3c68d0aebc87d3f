"""The type of a dictionary entry, and the reader of the project's word lists."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from chartagger.morphology.regular import Paradigm
from chartagger.morphology.spelling import from_written
from chartagger.text.decoding import read_lines

FOLDER = Path(__file__).parent


class Entry(NamedTuple):
    """A stem with its lexeme, in Buckwalter."""

    headword: str
    tag: str
    root: str
    gloss: str
    stem: str
    paradigm: Paradigm


def rows(name: str, width: int) -> Iterator[list[str]]:
    """Yield the cells of each line of a file in this folder, padded with empty ones to `width`."""
    for line in read_lines(FOLDER / name):
        if line and not line.startswith("#"):
            cells = line.split("\t")
            yield cells + [""] * (width - len(cells))


def transliterated(word: str) -> str:
    """Return a word in Buckwalter. A first alef with a kasra or a damma becomes an alef wasla."""
    return re.sub("^A(?=[iu])", "{", from_written(word))
