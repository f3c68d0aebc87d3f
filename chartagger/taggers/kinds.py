"""The kinds of model. A new kind is one module and one line here."""

from __future__ import annotations

import importlib
from typing import cast

from chartagger.errors import unknown_name
from chartagger.taggers.model import Model

# Named, not imported, so that loading one kind costs nothing of the others.
KINDS = {
    "neural": "chartagger.taggers.neural.model:NeuralModel",
    "maxent": "chartagger.taggers.maxent.model:MaxentModel",
    "frequent": "chartagger.taggers.frequent:FrequentModel",
    "hmm": "chartagger.taggers.hmm.model:HmmModel",
    "rules": "chartagger.taggers.rules.model:RuleModel",
    "hybrid": "chartagger.taggers.rules.hybrid:HybridModel",
    "combination": "chartagger.ensemble.model:CombinedModel",
}


def model_class(kind: str) -> type[Model]:
    if kind not in KINDS:
        raise unknown_name("kind", kind, KINDS)
    module, name = KINDS[kind].split(":")
    return cast("type[Model]", getattr(importlib.import_module(module), name))
