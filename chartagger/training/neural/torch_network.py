"""The network in PyTorch, for training. `models/neural/network.py` computes the same in NumPy."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from chartagger.arrays import Arrays, Indices, ranges
from chartagger.labels import POSITIONS, Scheme
from chartagger.models.neural.network import IOBES_COLUMNS
from chartagger.models.neural.packing import Packing
from chartagger.models.neural.vocabularies import Inputs

_CHARACTER_WIDTH = 32
_EMBEDDING_WIDTH = 48
# Finite, so that gradients stay defined.
_FORBIDDEN = -1e4
_TINY = 1e-30


class Features(NamedTuple):
    """A batch. Each distinct word is encoded once; `word_of_token` spreads the results."""

    characters: Indices  # [characters of the distinct words]: embedding rows
    character_features: list[np.typing.NDArray[np.float32]]  # [those characters, width]
    spellings: list[str]  # the distinct words
    word_lengths: Indices  # [distinct words]: the characters in each
    words: Indices  # [distinct words]: embedding rows
    pieces: Indices  # [pieces of the distinct words]: SentencePiece ids
    piece_counts: Indices  # [distinct words]: the pieces in each
    vectors: np.typing.NDArray[np.float32]  # [distinct words, width]
    word_of_token: Indices  # [tokens]: each one's place among the distinct words
    sentence_lengths: Indices  # [sentences]: the tokens in each
    sentence_features: np.typing.NDArray[np.float32] | None  # [sentences, width]
    sentences: list[list[str]]  # for a teacher, which looks up more about them

    @property
    def token_lengths(self) -> Indices:
        """[tokens]: the characters in each."""
        return self.word_lengths[self.word_of_token]


class Shape(NamedTuple):
    """The sizes of the layers. Those of a BiLSTM are for each direction."""

    spelling: int
    token: int
    sentence: int
    hidden: int
    layers: int
    sentence_features: int = 0

    @classmethod
    def around(cls, width: int, layers: int) -> Shape:
        """Sizes in proportion to the sentence layer's `width`, rounded up to multiples of 8."""
        spelling, token, hidden = (8 * math.ceil(width * thirds / 24) for thirds in (2, 4, 3))
        return cls(spelling, token, width, hidden, layers)

    @classmethod
    def of(cls, weights: Arrays) -> Shape:
        """The sizes of a stored network."""
        layers = {name.split(".")[1] for name in weights if name.startswith("sentence.")}
        spelling, sentence = (
            weights[f"{name}.forwards.weight_hh_l0"].shape[1] for name in ("spelling", "sentence.0")
        )
        token, hidden = len(weights["token.bias"]), len(weights["from_context.bias"])
        given = weights["from_sentence.weight"].shape[1] if "from_sentence.weight" in weights else 0
        return cls(spelling, token, sentence, hidden, len(layers), given)


class BiLSTM(nn.Module):
    """A BiLSTM that pads groups of similar length. Packed sequences are far slower on a CPU."""

    def __init__(self, inputs: int, width: int) -> None:
        super().__init__()
        self.forwards = nn.LSTM(inputs, width)
        self.backwards = nn.LSTM(inputs, width)

    def forward(self, items: Tensor, lengths: Indices, groups: int = 1) -> Tensor:
        """[items, 2 × width]: the forward and the backward state at each item.

        Args:
            items: [items, inputs]: the sequences, laid end to end.
            lengths: [sequences]: the items in each.
            groups: How many groups of similar length to run them in.
        """
        starts = np.cumsum(lengths) - lengths
        order = np.argsort(lengths, kind="stable")
        outputs: tuple[list[Tensor], list[Tensor]] = ([], [])
        sources = np.empty((2, len(items)), np.intp)
        done = 0
        for group in filter(len, np.array_split(order, groups)):
            steps = np.arange(lengths[group].max())[:, None]
            real = steps < lengths[group]  # [steps, sequences]
            places = (steps, lengths[group] - 1 - steps)
            for side, lstm in enumerate((self.forwards, self.backwards)):
                index = np.where(real, starts[group] + places[side], 0)
                padded = take(items, index.ravel()).view(*index.shape, -1)
                outputs[side].append(lstm(padded)[0].flatten(0, 1))
                sources[side, index[real]] = done + np.flatnonzero(real)
            done += real.size
        return torch.cat([take(torch.cat(outputs[side]), sources[side]) for side in (0, 1)], dim=1)


class CRF(nn.Module):
    """A CRF over the labels of each token's characters.

    `start`: [tags] and `end`: [tags] score a token's first and last tag, and `join`: [tags, tags]
    scores one segment's tag followed by the next one's.
    """

    def __init__(self, tags: int) -> None:
        super().__init__()
        self.start = nn.Parameter(torch.zeros(tags))
        self.join = nn.Parameter(torch.zeros(tags, tags))
        self.end = nn.Parameter(torch.zeros(tags))

    def log_partition(self, scores: Tensor, lengths: Indices) -> Tensor:
        """[tokens]: the log of the summed weight of each token's paths.

        Args:
            scores: [characters end to end, 4, tags], for the positions B, I, E and S.
            lengths: [tokens]: the characters in each.
        """
        packing = Packing(lengths)
        steps = torch.split(take(scores, packing.to_flat), packing.sizes)
        join = self.join.exp()
        opening = self.start.expand(len(lengths), -1)  # [tokens, tags]
        continuing = torch.full_like(opening, _FORBIDDEN)
        finished = []
        for step, going_on in zip(steps, [*packing.sizes[1:], 0], strict=True):
            begin, inside, end, single = step.unbind(dim=1)
            closed = torch.logaddexp(continuing + end, opening + single)
            continuing = torch.logaddexp(opening + begin, continuing + inside)[:going_on]
            closed, ended = torch.split(closed, [going_on, len(closed) - going_on])
            finished.append(ended)
            peak = closed.detach().amax(dim=1, keepdim=True)
            opening = ((closed - peak).exp() @ join + _TINY).log() + peak
        totals = torch.logsumexp(torch.cat(finished[::-1]) + self.end, dim=1)
        return take(totals, packing.rank)

    def log_likelihood(self, scores: Tensor, lengths: Indices, allowed: Tensor) -> Tensor:
        """[tokens]: the log probability of the paths that keep to the `allowed` labels.

        `scores` and `allowed` are [characters end to end, 4, tags], and `lengths` is [tokens].
        """
        both = torch.cat([scores.masked_fill(~allowed, _FORBIDDEN), scores])
        kept, everything = self.log_partition(both, np.tile(lengths, 2)).chunk(2)
        return kept - everything


class TorchNetwork(nn.Module):
    def __init__(
        self,
        inputs: Inputs,
        tags: Sequence[str],
        *,
        scheme: Scheme,
        shape: Shape,
        dropout: float,
    ) -> None:
        super().__init__()
        self.scheme = scheme
        self.dropout = dropout
        self.characters = nn.Embedding(len(inputs.characters) + 1, _CHARACTER_WIDTH)
        self.words = nn.Embedding(len(inputs.words) + 1, _EMBEDDING_WIDTH)
        self.pieces = nn.EmbeddingBag(inputs.pieces.get_piece_size(), _EMBEDDING_WIDTH)
        nn.init.normal_(self.words.weight, std=0.1)
        nn.init.normal_(self.pieces.weight, std=0.1)
        added_width = sum(source.width for source in inputs.character_sources)
        self.spelling = BiLSTM(_CHARACTER_WIDTH + added_width, shape.spelling)
        token_inputs = 2 * (shape.spelling + _EMBEDDING_WIDTH + inputs.vectors.width)
        self.token = nn.Linear(token_inputs, shape.token)
        self.sentence = nn.ModuleList(
            BiLSTM(2 * shape.sentence if layer else shape.token, shape.sentence)
            for layer in range(shape.layers)
        )
        self.from_character = nn.Linear(2 * shape.spelling, shape.hidden, bias=False)
        self.from_context = nn.Linear(2 * shape.sentence + shape.token, shape.hidden)
        self.labels = nn.Linear(shape.hidden, len(POSITIONS[scheme]) * len(tags))
        self.crf = CRF(len(tags))
        if shape.sentence_features:
            self.from_sentence = nn.Linear(shape.sentence_features, shape.hidden, bias=False)

    def _drop(self, values: Tensor) -> Tensor:
        return drop(values, self.dropout * self.training)

    def forward(self, batch: Features) -> Tensor:
        """Label scores: [characters of the tokens end to end, 4, tags]."""
        return self.read(batch)[0]

    def read(self, batch: Features) -> tuple[Tensor, Tensor]:
        """The [characters, 4, tags] label scores, and the [tokens, width] states behind them."""
        letters, states = self.encode(batch)
        return self.score(batch, letters, states), states

    def encode(self, batch: Features, extra_vectors: Tensor | None = None) -> tuple[Tensor, Tensor]:
        """Run the token encoder and the sentence encoder.

        Args:
            batch: The sentences.
            extra_vectors: [tokens, token width], added to the token vectors. A teacher gets them
                from a larger encoder.

        Returns:
            [characters of the tokens, hidden width]: each character's share of the hidden layer.
            [tokens, 2 × sentence width + token width]: each token's state in its sentence.
        """
        starts = np.cumsum(batch.word_lengths) - batch.word_lengths
        characters = self.characters(self._tensor(batch.characters))
        characters = torch.cat([characters, *map(self._tensor, batch.character_features)], dim=1)
        letters = self.spelling(characters, batch.word_lengths, 3)
        forwards, backwards = letters.chunk(2, dim=1)
        piece_starts = np.cumsum(batch.piece_counts) - batch.piece_counts
        word_inputs = [
            take(forwards, starts + batch.word_lengths - 1),
            take(backwards, starts),
            self.words(self._tensor(batch.words)),
            self.pieces(self._tensor(batch.pieces), self._tensor(piece_starts)),
            self._tensor(batch.vectors),
        ]
        words = torch.tanh(self.token(self._drop(torch.cat(word_inputs, dim=1))))
        tokens = take(words, batch.word_of_token)  # [tokens, width]
        context = tokens = self._drop(tokens if extra_vectors is None else tokens + extra_vectors)
        for layer in self.sentence:
            context = self._drop(layer(context, batch.sentence_lengths))
        places = ranges(starts[batch.word_of_token], batch.token_lengths)
        shares = take(self.from_character(letters), places)
        return shares, torch.cat([context, tokens], dim=1)

    def score(self, batch: Features, letters: Tensor, states: Tensor) -> Tensor:
        """[characters, 4, tags]: the label scores. Only this step reads the sentence features.

        `letters`: [characters, hidden width] and `states`: [tokens, width] are from `encode`.
        """
        per_token = self.from_context(states)
        if batch.sentence_features is not None:
            given = self._tensor(batch.sentence_features.repeat(batch.sentence_lengths, axis=0))
            per_token = per_token + self.from_sentence(given)
        hidden = letters + take(per_token, np.arange(len(states)).repeat(batch.token_lengths))
        scores: Tensor = self.labels(hidden.relu()).view(len(hidden), -1, len(self.crf.start))
        return scores if self.scheme == "iobes" else scores[:, IOBES_COLUMNS[self.scheme]]

    def _tensor(self, array: np.typing.NDArray[np.generic]) -> Tensor:
        return torch.as_tensor(array, device=self.labels.weight.device)


def drop(values: Tensor, rate: float) -> Tensor:
    """Dropout on a tensor of any shape. It is much quicker on a CPU than `nn.Dropout`."""
    return values * torch.rand_like(values).ge_(rate).div_(1 - rate) if rate else values


def zero_with_gradients(tensors: Sequence[Tensor], gradients: Sequence[Any]) -> Tensor:
    """A scalar 0 whose gradient for each tensor is the given NumPy array, of the same shape.

    Adding it to a value that was computed in NumPy lets PyTorch train through that value.
    """
    terms = [
        ((tensor - tensor.detach()) * tensor.new_tensor(gradient)).sum()
        for tensor, gradient in zip(tensors, gradients, strict=True)
    ]
    return torch.stack(terms).sum()


def take(values: Tensor, index: Indices) -> Tensor:
    """[places, ...]: the rows of `values`: [rows, ...] at `index`: [places]."""
    return values.index_select(0, torch.as_tensor(index, device=values.device))
