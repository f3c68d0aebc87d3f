"""A headword's pattern: the word with ف ع ل in the places of its root's letters."""

from __future__ import annotations

import re

_HAMZAS = str.maketrans("><&}", "'" * 4)


def alike(word: str) -> str:
    """Fold a word in Buckwalter: each hamza loses its seat, and ى and a dagger alef become `A`."""
    return word.replace("|", "'aA").replace("Y", "A").replace("`", "A").translate(_HAMZAS)


def radical_places(word: str, root: str) -> list[int] | None:
    """Where the letters of a root stand in a word, if all of them are written."""
    places, at = [], -1
    for letter in root:
        if (at := word.find(letter, at + 1)) < 0:
            return None
        places.append(at)
    if not root:
        return None
    # A pattern's own prefix may have the first radical's letter, as in مُمَثِّل and تَتْوِيج.
    places[0] = word.rindex(root[0], 0, places[1]) if len(root) > 1 else places[0]
    return places


def pattern_of(headword: str, root: str) -> str:
    """The pattern in Buckwalter: `madorasap` with the root `drs` gives `mafoEalap`.

    It is empty unless the headword has vowels and shows each letter of the root.
    """
    word = headword.replace("|", ">aA")
    places = radical_places(word.translate(_HAMZAS), root.translate(_HAMZAS))
    if not places or not 3 <= len(root) <= 5 or not re.search("[aiu]", word):
        return ""
    slots = dict(zip(places, "fElll", strict=False))
    return "".join(slots.get(place, letter) for place, letter in enumerate(word))
