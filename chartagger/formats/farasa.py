"""Farasa's tagger output: `S/S و+/CONJ ال+ لغ +ة/DET+NOUN+NSUFF-FS E/E`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from chartagger.document import Sentence
from chartagger.formats.base import Source, shown, spell_token

_GENDER_AND_NUMBER = re.compile("-[MF]?[SDP]?$")


def recognises(lines: Sequence[str]) -> bool:
    return any(line.lstrip().startswith("S/S ") for line in lines[:3])


def read(source: Source) -> Iterator[Sentence]:
    for number, line in source.lines:
        for sentence in re.split(r"(?<!\S)(?:S/S|E/E)(?!\S)", line):
            try:
                if words := _words(sentence):
                    yield Sentence.from_parts(
                        spell_token(*zip(*word, strict=True)) for word in words
                    )
            except ValueError as error:
                source.reject(number, str(error))


def _words(sentence: str) -> list[list[tuple[str, str]]]:
    """The (form, tag) pairs of each word. A + at the edge of a piece joins it to its neighbour."""
    words: list[list[tuple[str, str]]] = []
    untagged: list[str] = []  # the pieces that will share the next compound tag
    joins_next = False
    for piece in sentence.split():
        slash = piece.rfind("/", 1)
        untagged.append(piece if slash < 0 else piece[:slash])
        if slash < 0:
            continue
        text = "+".join(untagged)
        forms = [form for form in text.split("+") if form] or [text]
        tags = _GENDER_AND_NUMBER.sub("", piece[slash + 1 :]).split("+")
        if not all(tags):
            raise ValueError(f"a tag is empty in {shown(piece)}")
        if len(tags) != len(forms):
            forms, tags = ["".join(forms)], ["+".join(tags)]
        is_plus_sign = not text.strip("+")
        if not words or is_plus_sign or not (joins_next or text.startswith("+")):
            words.append([])
        words[-1] += zip(forms, tags, strict=True)
        joins_next, untagged = text.endswith("+") and not is_plus_sign, []
    if untagged:
        raise ValueError(f"{shown(' '.join(untagged))} has no tag")
    return words
