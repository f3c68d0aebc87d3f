"""One sentence on each line, with + between segments and no tags: `و+س+يكتبون+ها`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from chartagger.document import UNTAGGED, Parts, Sentence
from chartagger.formats.base import CUTS, Source, Writer, read_token_lines, shown, spell_token
from chartagger.formats.escaping import escape_word, split_unescaped, unescape


def recognises(lines: Sequence[str]) -> bool:
    tokens = [token for line in lines for token in line.split()]
    if any("\t" in line.strip() for line in lines):
        return False  # a table of which a column is missing
    return 30 * sum("+" in token.strip("+") for token in tokens) > len(tokens)


def _parse_token(token: str) -> tuple[str, Parts]:
    # Other segmenters leave a plus sign in the text unescaped.
    forms = [unescape(form) for form in split_unescaped(token, "+")] if token != "+" else [token]
    if not all(forms):
        raise ValueError(f"{shown(token)} has an empty segment; write a plus sign as \\+")
    return spell_token(forms, [UNTAGGED] * len(forms))


def parse_line(line: str) -> list[tuple[str, Parts]]:
    return [_parse_token(token) for token in line.split()]


def read(source: Source) -> Iterator[Sentence]:
    return read_token_lines(source, _parse_token)


def _write(sentence: Sentence, universal: bool) -> str:
    tokens = (
        "+".join([escape_word(part.form) for part in token.parts]) for token in sentence.tokens
    )
    return " ".join(tokens) + "\n"


WRITER = Writer(_write, one_line=True, holds=frozenset({CUTS}))
