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
    run_inputs = [
        seed,
        dataclasses.replace(options, device=""),
        *(sentence.entity_annotations for sentence in train + held_out),
    ]
    with seeding.forked_random_state(options.device):
        seeding.seed(seed)
        head = TorchEntityHead(train[0].states.shape[1], len(types), options.dropout, WIDTH)
        inherit(head, types, bundle)
        weights = fit_head(
            head,
            lambda _: train,
            Schedule(epochs, options.learning_rate, seed),
            batch_tokens=batch_tokens,
            score=(lambda trained: f1(EntityHead(types, trained), held_out)) if held_out else None,
            device=options.device,
            checkpoint=Checkpoint(checkpoint, run_inputs, resume=resume) if checkpoint else None,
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

    def shared_labels(names: Sequence[str]) -> list[int]:
        firsts = (label_count(names.index(name)) for name in shared)
        return [OUTSIDE, *(first + position for first in firsts for position in range(4))]

    new, old = shared_labels(types), shared_labels(bundle.entity_types)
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
    """Copies of the sentences with their gold entities, and the model's cuts and tags."""
    copies = [
        Sentence.from_parts((token.text, ()) for token in sentence.tokens) for sentence in sentences
    ]
    Pipeline(bundle, Search(morphology=False, entities=False)).tag(copies)
    for copy, sentence in zip(copies, sentences, strict=True):
        copy.entity_spans = sentence.entity_spans
    return copies


def encoded(
    bundle: Bundle, sentences: list[Sentence], types: Sequence[str], unmarked: Collection[str] = ()
) -> list[Encoded]:
    """The encoder's states and the entity annotations of each tagged sentence that has words."""
    model, pipeline = bundle.model, Pipeline(bundle, Search(entities=False))
    results: list[Encoded] = []
    assert isinstance(model, NeuralModel)
    for first in range(0, len(sentences), _SENTENCES_AT_ONCE):
        group = sentences[first : first + _SENTENCES_AT_ONCE]
        if (batch := pipeline.batch(group)).words:
            states = model.network.read(batch).token_states().astype(np.float16)
            by_sentence = np.split(states, np.cumsum(batch.lengths)[:-1])
            annotated = (
                annotate_entities(sentence, bundle.shapes, types, unmarked) for sentence in group
            )
            results += map(Encoded, by_sentence, filter(None, annotated))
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
    # Each gold entity has exactly one B or S label.
    openings = {
        (span_labels(type_number, size)[0],)
        for type_number in range(len(head.types))
        for size in (1, 2)
    }
    gold_count = sum(
        labels in openings
        for _, entity_annotations in dev
        for annotation in entity_annotations
        for labels in annotation.labels
    )
    return 2 * sum(right) / (gold_count + len(right) or 1)


def calibrated(types: Sequence[str], weights: Arrays, dev: Sequence[Encoded]) -> Arrays:
    """The head's weights, with a calibration of its confidence if dev has enough entities."""
    uncalibrated = {name: array for name, array in weights.items() if name != "calibration"}
    outcomes = list(_outcomes(EntityHead(types, uncalibrated), dev))
    if len(outcomes) < _FEWEST_TO_CALIBRATE:
        return uncalibrated
    probabilities: Floats = np.array([probability for probability, _ in outcomes], np.float32)
    inputs = np.stack([log_odds(probabilities), np.ones_like(probabilities)], axis=1)
    right = np.array([is_right for _, is_right in outcomes])
    return uncalibrated | {"calibration": logistic_regression(inputs, right)}
