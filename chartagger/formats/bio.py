"""Named entities, with a word and its label on each row and a blank line between sentences."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from chartagger.document import UNTAGGED, Part, Sentence
from chartagger.formats.base import ENTITY, SPELLING, Source, Writer, shown
from chartagger.formats.entity_labels import (
    OUTSIDE,
    bad_label,
    is_label,
    spans_from_labels,
    word_labels,
)
from chartagger.formats.escaping import escape_cell, escape_spaces, unescape
from chartagger.formats.headed_rows import split_cells

_DOCUMENT_START = "-DOCSTART-"


def _cells(line: str) -> list[str]:
    """Split a row into the word, any middle columns, and the labels.

    A corpus of nested entities has several labels for a word. They stay together in the last cell.
    """
    if "\t" in line.strip():
        # Quotation marks belong to the word, unless the label has them too.
        cells = split_cells(line, "\t") if line.rstrip().endswith('"') else line.split("\t")
        return [cell.strip() for cell in cells if cell.strip()] or [line]
    word, *rest = line.split()
    return [word, " ".join(rest)] if rest and all(map(is_label, rest)) else [word, *rest]


def recognises(lines: Sequence[str]) -> bool:
    rows = [_cells(line) for line in lines]
    labelled = [row for row in rows if row[1:] and is_label(row[-1].split()[0])]
    # The `chars` format has such labels too, but only on single characters, and never an O.
    has_words = any(
        row[-1] == OUTSIDE or (len(unescape(row[0])) > 1 and row[0] != "<none>") for row in labelled
    )
    return has_words and 2 * len(labelled) > len(rows)


def _word(cell: str) -> str:
    """Undo a cell's escapes, but only if our writer would have written the word that way.

    Other programs write no escapes, so a backslash in their files is part of the word.
    """
    word = unescape(cell)
    return word if escape_cell(word) == cell else cell


def _rows(source: Source) -> Iterator[tuple[str, str] | None]:
    """Each word with its label, and None where a sentence ends."""
    column_count = 0
    for number, line in source.lines:
        if not line.strip() or line.split()[0] == _DOCUMENT_START:
            yield None
            continue
        word, *rest = _cells(line)
        labels = rest[-1].split() if rest else []
        bad_labels = [label for label in labels if not is_label(label)]
        if not rest:
            source.reject(number, f"expected a word and a label such as B-PER, got {shown(line)}")
        elif bad_labels:
            source.reject(number, bad_label(bad_labels[0]))
        elif column_count not in (0, len(rest) + 1):
            source.reject(number, f"expected {column_count} columns, got {len(rest) + 1}")
        else:
            column_count = len(rest) + 1
            if rest[1:]:
                source.unread.add("the columns between the word and its label")
            if labels[1:]:
                source.unread.add("nested entities")
            yield _word(word), unescape(labels[0])
    yield None


def read(source: Source) -> Iterator[Sentence]:
    rows: list[tuple[str, str]] = []
    for row in _rows(source):
        if row:
            rows.append(row)
        elif rows:
            words, labels = zip(*rows, strict=True)
            sentence = Sentence.from_parts(
                (word, (Part(len(word), word, UNTAGGED),)) for word in words
            )
            sentence.entity_spans = spans_from_labels(sentence.tokens, labels)
            yield sentence
            rows = []


def _write(sentence: Sentence, universal: bool) -> str:
    rows = zip(sentence.tokens, word_labels(sentence), strict=True)
    lines = [f"{escape_cell(token.text)}\t{escape_spaces(label)}\n" for token, label in rows]
    return "".join(lines) + "\n"


WRITER = Writer(_write, holds=frozenset({SPELLING, ENTITY}))


def with_fields(fields: tuple[str, ...]) -> Writer:
    """The only field that this format takes is `entity`, which it always writes."""
    return WRITER
