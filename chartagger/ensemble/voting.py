"""Majority voting, and trusting the most confident system, after Alabbas and Ramsay (2014)."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass

from chartagger.document import Parts
from chartagger.parts import spans_of


@dataclass
class Precision:
    """How often a system is right when it proposes each label. The key "" has its overall rate."""

    rates: dict[str, float]

    @classmethod
    def count(cls, outcomes: Iterable[tuple[str, bool]]) -> Precision:
        counts = Counter(outcomes)
        right_count = sum(count for (_, right), count in counts.items() if right)
        overall = (right_count + 1) / (counts.total() + 2)
        # One pseudo-count of the overall rate keeps a rare label from looking certain.
        rates = {
            label: (counts[label, True] + overall)
            / (counts[label, True] + counts[label, False] + 1)
            for label, _ in counts
        }
        return cls(rates | {"": overall})

    def __call__(self, label: str) -> float:
        return self.rates.get(label, self.rates.get("", 1.0))

    def of_analysis(self, parts: Parts) -> float:
        """The geometric mean of the tags' rates. A product would favour fewer segments."""
        return float(math.prod(self(part.tag) for part in parts) ** (1 / len(parts)))


def outcomes(proposal: Parts, gold: Parts) -> list[tuple[str, bool]]:
    """Each proposed segment's tag, and whether gold has that segment with that tag."""
    right = set(zip(spans_of(gold), (part.tag for part in gold), strict=True))
    return [
        (part.tag, (span, part.tag) in right)
        for span, part in zip(spans_of(proposal), proposal, strict=True)
    ]


def elect(choices: Mapping[int, Hashable], trust: Callable[[int], float], *, majority: bool) -> int:
    """The system to follow: the most trusted, or the most trusted of those with most votes."""
    votes = Counter(choices.values())
    return max(
        choices, key=lambda system: (votes[choices[system]] * majority, trust(system), -system)
    )


def decide(
    proposals: tuple[Parts, ...],
    precisions: list[Precision],
    *,
    majority: bool,
    backoff: int | None,
) -> Parts:
    """Vote first on a token's cuts, and then on each tag among the systems with that segment."""
    spans = {system: tuple(spans_of(parts)) for system, parts in enumerate(proposals) if parts}

    def choose(choices: Mapping[int, Hashable], confidence: Callable[[int], float]) -> int:
        if backoff is None:
            return elect(choices, confidence, majority=majority)
        if max(Counter(choices.values()).values()) == 1 and backoff in choices:
            return backoff
        return elect(choices, lambda system: system == backoff, majority=majority)

    cutter = choose(spans, lambda system: precisions[system].of_analysis(proposals[system]))
    parts = []
    for span, cutter_part in zip(spans[cutter], proposals[cutter], strict=True):
        rivals = {
            system: proposals[system][cuts.index(span)]
            for system, cuts in spans.items()
            if span in cuts
        }
        rivals[cutter] = cutter_part
        tags = {system: part.tag for system, part in rivals.items()}
        confidences = {system: precisions[system](tag) for system, tag in tags.items()}
        parts.append(rivals[choose(tags, confidences.__getitem__)])
    return tuple(parts)
