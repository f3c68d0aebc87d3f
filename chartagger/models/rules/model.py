"""The rules and hybrid kinds. In both, an HMM chooses the cuts.

In the rules kind the rules alone choose the tags. In the hybrid kind the HMM tags what the rules
leave, or are known to get wrong.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from pathlib import Path

from chartagger.arrays import Arrays
from chartagger.caching import cached_property
from chartagger.labels import Pattern, pieces
from chartagger.models.base import Batch, Decoded, Model, Search, Settings
from chartagger.models.hmm.model import HmmModel
from chartagger.models.rules.rulebook import Firing, Piece, Rulebook

DEFAULT_RULES = Path(__file__).with_name("arabic.rules")

# For each segment of a word: its length, its tag if that is settled, and the rule that settled it.
Ruling = list[tuple[int, str | None, str | None]]


class RuleModel(Model):
    supports = frozenset(["explain"])

    def __init__(self, hmm: HmmModel, rulebook: Rulebook, learned: Settings) -> None:
        self.tags = hmm.tags
        self.hmm = hmm
        self.rulebook = rulebook
        self.learned = learned

    def store(self) -> tuple[Settings, Arrays]:
        settings, arrays = self.hmm.store()
        return {"hmm": settings, "rules": self.rulebook.lines, "learned": self.learned}, arrays

    @classmethod
    def restore(cls, tags: list[str], settings: Settings, arrays: Arrays) -> RuleModel:
        learned = settings["learned"]
        if not {learned["default"], *learned["renamed"].values()} <= set(tags):
            raise ValueError("a rule gives a tag that the model does not have")
        hmm = HmmModel.restore(tags, settings["hmm"], arrays)
        return cls(hmm, Rulebook(settings["rules"], "its rules"), learned)

    def tag_for(self, piece: str, firing: Firing) -> str | None:
        """The rule's tag in the corpus's tag set, or None to leave the segment unanalysed."""
        renamed = (self.learned["renamed"].get(key) for key in renaming_keys(piece, firing))
        return next(filter(None, renamed), firing.tag if firing.tag in self.tags else None)

    def rulings(self, batch: Batch) -> list[Ruling]:
        """For each word, the HMM's cuts with the tags that its pattern or the rules settle."""
        readings = iter(self.hmm.decode(batch, Search()).readings)
        rulings = []
        for words, patterns in batch.sentences():
            cuts = list(itertools.islice(readings, len(words)))
            segments = rule_pieces(words, cuts)
            fired = zip(segments, self.rulebook.apply(segments), strict=True)
            for reading, pattern in zip(cuts, patterns, strict=True):
                ruling: Ruling = []
                given = pattern or [(length, None) for length, _ in reading]
                for (length, fixed), (piece, firing) in zip(given, fired, strict=False):
                    tag = self.tag_for(piece.text, firing) if firing and not fixed else None
                    ruling.append((length, fixed or tag, firing.rule if firing and tag else None))
                rulings.append(ruling)
        return rulings

    def decode(self, batch: Batch, search: Search) -> Decoded:
        default = self.learned["default"]
        return Decoded(
            [
                tuple((length, tag or default) for length, tag, _ in ruling)
                for ruling in self.rulings(batch)
            ]
        )

    def explain(self, batch: Batch) -> list[list[str | None]]:
        return [[rule for _, _, rule in ruling] for ruling in self.rulings(batch)]


def renaming_keys(piece: str, firing: Firing) -> list[str]:
    """The keys under which training stores the corpus's tag for a rule, most specific first.

    A lexicon rule lists words of several kinds, so each of its words may have a different tag.
    """
    rule = f"{firing.rule} {firing.tag}"
    return [f"{rule} {piece}", rule] if firing.rule.startswith("lexicon:") else [rule]


def rule_pieces(words: Sequence[str], readings: Sequence[Pattern]) -> list[Piece]:
    return [
        Piece(text, index == 0, index == len(reading) - 1)
        for word, reading in zip(words, readings, strict=True)
        for index, text in enumerate(pieces(word, reading))
    ]


class HybridModel(RuleModel):
    """Uses only the rules that training found reliable, and lets the HMM tag the rest."""

    @cached_property
    def _trusted(self) -> dict[str, bool]:
        return dict(self.learned["trusted"])

    def tag_for(self, piece: str, firing: Firing) -> str | None:
        in_general = self._trusted.get(f"{firing.rule} ", False)
        trusted = self._trusted.get(f"{firing.rule} {piece}", in_general)
        return super().tag_for(piece, firing) if trusted else None

    def decode(self, batch: Batch, search: Search) -> Decoded:
        rulings = enumerate(self.rulings(batch))
        patterns = {
            index: tuple((length, tag) for length, tag, _ in ruling) for index, ruling in rulings
        }
        return self.hmm.decode(Batch(batch.words, batch.lengths, patterns), search)
