"""Running a chooser over sentences: the model's, or one that it borrows from a shipped model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from chartagger.annotators.base import PipelineState, Resources
from chartagger.annotators.constraints import ConstraintFinder
from chartagger.annotators.disambiguation.choice import Choices, Selector, tag_confidences
from chartagger.annotators.disambiguation.shortlist import Tagged
from chartagger.annotators.lexicon import Lexicon
from chartagger.annotators.word_stage import to_batch
from chartagger.arrays import Floats, Indices
from chartagger.document import Token
from chartagger.models.base import Batch
from chartagger.models.bundle import Bundle
from chartagger.models.neural.model import NeuralModel
from chartagger.models.windows import bounded_lengths


class Stretch(NamedTuple):
    """A batch of sentences for the chooser, without the tokens that the encoder is not shown."""

    tokens: list[Token]
    states: Floats  # [tokens, width]: the encoder's state for each token
    lengths: Indices  # [sentences]: the number of tokens in each


def has_chooser(bundle: Bundle) -> bool:
    return isinstance(bundle.model, NeuralModel) and bundle.model.inputs.choices is not None


class Disambiguator:
    def __init__(self, resources: Resources, lender: Bundle | None) -> None:
        """Use the chooser and encoder of `lender`, or else the model's, whose encoder has run."""
        model = (lender or resources.bundle).model
        assert isinstance(model, NeuralModel) and model.chooser
        self.selector = Selector(model.chooser, resources.dictionary())
        self._network, self._search = model.network, resources.search
        self._constraint_finder = lender and ConstraintFinder(
            lender.shapes,
            Lexicon(),
            resources.dictionary,
            keeps_letters=True,
            reads_vowels=False,
            hidden=resources.constraint_finder.hidden,
        )

    def stretches(self, state: PipelineState) -> Iterator[Stretch]:
        constraints = (
            [self._constraint_finder.constraint(token.text) for token in state.tokens]
            if self._constraint_finder
            else state.constraints
        )
        batch = to_batch(state.sentences, constraints)
        tokens = list(compress(state.tokens, [constraint.word for constraint in constraints]))
        start = 0
        for lengths in bounded_lengths(batch.lengths):
            end = start + sum(lengths)
            if self._constraint_finder:
                part = Batch(batch.words[start:end], lengths)
                states = self._network.read(part, cached=not self._search.repeatable).token_states()
            else:
                assert state.decoded.states is not None
                states = state.decoded.states[start:end]
            yield Stretch(tokens[start:end], states, np.array(lengths))
            start = end

    def choose(
        self,
        state: PipelineState,
        stretch: Stretch,
        tagged: Sequence[Tagged],
        *,
        confidence: bool = False,
    ) -> Choices:
        preferences = [
            (number, preference)
            for number, token in enumerate(stretch.tokens if state.preferences else ())
            if (preference := state.preferences.get(id(token)))
        ]
        return self.selector.choose(
            tagged,
            stretch.states,
            stretch.lengths,
            given_cuts=state.given_cuts,
            confidences=tag_confidences(stretch.tokens) if confidence else None,
            preferences=preferences,
        )
