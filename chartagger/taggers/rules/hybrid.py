"""The hybrid kind: the rules first, then the HMM for what they leave or are known to get wrong."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from chartagger.taggers.hmm.options import HmmOptions
from chartagger.taggers.model import Batch, Decoded, Job, Search, option
from chartagger.taggers.rules.model import RuleModel, RuleOptions, training_firings
from chartagger.taggers.rules.rulebook import Firing


@dataclass(frozen=True)
class HybridOptions(RuleOptions, HmmOptions):
    trust: float = option(0.95, "the training precision that a rule needs", least=0, most=1)


class HybridModel(RuleModel):
    Options = HybridOptions

    @classmethod
    def train(cls, job: Job, options: HybridOptions) -> HybridModel:  # type: ignore[override]
        rules = RuleModel.train(job, options)
        fired: Counter[tuple[str, str]] = Counter()
        right: Counter[tuple[str, str]] = Counter()
        for piece, firing, tag in training_firings(job, rules.rulebook):
            if firing:
                fired[firing.rule, piece] += 1
                right[firing.rule, piece] += rules.tag_for(piece, firing) == tag
        # A rule is judged word by word. For new words, its record on the words seen once stands in.
        for (rule, piece), count in list(fired.items()):
            if count == 1:
                fired[rule, ""] += 1
                right[rule, ""] += right[rule, piece]
        trusted = {
            " ".join(key): right[key] >= options.trust * count for key, count in fired.items()
        }
        return cls(rules.hmm, rules.rulebook, rules.learned | {"trusted": trusted})

    @cached_property
    def _trusted(self) -> dict[str, bool]:
        return dict(self.learned["trusted"])

    def tag_for(self, piece: str, firing: Firing) -> str | None:
        in_general = self._trusted.get(f"{firing.rule} ", False)
        trusted = self._trusted.get(f"{firing.rule} {piece}", in_general)
        return super().tag_for(piece, firing) if trusted else None

    def decode(self, batch: Batch, search: Search) -> Decoded:
        rulings = enumerate(self.rulings(batch))
        patterns = {index: tuple((n, tag) for n, tag, _ in ruling) for index, ruling in rulings}
        return self.hmm.decode(Batch(batch.words, batch.lengths, patterns), search)
