"""Words that the Quran does not have, made by putting other roots into its rare words' patterns.

One word in eight of an unseen verse is new, but a network soon knows the words that it trains on by
heart. Another root changes neither the cuts nor the tags, so the pattern and the context must tell.
"""

from __future__ import annotations

import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from chartagger import Document
from chartagger.labels import Reading
from chartagger.models.shapes import ShapeRules
from chartagger.text.buckwalter import to_arabic
from chartagger.training.examples import Example, to_examples
from scripts.recipes.quran import grammar

# The root of each word of each verse, or "" for none.
Roots = list[list[str]]

_ROOT = re.compile(r"ROOT:(\S+)")
_DERIVED_TAGS = ("N", "V", "ADJ")
# Weak letters change or vanish with the pattern, so they stay. The corpus spells hamza as alef.
_STRONG = re.compile("[^اوي]")
# This is the chance of a swap for a word that occurs once. It halves for one that occurs five
# times.
_MAX_PROBABILITY = 0.5
_RARITY = 4


class _Slots(NamedTuple):
    places: tuple[int, ...]  # of the root's strong letters in the word
    family: str  # the root with a dot for each of them


def read(lines: Iterable[str]) -> Roots:
    def root(segments: list[list[str]]) -> str:
        match = _ROOT.search(" ".join(itertools.chain(*segments)))
        return to_arabic(match[1]) if match else ""

    return [list(map(root, verse)) for verse in grammar.features(lines)]


def _slots(word: str, reading: Reading, root: str) -> _Slots | None:
    """Find a root's strong letters in a word's stem, or return None if they cannot be placed."""
    tags = [tag for length, tag in reading for _ in range(length)]
    strong = _STRONG.findall(root)
    if not strong or len(set(strong)) < len(strong):  # a doubled letter may be written once
        return None
    stem = [place for place, tag in enumerate(tags) if tag in _DERIVED_TAGS]
    choices = itertools.combinations(stem, len(strong))
    fitting = [places for places in choices if [word[place] for place in places] == strong]
    if not fitting:
        return None
    # A pattern's own letters may be the root's too, as in مؤمنين. They stand further out.
    return _Slots(min(fitting, key=lambda places: places[-1] - places[0]), _STRONG.sub(".", root))


class Swapper:
    """Gives some of a sentence's words another root with the same weak letters."""

    def __init__(self, spellings: Iterable[Sequence[Example]], roots: Roots) -> None:
        """Learn from the same verses in each spelling. A word with two readings is left alone."""
        slots_by_word: defaultdict[str, set[_Slots | None]] = defaultdict(set)
        families: defaultdict[str, set[str]] = defaultdict(set)
        self._counts: Counter[str] = Counter()
        for verses in spellings:
            self._counts |= Counter(word for verse in verses for word in verse.words)
            for word, reading, root in _with_roots(verses, roots):
                slots_by_word[word].add(slots := _slots(word, reading, root))
                if slots:
                    families[slots.family].add("".join(_STRONG.findall(root)))
        self._families = {family: sorted(letters) for family, letters in families.items()}
        self._slots = {
            word: options.pop() for word, options in slots_by_word.items() if len(options) == 1
        }

    def __call__(self, words: Sequence[str], rng: np.random.Generator) -> list[str]:
        return [self._swapped(word, rng) for word in words]

    def _swapped(self, word: str, rng: np.random.Generator) -> str:
        slots = self._slots.get(word)
        probability = _MAX_PROBABILITY * _RARITY / (_RARITY + self._counts[word] - 1)
        if not slots or rng.random() > probability:
            return word
        family = self._families[slots.family]
        letters = dict(zip(slots.places, family[rng.integers(len(family))], strict=True))
        return "".join(letters.get(place, letter) for place, letter in enumerate(word))


def _with_roots(verses: Sequence[Example], roots: Roots) -> Iterator[tuple[str, Reading, str]]:
    """Yield each word with its reading and root, except in verses whose word counts differ."""
    for verse, verse_roots in zip(verses, roots, strict=True):
        if len(labelled := list(verse.labelled())) == len(verse_roots):
            yield from ((*pair, root) for pair, root in zip(labelled, verse_roots, strict=True))


def augmentation(spellings: Iterable[Document], roots: Roots, shapes: ShapeRules) -> Swapper:
    """Return the augmentation, for `Extensions`, that swaps roots in these verses' words."""
    return Swapper((to_examples(spelled.sentences, shapes) for spelled in spellings), roots)
