"""The teacher of named entities: wide heads that read XLM-R beside a small model's encoder."""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch

from chartagger import Document, Sentence
from chartagger.annotators.entity_stage import give_spans
from chartagger.arrays import Arrays, Floats
from chartagger.files import write_atomically
from chartagger.models.bundle import Bundle
from chartagger.models.neural.entity_head import EntityHead, Segments
from chartagger.progress import notify, track
from chartagger.training import train_entities
from chartagger.training.entity_examples import segments_of
from chartagger.training.neural.torch_entity_head import Encoded, TorchEntityHead, fit_head
from chartagger.training.neural.trainer import Schedule
from scripts import named_entities
from scripts.named_entities import TYPES
from scripts.recipes.teachers import xlmr

_WIDTH = 128
_DROPOUT = 0.3
_LEARNING_RATE = 3e-3
_BATCH_TOKENS = 800
_SENTENCES_AT_ONCE = 2000


class EntityCorpus(NamedTuple):
    """A corpus with entities, the passes over it in an epoch, and the types that it leaves out."""

    text: Document
    passes: int = 1
    unmarked: Collection[str] = ()


class _Committee(EntityHead):
    """Several heads whose scores are averaged."""

    follows_tags = False

    def __init__(self, members: Sequence[Arrays]) -> None:
        moves = np.mean([weights["moves"] for weights in members], axis=0)
        super().__init__(TYPES, members[0] | {"moves": moves})
        self._members = [EntityHead(TYPES, weights) for weights in members]

    def scores(self, states: Floats, segments: Segments) -> Floats:
        """Return the mean scores, [segments, labels], from `states`: [tokens, width]."""
        mean: Floats = np.mean([head.scores(states, segments) for head in self._members], axis=0)
        return mean


class EntityTeacher:
    def __init__(
        self, base: Bundle, gold: Sequence[EntityCorpus], path: Path, *, epochs: int, networks: int
    ) -> None:
        """Train the heads, or read them from the files named after `path` that keep them."""
        self._base, self._gold, self._folder = base, gold, path.parent
        self._names = frozenset(named_entities.gazetteer())
        sample = np.concatenate(self._large_states(gold[0].text.sentences), dtype=np.float32)
        # A few of XLM-R's dimensions are far larger than the rest, so each is standardised.
        self._mean, self._deviation = sample.mean(axis=0), sample.std(axis=0)
        self._learned = functools.cache(self._read_gold)
        files = [Path(f"{path}-{seed}.npz") for seed in range(1, networks + 1)]
        for seed, file in enumerate(files, 1):
            if not file.exists():
                self._fit(file, Schedule(epochs, _LEARNING_RATE, seed))
        self._learned.cache_clear()
        self.head = _Committee([dict(np.load(file)) for file in files])

    def _read_gold(self) -> list[Encoded]:
        sentences: list[Encoded] = []
        for text, passes, unmarked in self._gold:
            tagged = train_entities.tagged(self._base, text.sentences)
            sentences += self.read(tagged, unmarked) * passes
        return sentences

    def _fit(self, file: Path, schedule: Schedule) -> None:
        notify(f"== {file.stem}")
        torch.manual_seed(schedule.seed)
        head = TorchEntityHead(self._learned()[0].states.shape[1], len(TYPES), _DROPOUT, _WIDTH)
        weights = fit_head(head, lambda _: self._learned(), schedule, batch_tokens=_BATCH_TOKENS)
        with write_atomically(file) as stream:
            np.savez(stream, allow_pickle=False, **weights)

    def _words(self, sentences: Sequence[Sentence]) -> list[list[str]]:
        view = self._base.shapes.view
        shown = (
            [word for token in sentence.tokens if (word := view(token.text).word)]
            for sentence in sentences
        )
        return list(filter(None, shown))

    def _large_states(self, sentences: Sequence[Sentence]) -> list[xlmr.States]:
        """Return XLM-R's states, [words, XLM-R's width], for each sentence that has words."""
        words = self._words(sentences)
        stretches = list(xlmr.stretches(words))
        states = xlmr.states(
            [words[number][part] for number, part in stretches], xlmr.BASE, self._folder
        )
        by_sentence = defaultdict(list)
        for (number, _), rows in zip(stretches, states, strict=True):
            by_sentence[number].append(rows)
        return list(map(np.concatenate, by_sentence.values()))

    def read(self, tagged: list[Sentence], unmarked: Collection[str] = ()) -> list[Encoded]:
        """Encode each sentence as [words, small model's width + XLM-R's width + 1].

        A row has the word's state in both encoders, and then whether the gazetteer has the word.
        """
        small = train_entities.encoded(self._base, tagged, TYPES, unmarked)
        columns = zip(small, self._large_states(tagged), self._words(tagged), strict=True)
        results = []
        for (states, entity_annotations), large, words in columns:
            scaled = (large - self._mean) / (2 * self._deviation)
            listed = np.array([[2 * (word in self._names)] for word in words])
            results.append(
                Encoded(np.hstack([states, scaled, listed]).astype(np.float16), entity_annotations)
            )
        return results

    def label(self, untagged: list[Sentence]) -> Document:
        """Return the sentences with the base model's tags and the teacher's entities."""
        sentences = train_entities.tagged(self._base, untagged)
        starts = range(0, len(sentences), _SENTENCES_AT_ONCE)
        for first in track(starts, "labelling", unit="batches", total=len(starts)):
            group = sentences[first : first + _SENTENCES_AT_ONCE]
            states, entity_annotations = zip(*self.read(group), strict=True)
            spans = self.head.find(
                np.concatenate(states, dtype=np.float32), segments_of(entity_annotations)
            )
            tokens = (token for sentence in group for token in sentence.tokens)
            shown = [
                place
                for place, token in enumerate(tokens)
                if self._base.shapes.view(token.text).word
            ]
            give_spans(
                group, ((shown[span.first_token], shown[span.last_token], span) for span in spans)
            )
        return Document.from_sentences(sentences)
