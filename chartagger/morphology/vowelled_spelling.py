"""Spelling candidates with their vowels, and comparing them with the vowels that a text has.

A label here is the diacritics of one letter, numbered as in `text/diacritics.py`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chartagger.arrays import Indices, Mask, owners_of, ranges, starts_of
from chartagger.morphology.dictionary import Candidates, Dictionary
from chartagger.morphology.index import LETTERS, letter_codes, to_codes
from chartagger.morphology.morphs import ARTICLE, NOMINAL_KINDS, UNVOWELLED
from chartagger.text.diacritics import (
    BARE,
    DAMMA,
    FATHA,
    FATHATAN,
    KASRA,
    SHADDA,
    SUKUN,
    UNKNOWN,
)

Labels = NDArray[np.uint8]

# The bits of a label that hold its vowel.
_VOWEL = SHADDA - 1
_ALEF, _LAM, _WAW, _YEH, _HAMZA_BELOW = letter_codes("الويإ")


def letter_set(letters: str) -> Mask:
    """[LETTERS]: for each letter code, whether it is that of one of these letters."""
    return np.isin(np.arange(LETTERS), letter_codes(letters))


_IS_SUN, _IS_ALEF, _FOLLOWS_FATHA = map(letter_set, ("تثدذرزسشصضطظلن", "اىآ", "اى"))


class Spelled(NamedTuple):
    """Vowelled words, laid end to end."""

    lengths: Indices  # [words]: the number of letters in each
    codes: Indices  # [letters]: the letter codes
    labels: Labels  # [letters]: the diacritic labels


class Conflicts(NamedTuple):
    """How many of a text's marks go against each candidate. Each array is [candidates]."""

    # A wrong vowel before the last letter, or a shadda that the candidate lacks.
    inner: Indices
    # A wrong vowel on the word's last letter.
    ending: Indices
    # A vowel that stands without the candidate's shadda.
    shadda: Indices
    # A vowel on the last letter that only one side has. A word drops that vowel in a pause, and
    # gains one before the next word's joining alef.
    pause: Indices

    @property
    def cost(self) -> Indices:
        """[candidates]: a number that is lower for a candidate that fits the marks better."""
        return 4 * self.inner + 3 * self.ending + 2 * self.shadda + self.pause


def spell(dictionary: Dictionary, candidates: Candidates) -> Spelled:
    """Spell the candidates in the dictionary's letters, with vowels as in `docs/vowels.md`.

    The label is `UNKNOWN` on the consonants of a stem that was entered without vowels.
    """
    tables = dictionary.prefixes, dictionary.stems, dictionary.suffixes
    numbers = candidates.prefix, candidates.stem, candidates.suffix
    sizes = [table.sizes[number] for table, number in zip(tables, numbers, strict=True)]
    lengths = sizes[0] + sizes[1] + sizes[2]
    letters, labels = (np.empty(lengths.sum(), kind) for kind in (np.uint16, np.uint8))
    bounds = [starts_of(lengths)]
    for table, number, size in zip(tables, numbers, sizes, strict=True):
        source, target = ranges(table.starts[number], size), ranges(bounds[-1], size)
        letters[target], labels[target] = table.letters[source], table.labels[source]
        leads = table.leads[number] * (bounds[-1] > bounds[0])
        before, leads = bounds[-1][leads > 0] - 1, leads[leads > 0]
        labels[before] = np.where(leads & _VOWEL, labels[before] & SHADDA, labels[before]) | leads
        bounds.append(bounds[-1] + size)
    codes = to_codes(letters)

    after_article = bounds[1][dictionary.prefixes.flags[candidates.prefix] & ARTICLE > 0]
    is_sun = _IS_SUN[codes[after_article]]
    labels[after_article[is_sun]] |= SHADDA
    labels[after_article[~is_sun] - 1] = SUKUN

    # A noun or a name that the dictionary gives no ending is read without one.
    is_nominal = NOMINAL_KINDS[dictionary.kinds[dictionary.stem_paradigms[candidates.stem]]]
    no_ending = is_nominal & (dictionary.suffixes.clitic_tags[candidates.suffix] < 0)
    defaults = np.full(len(labels), SUKUN, np.uint8)
    defaults[bounds[3][no_ending] - 1] = BARE
    is_bare = dictionary.stems.flags[candidates.stem] & UNVOWELLED > 0
    defaults[ranges(bounds[1][is_bare], sizes[1][is_bare])] = UNKNOWN
    return Spelled(lengths, codes, to_convention(Spelled(lengths, codes, labels), defaults))


def to_convention(spelled: Spelled, defaults: Labels) -> Labels:
    """Rewrite diacritics in the convention of `docs/vowels.md`.

    Args:
        spelled: The words. Their labels may be changed in place.
        defaults: [letters]: the label for a consonant that has no vowel and gets none by rule.

    Returns:
        [letters]: the labels.
    """
    lengths, codes, labels = spelled
    last = lengths.cumsum() - 1
    moved = last[_IS_ALEF[codes[last]] & (labels[last] == FATHATAN) & (lengths > 1)]
    labels[moved - 1] = labels[moved - 1] & SHADDA | FATHATAN
    labels[labels == SHADDA + SUKUN] = SHADDA
    vowels = labels & _VOWEL
    before, next_code, next_label = np.roll(vowels, 1), np.roll(codes, -1), np.roll(labels, -1)
    before[last - lengths + 1], next_code[last], next_label[last] = BARE, 0, BARE
    is_silent = (labels == BARE) | (labels == SUKUN)
    is_long = ((codes == _WAW) & (before == DAMMA)) | ((codes == _YEH) & (before == KASRA))
    # The first rule whose condition holds gives a letter its label.
    rules = [
        (_IS_ALEF[codes] | (is_silent & is_long), BARE),
        ((codes == _LAM) & (next_code == _ALEF) & (vowels == SUKUN), KASRA),  # الِاسْم
        (vowels != BARE, labels),
        (codes == _HAMZA_BELOW, KASRA),
        ((codes == _LAM) & (labels == BARE) & (next_label >= SHADDA), BARE),  # الشَّمْس
        (
            (codes == _WAW) & (before == FATHA) & (labels == BARE) & (np.roll(next_code, -1) == 0),
            SUKUN,
        ),
        (_FOLLOWS_FATHA[next_code], labels + FATHA),
        ((codes == _WAW) & (next_code == 0) & (before > SUKUN), BARE),  # عَمْرٌو
        (labels == SHADDA, SHADDA),
    ]
    conventional = defaults
    for condition, label in reversed(rules):
        conventional = np.where(condition, label, conventional)
    return conventional.astype(np.uint8)


def conflicts(spelled: Spelled, marks: Sequence[bytes], words: Indices) -> Conflicts:
    """Compare each spelled candidate with the marks of its word.

    Args:
        spelled: The candidates.
        marks: For each word, a label for each letter, which is `UNKNOWN` where the text has none.
        words: [candidates]: the index in `marks` of each one's word.
    """
    lengths, codes, labels = spelled
    starts = starts_of(np.fromiter(map(len, marks), np.intp, len(marks)))
    given = np.frombuffer(b"".join(marks), np.uint8)[ranges(starts[words], lengths)]
    places = np.flatnonzero((given != labels) & (given != UNKNOWN) & (labels != UNKNOWN))
    given, labels, owner = given[places], labels[places], owners_of(lengths)[places]
    position = places - starts_of(lengths)[owner]
    is_last = position == lengths[owner] - 1
    # Sources differ on a sukun, and on the vowel of a joining alef.
    written, right = (
        np.where(side & _VOWEL == SUKUN, BARE, side & _VOWEL) for side in (given, labels)
    )
    differs = (written != right) & (given != SHADDA) & ~_IS_ALEF[codes[places]]
    is_pause = differs & is_last & ((written == BARE) | (right == BARE))
    # A first letter may be doubled by the word before it.
    doubled = (given >= SHADDA) & (labels < SHADDA) & (position > 0)
    kinds = (
        (differs & ~is_last) | doubled,
        differs & is_last & ~is_pause,
        (given < SHADDA) & (labels >= SHADDA),
        is_pause,
    )
    return Conflicts._make(np.bincount(owner[kind], minlength=len(lengths)) for kind in kinds)


def partial_marks(written: bytes) -> bytes:
    """Prepare a writer's labels for `conflicts`, by making each bare letter `UNKNOWN`."""
    return written.replace(bytes([BARE]), bytes([UNKNOWN]))
