"""Viterbi and forward-backward, in log space, over words that may be cut in several ways.

A state has an axis for each tag of history, so the same code serves bigrams and trigrams. The
last index on an axis is the sentence's edge, which emits nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Table = NDArray[np.float64]

# An unseen transition is all but impossible, so that every sentence still has a best path.
_LEAST_PROBABILITY = 1e-100


class Arc(NamedTuple):
    piece: str
    emissions: Table  # log probabilities, [tags + 1]


# The ways to cut one word.
Paths = Sequence[Sequence[Arc]]


class Chain:
    def __init__(self, transitions: Table, *, end_tag: bool) -> None:
        self._moves = np.maximum(transitions, _LEAST_PROBABILITY)
        self._log_moves = np.log(self._moves)
        self._start = np.full(transitions.shape[1:], -np.inf)
        self._start.flat[-1] = 0
        self._end = self._log_moves[..., -1] if end_tag else np.zeros_like(self._start)

    def _forward(
        self,
        sentence: Sequence[Paths],
        step: Callable[[Table], Table],
        merge: Callable[[Table, Table], Table],
    ) -> tuple[list[list[list[Table]]], Table]:
        """The states along each path of each word, and the scores of ending in each state."""
        state, trellis = self._start, []
        for paths in sentence:
            word = []
            for path in paths:
                states = [state]
                for arc in path:
                    states.append(step(states[-1]) + arc.emissions)
                word.append(states)
            state = word[0][-1]
            for states in word[1:]:
                state = merge(state, states[-1])
            trellis.append(word)
        return trellis, state + self._end

    def viterbi(self, sentence: Sequence[Paths]) -> list[list[tuple[str, int]]]:
        """The pieces and tag numbers of each word on the likeliest path."""
        moves = self._log_moves
        trellis, final = self._forward(
            sentence, lambda s: (s[..., None] + moves).max(axis=0), np.maximum
        )
        at = tuple(map(int, np.unravel_index(final.argmax(), final.shape)))
        words = []
        for paths, word in zip(reversed(sentence), reversed(trellis), strict=True):
            scores = [states[-1][at] for states in word]
            best = scores.index(max(scores))
            tagged = []
            for arc, before in zip(reversed(paths[best]), word[best][-2::-1], strict=True):
                tagged.append((arc.piece, at[-1]))
                index: Any = (..., *at)
                oldest = (before[index[:-1]] + moves[index]).argmax()
                at = (int(oldest), *at[:-1])
            words.append(tagged[::-1])
        return words[::-1]

    def expect(
        self, sentence: Sequence[Paths], transitions: Table, emit: Callable[[str, Table], None]
    ) -> float:
        """The log likelihood. Expected counts are added to `transitions` and passed to `emit`."""
        with np.errstate(divide="ignore"):
            trellis, final = self._forward(sentence, self._sum_forwards, np.logaddexp)
            total = float(np.logaddexp.reduce(final, axis=None))
            transitions[..., -1] += np.exp(final - total)
            history = tuple(range(transitions.ndim - 1))
            after = self._end - total
            for paths, word in zip(reversed(sentence), reversed(trellis), strict=True):
                merged = None
                for path, states in zip(paths, word, strict=True):
                    rest = after
                    for arc, before in zip(reversed(path), states[-2::-1], strict=True):
                        ahead = rest + arc.emissions
                        peak = ahead.max()
                        onward = self._moves * np.exp(ahead - peak)
                        expected = np.exp(before + peak)[..., None] * onward
                        transitions += expected
                        emit(arc.piece, expected.sum(axis=history))
                        rest = np.log(onward.sum(axis=-1)) + peak
                    merged = rest if merged is None else np.logaddexp(merged, rest)
                assert merged is not None
                after = merged
        return total

    def _sum_forwards(self, state: Table) -> Table:
        peak = state.max()
        return np.asarray(
            np.log((np.exp(state - peak)[..., None] * self._moves).sum(axis=0)) + peak
        )
