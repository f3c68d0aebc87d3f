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
# Any other tag has none. A preposition has a case only if it is a noun by origin, as بعد is.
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
# What neighbouring words agree in or govern. The first is for a word without a case.
STATES = (
    "",
    *(f"Case={case}|Definite={d}" for case in VALUES["Case"][1:] for d in VALUES["Definite"][1:]),
)


@functools.cache
def merged(*features: str) -> str:
    """Where two give one feature, the later wins."""
    table = {name: value for text in features for name, value in parse_features(text).items()}
    return "|".join(f"{name}={table[name]}" for name in sorted(table, key=str.lower))


@functools.lru_cache(1 << 12)
def possible(features: str, tag: str, word_class: str) -> str:
    """Those of the features that the tag may have, on a lexeme of the dictionary's `word_class`.

    Features and tags that only a user's own corpus has are left as they are.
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
    return "|".join(f"{n}={value}" for n, value in pairs if n in allowed or n not in VALUES)


@functools.cache
def value_number(features: str, name: str) -> int:
    """The place of a feature's value in `VALUES`, or 0 if it has none of those."""
    value = parse_features(features).get(name, "")
    return VALUES[name].index(value) if value in VALUES[name] else 0


def state_numbers(cases: Indices, definites: Indices) -> Indices:
    """Places in `STATES`, from places in `VALUES`. A pronoun counts as definite."""
    return np.where(cases, 3 * (cases - 1) + np.maximum(definites, 1), 0)


def any_of(features: list[str]) -> str:
    """The values that some of these have, for the features that all of them have."""
    tables = list(map(parse_features, set(features)))
    names = sorted(name for name in tables[0] if all(name in table for table in tables))
    values = ({value for table in tables for value in table[name].split(",")} for name in names)
    return "|".join(f"{n}={','.join(sorted(v))}" for n, v in zip(names, values, strict=True))


@functools.cache
def certain(features: str) -> str:
    """Those that have only one value."""
    return "|".join(feature for feature in features.split("|") if "," not in feature)
