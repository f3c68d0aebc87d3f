"""The features that forms can be asked for by, and the order in which a textbook lists them."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from chartagger.document import parse_features
from chartagger.errors import unknown_name, wrong_type

# UD has no feature for the forms that end in the nun of emphasis, such as يَكْتُبَنَّ.
ENERGETIC = "Energetic"
# The features and their values are in the order in which a textbook's table is divided. The empty
# value is for a form that lacks the feature.
_ORDER = {
    ENERGETIC: ("", "Yes"),
    "Voice": ("Act", "Pass", ""),
    "Aspect": ("Perf", "Imp", ""),
    "Mood": ("Ind", "Sub", "Jus", "Imp", ""),
    "Number": ("Sing", "Dual", "Plur", ""),
    "Person": ("1", "2", "3", ""),
    "Gender": ("Masc", "Fem", ""),
    "Definite": ("Ind", "Def", "Cons", ""),
    "Case": ("Nom", "Acc", "Gen", ""),
}
KNOWN_FEATURES = {name: tuple(filter(None, _ORDER[name])) for name in sorted(_ORDER)}

# The values that each of some features may have.
Wanted = Mapping[str, frozenset[str]]


class InflectedForm(NamedTuple):
    vowelled: str
    # The same, with the vowel that a joining alef has when the word is said alone.
    textbook: str
    features: str


@functools.cache
def textbook_order(features: str) -> tuple[int, ...]:
    given = parse_features(features)
    return tuple(values.index(given.get(name, "")) for name, values in _ORDER.items())


def checked_features(features: Mapping[str, object]) -> Wanted:
    """The features that a user asked for. A value may be several with commas between, as in UD."""
    wanted = {}
    for name, value in features.items():
        if name not in KNOWN_FEATURES:
            raise unknown_name("feature", name, KNOWN_FEATURES)
        if not isinstance(value, str | int):
            raise wrong_type(name, f"a str such as {KNOWN_FEATURES[name][0]!r}", value)
        values = [part.strip() for part in str(value).split(",")]
        for part in values:
            if part not in KNOWN_FEATURES[name]:
                raise unknown_name(f"value of {name}", part, KNOWN_FEATURES[name])
        wanted[name] = frozenset(values)
    return wanted


def select(forms: Sequence[InflectedForm], wanted: Wanted) -> list[InflectedForm]:
    """The forms with all the wanted features. Energetic ones are left out unless wanted."""

    def matching(conditions: Wanted) -> list[InflectedForm]:
        return [form for form in forms if _has(form.features, conditions)]

    conditions = {ENERGETIC: frozenset({""}), **wanted}
    selected = matching(conditions)
    if not selected and "Gender" in wanted:
        # The first person and the second person dual have one form for both genders.
        return matching(conditions | {"Gender": frozenset({""})})
    return selected


def _has(features: str, conditions: Wanted) -> bool:
    given = parse_features(features)
    return all(given.get(name, "") in values for name, values in conditions.items())
