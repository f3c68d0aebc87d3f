"""Reading Camel Morph's affixes, their orders, and the conditions that join them.

A condition is a named flag. Each stem or affix sets some (the column COND-S) and needs or forbids
others (COND-T). A word is well formed if all that its parts need is set, and nothing that they
forbid. In COND-T, `a||b` needs either condition, and `!a` forbids one.
"""

from __future__ import annotations

import csv
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from scripts import corpora
from scripts.recipes.dictionary.affix_corrections import corrected

Row = dict[str, str]

_FEATURES = {
    "asp": {"p": "Aspect=Perf", "i": "Aspect=Imp", "c": "Mood=Imp"},
    "cas": {"n": "Case=Nom", "a": "Case=Acc", "g": "Case=Gen"},
    "stt": {"i": "Definite=Ind", "d": "Definite=Def", "c": "Definite=Cons"},
    "gen": {"m": "Gender=Masc", "f": "Gender=Fem"},
    "num": {"s": "Number=Sing", "d": "Number=Dual", "p": "Number=Plur"},
    "mod": {"i": "Mood=Ind", "s": "Mood=Sub", "j": "Mood=Jus"},
    "per": {"1": "Person=1", "2": "Person=2", "3": "Person=3"},
}
# Of clitics that are spelled alike, only a tagger could tell these from the one that is kept.
_REDUNDANT = {"fa/PART_CONNECT", "fa/PART_RC", "fa/CONJ_SUB", "wa/SUB_CONJ", "wa/PREP", "bi/PART"}
# Orders without a case, with the rare light energetic, or with a second kind of و.
_UNUSED_CLASSES = ("XXIU", "XXDU", "XXCU", "[IVSuff.E", "[CVSuff.E", "[CONJ-ACC]")


class Morph(NamedTuple):
    """One spelling of an affix or clitic."""

    slot: str
    function: str
    form: str
    features: str
    # The word must set a condition of each set in `needs`, and none of `forbids`.
    needs: tuple[frozenset[str], ...]
    forbids: frozenset[str]
    sets: frozenset[str]


class Order(NamedTuple):
    """The classes of morphs that may stand before and after one class of stem, in order."""

    prefixes: tuple[str, ...]
    stem_class: str
    suffixes: tuple[str, ...]


def read(name: str, define: str | None = None) -> list[Row]:
    """Return the rows of a sheet, or only those that have `define` in their DEFINE column."""
    path = corpora.path(f"camel-morph/{name}")
    with open(path, encoding="utf-8", newline="") as stream:
        tabs = name.endswith(".tsv")
        rows = csv.DictReader(stream, dialect=csv.excel_tab if tabs else csv.excel)
        cleaned = ({key: (cell or "").strip() for key, cell in row.items()} for row in rows)
        return [row for row in cleaned if define is None or row["DEFINE"] == define]


def pairs(features: str) -> dict[str, str]:
    """Parse a FEAT cell: "gen:m num:s" gives {"gen": "m", "num": "s"}."""
    return dict(pair.split(":", 1) for pair in features.split())


def ud_features(features: dict[str, str]) -> str:
    named = {name.removeprefix("form_"): value for name, value in features.items()}
    if named.get("asp") != "i":
        named.pop("mod", None)
    converted = (_FEATURES.get(name, {}).get(value) for name, value in named.items())
    return "|".join(sorted(filter(None, converted)))


def terms(conditions: str) -> list[str]:
    """Split a cell of conditions, and leave out "_" and the terms that start with "@"."""
    return [term for term in conditions.split() if term != "_" and not term.startswith("@")]


def demands(columns: list[str]) -> tuple[tuple[frozenset[str], ...], frozenset[str]]:
    """Turn the terms of a COND-T cell into the `needs` and the `forbids` of a `Morph`."""
    needs = (frozenset(term.split("||")) for term in columns if term != "else" and term[0] != "!")
    return tuple(needs), frozenset(term[1:] for term in columns if term[0] == "!")


def morphs(sheet: str) -> dict[str, list[Morph]]:
    """Return the members of each class of the `Nom` or the `Verb` sheet."""
    rows = list(filter(_is_used, corrected(read(f"msa/MSA-{sheet}-MORPH.csv", "MORPH"))))
    spellings = defaultdict(list)
    for row in rows:
        spellings[row["CLASS"], row["FUNC"]].append(terms(row["COND-T"]))
    by_class = defaultdict(list)
    for row in rows:
        columns = terms(row["COND-T"])
        needs, forbids = demands(columns)
        others = set(_excluded(columns, spellings[row["CLASS"], row["FUNC"]])).difference(*needs)
        features = pairs(row["FEAT"])
        if row["CLASS"].startswith("[IVSuff"):
            # The prefix gives the person, gender and number, which some suffix rows have wrong.
            features = {"asp": "i", "mod": features["mod"]}
        by_class[row["CLASS"]].append(
            Morph(
                row["CLASS"],
                row["FUNC"],
                row["FORM"].strip("_ـ"),
                ud_features(features),
                needs,
                forbids | others,
                frozenset(terms(row["COND-S"])),
            )
        )
    return by_class


def _is_used(row: Row) -> bool:
    no_article = (row["CLASS"], row["FUNC"]) == ("[ART]", "_")
    wrong_future = row["FUNC"] == "sa/PART_FUT" and "correctness:n" in row["FEAT"]
    return row["FUNC"] not in _REDUNDANT and not no_article and not wrong_future


def _excluded(columns: list[str], spellings: list[list[str]]) -> Iterator[str]:
    """Yield the conditions that would select another spelling of the same morpheme.

    For each other spelling, that is the condition in the first column where it differs from
    `columns`. This gives the sheets' `else` its meaning.
    """
    for other in spellings:
        for place, condition in enumerate(other):
            if columns[place : place + 1] != [condition]:
                yield from condition.split("||") if condition[0] != "!" else ()
                break


def orders(sheet: str) -> list[Order]:
    used = []
    for row in read(f"msa/MSA-{sheet}-ORDER.csv", "ORDER"):
        stem_class, *buffers = row["STEM"].split()
        if not any(unused in row["PREFIX"] + row["SUFFIX"] for unused in _UNUSED_CLASSES):
            suffixes = dict.fromkeys([*buffers, *row["SUFFIX"].split()])
            used.append(Order(tuple(row["PREFIX"].split()), stem_class, tuple(suffixes)))
    return used
