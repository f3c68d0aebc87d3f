"""The rules kind. An HMM chooses the cuts, and the rules alone choose the tags."""

from __future__ import annotations

import itertools
import os
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from chartagger.files import FilePath
from chartagger.labels import Pattern, pieces
from chartagger.taggers.hmm.model import HmmModel
from chartagger.taggers.hmm.options import HmmOptions
from chartagger.taggers.model import Arrays, Batch, Decoded, Job, Model, Search, Settings, option
from chartagger.taggers.rules.rulebook import Firing, Piece, Rulebook
from chartagger.text.decoding import read_lines

DEFAULT_RULES = Path(__file__).with_name("arabic.rules")

# For each segment of a word: its length, its tag if that is settled, and the rule that settled it.
Ruling = list[tuple[int, str | None, str | None]]


@dataclass(frozen=True)
class RuleOptions:
    rules: FilePath | None = option(
        None, "a rule file to use in place of the built-in one", type=str
    )


class RuleModel(Model):
    Options: ClassVar[type[RuleOptions]] = RuleOptions
    supports = frozenset(["explain"])

    def __init__(self, hmm: HmmModel, rulebook: Rulebook, learned: Settings) -> None:
        self.tags = hmm.tags
        self.hmm = hmm
        self.rulebook = rulebook
        self.learned = learned

    @classmethod
    def train(cls, job: Job, options: RuleOptions) -> RuleModel:
        path = options.rules or DEFAULT_RULES
        rulebook = Rulebook(list(read_lines(path)), os.fspath(path))
        settings = options if isinstance(options, HmmOptions) else HmmOptions()
        seen: defaultdict[str, Counter[str]] = defaultdict(Counter)
        overall: Counter[str] = Counter()
        for piece, firing, tag in training_firings(job, rulebook):
            overall[tag] += 1
            for key in _keys(piece, firing) if firing else ():
                seen[key][tag] += 1
        # On a finer tag set than its own, a rule gives the tag that it most often met in training.
        renamed = (
            {}
            if set(job.tags) <= rulebook.tags
            else {k: it.most_common(1)[0][0] for k, it in seen.items()}
        )
        learned = {"renamed": renamed, "default": overall.most_common(1)[0][0]}
        return cls(HmmModel.train(job, settings), rulebook, learned)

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
        """The tag in the corpus's own set, or None to leave the segment unanalysed."""
        renamed = (self.learned["renamed"].get(key) for key in _keys(piece, firing))
        return next(filter(None, renamed), firing.tag if firing.tag in self.tags else None)

    def rulings(self, batch: Batch) -> list[Ruling]:
        readings = iter(self.hmm.decode(batch, Search()).readings)
        rulings = []
        for words, patterns in batch.sentences():
            cuts = list(itertools.islice(readings, len(words)))
            segments = _pieces(words, cuts)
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
            [tuple((n, tag or default) for n, tag, _ in it) for it in self.rulings(batch)]
        )

    def explain(self, batch: Batch) -> list[list[str | None]]:
        return [[rule for _, _, rule in ruling] for ruling in self.rulings(batch)]


def _keys(piece: str, firing: Firing) -> list[str]:
    """A lexicon rule lists words of several kinds, so each of its words may have its own tag."""
    rule = f"{firing.rule} {firing.tag}"
    return [f"{rule} {piece}", rule] if firing.rule.startswith("lexicon:") else [rule]


def _pieces(words: Sequence[str], readings: Sequence[Pattern]) -> list[Piece]:
    return [
        Piece(text, index == 0, index == len(reading) - 1)
        for word, reading in zip(words, readings, strict=True)
        for index, text in enumerate(pieces(word, reading))
    ]


def training_firings(job: Job, rulebook: Rulebook) -> Iterator[tuple[str, Firing | None, str]]:
    """Each labelled training segment, with what fires on it and its gold tag."""
    for words, targets in job.train:
        cuts: list[Pattern] = [
            target or ((len(word), None),) for word, target in zip(words, targets, strict=True)
        ]
        segments = _pieces(words, cuts)
        tags = (tag for cut in cuts for _, tag in cut)
        for piece, firing, tag in zip(segments, rulebook.apply(segments), tags, strict=True):
            if tag:
                yield piece.text, firing, tag
