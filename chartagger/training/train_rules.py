"""Fitting a rule file to a corpus's tags, and judging which rules a hybrid may trust."""

from __future__ import annotations

import os
from collections import Counter, defaultdict
from collections.abc import Iterator

from chartagger.labels import Pattern
from chartagger.models.rules.model import (
    DEFAULT_RULES,
    HybridModel,
    RuleModel,
    renaming_keys,
    rule_pieces,
)
from chartagger.models.rules.rulebook import Firing, Rulebook
from chartagger.text.decoding import read_lines
from chartagger.training import train_hmm
from chartagger.training.job import Job
from chartagger.training.options import HmmOptions, HybridOptions, RuleOptions


def train(job: Job, options: RuleOptions) -> RuleModel:
    path = options.rules or DEFAULT_RULES
    rulebook = Rulebook(list(read_lines(path)), os.fspath(path))
    settings = options if isinstance(options, HmmOptions) else HmmOptions()
    tags_by_key: defaultdict[str, Counter[str]] = defaultdict(Counter)
    overall: Counter[str] = Counter()
    for piece, firing, tag in _firings(job, rulebook):
        overall[tag] += 1
        for key in renaming_keys(piece, firing) if firing else ():
            tags_by_key[key][tag] += 1
    # If the corpus has tags that the rule file lacks, a rule gives the gold tag that it most
    # often met in training.
    renamed = (
        {}
        if set(job.tags) <= rulebook.tags
        else {key: counts.most_common(1)[0][0] for key, counts in tags_by_key.items()}
    )
    learned = {"renamed": renamed, "default": overall.most_common(1)[0][0]}
    return RuleModel(train_hmm.train(job, settings), rulebook, learned)


def train_hybrid(job: Job, options: HybridOptions) -> HybridModel:
    rules = train(job, options)
    fired: Counter[tuple[str, str]] = Counter()
    right: Counter[tuple[str, str]] = Counter()
    for piece, firing, tag in _firings(job, rules.rulebook):
        if firing:
            fired[firing.rule, piece] += 1
            right[firing.rule, piece] += rules.tag_for(piece, firing) == tag
    # A rule is judged word by word. For new words, its record on the words seen once stands in.
    for (rule, piece), count in list(fired.items()):
        if count == 1:
            fired[rule, ""] += 1
            right[rule, ""] += right[rule, piece]
    trusted = {" ".join(key): right[key] >= options.trust * count for key, count in fired.items()}
    return HybridModel(rules.hmm, rules.rulebook, rules.learned | {"trusted": trusted})


def _firings(job: Job, rulebook: Rulebook) -> Iterator[tuple[str, Firing | None, str]]:
    """Each labelled training segment, with what fires on it and its gold tag."""
    for words, targets, *_ in job.train:
        cuts: list[Pattern] = [
            target or ((len(word), None),) for word, target in zip(words, targets, strict=True)
        ]
        segments = rule_pieces(words, cuts)
        tags = (tag for cut in cuts for _, tag in cut)
        for piece, firing, tag in zip(segments, rulebook.apply(segments), tags, strict=True):
            if tag:
                yield piece.text, firing, tag
