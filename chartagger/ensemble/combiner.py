"""What a combination method learns from gold, and how it then decides each token."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from chartagger.arrays import Arrays
from chartagger.document import Parts
from chartagger.ensemble import retagging, voting
from chartagger.ensemble.alignment import by_overlap
from chartagger.ensemble.forest import Aligner, Forest
from chartagger.ensemble.proposals import Ballot
from chartagger.ensemble.voting import Precision
from chartagger.errors import ChartaggerError
from chartagger.models.base import Settings
from chartagger.parts import spans_of

METHODS = ("vote", "confident", "retag", "forest")

Ballots = Sequence[Sequence[Ballot]]  # the ballots of each sentence


@dataclass
class Combiner:
    method: str
    # The system that settles a vote without a majority, or None for the most confident.
    backoff: int | None
    # These two have an item for each system.
    precisions: list[Precision]
    rules: list[list[retagging.Rule]]
    forest: Forest | None = None

    @classmethod
    def learn(
        cls,
        held_out: Ballots,
        systems: int,
        method: str,
        backoff: int | None,
        retag: bool,
        aligner: Aligner,
    ) -> Combiner:
        """Learn from `held_out`, in whose ballots gold's analysis follows those of the systems."""
        combiner = cls(method, backoff, [], [[] for _ in range(systems)])
        for system in range(systems) if retag else ():
            ballots = (ballot.proposals for sentence in held_out for ballot in sentence)
            targets = [
                tag for proposals in ballots for tag in _gold_tags(proposals[system], proposals[-1])
            ]
            combiner.rules[system] = retagging.learn(_segments(held_out, system), targets)
        mended = (ballot.proposals for ballot in combiner.retagged(held_out))
        tokens = [(proposals, gold) for *proposals, gold in mended if gold and any(proposals)]
        for system in range(systems):
            judged = (
                outcome
                for proposals, gold in tokens
                for outcome in voting.outcomes(proposals[system], gold)
            )
            combiner.precisions.append(Precision.count(judged))
        if method == "forest":
            combiner.forest = Forest.grow(tokens, aligner)
        return combiner

    def retagged(self, sentences: Ballots) -> Iterator[Ballot]:
        """The ballots end to end, after each system's rules."""
        new_tags = {
            system: iter(retagging.apply(rules, _segments(sentences, system)))
            for system, rules in enumerate(self.rules)
            if rules
        }
        for ballot in (ballot for sentence in sentences for ballot in sentence):
            proposals = list(ballot.proposals)
            for system, tags in new_tags.items():
                proposals[system] = tuple(
                    part._replace(tag=next(tags)) for part in proposals[system]
                )
            yield ballot._replace(proposals=tuple(proposals))

    def decide(self, ballot: Ballot) -> Parts:
        """The combined analysis of a token. The ballot must have been through `retagged`."""
        if self.forest:
            return self.forest.decide(ballot.token.text, ballot.proposals)
        if self.method == "retag" or len(set(ballot.proposals)) == 1:
            return next(filter(None, ballot.proposals))
        majority = self.method == "vote"
        return voting.decide(
            ballot.proposals, self.precisions, majority=majority, backoff=self.backoff
        )

    def certainty(self, ballot: Ballot, result: Parts) -> float:
        """The share of the systems behind the result, each weighed by how far it is trusted."""
        support = total = 0.0
        for parts, precision, confidence in zip(
            ballot.proposals, self.precisions, ballot.confidences, strict=True
        ):
            trust = precision.of_analysis(parts) if parts else precision("")
            weight = trust * (confidence or 1.0)
            support += weight * (analysis_key(parts) == analysis_key(result))
            total += weight
        return support / total if total else 0.0

    def store(self) -> tuple[Settings, Arrays]:
        return {
            "method": self.method,
            "backoff": self.backoff,
            "precisions": [precision.rates for precision in self.precisions],
            "rules": self.rules,
            "forest": self.forest and self.forest.settings,
        }, self.forest.arrays if self.forest else {}

    @classmethod
    def restore(cls, settings: Settings, arrays: Arrays) -> Combiner:
        if "precisions" not in settings:
            raise ChartaggerError("this is not a table from `combine --save` on tagged files")
        precisions = [
            {tag: abs(float(rate)) for tag, rate in rates.items()}
            for rates in settings["precisions"]
        ]
        rules = [
            [retagging.Rule.restore(*rule) for rule in system_rules]
            for system_rules in settings["rules"]
        ]
        if settings["method"] not in METHODS or len(rules) != len(precisions):
            raise ValueError("the method or the number of systems is invalid")
        backoff = None if settings["backoff"] is None else int(settings["backoff"])
        forest = Forest(settings["forest"], arrays) if settings["forest"] else None
        return cls(settings["method"], backoff, list(map(Precision, precisions)), rules, forest)


def analysis_key(parts: Parts) -> tuple[tuple[int, str], ...]:
    """The cuts and tags alone, so that systems which spell a form differently still agree."""
    return tuple((part.length, part.tag) for part in parts)


def _segments(sentences: Ballots, system: int) -> Iterator[list[tuple[str, str]]]:
    for sentence in sentences:
        yield [(part.form, part.tag) for ballot in sentence for part in ballot.proposals[system]]


def _gold_tags(parts: Parts, gold: Parts) -> list[str | None]:
    """For each of a system's segments, the tag of the gold segment aligned with it, if any."""
    rows = by_overlap([spans_of(parts), spans_of(gold)])
    return [
        None if gold_place is None else gold[gold_place].tag
        for place, gold_place in rows
        if place is not None
    ]
