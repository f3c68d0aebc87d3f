"""What the Quranic Arabic Corpus notes about a word besides its tags: case, mood, person, lemma.

No model gives these. A network that must also predict them learns more from the same few verses.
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
from chartagger.text.normalize import normalize

# For a sentence's words, [words, notes]: the chance that each note holds.
Notes = dict[tuple[str, ...], NDArray[np.float16]]

_LEAST_COUNT = 20
_LOSS_WEIGHT = 0.3
# Nearly every note is false of nearly every word.
_FIRST_BIAS = -4.0
_AGREEMENT = re.compile("([123]?)([MF]?)([SDP]?)")


def read(lines: Iterable[str]) -> list[list[set[str]]]:
    """The notes on each word of each verse."""
    verses: defaultdict[str, defaultdict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for line in lines:
        if line.startswith("("):
            location, _, _, features = line.split("\t")
            verse, word, _ = location.rsplit(":", 2)
            verses[verse][word].update(_notes(*features.strip().split("|")))
    return [list(words.values()) for words in verses.values()]


def _notes(kind: str, *features: str) -> Iterator[str]:
    for feature in features if kind != "PREFIX" else ():
        if agreement := _AGREEMENT.fullmatch(feature):
            yield from filter(None, agreement.groups())
        elif not feature.startswith(("POS:", "ROOT:")):
            yield feature


def tabulate(verses: Sequence[Sentence], noted: Sequence[Sequence[set[str]]]) -> Notes:
    """The common notes. A verse is left out if its spelling has another number of words."""
    counts = Counter(note for verse in noted for word in verse for note in word)
    common = sorted(note for note, count in counts.items() if count >= _LEAST_COUNT)
    return {
        tuple(normalize(token.text) for token in verse.tokens): np.array(
            [[note in word for note in common] for word in words], np.float16
        )
        for verse, words in zip(verses, noted, strict=True)
        if len(verse.tokens) == len(words)
    }


class Grammarian(nn.Module):
    """Predicts the notes from what a network makes of each word in its sentence."""

    def __init__(self, width: int, notes: Notes) -> None:
        super().__init__()
        self._notes = notes
        self.scores = nn.Linear(width, next(iter(notes.values())).shape[1])
        nn.init.constant_(self.scores.bias, _FIRST_BIAS)

    def loss(self, sentences: Sequence[Sequence[str]], context: Tensor) -> Tensor:
        """For each token. Sentences without notes add nothing."""
        found = [self._notes.get(tuple(words)) for words in sentences]
        noted = np.repeat([it is not None for it in found], [len(it) for it in sentences])
        if not noted.any():
            return context.new_zeros(())
        targets = torch.from_numpy(np.concatenate([it for it in found if it is not None]))
        scores = self.scores(context[torch.from_numpy(noted)])
        total = nn.functional.binary_cross_entropy_with_logits(
            scores, targets.to(scores), reduction="sum"
        )
        return _LOSS_WEIGHT * total / len(context)
