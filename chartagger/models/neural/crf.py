"""The CRF inside each token, decoded for a whole batch of tokens at once.

A path scores its labels, its first and last tag, and each pair of tags that meet at a cut. Only a
move from E or S to B or S can change the tag, so a step costs tags², not labels².
"""

from __future__ import annotations

import functools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from chartagger.arrays import Arrays, Floats, Indices, ranges
from chartagger.caching import cached_property
from chartagger.labels import POSITIONS, LoosePattern, Pattern, Reading, positions
from chartagger.models.base import Ranked, SegmentEnds
from chartagger.models.neural.packing import Packing

B, I, E, S = range(4)  # noqa: E741 - the labels' own names, in the order of POSITIONS
OPENING, CLOSING = slice(B, None, S), slice(E, None)
CONTINUING, UNFINISHED = slice(I, S), slice(B, E)

# More sums at once than this would not fit the processor's cache. Fewer are not worth pruning.
_JOIN_CELLS = 100_000

F = TypeVar("F", np.float32, np.float64)

# Doubles hold the product of this many weights, however unlikely the labels are.
_RESCALE_EVERY = 4
# As a log probability. Writers do get vowels wrong, so a clear context may still overrule them.
_UNLIKELY_COST = 9.0


@dataclass(frozen=True)
class Transitions:
    start: Floats  # [tags]
    join: Floats  # [tags before a cut, tags after it]
    end: Floats  # [tags]

    @classmethod
    def of(cls, *networks: Arrays) -> Transitions:
        """From a network's weights, or averaged over several networks'."""
        arrays = ([it[f"crf.{name}"] for it in networks] for name in ("start", "join", "end"))
        return cls(*(np.array(np.mean(it, axis=0, dtype=np.float32)) for it in arrays))

    @cached_property
    def weights(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The exp of `start` and of `join`."""
        return np.exp(self.start, dtype=np.float64), np.exp(self.join, dtype=np.float64)

    @cached_property
    def moves(self) -> Floats:
        """[label or the start, next label]: the score of each move."""
        count = len(self.start)
        moves = np.full((4, count, 4, count), -np.inf, np.float32)
        moves[CLOSING, :, OPENING] = self.join[None, :, None]
        moves[UNFINISHED, :, CONTINUING] = np.where(np.eye(count), 0, -np.inf)[None, :, None]
        start = np.full((4, count), -np.inf, np.float32)
        start[OPENING] = self.start
        return np.vstack([moves.reshape(4 * count, -1), start.reshape(1, -1)])

    @cached_property
    def label_tables(self) -> tuple[Indices, Indices, Indices]:
        """The tag of each label; the I and the E label of each tag; and the B and S labels."""
        labels = np.arange(4 * len(self.start)).reshape(4, -1)
        return np.tile(labels[0], 4), labels[CONTINUING].T, labels[OPENING].ravel()

    def best_joins(self, opening: Floats) -> Floats:
        """[tags, tokens] scores from a cut on, to the best way on for each tag before the cut."""
        if self.join.size * opening.shape[1] <= _JOIN_CELLS:
            return np.asarray(np.maximum.reduce(self._joins + opening[:, None]))
        return self._best_of_rivals(np.ascontiguousarray(opening.T)).T

    def _best_of_rivals(self, opening: Floats) -> Floats:
        """The same, transposed, without the tags that are too far behind for any join to help."""
        count, joins = len(self.start), self._joins[:, :, 0]
        leaders = opening.argmax(axis=1)
        leads = opening.take(leaders + np.arange(0, opening.size, count))[:, None]
        best: Floats = joins.take(leaders, axis=0) + leads
        rivals = np.flatnonzero(opening + self._most_gained.take(leaders, axis=0) > leads)
        for part in np.array_split(rivals, 1 + len(rivals) * count // _JOIN_CELLS):
            tags = part % count
            sums = joins.take(tags, axis=0) + opening.take(part)[:, None]
            cells = (part - tags)[:, None] + np.arange(count)
            np.maximum.at(best.ravel(), cells.ravel(), sums.ravel())
        return best

    @cached_property
    def _most_gained(self) -> Floats:
        """[leading tag, other tag]: by how much at most a join favours the other."""
        return np.array([(self.join - leader[:, None]).max(axis=0) for leader in self.join.T])

    @cached_property
    def _joins(self) -> Floats:
        """[tags after a cut, tags before it, 1]"""
        return np.ascontiguousarray(self.join.T)[:, :, None]


def allowed_labels(pattern: LoosePattern, tags: Sequence[str]) -> NDArray[np.bool_]:
    """[characters, 4, tags]: the labels that follow a pattern."""
    return _allowed_labels(pattern, tuple(tags))


@functools.lru_cache(maxsize=1 << 14)
def _allowed_labels(pattern: LoosePattern, tags: tuple[str, ...]) -> NDArray[np.bool_]:
    places = [(place, tag) for length, tag in pattern for place in positions(length)]
    allowed = np.zeros((len(places), 4, len(tags)), bool)
    for index, (place, tag) in enumerate(places):
        named = tags if tag is None else [tag] if isinstance(tag, str) else tag
        columns = [tags.index(name) for name in named]
        allowed[index, POSITIONS["iobes"].index(place), columns] = True
    return allowed


@dataclass
class Lattice:
    scores: Floats  # [4, tags, packed characters], in any order in memory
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
        lengths = self.packing.lengths[tokens]
        places = ranges(np.zeros_like(lengths), lengths)
        columns = self.packing.bounds[places] + self.packing.rank[tokens].repeat(lengths)
        kept = np.where(allowed.transpose(1, 2, 0), self.scores[:, :, columns], -np.inf)
        self.scores[:, :, columns] = kept

    def discourage(self, unlikely: Mapping[int, SegmentEnds]) -> None:
        """Charge for some segments of some tokens, without ruling them out."""
        numbers = {tag: number for number, tag in enumerate(self.tags)}
        cells = [
            (n, at, numbers[t]) for n, own in unlikely.items() for at, t in own if t in numbers
        ]
        tokens, places, tags = np.array(cells, np.intp).reshape(-1, 3).T
        columns = self.packing.bounds[places] + self.packing.rank[tokens]
        self.scores[CLOSING, tags, columns] -= _UNLIKELY_COST

    def _with_endings(self) -> Floats:
        """A copy of the scores in which each token's last character ends its last segment."""
        scores, last = self.scores.copy("K"), self.packing.last
        scores[UNFINISHED, :, last] = -np.inf
        scores[CLOSING, :, last] += self.transitions.end[:, None]
        return scores

    @cached_property
    def _completions(self) -> Floats:
        """For each label, the best score of the rest of the token, that label's included."""
        best = self._with_endings()
        for here, ahead in self._backwards(best):
            unfinished, closing = here[UNFINISHED], here[CLOSING]
            unfinished += np.maximum(ahead[I], ahead[E])
            closing += self.transitions.best_joins(np.maximum(ahead[B], ahead[S]))
        return best

    def _backwards(self, labels: NDArray[F]) -> Iterator[tuple[NDArray[F], NDArray[F]]]:
        """From the last step back: the characters that have a next one, and those next ones."""
        steps, sizes = self.packing.steps, self.packing.sizes
        for index in range(len(steps) - 1, 0, -1):
            start = steps[index - 1].start
            yield labels[:, :, start : start + sizes[index]], labels[:, :, steps[index]]

    def viterbi(self) -> tuple[Indices, Floats]:
        """The best label of each packed character, and the score of each token's best path."""
        best, count = self._completions, len(self.tags)
        tag_of, inside, opening = self.transitions.label_tables
        labels = np.empty(best.shape[2], np.intp)
        columns, tokens = np.arange(len(labels)), self.packing.sizes[0]
        options = best[OPENING, :, :tokens].transpose(2, 0, 1) + self.transitions.start
        options = options.reshape(tokens, -1)
        choices = options.argmax(axis=1)
        totals = options[columns[:tokens], choices]
        labels[:tokens] = previous = opening[choices]
        ends = best[E] > best[I]
        for step, size in zip(self.packing.steps[1:], self.packing.sizes[1:], strict=True):
            # After B or I the tag stays, and one comparison settles the next label.
            previous = previous[:size]
            tags = tag_of[previous]
            current = inside[tags, ends[tags, columns[step]].view(np.uint8)]
            if len(cut := (previous >= E * count).nonzero()[0]):
                options = best[OPENING, :, cut + step.start].transpose(2, 0, 1)
                options = options + self.transitions.join[tags[cut], None]
                current[cut] = opening[options.reshape(len(cut), -1).argmax(axis=1)]
            labels[step] = previous = current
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
            reached = totals[:size, :, None] + self.transitions.moves[previous[:size]]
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
        start, join = self.transitions.weights
        scores = self._with_endings()
        peaks = scores.max(axis=(0, 1))
        scores -= peaks
        weights = np.exp(scores, dtype=np.float64)
        totals = np.zeros(self.packing.sizes[0])
        for number, (here, ahead) in enumerate(self._backwards(weights), 1):
            unfinished, closing = here[UNFINISHED], here[CLOSING]
            unfinished *= ahead[I] + ahead[E]
            closing *= join @ (ahead[B] + ahead[S])
            if number % _RESCALE_EVERY == 0:
                scale = here.sum(axis=(0, 1))
                here /= scale
                totals[: len(scale)] += np.log(scale)
        first = weights[:, :, : len(totals)]
        totals += np.log(start @ (first[B] + first[S]))
        return totals[self.packing.rank] + np.bincount(self.packing.sequence, peaks)

    def readings(self, labels: Indices) -> list[Reading]:
        """The reading of each token, from a label for each packed character."""
        flat = np.empty(len(labels), "<u4")
        flat[self.packing.to_flat] = labels
        paths = flat.tobytes().decode("utf-32-le")  # slices of a string hash quickly
        ends = self.packing.lengths.cumsum().tolist()
        keys = [paths[start:end] for start, end in zip([0, *ends], ends, strict=False)]
        tags = tuple(self.tags)
        found = {key: _reading(key, tags) for key in set(keys)}
        return [found[key] for key in keys]

    def ranked(self, count: int) -> list[Ranked]:
        """The `count` likeliest readings of each token, with their probabilities."""
        labels, totals = self.beam(count, exact=True)
        probabilities = np.exp(np.minimum(totals - self.log_partition()[:, None], 0)).tolist()
        alive = np.isfinite(totals)
        labels = np.where(alive[self.packing.sequence], labels, labels[:, :1])
        readings = zip(*(self.readings(column) for column in labels.T), strict=True)
        return [
            list(zip(options[:kept], probability, strict=False))
            for options, probability, kept in zip(
                readings, probabilities, alive.sum(axis=1), strict=True
            )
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
