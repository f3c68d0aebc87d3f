"""Compiling the affixes: for each paradigm, the prefixes and the suffixes that it may take."""

from __future__ import annotations

import functools
import itertools
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from chartagger.morphology.regular import Paradigm
from chartagger.morphology.spelling import letters_of
from scripts.recipes.dictionary import sheets
from scripts.recipes.dictionary.sheets import Morph, Order

_CLITIC_SLOTS = ("[QUES]", "[CONJ]", "[PREP]", "[EMPH]", "[VPART", "[PRON")
# The only conditions that a suffix sets and a prefix forbids: a verb's object is not its subject.
_CLASHES = ("enc0:1*", "enc0:2*")


class Affix(NamedTuple):
    """All that stands on one side of a stem: an inflection or the article, and any clitics."""

    vowelled: str  # without the clitics
    alone: str  # its spelling when it has no clitics, or empty if that is the same
    clitics: tuple[Morph, ...]
    # A prefix and a suffix go together if they have the same frame and share no bit of `clashes`.
    frame: int
    clashes: int
    features: str


class Compiled(NamedTuple):
    # Each affix, with a bit for each paradigm that takes it.
    prefixes: dict[Affix, int]
    suffixes: dict[Affix, int]


@functools.lru_cache(1)
def compile_affixes(paradigms: tuple[Paradigm, ...]) -> Compiled:
    compiled = Compiled(defaultdict(int), defaultdict(int))
    frames: dict[Any, int] = {}
    for sheet in ("Nom", "Verb"):
        morphs = sheets.morphs(sheet)
        for order in sheets.orders(sheet):
            frame = frames.setdefault((sheet, order.prefixes, order.suffixes), len(frames))
            sides = functools.cache(functools.partial(_sides, order, morphs, frame))
            for number, paradigm in enumerate(paradigms):
                if paradigm.stem_class == order.stem_class:
                    _add(compiled, number, *sides(paradigm.needs, paradigm.sets))
    return compiled


def _add(compiled: Compiled, number: int, prefixes: list[Affix], suffixes: list[Affix]) -> None:
    for table, affixes in ((compiled.prefixes, prefixes), (compiled.suffixes, suffixes)):
        for affix in affixes if prefixes and suffixes else ():
            table[affix] |= 1 << number


def _sides(
    order: Order, morphs: dict[str, list[Morph]], frame: int, needs: str, sets: str
) -> tuple[list[Affix], list[Affix]]:
    """Return the prefixes and the suffixes of one order for a stem with these conditions."""
    demanded, forbidden = sheets.demands(needs.split())
    slots = [[morphs[slot] for slot in side] for side in (order.prefixes, order.suffixes)]
    in_prefixes = {term for slot in slots[0] for morph in slot for term in morph.sets}
    affixes = []
    for side, is_prefix in zip(slots, (True, False), strict=True):
        side_needs = tuple(need for need in demanded if bool(need & in_prefixes) == is_prefix)
        stem = Morph("", "", "", "", side_needs, forbidden, frozenset(sets.split()))
        affixes.append([_affix(sequence, frame, is_prefix) for sequence in _sequences(side, stem)])
    return affixes[0], _with_spellings_alone(affixes[1])


def _sequences(slots: list[list[Morph]], stem: Morph) -> Iterator[tuple[Morph, ...]]:
    """Yield each choice of one morph for every slot whose conditions hold beside this stem."""
    settable = stem.sets.union(*(morph.sets for slot in slots for morph in slot))
    possible = (
        [
            morph
            for morph in slot
            if not morph.forbids & stem.sets and all(need & settable for need in morph.needs)
        ]
        for slot in slots
    )
    for chosen in itertools.product(*possible):
        held = stem.sets.union(*(morph.sets for morph in chosen))
        if all(
            not morph.forbids & held and all(need & held for need in morph.needs)
            for morph in (stem, *chosen)
        ):
            yield chosen


def _affix(morphs: tuple[Morph, ...], frame: int, is_prefix: bool) -> Affix:
    inner = [morph for morph in morphs if not morph.slot.startswith(_CLITIC_SLOTS)]
    clitics = tuple(morph for morph in morphs if morph not in inner and morph.form)
    terms = {term for morph in morphs for term in (morph.forbids if is_prefix else morph.sets)}
    features = "|".join(morph.features for morph in inner if morph.features)
    has_article = any(morph.slot == "[ART]" for morph in inner)
    return Affix(
        "".join(morph.form for morph in inner),
        "Al" * has_article,
        clitics,
        frame,
        sum(1 << bit for bit, term in enumerate(_CLASHES) if term in terms),
        "Definite=Def" if has_article else features,
    )


def _with_spellings_alone(suffixes: list[Affix]) -> list[Affix]:
    """Fill in `alone` for each suffix that a pronoun respells, as it turns ة into ت."""
    bare = {suffix.features: suffix.vowelled for suffix in suffixes if not suffix.clitics}
    completed = []
    for suffix in suffixes:
        alone = bare.get(suffix.features, suffix.vowelled) if suffix.clitics else suffix.vowelled
        attached, unattached = letters_of(suffix.vowelled), letters_of(alone)
        # أبي has no case ending to put back, but كتبوه has lost its alef.
        is_respelling = len(unattached) <= len(attached) or unattached == attached + "ا"
        differs = attached != unattached and is_respelling and attached
        completed.append(suffix._replace(alone=alone) if differs and unattached else suffix)
    return completed
