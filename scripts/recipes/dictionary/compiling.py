"""The dictionary's tables, from its entries and whatever priors are known so far."""

from __future__ import annotations

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chartagger.arrays import Arrays, nest
from chartagger.morphology.additions import UNINFLECTED, lexeme_of
from chartagger.morphology.dictionary import KIND, Dictionary
from chartagger.morphology.features import merged
from chartagger.morphology.index import cost_steps
from chartagger.morphology.keyed_rows import pack_table
from chartagger.morphology.morphs import DIALECT, KINDS, TAGS, Stem, key_of, pack_morphs, pack_stems
from chartagger.morphology.regular import every_paradigm
from chartagger.morphology.spelling import joined, letters_of
from scripts.recipes.dictionary.affixes import Affix, compile_affixes
from scripts.recipes.dictionary.clitics import CliticEntry, describe
from scripts.recipes.dictionary.dialects.affixes import compile_dialect_affixes, is_dialect
from scripts.recipes.dictionary.shapes import shape_rows
from scripts.recipes.dictionary.stems import Entry
from scripts.recipes.dictionary.tries import Spelling, index_affixes
from scripts.recipes.dictionary.weak_patterns import Patterns

SIDES = ("prefixes", "suffixes")

_MOST_GLOSSES = 3


class Priors(NamedTuple):
    """Log probabilities, in the order of the compiled tables."""

    stems: NDArray[np.float64]  # [stems]
    prefixes: NDArray[np.float64]  # [kinds of stem, prefixes]
    suffixes: NDArray[np.float64]  # [kinds of stem, suffixes]


class Compiler:
    """Numbers the paradigms, lexemes, stems and affixes, and packs them into arrays."""

    def __init__(self, standard: Sequence[Entry], dialect: Sequence[Entry] = ()) -> None:
        """Adding `dialect` entries leaves the standard stems and affixes in the same order."""
        standard = [variant for entry in standard for variant in _in_each_case(entry)]
        regular = {*every_paradigm(), UNINFLECTED}
        self.paradigms = sorted({entry.paradigm for entry in standard} | regular)
        compiled = compile_affixes(tuple(self.paradigms))
        self._first_dialect = dict(zip(SIDES, map(len, compiled), strict=True))
        self._affixes = dict(zip(SIDES, map(dict, compiled), strict=True))
        if dialect:
            self.paradigms += sorted({entry.paradigm for entry in dialect})
            added = compile_dialect_affixes(self.paradigms, compiled)
            for side, affixes in zip(SIDES, added, strict=True):
                self._affixes[side] |= affixes
        numbers = {paradigm: number for number, paradigm in enumerate(self.paradigms)}
        # Homographs with one tag and root are one lexeme: nothing here could tell them apart.
        self.lexemes: dict[tuple[str, str, str], int] = {}
        self._glosses: defaultdict[int, list[str]] = defaultdict(list)
        stems = [
            Stem(
                entry.stem,
                numbers[entry.paradigm],
                entry.paradigm.kind,
                entry.paradigm.features,
                self._lexeme_number(*entry[:3], _gloss_of(entry)),
                entry.headword,
                entry.tag,
                is_dialect(entry.paradigm),
            )
            for entry in (*standard, *dialect)
        ]
        stems = list(dict.fromkeys(stems))
        self._arrays, order = pack_stems(stems)
        self.stems = [stems[place] for place in order]

        self._clitics: dict[CliticEntry, int] = {}
        self._descriptions: dict[tuple[str, ...], int] = {}
        self._sets: dict[int, int] = {}
        stem_features = dict.fromkeys(paradigm.features for paradigm in self.paradigms)
        self._features = {features: number for number, features in enumerate(stem_features)}
        for side in SIDES:
            self._arrays |= nest(side, self._affix_table(side))
        width = len(self.paradigms)
        sets = [[bits >> number & 1 for number in range(width)] for bits in self._sets]
        self._arrays["paradigm_sets"] = np.array(sets, np.uint8)
        self._settings = {
            "kind": KIND,
            "paradigms": [(paradigm.kind, paradigm.features) for paradigm in self.paradigms],
            "regular_paradigms": {paradigm.name: numbers[paradigm] for paradigm in sorted(regular)},
            "features": list(self._features),
            "clitics": list(map(self._clitic_row, self._clitics)),
            "roots": " ".join(sorted({root for _, _, root, *_ in standard})),
        }
        self._arrays |= pack_table("shapes", shape_rows(standard, numbers))
        self._arrays |= _numbered_table("descriptions", list(self._descriptions))
        self._arrays |= _numbered_table("lexemes", self._lexeme_rows(standard))

    def _lexeme_number(self, headword: str, tag: str, root: str, gloss: str) -> int:
        number = self.lexemes.setdefault((headword, tag, root), len(self.lexemes))
        if gloss and gloss not in self._glosses[number]:
            self._glosses[number].append(gloss)
        return number

    def _clitic_row(self, clitic: CliticEntry) -> tuple[str, int, int, str]:
        lexeme = self._lexeme_number(clitic.headword, clitic.tag, "", clitic.gloss)
        return clitic.form, _clitic_length(clitic), lexeme, merged(clitic.features)

    def _affix_table(self, side: str) -> Arrays:
        """Return the packed spellings of one side's affixes, and their columns, each [affixes]."""
        spellings, keys, columns = [], [], defaultdict(list)
        for number, (affix, paradigms) in enumerate(self._affixes[side].items()):
            clitics = list(map(describe, affix.clitics))
            outer = "".join(clitic.vowelled for clitic in clitics)
            is_prefix = side == SIDES[0]
            spelling = outer + affix.vowelled if is_prefix else affix.vowelled + outer
            # A final "#" marks the article. It stays, since the stem decides whether the ل
            # assimilates.
            spellings.append(joined(spelling.removesuffix("#")) + "#" * spelling.endswith("#"))
            keys.append(_affix_keys(side, affix, clitics, number >= self._first_dialect[side]))
            clitic_numbers = [
                self._clitics.setdefault(clitic, len(self._clitics)) for clitic in clitics
            ]
            description = (
                letters_of(affix.vowelled),
                letters_of(affix.alone or affix.vowelled),
                affix.features,
                " ".join(map(str, clitic_numbers)),
            )
            row = {
                "frames": affix.frame,
                "features": self._features.setdefault(affix.features, len(self._features)),
                "clashes": affix.clashes,
                "sets": self._sets.setdefault(paradigms, len(self._sets)),
                "clitic_lengths": sum(map(_clitic_length, clitics)),
                "descriptions": self._descriptions.setdefault(description, len(self._descriptions)),
                "clitic_tags": TAGS.index(clitics[-1 if is_prefix else 0].tag) if clitics else -1,
            }
            for name, value in row.items():
                columns[name].append(value)
        numbers = {name: np.array(values, np.int16) for name, values in columns.items()}
        morphs = pack_morphs(spellings, keys)
        morphs["flags"][self._first_dialect[side] :] |= DIALECT
        return morphs | numbers

    def _lexeme_rows(self, standard: Sequence[Entry]) -> list[tuple[str, ...]]:
        lexemes = dict.fromkeys(entry[:3] for entry in standard)
        words = [(headword, root, tag == "VERB") for headword, tag, root in lexemes if root]
        patterns, rows = Patterns(words), []
        for (headword, tag, root), number in self.lexemes.items():
            pattern = patterns.of(headword, root, tag == "VERB") if root else ""
            senses = (sense for gloss in self._glosses[number] for sense in gloss.split("; "))
            gloss = "; ".join(list(dict.fromkeys(senses))[:_MOST_GLOSSES])
            rows.append(
                tuple(cell or "" for cell in lexeme_of(headword, tag, root, pattern, gloss))
            )
        return rows

    def dictionary(self) -> Dictionary:
        """Return a dictionary in which every candidate is as likely as any other."""
        sizes = (len(self._affixes[side]) for side in SIDES)
        flat = Priors(np.zeros(len(self.stems)), *(np.zeros((len(KINDS), size)) for size in sizes))
        return Dictionary(*self.tables(flat))

    def tables(self, priors: Priors) -> tuple[dict[str, Any], Arrays]:
        """Return the header and the named arrays of the dictionary's file."""
        arrays = self._arrays | {"index/stems/costs": cost_steps(-priors.stems)}
        by_side = dict(zip(SIDES, priors[1:], strict=True))
        arrays |= {f"{side}/priors": np.round(by_side[side] * 8).astype("f2") / 8 for side in SIDES}
        arrays |= index_affixes(*(self._spellings(side, by_side[side]) for side in SIDES))
        indexed = (arrays[name].tobytes() for name in sorted(arrays) if name.startswith("index/"))
        arrays["index/digest"] = np.frombuffer(hashlib.sha256(b"".join(indexed)).digest(), np.uint8)
        return self._settings, arrays

    def _spellings(self, side: str, priors: NDArray[np.float64]) -> list[Spelling]:
        """Describe one side's affixes for the tries, given log `priors`: [kinds, affixes]."""
        table = {name: self._arrays[f"{side}/{name}"] for name in ("sets", "clitic_lengths")}
        sets = self._arrays["paradigm_sets"]
        kinds = [KINDS.index(paradigm.kind) for paradigm in self.paradigms]
        spellings = []
        for number, affix in enumerate(self._affixes[side]):
            pieces = affix.vowelled, "".join(clitic.form for clitic in affix.clitics)
            letters = letters_of("".join(pieces[:: -1 if side == SIDES[0] else 1]))
            costs = np.where(sets[table["sets"][number]], -priors[kinds, number], np.inf)
            size = int(table["clitic_lengths"][number])
            joins, of_dialect = (affix.frame, affix.clashes), number >= self._first_dialect[side]
            spellings.append(Spelling(letters, size, costs, *joins, number, of_dialect))
        return spellings


def _affix_keys(
    side: str, affix: Affix, clitics: list[CliticEntry], of_dialect: bool
) -> tuple[int, int, int]:
    """Return the keys of the three embeddings by which the chooser knows an affix.

    They stand for its spelling, its features and its clitics. All the dialects' affixes of one side
    share the second key, and they share the third with the standard affixes.
    """
    meanings = key_of(
        side, "clitics", *((clitic.headword, clitic.tag, clitic.features) for clitic in clitics)
    )
    if of_dialect:
        spelling = key_of(side, "dialect", letters_of(affix.vowelled), affix.features)
        return spelling, key_of(side, "dialect"), meanings
    spelling = key_of(side, "spelling", affix.vowelled, affix.features)
    return spelling, key_of(side, "features", affix.features, bool(clitics)), meanings


def _in_each_case(entry: Entry) -> Iterator[Entry]:
    """Yield a pronoun or a determiner once in each case, and any other entry as it is.

    Such a word does not show its case, but has one, which its neighbours agree with.
    """
    paradigm = entry.paradigm
    if entry.tag not in ("PRON", "DET") or paradigm.kind != "other" or "Case" in paradigm.features:
        yield entry
        return
    for case in ("Nom", "Acc", "Gen"):
        features = merged(paradigm.features, f"Case={case}")
        yield entry._replace(paradigm=paradigm._replace(features=features))


def _gloss_of(entry: Entry) -> str:
    """Return an entry's gloss, or none for a broken plural, whose gloss may be in the plural."""
    is_headword = letters_of(entry.headword).startswith(letters_of(entry.stem))
    return entry.gloss if is_headword or entry.paradigm.kind != "plural" else ""


def _clitic_length(clitic: CliticEntry) -> int:
    """Count a clitic's letters. One that is only a shadda, as in عليّ, has the letter under it."""
    return len(letters_of(clitic.vowelled)) or 1


def _numbered_table(name: str, rows: Sequence[Sequence[object]]) -> Arrays:
    """Pack rows that are fetched by their number, so that no keys need be stored."""
    table = pack_table(name, {str(number): [row] for number, row in enumerate(rows)})
    return table | {f"{name}/keys": table[f"{name}/keys"][:0]}
