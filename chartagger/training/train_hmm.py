"""Counting an HMM and its circumfixes from a treebank, and Baum-Welch on unlabelled text."""

from __future__ import annotations

import dataclasses
import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from chartagger.errors import ChartaggerError, RowError
from chartagger.files import FilePath
from chartagger.labels import pieces
from chartagger.models.base import Batch
from chartagger.models.hmm.emissions import SHORTEST_STEM, Circumfix, Emissions, splits
from chartagger.models.hmm.model import HmmModel
from chartagger.models.hmm.segmenter import Segmenter
from chartagger.models.hmm.trellis import Table
from chartagger.progress import notify
from chartagger.text.decoding import read_lines
from chartagger.text.normalize import normalize
from chartagger.training.job import AdaptJob, Job
from chartagger.training.options import BaumWelchOptions, HmmOptions

# Adapting learns at most this many segments that training lacked, so that its memory is bounded.
MAX_NEW_SEGMENTS = 100_000
_MAX_TRIGRAM_TAGS = 100

_KEPT_AFFIXES = 60
_KEPT_CIRCUMFIXES = 400


def train(job: Job, options: HmmOptions) -> HmmModel:
    if (options.unknown == "listed") != bool(options.circumfixes):
        raise ChartaggerError("--unknown listed and --circumfixes FILE go together")
    if options.order == 3 and len(job.tags) > _MAX_TRIGRAM_TAGS:
        raise ChartaggerError(f"--order 3 takes at most {_MAX_TRIGRAM_TAGS} tags: use --order 2")
    edge = len(job.tags)  # the number of the tag that stands before and after a sentence
    tag_numbers = {tag: index for index, tag in enumerate(job.tags)}
    tag_grams = np.zeros((edge + 1,) * options.order)
    counts: defaultdict[str, Table] = defaultdict(lambda: np.zeros(edge))
    for example in job.train:
        history = [edge] * (options.order - 1)
        for index, word in enumerate(example.words):
            reading = example.reading(index) or ()
            history = history if reading else []  # no n-gram may span an unlabelled word
            for piece, (_, tag) in zip(pieces(word, reading), reading, strict=True):
                counts[piece][tag_numbers[tag]] += 1
                history.append(tag_numbers[tag])
                if len(history) == options.order:
                    tag_grams[tuple(history)] += 1
                    del history[0]
        if len(history) == options.order - 1:
            tag_grams[(*history, edge)] += 1
    settings = {
        field.name: getattr(options, field.name) for field in dataclasses.fields(HmmOptions)
    }
    if options.circumfixes:
        settings["circumfixes"] = read_circumfixes(options.circumfixes)
    else:
        settings["circumfixes"] = induce(list(counts)) if options.unknown == "induced" else []
    table = np.array(list(counts.values()))
    segmenter = Segmenter.learn(pair for example in job.train for pair in example.labelled())
    return HmmModel(
        job.tags,
        settings,
        segmenter,
        Emissions(list(counts), table, table, settings),
        tag_grams,
    )


def adapt(job: AdaptJob, options: BaumWelchOptions) -> HmmModel:
    assert isinstance(job.model, HmmModel)
    model = job.model
    for iteration in range(1, options.iterations + 1):
        likelihood, emitted, tag_grams = expected_counts(model, job.raw())
        notify(f"iteration {iteration}: log likelihood {likelihood:.1f} before the update")
        model = updated(job.model, emitted, tag_grams, options)
    return model


def expected_counts(
    model: HmmModel, batches: Iterable[Batch]
) -> tuple[float, dict[str, Table], Table]:
    """The E step of Baum-Welch. The last place on each axis is for the edge of a sentence.

    Returns:
        The log likelihood of the text; for each segment, its expected count with each tag:
        [tags + 1]; and the expected count of each tag n-gram: [tags + 1] on each of its axes.
    """
    emissions = model.emissions
    emitted = {piece: np.zeros(len(model.tags) + 1) for piece in emissions.pieces}
    # As in the paper, the character model keeps speaking for the words that training lacked.
    most_segments = 0 if emissions.models_letters else len(emissions.trained) + MAX_NEW_SEGMENTS

    def emit(piece: str, expected: Table) -> None:
        if piece in emitted:
            emitted[piece] += expected
        elif len(emitted) < most_segments:
            emitted[piece] = expected

    tag_grams = np.zeros_like(model.tag_grams)
    likelihood = 0.0
    for sentence in (sentence for batch in batches for sentence in batch.sentences()):
        likelihood += model.chain.expect(list(map(model.paths, *sentence)), tag_grams, emit)
    return likelihood, emitted, tag_grams


def updated(
    model: HmmModel, emitted: dict[str, Table], tag_grams: Table, options: BaumWelchOptions
) -> HmmModel:
    """The M step, from what `expected_counts` gives. The model's counts serve as the prior.

    Each array in `emitted` is [tags + 1], and `tag_grams` is [tags + 1] on each of its axes.
    """
    settings, emissions = model.settings, model.emissions
    if options.update == "emissions":
        tag_grams = model.tag_grams
    else:
        tag_grams = tag_grams + options.keep * model.tag_grams
        settings = settings if options.keep else settings | {"smoothing": "add-alpha", "alpha": 0}
    if options.update != "transitions":
        counts = np.array(list(emitted.values()))[:, :-1]
        counts[: len(emissions.counts)] += options.keep * emissions.counts
        emissions = Emissions(list(emitted), emissions.trained, counts, settings)
    return HmmModel(model.tags, settings, model.segmenter, emissions, tag_grams)


def read_circumfixes(path: FilePath) -> list[Circumfix]:
    """Lines of `prefix-suffix`, either of which may be empty. Longer ones are tried first."""
    circumfixes = []
    for number, line in enumerate(read_lines(path), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            if line.count("-") != 1:
                raise RowError(
                    os.fspath(path), number, "expected prefix-suffix, such as ال-ات or -ون"
                )
            prefix, suffix = line.split("-")
            circumfixes.append((normalize(prefix), normalize(suffix)))
    return sorted(circumfixes, key=lambda pair: -len("".join(pair)))


def _endings_at_branches(words: Iterable[str]) -> set[str]:
    """The commonest strings that follow a branch point in the trie of the words."""
    distinct = sorted(set(words))
    children: defaultdict[str, set[str]] = defaultdict(set)
    cuts = [
        (word[:cut], word[cut:]) for word in distinct for cut in range(SHORTEST_STEM, len(word) + 1)
    ]
    for node, rest in cuts:
        children[node].add(rest[:1])
    endings = Counter(rest for node, rest in cuts if rest and len(children[node]) > 1)
    return {"", *(ending for ending, _ in endings.most_common(_KEPT_AFFIXES))}


def _beginnings_at_branches(words: Iterable[str]) -> set[str]:
    return {ending[::-1] for ending in _endings_at_branches(word[::-1] for word in words)}


def induce(words: Sequence[str]) -> list[Circumfix]:
    """Find circumfixes by Schone and Jurafsky's trie method.

    Each is ranked by how many of its stems also occur with another circumfix.
    """

    def with_stems(prefixes: set[str], suffixes: set[str]) -> list[str]:
        return [stem for word in words for _, stem in splits(word, prefixes, suffixes)]

    tentative = _beginnings_at_branches(words)
    suffixes = _endings_at_branches(with_stems(tentative, {""}))
    prefixes = _beginnings_at_branches(with_stems({""}, suffixes))
    by_stem: defaultdict[str, list[Circumfix]] = defaultdict(list)
    for word in words:
        for circumfix, stem in splits(word, prefixes, suffixes):
            by_stem[stem].append(circumfix)
    shared_stems = Counter(
        circumfix
        for circumfixes in by_stem.values()
        if len(circumfixes) > 1
        for circumfix in circumfixes
        if any(circumfix)
    )
    return [circumfix for circumfix, _ in shared_stems.most_common(_KEPT_CIRCUMFIXES)]
