"""Training batches, with the noise that makes the network cope with new words and spellings."""

from __future__ import annotations

import functools
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from chartagger.arrays import Indices
from chartagger.labels import LoosePattern
from chartagger.models.neural.crf import allowed_labels
from chartagger.models.neural.vocabularies import UNKNOWN, Inputs, spelling
from chartagger.training.examples import Example
from chartagger.training.neural.torch_network import Features

T = TypeVar("T")

# Other words to show for a sentence's own, of the same lengths and with the same labels.
Augmentation = Callable[[Sequence[str], np.random.Generator], list[str]]
# [sentences, width]. The generator is given in training, and is None in tagging.
SentenceFeatures = Callable[
    [Sequence[Sequence[str]], np.random.Generator | None], NDArray[np.float32]
]

# A word seen n times is hidden with probability _WORD_DROPOUT / (_WORD_DROPOUT + n).
_WORD_DROPOUT = 1.0
_VECTOR_DROPOUT = 0.05
_CHARACTER_DROPOUT = 0.005
# So that words which the dictionary lacks are still read well.
_EVIDENCE_DROPOUT = 0.04
_PIECE_SAMPLES = 4
_PIECE_SAMPLING = 0.3
_MAX_SENTENCE_TOKENS = 150
_REMEMBERED_WORDS = 60_000

_MISSPELLINGS = [
    (re.compile("[أإآ]"), "ا"),
    (re.compile("ة"), "ه"),
    (re.compile("ي$"), "ى"),
    (re.compile("ى$"), "ي"),
]


def group(
    examples: Sequence[Example], tokens: int, rng: np.random.Generator
) -> list[list[Example]]:
    """Shuffled batches of sentences of about one length, either all annotated or none."""
    kinds: tuple[list[Example], list[Example]] = [], []
    for example in examples:
        count = len(example.words)
        size = -(-count // -(-count // _MAX_SENTENCE_TOKENS))
        parts = (example.part(slice(at, at + size)) for at in range(0, count, size))
        kinds[bool(example.word_annotations)].extend(parts if size < count else [example])
    plain, with_annotations = (
        by_length(kind, [len(e.words) for e in kind], tokens, rng) for kind in kinds
    )
    batches = plain + with_annotations
    return (
        [batches[index] for index in rng.permutation(len(batches))] if with_annotations else plain
    )


def by_length(
    items: Sequence[T], lengths: Sequence[int], size: int, rng: np.random.Generator
) -> list[list[T]]:
    """Shuffled batches, each of items of about one length that add up to `size`."""
    batches: list[list[T]] = []
    filled = size
    for index in np.argsort(lengths * rng.uniform(0.93, 1.07, len(items))):
        if filled >= size:
            batches.append([])
            filled = 0
        batches[-1].append(items[index])
        filled += lengths[index]
    return [batches[index] for index in rng.permutation(len(batches))]


def misspell(words: list[str], rng: np.random.Generator) -> list[str]:
    """One writer's habits, applied to all of a sentence or to some of its words."""
    chosen = rng.random(3) < 0.75
    habits = [habit for habit, used in zip(_MISSPELLINGS, chosen, strict=False) if used]
    if not chosen[2] and rng.random() < 0.5:
        habits.append(_MISSPELLINGS[3])
    share = 1.0 if rng.random() < 0.7 else 0.5
    changed = []
    for word, draw in zip(words, rng.random(len(words)), strict=True):
        for pattern, replacement in habits if draw < share else ():
            word = pattern.sub(replacement, word)
        changed.append(word)
    return changed


class Featurizer:
    """Turns sentences into the arrays that the network reads."""

    def __init__(
        self,
        inputs: Inputs,
        tags: Sequence[str],
        counts: Counter[str],
        *,
        misspelling_rate: float = 0.0,
        augmentation: Augmentation | None = None,
        sentence_features: SentenceFeatures | None = None,
    ) -> None:
        self._inputs = inputs
        self._tags = tuple(tags)
        self._counts = counts
        self._misspelling_rate = misspelling_rate
        self._augmentation = augmentation
        self._sentence_features = sentence_features
        self._look_up = functools.lru_cache(_REMEMBERED_WORDS)(self._pieces_and_vectors)

    def _pieces_and_vectors(self, word: str) -> tuple[list[list[int]], tuple[int, int]]:
        splits = self._inputs.pieces.nbest_encode_as_ids(word, _PIECE_SAMPLES)
        return [split or [UNKNOWN] for split in splits or [[]]], self._inputs.vectors.rows(word)

    def features(self, sentences: list[list[str]], rng: np.random.Generator | None) -> Features:
        """The network's inputs; without `rng`, just as they are in tagging."""
        if rng:
            sentences = [
                misspell(s, rng) if rng.random() < self._misspelling_rate else s for s in sentences
            ]
        augment, describe = self._augmentation, self._sentence_features
        shown = [augment(s, rng) for s in sentences] if rng and augment else sentences
        index: dict[str, int] = {}
        word_of_token = [index.setdefault(spelling(w), len(index)) for s in shown for w in s]
        words = list(index)
        splits, vector_pairs = zip(*map(self._look_up, words), strict=True)
        characters = self._inputs.character_rows(words)
        word_rows = self._inputs.word_rows(words)
        vector_rows = np.array(vector_pairs)
        choices = np.zeros(len(words), int)
        if rng:
            counts = np.array([self._counts[word] for word in words])
            word_rows[rng.random(len(words)) < _WORD_DROPOUT / (_WORD_DROPOUT + counts)] = UNKNOWN
            characters[rng.random(len(characters)) < _CHARACTER_DROPOUT] = UNKNOWN
            vector_rows[rng.random(vector_rows.shape) < _VECTOR_DROPOUT] = UNKNOWN
            sampled = rng.random(len(words)) < _PIECE_SAMPLING
            choices = sampled * rng.integers(_PIECE_SAMPLES, size=len(words))
        bags = [found[n % len(found)] for found, n in zip(splits, choices.tolist(), strict=True)]
        return Features(
            characters=characters,
            character_features=list(self._character_features(words, rng)),
            spellings=words,
            word_lengths=np.array([len(word) for word in words]),
            words=word_rows,
            pieces=np.array([piece for bag in bags for piece in bag]),
            piece_counts=np.array([len(bag) for bag in bags]),
            vectors=self._inputs.vectors.lookup(vector_rows),
            word_of_token=np.array(word_of_token),
            sentence_lengths=np.array([len(sentence) for sentence in sentences]),
            sentence_features=describe(sentences, rng) if describe else None,
            sentences=sentences,
        )

    def _character_features(
        self, words: list[str], rng: np.random.Generator | None
    ) -> Iterator[NDArray[np.float32]]:
        if matches := self._inputs.matches:
            yield matches.features(words, leave_out=bool(rng))
        if evidence := self._inputs.evidence:
            features = evidence.features(words)
            if rng:
                hidden = rng.random(len(words)) < _EVIDENCE_DROPOUT
                features[hidden.repeat([len(word) for word in words])] = 0
            yield features

    def allowed(
        self, lengths: Indices, targets: Sequence[LoosePattern | None]
    ) -> NDArray[np.bool_]:
        """[characters of the tokens, 4, tags]: the labels that agree with what is known."""
        anything = np.ones((lengths.max(), 4, len(self._tags)), bool)
        pairs = zip(lengths.tolist(), targets, strict=True)
        return np.concatenate(
            [allowed_labels(t, self._tags) if t else anything[:n] for n, t in pairs]
        )
