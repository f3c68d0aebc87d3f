"""The dictionary's index of affixes: tries of their written spellings, with rough costs."""

from __future__ import annotations

import functools
import itertools
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chartagger.arrays import Arrays
from chartagger.morphology.index import LETTERS, cost_steps, letter_codes
from chartagger.morphology.spelling import misspelling_cost

Costs = NDArray[np.float64]

# What writers put for a letter of an affix: anywhere in it, and at the end of the word.
_WRITTEN_AS = {"أ": "ا", "آ": "اأ", "إ": "ا", "ء": "ئؤ", "ئ": "ءؤ", "ؤ": "ءئ"}
_IN_A_PREFIX = _WRITTEN_AS | {"ا": "أإ"}
_AT_THE_END = {"ة": "ه", "ه": "ة", "ي": "ى", "ى": "ي"}


class Spelling(NamedTuple):
    """An affix with its clitics, as the index needs it."""

    letters: str
    clitic_length: int
    costs: Costs  # [paradigms]: minus the log prior, infinite where the affix is not taken
    frame: int
    clashes: int
    # Its number among the dictionary's affixes, in which the dialects' come last.
    number: int
    is_dialect: bool


@dataclass
class _Row:
    """All the affixes that are written alike and whose clitics have the same length."""

    costs: Costs  # [paradigms]: the least of its affixes' costs
    # The frame and the clashes of each affix.
    joins: set[tuple[int, int]] = field(default_factory=set)
    # The number of each affix, and what it costs to misspell it in this way.
    members: list[tuple[int, float]] = field(default_factory=list)


def index_affixes(prefixes: Sequence[Spelling], suffixes: Sequence[Spelling]) -> Arrays:
    """Build the tries of the prefixes and of the suffixes.

    Returns:
        For each side, the arrays of `_trie` and these. `groups`, [rows]: a number that the rows
        with the same `joins` share. `rows/counts`, [rows]: how many affixes each row has.
        `rows/affixes` and `rows/misspellings`, [members]: those affixes and their costs, row after
        row. `compatible`, [prefix groups, suffix groups], is 1 where two groups may meet in a word.
    """
    sides = {
        "prefixes": _rows(prefixes, is_prefix=True),
        "suffixes": _rows(suffixes, is_prefix=False),
    }
    arrays: Arrays = {}
    groups: list[dict[frozenset[tuple[int, int]], int]] = [{}, {}]
    for (side, rows), numbers in zip(sides.items(), groups, strict=True):
        joins = [numbers.setdefault(frozenset(row.joins), len(numbers)) for row in rows.values()]
        arrays[f"index/{side}/groups"] = np.array(joins, np.uint16)
    meetings = [[_may_meet(left, right) for right in groups[1]] for left in groups[0]]
    arrays["index/compatible"] = np.array(meetings, np.uint8)
    for side, rows in sides.items():
        arrays |= {f"index/{side}/{name}": array for name, array in _trie(rows).items()}
        members, costs = zip(*(pair for row in rows.values() for pair in row.members), strict=True)
        arrays[f"{side}/rows/counts"] = np.array(
            [len(row.members) for row in rows.values()], np.uint16
        )
        arrays[f"{side}/rows/affixes"] = np.array(members, np.uint16)
        arrays[f"{side}/rows/misspellings"] = np.array(costs, np.float16)
    return arrays


def _may_meet(prefixes: frozenset[tuple[int, int]], suffixes: frozenset[tuple[int, int]]) -> bool:
    """Tell whether some prefix and some suffix have the same frame and do not clash."""
    return any(
        frame == suffix_frame and not clashes & suffix_clashes
        for frame, clashes in prefixes
        for suffix_frame, suffix_clashes in suffixes
    )


def _rows(affixes: Sequence[Spelling], *, is_prefix: bool) -> dict[tuple[str, int], _Row]:
    """Group the affixes by their written letters and the length of their clitics, in sorted order.

    Letters run from the word's edge inwards, so those of a suffix are reversed.
    """
    width = len(affixes[0].costs)
    rows = defaultdict[tuple[str, int], _Row](lambda: _Row(np.full(width, np.inf)))
    standard: dict[tuple[str, int], NDArray[np.bool_]] = {}
    for affix in affixes:
        for written, cost in _written(affix.letters, is_prefix):
            row = rows[key := (written if is_prefix else written[::-1], affix.clitic_length)]
            costs = affix.costs + cost
            if affix.is_dialect:
                # A standard affix keeps its cost, so that standard words keep their evidence.
                costs[standard.setdefault(key, np.isfinite(row.costs))] = np.inf
            np.minimum(row.costs, costs, out=row.costs)
            row.joins.add((affix.frame, affix.clashes))
            row.members.append((affix.number, cost))
    return {key: rows[key] for key in sorted(rows)}


@functools.cache
def _written(right: str, is_prefix: bool) -> list[tuple[str, float]]:
    """Return each way that people write an affix, with the cost of its misspelling."""
    options = [
        letter + (_IN_A_PREFIX if is_prefix else _WRITTEN_AS).get(letter, "") for letter in right
    ]
    if right and not is_prefix:
        options[-1] += _AT_THE_END.get(right[-1], "")
    spellings = map("".join, itertools.product(*options))
    return [(written, misspelling_cost(written, right)) for written in spellings]


def _trie(rows: dict[tuple[str, int], _Row]) -> Arrays:
    """Pack one side's rows into a trie, whose nodes are numbered in the order of the rows.

    Returns:
        `children`, [nodes, letters]: the node that each letter leads to, where 0 is none and 1 is
        the root. `counts`, [nodes]: how many rows end at each node. `clitic_lengths`, [rows], and
        `costs`, [rows, paradigms], describe the rows.
    """
    paths = sorted({letters[:end] for letters, _ in rows for end in range(len(letters) + 1)})
    numbers = {path: number for number, path in enumerate(paths, 1)}
    children = np.zeros((len(paths) + 1, LETTERS), np.uint16)
    for path in paths[1:]:
        children[numbers[path[:-1]], letter_codes(path[-1])] = numbers[path]
    children[:, 0] = 0
    counts = np.bincount([numbers[letters] for letters, _ in rows], minlength=len(children))
    return {
        "children": children,
        "counts": counts.astype(np.uint8),
        "clitic_lengths": np.array([size for _, size in rows], np.uint8),
        "costs": cost_steps(np.array([row.costs for row in rows.values()])),
    }
