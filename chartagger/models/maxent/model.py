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
from chartagger.models.maxent.label_space import LabelSpace

Scores = NDArray[np.float64]

DEFAULT_BEAM = 5
# Scores are clipped to this, which is far above any trained score. A sum of five clipped scores
# cannot overflow an exponential.
_MAX_SCORE = 100


class _Hypothesis(NamedTuple):
    """An analysis of the sentence up to a space."""

    score: float
    last_label: int
    word_tags: tuple[str, str]  # the compound tags of the last word and of the one before it
    reading: Reading  # the last word's
    parent: Any  # the hypothesis one word back


class MaxentModel(Model):
    supports = frozenset(["beam"])

    def __init__(self, tags: list[str], settings: Settings, arrays: Arrays) -> None:
        self.tags = tags
        self._settings, self._arrays = settings, arrays
        self.space = LabelSpace(tags, settings["scheme"])
        self._ids = {name: row for row, name in enumerate(unpack_words(arrays["features"]))}
        # [features + 1, labels]. The last row, all zeros, is for features that training lacked.
        self._weights = np.zeros((len(self._ids) + 1, self.space.space), np.float32)
        rows = np.searchsorted(arrays["starts"], np.arange(len(arrays["labels"])), side="right") - 1
        self._weights[rows, arrays["labels"]] = arrays["weights"]
        if len(arrays["starts"]) != len(self._weights) or not np.isfinite(arrays["weights"]).all():
            raise ValueError("the weights do not match the features")
        # Both are [labels + 1, labels]: what the label one or two characters back adds to a score.
        one_back_scores, self._two_back_scores = (
            self.scores([feature_templates.label_features(back, name) for name in self.space.names])
            for back in (1, 2)
        )
        # This gains a first axis of 2, for whether the character ends its word.
        self._one_back_scores = np.where(self.space.admissible, one_back_scores, -np.inf)
        self._cached_reading = functools.lru_cache(1 << 14)(self._reading_of)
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
            [
                reading
                for sentence in batch.sentences()
                for reading in self._decode(*sentence, width)
            ]
        )

    def _decode(
        self, written: list[str], patterns: list[Pattern | None], width: int
    ) -> list[Reading]:
        """The best reading of each word of one sentence."""
        words, added_alefs = zip(*map(feature_templates.restore_alef, written), strict=True)
        lexical = self._settings["lexical"]
        scores_by_word = self.scores(
            [
                feature_templates.word_features(words, index, lexical=lexical)
                for index in range(len(words))
            ]
        )
        windows = (window for word in feature_templates.windows(words) for window in word)
        character_scores = self.scores(
            [feature_templates.character_features(window) for window in windows]
        )
        beam = [_Hypothesis(0.0, self.space.space, (feature_templates.NO_WORD,) * 2, (), None)]
        start = 0
        for word, alef, pattern, word_scores in zip(
            words, added_alefs, patterns, scores_by_word, strict=True
        ):
            allowed = None
            if pattern or alef is not None:
                allowed = self.space.allowed(
                    len(word), pattern and feature_templates.resized(pattern, alef, 1), alef
                )
            scores = character_scores[start : start + len(word)] + word_scores
            beam = self._extend(beam, scores, allowed, width)
            start += len(word)
        readings = []
        best = beam[0]
        for alef in reversed(added_alefs):
            readings.append(feature_templates.resized(best.reading, alef, -1))
            best = best.parent
        return readings[::-1]

    def _extend(
        self, beam: list[_Hypothesis], scores: Scores, allowed: NDArray[np.bool_] | None, width: int
    ) -> list[_Hypothesis]:
        """Carry the beam over one word, a character at a time.

        Args:
            beam: The hypotheses up to the space before the word.
            scores: [characters, labels]: the weights of the features that depend on no label.
            allowed: [characters, labels]: which labels may be chosen, or None for all.
            width: The most hypotheses to keep.

        Returns:
            The hypotheses up to the space after the word, with the best first.
        """
        totals = np.array([hypothesis.score for hypothesis in beam])
        previous = np.full(len(beam), self.space.space)
        history = np.array([self._word_tag_scores(hypothesis.word_tags) for hypothesis in beam])
        # What each hypothesis adds to the next character's scores, besides its last label.
        carried = history + self._two_back_scores.take(
            [hypothesis.last_label for hypothesis in beam], axis=0
        )
        steps = []
        for place, character_scores in enumerate(scores):
            extensions = self._one_back_scores[int(place + 1 == len(scores))].take(previous, axis=0)
            extensions += carried
            extensions += character_scores
            extensions += (totals - np.log(np.exp(extensions).sum(axis=1)))[:, None]
            if allowed is not None:
                extensions[:, ~allowed[place]] = -np.inf
            flat = extensions.ravel()
            alive = (flat > -np.inf).nonzero()[0]
            kept = alive[(-flat[alive]).argsort(kind="stable")[:width]]
            parents, labels = np.divmod(kept, self.space.space)
            history = history.take(parents, axis=0)
            carried = history + self._two_back_scores.take(previous[parents], axis=0)
            totals, previous = flat[kept], labels
            steps.append((parents.tolist(), labels.tolist()))
        merged: dict[tuple[int, tuple[str, str]], _Hypothesis] = {}
        for origin, total in enumerate(totals.tolist()):
            path = []
            for came_from, chosen in reversed(steps):
                path.append(chosen[origin])
                origin = came_from[origin]
            reading, compound_tag = self._cached_reading(tuple(path[::-1]))
            word_tags = (compound_tag, beam[origin].word_tags[0])
            # Of two hypotheses that no later feature can tell apart, only the better can win.
            if (path[0], word_tags) not in merged:
                merged[path[0], word_tags] = _Hypothesis(
                    total, path[0], word_tags, reading, beam[origin]
                )
        return list(merged.values())

    def _reading_of(self, path: tuple[int, ...]) -> tuple[Reading, str]:
        """The reading that a word's label numbers spell, and its compound tag."""
        reading = from_labels(self.space.labels[label] for label in path)
        return reading, "+".join(tag for _, tag in reading)
