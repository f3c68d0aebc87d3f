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
    words: list[list[tuple[str, str]]] = []
    waiting: list[str] = []  # the pieces that will share the next compound tag
    open_ended = False
    for item in sentence.split():
        cut = item.rfind("/", 1)
        waiting.append(item if cut < 0 else item[:cut])
        if cut < 0:
            continue
        text = "+".join(waiting)
        forms = [form for form in text.split("+") if form] or [text]
        tags = _GENDER_AND_NUMBER.sub("", item[cut + 1 :]).split("+")
        if not all(tags):
            raise ValueError(f"a tag is empty in {shown(item)}")
        if len(tags) != len(forms):
            forms, tags = ["".join(forms)], ["+".join(tags)]
        is_sign = not text.strip("+")
        if not words or is_sign or not (open_ended or text.startswith("+")):
            words.append([])
        words[-1] += zip(forms, tags, strict=True)
        open_ended, waiting = text.endswith("+") and not is_sign, []
    if waiting:
        raise ValueError(f"{shown(' '.join(waiting))} has no tag")
    return words
