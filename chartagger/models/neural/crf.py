"""The CRF inside each token, decoded for a whole batch of tokens at once.

Each token is one sequence of characters. A label is a position (B, I, E or S) and a tag, and its
number is `position × tags + tag`. An axis of 4 in a shape is for the positions, and "packed" is the
layout of `packing.py`.

A path's score adds the emission scores of its labels to the transition scores of its first tag, its
last tag and each join, which is a pair of tags that meet at a cut. Only a transition from E or S to
B or S can change the tag, so a step costs tags², not labels².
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
# Slices of the positions: B and S, then E and S.
OPENING, CLOSING = slice(B, None, S), slice(E, None)
# I and E, then B and I.
CONTINUING, UNFINISHED = slice(I, S), slice(B, E)

# More sums at once than this would not fit the processor's cache, and with fewer than this it does
# not pay to prune the tags.
_JOIN_CELLS = 100_000

Precision = TypeVar("Precision", np.float32, np.float64)

# Double precision can hold the product of this many steps' weights, however unlikely the labels.
_RESCALE_EVERY = 4
# The penalty, as a log probability, for a segment that the writer's vowels speak against. Writers
# do get vowels wrong, so a clear context may still overrule them.
_UNLIKELY_COST = 9.0


@dataclass(frozen=True)
class Transitions:
    """The CRF's transition scores. They are between tags, and staying in a segment scores 0."""

    start: Floats  # [tags]: for the tag of a token's first segment
    join: Floats  # [tags before a cut, tags after it]
    end: Floats  # [tags]: for the tag of a token's last segment

    @classmethod
    def of(cls, *networks: Arrays) -> Transitions:
        """Read the transitions from a network's weights, or average those of several networks."""
        names = "start", "join", "end"
        groups = ([weights[f"crf.{name}"] for weights in networks] for name in names)
        return cls(*(np.array(np.mean(arrays, axis=0, dtype=np.float32)) for arrays in groups))

    @cached_property
    def weights(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The exp of `start`, which is [tags], and of `join`, which is [tags, tags]."""
        return np.exp(self.start, dtype=np.float64), np.exp(self.join, dtype=np.float64)

    @cached_property
    def between_labels(self) -> Floats:
        """[labels + 1, labels]: the score of each label after each label, or minus infinity.

        The last row is for the start of a token.
        """
        num_tags = len(self.start)
        scores = np.full((4, num_tags, 4, num_tags), -np.inf, np.float32)
        scores[CLOSING, :, OPENING] = self.join[None, :, None]
        scores[UNFINISHED, :, CONTINUING] = np.where(np.eye(num_tags), 0, -np.inf)[None, :, None]
        start = np.full((4, num_tags), -np.inf, np.float32)
        start[OPENING] = self.start
        return np.vstack([scores.reshape(4 * num_tags, -1), start.reshape(1, -1)])

    @cached_property
    def label_tables(self) -> tuple[Indices, Indices, Indices]:
        """Lookup tables between the numbers of labels and of tags.

        Returns:
            The tag of each label as [labels], the I and the E label of each tag as [tags, 2], and
            all the B labels and then all the S labels as [2 × tags].
        """
        labels = np.arange(4 * len(self.start)).reshape(4, -1)
        return np.tile(labels[0], 4), labels[CONTINUING].T, labels[OPENING].ravel()

    def best_joins(self, opening: Floats) -> Floats:
        """For each tag before a cut, the best score of a join and of all that follows it.

        Args:
            opening: [tags after the cut, tokens]: the best score from the cut to the token's end.

        Returns:
            [tags before the cut, tokens].
        """
        if self.join.size * opening.shape[1] <= _JOIN_CELLS:
            return np.asarray(np.maximum.reduce(self._joins + opening[:, None]))
        return self._best_joins_pruned(np.ascontiguousarray(opening.T)).T

    def _best_joins_pruned(self, opening: Floats) -> Floats:
        """`best_joins` from [tokens, tags] to [tokens, tags], with fewer sums and equal results.

        It skips each tag that trails its token's leading tag by more than any join can make up.
        """
        num_tags, joins = len(self.start), self._joins[:, :, 0]
        leaders = opening.argmax(axis=1)
        leading_scores = opening.take(leaders + np.arange(0, opening.size, num_tags))[:, None]
        best: Floats = joins.take(leaders, axis=0) + leading_scores
        rivals = np.flatnonzero(opening + self._most_gained.take(leaders, axis=0) > leading_scores)
        for part in np.array_split(rivals, 1 + len(rivals) * num_tags // _JOIN_CELLS):
            tags = part % num_tags
            sums = joins.take(tags, axis=0) + opening.take(part)[:, None]
            cells = (part - tags)[:, None] + np.arange(num_tags)
            np.maximum.at(best.ravel(), cells.ravel(), sums.ravel())
        return best

    @cached_property
    def _most_gained(self) -> Floats:
        """[leading tag, other tag]: the most by which any join favours the other tag."""
        return np.array([(self.join - leader[:, None]).max(axis=0) for leader in self.join.T])

    @cached_property
    def _joins(self) -> Floats:
        """[tags after a cut, tags before it, 1]: `join` transposed, to broadcast over tokens."""
        return np.ascontiguousarray(self.join.T)[:, :, None]


def allowed_labels(pattern: LoosePattern, tags: Sequence[str]) -> NDArray[np.bool_]:
    """[characters, 4, tags]: whether each label of each character agrees with the pattern."""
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
    """The CRF over a batch of tokens. `packing` has each token's characters as one sequence."""

    # [4, tags, packed characters]: the emission scores, in any order in memory.
    emissions: Floats
    packing: Packing
    transitions: Transitions
    tags: Sequence[str]

    def bind(self, patterns: Mapping[int, Pattern]) -> None:
        """Rule out the labels that break a pattern. `patterns` is keyed by the token's index."""
        if not patterns:
            return
        tags = tuple(self.tags)
        allowed = np.concatenate([_allowed_labels(pattern, tags) for pattern in patterns.values()])
        tokens = np.fromiter(patterns, np.intp)
        lengths = self.packing.lengths[tokens]
        places = ranges(np.zeros_like(lengths), lengths)
        columns = self.packing.bounds[places] + self.packing.rank[tokens].repeat(lengths)
        kept = np.where(allowed.transpose(1, 2, 0), self.emissions[:, :, columns], -np.inf)
        self.emissions[:, :, columns] = kept

    def discourage(self, unlikely: Mapping[int, SegmentEnds]) -> None:
        """Lower the scores of some segments without ruling them out, by the token's index."""
        numbers = {tag: number for number, tag in enumerate(self.tags)}
        cells = [
            (token, place, numbers[tag])
            for token, ends in unlikely.items()
            for place, tag in ends
            if tag in numbers
        ]
        tokens, places, tags = np.array(cells, np.intp).reshape(-1, 3).T
        columns = self.packing.bounds[places] + self.packing.rank[tokens]
        self.emissions[CLOSING, tags, columns] -= _UNLIKELY_COST

    def _with_endings(self) -> Floats:
        """[4, tags, packed characters]: a copy of the emissions, with each token's end added.

        At a token's last character B and I are ruled out, and E and S gain the end transition.
        """
        scores, last = self.emissions.copy("K"), self.packing.last
        scores[UNFINISHED, :, last] = -np.inf
        scores[CLOSING, :, last] += self.transitions.end[:, None]
        return scores

    @cached_property
    def _completions(self) -> Floats:
        """[4, tags, packed characters]: the best score from each label to the token's end.

        The label's emission is included. This is Viterbi's recurrence, run from right to left.
        """
        best = self._with_endings()
        for here, ahead in self._backwards(best):
            unfinished, closing = here[UNFINISHED], here[CLOSING]
            unfinished += np.maximum(ahead[I], ahead[E])
            closing += self.transitions.best_joins(np.maximum(ahead[B], ahead[S]))
        return best

    def _backwards(
        self, by_label: NDArray[Precision]
    ) -> Iterator[tuple[NDArray[Precision], NDArray[Precision]]]:
        """Walk a [4, tags, packed characters] array from the last step back to the first.

        Each step yields two [4, tags, tokens] views: the characters that have a next character, and
        those next characters.
        """
        for before, step in reversed(self.packing.step_pairs):
            yield by_label[:, :, before], by_label[:, :, step]

    def viterbi(self) -> tuple[Indices, Floats]:
        """Find the best path of labels through each token.

        Returns:
            The labels as [packed characters], and each path's score as [tokens].
        """
        best, num_tags = self._completions, len(self.tags)
        tag_of, inside, opening = self.transitions.label_tables
        labels = np.empty(best.shape[2], np.intp)
        columns, num_tokens = np.arange(len(labels)), self.packing.sizes[0]
        path_scores = best[OPENING, :, :num_tokens].transpose(2, 0, 1) + self.transitions.start
        path_scores = path_scores.reshape(num_tokens, -1)
        choices = path_scores.argmax(axis=1)
        totals = path_scores[columns[:num_tokens], choices]
        labels[:num_tokens] = previous = opening[choices]
        prefers_end = best[E] > best[I]
        for step, size in zip(self.packing.steps[1:], self.packing.sizes[1:], strict=True):
            # After B or I the tag stays, and one comparison settles the next label.
            previous = previous[:size]
            tags = tag_of[previous]
            current = inside[tags, prefers_end[tags, columns[step]].view(np.uint8)]
            if len(after_cut := (previous >= E * num_tags).nonzero()[0]):
                path_scores = best[OPENING, :, after_cut + step.start].transpose(2, 0, 1)
                path_scores = path_scores + self.transitions.join[tags[after_cut], None]
                current[after_cut] = opening[path_scores.reshape(len(after_cut), -1).argmax(axis=1)]
            labels[step] = previous = current
        return labels, totals[self.packing.rank]

    def beam(self, width: int, *, exact: bool = False) -> tuple[Indices, Floats]:
        """Search each token from left to right with a beam.

        A label from which no admissible path leads to the token's end is never kept.

        Args:
            width: The number of paths to keep for each token.
            exact: Whether to rank each partial path by its best completion. The paths that are kept
                are then the true `width` best.

        Returns:
            The labels as [packed characters, width] and the paths' scores as [tokens, width], with
            the best path first. If a token has too few paths, the rest score minus infinity.
        """
        num_labels = 4 * len(self.tags)
        emissions, best = (
            array.reshape(num_labels, -1).T for array in (self.emissions, self._completions)
        )
        lookahead = best if exact else np.where(np.isfinite(best), emissions, -np.inf)
        if not exact:
            lookahead[self.packing.last] = best[self.packing.last]  # the end score is known there
        totals = np.full((self.packing.sizes[0], width), -np.inf, np.float32)
        totals[:, 0] = 0
        previous = np.full(totals.shape, -1)
        labels = np.empty((len(emissions), width), np.intp)
        backpointers = np.empty_like(labels)
        for step, size in zip(self.packing.steps, self.packing.sizes, strict=True):
            reached = totals[:size, :, None] + self.transitions.between_labels[previous[:size]]
            ranking = (reached + lookahead[step, None]).reshape(size, -1)
            kept = np.argpartition(-ranking, width - 1, axis=1)[:, :width]
            rows = np.arange(size)[:, None]
            kept = kept[rows, np.argsort(-ranking[rows, kept], axis=1, kind="stable")]
            backpointers[step], labels[step] = np.divmod(kept, num_labels)
            previous[:size] = labels[step]
            gained = reached.reshape(size, -1)[rows, kept] + emissions[step][rows, labels[step]]
            totals[:size] = np.where(np.isfinite(ranking[rows, kept]), gained, -np.inf)
        totals += self.transitions.end[previous % len(self.tags)]
        slots = np.tile(np.arange(width), (len(totals), 1))
        for step, size in zip(self.packing.steps[::-1], self.packing.sizes[::-1], strict=True):
            rows = np.arange(size)[:, None]
            labels[step] = labels[step][rows, slots[:size]]
            slots[:size] = backpointers[step][rows, slots[:size]]
        return labels, totals[self.packing.rank]

    def log_partition(self) -> NDArray[np.float64]:
        """[tokens]: the log of the sum, over all the token's paths, of the exp of their scores."""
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
        """The reading of each token, from the [packed characters] labels of its path."""
        flat = np.empty(len(labels), "<u4")
        flat[self.packing.to_flat] = labels
        paths = flat.tobytes().decode("utf-32-le")  # slices of a string hash quickly
        ends = self.packing.lengths.cumsum().tolist()
        keys = [paths[start:end] for start, end in zip([0, *ends], ends, strict=False)]
        tags = tuple(self.tags)
        reading_of = {key: _reading(key, tags) for key in set(keys)}
        return [reading_of[key] for key in keys]

    def ranked(self, count: int) -> list[Ranked]:
        """The `count` likeliest readings of each token, with their probabilities."""
        labels, totals = self.beam(count, exact=True)
        probabilities = np.exp(np.minimum(totals - self.log_partition()[:, None], 0)).tolist()
        is_path = np.isfinite(totals)
        labels = np.where(is_path[self.packing.sequence], labels, labels[:, :1])
        readings = zip(*(self.readings(column) for column in labels.T), strict=True)
        by_token = zip(readings, probabilities, is_path.sum(axis=1), strict=True)
        return [
            list(zip(token_readings[:num_paths], token_probabilities, strict=False))
            for token_readings, token_probabilities, num_paths in by_token
        ]


@functools.lru_cache(maxsize=1 << 14)
def _reading(path: str, tags: tuple[str, ...]) -> Reading:
    """The reading that a path spells. Each code point of `path` is the number of a label."""
    reading = []
    start = 0
    for end, label in enumerate(path, 1):
        place, tag = divmod(ord(label), len(tags))
        if place >= E:
            reading.append((end - start, tags[tag]))
            start = end
    return tuple(reading)
