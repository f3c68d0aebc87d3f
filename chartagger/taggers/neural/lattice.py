"""The CRF inside each token, decoded for a whole batch of tokens at once.

A path scores its labels, its first and last tag, and each pair of tags that meet at a cut. Only a
move from E or S to B or S can change the tag, so a step costs tags², not labels².
"""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chartagger.labels import POSITIONS, Pattern, Reading, positions
from chartagger.taggers.model import Ranked
from chartagger.taggers.neural.packing import Indices, Packing

Floats = NDArray[np.float32]

B, I, E, S = range(4)  # noqa: E741 - the labels' own names, in the order of POSITIONS
_OPENING, _CLOSING = slice(B, None, S), slice(E, None)
_CONTINUING, _UNFINISHED = slice(I, S), slice(B, E)


class Transitions(NamedTuple):
    start: Floats  # [tags]
    join: Floats  # [tags before a cut, tags after it]
    end: Floats  # [tags]


def allowed_labels(pattern: Pattern, tags: Sequence[str]) -> NDArray[np.bool_]:
    """[characters, 4, tags]: the labels that follow a pattern."""
    return _allowed_labels(pattern, tuple(tags))


@functools.lru_cache(maxsize=1 << 14)
def _allowed_labels(pattern: Pattern, tags: tuple[str, ...]) -> NDArray[np.bool_]:
    places = [(place, tag) for length, tag in pattern for place in positions(length)]
    allowed = np.zeros((len(places), 4, len(tags)), bool)
    for index, (place, tag) in enumerate(places):
        columns = slice(None) if tag is None else tags.index(tag)
        allowed[index, POSITIONS["iobes"].index(place), columns] = True
    return allowed


@dataclass
class Lattice:
    scores: Floats  # [4, tags, packed characters]
    packing: Packing
    transitions: Transitions
    tags: Sequence[str]

    def bind(self, patterns: Mapping[int, Pattern]) -> None:
        """Rule out the labels that break the patterns of some tokens."""
        if not patterns:
            return
        tags = tuple(self.tags)
        allowed = np.concatenate([_allowed_labels(it, tags) for it in patterns.values()])
        tokens = np.fromiter(patterns, np.intp)
        bound = Packing(self.packing.lengths[tokens])
        columns = self.packing.bounds[bound.position] + self.packing.rank[tokens[bound.sequence]]
        allowed = allowed[bound.to_flat].transpose(1, 2, 0)
        self.scores[:, :, columns] = np.where(allowed, self.scores[:, :, columns], -np.inf)

    @cached_property
    def _completions(self) -> Floats:
        """For each label, the best score of the rest of the token, that label's included."""
        best = self.scores.copy()
        join, end = self.transitions.join, self.transitions.end
        ahead = best[:, :, :0]
        for step in reversed(self.packing.steps):
            here, going_on = best[:, :, step], ahead.shape[2]
            here[_CLOSING, :, going_on:] += end[:, None]
            here[_UNFINISHED, :, going_on:] = -np.inf
            if going_on:
                here[_UNFINISHED, :, :going_on] += np.maximum(ahead[I], ahead[E])
                opening = np.maximum(ahead[B], ahead[S])
                here[_CLOSING, :, :going_on] += (join.T[:, :, None] + opening[:, None]).max(axis=0)
            ahead = here
        return best

    @cached_property
    def _moves(self) -> Floats:
        """[label or the start, next label]: the score of each move."""
        count = len(self.tags)
        moves = np.full((4, count, 4, count), -np.inf, np.float32)
        moves[_CLOSING, :, _OPENING] = self.transitions.join[None, :, None]
        moves[_UNFINISHED, :, _CONTINUING] = np.where(np.eye(count), 0, -np.inf)[None, :, None]
        start = np.full((4, count), -np.inf, np.float32)
        start[_OPENING] = self.transitions.start
        return np.vstack([moves.reshape(4 * count, -1), start.reshape(1, -1)])

    def viterbi(self) -> tuple[Indices, Floats]:
        """The best label of each packed character, and the score of each token's best path."""
        best = self._completions.reshape(-1, self.scores.shape[2])
        labels = np.empty(best.shape[1], np.intp)
        previous = np.full(self.packing.sizes[0], -1)
        for step, size in zip(self.packing.steps, self.packing.sizes, strict=True):
            options = self._moves[previous[:size]]
            options += best[:, step].T
            labels[step] = previous = options.argmax(axis=1)
            if not step.start:
                totals = options[np.arange(size), previous]
        return labels, totals[self.packing.rank]

    def beam(self, width: int, *, exact: bool = False) -> tuple[Indices, Floats]:
        """The paths that a beam keeps, best first: [packed characters, width], [tokens, width].

        A label from which no admissible path leads to the token's end is never kept. With `exact`
        paths are ranked by their best completion, which makes them the true `width` best.
        """
        count = 4 * len(self.tags)
        scores, best = (a.reshape(count, -1).T for a in (self.scores, self._completions))
        outlook = best if exact else np.where(np.isfinite(best), scores, -np.inf)
        if not exact:
            outlook[self.packing.last] = best[self.packing.last]  # the end score is known there
        totals = np.full((self.packing.sizes[0], width), -np.inf, np.float32)
        totals[:, 0] = 0
        previous = np.full(totals.shape, -1)
        labels = np.empty((len(scores), width), np.intp)
        parents = np.empty_like(labels)
        for step, size in zip(self.packing.steps, self.packing.sizes, strict=True):
            reached = totals[:size, :, None] + self._moves[previous[:size]]
            ranking = (reached + outlook[step, None]).reshape(size, -1)
            kept = np.argpartition(-ranking, width - 1, axis=1)[:, :width]
            rows = np.arange(size)[:, None]
            kept = kept[rows, np.argsort(-ranking[rows, kept], axis=1, kind="stable")]
            parents[step], labels[step] = np.divmod(kept, count)
            previous[:size] = labels[step]
            gained = reached.reshape(size, -1)[rows, kept] + scores[step][rows, labels[step]]
            totals[:size] = np.where(np.isfinite(ranking[rows, kept]), gained, -np.inf)
        totals += self.transitions.end[previous % len(self.tags)]
        slots = np.tile(np.arange(width), (len(totals), 1))
        for step, size in zip(self.packing.steps[::-1], self.packing.sizes[::-1], strict=True):
            rows = np.arange(size)[:, None]
            labels[step] = labels[step][rows, slots[:size]]
            slots[:size] = parents[step][rows, slots[:size]]
        return labels, totals[self.packing.rank]

    def log_partition(self) -> NDArray[np.float64]:
        """The log of the summed weight of each token's paths."""
        start, join, end = (np.exp(it.astype(np.float64)) for it in self.transitions)
        peaks = self.scores.max(axis=(0, 1))
        weights = np.exp(self.scores - peaks, dtype=np.float64)
        totals = np.zeros(self.packing.sizes[0])
        ahead = weights[:, :, :0]
        for step in reversed(self.packing.steps):
            here, going_on = weights[:, :, step], ahead.shape[2]
            here[_CLOSING, :, going_on:] *= end[:, None]
            here[_UNFINISHED, :, going_on:] = 0
            here[_UNFINISHED, :, :going_on] *= ahead[I] + ahead[E]
            here[_CLOSING, :, :going_on] *= join @ (ahead[B] + ahead[S])
            scale = here.sum(axis=(0, 1))
            here /= scale
            totals[: len(scale)] += np.log(scale) + peaks[step]
            ahead = here
        totals += np.log(start @ (ahead[B] + ahead[S]))
        return totals[self.packing.rank]

    def readings(self, labels: Indices) -> list[Reading]:
        """The reading of each token, from a label for each packed character."""
        flat = np.empty(len(labels), "<u4")
        flat[self.packing.to_flat] = labels
        paths = flat.tobytes().decode("utf-32-le")  # slices of a string hash quickly
        ends = np.cumsum(self.packing.lengths).tolist()
        keys = [paths[start:end] for start, end in zip([0, *ends], ends, strict=False)]
        tags = tuple(self.tags)
        found = {key: _reading(key, tags) for key in set(keys)}
        return [found[key] for key in keys]

    def ranked(self, count: int) -> list[Ranked]:
        """The `count` likeliest readings of each token, with their probabilities."""
        labels, totals = self.beam(count, exact=True)
        chances = np.exp(np.minimum(totals - self.log_partition()[:, None], 0)).tolist()
        alive = np.isfinite(totals)
        labels = np.where(alive[self.packing.sequence], labels, labels[:, :1])
        readings = zip(*(self.readings(column) for column in labels.T), strict=True)
        return [
            list(zip(options[:kept], chance, strict=False))
            for options, chance, kept in zip(readings, chances, alive.sum(axis=1), strict=True)
        ]


@functools.lru_cache(maxsize=1 << 14)
def _reading(path: str, tags: tuple[str, ...]) -> Reading:
    reading = []
    start = 0
    for end, label in enumerate(path, 1):
        place, tag = divmod(ord(label), len(tags))
        if place >= E:
            reading.append((end - start, tags[tag]))
            start = end
    return tuple(reading)
