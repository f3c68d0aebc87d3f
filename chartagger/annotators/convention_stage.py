"""The `conventions` stage: which of a corpus's conventions a sentence would be labelled under.

Where the parts of a corpus were labelled in different ways, the network would take the differences
for noise. So it is told how likely each convention is, by a logistic regression on the sentence.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import chain, pairwise, repeat

import numpy as np

from chartagger.annotators.base import PipelineState, Resources
from chartagger.arrays import Arrays, Floats, unpack_words
from chartagger.models.base import Batch
from chartagger.models.bundle import Bundle
from chartagger.text.normalize import fold

# Spellings differ most in their alefs and hamzas.
_SKELETON = (("ى", "ي"), ("ة", "ت"), *zip("اأإآءئؤ", repeat("")))
_LENGTHS = [f"≥{step}" for step in range(64)]


def regression_features(words: Sequence[str]) -> list[str]:
    """A sentence's words, pairs of words, rhyme and length, each once."""
    text = " ".join(words)
    for letter, plain in _SKELETON:  # several times quicker than translate
        text = text.replace(letter, plain)
    bare, rhyme = text.split(" "), fold(words[-1][-2:])
    pairs = map(" ".join, pairwise(["^", *bare, "$"]))
    lengths = _LENGTHS[: int(2 * math.log2(len(words))) + 1]
    return list(dict.fromkeys([*bare, *pairs, f"-{rhyme[-1:]}", f"-{rhyme}", *lengths]))


class Conventions:
    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        features = unpack_words(arrays["features"])
        self._rows = dict(zip(features, range(1, len(features) + 1), strict=True))
        self._bias = arrays["bias"].astype(np.float32)  # [conventions]
        self.count = len(self._bias)
        # [1 + features, conventions]. The first row is for a feature that is not known.
        self._weights = np.vstack([np.zeros_like(self._bias), arrays["weights"]], dtype=np.float32)
        if len(self._weights) != 1 + len(features):
            raise ValueError("the features do not match their weights")
        if not np.isfinite(self._weights + self._bias).all():
            raise ValueError("some weights are not numbers")

    def probabilities(self, sentences: Sequence[Sequence[str]]) -> Floats:
        """The probability of each convention for each sentence: [sentences, conventions]."""
        by_sentence = [regression_features(words) for words in sentences]
        rows = np.fromiter(
            map(self._rows.get, chain.from_iterable(by_sentence), repeat(0)), np.intp
        )
        counts = np.array([len(features) for features in by_sentence])
        scores = np.add.reduceat(self._weights.take(rows, axis=0), counts.cumsum() - counts)
        scores /= np.sqrt([len(words) for words in sentences])[:, None]
        scores += self._bias
        probabilities: Floats = np.exp(scores - scores.max(axis=1, keepdims=True))
        probabilities /= probabilities.sum(axis=1, keepdims=True)
        return probabilities

    def describe(self, batch: Batch) -> None:
        """Give the batch these probabilities as its sentence features."""
        batch.sentence_features = self.probabilities([words for words, _ in batch.sentences()])


def conventions_of(bundle: Bundle) -> Conventions | None:
    return (
        Conventions(bundle.stages["conventions"].arrays) if "conventions" in bundle.stages else None
    )


class ConventionStage:
    def __init__(self, resources: Resources) -> None:
        self._conventions = Conventions(resources.bundle.stages["conventions"].arrays)

    def __call__(self, state: PipelineState) -> None:
        for batch in state.windows.batches:
            self._conventions.describe(batch)
