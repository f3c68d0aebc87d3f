"""The Quranic Arabic Corpus: a segment a row in extended Buckwalter, read as a verse a sentence."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from chartagger.document import Part, Sentence
from chartagger.formats.base import Source, shown
from chartagger.formats.tables import has_header, read_table
from chartagger.text.buckwalter import extended_to_arabic

_COLUMNS = ("location", "form", "tag")
_LOCATION = re.compile(r"\(([0-9]+:[0-9]+):([0-9]+):[0-9]+\)")


class _Row(NamedTuple):
    verse: str
    word: str
    part: Part


def recognises(lines: Sequence[str]) -> bool:
    return has_header(lines, _COLUMNS) or any(map(_starts_with_location, lines))


def _starts_with_location(line: str) -> bool:
    return bool(_LOCATION.fullmatch(line.partition("\t")[0])) and "\t" in line


def _rows(source: Source) -> Iterator[_Row]:
    source.lines = (entry for entry in source.lines if not entry[1].startswith("#"))
    if _starts_with_location(source.peek()):  # an excerpt, without the header
        source.lines = itertools.chain([(0, "\t".join([*_COLUMNS, "features"]))], source.lines)
    for number, row in read_table(source, _COLUMNS):
        if not row:
            continue
        place, form, tag = (row[column] for column in _COLUMNS)
        if not (location := _LOCATION.fullmatch(place)):
            source.reject(number, f"expected a location such as (1:1:1:1), got {shown(place)}")
        elif not form.isascii() or not tag:
            source.reject(number, "expected a form in Buckwalter and a tag")
        elif form:  # an elided pronoun has a row and no letters
            yield _Row(location[1], location[2], Part(len(form), extended_to_arabic(form), tag))


def read(source: Source) -> Iterator[Sentence]:
    for _, verse in itertools.groupby(_rows(source), lambda row: row.verse):
        words = itertools.groupby(verse, lambda row: row.word)
        analyses = [tuple(row.part for row in rows) for _, rows in words]
        yield Sentence.from_parts(("".join(it.form for it in parts), parts) for parts in analyses)
