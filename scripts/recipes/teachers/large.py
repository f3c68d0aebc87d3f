"""A large teacher: the usual network, which also reads XLM-R's state for each word.

It only labels text for a small network to learn from. It is never shipped.
"""

from __future__ import annotations

import dataclasses
import functools
import itertools
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from chartagger import Document, Sentence
from chartagger.files import write_atomically
from chartagger.models.base import Batch, Decoded, Search
from chartagger.models.bundle import Bundle
from chartagger.models.neural.crf import Lattice, Transitions
from chartagger.models.neural.model import NeuralModel, decode_lattices
from chartagger.models.neural.packing import Packing
from chartagger.models.neural.vocabularies import spelling
from chartagger.models.shapes import ShapeRules
from chartagger.pipeline.runner import Pipeline
from chartagger.progress import notify
from chartagger.training.examples import Example, to_examples
from chartagger.training.neural.batches import Featurizer, SentenceFeatures, group
from chartagger.training.neural.checkpoints import Checkpoint
from chartagger.training.neural.loss import Extensions, TaggingLoss
from chartagger.training.neural.torch_network import CRF, Features, Shape, TorchNetwork
from chartagger.training.neural.trainer import Schedule, Trainer
from scripts.recipes.hashing import STEP
from scripts.recipes.networks import model_of
from scripts.recipes.quran.grammar import AuxiliaryHead, Notes
from scripts.recipes.teachers import distillation, xlmr
from scripts.recipes.teachers.soft_labels import TagProbabilities, tag_probabilities

_StatesByWords = dict[tuple[str, ...], xlmr.States]
_Encode = Callable[[Sequence[Sequence[str]]], list[xlmr.States]]

_SHAPE = Shape(spelling=64, token=128, sentence=128, hidden=96, layers=1)
_LEARNING_RATE = 4e-3
_BATCH_TOKENS = 700
_DROPOUT = 0.3
_SENTENCES_AT_ONCE = 100


class _Network(TorchNetwork):
    def __init__(
        self, like: NeuralModel, width: int, training_states: _StatesByWords, *, warm: bool
    ) -> None:
        small = Shape.of(like.weights)
        shape = small if warm else _SHAPE._replace(sentence_features=small.sentence_features)
        super().__init__(like.inputs, like.tags, scheme="iobes", shape=shape, dropout=_DROPOUT)
        self._training_states = training_states
        # A few of XLM-R's dimensions are far larger than the rest, so each is standardised.
        self.mean, self.deviation = (nn.Buffer(torch.ones(width)) for _ in range(2))
        if training_states:
            sample = torch.from_numpy(np.concatenate(list(training_states.values())[::10])).float()
            self.mean.copy_(sample.mean(dim=0))
            self.deviation.copy_(sample.std(dim=0))
        narrowing = nn.Linear(256, shape.token)
        self.from_encoder = nn.Sequential(nn.Linear(width, 256), nn.ReLU(), narrowing)
        if warm:
            # It starts as the small model, to which XLM-R adds nothing yet.
            nn.init.zeros_(narrowing.weight)
            weights = {name: torch.tensor(array).float() for name, array in like.weights.items()}
            self.load_state_dict(weights, strict=False)

    def read(self, batch: Features) -> tuple[Tensor, Tensor]:
        """Return the label scores, [characters, 4, tags], and the states, [tokens, width]."""
        states = [self._training_states[tuple(words)] for words in batch.sentences]
        letters, context = self.encode_with(batch, states)
        return self.score(batch, letters, context), context

    def encode_with(self, batch: Features, states: Sequence[xlmr.States]) -> tuple[Tensor, Tensor]:
        """Encode a batch, given XLM-R's `states`: [words, XLM-R's width] for each sentence.

        Returns:
            Each character's share of the hidden layer, [characters, hidden], and each token's state
            in its sentence, [tokens, width].
        """
        encoded = (torch.from_numpy(np.concatenate(states)).float() - self.mean) / self.deviation
        return self.encode(batch, torch.tanh(self.from_encoder(self._drop(encoded))))


class _Teacher(NeuralModel):
    """Networks over one encoder, decoded with their scores averaged."""

    def __init__(self, tags: list[str], losses: list[TaggingLoss], encode: _Encode) -> None:
        self.tags = tags
        self._featurizer = losses[0].featurizer
        networks = [loss.network for loss in losses if isinstance(loss.network, _Network)]
        self._networks, self._encode = networks, encode
        self._heads = [loss.auxiliary_head for loss in losses]
        self.member_weights = [
            {name: tensor.numpy() for name, tensor in network.state_dict().items()}
            for network in networks
        ]
        self._transitions = Transitions.of(*self.member_weights)

    def decode(self, batch: Batch, search: Search) -> Decoded:
        with torch.inference_mode():
            return decode_lattices(self.lattices(batch), search)

    def notes(self, batch: Batch) -> Notes:
        """Map each sentence's words to [words, notes]: the probability of each note."""
        probabilities = []
        with torch.inference_mode():
            for features, states in self._inputs(batch):
                scores = [
                    head.scores(network.encode_with(features, states)[1])
                    for network, head in zip(self._networks, self._heads, strict=True)
                    if isinstance(head, AuxiliaryHead)
                ]
                probabilities.append(torch.stack(scores).sigmoid().mean(dim=0).half().numpy())
        rows = np.split(np.concatenate(probabilities), np.cumsum(batch.lengths)[:-1])
        return dict(zip((tuple(words) for words, _ in batch.sentences()), rows, strict=True))

    def probabilities(self, examples: list[Example]) -> TagProbabilities:
        """Map each sentence's words to its tag probabilities: [segments, conventions, tags]."""
        crf = CRF(len(self.tags))
        crf.load_state_dict(
            {name: torch.tensor(getattr(self._transitions, name)) for name in crf.state_dict()}
        )
        cuts = iter(
            [length for length, _ in reading]
            for example in examples
            for _, reading in example.labelled()
        )
        batches = []
        for features, states in self._inputs(Batch.of(example.words for example in examples)):
            batch_cuts = list(itertools.islice(cuts, len(features.word_of_token)))
            scores = self._under_each_convention(features, states)
            by_convention = [tag_probabilities(crf, labels, batch_cuts) for labels in scores]
            batches.append(torch.stack(by_convention, dim=1))
        segments = [sum(len(reading) for _, reading in example.labelled()) for example in examples]
        rows = np.split(torch.cat(batches).half().numpy(), np.cumsum(segments)[:-1])
        return dict(zip((tuple(example.words) for example in examples), rows, strict=True))

    @torch.no_grad()
    def _under_each_convention(self, features: Features, states: list[xlmr.States]) -> list[Tensor]:
        """Return the label scores, [characters, 4, tags], for each convention in turn.

        `states` has [words, XLM-R's width] for each sentence.
        """
        assert features.sentence_features is not None
        sentences, count = features.sentence_features.shape
        certain = np.eye(count, dtype=np.float32)
        given = [
            features._replace(sentence_features=np.tile(one_hot, (sentences, 1)))
            for one_hot in certain
        ]
        return self._scores(given, states)

    def _scores(self, alike: list[Features], states: list[xlmr.States]) -> list[Tensor]:
        """Return the networks' mean scores, [characters, 4, tags], for each of `alike`.

        Those differ only in their conventions, and so share one encoding. `states` has [words,
        XLM-R's width] for each sentence.
        """
        encoded = [(network, network.encode_with(alike[0], states)) for network in self._networks]
        means = []
        for features in alike:
            scores = [network.score(features, *encoding) for network, encoding in encoded]
            means.append(torch.stack(scores).mean(dim=0))
        return means

    def _inputs(self, batch: Batch) -> Iterator[tuple[Features, list[xlmr.States]]]:
        """Yield the features of a few sentences at a time, and each one's [words, width] states."""
        whole = [words for words, _ in batch.sentences()]
        sentences = [whole[index][part] for index, part in xlmr.stretches(whole)]
        states = self._encode(sentences)
        for first in range(0, len(sentences), _SENTENCES_AT_ONCE):
            part = slice(first, first + _SENTENCES_AT_ONCE)
            yield self._featurizer.features(sentences[part], None), states[part]

    def lattices(self, batch: Batch) -> Iterator[Lattice]:
        done = 0
        for features, states in self._inputs(batch):
            packing = Packing(features.token_lengths)
            (scores,) = self._scores([features], states)
            packed = scores.numpy()[packing.to_flat].transpose(1, 2, 0).copy()
            lattice = Lattice(packed, packing, self._transitions, self.tags)
            count = len(packing.lengths)
            lattice.bind(
                {
                    place - done: pattern
                    for place, pattern in batch.patterns.items()
                    if 0 <= place - done < count
                }
            )
            done += count
            yield lattice


class _Committee(NeuralModel):
    """Teachers with the same tags but different inputs, decoded with their scores averaged."""

    def __init__(self, members: Sequence[_Teacher]) -> None:
        self.tags, self._members = members[0].tags, members
        self._transitions = Transitions.of(
            *(weights for member in members for weights in member.member_weights)
        )

    def decode(self, batch: Batch, search: Search) -> Decoded:
        with torch.inference_mode():
            return decode_lattices(self._pooled(batch), search)

    def _pooled(self, batch: Batch) -> Iterator[Lattice]:
        for first, *rest in zip(*(member.lattices(batch) for member in self._members), strict=True):
            scores = sum((lattice.emissions for lattice in rest), first.emissions) / len(
                self._members
            )
            yield Lattice(scores, first.packing, self._transitions, first.tags)


def committee(teachers: Sequence[Bundle]) -> Bundle:
    members = [teacher.model for teacher in teachers if isinstance(teacher.model, _Teacher)]
    about = {STEP: " ".join(teacher.about[STEP] for teacher in teachers)}
    return dataclasses.replace(teachers[0], model=_Committee(members), about=about)


def train(
    documents: Sequence[Document],
    like: Bundle,
    path: Path,
    *,
    epochs: int,
    networks: int,
    encoder: xlmr.Encoder = xlmr.BASE,
    notes: Notes | None = None,
    sentence_features: SentenceFeatures | None = None,
    warm: bool = False,
) -> Bundle:
    """Train a teacher with the tags, vocabularies and rules of the small model `like`.

    If it is `warm` it also starts from that model's weights, which suits a small corpus. Its
    networks are kept in files that are named after `path`, and read from them next time. `notes`
    has the targets of an auxiliary head, [words, notes] for each sentence.
    """
    small = model_of(like)
    encode = functools.partial(xlmr.states, encoder=encoder, folder=path.parent)
    added = Extensions(
        auxiliary_head=(lambda width: AuxiliaryHead(width, notes)) if notes else None
    )

    def loss_of(examples: list[Example], states: _StatesByWords) -> TaggingLoss:
        counts = Counter(spelling(word) for example in examples for word in example.words)
        featurizer = Featurizer(
            small.inputs, small.tags, counts, sentence_features=sentence_features
        )
        network = _Network(small, encoder.width, states, warm=warm)
        return TaggingLoss(network, featurizer, small.tags, added)

    members = []
    for seed in range(1, networks + 1):
        file = Path(f"{path}-{seed}.pt")
        if not file.exists():
            notify(f"== {file.stem}")
            examples, states = _encoded(documents, like.shapes, encode)
            torch.manual_seed(seed)
            _fit(loss_of(examples, states), examples, Schedule(epochs, _LEARNING_RATE, seed), file)
        members.append(loss_of([], {}).eval())
        members[-1].load_state_dict(torch.load(file, weights_only=True))
    return dataclasses.replace(like, model=_Teacher(small.tags, members, encode))


def _fit(loss: TaggingLoss, examples: list[Example], schedule: Schedule, file: Path) -> None:
    unfinished = Path(f"{file}.checkpoint")
    weights = Trainer(loss).fit(
        lambda _, rng: group(examples, _BATCH_TOKENS, rng),
        schedule,
        checkpoint=Checkpoint(unfinished, [schedule, *examples], resume=unfinished.exists()),
    )
    for name, parameter in loss.named_parameters():
        parameter.detach().copy_(torch.from_numpy(weights[name.removeprefix("network.")]))
    with write_atomically(file) as stream:
        torch.save(loss.state_dict(), stream)
    unfinished.unlink()


def notes_on(teacher: Bundle, sentences: list[Sentence]) -> Notes:
    """Map each sentence's words to [words, notes], by a teacher that has learned notes."""
    pipeline, model = Pipeline(teacher), teacher.model
    assert isinstance(model, _Teacher)
    by_group = (model.notes(pipeline.batch(batch)) for batch in _labelling_groups(sentences))
    return {words: rows for notes in by_group for words, rows in notes.items()}


def probabilities_on(teacher: Bundle, labelled: Sequence[Sentence]) -> TagProbabilities:
    """Map each sentence's words to [segments, conventions, tags], given the sentence's cuts."""
    model = teacher.model
    assert isinstance(model, _Teacher)
    by_group = (
        model.probabilities(to_examples(batch, teacher.shapes))
        for batch in _labelling_groups(labelled)
    )
    return {words: rows for probabilities in by_group for words, rows in probabilities.items()}


def _labelling_groups(sentences: Sequence[Sentence]) -> Iterator[Sequence[Sentence]]:
    """Yield the groups that were labelled together, whose encoding has been kept."""
    for first in range(0, len(sentences), distillation.SENTENCES_AT_ONCE):
        yield sentences[first : first + distillation.SENTENCES_AT_ONCE]


def _encoded(
    documents: Sequence[Document], shapes: ShapeRules, encode: _Encode
) -> tuple[list[Example], _StatesByWords]:
    """Return examples that are short enough for XLM-R, and each one's [words, width] states."""
    examples: list[Example] = []
    states: _StatesByWords = {}
    for document in documents:
        whole = to_examples(document.sentences, shapes)
        parts = xlmr.stretches(example.words for example in whole)
        stretches = [whole[number].part(part) for number, part in parts]
        words = [tuple(example.words) for example in stretches]
        states.update(zip(words, encode(words), strict=True))
        examples += stretches
    return examples, states
