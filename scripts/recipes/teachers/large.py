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
        states = [self._training_states[tuple(words)] for words in batch.sentences]
        letters, context = self.encode_with(batch, states)
        return self.score(batch, letters, context), context

    def encode_with(self, batch: Features, states: Sequence[xlmr.States]) -> tuple[Tensor, Tensor]:
        encoded = (torch.from_numpy(np.concatenate(states)).float() - self.mean) / self.deviation
        return self.encode(batch, torch.tanh(self.from_encoder(self._drop(encoded))))


class _Teacher(NeuralModel):
    """Networks over one encoder, decoded with their scores averaged."""

    def __init__(self, tags: list[str], losses: list[TaggingLoss], encode: _Encode) -> None:
        self.tags = tags
        self._featurizer = losses[0].featurizer
        networks = [it.network for it in losses if isinstance(it.network, _Network)]
        self._networks, self._encode = networks, encode
        self._heads = [it.auxiliary_head for it in losses]
        self.each_weights = [{n: a.numpy() for n, a in x.state_dict().items()} for x in networks]
        self._transitions = Transitions.of(*self.each_weights)

    def decode(self, batch: Batch, search: Search) -> Decoded:
        with torch.inference_mode():
            return decode_lattices(self.lattices(batch), search)

    def notes(self, batch: Batch) -> Notes:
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
        crf = CRF(len(self.tags))
        crf.load_state_dict(
            {n: torch.tensor(getattr(self._transitions, n)) for n in crf.state_dict()}
        )
        cuts = iter([n for n, _ in reading] for it in examples for _, reading in it.labelled())
        found = []
        for features, states in self._inputs(Batch.of(it.words for it in examples)):
            own = list(itertools.islice(cuts, len(features.word_of_token)))
            scores = self._under_each_convention(features, states)
            found.append(torch.stack([tag_probabilities(crf, it, own) for it in scores], dim=1))
        segments = [sum(len(reading) for _, reading in it.labelled()) for it in examples]
        rows = np.split(torch.cat(found).half().numpy(), np.cumsum(segments)[:-1])
        return dict(zip((tuple(it.words) for it in examples), rows, strict=True))

    @torch.no_grad()
    def _under_each_convention(self, features: Features, states: list[xlmr.States]) -> list[Tensor]:
        assert features.sentence_features is not None
        sentences, count = features.sentence_features.shape
        certain = np.eye(count, dtype=np.float32)
        given = [features._replace(sentence_features=np.tile(it, (sentences, 1))) for it in certain]
        return self._scores(given, states)

    def _scores(self, alike: list[Features], states: list[xlmr.States]) -> list[Tensor]:
        """For features that differ only in their conventions, and so share one encoding."""
        encoded = [(it, it.encode_with(alike[0], states)) for it in self._networks]
        return [
            torch.stack([network.score(features, *own) for network, own in encoded]).mean(dim=0)
            for features in alike
        ]

    def _inputs(self, batch: Batch) -> Iterator[tuple[Features, list[xlmr.States]]]:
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
                {n - done: it for n, it in batch.patterns.items() if 0 <= n - done < count}
            )
            done += count
            yield lattice


class _Committee(NeuralModel):
    """Teachers with one tag set and other inputs, decoded with their scores averaged."""

    def __init__(self, members: Sequence[_Teacher]) -> None:
        self.tags, self._members = members[0].tags, members
        self._transitions = Transitions.of(*(w for member in members for w in member.each_weights))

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
    """A teacher with the tags, vocabularies and rules of the small model `like`.

    If it is `warm` it also starts from that model's weights, which suits a small corpus.
    Its networks are kept in files that are named after `path`, and read from them next time.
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
    """The probability of each note on each word, by a teacher that has learned notes."""
    pipeline, model = Pipeline(teacher), teacher.model
    assert isinstance(model, _Teacher)
    found = (model.notes(pipeline.batch(group)) for group in _as_labelled(sentences))
    return {words: rows for group in found for words, rows in group.items()}


def probabilities_on(teacher: Bundle, labelled: Sequence[Sentence]) -> TagProbabilities:
    """The probability of each tag on each segment as it is cut, under each convention."""
    model = teacher.model
    assert isinstance(model, _Teacher)
    found = (model.probabilities(to_examples(it, teacher.shapes)) for it in _as_labelled(labelled))
    return {words: rows for group in found for words, rows in group.items()}


def _as_labelled(sentences: Sequence[Sentence]) -> Iterator[Sequence[Sentence]]:
    """The groups that were labelled together, whose encoding has been kept."""
    for first in range(0, len(sentences), distillation.SENTENCES_AT_ONCE):
        yield sentences[first : first + distillation.SENTENCES_AT_ONCE]


def _encoded(
    documents: Sequence[Document], shapes: ShapeRules, encode: _Encode
) -> tuple[list[Example], _StatesByWords]:
    examples: list[Example] = []
    states: _StatesByWords = {}
    for document in documents:
        whole = to_examples(document.sentences, shapes)
        parts = xlmr.stretches(example.words for example in whole)
        own = [whole[n].part(part) for n, part in parts]
        words = [tuple(example.words) for example in own]
        states.update(zip(words, encode(words), strict=True))
        examples += own
    return examples, states
