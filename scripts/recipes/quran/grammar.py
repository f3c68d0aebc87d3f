"""An auxiliary task: predicting what the Quranic Arabic Corpus says of a word besides its tags.

Each such value, of case, mood, person, lemma and the like, is called a note here: `NOM` or
`LEM:rasama`. A network that must also predict the notes learns more from the same few verses.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from chartagger import Sentence
from chartagger.models.bundle import Bundle
from scripts.recipes.networks import model_of, with_weights
from scripts.recipes.quran.conventions import words_of

# The names of the notes on each word of each verse.
Noted = list[list[set[str]]]
# For a sentence's words, [words, notes]: the probability that each note holds.
Notes = dict[tuple[str, ...], NDArray[np.float16]]

_LEAST_COUNT = 20
_LOSS_WEIGHT = 0.3
# Nearly every note is false of nearly every word.
_FIRST_BIAS = -4.0
_PREFIX = "auxiliary_head."
_AGREEMENT = re.compile("([123]?)([MF]?)([SDP]?)")


def features(lines: Iterable[str]) -> list[list[list[list[str]]]]:
    """Parse the corpus's rows into nested lists: [verses, words, segments, features]."""
    verses: defaultdict[str, defaultdict[str, list[list[str]]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for line in lines:
        if line.startswith("("):
            location, _, _, cell = line.split("\t")
            verse, word, _ = location.rsplit(":", 2)
            verses[verse][word].append(cell.strip().split("|"))
    return [list(words.values()) for words in verses.values()]


def read(lines: Iterable[str]) -> Noted:
    return [
        [{note for segment in word for note in _notes(*segment)} for word in verse]
        for verse in features(lines)
    ]


def _notes(kind: str, *segment_features: str) -> Iterator[str]:
    for feature in segment_features if kind != "PREFIX" else ():
        if agreement := _AGREEMENT.fullmatch(feature):
            yield from filter(None, agreement.groups())
        elif not feature.startswith(("POS:", "ROOT:")):
            yield feature


def common(noted: Noted) -> list[str]:
    """Return the notes that are common enough to be predicted."""
    counts = Counter(note for verse in noted for word in verse for note in word)
    return sorted(note for note, count in counts.items() if count >= _LEAST_COUNT)


def tabulate(verses: Sequence[Sentence], noted: Noted, names: Sequence[str]) -> Notes:
    """Map each verse's words to [words, notes], which is 1 where a word has a note of `names`.

    A verse is left out if its spelling has another number of words than the corpus's.
    """
    return {
        words_of(verse): np.array([[name in word for name in names] for word in words], np.float16)
        for verse, words in zip(verses, noted, strict=True)
        if len(verse.tokens) == len(words)
    }


def carry_over(notes: Notes, sentences: Sequence[Sentence], respelled: Sequence[Sentence]) -> None:
    """Give each respelled sentence the array of its original, whatever its shape."""
    for sentence, other in zip(sentences, respelled, strict=True):
        notes.setdefault(words_of(other), notes[words_of(sentence)])


class AuxiliaryHead(nn.Module):
    """Predicts the notes from what a network makes of each word in its sentence."""

    def __init__(self, width: int, notes: Notes) -> None:
        super().__init__()
        self._notes = notes
        self.scores = nn.Linear(width, next(iter(notes.values())).shape[1])
        nn.init.constant_(self.scores.bias, _FIRST_BIAS)

    def forward(self, sentences: Sequence[Sequence[str]], context: Tensor) -> Tensor:
        """Return the loss per token, as a scalar. Sentences without notes add nothing.

        `context` is [tokens, width]: the state of each word of the sentences, end to end.
        """
        by_sentence = [self._notes.get(tuple(words)) for words in sentences]
        noted = np.repeat(
            [rows is not None for rows in by_sentence], [len(words) for words in sentences]
        )
        if not noted.any():
            return context.new_zeros(())
        targets = torch.from_numpy(
            np.concatenate([rows for rows in by_sentence if rows is not None])
        )
        scores = self.scores(context[torch.from_numpy(noted)])
        total = nn.functional.binary_cross_entropy_with_logits(
            scores, targets.to(scores), reduction="sum"
        )
        return _LOSS_WEIGHT * total / len(context)


def without_head(bundle: Bundle) -> Bundle:
    """Drop the weights that only the auxiliary head needs."""
    weights = model_of(bundle).weights
    return with_weights(
        bundle, {name: array for name, array in weights.items() if not name.startswith(_PREFIX)}
    )
