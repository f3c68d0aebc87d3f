"""The columns that tagging adds. Most have one item for each token."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable

from chartagger.document import NO_MORPHOLOGY, Part, Sentence, Token, host_index
from chartagger.errors import unknown_name
from chartagger.formats.escaping import escape_word
from chartagger.formats.fields import ENTITY, FIELDS, TRANSLITERATED, VOWELLED, transliterated_text
from chartagger.text.diacritics import vowelled_text

DEFAULT_FIELDS = ("segments", "tags")
_NOTHING = "_"


def _of_host(field: str) -> Callable[[Token], str]:
    def item(token: Token) -> str:
        host: Part = token.parts[host_index(token.parts)]
        value = getattr(host.morphology or NO_MORPHOLOGY, field)
        if field == "guessed":
            return "yes" if value else "no"
        # A gloss may be several words, and must stay one item.
        return "_".join((value or (host.form if field == "lemma" else "")).split()) or _NOTHING

    return item


_ITEMS: dict[str, Callable[[Token], str]] = {
    "segments": lambda token: "+".join([escape_word(part.form) for part in token.parts]),
    "tags": lambda token: "+".join([escape_word(part.tag) for part in token.parts]),
    **{field: _of_host(field) for field in FIELDS},
}


def check_fields(fields: Iterable[str]) -> None:
    for field in fields:
        if field not in _ITEMS and field not in (VOWELLED, TRANSLITERATED, ENTITY):
            raise unknown_name("field", field, [*_ITEMS, VOWELLED, TRANSLITERATED, ENTITY])


def needs_morphology(fields: Iterable[str]) -> bool:
    return any(field not in (*DEFAULT_FIELDS, ENTITY) for field in fields)


def _escaped(text: str) -> str:
    return re.sub(r"[\\/;]", r"\\\g<0>", text)


def field_text(field: str, sentences: Iterable[Sentence], text: str) -> str:
    """One new cell, from the sentences of one text."""
    if field == VOWELLED:
        return vowelled_text(text, sentences)
    if field == TRANSLITERATED:
        return transliterated_text(text, sentences)
    if field == ENTITY:
        entities = (entity for sentence in sentences for entity in sentence.entities)
        return " ; ".join(f"{_escaped(name.form)}/{_escaped(name.type)}" for name in entities)
    item = _ITEMS[field]
    return " ".join([item(token) for sentence in sentences for token in sentence.tokens])
