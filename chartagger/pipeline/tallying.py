"""What `count` counts in a batch of sentences."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from chartagger.document import NO_MORPHOLOGY, Sentence, Token, host_index
from chartagger.formats.base import ENTITY
from chartagger.formats.escaping import escape_cell
from chartagger.pipeline.token_terms import TERMS


def _headword(token: Token) -> Iterable[str]:
    headword = (token.parts[host_index(token.parts)].morphology or NO_MORPHOLOGY).headword
    return [headword] if headword else TERMS["lemma"](token)


_TERMS: dict[str, Callable[[Token], Iterable[str]]] = {**TERMS, "headword": _headword}
COUNTABLE = (*_TERMS, ENTITY)
# These give a term for each segment, and the others at most one for a token.
BY_SEGMENT = ("form", "tag")


class Query(NamedTuple):
    by: str
    # The tags to keep, or for entities the types. Empty for all.
    tags: frozenset[str] = frozenset()
    pairs: bool = False


class Tally(NamedTuple):
    # An entity's key is its form, a tab and its type. A pair's is its escaped terms around a tab.
    counts: Counter[str]
    # How many tokens, or segments, the sentences have in all.
    size: int


def tally(sentences: Sequence[Sentence], query: Query) -> Tally:
    tokens = [token for sentence in sentences for token in sentence.tokens]
    size = sum(len(token.parts) for token in tokens) if query.by in BY_SEGMENT else len(tokens)
    if query.by == ENTITY:
        entities = (
            entity
            for sentence in sentences
            if sentence.entity_spans
            for entity in sentence.entities
        )
        kept = (entity for entity in entities if not query.tags or entity.type in query.tags)
        return Tally(Counter(f"{entity.form}\t{entity.type}" for entity in kept), size)
    if query.pairs:
        return Tally(
            Counter(pair for sentence in sentences for pair in _pairs(sentence, query)), size
        )
    if query.tags:
        return Tally(
            Counter(term for token in tokens for term in _kept(token, query) if term), size
        )
    return Tally(Counter(term for token in tokens for term in _TERMS[query.by](token)), size)


def _kept(token: Token, query: Query) -> list[str | None]:
    """The token's terms, with None in place of one that is left out or that it does not have."""
    terms = list(_TERMS[query.by](token))
    tags = (
        [part.tag for part in token.parts] if query.by in BY_SEGMENT else [token.tag] * len(terms)
    )
    pairs = zip(terms, tags, strict=True)
    return [term if not query.tags or tag in query.tags else None for term, tag in pairs] or [None]


def _pairs(sentence: Sentence, query: Query) -> Iterator[str]:
    """Adjacent terms. None is paired across a mark, a symbol or a word that is left out."""
    terms = (
        term
        for token in sentence.tokens
        for term in (_kept(token, query) if any(map(str.isalnum, token.text)) else [None])
    )
    for first, second in pairwise(terms):
        if first and second:
            yield f"{escape_cell(first)}\t{escape_cell(second)}"
