"""The loss of a tagging network on a batch, and what a recipe may add to it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from chartagger.labels import POSITIONS, LoosePattern
from chartagger.models.neural.chooser import ChoiceTables
from chartagger.models.neural.evidence import DictionaryEvidence
from chartagger.models.neural.model import NeuralModel
from chartagger.models.neural.vocabularies import Inputs
from chartagger.morphology.dictionary import shipped_dictionary
from chartagger.training.agreement import Supervisor
from chartagger.training.examples import Example
from chartagger.training.neural.batches import Augmentation, Featurizer, SentenceFeatures
from chartagger.training.neural.torch_chooser import TorchChooser
from chartagger.training.neural.torch_entity_head import TorchEntityHead
from chartagger.training.neural.torch_network import CRF, Features, Shape, TorchNetwork, take
from chartagger.training.options import NeuralOptions
from chartagger.training.partial_labels import PartialLabels

# Gives the mean loss of a batch's tokens, from its [characters, 4, tags] label scores.
Objective = Callable[[CRF, Tensor, list[Example], Features], Tensor]


@dataclass(frozen=True)
class Extensions:
    """A recipe's additions to one training run. Of these, tagging needs only the evidence."""

    evidence: DictionaryEvidence | None = None
    sentence_features: SentenceFeatures | None = None
    augmentation: Augmentation | None = None
    # Given the tags to learn, a loss in place of the likelihood of the labels.
    objective: Callable[[list[str]], Objective] | None = None
    # Given the width of a token's state, a module from (sentences, states) to a further loss.
    auxiliary_head: Callable[[int], nn.Module] | None = None
    # How many types of entity the examples' labels are for, if a head is to learn them.
    entity_types: int = 0
    # The examples for an epoch, counted from 1, in place of all of them.
    sampler: Callable[[int], Sequence[Example]] | None = None


class ChoiceTask(NamedTuple):
    """What a network needs to learn the choice among candidates."""

    tables: ChoiceTables
    supervisor: Supervisor
    labels: PartialLabels


class TaggingLoss(nn.Module):
    """The negative log probability of all the analyses that agree with gold, for a mean token."""

    def __init__(
        self,
        network: TorchNetwork,
        featurizer: Featurizer,
        tags: list[str],
        added: Extensions,
        choice: ChoiceTask | None = None,
    ) -> None:
        super().__init__()
        self.network = network
        self.featurizer = featurizer
        self._objective = added.objective(tags) if added.objective else self._log_loss
        width = network.from_context.in_features
        self._choice = choice
        self.chooser = TorchChooser(choice.tables, width, network.dropout) if choice else None
        self.auxiliary_head = added.auxiliary_head(width) if added.auxiliary_head else None
        self.entities = None
        if added.entity_types:
            self.entities = TorchEntityHead(width, added.entity_types, network.dropout)

    def forward(self, batch: list[Example], rng: np.random.Generator) -> Tensor:
        """A scalar: the loss on the labels, plus that of each head which the batch can teach."""
        sentences = [example.words for example in batch]
        features = self.featurizer.features(sentences, rng)
        scores, states = self.network.read(features)
        loss = self._objective(self.network.crf, scores, batch, features)
        if self.auxiliary_head is not None:
            loss = loss + self.auxiliary_head(sentences, states)
        if self._choice and self.chooser and batch[0].word_annotations:
            loss = loss + self.chooser.loss(self._choice.supervisor, features, states, batch, rng)
        if self.entities and (
            marked := [example.entities for example in batch if example.entities]
        ):
            is_marked = np.repeat(
                [bool(example.entities) for example in batch], features.sentence_lengths
            )
            summed = self.entities.loss(take(states, np.flatnonzero(is_marked)), marked)
            loss = loss + summed / len(states)
        return loss

    def _log_loss(
        self, crf: CRF, scores: Tensor, batch: list[Example], features: Features
    ) -> Tensor:
        """The default `Objective`. `scores` is [characters, 4, tags], and the result a scalar."""
        targets: list[LoosePattern | None] = [
            target for example in batch for target in example.targets
        ]
        if self._choice and batch[0].word_annotations:
            words = [word for example in batch for word in example.words]
            word_annotations = [
                annotation for example in batch for annotation in example.word_annotations
            ]
            # A word that has vowels and no tags gets the labels that its vowels allow.
            places = [
                place
                for place, annotation in enumerate(word_annotations)
                if annotation.vowels and not targets[place]
            ]
            patterns = self._choice.labels.patterns(
                [words[place] for place in places], [word_annotations[place] for place in places]
            )
            for place, pattern in zip(places, patterns, strict=True):
                targets[place] = pattern
        lengths = features.token_lengths
        allowed = torch.as_tensor(self.featurizer.allowed(lengths, targets), device=scores.device)
        return -crf.log_likelihood(scores, lengths, allowed).mean()


def tagging_loss(
    inputs: Inputs,
    tags: list[str],
    counts: Counter[str],
    options: NeuralOptions,
    init: NeuralModel | None,
    added: Extensions,
    examples: Sequence[Example] = (),
) -> TaggingLoss:
    """The loss of a new network, or of a copy of `init`. `counts` are of the training words.

    It has a chooser if `inputs` has tables for one, which learns from the word annotations.
    """
    shape = Shape.of(init.weights) if init else Shape.around(options.width, options.layers)
    scheme = init.scheme if init else options.scheme
    network = TorchNetwork(inputs, tags, scheme=scheme, shape=shape, dropout=options.dropout)
    featurizer = Featurizer(
        inputs,
        tags,
        counts,
        misspelling_rate=options.careless,
        augmentation=added.augmentation,
        sentence_features=added.sentence_features,
    )
    choice = None
    if inputs.choices:
        supervisor = Supervisor(shipped_dictionary(), inputs.choices.pairs)
        choice = ChoiceTask(inputs.choices, supervisor, PartialLabels(supervisor, examples, tags))
    loss = TaggingLoss(network, featurizer, tags, added, choice)
    if init:
        _inherit(loss, init, tags)
    return loss


def _inherit(loss: TaggingLoss, init: NeuralModel, tags: list[str]) -> None:
    """Copy another model's weights. New words, characters and tags keep their random ones."""
    new = np.array([index for index, tag in enumerate(tags) if tag in init.tags], np.intp)
    old = np.array([init.tags.index(tags[index]) for index in new], np.intp)
    positions = len(POSITIONS[init.scheme])
    for full_name, parameter in loss.named_parameters():
        if (name := full_name.removeprefix("network.")) not in init.weights:
            continue
        target, source = parameter.detach().numpy(), init.weights[name]
        if name == "crf.join":
            target[np.ix_(new, new)] = source[np.ix_(old, old)]
        elif name.startswith("crf."):
            target[new] = source[old]
        elif name == "chooser.embeddings.weight":
            assert init.inputs.choices and loss.chooser
            # A key that is new adds nothing at first, as it did when it had no row.
            target[:] = 0
            target[1 + loss.chooser.tables.keys.searchsorted(init.inputs.choices.keys)] = source[1:]
        elif name.startswith("labels."):
            by_tag = source.reshape(positions, len(init.tags), -1)
            target.reshape(positions, len(tags), -1)[:, new] = by_tag[:, old]
        else:
            target[: len(source)] = source
