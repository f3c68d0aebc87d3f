"""Counting the baseline's tables."""

from __future__ import annotations

from collections import Counter, defaultdict

from chartagger.labels import Reading, pieces
from chartagger.models.frequent import FrequentModel
from chartagger.training.job import Job
from chartagger.training.options import NoOptions


def train(job: Job, options: NoOptions) -> FrequentModel:
    words: defaultdict[str, Counter[Reading]] = defaultdict(Counter)
    segments: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for example in job.train:
        for word, reading in example.labelled():
            words[word][reading] += 1
            for piece, (_, tag) in zip(pieces(word, reading), reading, strict=True):
                segments[piece][tag] += 1
    overall: Counter[str] = Counter()
    for tags in segments.values():
        overall.update(tags)
    return FrequentModel(
        job.tags,
        {word: counts.most_common(1)[0][0] for word, counts in words.items()},
        {piece: counts.most_common(1)[0][0] for piece, counts in segments.items()},
        max(job.tags, key=lambda tag: overall[tag]),
    )
