"""How each kind of model is trained and adapted."""

from __future__ import annotations

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, cast

from chartagger.errors import ChartaggerError, import_extra, unknown_name
from chartagger.models.base import Model
from chartagger.training import options


@dataclass(frozen=True)
class Method:
    """A function from a job and its options to a model."""

    # "module:function" under `training`. It is imported on use, since it may need an extra.
    function: str
    options: type[Any] = options.NoOptions
    # The library that it needs, and the extra that installs it.
    needs: tuple[str, str] | None = None
    # Which of the arguments `dev`, `init` and `resume` it can use.
    uses: tuple[str, ...] = ()

    def load(self, purpose: str) -> Callable[[Any, Any], Model]:
        """Import the function. `purpose` is for the error that names a missing extra."""
        if self.needs:
            import_extra(self.needs[0], extra=self.needs[1], purpose=purpose)
        module, name = self.function.split(":")
        function = getattr(importlib.import_module(f"{__package__}.{module}"), name)
        return cast("Callable[[Any, Any], Model]", function)


_TORCH = ("torch", "train")

TRAINING = {
    "neural": Method(
        "neural.train_neural:train", options.NeuralOptions, _TORCH, uses=("dev", "init", "resume")
    ),
    "maxent": Method("train_maxent:train", options.MaxentOptions, ("scipy", "maxent")),
    "frequent": Method("train_frequent:train"),
    "hmm": Method("train_hmm:train", options.HmmOptions),
    "rules": Method("train_rules:train", options.RuleOptions),
    "hybrid": Method("train_rules:train_hybrid", options.HybridOptions),
}
ADAPTING = {
    "neural": Method("neural.self_training:adapt", options.SelfTrainingOptions, _TORCH),
    "hmm": Method("train_hmm:adapt", options.BaumWelchOptions),
}


def training_method(kind: str) -> Method:
    if kind == "combination":
        raise ChartaggerError("a combination is made from trained models, by `chartagger combine`")
    if not isinstance(kind, str) or kind not in TRAINING:
        raise unknown_name("kind", kind, TRAINING)
    return TRAINING[kind]
