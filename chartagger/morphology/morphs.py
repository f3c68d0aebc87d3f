"""The tables of prefixes, stems and suffixes: each one's letters, vowels and keys, as arrays."""

from __future__ import annotations

import functools
import re
import zlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chartagger.arrays import Arrays, Indices, nest, starts_of
from chartagger.morphology.index import (
    CLASSES,
    code_points,
    lengths_of,
    letter_codes,
    span_hashes,
)
from chartagger.morphology.spelling import letters_of
from chartagger.text.buckwalter import to_arabic
from chartagger.text.diacritics import label_of

# The dictionary's word classes, under UD's names.
TAGS = (
    *("NOUN", "PROPN", "ADJ", "NUM", "VERB", "ADP", "PRON", "DET", "ADV"),
    *("PART", "CCONJ", "SCONJ", "AUX", "INTJ", "X", "SYM", "PUNCT"),
)
# What a stem is the stem of. Each paradigm has one kind.
KINDS = ("noun", "plural", "adjective", "name", "perfect", "imperfect", "imperative", "other")
# [kinds]: whether each of `KINDS` is declined like a noun.
NOMINAL_KINDS = np.isin(KINDS, ("noun", "plural", "adjective", "name"))
# The bits of a morph's flags, in order: a prefix ends in the article, a stem has a dagger alef, a
# stem has no vowels at all, and the morph is a dialect's.
ARTICLE, DAGGER, UNVOWELLED, DIALECT = 1, 2, 4, 8
# The columns of a stem's keys that name its spelling under its headword, and its lexeme.
SPELLING_KEY, LEXEME_KEY = 0, 1

_CLASS_OF_TAG = {"NOUN": "noun", "NUM": "noun", "ADJ": "adjective", "PROPN": "name", "VERB": "verb"}
_LETTER = re.compile("[^aiuoFNK~`#_]")
_CONSONANT = re.compile("[^aiuoFNK~`{AYwy]")


class Lexeme(NamedTuple):
    """A word as a dictionary lists it, in Arabic script. `tag` is UD's."""

    lemma: str
    headword: str
    tag: str
    root: str | None = None
    pattern: str | None = None
    gloss: str | None = None


class Stem(NamedTuple):
    """A stem on its way into the tables. Its spelling and its headword are in Buckwalter."""

    vowelled: str
    paradigm: int
    # The kind and the features of its paradigm.
    kind: str
    features: str
    lexeme: int
    headword: str
    tag: str
    is_dialect: bool = False
    # In units of `index.COST_STEP`. The shipped stems get their costs later, from the priors.
    cost: int = 0


def key_of(*fields: object) -> int:
    """A hash that names an embedding, and that stays the same when the dictionary changes."""
    return zlib.crc32(" ".join(map(str, fields)).encode())


class Morphs:
    """A table of prefixes, of stems or of suffixes.

    Vowels are stored as the labels of `text/diacritics.py`, one for each letter.
    """

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self.sizes = arrays["sizes"].astype(np.intp)  # [morphs]: the number of letters
        self.starts = starts_of(self.sizes)  # [morphs]: the index of the first letter
        # [letters end to end]: the code point and the diacritic label of each.
        self.letters, self.labels = arrays["letters"], arrays["labels"]
        # [morphs]: the label that each puts on the letter before it, as a case ending does.
        self.leads = arrays["leads"]
        self.flags = arrays["flags"]  # [morphs]
        self.keys = arrays["keys"]  # [morphs, keys]: the names of its embeddings, from `key_of`

    def __len__(self) -> int:
        return len(self.sizes)

    def spelling(self, number: int) -> str:
        start = self.starts.item(number)
        return self.letters[start : start + self.sizes.item(number)].tobytes().decode("utf-16-le")


def pack_morphs(spellings: Sequence[str], keys: Iterable[Sequence[int]]) -> Arrays:
    """The arrays of `Morphs`, which gives their shapes, from vowelled spellings in Buckwalter."""
    letters = list(map(letters_of, spellings))
    labels = [list(map(_label, _LETTER.split(spelling))) for spelling in spellings]
    return {
        "sizes": lengths_of(letters).astype(np.uint8),
        "letters": code_points("".join(letters)).astype(np.uint16),
        "labels": np.array([label for row in labels for label in row[1:]], np.uint8),
        "leads": np.array([row[0] for row in labels], np.uint8),
        "flags": np.array(list(map(_flags, spellings)), np.uint8),
        "keys": np.array(list(keys), np.uint32),
    }


@functools.cache
def _label(marks: str) -> int:
    """The label for a letter's marks in Buckwalter. A dagger alef counts as a fatha."""
    return label_of(to_arabic(marks.replace("`", "a")))


def _flags(spelling: str) -> int:
    is_bare = not re.search("[aiuFNK]", spelling) and len(letters_of(spelling)) > 2
    return ARTICLE * spelling.endswith("#") + DAGGER * ("`" in spelling) + UNVOWELLED * is_bare


def pack_stems(stems: Sequence[Stem]) -> tuple[Arrays, Indices]:
    """Sort stems by their hashes, and pack them.

    Returns:
        The stems' arrays for `Index` and for `Morphs`, and a [stems] array with the index in
        `stems` of each packed stem.
    """
    letters = [letters_of(stem.vowelled) for stem in stems]
    sizes = lengths_of(letters)
    hashes = span_hashes(letter_codes("".join(letters)), starts_of(sizes), sizes.cumsum())
    order = np.argsort(hashes, kind="stable")
    stems = [stems[place] for place in order]
    distinct, counts = np.unique(hashes, return_counts=True)
    indexed: dict[str, NDArray[np.integer]] = {
        "hashes": distinct,
        "counts": counts.astype(np.uint16),
        "paradigms": np.array([stem.paradigm for stem in stems], np.uint16),
        "classes": np.array([CLASSES.index(_class_of(stem)) for stem in stems], np.uint8),
        "costs": np.array([stem.cost for stem in stems], np.uint8),
    }
    spelled: Arrays = {
        **pack_morphs([stem.vowelled for stem in stems], map(_stem_keys, stems)),
        "lexemes": np.array([stem.lexeme for stem in stems], np.uint32),
        "tags": np.array([TAGS.index(stem.tag) for stem in stems], np.uint8),
    }
    spelled["flags"][np.array([stem.is_dialect for stem in stems], bool)] |= DIALECT
    return nest("index/stems", indexed) | nest("stems", spelled), order


def _class_of(stem: Stem) -> str:
    if stem.is_dialect and stem.tag == "VERB":
        return "dialect"
    if stem.kind == "imperative":
        return stem.kind
    return _CLASS_OF_TAG.get(stem.tag, "other")


def _stem_keys(stem: Stem) -> tuple[int, ...]:
    """A stem's keys, from the most specific: its spelling, lexeme, pattern and class.

    A dialect's stem shares only the key of its lexeme with the standard ones.
    """
    variety = ["dialect"] * stem.is_dialect
    return (
        key_of("stem", stem.headword, stem.vowelled, stem.kind == "imperative", *variety),
        key_of("lexeme", stem.headword, stem.tag),
        key_of("pattern", stem.kind, _CONSONANT.sub("C", stem.vowelled), *variety),
        key_of("class", stem.tag, stem.kind, stem.features, *variety),
    )
