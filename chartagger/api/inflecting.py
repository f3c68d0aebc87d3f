"""Conjugating and declining a word."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from chartagger.document import Features, parse_features
from chartagger.errors import ChartaggerError, wrong_type
from chartagger.files import FilePath
from chartagger.inflection.lexemes import check_tag, inflect_word
from chartagger.inflection.selection import checked_features
from chartagger.morphology.additions import dictionary_with, read_additions


@dataclass(frozen=True, slots=True)
class Form:
    """One inflected form of a word.

    Attributes:
        vowelled: The form with all its vowels, in the convention of `diacritize`.
        headword: The dictionary form of its lexeme, with vowels.
        tag: `VERB`, `NOUN`, `ADJ`, `PROPN` or `NUM`.
        features: Its features under UD's names, such as `{"Case": "Nom", "Number": "Dual"}`.
    """

    vowelled: str
    headword: str
    tag: str
    features: Features


def inflect(
    word: str,
    *,
    tag: str | None = None,
    dictionary: FilePath | Iterable[str] | None = None,
    **features: str | int,
) -> list[Form]:
    """Conjugate a verb, or decline a noun or an adjective, by the dictionary alone.

    Args:
        word: Any form of one word, with or without clitics. If it has vowels, they narrow the
            choice of lexeme.
        tag: Keep only lexemes of this class: `VERB`, `NOUN`, `ADJ`, `PROPN` or `NUM`.
        dictionary: Your own entries for the dictionary: a file, or its lines.
        features: Keep only forms with these features, such as `Person="1"` or `Case="Nom,Acc"`. The
            names are `Aspect`, `Case`, `Definite`, `Energetic`, `Gender`, `Mood`, `Number`,
            `Person` and `Voice`.

    Returns:
        The standard forms of each lexeme that fits, with the likeliest lexeme first. The list is
        empty if the dictionary lacks the word, or has no such form of it.

    Raises:
        TypeError: `word` is not a `str`, a feature's value is neither a `str` nor an `int`, or
            `dictionary` is neither a path nor lines of text.
        ChartaggerError: `word` is several words, the tag or a feature or its value is unknown, or
            `dictionary` has a malformed entry.
    """
    if not isinstance(word, str):
        raise wrong_type("word", "a str", word)
    if len(word.split()) > 1:
        raise ChartaggerError(f"inflect takes one word, got {word[:40]!r}")
    check_tag(tag)
    wanted = checked_features(features)
    full_dictionary = dictionary_with([] if dictionary is None else read_additions(dictionary))
    # Lexemes that differ only in their root or gloss may share forms.
    distinct = dict.fromkeys(
        (form.vowelled, lexeme.headword, lexeme.tag, form.features)
        for lexeme, forms in inflect_word(word.strip(), full_dictionary, wanted, tag).inflections
        for form in forms
    )
    return [Form(*fields[:3], parse_features(fields[3])) for fields in distinct]
