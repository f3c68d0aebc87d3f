"""A character and its label on each row.

A `<space>` row separates two tokens, and a blank line separates two sentences.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from chartagger.document import Part, Sentence, Token
from chartagger.formats.base import Source, Writer, shown
from chartagger.formats.escaping import escape_cell, unescape
from chartagger.labels import Scheme, from_labels, may_follow, pieces, positions

_SPACE = "<space>\tSPACE\n"
_ROW = re.compile(r"([^\t]+)\t([BIES]-[^\t]+)(?:\t([^\t]+))?")


def recognises(lines: Sequence[str]) -> bool:
    rows = [line.rstrip() for line in lines[:20] if not line.startswith("<space>")]
    return 2 * sum(bool(_ROW.fullmatch(row)) for row in rows) > len(rows)


def read(source: Source) -> Iterator[Sentence]:
    for paragraph in source.paragraphs():
        words: list[list[tuple[int, str, str, str]]] = [[]]
        for number, line in paragraph:
            if line.startswith("<space>"):
                words.append([])
            elif row := _ROW.fullmatch(line.rstrip()):
                words[-1].append(
                    (number, unescape(row[1]), unescape(row[2]), unescape(row[3] or ""))
                )
            else:
                expected = "a character, a tab and a label such as B-NOUN"
                source.reject(number, f"expected {expected}, got {shown(line)}")
        iobes = any(label[0] in "ES" for rows in words for _, _, label, _ in rows)
        tokens = (_token(source, rows, "iobes" if iobes else "iob") for rows in words if rows)
        yield Sentence.from_parts(filter(None, tokens))


def _token(
    source: Source, rows: list[tuple[int, str, str, str]], scheme: Scheme
) -> tuple[str, tuple[Part, ...]] | None:
    """The text and parts of a token, from rows of (line number, character, label, form).

    The result is None if the rows are malformed and are to be skipped.
    """
    numbers, characters, labels, forms = zip(*rows, strict=True)
    transitions = zip([*numbers, numbers[-1]], [None, *labels], [*labels, None], strict=True)
    for number, previous, label in transitions:
        if not may_follow(previous, label, scheme):
            cause = f"{label or 'the end of a token'} cannot follow {previous or 'a space'}"
            source.reject(number, cause)
            return None
    texts = ["" if char == "<none>" else char for char in characters]
    parts = []
    start = 0
    for length, tag in from_labels(labels):
        text = "".join(texts[start : start + length])
        parts.append(Part(len(text), forms[start] or text, tag))
        start += length
    if not any(texts) or not all(part.form for part in parts):
        source.reject(numbers[0], "a segment has neither characters nor a form")
        return None
    return "".join(texts), tuple(parts)


def _rows(token: Token) -> Iterator[str]:
    texts = pieces(token.text, tuple((part.length, None) for part in token.parts))
    for text, part in zip(texts, token.parts, strict=True):
        form, tag = part.form, part.tag
        # A third column gives the form, where that is not the text.
        form_cell = "" if form == text else "\t" + escape_cell(form)
        for char, position in zip(text or ["<none>"], positions(len(text) or 1), strict=True):
            yield f"{escape_cell(char)}\t{position}-{escape_cell(tag)}{form_cell}\n"
            form_cell = ""


def _write(sentence: Sentence, universal: bool) -> str:
    return _SPACE.join("".join(_rows(token)) for token in sentence.tokens) + "\n"


WRITER = Writer(_write)
