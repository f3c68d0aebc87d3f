"""What every kind is given to train or adapt on."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from chartagger.annotators.convention_stage import Conventions
from chartagger.models.base import Batch, Model
from chartagger.models.shapes import ShapeRules
from chartagger.training.examples import Example


@dataclass(frozen=True)
class Job:
    """Labelled sentences, and for fine-tuning the model to start from."""

    train: list[Example]
    dev: list[Example]
    tags: list[str]
    seed: int
    shapes: ShapeRules
    # Sentences that have vowels and no tags.
    vowelled: list[Example] = field(default_factory=list)
    init: Model | None = None
    # The source of the sentence features that `init` reads, if it reads any.
    conventions: Conventions | None = None
    checkpoint: Path | None = None
    resume: bool = False


@dataclass(frozen=True)
class AdaptJob:
    """A model, and unlabelled text that each call of `raw` reads anew."""

    model: Model
    raw: Callable[[], Iterable[Batch]]
    seed: int
    conventions: Conventions | None = None
