"""The table that guesses an unknown stem's lemma and root from its shape."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from chartagger.morphology.guessing import ANY_SHAPE, shape_of
from chartagger.morphology.patterns import radical_places
from chartagger.morphology.regular import Paradigm, every_paradigm
from chartagger.morphology.spelling import letters_of, lookup_key
from chartagger.text.buckwalter import to_buckwalter
from scripts.recipes.dictionary.stems import Entry

_LEAST_STEMS = 4
_MOST_ROWS = 2
# A guess has vowels only if this share of the stems that fit agree on them.
_VOWELS_AGREE = 0.6
_LETTER_COST = math.log(20)
# The share of unknown stems that follow no pattern: loans and foreign names.
_LOAN_SHARE = {"noun": 0.2, "adjective": 0.1, "name": 0.9, "perfect": 0.002, "imperfect": 0.002}


def shape_rows(
    entries: Iterable[Entry], numbers: Mapping[Paradigm, int]
) -> dict[str, list[tuple[int, str, str, int]]]:
    """Return each shape's guesses, as rows of (paradigm, headword, root, cost).

    A digit in a headword or a root stands for the letter at that place in the stem.
    """
    vowellings: defaultdict[tuple[str, str, str, str], Counter[str]] = defaultdict(Counter)
    paradigms: defaultdict[tuple[str, str, str, str], Counter[Paradigm]] = defaultdict(Counter)
    totals: Counter[str] = Counter()
    for entry in entries:
        kind, letters = entry.paradigm.kind, letters_of(entry.stem)
        if kind in ("name", "other") or "Pass" in entry.paradigm.features:
            continue
        totals[kind] += 1
        if templates := _templates(entry, letters):
            headword, root = templates
            key = shape_of(letters), kind, re.sub("[aiuo~]", "", headword), root
            vowellings[key][headword] += 1
            paradigms[key][entry.paradigm] += 1
    rows = defaultdict(list)
    taken: Counter[tuple[str, str]] = Counter()
    for key, seen in sorted(vowellings.items(), key=lambda pair: -pair[1].total()):
        shape, kind, bare, root = key
        taken[shape, kind] += 1
        if seen.total() >= _LEAST_STEMS and taken[shape, kind] <= _MOST_ROWS:
            ((vowelled, count),) = seen.most_common(1)
            headword = vowelled if count >= _VOWELS_AGREE * seen.total() else bare
            cost = math.log(totals[kind] / seen.total()) + _LETTER_COST * shape.count("_")
            counts = paradigms[key]
            paradigm = max(counts, key=lambda option: counts[option] * len(option.needs + " "))
            rows[shape].append((numbers[paradigm], headword, root, round(10 * cost)))
    for regular in sorted(every_paradigm()):
        if regular.kind in _LOAN_SHARE and regular.sets in ("", "#dip", "trans", "a-# trans"):
            ending = "p" * regular.needs.startswith("FS")
            cost = -math.log(_LOAN_SHARE[regular.kind])
            rows[ANY_SHAPE].append((numbers[regular], f"={ending}", "", round(10 * cost)))
    return rows


def _templates(entry: Entry, letters: str) -> tuple[str, str] | None:
    """Return an entry's headword and root, with each strong radical as its place in the stem."""
    strong = re.sub("[wy>]", "", re.sub(r"(.)\1$", r"\1", entry.root))
    if not strong or len(letters) > 9 or len(set(strong)) < len(strong):
        return None
    in_stem = radical_places(to_buckwalter(lookup_key(letters)), strong)
    in_headword = radical_places(entry.headword, strong)
    if not in_stem or not in_headword:
        return None
    digits = dict(zip(in_headword, map(str, in_stem), strict=True))
    headword = "".join(digits.get(place, letter) for place, letter in enumerate(entry.headword))
    by_letter = dict(zip(strong, map(str, in_stem), strict=True))
    return headword, "".join(by_letter.get(radical, radical) for radical in entry.root)
