"""A row for each segment, for spreadsheets and data frames."""

from __future__ import annotations

import functools
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from chartagger.document import NO_MORPHOLOGY, Morphology, Part, Parts, Sentence, Token
from chartagger.formats.base import CUTS, ENTITY, SPELLING, TAGS, Source, Writer, shown
from chartagger.formats.entity_labels import (
    OUTSIDE,
    bad_label,
    is_label,
    segment_labels,
    spans_from_labels,
)
from chartagger.formats.escaping import escape_cell, unescape
from chartagger.formats.fields import (
    FIELDS,
    TRANSLITERATED,
    VOWELLED,
    joined_vowelled,
    sorted_features,
    to_morphology,
    vowelled_pieces,
)
from chartagger.formats.headed_rows import has_header, read_table

_COLUMNS = ("sentence", "token", "start", "end", "text", "form", "tag")
# Wider gaps between tokens are narrowed, so that an offset cannot ask for any amount of memory.
_WIDEST_GAP = 100
_YES, _NO = ("true", "yes", "1", "1.0"), ("false", "no", "0", "0.0", "")


class Row(NamedTuple):
    line: int
    sentence: int
    token: int
    start: int
    text: str
    part: Part
    confidence: float | None
    vowelled: str
    transliterated: str
    # The entity label, or None in a file without that column.
    entity: str | None


def recognises(lines: Sequence[str]) -> bool:
    return has_header(lines, _COLUMNS)


def _whole_number(cell: str) -> int:
    """A spreadsheet may have written 1234 as 1,234 or 1234.0."""
    return int(re.sub(r"[.,]0{1,2}$|[\s,.](?=\d{3})", "", cell))


def _morphology(cells: dict[str, str]) -> Morphology | None:
    values = {name: unescape(cells[name]) for name in FIELDS if name in cells}
    if not values:
        return None
    return to_morphology({**values, "guessed": values.get("guessed", "").lower() in _YES})


def read_rows(source: Source) -> Iterator[Row]:
    for number, cells in read_table(source, _COLUMNS):
        if not cells:
            continue
        text, form, tag = (unescape(cells[name]) for name in ("text", "form", "tag"))
        try:
            sentence, token, start, end = (_whole_number(cells[name]) for name in _COLUMNS[:4])
            confidence_cell = cells.get("confidence")
            confidence = float(confidence_cell.replace(",", ".")) if confidence_cell else None
        except ValueError:
            source.reject(number, "sentence, token, start, end and confidence must be numbers")
            continue
        entity = (unescape(cells[ENTITY]) or OUTSIDE) if ENTITY in cells else None
        if not (form and tag):
            source.reject(number, "the form or the tag is empty")
        elif not text and end != start:
            source.reject(number, "the text is empty")
        elif cells.get("guessed", "").lower() not in _YES + _NO:
            source.reject(number, f"guessed must be true or false, got {shown(cells['guessed'])}")
        elif entity and not is_label(entity):
            source.reject(number, bad_label(entity))
        else:
            part = Part(len(text), form, tag, _morphology(cells))
            vowelled = unescape(cells.get(VOWELLED, ""))
            latin = unescape(cells.get(TRANSLITERATED, ""))
            yield Row(
                number, sentence, token, start, text, part, confidence, vowelled, latin, entity
            )


def read(source: Source) -> Iterator[Sentence]:
    for _, sentence_rows in itertools.groupby(read_rows(source), lambda row: row.sentence):
        pieces: list[str] = []
        tokens: list[Token] = []
        labels: list[str | None] = []
        sentence_start = position = stated_end = 0
        for _, token_rows in itertools.groupby(sentence_rows, lambda row: row.token):
            rows = list(token_rows)
            labels += [row.entity for row in rows]
            text, start = "".join(row.text for row in rows) or rows[0].part.form, rows[0].start
            if not tokens:
                sentence_start = position = stated_end = start
            gap = start - stated_end if 0 <= start - stated_end <= _WIDEST_GAP else 1
            parts = tuple(row.part for row in rows)
            missing_length = len(text) - sum(part.length for part in parts)
            parts = (parts[0]._replace(length=parts[0].length + missing_length), *parts[1:])
            tokens.append(Token(text, position + gap, parts, rows[0].confidence))
            tokens[-1].vowelled = joined_vowelled((row.vowelled for row in rows), text)
            tokens[-1].transliterated = rows[0].transliterated or None
            pieces.append(" " * gap + text)
            position, stated_end = tokens[-1].end, start + len(text)
        filled_labels = (label or OUTSIDE for label in labels)
        spans = spans_from_labels(tokens, filled_labels) if any(labels) else None
        yield Sentence("".join(pieces), sentence_start, tokens, entity_spans=spans)


def _further_cells(
    morphology: Morphology, fields: tuple[str, ...], other_fields: dict[str, str | None]
) -> str:
    values = morphology._asdict() | other_fields
    values.update(
        features=sorted_features(morphology.features), guessed=str(morphology.guessed).lower()
    )
    return "".join("\t" + escape_cell(values[name] or "") for name in fields)


@functools.lru_cache(maxsize=1 << 15)
def _cells(
    text: str,
    parts: Parts,
    vowelled: str | None,
    latin: str | None,
    labels: tuple[str, ...],
    fields: tuple[str, ...],
) -> list[tuple[int, str, str]]:
    """For each segment its length, and the cells before and after the confidence."""
    segments: list[tuple[int, str, str]] = []
    pieces = vowelled_pieces(Token(text, 0, parts, vowelled=vowelled))
    for part, piece, label in zip(parts, pieces, labels or [OUTSIDE] * len(parts), strict=True):
        segment_text, text = text[: part.length], text[part.length :]
        before = "\t".join(map(escape_cell, (segment_text, part.form, part.tag)))
        morphology = part.morphology or NO_MORPHOLOGY
        # The whole token's Latin letters stand in its first row.
        other_fields = {VOWELLED: piece, TRANSLITERATED: None if segments else latin, ENTITY: label}
        after = _further_cells(morphology, fields, other_fields) if fields else ""
        segments.append((part.length, before, after))
    return segments


def _write(fields: tuple[str, ...], sentence: Sentence, universal: bool) -> str:
    rows = []
    labels = segment_labels(sentence) if ENTITY in fields else None
    for number, token in enumerate(sentence.tokens, 1):
        confidence = "" if token.confidence is None else f"{token.confidence:.4f}"
        start = token.start
        token_labels = tuple(labels[number - 1]) if labels else ()
        cells = _cells(
            token.text, token.parts, token.vowelled, token.transliterated, token_labels, fields
        )
        for length, before, after in cells:
            rows.append(f"\t{number}\t{start}\t{start + length}\t{before}\t{confidence}{after}\n")
            start += length
    return "".join(rows)


def _numbered(number: int, rows: str) -> str:
    return str(number) + rows[:-1].replace("\n", f"\n{number}") + "\n"


def with_fields(fields: tuple[str, ...]) -> Writer:
    return Writer(
        functools.partial(_write, fields),
        header="\t".join([*_COLUMNS, "confidence", *fields]) + "\n",
        numbered=_numbered,
        shows_confidence=True,
        shows_morphology=bool(set(fields) - {ENTITY}),
        holds=frozenset({CUTS, TAGS, SPELLING, *fields}),
    )


WRITER = with_fields(())
