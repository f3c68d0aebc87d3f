"""The neural kind: a network's weights behind the common interface."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from chartagger.arrays import Arrays, nest, unnest
from chartagger.caching import cached_property
from chartagger.labels import Reading, Scheme
from chartagger.models.base import Batch, Decoded, Model, Ranked, Search, Settings
from chartagger.models.neural.chooser import Chooser
from chartagger.models.neural.crf import Lattice
from chartagger.models.neural.network import Network
from chartagger.models.neural.vocabularies import Inputs

_CHOOSER = "chooser."


class NeuralModel(Model):
    supports = frozenset(["beam", "nbest", "confidence"])

    def __init__(self, tags: list[str], inputs: Inputs, weights: Arrays, scheme: Scheme) -> None:
        self.tags = tags
        self.inputs = inputs
        self.weights = weights
        self.scheme = scheme
        shared = {name: array for name, array in weights.items() if not name.startswith(_CHOOSER)}
        self.network = Network(inputs, shared, tags, scheme)

    @cached_property
    def chooser(self) -> Chooser | None:
        """The head that chooses among the dictionary's candidates, if the model has one."""
        if not self.inputs.choices:
            return None
        names = (name for name in self.weights if name.startswith(_CHOOSER))
        weights = {name.removeprefix(_CHOOSER): self.weights[name] for name in names}
        return Chooser(self.inputs.choices, weights)

    def decode(self, batch: Batch, search: Search) -> Decoded:
        context = self.network.read(batch, cached=not search.repeatable)
        decoded = decode_lattices(self.network.lattices(batch, context), search)
        needs_states = search.entities or (search.morphology and self.inputs.choices)
        return decoded._replace(states=context.token_states()) if needs_states else decoded

    def store(self) -> tuple[Settings, Arrays]:
        arrays = nest("inputs", self.inputs.store()) | nest("weights", self.weights)
        return {"scheme": self.scheme}, arrays

    @classmethod
    def restore(cls, tags: list[str], settings: Settings, arrays: Arrays) -> NeuralModel:
        inputs = Inputs.restore(unnest("inputs", arrays))
        return cls(tags, inputs, unnest("weights", arrays), settings["scheme"])


def decode_lattices(lattices: Iterable[Lattice], search: Search) -> Decoded:
    readings: list[Reading] = []
    confidences: list[float] = []
    ranked: list[Ranked] = []
    for lattice in lattices:
        if search.beam:
            paths, scores = lattice.beam(search.beam)
            labels, totals = paths[:, 0], scores[:, 0]
        else:
            labels, totals = lattice.viterbi()
        readings += (chosen := lattice.readings(labels))
        if search.confidence or search.nbest:
            probabilities = np.exp(np.minimum(totals - lattice.log_partition(), 0)).tolist()
            confidences += probabilities if search.confidence else []
        if search.nbest:
            ranked += map(_led_by, chosen, probabilities, lattice.ranked(search.nbest))
    return Decoded(readings, confidences or None, ranked or None)


def _led_by(chosen: Reading, probability: float, ranked: Ranked) -> Ranked:
    """Put the chosen reading first, since a beam may miss the likeliest one and two may tie."""
    if ranked[0][0] == chosen:
        return ranked
    others = (rival for rival in ranked if rival[0] != chosen)
    return [(chosen, probability), *others][: len(ranked)]
