"""Majority voting, and trusting the most confident system, after Alabbas and Ramsay (2014)."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass

from chartagger.document import Parts
from chartagger.ensemble.proposals import spans_of


@dataclass
class Precision:
    """How often a system is right when it proposes each label. "" has its rate over them all."""

    rates: dict[str, float]

    @classmethod
    def count(cls, outcomes: Iterable[tuple[str, bool]]) -> Precision:
        counts = Counter(outcomes)
        overall = (sum(n for (_, right), n in counts.items() if right) + 1) / (counts.total() + 2)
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
        """The geometric mean, which does not favour fewer segments."""
        return float(math.prod(self(part.tag) for part in parts) ** (1 / len(parts)))


def outcomes(proposal: Parts, gold: Parts) -> list[tuple[str, bool]]:
    right = set(zip(spans_of(gold), (part.tag for part in gold), strict=True))
    return [
        (it.tag, (span, it.tag) in right)
        for span, it in zip(spans_of(proposal), proposal, strict=True)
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
    """First the cuts, from one system; then each tag, among the systems that have that segment."""
    spans = {system: tuple(spans_of(parts)) for system, parts in enumerate(proposals) if parts}

    def choose(choices: Mapping[int, Hashable], confidence: Callable[[int], float]) -> int:
        if backoff is None:
            return elect(choices, confidence, majority=majority)
        if max(Counter(choices.values()).values()) == 1 and backoff in choices:
            return backoff
        return elect(choices, lambda system: system == backoff, majority=majority)

    cutter = choose(spans, lambda system: precisions[system].of_analysis(proposals[system]))
    parts = []
    for span, own in zip(spans[cutter], proposals[cutter], strict=True):
        rivals = {s: proposals[s][cuts.index(span)] for s, cuts in spans.items() if span in cuts}
        rivals[cutter] = own
        tags = {system: part.tag for system, part in rivals.items()}
        parts.append(rivals[choose(tags, lambda s, tags=tags: precisions[s](tags[s]))])  # type: ignore[misc]
    return tuple(parts)
