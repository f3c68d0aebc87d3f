"""Drawing each epoch's examples from several sources, so that a large one swamps no small one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

T = TypeVar("T")


@dataclass(frozen=True)
class Source(Generic[T]):
    """Examples, and how many passes over them an epoch makes.

    With 0.1 passes, each epoch takes the next tenth of the examples.
    """

    examples: Sequence[T]
    passes: float


def draw(sources: Sequence[Source[T]], seed: int, epoch: int) -> list[T]:
    """The examples of an epoch, which is counted from 1."""
    drawn, rng = [], np.random.default_rng(seed)
    for source in sources:
        examples, passes = source.examples, source.passes
        first, last = (round(passes * len(examples) * done) for done in (epoch - 1, epoch))
        places = rng.permutation(len(examples)).take(np.arange(first, last), mode="wrap")
        drawn += [examples[place] for place in places.tolist()]
    return drawn
