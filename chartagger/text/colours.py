"""Terminal colour codes, and the other escape sequences that come with a program's output."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import replace

from chartagger.document import Parts, Sentence, Token
from chartagger.entities import Entity, span_over
from chartagger.text.blocks import Block
from chartagger.text.diacritics import cut_like

ESCAPE = "\x1b"
# The three alternatives match colours and cursor moves, links and window titles, and the reset of
# the character set that `tput sgr0` writes.
_CODE = r"\x1b(?:\[[0-?]*[@-~]|\][0-9]+;[^\x07\x1b\r\n]*(?:\x07|\x1b\\)|\(B)"
_OPEN_CODE = r"\x1b(?:\[[0-?]*)?"
_LONGEST_OPEN_CODE = 64


def without_codes(text: str) -> str:
    """The text as a terminal shows it."""
    return re.sub(_CODE, "", text) if ESCAPE in text else text


def keep_codes_whole(blocks: Iterable[Block]) -> Iterator[Block]:
    """The blocks, with a code that straddles two of them moved into the second."""
    held, end = "", 0
    for block in blocks:
        text, start = held + block.text, block.start - len(held)
        cut = text.rfind(ESCAPE, -_LONGEST_OPEN_CODE)
        if cut < 0 or not re.fullmatch(_OPEN_CODE, text[cut:]):
            cut = len(text)
        held, end = text[cut:], start + cut
        yield Block(text[:cut], start, block.unfinished)
    if held:
        yield Block(held, end)


class Codes:
    """Where a text's codes were, so that sentences found without them get the text's offsets."""

    def __init__(self, text: str, offset: int, spelled: str) -> None:
        """`spelled` is the text in the alphabet of the sentences, character for character."""
        self._text, self._offset = spelled, offset
        # The offset of each code once all are gone, and how many characters have gone by then.
        self._places: list[int] = []
        self._removed = [0]
        for code in re.finditer(_CODE, text):
            self._places.append(offset + code.start() - self._removed[-1])
            self._removed.append(self._removed[-1] + len(code[0]))

    def put_back(self, sentence: Sentence) -> Sentence:
        """The sentence with the offsets and the text that it has among the codes.

        A code inside a word, as grep writes them, goes with the segment of the letter after it.
        """
        tokens = list(map(self._token, sentence.tokens))
        start = self._start(sentence.start)
        text = self._between(start, tokens[-1].end if tokens else start)
        spans = sentence.entity_spans and tuple(
            span_over(self._entity(entity), tokens) for entity in sentence.entities
        )
        return Sentence(text, start, tokens, entity_spans=spans)

    def _entity(self, entity: Entity) -> Entity:
        return replace(entity, start=self._start(entity.start), end=self._end(entity.end))

    def _start(self, position: int) -> int:
        return position + self._removed[bisect_right(self._places, position)]

    def _end(self, position: int) -> int:
        return self._start(position - 1) + 1

    def _between(self, start: int, end: int) -> str:
        return self._text[start - self._offset : end - self._offset]

    def _token(self, token: Token) -> Token:
        start = self._start(token.start)

        def widened(parts: Parts) -> Parts:
            wide, position, reached = [], token.start, start
            for part in parts:
                position += part.length
                end = max(reached, self._end(position))
                wide.append(part._replace(length=end - reached))
                reached = end
            return tuple(wide)

        ranked = tuple((widened(parts), probability) for parts, probability in token.ranked_parts)
        text = self._between(start, self._end(token.end))
        parts, vowelled = widened(token.parts), token.vowelled and self._vowelled(token)
        latin = token.transliterated
        return Token(text, start, parts, token.confidence, ranked, vowelled, transliterated=latin)

    def _vowelled(self, token: Token) -> str:
        first, *rest = cut_like(token.vowelled or "", token.text, [1] * len(token.text))
        return first + "".join(
            self._between(self._end(position), self._start(position)) + piece
            for position, piece in enumerate(rest, token.start + 1)
        )
