"""The common misspellings of a hamza at the end of a word, which add or lose a letter.

The lookup finds a hamza on the wrong seat by itself, but only in a word of the right length.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from scripts.recipes.dictionary.entry import Entry

# The condition by which the affix sheets write a stem's hamza after a letter that joins it.
_HAMZA_FOLLOWS = "#o'-con"
_MISSPELLINGS = [
    (re.compile("i}$"), "iy'"),  # دافيء for دافئ
    (re.compile("(?<=[ai])yo?'$"), "}"),  # بطئ for بطيء, and شئ for شيء
]


def misspelled(entry: Entry) -> Iterator[Entry]:
    """Yield the misspelled stems of a noun or an adjective, which take no pronoun.

    They serve only the masculine singular, in which the hamza ends the word.
    """
    if entry.tag not in ("NOUN", "ADJ") or "MS" not in entry.paradigm.needs:
        return
    sets = entry.paradigm.sets.split()
    stem = entry.stem + "'" * (_HAMZA_FOLLOWS in sets)
    kept = " ".join(term for term in sets if term != _HAMZA_FOLLOWS)
    paradigm = entry.paradigm._replace(needs="MS !enc0", sets=kept)
    for ending, written in _MISSPELLINGS:
        if ending.search(stem):
            yield entry._replace(stem=ending.sub(written, stem), paradigm=paradigm)
