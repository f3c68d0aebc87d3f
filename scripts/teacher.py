"""A large teacher: the usual network, which also reads XLM-R's state for each word.

It only labels text for a small network to learn from. It is never shipped.
"""

from __future__ import annotations

import functools
import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

import distillation
import numpy as np
import torch
import xlmr
from grammar import Grammarian, Notes
from networks import model_of, with_model
from soft_labels import TagChances, tag_chances
from torch import Tensor, nn

from chartagger import Document, Sentence, Tagger
from chartagger.files import write_atomically
from chartagger.progress import notify
from chartagger.taggers.examples import to_examples
from chartagger.taggers.model import Batch, Decoded, Example, Search
from chartagger.taggers.neural.batches import Featurizer, group
from chartagger.taggers.neural.inputs import spelling
from chartagger.taggers.neural.lattice import Lattice
from chartagger.taggers.neural.learner import one_cycle
from chartagger.taggers.neural.model import NeuralModel, decode_lattices
from chartagger.taggers.neural.packing import Packing
from chartagger.taggers.neural.torch_network import CRF, Features, Shape, TorchNetwork
from chartagger.taggers.neural.transitions import Transitions
from chartagger.taggers.shapes import ShapeRules
from chartagger.taggers.tagger import pipeline_of

_StatesByWords = dict[tuple[str, ...], xlmr.States]
_Encode = Callable[[Sequence[Sequence[str]]], list[xlmr.States]]

_SHAPE = Shape(spelling=64, token=128, sentence=128, hidden=96, layers=1)
_LEARNING_RATE = 4e-3
_BATCH_TOKENS = 700
_DROPOUT = 0.3
_SENTENCES_AT_ONCE = 100


def _stretches(sentences: Iterable[Sequence[str]]) -> Iterator[tuple[int, slice]]:
    """Each sentence's index, with the parts of equal length that the encoder reads it in."""
    for index, words in enumerate(sentences):
        size = -(-len(words) // -(-len(words) // xlmr.MAX_WORDS))
        yield from ((index, slice(at, at + size)) for at in range(0, len(words), size))


class _Network(TorchNetwork):
    def __init__(self, like: NeuralModel, width: int, notes: Notes | None) -> None:
        super().__init__(like.inputs, like.tags, scheme="iobes", shape=_SHAPE, dropout=_DROPOUT)
        # A few of XLM-R's dimensions are far larger than the rest, so each is standardised.
        self.mean, self.deviation = (nn.Buffer(torch.ones(width)) for _ in range(2))
        self.from_encoder = nn.Sequential(
            nn.Linear(width, 256), nn.ReLU(), nn.Linear(256, _SHAPE.token)
        )
        self.grammarian = Grammarian(self.from_context.in_features, notes) if notes else None

    def consult(self, features: Features, states: Sequence[xlmr.States]) -> tuple[Tensor, Tensor]:
        encoded = (torch.from_numpy(np.concatenate(states)).float() - self.mean) / self.deviation
        return self.encode(features, torch.tanh(self.from_encoder(self._drop(encoded))))


class _Teacher(NeuralModel):
    """Networks over one encoder, decoded with their scores averaged."""

    def __init__(self, like: NeuralModel, networks: list[_Network], encode: _Encode) -> None:
        self.tags = like.tags
        self._featurizer = Featurizer(like.inputs, like.tags, Counter())
        self._networks, self._encode = networks, encode
        weights = ({n: a.numpy() for n, a in it.state_dict().items()} for it in networks)
        self._transitions = Transitions.of(*weights)

    def decode(self, batch: Batch, search: Search) -> Decoded:
        with torch.inference_mode():
            return decode_lattices(self._lattices(batch), search)

    def notes(self, batch: Batch) -> Notes:
        chances = []
        with torch.inference_mode():
            for features, states in self._inputs(batch):
                scores = [
                    it.grammarian.scores(it.consult(features, states)[1])
                    for it in self._networks
                    if it.grammarian
                ]
                chances.append(torch.stack(scores).sigmoid().mean(dim=0).half().numpy())
        rows = np.split(np.concatenate(chances), np.cumsum(batch.lengths)[:-1])
        return dict(zip((tuple(words) for words, _ in batch.sentences()), rows, strict=True))

    def chances(self, examples: list[Example]) -> TagChances:
        crf = CRF(len(self.tags))
        crf.load_state_dict(
            {n: torch.tensor(getattr(self._transitions, n)) for n in crf.state_dict()}
        )
        cuts = iter([n for n, _ in reading] for it in examples for _, reading in it.labelled())
        found = []
        for features, states in self._inputs(Batch.of(it.words for it in examples)):
            own = list(itertools.islice(cuts, len(features.word_of_token)))
            scores = self._under_each_convention(features, states)
            found.append(torch.stack([tag_chances(crf, it, own) for it in scores], dim=1))
        segments = [sum(len(reading) for _, reading in it.labelled()) for it in examples]
        rows = np.split(torch.cat(found).half().numpy(), np.cumsum(segments)[:-1])
        return dict(zip((tuple(it.words) for it in examples), rows, strict=True))

    @torch.no_grad()
    def _under_each_convention(self, features: Features, states: list[xlmr.States]) -> list[Tensor]:
        assert features.conventions is not None
        sentences, count = features.conventions.shape
        certain = np.eye(count, dtype=np.float32)
        told = [features._replace(conventions=np.tile(it, (sentences, 1))) for it in certain]
        return self._scores(told, states)

    def _scores(self, alike: list[Features], states: list[xlmr.States]) -> list[Tensor]:
        """For features that differ only in their conventions, and so share one encoding."""
        encoded = [(it, it.consult(alike[0], states)) for it in self._networks]
        return [
            torch.stack([network.score(features, *own) for network, own in encoded]).mean(dim=0)
            for features in alike
        ]

    def _inputs(self, batch: Batch) -> Iterator[tuple[Features, list[xlmr.States]]]:
        whole = [words for words, _ in batch.sentences()]
        sentences = [whole[index][part] for index, part in _stretches(whole)]
        states = self._encode(sentences)
        for first in range(0, len(sentences), _SENTENCES_AT_ONCE):
            part = slice(first, first + _SENTENCES_AT_ONCE)
            yield self._featurizer.features(sentences[part], None), states[part]

    def _lattices(self, batch: Batch) -> Iterator[Lattice]:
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


def train(
    documents: Sequence[Document],
    like: Tagger,
    path: Path,
    *,
    epochs: int,
    networks: int,
    encoder: xlmr.Encoder = xlmr.BASE,
    notes: Notes | None = None,
) -> Tagger:
    """A teacher with the tags, vocabularies and rules of the small model `like`.

    Its networks are kept in files that are named after `path`, and read from them next time.
    """
    small, shapes = model_of(like), pipeline_of(like).bundle.shapes
    encode = functools.partial(xlmr.states, encoder=encoder, folder=path.parent)
    members = []
    for seed in range(1, networks + 1):
        file = Path(f"{path}-{seed}.pt")
        if not file.exists():
            notify(f"== {file.stem}")
            encoded = _encoded(documents, shapes, encode)
            network = _fit(small, *encoded, notes, epochs, seed)
            with write_atomically(file) as stream:
                torch.save(network.state_dict(), stream)
        members.append(_Network(small, encoder.width, notes).eval())
        members[-1].load_state_dict(torch.load(file, weights_only=True))
    return with_model(like, _Teacher(small, members, encode))


def notes_on(large: Tagger, sentences: list[Sentence]) -> Notes:
    """The chance of each note on each word, by a teacher that has learned notes."""
    pipeline = pipeline_of(large)
    model = pipeline.bundle.model
    assert isinstance(model, _Teacher)
    found = (model.notes(pipeline.batch(group)) for group in _as_labelled(sentences))
    return {words: rows for group in found for words, rows in group.items()}


def chances_on(large: Tagger, labelled: Sequence[Sentence]) -> TagChances:
    """The chance of each tag on each segment as it is cut, by a teacher that knows conventions."""
    bundle = pipeline_of(large).bundle
    model = bundle.model
    assert isinstance(model, _Teacher)
    found = (model.chances(to_examples(group, bundle.shapes)) for group in _as_labelled(labelled))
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
        parts = _stretches(example.words for example in whole)
        own = [Example(whole[n].words[part], whole[n].targets[part]) for n, part in parts]
        words = [tuple(example.words) for example in own]
        states.update(zip(words, encode(words), strict=True))
        examples += own
    return examples, states


def _fit(
    like: NeuralModel,
    examples: list[Example],
    states: _StatesByWords,
    notes: Notes | None,
    epochs: int,
    seed: int,
) -> _Network:
    torch.manual_seed(seed)
    rng = np.random.default_rng(seed)
    sample = torch.from_numpy(np.concatenate(list(states.values())[::10])).float()
    network = _Network(like, sample.shape[1], notes)
    network.mean.copy_(sample.mean(dim=0))
    network.deviation.copy_(sample.std(dim=0))
    counts = Counter(spelling(word) for example in examples for word in example.words)
    featurizer = Featurizer(like.inputs, like.tags, counts)
    parameters = list(network.parameters())
    optimizer = torch.optim.AdamW(parameters, betas=(0.9, 0.95), weight_decay=0.02, fused=True)
    for epoch in range(epochs):
        batches = group(examples, _BATCH_TOKENS, rng)
        total = 0.0
        for step, batch in enumerate(batches):
            sentences = [example.words for example in batch]
            features = featurizer.features(sentences, rng)
            letters, context = network.consult(features, [states[tuple(it)] for it in sentences])
            scores = network.score(features, letters, context)
            allowed = torch.as_tensor(featurizer.allowed(batch))
            loss = -network.crf.log_likelihood(scores, features.token_lengths, allowed).mean()
            if network.grammarian:
                loss = loss + network.grammarian(sentences, context)
            optimizer.zero_grad()
            loss.backward()  # type: ignore[no-untyped-call]
            nn.utils.clip_grad_norm_(parameters, 1.0)
            progress = (epoch + step / len(batches)) / epochs
            optimizer.param_groups[0]["lr"] = _LEARNING_RATE * one_cycle(progress)
            optimizer.step()
            total += loss.item()
        notify(f"epoch {epoch + 1}/{epochs}: loss {total / len(batches):.4f}")
    return network
