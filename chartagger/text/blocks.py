"""Cutting a stream of text into blocks that can be tagged apart, so that memory stays flat."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from chartagger.text.sentences import CONTEXT_TOKENS, find_sentences
from chartagger.text.tokens import Span, find_tokens

BLOCK_CHARACTERS = 30_000
# A sentence or line that grows past this is cut at a space.
MAX_SENTENCE_CHARACTERS = 130_000

_LINE = re.compile("([^\r\n]*)(?:\r\n|\r|\n|\\Z)")
_UP_TO_LAST_SPACE = re.compile(r".*\s(?=\S)", re.DOTALL)
_SPACE = re.compile(r"\s")


class Block(NamedTuple):
    text: str
    start: int
    # True if the block stops inside a line that was too long to hold.
    unfinished: bool = False


def line_spans(text: str) -> list[Span]:
    """The start and end of each line, empty ones too, without its ending."""
    return [match.span(1) for match in _LINE.finditer(text) if match[0]]


def split_blocks(chunks: Iterable[str], *, lines: bool) -> Iterator[Block]:
    """Blocks of whole sentences, or of whole lines, which are passed on as soon as they end."""
    held = ""
    start = 0
    after_return = False
    for chunk in chunks:
        if after_return and chunk.startswith("\n"):
            chunk, start = chunk[1:], start + 1
        held += chunk
        if lines:
            cut = max(held.rfind("\n"), held.rfind("\r")) + 1
        else:
            cut = _last_sentence_start(held) if len(held) >= BLOCK_CHARACTERS else 0
        if cut:
            yield Block(held[:cut], start)
            held, start = held[cut:], start + cut
        after_return = bool(cut) and not held and chunk.endswith("\r")
        while len(held) > MAX_SENTENCE_CHARACTERS:
            words = _UP_TO_LAST_SPACE.match(held, 0, MAX_SENTENCE_CHARACTERS)
            cut = words.end() if words else MAX_SENTENCE_CHARACTERS
            yield Block(held[:cut], start, unfinished=True)
            held, start = held[cut:], start + cut
    if held:
        yield Block(held, start)


def _last_sentence_start(text: str) -> int:
    """The last place where the whole text is sure to have a sentence break, or 0."""
    for tail_length in (2_000, len(text)):
        space = _SPACE.search(text, len(text) - tail_length)
        offset = space.start() if space else len(text)
        tokens = find_tokens(text[offset:])
        for end in reversed(find_sentences(text[offset:], tokens)):
            if CONTEXT_TOKENS < end < len(tokens) - CONTEXT_TOKENS:
                before, after = offset + tokens[end - 1][1], offset + tokens[end][0]
                if _SPACE.search(text, before, after):
                    return after
    return 0
