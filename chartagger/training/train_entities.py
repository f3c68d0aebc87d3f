"""Training a new entity head for a model whose encoder, cuts and tags stay as they are."""

from __future__ import annotations

import dataclasses
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

import numpy as np
import torch

from chartagger.arrays import Arrays, Floats, starts_of
from chartagger.document import Sentence
from chartagger.errors import ChartaggerError
from chartagger.models.base import Search
from chartagger.models.bundle import Bundle, StageData
from chartagger.models.neural.entity_head import EntityHead, log_odds
from chartagger.models.neural.model import NeuralModel
from chartagger.models.neural.spans import OUTSIDE, label_count, span_labels
from chartagger.pipeline.runner import Pipeline
from chartagger.training.entity_examples import annotate_entities, segments_of
from chartagger.training.neural import seeding
from chartagger.training.neural.checkpoints import Checkpoint
from chartagger.training.neural.torch_entity_head import WIDTH, Encoded, TorchEntityHead, fit_head
from chartagger.training.neural.trainer import Schedule
from chartagger.training.options import NeuralOptions
from chartagger.training.regression import logistic_regression

MAX_TYPES = 50
_SENTENCES_AT_ONCE = 300
_FEWEST_TO_CALIBRATE = 100


def train_entities(
    bundle: Bundle,
    sentences: list[Sentence],
    dev: list[Sentence],
    options: NeuralOptions,
    *,
    seed: int,
    checkpoint: Path | None,
    resume: bool,
) -> Bundle:
    """The model with a head for the sentences' types, in place of any that it had."""
    types = sorted({span.type for sentence in sentences for span in sentence.entity_spans or ()})
    if not 0 < len(types) <= MAX_TYPES:
        raise ChartaggerError(
            f"the training data has {len(types)} types of entity: give from 1 to {MAX_TYPES}"
        )
    train, held_out = (encoded(bundle, tagged(bundle, part), types) for part in (sentences, dev))
    if not train:
        raise ChartaggerError("the training data has no words that the model reads: check the file")
    batch_tokens, epochs = options.batches(
        sum(len(sentence.entity_annotations) for sentence in train)
    )
    run = [
        seed,
        dataclasses.replace(options, device=""),
        *(x.entity_annotations for x in train + held_out),
    ]
    with seeding.own_random_state(options.device):
        seeding.seed(seed)
        head = TorchEntityHead(train[0].states.shape[1], len(types), options.dropout, WIDTH)
        inherit(head, types, bundle)
        weights = fit_head(
            head,
            lambda _: train,
            Schedule(epochs, options.learning_rate, seed),
            batch_tokens=batch_tokens,
            score=(lambda found: f1(EntityHead(types, found), held_out)) if held_out else None,
            device=options.device,
            checkpoint=Checkpoint(checkpoint, run, resume=resume) if checkpoint else None,
        )
    return with_head(bundle, types, calibrated(types, weights, held_out))


def with_head(bundle: Bundle, types: Sequence[str], weights: Arrays) -> Bundle:
    stage = StageData({"types": list(types)}, weights)
    return dataclasses.replace(bundle, stages=bundle.stages | {"entities": stage})


def inherit(head: TorchEntityHead, types: Sequence[str], bundle: Bundle) -> None:
    """Start from the model's head, if it has one. A new type's labels keep their random weights."""
    if not bundle.entity_types:
        return
    shared = [name for name in types if name in bundle.entity_types]
    new, old = (
        [OUTSIDE, *(label_count(names.index(name)) + n for name in shared for n in range(4))]
        for names in (types, bundle.entity_types)
    )
    stored = bundle.stages["entities"].arrays
    for name, parameter in head.named_parameters():
        target = parameter.detach()
        source = torch.from_numpy(stored[name].astype(np.float32))
        if name == "moves":
            target[np.ix_(new, new)] = source[np.ix_(old, old)]
        elif name.startswith("labels."):
            target[new] = source[old]
        else:
            target.copy_(source)


def tagged(bundle: Bundle, sentences: Sequence[Sentence]) -> list[Sentence]:
    """Copies with the model's own cuts and tags, which keep their entities."""
    copies = [Sentence.from_parts((token.text, ()) for token in s.tokens) for s in sentences]
    Pipeline(bundle, Search(morphology=False, entities=False)).tag(copies)
    for copy, sentence in zip(copies, sentences, strict=True):
        copy.entity_spans = sentence.entity_spans
    return copies


def encoded(
    bundle: Bundle, sentences: list[Sentence], types: Sequence[str], unmarked: Collection[str] = ()
) -> list[Encoded]:
    """Tagged sentences as the model's encoder reads them, but for any that has no words."""
    model, pipeline = bundle.model, Pipeline(bundle, Search(entities=False))
    results: list[Encoded] = []
    assert isinstance(model, NeuralModel)
    for first in range(0, len(sentences), _SENTENCES_AT_ONCE):
        group = sentences[first : first + _SENTENCES_AT_ONCE]
        if (batch := pipeline.batch(group)).words:
            states = model.network.read(batch).token_states().astype(np.float16)
            entity_annotations = filter(
                None, (annotate_entities(s, bundle.shapes, types, unmarked) for s in group)
            )
            results += map(
                Encoded, np.split(states, np.cumsum(batch.lengths)[:-1]), entity_annotations
            )
    return results


def _outcomes(head: EntityHead, dev: Sequence[Encoded]) -> Iterator[tuple[float, bool]]:
    """The confidence in each entity found where the labels are known, and whether it is right."""
    for first in range(0, len(dev), _SENTENCES_AT_ONCE):
        states, entity_annotations = zip(*dev[first : first + _SENTENCES_AT_ONCE], strict=True)
        segments = segments_of(entity_annotations)
        gold = [
            labels
            for sentence in entity_annotations
            for annotation in sentence
            for labels in annotation.labels
        ]
        starts = starts_of(segments.counts).tolist()
        for span in head.find(np.concatenate(states, dtype=np.float32), segments):
            start = starts[span.first_token] + span.first_segment
            wanted = gold[start : starts[span.last_token] + span.last_segment + 1]
            if all(len(labels) == 1 for labels in wanted):
                given = span_labels(head.types.index(span.type), len(wanted))
                yield span.confidence or 0, wanted == [(label,) for label in given]


def f1(head: EntityHead, dev: Sequence[Encoded]) -> float:
    right = [is_right for _, is_right in _outcomes(head, dev)]
    openings = {(span_labels(n, size)[0],) for n in range(len(head.types)) for size in (1, 2)}
    gold = sum(
        labels in openings
        for _, entity_annotations in dev
        for annotation in entity_annotations
        for labels in annotation.labels
    )
    return 2 * sum(right) / (gold + len(right) or 1)


def calibrated(types: Sequence[str], weights: Arrays, dev: Sequence[Encoded]) -> Arrays:
    """So that a confidence is the share of such entities that are right. It needs enough dev."""
    raw = {name: array for name, array in weights.items() if name != "calibration"}
    outcomes = list(_outcomes(EntityHead(types, raw), dev))
    if len(outcomes) < _FEWEST_TO_CALIBRATE:
        return raw
    probabilities: Floats = np.array([probability for probability, _ in outcomes], np.float32)
    inputs = np.stack([log_odds(probabilities), np.ones_like(probabilities)], axis=1)
    return raw | {"calibration": logistic_regression(inputs, np.array([x for _, x in outcomes]))}
