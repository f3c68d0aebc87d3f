"""The probability of a segment under each tag, for known and unknown segments.

A piece is a segment's text. An unknown piece is scored by a constant, by a letter model, or by the
average of its class: the known pieces with the same first and last letters, or the same circumfix.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence

import numpy as np

from chartagger.caching import cached_property
from chartagger.models.base import Settings
from chartagger.models.hmm.letter_model import LetterModel, Vector
from chartagger.models.hmm.trellis import Table

# A prefix and a suffix, either of which may be empty.
Circumfix = tuple[str, str]

SHORTEST_STEM = 3

# The paper's constant for the empty columns of the emission matrix.
_UNKNOWN_CONSTANT = 1e-20
# A class's average is about a known word's probability. Unscaled, leaving a token whole and
# unknown would beat cutting it into known segments.
_CLASS_SCALE = 1e-5


def splits(word: str, prefixes: set[str], suffixes: set[str]) -> list[tuple[Circumfix, str]]:
    """Each way to read the word as one of the prefixes, a stem and one of the suffixes."""
    starts = [at for at in range(len(word)) if word[:at] in prefixes]
    ends = [at for at in range(len(word) + 1) if word[at:] in suffixes]
    spans = ((start, end) for start in starts for end in ends if end - start >= SHORTEST_STEM)
    return [((word[:start], word[end:]), word[start:end]) for start, end in spans]


class Circumfixes:
    """Gives a word the first circumfix of a list that fits it."""

    def __init__(self, ranked: Iterable[Sequence[str]]) -> None:
        self._ranks = {(prefix, suffix): rank for rank, (prefix, suffix) in enumerate(ranked)}
        self._prefixes = {prefix for prefix, _ in self._ranks}
        self._suffixes = {suffix for _, suffix in self._ranks}

    def __call__(self, word: str) -> Circumfix:
        word_splits = splits(word, self._prefixes, self._suffixes)
        fitting = (circumfix for circumfix, _ in word_splits if circumfix in self._ranks)
        return min(fitting, key=self._ranks.__getitem__, default=("", ""))


class Emissions:
    """The emission probabilities, P(piece | tag).

    Args:
        pieces: The known pieces. Those of the labelled corpus come first.
        trained: [labelled pieces, tags]: the counts in the labelled corpus.
        counts: [pieces, tags]: the current counts, which Baum-Welch may have re-estimated.
        settings: The training options, which say how to score an unknown piece.
    """

    def __init__(
        self, pieces: list[str], trained: Table, counts: Table, settings: Settings
    ) -> None:
        self.pieces, self.trained, self.counts = pieces, trained, counts
        self._settings = settings
        self.rows = {piece: row for row, piece in enumerate(pieces)}
        self._seen = counts.sum(axis=1) > 0  # [pieces]
        self.models_letters = settings["unknown"] == "characters"
        # [tags]: the letter model is a distribution over strings, so it needs a share of each tag's
        # probability. It gets as much as the pieces that were seen only once have.
        self.unknown_share = ((trained == 1).sum(axis=0) + 0.1) / (trained.sum(axis=0) + 1)
        known_share = 1 - self.unknown_share if self.models_letters else 1
        totals = counts.sum(axis=0)
        # [pieces, tags]: P(piece | tag).
        self.known = known_share * counts / np.where(totals > 0, totals, 1)

    def log_probability(self, piece: str) -> Vector:
        """[tags]: log P(piece | tag), for any piece."""
        row = self.rows.get(piece)
        if row is None or not self._seen[row]:
            return self.log_unknown(piece)
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(self.known[row]))

    @cached_property
    def log_unknown(self) -> Callable[[str], Vector]:
        """A function from an unknown piece to its [tags] log probabilities."""
        settings, words = self._settings, self.pieces[: len(self.trained)]
        if self.models_letters:
            # Each distinct word counts once, since an unknown word is like the rare ones.
            letter_model = LetterModel(words, self.trained > 0, settings["gram"])
            return lambda piece: np.log(self.unknown_share) + letter_model.log_probability(piece)
        if settings["unknown"] == "constant":
            return lambda piece: np.full(self.trained.shape[1], np.log(_UNKNOWN_CONSTANT))
        first, last = settings["first_letters"], settings["last_letters"]
        class_of: Callable[[str], Hashable] = Circumfixes(settings["circumfixes"])
        if settings["unknown"] == "edges":
            class_of = lambda word: (word[:first], word[max(0, len(word) - last) :])  # noqa: E731
        members: defaultdict[Hashable, list[int]] = defaultdict(list)
        for row, word in enumerate(words):
            members[class_of(word)].append(row)
        relative = self.trained / np.maximum(self.trained.sum(axis=0), 1)

        def log_average(probabilities: Table) -> Vector:
            """[tags]: the log of the scaled mean of [pieces, tags] probabilities."""
            return np.asarray(np.log(_CLASS_SCALE * probabilities.mean(axis=0) + _UNKNOWN_CONSTANT))

        averages = {key: log_average(relative[rows]) for key, rows in members.items()}
        overall = log_average(relative)
        return lambda piece: averages.get(class_of(piece), overall)
