"""Training batches, with the noise that makes the network cope with new words and spellings."""

from __future__ import annotations

import functools
import math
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

# Gives words to show in place of a sentence's words, with the same lengths and the same labels.
Augmentation = Callable[[Sequence[str], np.random.Generator], list[str]]
# Gives [sentences, width] features. The generator is given in training, and is None in tagging.
SentenceFeatures = Callable[
    [Sequence[Sequence[str]], np.random.Generator | None], NDArray[np.float32]
]

# A word seen n times is hidden with probability _WORD_DROPOUT / (_WORD_DROPOUT + n).
_WORD_DROPOUT = 1.0
_VECTOR_DROPOUT = 0.05
_CHARACTER_DROPOUT = 0.005
# The dictionary's evidence is sometimes hidden, so that words which it lacks are still read well.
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
    """Shuffled batches of about `tokens` tokens, each of sentences of about one length.

    In a batch, either all the sentences have word annotations or none has. A very long sentence is
    first divided into equal parts.
    """
    kinds: tuple[list[Example], list[Example]] = [], []
    for example in examples:
        count = len(example.words)
        size = math.ceil(count / math.ceil(count / _MAX_SENTENCE_TOKENS))
        parts = (example.part(slice(start, start + size)) for start in range(0, count, size))
        kinds[bool(example.word_annotations)].extend(parts if size < count else [example])
    plain, annotated = (
        by_length(kind, [len(example.words) for example in kind], tokens, rng) for kind in kinds
    )
    batches = plain + annotated
    return [batches[index] for index in rng.permutation(len(batches))] if annotated else plain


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
    """The words as a careless writer spells them: أ as ا, ة as ه, and a final ي and ى confused.

    The habits are drawn once, and applied to all of the sentence or to about half of its words.
    """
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
        """The network's inputs. They get training's noise only if `rng` is given."""
        if rng:
            sentences = [
                misspell(sentence, rng) if rng.random() < self._misspelling_rate else sentence
                for sentence in sentences
            ]
        augment, describe = self._augmentation, self._sentence_features
        shown = [augment(sentence, rng) for sentence in sentences] if rng and augment else sentences
        index: dict[str, int] = {}
        word_of_token = [
            index.setdefault(spelling(word), len(index)) for sentence in shown for word in sentence
        ]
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
        bags = [
            word_splits[choice % len(word_splits)]
            for word_splits, choice in zip(splits, choices.tolist(), strict=True)
        ]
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
        """[characters of the words, width] for the segment matches, and then for the evidence."""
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
        """[characters of the tokens, 4, tags]: the labels that agree with the targets.

        `lengths`: [tokens] has the characters in each token. The 4 positions are B, I, E and S.
        """
        anything = np.ones((lengths.max(), 4, len(self._tags)), bool)
        pairs = zip(lengths.tolist(), targets, strict=True)
        return np.concatenate(
            [
                allowed_labels(target, self._tags) if target else anything[:length]
                for length, target in pairs
            ]
        )
