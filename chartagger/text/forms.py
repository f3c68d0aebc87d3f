"""Restoring a segment's form: the text مدرست before a pronoun has the form مدرسة."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from chartagger.text.cutting import PRONOUN_SUFFIXES
from chartagger.text.distance import edit_distance
from chartagger.text.normalize import fold, normalize

_VERB_TAGS = ("V", "AUX", "IV", "PV", "CV")
_PARTICLE_TAGS = ("PART", "SCONJ", "CCONJ", "INTJ", "ACC")
# How an ending before a pronoun is spelled without it.
_VERB_ENDINGS = [
    (re.compile("(^(?![يتنأ]..و$).{2,}و)$"), "\\1ا"),  # كتبوه, but not يدعوه
    (re.compile("(?<=..)(?<![نوت])(?<!تم)ا$"), "ى"),
]
_OTHER_ENDINGS = [
    (re.compile("(?<=..)(?<!ا)ت$"), "ة"),
    (re.compile("(?<=ا)[ؤئ]$"), "ء"),
    (re.compile("(?<=^عل|^إل|^لد)ي$"), "ى"),
]
_HAMZA_ON_ALEF = re.compile("[أإآ]")
# A form that is more edits than this from its piece is taken for a mistake in the corpus.
_MAX_RESPELLING = 2


def _keys(pieces: Sequence[str], tags: Sequence[str], index: int) -> tuple[str, str]:
    """The keys of a piece in the table, with its exact and with its folded spelling.

    Each also has the piece's tag, and says whether the piece ends its token.
    """
    place = "last" if index == len(pieces) - 1 else "inner"
    if index and pieces[index - 1] == "ل" and pieces[index].startswith("ل"):
        place += " after ل"
    rest = f"\t{tags[index]}\t{place}"
    return pieces[index] + rest, "\t" + fold(pieces[index]) + rest


def _by_rule(pieces: Sequence[str], tags: Sequence[str], index: int) -> str:
    form, is_verb = pieces[index], tags[index].startswith(_VERB_TAGS)
    if tags[index] in _PARTICLE_TAGS and form.endswith("ت"):
        return form  # ليت has no feminine ending
    if index + 1 < len(pieces) and pieces[index + 1] in PRONOUN_SUFFIXES:
        for pattern, alone in _VERB_ENDINGS if is_verb else _OTHER_ENDINGS:
            form = pattern.sub(alone, form)
    elif not is_verb and index and pieces[index - 1] == "ل" and form.startswith("ل"):
        return "الله" if form == "له" else "ا" + form
    return form


def _is_close(key: str, form: str) -> bool:
    piece = key.lstrip("\t").partition("\t")[0]
    return piece == form or edit_distance(fold(piece), fold(normalize(form))) <= _MAX_RESPELLING


@dataclass(frozen=True)
class FormTable:
    """The commonest form of each piece in training, with rules for the pieces not seen there.

    A key without a tab is a plain spelling correction, which applies after the rules.
    """

    forms: dict[str, str]

    @classmethod
    def count(
        cls, tokens: Iterable[tuple[Sequence[str], Sequence[str], Sequence[str]]]
    ) -> FormTable:
        """Learn from the (pieces, tags, forms) of tokens that have several segments."""
        counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for pieces, tags, forms in tokens:
            for index, form in enumerate(forms):
                for key in _keys(pieces, tags, index):
                    counts[key][form] += 1
        commonest = {key: form_counts.most_common(1)[0][0] for key, form_counts in counts.items()}
        return cls({key: form for key, form in commonest.items() if _is_close(key, form)})

    def has_seen(self, pieces: Sequence[str], tags: Sequence[str], index: int) -> bool:
        """Whether training had this very piece, with its tag and in its place."""
        return _keys(pieces, tags, index)[0] in self.forms

    def restore(self, pieces: Sequence[str], tags: Sequence[str]) -> list[str]:
        """The forms of a token's pieces, which are in the normal spelling."""
        restored = []
        for index in range(len(pieces)):
            exact, folded = _keys(pieces, tags, index)
            form = self.forms.get(exact)
            # A writer who put a hamza in is trusted over the folded table.
            if not form and not _HAMZA_ON_ALEF.search(pieces[index]):
                form = self.forms.get(folded)
            if not form:
                form = _by_rule(pieces, tags, index)
                form = self.forms.get(form, form)
            restored.append(form)
        return restored
