"""The terms of an analysed text, for an index."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from chartagger.document import Part, Token, host_index
from chartagger.errors import unknown_name
from chartagger.parts import CONTENT_TAGS
from chartagger.pipeline.token_terms import TERMS
from chartagger.search.folding import guessed_term, listed_term, stem_term

KINDS_OF_TERM = ("lemma", "root", "stem")


@dataclass(frozen=True, slots=True)
class Term:
    """What a search engine should index for one word.

    Attributes:
        term: The word's lemma, root or stem, in a normal spelling and without white space.
        start: The offset of the word's first character in the text, clitics included.
        end: The offset just past its last character.
    """

    term: str
    start: int
    end: int


def check_kind_of_term(by: str) -> None:
    if by not in KINDS_OF_TERM:
        raise unknown_name("kind of term", by, KINDS_OF_TERM)


def searchable(tokens: Iterable[Token], *, content_only: bool) -> Iterator[Token]:
    """The tokens that are not punctuation, nor function words if `content_only`."""
    for token in tokens:
        if content_only and token.tag not in CONTENT_TAGS:
            continue
        if not _is_punctuation(token.text):
            yield token


def _is_punctuation(text: str) -> bool:
    return not text.isalnum() and all(unicodedata.category(char)[0] == "P" for char in text)


def unfolded_term(token: Token, by: str) -> str:
    """The token's lemma, root or stem as the tagger gives it. A missing root gives the lemma."""
    (term,) = list(TERMS[by](token)) or TERMS["lemma"](token)
    return term


def lemma_term(part: Part) -> str:
    morphology = part.morphology
    if morphology is None or not morphology.lemma:
        return guessed_term(part.form)
    return guessed_term(morphology.lemma) if morphology.guessed else listed_term(morphology.lemma)


def folded_term(token: Token, by: str) -> str:
    """The token's term for an index. It is empty for mere punctuation, diacritics and tatweel."""
    term = _folded_term(token, by)
    return "" if _is_punctuation(term) else term


def _folded_term(token: Token, by: str) -> str:
    host = token.parts[host_index(token.parts)]
    morphology = host.morphology
    if by == "root" and morphology and morphology.root:
        return listed_term(morphology.root)
    if by != "stem":
        return lemma_term(host)
    stem = unfolded_term(token, by)
    if morphology and morphology.lemma and not morphology.guessed:
        return stem_term(stem, lemma_term(host))
    return stem_term(guessed_term(stem), "")


def index_terms(tokens: Iterable[Token], by: str, *, content_only: bool) -> list[Term]:
    return [
        Term(term, token.start, token.end)
        for token in searchable(tokens, content_only=content_only)
        if (term := folded_term(token, by))
    ]
