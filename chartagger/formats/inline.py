"""One sentence on each line, with each segment's form and tag: `ولد/NOUN+ك/PRON`."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence

from chartagger.document import Parts, Sentence
from chartagger.formats.base import CUTS, TAGS, Source, Writer, read_token_lines, shown, spell_token
from chartagger.formats.escaping import escape_word, split_unescaped, unescape


def recognises(lines: Sequence[str]) -> bool:
    tokens = [token for line in lines for token in line.split()]
    return 2 * sum(len(split_unescaped(token, "/")) > 1 for token in tokens) > len(tokens)


@functools.lru_cache(maxsize=1 << 15)
def parse_token(token: str) -> tuple[str, Parts]:
    forms, tags = [], []
    for segment in split_unescaped(token, "+"):
        *form, tag = split_unescaped(segment, "/")
        if not tag or not "/".join(form):
            raise ValueError(f"expected form/TAG, joined by +, got {shown(token)}")
        forms.append(unescape("/".join(form)))
        tags.append(unescape(tag))
    return spell_token(forms, tags)


def read(source: Source) -> Iterator[Sentence]:
    return read_token_lines(source, parse_token)


@functools.lru_cache(maxsize=1 << 15)
def show_parts(parts: Parts) -> str:
    return "+".join([f"{escape_word(part.form)}/{escape_word(part.tag)}" for part in parts])


def _write(sentence: Sentence, universal: bool) -> str:
    return " ".join([show_parts(token.parts) for token in sentence.tokens]) + "\n"


WRITER = Writer(_write, one_line=True, holds=frozenset({CUTS, TAGS}))
