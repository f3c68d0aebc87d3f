"""The columns that tagging adds to a table.

In most of them a cell has one value for each token of the row's text, with spaces between.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable

from chartagger.document import NO_MORPHOLOGY, Part, Sentence, Token, host_index
from chartagger.errors import unknown_name
from chartagger.formats.escaping import escape_word
from chartagger.formats.fields import ENTITY, FIELDS, TRANSLITERATED, VOWELLED, transliterated_text
from chartagger.text.diacritics import vowelled_text

DEFAULT_FIELDS = ("segments", "tags")
_NO_VALUE = "_"


def _host_field_getter(field: str) -> Callable[[Token], str]:
    def host_field(token: Token) -> str:
        host: Part = token.parts[host_index(token.parts)]
        value = getattr(host.morphology or NO_MORPHOLOGY, field)
        if field == "guessed":
            return "yes" if value else "no"
        # A gloss may be several words, which are joined so that the token still has one value.
        return "_".join((value or (host.form if field == "lemma" else "")).split()) or _NO_VALUE

    return host_field


_TOKEN_VALUES: dict[str, Callable[[Token], str]] = {
    "segments": lambda token: "+".join([escape_word(part.form) for part in token.parts]),
    "tags": lambda token: "+".join([escape_word(part.tag) for part in token.parts]),
    **{field: _host_field_getter(field) for field in FIELDS},
}


def check_fields(fields: Iterable[str]) -> None:
    for field in fields:
        if field not in _TOKEN_VALUES and field not in (VOWELLED, TRANSLITERATED, ENTITY):
            raise unknown_name("field", field, [*_TOKEN_VALUES, VOWELLED, TRANSLITERATED, ENTITY])


def needs_morphology(fields: Iterable[str]) -> bool:
    return any(field not in (*DEFAULT_FIELDS, ENTITY) for field in fields)


def _escaped(text: str) -> str:
    return re.sub(r"[\\/;]", r"\\\g<0>", text)


def field_text(field: str, sentences: Iterable[Sentence], text: str) -> str:
    """The cell of the column `field` for one text, given the sentences that it was tagged as."""
    if field == VOWELLED:
        return vowelled_text(text, sentences)
    if field == TRANSLITERATED:
        return transliterated_text(text, sentences)
    if field == ENTITY:
        entities = (entity for sentence in sentences for entity in sentence.entities)
        return " ; ".join(f"{_escaped(entity.form)}/{_escaped(entity.type)}" for entity in entities)
    token_value = _TOKEN_VALUES[field]
    return " ".join([token_value(token) for sentence in sentences for token in sentence.tokens])
