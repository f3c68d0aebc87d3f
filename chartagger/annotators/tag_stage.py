"""The `tags` stage: the model chooses each word's cuts and tags, in context."""

from __future__ import annotations

from dataclasses import replace

from chartagger.annotators.base import PipelineState, Resources


class TagStage:
    def __init__(self, resources: Resources) -> None:
        self._model = resources.bundle.model
        has_head = bool(resources.bundle.entity_types)
        self._search = replace(resources.search, entities=resources.search.entities and has_head)

    def __call__(self, state: PipelineState) -> None:
        state.decoded = state.windows.decode(self._model, self._search)
