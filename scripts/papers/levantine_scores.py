"""The accuracy of an HMM on gold segments, with bootstrap intervals over the sentences."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from chartagger.evaluation.scores import RESAMPLES
from chartagger.models.hmm.trellis import Table
from scripts.papers.levantine_corpora import NO_TAG, UD_TAGS, Corpus
from scripts.papers.levantine_model import PlainHmm


class Result(NamedTuple):
    """Counts of segments, one for each sentence."""

    scored: Table
    right: Table
    unknown: Table
    # The unknown segments that were given the tag of the treebank's unanalysed words.
    unanalysed: Table

    def percent(self, counts: Table) -> float:
        return float(100 * counts.sum() / self.scored.sum())

    def interval(self, counts: Table) -> tuple[float, float]:
        draws = np.random.default_rng(0).integers(len(counts), size=(RESAMPLES, len(counts)))
        samples = 100 * counts[draws].sum(axis=1) / self.scored[draws].sum(axis=1)
        low, high = np.percentile(samples, [2.5, 97.5])
        return float(low), float(high)

    def accuracy(self) -> str:
        low, high = self.interval(self.right)
        return f"{self.percent(self.right):.1f} ({low:.1f}-{high:.1f})"

    def gain(self, before: Result) -> str:
        """The paired difference from another model's result on the same sentences."""
        change = self.right - before.right
        low, high = self.interval(change)
        return f"{self.percent(change):+.1f} ({low:+.1f} to {high:+.1f})"


def score(model: PlainHmm, gold: Corpus) -> Result:
    """A model may have Penn tags or UD's. It is right if its tag overlaps the gold one."""
    found = model.tag([text for text, _ in sentence] for sentence in gold)
    counts = np.zeros((len(gold), len(Result._fields)))
    for row, sentence, tags in zip(counts, gold, found, strict=True):
        for (text, gold_tags), tag in zip(sentence, tags, strict=True):
            if gold_tags != NO_TAG:
                penn_tags = set(UD_TAGS.get(tag, tag).split())
                is_right = not penn_tags.isdisjoint(gold_tags.split())
                is_unknown = text not in model.trained.emissions.rows
                row += (1, is_right, is_unknown, is_unknown and "NOFUNC" in penn_tags)
    return Result(*counts.T)
