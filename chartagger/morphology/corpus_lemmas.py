"""The lemmas, roots and features that a training corpus had, and rules for words that it lacked."""

from __future__ import annotations

from chartagger.arrays import Arrays
from chartagger.document import Morphology
from chartagger.morphology.keyed_rows import Table

NAME = "lemmas"
LONGEST_ENDING = 5


def word_key(text: str, tag: str) -> str:
    return f"{tag} {text}"


def ending_keys(form: str, tag: str) -> list[str]:
    """The keys of a form's endings, from the longest to the empty one."""
    sizes = range(min(len(form), LONGEST_ENDING), -1, -1)
    return [f"{tag}\t{form[len(form) - size :]}" for size in sizes]


class CorpusLemmas:
    """A word's row is its lemma, headword, root and features.

    An ending's row is a rule: whether to put the word in lower case, how many letters to drop at
    each end, what to add there, and the features.
    """

    def __init__(self, arrays: Arrays) -> None:
        self._table = Table(NAME, arrays)

    def check(self) -> None:
        if len(self._table.index) != len(self._table):
            raise ValueError("the lemmas do not match their words")

    def listed(self, text: str, form: str, tag: str) -> Morphology | None:
        """Look a segment up as it is written, which may be with vowels, and then by its form."""
        for spelling in (text, form):
            for lemma, headword, root, features in self._table.get(word_key(spelling, tag)):
                return Morphology(lemma or None, headword or None, root or None, features=features)
        return None

    def by_rule(self, form: str, tag: str) -> Morphology:
        """Guess a lemma by the rule for the form's longest known ending."""
        for key in ending_keys(form, tag):
            for lower, start, end, prefix, suffix, features in self._table.get(key):
                word = form.lower() if lower == "1" else form
                if kept := word[int(start) : max(0, len(word) - int(end))]:
                    lemma = prefix + kept + suffix
                    return Morphology(lemma, lemma, features=features, guessed=True)
        return Morphology(form, form, guessed=True)
