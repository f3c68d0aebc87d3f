"""UD's features as strings such as `Case=Gen|Number=Sing`, and which of them each tag may have."""

from __future__ import annotations

import functools

import numpy as np

from chartagger.arrays import Indices
from chartagger.document import parse_features
from chartagger.tagsets import MEANINGS, to_universal

_NOMINAL = ("Case", "Definite", "Gender", "Number")
_MAY_BE_ADVERBIAL = ("NOUN", "ADJ", "ADP")
_VERBAL = ("Aspect", "Gender", "Mood", "Number", "Person", "Voice")
# The features that each tag may have. Any other tag has none. A preposition has a case only if it
# is a noun by origin, as بعد is.
POSSIBLE = {
    **dict.fromkeys(("NOUN", "PROPN", "ADJ", "NUM"), _NOMINAL),
    **dict.fromkeys(("VERB", "AUX"), _VERBAL),
    "PRON": ("Case", "Gender", "Number", "Person", "PronType"),
    "DET": ("Case", "Gender", "Number", "PronType"),
    "ADV": ("Case", "PronType"),
    "ADP": ("Case",),
}
VALUES = {
    "Aspect": ("", "Imp", "Perf"),
    "Case": ("", "Nom", "Acc", "Gen"),
    "Definite": ("", "Def", "Ind", "Cons"),
    "Gender": ("", "Fem", "Masc"),
    "Mood": ("", "Imp", "Ind", "Jus", "Sub"),
    "Number": ("", "Dual", "Plur", "Sing"),
    "Person": ("", "1", "2", "3"),
    "PronType": ("", "Dem", "Int", "Prs", "Rel"),
    "Voice": ("", "Act", "Pass"),
}
# The pairs of a case and a definiteness, which neighbouring words agree in or govern. The first
# state is for a word without a case.
STATES = (
    "",
    *(
        f"Case={case}|Definite={definite}"
        for case in VALUES["Case"][1:]
        for definite in VALUES["Definite"][1:]
    ),
)


@functools.cache
def merged(*features: str) -> str:
    """Join strings of features into one. Where two give the same feature, the later wins."""
    table = {name: value for text in features for name, value in parse_features(text).items()}
    return "|".join(f"{name}={table[name]}" for name in sorted(table, key=str.lower))


@functools.lru_cache(1 << 12)
def possible(features: str, tag: str, word_class: str) -> str:
    """Keep the features that the tag may have, on a lexeme of the dictionary's `word_class`.

    Features and tags that only a user's corpus has are left as they are.
    """
    if tag not in MEANINGS:
        return features
    universal = to_universal(tag)
    allowed = (
        ()
        if universal == "ADP" and word_class not in _MAY_BE_ADVERBIAL
        else POSSIBLE.get(universal, ())
    )
    pairs = parse_features(features).items()
    return "|".join(
        f"{name}={value}" for name, value in pairs if name in allowed or name not in VALUES
    )


@functools.cache
def value_number(features: str, name: str) -> int:
    """The place of a feature's value in `VALUES`, or 0 if it has none of those."""
    value = parse_features(features).get(name, "")
    return VALUES[name].index(value) if value in VALUES[name] else 0


def state_numbers(cases: Indices, definites: Indices) -> Indices:
    """[candidates]: the index in `STATES` of each pair of a case and a definiteness.

    Both arguments are [candidates], and hold indices in `VALUES`. A word with a case but no
    definiteness, such as a pronoun, counts as definite.
    """
    return np.where(cases, 3 * (cases - 1) + np.maximum(definites, 1), 0)


def any_of(features: list[str]) -> str:
    """The features that all of these strings have, each with every value that any of them gives.

    For example, `Case=Nom|Number=Sing` and `Case=Gen` make `Case=Gen,Nom`.
    """
    tables = list(map(parse_features, set(features)))
    names = sorted(name for name in tables[0] if all(name in table for table in tables))
    values = ({value for table in tables for value in table[name].split(",")} for name in names)
    pairs = zip(names, values, strict=True)
    return "|".join(f"{name}={','.join(sorted(options))}" for name, options in pairs)


@functools.cache
def certain(features: str) -> str:
    """Keep only the features that have a single value."""
    return "|".join(feature for feature in features.split("|") if "," not in feature)
