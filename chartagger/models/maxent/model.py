"""The maxent kind: a label for each character in turn, searched with a beam over the sentence."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chartagger.arrays import Arrays, unpack_words
from chartagger.labels import Pattern, Reading, from_labels
from chartagger.models.base import Batch, Decoded, Model, Search, Settings
from chartagger.models.maxent import feature_templates
from chartagger.models.maxent.space import LabelSpace

Scores = NDArray[np.float64]

DEFAULT_BEAM = 5
# Far above any trained score. Five such terms cannot overflow an exponential.
_MAX_SCORE = 100


class _Hypothesis(NamedTuple):
    """An analysis of the sentence up to a space."""

    score: float
    last_label: int
    word_tags: tuple[str, str]
    reading: Reading
    parent: Any  # the hypothesis one word back


class MaxentModel(Model):
    supports = frozenset(["beam"])

    def __init__(self, tags: list[str], settings: Settings, arrays: Arrays) -> None:
        self.tags = tags
        self._settings, self._arrays = settings, arrays
        self.space = LabelSpace(tags, settings["scheme"])
        self._ids = {name: n for n, name in enumerate(unpack_words(arrays["features"]))}
        # The last row, all zeros, is for features that training did not have.
        self._weights = np.zeros((len(self._ids) + 1, self.space.space), np.float32)
        rows = np.searchsorted(arrays["starts"], np.arange(len(arrays["labels"])), side="right") - 1
        self._weights[rows, arrays["labels"]] = arrays["weights"]
        if len(arrays["starts"]) != len(self._weights) or not np.isfinite(arrays["weights"]).all():
            raise ValueError("the weights do not match the features")
        previous, self._earlier = (
            self.scores([feature_templates.label_features(back, name) for name in self.space.names])
            for back in (1, 2)
        )
        self._previous = np.where(self.space.admissible, previous, -np.inf)
        self._read = functools.lru_cache(1 << 14)(self._reading_of)
        self._word_tag_scores = functools.lru_cache(1 << 12)(
            lambda word_tags: self.scores([feature_templates.word_tag_features(*word_tags)])[0]
        )

    def store(self) -> tuple[Settings, Arrays]:
        return self._settings, self._arrays

    @classmethod
    def restore(cls, tags: list[str], settings: Settings, arrays: Arrays) -> MaxentModel:
        return cls(tags, settings, arrays)

    def scores(self, rows: Sequence[Sequence[str]]) -> Scores:
        """[rows, labels]: the summed weights of each row of feature names, all of one length."""
        ids = [self._ids.get(name, -1) for row in rows for name in row]
        weights = self._weights.take(ids, axis=0).reshape(len(rows), -1, self.space.space)
        return np.asarray(np.clip(weights.sum(axis=1), -_MAX_SCORE, _MAX_SCORE), float)

    def decode(self, batch: Batch, search: Search) -> Decoded:
        width = search.beam or DEFAULT_BEAM
        return Decoded(
            [it for sentence in batch.sentences() for it in self._decode(*sentence, width)]
        )

    def _decode(
        self, written: list[str], patterns: list[Pattern | None], width: int
    ) -> list[Reading]:
        words, added = zip(*map(feature_templates.restore_alef, written), strict=True)
        lexical = self._settings["lexical"]
        shared = self.scores(
            [feature_templates.word_features(words, n, lexical=lexical) for n in range(len(words))]
        )
        windows = (window for word in feature_templates.windows(words) for window in word)
        own = self.scores([feature_templates.character_features(window) for window in windows])
        beam = [_Hypothesis(0.0, self.space.space, (feature_templates.NO_WORD,) * 2, (), None)]
        start = 0
        for word, alef, pattern, word_scores in zip(words, added, patterns, shared, strict=True):
            allowed = None
            if pattern or alef is not None:
                allowed = self.space.allowed(
                    len(word), pattern and feature_templates.resized(pattern, alef, 1), alef
                )
            beam = self._extend(beam, own[start : start + len(word)] + word_scores, allowed, width)
            start += len(word)
        readings = []
        best = beam[0]
        for alef in reversed(added):
            readings.append(feature_templates.resized(best.reading, alef, -1))
            best = best.parent
        return readings[::-1]

    def _extend(
        self, beam: list[_Hypothesis], scores: Scores, allowed: NDArray[np.bool_] | None, width: int
    ) -> list[_Hypothesis]:
        """Carry the beam over one word, a character at a time."""
        totals = np.array([it.score for it in beam])
        previous = np.full(len(beam), self.space.space)
        history = np.array([self._word_tag_scores(it.word_tags) for it in beam])
        # What each hypothesis adds to the next character's scores, besides its last label.
        carried = history + self._earlier.take([it.last_label for it in beam], axis=0)
        steps = []
        for place, character in enumerate(scores):
            options = self._previous[int(place + 1 == len(scores))].take(previous, axis=0)
            options += carried
            options += character
            options += (totals - np.log(np.exp(options).sum(axis=1)))[:, None]
            if allowed is not None:
                options[:, ~allowed[place]] = -np.inf
            flat = options.ravel()
            alive = (flat > -np.inf).nonzero()[0]
            kept = alive[(-flat[alive]).argsort(kind="stable")[:width]]
            parents, labels = np.divmod(kept, self.space.space)
            history = history.take(parents, axis=0)
            carried = history + self._earlier.take(previous[parents], axis=0)
            totals, previous = flat[kept], labels
            steps.append((parents.tolist(), labels.tolist()))
        merged: dict[tuple[int, tuple[str, str]], _Hypothesis] = {}
        for origin, total in enumerate(totals.tolist()):
            path = []
            for came_from, chosen in reversed(steps):
                path.append(chosen[origin])
                origin = came_from[origin]
            reading, compound_tag = self._read(tuple(path[::-1]))
            word_tags = (compound_tag, beam[origin].word_tags[0])
            # Of two hypotheses that no later feature can tell apart, only the better can win.
            if (path[0], word_tags) not in merged:
                merged[path[0], word_tags] = _Hypothesis(
                    total, path[0], word_tags, reading, beam[origin]
                )
        return list(merged.values())

    def _reading_of(self, path: tuple[int, ...]) -> tuple[Reading, str]:
        reading = from_labels(self.space.labels[label] for label in path)
        return reading, "+".join(tag for _, tag in reading)
