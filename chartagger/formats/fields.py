"""What `--fields` adds to each segment in a table or in JSON."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from chartagger.checks import check_iterable
from chartagger.document import NO_MORPHOLOGY, Morphology, Sentence, Token
from chartagger.errors import unknown_name
from chartagger.formats.base import ENTITY as ENTITY
from chartagger.text.diacritics import cut_like, only_adds_marks
from chartagger.text.headwords import lemma_of

FIELDS = ("lemma", "headword", "root", "pattern", "gloss", "features", "guessed")
# A segment's text with its diacritics. Like `entity`, it is no part of the morphology.
VOWELLED = "vowelled"
# A whole token in Latin letters, by one of the schemes.
TRANSLITERATED = "transliterated"
SCHEMES = ("ala-lc", "din", "ipa", "simple")
DEFAULT_SCHEME = SCHEMES[0]
ALL_FIELDS = (*FIELDS, VOWELLED, TRANSLITERATED, ENTITY)


def checked(fields: Sequence[str]) -> tuple[str, ...]:
    """Check the names of fields, and return them in the order given, without repeats."""
    if isinstance(fields, str):
        raise TypeError(f"fields: expected a list of names, such as {fields.split(',')}")
    check_iterable("fields", fields, "names")
    names = tuple(fields)
    for name in names:
        if name not in ALL_FIELDS:
            raise unknown_name("field", name, ALL_FIELDS)
    return tuple(dict.fromkeys(names))


@functools.lru_cache(maxsize=1 << 12)
def sorted_features(features: str) -> str:
    """Sort features as UD does: by name, and the values of one name too, ignoring case."""
    distinct = set()
    for feature in filter(None, "".join(features.split()).split("|")):
        name, sign, values = feature.partition("=")
        distinct.add(name + sign + ",".join(sorted(values.split(","), key=str.lower)))
    return "|".join(sorted(sorted(distinct), key=str.lower))


def vowelled_pieces(token: Token) -> Sequence[str | None]:
    """The token's vowelled text, cut into one piece for each of its parts."""
    if token.vowelled is None or len(token.parts) == 1:
        return [token.vowelled] * len(token.parts)
    return cut_like(token.vowelled, token.text, [part.length for part in token.parts])


def transliterated_text(text: str, sentences: Iterable[Sentence]) -> str:
    """The text that the sentences' offsets index, with each token in Latin letters."""
    pieces, copied_to = list[str](), 0
    for sentence in sentences:
        for token in sentence.tokens:
            if token.transliterated != "":
                pieces += text[copied_to : token.start], token.transliterated or token.text
            copied_to = token.start + len(token.text)
    return "".join(pieces) + text[copied_to:]


def joined_vowelled(pieces: Iterable[str | None], text: str) -> str | None:
    """Join the vowelled pieces of a token that were read from a file.

    The result is None unless they spell the token's `text` with only diacritics added.
    """
    joined = "".join(filter(None, pieces))
    return joined if joined and only_adds_marks(text, joined) else None


def to_morphology(values: Mapping[str, Any]) -> Morphology | None:
    """Build a `Morphology` from a file's fields, or return None if all are empty.

    The features are one string, as in CoNLL-U. A missing lemma is made from the headword.
    """
    morphology = Morphology(**{name: value for name, value in values.items() if value})
    lemma = morphology.lemma or (morphology.headword and lemma_of(morphology.headword))
    morphology = morphology._replace(lemma=lemma, features=sorted_features(morphology.features))
    return None if morphology == NO_MORPHOLOGY else morphology
