"""The `entities` stage: a small head reads the encoder's states, and marks spans of segments."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterable, Sequence
from itertools import accumulate

import numpy as np

from chartagger.annotators.base import PipelineState, Resources
from chartagger.document import EntitySpan, Sentence
from chartagger.models.neural.entity_head import EntityHead, Segments, roles_of
from chartagger.models.windows import bounded_lengths


class EntityStage:
    """It only reads what the other stages have set, so asking for entities changes nothing else."""

    def __init__(self, resources: Resources) -> None:
        bundle, self._head = resources.bundle, None
        if resources.search.entities:
            self._head = EntityHead(bundle.entity_types, bundle.stages["entities"].arrays)

    def __call__(self, state: PipelineState) -> None:
        if self._head is None:
            return
        shown = [place for place, constraint in enumerate(state.constraints) if constraint.word]
        spans, start = [], 0
        for lengths in bounded_lengths(state.windows.lengths):
            assert state.decoded.states is not None
            places = shown[start : start + sum(lengths)]
            roles = [roles_of(state.tokens[place].parts) for place in places]
            states = state.decoded.states[start : start + len(places)]
            batch_spans = self._head.find(states, Segments.of(roles, np.array(lengths)))
            spans += [
                (places[span.first_token], places[span.last_token], span) for span in batch_spans
            ]
            start += len(places)
        give_spans(state.sentences, spans)


def give_spans(sentences: Sequence[Sentence], spans: Iterable[tuple[int, int, EntitySpan]]) -> None:
    """Set each sentence's `entity_spans`.

    `spans` has (first token, last token, span), with the tokens numbered through all the sentences.
    """
    starts = list(accumulate((len(sentence.tokens) for sentence in sentences), initial=0))
    by_sentence: list[list[EntitySpan]] = [[] for _ in sentences]
    for first, last, span in spans:
        start = starts[number := bisect(starts, first) - 1]
        by_sentence[number].append(
            span._replace(first_token=first - start, last_token=last - start)
        )
    for sentence, sentence_spans in zip(sentences, by_sentence, strict=True):
        sentence.entity_spans = tuple(sentence_spans)
