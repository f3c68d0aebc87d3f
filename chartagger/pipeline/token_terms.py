"""What is counted or indexed of a token."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from chartagger.document import Token, host_index
from chartagger.errors import ChartaggerError
from chartagger.parts import CONTENT_TAGS


def _lemma(token: Token) -> str:
    return token.lemma or token.parts[host_index(token.parts)].form


TERMS: dict[str, Callable[[Token], Iterable[str]]] = {
    "lemma": lambda token: [_lemma(token)],
    "root": lambda token: filter(None, [token.root]),
    "stem": lambda token: token.split("stem"),
    "form": lambda token: [part.form for part in token.parts],
    "tag": lambda token: [part.tag for part in token.parts],
}


def check_content_tags(tags: Iterable[str]) -> None:
    # Any scheme may borrow these two for tokens that are not words.
    if CONTENT_TAGS.isdisjoint(set(tags) - {"NUM", "X"}):
        raise ChartaggerError(
            "this model's tags do not say which words are content words: keep all the words"
        )
