"""The head that finds named entities, in NumPy.

It reads the encoder's state for each token, and each segment's tag and place in its token.
`training/neural/torch_entity_head.py` has the same head in PyTorch.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chartagger.arrays import Arrays, Floats, Indices, owners_of, starts_of
from chartagger.document import EntitySpan, Parts, host_index
from chartagger.models.neural.lstm import BiLSTM, linear, side_by_side
from chartagger.models.neural.packing import Packing
from chartagger.models.neural.spans import BEGIN, END, SINGLE, SpanLattice, label_count
from chartagger.morphology.fit import VERB, tag_number
from chartagger.morphology.morphs import TAGS

# A segment's role is `side × len(TAGS) + tag`, with its nearest UD tag. The side is 0 for a host, 1
# for a segment before the host, and 2 for one after it.
ROLES = 3 * len(TAGS)
PERSON = "PER"

_SIDES, _ROLE_TAGS = np.arange(ROLES) // len(TAGS), np.array(TAGS * 3)
# [roles, 4]: whether a role may have the position B, I, E or S. An entity starts at a host or an
# article, and ends at a host or at a later segment that is not a pronoun.
_MAY_STAND = np.ones((ROLES, 4), bool)
_MAY_STAND[:, BEGIN] = (_SIDES == 0) | ((_SIDES == 1) & (_ROLE_TAGS == "DET"))
_MAY_STAND[:, END] = (_SIDES == 0) | ((_SIDES == 2) & (_ROLE_TAGS != "PRON"))
_MAY_STAND[:, SINGLE] = _SIDES == 0


class Segments(NamedTuple):
    """The segments of sentences that are laid end to end."""

    roles: Indices  # [segments]: the role of each
    counts: Indices  # [tokens]: the number of segments in each
    sentence_lengths: Indices  # [sentences]: the number of tokens in each

    @classmethod
    def of(cls, roles: Sequence[bytes], sentence_lengths: Indices) -> Segments:
        """Join each token's `roles_of`, for sentences of these [sentences] lengths in tokens."""
        flat = np.frombuffer(b"".join(roles), np.uint8).astype(np.intp)
        return cls(flat, np.fromiter(map(len, roles), np.intp, len(roles)), sentence_lengths)

    @property
    def hosts(self) -> Indices:
        """[tokens]: the role of each one's host."""
        return self.roles[self.roles < len(TAGS)]

    @property
    def per_sentence(self) -> Indices:
        """[sentences]: the number of segments in each."""
        return np.add.reduceat(self.counts, starts_of(self.sentence_lengths))


@functools.lru_cache(1 << 14)
def roles_of(parts: Parts) -> bytes:
    """The role of each segment of a token, one to a byte."""
    host = host_index(parts)
    sides = [1] * host + [0] + [2] * (len(parts) - host - 1)
    pairs = zip(sides, parts, strict=True)
    return bytes(len(TAGS) * side + tag_number(part.tag) for side, part in pairs)


class EntityHead:
    # The tags come first, so no segment that they call a verb is part of a person's name.
    follows_tags = True

    def __init__(self, types: Sequence[str], stored: Arrays) -> None:
        self.types = types
        self._weights = weights = {name: array.astype(np.float32) for name, array in stored.items()}
        self._sentence = BiLSTM(weights, "sentence")
        num_labels = label_count(len(types))
        if (
            weights["moves"].shape != (num_labels, num_labels)
            or len(weights["labels.bias"]) != num_labels
        ):
            raise ValueError("the entity labels do not match the types")
        if not all(np.isfinite(array).all() for array in weights.values()):
            raise ValueError("some weights are not numbers")
        allowed = np.hstack([np.ones((ROLES, 1), bool), *[_MAY_STAND] * len(types)])
        if self.follows_tags and PERSON in types:
            first = label_count(types.index(PERSON))
            allowed[VERB, first : first + 4] = False
        # [roles, labels]: minus infinity for a label that the role may not have, and otherwise 0.
        self._ruled_out = np.where(allowed, 0, -np.inf).astype(np.float32)

    def scores(self, states: Floats, segments: Segments) -> Floats:
        """[segments, labels]: the emission scores, from the encoder's [tokens, width] states."""
        mixed = linear(self._weights, "from_encoder", states)
        mixed += self._weights["hosts.weight"].take(segments.hosts, axis=0)
        np.tanh(mixed, mixed)
        packing = Packing(segments.sentence_lengths)
        context = side_by_side(self._sentence.run_on(mixed, packing), packing)
        hidden = linear(self._weights, "hidden", np.concatenate([context, mixed], axis=1))
        hidden = hidden.repeat(segments.counts, axis=0)
        hidden += self._weights["roles.weight"].take(segments.roles, axis=0)
        return linear(self._weights, "labels", np.maximum(hidden, 0, out=hidden))

    def find(self, states: Floats, segments: Segments) -> list[EntitySpan]:
        """The entities, from the encoder's [tokens, width] states.

        The spans number the tokens of all the sentences together.
        """
        emissions = self.scores(states, segments)
        emissions += self._ruled_out.take(segments.roles, axis=0)
        lattice = SpanLattice(emissions, self._weights["moves"], segments.per_sentence)
        if not (spans := list(lattice.best_spans())):
            return []
        firsts, lasts, kinds, probabilities = map(np.array, zip(*spans, strict=True))
        tokens, starts = owners_of(segments.counts), starts_of(segments.counts)
        slope, offset = self._weights.get("calibration", (1, 0))
        columns = (
            *(tokens[firsts], firsts - starts[tokens[firsts]]),
            *(tokens[lasts], lasts - starts[tokens[lasts]]),
            np.array(self.types)[kinds],
            1 / (1 + np.exp(-slope * log_odds(probabilities) - offset)),
        )
        return list(map(EntitySpan, *(column.tolist() for column in columns)))


def log_odds(probabilities: Floats) -> Floats:
    """The smoothed logit of each probability, in an array of the same shape."""
    odds: Floats = np.log((probabilities + 1e-5) / (1 - probabilities + 1e-5))
    return odds
