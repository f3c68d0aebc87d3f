"""Patterns for roots with a weak or doubled letter, which a headword does not show in full.

Each common pattern of the sound roots is filled with such a root, and then changed by the rules of
the weak letters until it spells the headword.
"""

from __future__ import annotations

import functools
import re
from collections import Counter
from collections.abc import Iterable

from chartagger.morphology.patterns import alike, pattern_of

_LEAST_WORDS = 8
_CHANGES = [
    (re.compile(before), after)
    for before, after in [
        ("[ao][wy]aA?", "aA"),
        ("a[wy][iu](?![wy])", "aA"),
        ("o[wy]aA(.)$", r"aA\1ap"),
        ("o[wy]iy?", "iy"),
        ("o[wy]uw?", "uw"),
        ("oyuw", "iy"),
        ("aA[wy]i", "aA'i"),
        ("aA[wy]$", "aA'"),
        ("a[wy]$", "aA"),
        ("[iu][wy]$", "iy"),
        ("iw(?=a)", "iy"),
        ("i[wy'](?:o|$)", "iy"),
        ("u[wy]o", "uw"),
        ("'a'o", "'aA"),
        ("(?:iy|uw)[wy]", "iy~"),
        ("uww", "uw~"),
        ("[wy]o[wy]", "y~"),
        ("iy[wy]$", "iyap"),
        ("[wy']ot", "t~"),
        ("(?<=[SDTZ]o)t", "T"),
        ("(?<=[zd*]o)t", "d"),
        (r"(?<=[aiuA])([^aiuo~A])[aiuo]\1", r"\1~"),
        (r"o([^aiuo~A])([aiu])\1", r"\2\1~"),
    ]
]
# Letters that no rule looks at stand for each other, so that few roots need working out.
_PLAIN = re.compile("[^wy'tdz*SDTZ]")


def _is_sound(root: str) -> bool:
    return not re.search(r"[wy]|(.)\1$", root)


class Patterns:
    def __init__(self, words: Iterable[tuple[str, str, bool]]) -> None:
        """Learn the common patterns from (headword, root, whether it is a verb) triples."""
        seen = Counter(
            (pattern_of(word, root), verb) for word, root, verb in words if _is_sound(root)
        )
        self._common = [
            (pattern, verb)
            for (pattern, verb), count in seen.most_common()
            if pattern and count >= _LEAST_WORDS
        ]
        self._spellings = functools.cache(self._spell)

    def of(self, headword: str, root: str, is_verb: bool) -> str:
        shown = pattern_of(headword, root)
        if len(root) != 3 or (_is_sound(root) and (shown, is_verb) in self._common):
            return shown
        radicals, word = alike(root), alike(headword)
        digits = {radical: str(radicals.index(radical)) for radical in _PLAIN.findall(radicals)}
        # A radical may also be a letter of the pattern, so the second try takes it as it is.
        for table in (str.maketrans(digits), {}):
            spellings = self._spellings(radicals.translate(table), is_verb)
            if pattern := spellings.get(word.translate(table)):
                return pattern
        return shown

    def _spell(self, root: str, is_verb: bool) -> dict[str, str]:
        """Map each word that the root can make to the pattern that needs the fewest changes."""
        slots = str.maketrans("fEl", root)
        patterns = (
            pattern for pattern, verb in self._common if verb == is_verb and pattern.count("l") == 1
        )
        newest: dict[str, str] = {}
        for pattern in patterns:
            newest.setdefault(alike(pattern).translate(slots), pattern)
        by_word = dict(newest)
        while newest:
            changed = [
                (rule.sub(replacement, word), pattern)
                for word, pattern in newest.items()
                for rule, replacement in _CHANGES
            ]
            newest = {word: pattern for word, pattern in reversed(changed) if word not in by_word}
            newest = dict(reversed(newest.items()))
            by_word |= newest
        return by_word
