"""Training the neural kind: its vocabularies, its epochs, and last its calibration."""

from __future__ import annotations

import dataclasses
import functools
from collections import Counter

import numpy as np

from chartagger.annotators.convention_stage import Conventions
from chartagger.arrays import Arrays
from chartagger.models.neural.chooser import ChoiceTables
from chartagger.models.neural.matches import SegmentMatches
from chartagger.models.neural.model import NeuralModel
from chartagger.models.neural.vocabularies import Inputs, spelling
from chartagger.morphology.dictionary import shipped_dictionary
from chartagger.training.choice_tables import count_tables
from chartagger.training.examples import Example
from chartagger.training.job import Job
from chartagger.training.neural import seeding
from chartagger.training.neural.batches import group
from chartagger.training.neural.calibration import DevSet
from chartagger.training.neural.checkpoints import Checkpoint
from chartagger.training.neural.loss import Extensions, TaggingLoss, tagging_loss
from chartagger.training.neural.trainer import Schedule, Trainer
from chartagger.training.neural.vocabulary_counting import learn_inputs
from chartagger.training.options import NeuralOptions
from chartagger.training.sampling import Source, draw

# The most vowelled tokens in an epoch, for each tagged one.
_VOWELLED_TOKENS = 4
_SCALES = np.arange(0.25, 1.21, 0.05)


def train(job: Job, options: NeuralOptions, added: Extensions | None = None) -> NeuralModel:
    with seeding.forked_random_state(options.device):
        return _train(job, options, added or as_in_tagging(job.conventions))


def as_in_tagging(conventions: Conventions | None) -> Extensions:
    """Extensions that only give the network the sentence features that it gets in tagging."""
    if conventions is None:
        return Extensions()
    return Extensions(sentence_features=lambda sentences, _: conventions.probabilities(sentences))


def untrained(job: Job, options: NeuralOptions, added: Extensions) -> NeuralModel:
    """The network that `train` starts from."""
    inputs, loss = _start(job, options, added)
    return NeuralModel(job.tags, inputs, Trainer(loss).weights(), loss.network.scheme)


def _start(job: Job, options: NeuralOptions, added: Extensions) -> tuple[Inputs, TaggingLoss]:
    init = job.init if isinstance(job.init, NeuralModel) else None
    counts = Counter(spelling(word) for example in job.train for word in example.words)
    inputs = learn_inputs(counts, options, init)
    if options.matches and options.lexical and not init:
        labelled = (pair for example in job.train for pair in example.labelled())
        inputs = dataclasses.replace(inputs, matches=SegmentMatches.count(labelled, job.tags))
    if added.evidence and not init:
        inputs = dataclasses.replace(inputs, evidence=added.evidence)
    inputs = dataclasses.replace(inputs, choices=_choice_tables(job, init))
    seeding.seed(job.seed)
    return inputs, tagging_loss(inputs, job.tags, counts, options, init, added, job.train)


def _choice_tables(job: Job, init: NeuralModel | None) -> ChoiceTables | None:
    """The chooser's tables, or None if no word has an annotation to teach it.

    The chooser of `init` is then dropped, since the encoder that it reads is about to change.
    """
    if not any(example.word_annotations for example in job.train):
        return None
    counted = count_tables(shipped_dictionary(), job.train)
    if not init or not init.inputs.choices:
        return counted
    keys, pairs = init.inputs.choices
    return ChoiceTables(np.union1d(keys, counted.keys), np.union1d(pairs, counted.pairs))


def _train(job: Job, options: NeuralOptions, added: Extensions) -> NeuralModel:
    tokens = sum(len(example.words) for example in job.train)
    batch_tokens, epochs = options.batches(tokens)
    if job.vowelled:
        share = _VOWELLED_TOKENS * tokens / sum(len(example.words) for example in job.vowelled)
        sources = [Source(job.train, 1), Source(job.vowelled, min(share, 1))]
        added = dataclasses.replace(added, sampler=functools.partial(draw, sources, job.seed))
        job = dataclasses.replace(job, train=job.train + job.vowelled)
    inputs, loss = _start(job, options, added)
    dev = DevSet(job.dev, job.conventions)

    def model_of(weights: Arrays) -> NeuralModel:
        return NeuralModel(job.tags, inputs, weights, loss.network.scheme)

    checkpoint = None
    if job.checkpoint:
        run_inputs = [job.seed, dataclasses.replace(options, device=""), *job.train, *job.dev]
        checkpoint = Checkpoint(job.checkpoint, run_inputs, resume=job.resume)

    def batches_of(epoch: int, rng: np.random.Generator) -> list[list[Example]]:
        return group(added.sampler(epoch) if added.sampler else job.train, batch_tokens, rng)

    best = Trainer(loss, options.device).fit(
        batches_of,
        Schedule(epochs, options.learning_rate, job.seed),
        score=(lambda weights: dev.accuracy(model_of(weights))) if job.dev else None,
        keeps_last=inputs.choices is not None,
        checkpoint=checkpoint,
    )
    return dev.calibrated(model_of(best), _SCALES) if job.dev else model_of(best)
