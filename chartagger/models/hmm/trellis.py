"""Viterbi and forward-backward, in log space, over words that may be cut in several ways.

A state is the last tag or the last two tags, so the same code serves bigrams and trigrams. In the
shapes below, [*history] is [tags + 1] for bigrams and [tags + 1, tags + 1] for trigrams. The last
index on an axis is the sentence's edge, which emits nothing.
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
    """One segment of one way to cut a word."""

    piece: str
    emissions: Table  # [tags + 1]: log P(piece | tag)


# The ways to cut one word.
Paths = Sequence[Sequence[Arc]]


class Chain:
    """The Markov chain of tags.

    Args:
        transitions: [*history, tags + 1]: P(tag | the tags before it).
        end_tag: Whether a path also pays for the transition to the sentence's end.
    """

    def __init__(self, transitions: Table, *, end_tag: bool) -> None:
        self._transitions = np.maximum(transitions, _LEAST_PROBABILITY)
        self._log_transitions = np.log(self._transitions)
        # [*history]: the log probabilities of starting and of ending in each state.
        self._start = np.full(transitions.shape[1:], -np.inf)
        self._start.flat[-1] = 0
        self._end = self._log_transitions[..., -1] if end_tag else np.zeros_like(self._start)

    def _forward(
        self,
        sentence: Sequence[Paths],
        step: Callable[[Table], Table],
        merge: Callable[[Table, Table], Table],
    ) -> tuple[list[list[list[Table]]], Table]:
        """The forward pass, which takes maxima for Viterbi and sums for forward-backward.

        Args:
            sentence: The paths of each word.
            step: Carries [*history] scores over one transition.
            merge: Combines the [*history] scores of two paths at the end of their word.

        Returns:
            The trellis, and the [*history] scores of ending the sentence in each state.
            `trellis[word][path]` has the [*history] scores before the path and after each arc.
        """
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
        transitions = self._log_transitions
        trellis, final = self._forward(
            sentence, lambda previous: (previous[..., None] + transitions).max(axis=0), np.maximum
        )
        state = tuple(map(int, np.unravel_index(final.argmax(), final.shape)))
        words = []
        for paths, word in zip(reversed(sentence), reversed(trellis), strict=True):
            scores = [states[-1][state] for states in word]
            best = scores.index(max(scores))
            tagged = []
            for arc, before in zip(reversed(paths[best]), word[best][-2::-1], strict=True):
                tagged.append((arc.piece, state[-1]))
                index: Any = (..., *state)
                oldest = (before[index[:-1]] + transitions[index]).argmax()
                state = (int(oldest), *state[:-1])
            words.append(tagged[::-1])
        return words[::-1]

    def expect(
        self,
        sentence: Sequence[Paths],
        transition_counts: Table,
        emit: Callable[[str, Table], None],
    ) -> float:
        """The E step of Baum-Welch for one sentence.

        Args:
            sentence: The paths of each word.
            transition_counts: [*history, tags + 1]: the expected count of each tag n-gram is added
                to this array.
            emit: Is called for each arc, with its piece and the [tags + 1] expected counts.

        Returns:
            The sentence's log likelihood.
        """
        with np.errstate(divide="ignore"):
            trellis, final = self._forward(sentence, self._sum_forwards, np.logaddexp)
            log_likelihood = float(np.logaddexp.reduce(final, axis=None))
            transition_counts[..., -1] += np.exp(final - log_likelihood)
            history = tuple(range(transition_counts.ndim - 1))
            after = self._end - log_likelihood
            for paths, word in zip(reversed(sentence), reversed(trellis), strict=True):
                merged = None
                for path, states in zip(paths, word, strict=True):
                    backward = after
                    for arc, before in zip(reversed(path), states[-2::-1], strict=True):
                        ahead = backward + arc.emissions
                        peak = ahead.max()
                        onward = self._transitions * np.exp(ahead - peak)
                        expected = np.exp(before + peak)[..., None] * onward
                        transition_counts += expected
                        emit(arc.piece, expected.sum(axis=history))
                        backward = np.log(onward.sum(axis=-1)) + peak
                    merged = backward if merged is None else np.logaddexp(merged, backward)
                assert merged is not None
                after = merged
        return log_likelihood

    def _sum_forwards(self, state: Table) -> Table:
        """Carry [*history] log probabilities over one transition, summing over the oldest tag."""
        peak = state.max()
        return np.asarray(
            np.log((np.exp(state - peak)[..., None] * self._transitions).sum(axis=0)) + peak
        )
