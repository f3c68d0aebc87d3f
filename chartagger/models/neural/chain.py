"""The probability of each candidate in its sentence, under a linear-chain CRF over states.

A state is a case and a definiteness. The network gives the transition scores, or moves, anew for
each token, so an adjective can copy the case of its noun and a construct can demand a genitive.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from chartagger.arrays import Floats, Indices
from chartagger.models.neural.packing import Packing

# Transition scores are clipped to this, so that products of weights fit in single precision.
LARGEST_MOVE = 12.0


class Scores(NamedTuple):
    """The chain's scores, for sentences that are laid end to end.

    Minus infinity rules an option out, and each token must have some option left.
    """

    token: Indices  # [candidates]: each one's token, in ascending order
    state: Indices  # [candidates]: each one's state
    candidates: Floats  # [candidates]: each one's emission score
    none: Floats  # [tokens, states]: the emission score of "none of these" in each state
    # [tokens, previous state, state]: the transition scores into each token. Those into the first
    # token of a sentence are unused.
    moves: Floats
    lengths: Indices  # [sentences]: the number of tokens in each


class Posteriors(NamedTuple):
    """Marginal probabilities. A token's `candidates` and `none` together sum to 1."""

    candidates: Floats  # [candidates]
    none: Floats  # [tokens, states]
    states: Floats  # [tokens, states]
    # The last two fields are set only for training. This one is [tokens, previous state, state].
    moves: Floats | None = None
    log_partition: float = 0.0  # summed over the sentences


def posteriors(scores: Scores, *, for_training: bool = False) -> Posteriors:
    """Run the forward-backward algorithm over all the sentences at once."""
    peaks = scores.none.max(axis=1)
    np.maximum.at(peaks, scores.token, scores.candidates)
    none = np.exp(scores.none - peaks[:, None])
    weights = np.exp(scores.candidates - peaks[scores.token])
    cells = scores.token * none.shape[1] + scores.state
    # [tokens, states]: the summed weight of a token's options in each state.
    of_candidates = np.bincount(cells, weights, none.size).astype(np.float32)
    state_weights = none + of_candidates.reshape(none.shape)

    packing = Packing(scores.lengths)
    emissions = state_weights[packing.to_flat]
    transitions = scores.moves[packing.to_flat]
    np.exp(transitions.clip(-LARGEST_MOVE, LARGEST_MOVE, transitions), transitions)
    # Both are [packed tokens, states], and leave out the emission of the token itself. Each step is
    # normalised before it is carried on, so that nothing underflows.
    forward, backward = np.ones_like(emissions), np.ones_like(emissions)
    for earlier, step in packing.step_pairs:
        reached = forward[earlier] * emissions[earlier]
        reached /= reached.sum(axis=1, keepdims=True)
        np.matmul(reached[:, None], transitions[step], forward[step, None])
    for earlier, step in reversed(packing.step_pairs):
        ahead = backward[step] * emissions[step]
        ahead /= ahead.sum(axis=1, keepdims=True)
        np.matmul(transitions[step], ahead[:, :, None], backward[earlier, :, None])
    # [tokens, states]: the weight that the rest of the sentence gives each state.
    context = np.empty_like(state_weights)
    context[packing.to_flat] = forward * backward
    context /= (context * state_weights).sum(axis=1, keepdims=True)
    marginals = Posteriors(
        weights * context.ravel()[cells], none * context, state_weights * context
    )
    if not for_training:
        return marginals

    later = np.arange(packing.sizes[0], len(emissions))
    previous = later - np.array(packing.sizes)[packing.position[later] - 1]
    reached = forward * emissions
    totals = reached.sum(axis=1, keepdims=True)
    pairs = (reached / totals)[previous, :, None] * transitions[later]
    pairs = pairs * (emissions * backward)[later, None]
    pair_marginals = np.zeros_like(transitions)
    pair_marginals[packing.to_flat[later]] = pairs / pairs.sum(axis=(1, 2), keepdims=True)
    log_partition = float(np.log(totals).sum() + peaks.sum())
    return marginals._replace(moves=pair_marginals, log_partition=log_partition)
