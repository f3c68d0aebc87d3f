"""Carrying a correction between a word with a conjunction or preposition and the word without."""

from __future__ import annotations

from typing import NamedTuple

from chartagger.annotators.corrections.correction import CorrectedSegment, Correction
from chartagger.document import Parts, host_index
from chartagger.splits.roles import ARTICLE
from chartagger.tagsets import to_universal
from chartagger.text.cutting import normal_lengths
from chartagger.text.diacritics import UNKNOWN
from chartagger.text.normalize import normalize

MOST_PROCLITICS = 2

_PROCLITIC_LETTERS = "وفبكل"
_ONLY_BEFORE_NOMINALS = ("ب", "ك")


class Core(NamedTuple):
    """A token without its conjunction and preposition."""

    # Its normal spelling when it stands alone.
    word: str
    # The segments before it, each of one letter.
    proclitics: Parts
    # How many letters of its article it has lost after ل.
    lost: int


def core_of(text: str, parts: Parts) -> Core:
    word, lengths, count = normalize(text), normal_lengths(text, parts), 0
    while (
        count < min(host_index(parts), MOST_PROCLITICS)
        and lengths[count] == 1
        and word[count] in _PROCLITIC_LETTERS
    ):
        count += 1
    rest, lost = word[count:], 0
    follows_lam = word[:count].endswith("ل") and rest.startswith("ل")
    if follows_lam and parts[count].form.startswith(ARTICLE):
        forms = "".join(part.form for part in parts[count:])
        lost = 2 if forms[2:3] == "ل" and rest[1:2] != "ل" else 1
    return Core(ARTICLE[:lost] + rest, parts[:count], lost)


def without_proclitics(correction: Correction, core: Core) -> Correction:
    """Turn a token's correction into one for its core: from that of بالكتاب to that of الكتاب.

    The ending and the features are dropped, since a preposition changes them.
    """
    count = len(core.proclitics)
    first, *others = (segment._replace(features=()) for segment in correction.segments[count:])
    vowels, marks = (
        labels and bytes([UNKNOWN] * core.lost) + labels[count:]
        for labels in (correction.vowels, correction.marks)
    )
    segments = (first._replace(length=first.length + core.lost), *others)
    return correction._replace(segments=segments, vowels=vowels, has_ending=False, marks=marks)


def with_proclitics(correction: Correction, core: Core) -> Correction | None:
    """Turn a core's correction into one for the token, or None if its proclitics cannot fit."""
    first, *others = correction.segments
    is_verb = to_universal(correction.segments[correction.host].tag) == "VERB"
    if is_verb and any(part.form in _ONLY_BEFORE_NOMINALS for part in core.proclitics):
        return None
    if first.length <= core.lost:
        return None
    segments = (
        *(CorrectedSegment(1, part.form, part.tag) for part in core.proclitics),
        first._replace(length=first.length - core.lost, form=first.form or core.word),
        *others,
    )
    vowels, marks = (
        labels and bytes([UNKNOWN] * len(core.proclitics)) + labels[core.lost :]
        for labels in (correction.vowels, correction.marks)
    )
    return correction._replace(segments=segments, vowels=vowels, marks=marks)
