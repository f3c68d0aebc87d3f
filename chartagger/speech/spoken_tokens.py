"""What the other modules here need of a token: its class, its clitics and its letters' marks."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from chartagger.document import NO_MORPHOLOGY, Parts, Token, host_index, parse_features
from chartagger.morphology.letters import ARABIC_WORD
from chartagger.tagsets import to_universal
from chartagger.text.diacritics import with_marks, written_labels
from chartagger.text.normalize import normalize_with_origins

NOMINAL_TAGS = frozenset({"NOUN", "PROPN", "ADJ", "NUM", "X"})


def class_of(token: Token) -> str:
    """The host's tag in UD's scheme, whichever scheme the model has."""
    return to_universal(token.tag)


def features_of(token: Token) -> Mapping[str, str]:
    """The features of the token's host."""
    host = token.parts[host_index(token.parts)]
    return parse_features((host.morphology or NO_MORPHOLOGY).features)


def pronoun_letters(parts: Parts) -> int:
    """How many letters the pronouns after the host have."""
    if parts[-1].tag != "PRON":
        return 0
    return sum(len(part.form) for part in parts[host_index(parts) + 1 :] if part.tag == "PRON")


def relabelled(text: str, vowelled: str, change: Callable[[str, bytearray], None]) -> str:
    """`vowelled` after a `change` to the labels of its letters. The marks that `text` has stay."""
    word, origins = normalize_with_origins(text)
    if not ARABIC_WORD.fullmatch(word):
        return vowelled
    labels = bytearray(written_labels(vowelled, *normalize_with_origins(vowelled)))
    change(word, labels)
    return with_marks(text, origins, written_labels(text, word, origins), bytes(labels))
