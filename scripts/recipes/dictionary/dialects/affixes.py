"""The dialects' prefixes and suffixes, and the paradigms that take each.

A dialect's stems take them freely. A standard noun or function word takes them only if one of the
clitics is marked, with a `*` in clitics.tsv, as one that only the dialects have. Otherwise the word
has a standard candidate already.
"""

from __future__ import annotations

import functools
import itertools
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from chartagger.morphology.features import merged
from chartagger.morphology.regular import Paradigm
from chartagger.morphology.spelling import from_written, letters_of
from scripts.recipes.dictionary.affixes import Affix, Compiled
from scripts.recipes.dictionary.entry import rows
from scripts.recipes.dictionary.sheets import Morph

# The stem class of a dialect's paradigm starts with this.
DIALECT_CLASS = "[DIALECT]"
# The condition that a function word sets if the standard dictionary has it too.
ALSO_STANDARD = "standard"

_NOMINAL_KINDS = ("noun", "plural", "adjective", "name")
_AGREEMENTS = ("bare", "feminine", "plural", "feminine plural")
_FRAMES = ("article", "no article", "function word", "perfect", "imperative", *_AGREEMENTS)
# Bits that a prefix and a suffix may not share, after those of the standard affixes: neither has a
# marked clitic, or the prefix needs a final ش that the suffix lacks.
UNMARKED, _UNFINISHED_NEGATION = 4, 8
_ENDS_IN_VOWEL = re.compile("(A|Y|iy|uw|ayo?|aAw|iyw)$")
_CASE_VOWEL = re.compile("[aiuFNK]$")


class Chain(NamedTuple):
    """A run of clitics in the order of the word, and whether only the dialects have one of them."""

    morphs: tuple[Morph, ...] = ()
    is_marked: bool = False


_NONE = [Chain()]
Sides = tuple[list[Affix], list[Affix]]


def dialect_paradigm(paradigm: Paradigm) -> Paradigm:
    return paradigm._replace(stem_class=DIALECT_CLASS + paradigm.stem_class)


def is_dialect(paradigm: Paradigm) -> bool:
    return paradigm.stem_class.startswith(DIALECT_CLASS)


def compile_dialect_affixes(paradigms: Sequence[Paradigm], standard: Compiled) -> Compiled:
    """Compile the dialects' affixes for all the paradigms, of which the standard ones come first.

    `standard` has the affixes that are already compiled for those.
    """
    first_frame = 1 + max(affix.frame for affix in standard.prefixes)
    numbers = {paradigm: number for number, paradigm in enumerate(paradigms)}
    endings = _nominal_endings(standard)
    nominal_sides = functools.cache(_nominal_sides)
    # Many paradigms share their affixes, so each list is gone through only once.
    takers = defaultdict[tuple[int, bool], int](int)
    lists: dict[int, Sides] = {}
    for number, paradigm in enumerate(paradigms):
        if paradigm.kind in _NOMINAL_KINDS:
            base = paradigm._replace(stem_class=paradigm.stem_class.removeprefix(DIALECT_CLASS))
            sides = nominal_sides(tuple(endings[numbers[base]]))
        elif is_dialect(paradigm):
            sides = (_function_word_sides if paradigm.kind == "other" else _verb_sides)(paradigm)
        else:
            continue
        lists[id(sides)] = sides
        needs_mark = not is_dialect(paradigm) or ALSO_STANDARD in paradigm.sets.split()
        takers[id(sides), needs_mark] |= 1 << number
    compiled = Compiled(defaultdict(int), defaultdict(int))
    for (key, needs_mark), bits in takers.items():
        for table, affixes in zip(compiled, lists[key], strict=True):
            for affix in affixes:
                clashes = affix.clashes if needs_mark else affix.clashes & ~UNMARKED
                table[affix._replace(frame=first_frame + affix.frame, clashes=clashes)] |= bits
    return compiled


def _spelling(written: str) -> str:
    return from_written(written.replace("ـ", ""))


@functools.cache
def _slot(*names: str) -> list[Chain]:
    chains = []
    for slot, spellings, function in rows("dialects/clitics.tsv", 3):
        for written in spellings.split() if slot in names else ():
            form = _spelling(written.rstrip("*"))
            # A pronoun's function starts with its usual spelling, which here is its only one.
            name = function if "/" in function else f"{form}/{function}"
            morph = Morph(slot, name, form, "", (), frozenset(), frozenset())
            chains.append(Chain((morph,), written.endswith("*")))
    return chains


def _sequences(*slots: list[Chain]) -> list[Chain]:
    return [
        Chain(
            tuple(morph for chain in chains for morph in chain.morphs),
            any(chain.is_marked for chain in chains),
        )
        for chains in itertools.product(*slots)
    ]


def _optional(*names: str) -> list[Chain]:
    return _NONE + _slot(*names)


def _pronouns(before: str, *, of_verb: bool = False) -> list[Chain]:
    """Return the pronouns that may follow a stem or an ending that is spelled `before`."""
    slot = "after a vowel" if _ENDS_IN_VOWEL.search(before) else "after a consonant"
    chains = _slot(slot, "after either")
    if of_verb:
        shared = [chain for chain in chains if not chain.morphs[0].function.endswith("1S")]
        return shared + _slot("object")
    return chains


def _prefixes(
    chains: Iterable[Chain], frame: str, inner: str = "", features: str = "", alone: str = ""
) -> Iterator[Affix]:
    for morphs, is_marked in chains:
        is_unfinished = any(morph.slot == "short negation" for morph in morphs)
        clashes = UNMARKED * (not is_marked) | _UNFINISHED_NEGATION * is_unfinished
        yield Affix(inner, alone, morphs, _FRAMES.index(frame), clashes, features)


def _suffixes(
    chains: Iterable[Chain], frame: str, inner: str = "", features: str = "", alone: str = ""
) -> Iterator[Affix]:
    for morphs, is_marked in chains:
        is_negated = any(morph.slot == "final negation" for morph in morphs)
        clashes = UNMARKED * (not is_marked) | _UNFINISHED_NEGATION * (not is_negated)
        yield Affix(inner, alone, morphs, _FRAMES.index(frame), clashes, features)


class _Ending(NamedTuple):
    """A noun's gender and number, without a case."""

    vowelled: str
    alone: str
    features: str
    before_pronoun: bool


def _nominal_endings(standard: Compiled) -> defaultdict[int, dict[_Ending, None]]:
    """Return each standard paradigm's endings of gender and number, by the paradigm's number.

    The dialects have no cases. So these are the genitives, with the article and before ها, without
    their last vowel.
    """
    endings = defaultdict[int, dict[_Ending, None]](dict)
    for suffix, paradigms in standard.suffixes.items():
        features = suffix.features.split("|")
        has_pronoun = [morph.function[-8:] for morph in suffix.clitics] == ["PRON.3FS"]
        is_definite = not suffix.clitics and "Definite=Def" in features
        if "Case=Gen" in features and (has_pronoun or is_definite):
            agreement = "|".join(
                feature for feature in features if feature.startswith(("Gender", "Number"))
            )
            vowelled, alone = (_CASE_VOWEL.sub("", form) for form in suffix[:2])
            ending = _Ending(vowelled, alone, agreement, has_pronoun)
            for number in range(paradigms.bit_length()):
                if paradigms >> number & 1:
                    endings[number][ending] = None
    return endings


def _nominal_sides(endings: tuple[_Ending, ...]) -> Sides:
    suffixes: list[Affix] = []
    for vowelled, alone, features, before_pronoun in endings:
        if before_pronoun:
            construct = merged(features, "Definite=Cons")
            suffixes += _suffixes(_pronouns(vowelled), "no article", vowelled, construct, alone)
        else:
            for frame in ("article", "no article"):
                suffixes += _suffixes(_NONE, frame, vowelled, features)
    return _nominal_prefixes(), suffixes


@functools.cache
def _nominal_prefixes() -> list[Affix]:
    conjunction = _optional("conjunction")
    prefixes = list(
        _prefixes(_sequences(conjunction, _optional("preposition", "vocative")), "no article")
    )
    prepositions = _optional("preposition", "preposition before the article")
    for chain in _sequences(conjunction, prepositions, _optional("demonstrative")):
        last = chain.morphs[-1].function if chain.morphs else ""
        # The article loses its alef after ل, and may lose it after the demonstrative.
        for article in {"li/PREP": ["l#"], "ha/DEM": ["Al#", "l#"]}.get(last, ["Al#"]):
            prefixes += _prefixes([chain], "article", article, "Definite=Def", "Al")
    return prefixes


def _function_word_sides(paradigm: Paradigm) -> Sides:
    takes = paradigm.needs.split()
    proclitics = _NONE + _slot("preposition") * ("prep" in takes)
    proclitics += _slot("negation", "short negation") * ("neg" in takes)
    pronouns = _pronouns("A" * ("vowel" in paradigm.sets.split())) + _slot("object")
    negation = _NONE + _slot("final negation") * ("neg" in takes)
    enclitics = _sequences(pronouns if "pron" in takes else _NONE, negation)
    enclitics = [chain for chain in enclitics if chain.morphs or "bound" not in takes]
    return (
        list(_prefixes(_sequences(_optional("conjunction"), proclitics), "function word")),
        list(_suffixes(enclitics, "function word")),
    )


def _inflections(slot: str, taker: str) -> Iterator[tuple[str, str]]:
    """Yield the spellings and features in a slot. `taker` is a shape of stem or an agreement."""
    for name, takers, spellings, features in rows("dialects/inflections.tsv", 4):
        if name == slot and taker.replace(" ", "+") in takers.split():
            yield from ((_spelling(written), features) for written in spellings.split())


def _verb_sides(paradigm: Paradigm) -> Sides:
    kind, shape, conjunction = paradigm.kind, paradigm.sets, _optional("conjunction")
    negated = _sequences(conjunction, _optional("negation", "short negation"))
    prefixes: list[Affix] = []
    suffixes: list[Affix] = []
    if kind == "perfect":
        prefixes += _prefixes(negated, kind)
        for ending, features in _inflections(kind, shape):
            suffixes += _verb_suffixes(paradigm, kind, ending, merged(features, "Aspect=Perf"))
    elif kind == "imperative":
        prefixes += _prefixes(conjunction, kind)
        for agreement in _AGREEMENTS:
            for ending, features in _inflections(agreement, shape):
                if not ending.endswith("n"):
                    features = merged(features or "Gender=Masc|Number=Sing", "Mood=Imp|Person=2")
                    suffixes += _verb_suffixes(paradigm, kind, ending, features)
    else:
        future = _sequences(conjunction, _slot("future"))
        before = {
            "plain": negated + future + _sequences(conjunction, _slot("purpose")),
            "progressive": negated,
            "after the future": future,
        }
        for agreement in _AGREEMENTS:
            for ending, features in _inflections(agreement, shape):
                features = merged(features, "Aspect=Imp")
                suffixes += _verb_suffixes(paradigm, agreement, ending, features)
            for slot, chains in before.items():
                for prefix, features in _inflections(slot, agreement):
                    prefixes += _prefixes(chains, agreement, prefix, features)
    return prefixes, suffixes


def _verb_suffixes(paradigm: Paradigm, frame: str, ending: str, features: str) -> Iterator[Affix]:
    """Yield an ending alone, and with each direct or indirect object and the ش of negation."""
    indirect = _sequences(_slot("indirect"), _slot("after a consonant"))
    slot = "indirect" if _ENDS_IN_VOWEL.search(ending) else "indirect between consonants"
    indirect += _sequences(_slot(slot), _slot("after either"))
    negation = _NONE if paradigm.kind == "imperative" else _optional("final negation")
    # A hollow verb's imperfect and imperative are shortened before an indirect object.
    if paradigm.sets == "short" and paradigm.kind != "perfect":
        yield from _suffixes(_sequences(indirect, negation), frame, ending, features)
        return
    yield from _suffixes(_NONE, frame, ending, features)
    if not ending.endswith(("uwA", "Y")):
        # Before a clitic و has lost its alef, and ى is written as an alef.
        alone = {"uw": ending + "A", "aA": "aY"}.get(ending[-2:], "")
        alone = "" if letters_of(ending).endswith("نا") else alone
        objects = _NONE + _pronouns(ending, of_verb=True) + indirect
        yield from _suffixes(_sequences(objects, negation)[1:], frame, ending, features, alone)
