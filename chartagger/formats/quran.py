"""The Quranic Arabic Corpus: a segment a row in extended Buckwalter, read as a verse a sentence."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from chartagger.document import Part, Sentence
from chartagger.formats.base import Source, shown
from chartagger.text.buckwalter import extended_to_arabic

_LOCATION = re.compile(r"\(([0-9]+:[0-9]+):([0-9]+):[0-9]+\)")


class _Row(NamedTuple):
    verse: str
    word: str
    part: Part


def recognises(lines: Sequence[str]) -> bool:
    return any(_LOCATION.fullmatch(line.split("\t")[0].strip()) and "\t" in line for line in lines)


def _rows(source: Source) -> Iterator[_Row]:
    for number, line in source.lines:
        if not line.strip() or line.startswith(("#", "LOCATION")):
            continue
        cells = [cell.strip() for cell in line.split("\t")]
        location = _LOCATION.fullmatch(cells[0])
        if not location:
            source.reject(number, f"expected a location such as (1:1:1:1), got {shown(cells[0])}")
        elif len(cells) < 3 or not cells[2]:
            source.reject(number, "expected a location, a form and a tag, with tabs between")
        elif cells[1]:  # an elided pronoun has a row and no letters
            form = extended_to_arabic(cells[1])
            yield _Row(location[1], location[2], Part(len(form), form, cells[2]))


def read(source: Source) -> Iterator[Sentence]:
    for _, verse in itertools.groupby(_rows(source), lambda row: row.verse):
        words = itertools.groupby(verse, lambda row: row.word)
        analyses = [tuple(row.part for row in rows) for _, rows in words]
        yield Sentence.from_parts(("".join(it.form for it in parts), parts) for parts in analyses)
