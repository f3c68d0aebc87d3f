"""The kinds of model that a model file may hold."""

from __future__ import annotations

import importlib
from typing import cast

from chartagger.errors import unknown_name
from chartagger.models.base import Model

# The classes are named and not imported, so that loading one kind does not import the others.
KINDS = {
    "neural": "chartagger.models.neural.model:NeuralModel",
    "maxent": "chartagger.models.maxent.model:MaxentModel",
    "frequent": "chartagger.models.frequent:FrequentModel",
    "hmm": "chartagger.models.hmm.model:HmmModel",
    "rules": "chartagger.models.rules.model:RuleModel",
    "hybrid": "chartagger.models.rules.model:HybridModel",
    "combination": "chartagger.ensemble.model:CombinedModel",
}


def model_class(kind: str) -> type[Model]:
    if kind not in KINDS:
        raise unknown_name("kind", kind, KINDS)
    module, name = KINDS[kind].split(":")
    return cast("type[Model]", getattr(importlib.import_module(module), name))
