"""The network in NumPy, for tagging. It computes what `training/neural/torch_network.py` does."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from chartagger.arrays import Arrays, Floats, Indices
from chartagger.caching import cached_property
from chartagger.labels import Scheme
from chartagger.models.base import Batch
from chartagger.models.neural.cache import EncodedWords, WordCache
from chartagger.models.neural.crf import Lattice, Transitions
from chartagger.models.neural.lstm import BiLSTM, side_by_side
from chartagger.models.neural.packing import Packing
from chartagger.models.neural.vocabularies import Inputs, spelling

# IOB is IOBES with E scored as I and S as B, so one lattice serves both.
IOBES_COLUMNS: dict[Scheme, list[int]] = {"iobes": [0, 1, 2, 3], "iob": [0, 1, 1, 0]}

# Sizes that keep the arrays of a step in the processor's cache.
_WORDS_AT_ONCE = 256
_LATTICE_CELLS = 600_000
# With this many tags, decoding is quicker if each character's tags are adjacent in memory.
_MANY_TAGS = 32

Value = TypeVar("Value")


class Context(NamedTuple):
    """The encoder's output for a batch."""

    encoded: EncodedWords
    slots: Indices  # [tokens]: where each token's word is in `encoded`
    states: Floats  # [tokens, 2 × sentence width]: the last sentence layer's hidden states

    def token_states(self) -> Floats:
        """[tokens, 2 × sentence width + token width]: each token's hidden state and its vector.

        This is what the chooser and the entity head read.
        """
        return np.concatenate([self.states, self.encoded.vectors.take(self.slots, axis=0)], axis=1)


class Network:
    def __init__(self, inputs: Inputs, stored: Arrays, tags: Sequence[str], scheme: Scheme) -> None:
        # A word's embedding is read only when the word is encoded, so that table stays as stored.
        self._words = stored["words.weight"]
        weights = {
            name: array.astype(np.float32)
            for name, array in stored.items()
            if array is not self._words
        }
        self._inputs = inputs
        self._tags = tags
        self._pieces = weights["pieces.weight"]
        self._spelling = BiLSTM(weights, "spelling")
        self._characters = weights["characters.weight"]
        self._token, self._token_bias = weights["token.weight"].T, weights["token.bias"]
        layers = {name.split(".")[1] for name in weights if name.startswith("sentence.")}
        self._sentence = [BiLSTM(weights, f"sentence.{layer}") for layer in range(len(layers))]
        self._from_character = weights["from_character.weight"].T
        width = 2 * self._sentence[-1].width
        self._from_state, self._from_token = np.split(weights["from_context.weight"].T, [width])
        self._hidden_bias = weights["from_context.bias"]
        self._from_sentence = weights.get("from_sentence.weight")
        by_place = np.arange(len(weights["labels.bias"])).reshape(-1, len(tags))
        rows = by_place[IOBES_COLUMNS[scheme]].ravel()
        self._labels, self._label_bias = (
            weights["labels.weight"][rows],
            weights["labels.bias"][rows],
        )
        self._transitions = Transitions.of(weights)
        self._cache = self._new_cache()
        sizes = (len(inputs.characters) + 1, len(inputs.words) + 1, inputs.pieces.get_piece_size())
        if sizes != (len(weights["characters.weight"]), len(self._words), len(self._pieces)):
            raise ValueError("the embeddings do not match the vocabularies")
        if not all(np.isfinite(array).all() for array in (self._words, *weights.values())):
            raise ValueError("some weights are not numbers")

    def lattices(self, batch: Batch, context: Context | None = None) -> Iterator[Lattice]:
        """The CRF lattices of the batch's words, in order, with a few thousand words in each."""
        encoded, slots, token_states = context or self.read(batch)
        hidden = token_states @ self._from_state
        if self._from_sentence is not None:
            if batch.sentence_features is None:
                raise ValueError("no stage gave the sentence features that the network reads")
            hidden += (batch.sentence_features @ self._from_sentence.T).repeat(batch.lengths, 0)
        lengths = encoded.lengths[slots]
        ends, size = lengths.cumsum(), _LATTICE_CELLS // len(self._labels)
        bounds = {0, len(slots), *ends.searchsorted(range(size, ends[-1], size)).tolist()}
        for first, last in itertools.pairwise(sorted(bounds)):
            packing = Packing(lengths[first:last])
            tokens = packing.sequence + first
            states = encoded.letters.take(encoded.starts[slots[tokens]] + packing.position, axis=0)
            states += hidden.take(tokens, axis=0)
            np.maximum(states, np.zeros(states.shape[1], np.float32), out=states)
            lattice = Lattice(self._score(states), packing, self._transitions, self._tags)
            lattice.bind(_between(batch.patterns, first, last))
            if unlikely := _between(batch.unlikely, first, last):
                lattice.discourage(unlikely)
            yield lattice

    def _score(self, states: Floats) -> Floats:
        """The [4, tags, characters] emission scores, from the [characters, hidden width] layer.

        Their order in memory is whichever is the quicker to decode.
        """
        num_tags = len(self._tags)
        if num_tags < _MANY_TAGS:
            scores = (self._labels @ states.T).reshape(4, num_tags, -1)
        else:
            scores = (states @ self._labels.reshape(4, num_tags, -1).swapaxes(1, 2)).swapaxes(1, 2)
        scores += self._label_bias.reshape(4, num_tags, 1)
        return scores

    def _new_cache(self) -> WordCache:
        return WordCache(len(self._token_bias), len(self._hidden_bias))

    def read(self, batch: Batch, *, cached: bool = True) -> Context:
        """Run the encoder, which all the heads share."""
        cache = self._cache if cached else self._new_cache()
        numbers = defaultdict[str, int](itertools.count().__next__)
        word_of_token = np.fromiter(map(numbers.__getitem__, batch.words), np.intp)
        encoded, slots = cache.find(list(numbers), self._encode)
        packing = Packing(np.array(batch.lengths))
        inputs, rows = encoded.vectors.take(slots, axis=0), word_of_token[packing.to_flat]
        for layer in self._sentence:
            inputs = side_by_side(layer.run(layer.project(inputs), rows, packing), packing)
            rows = packing.to_flat
        return Context(encoded, slots[word_of_token], inputs)

    def _encode(self, words: list[str]) -> Iterator[tuple[Floats, Floats]]:
        """Run the token encoder, which needs no context, over a few hundred words at a time.

        It yields their vectors as [words, token width], and each character's share of the hidden
        layer as [characters end to end, hidden width].
        """
        spellings = [spelling(word) for word in words]
        all_pieces = self._inputs.piece_rows(spellings)
        for first in range(0, len(words), _WORDS_AT_ONCE):
            group = spellings[first : first + _WORDS_AT_ONCE]
            packing = Packing(np.array([len(word) for word in group]))
            states = self._spell(group, packing)
            features = [
                *states.take(packing.last, axis=1),
                self._words[self._inputs.word_rows(group)],
                self._mean_of_pieces(all_pieces[first : first + _WORDS_AT_ONCE]),
                self._inputs.vectors.lookup(self._inputs.vector_rows(group)),
            ]
            inputs = np.concatenate(features, axis=1, dtype=np.float32)
            vectors = np.tanh(inputs @ self._token + self._token_bias)
            letters = side_by_side(states, packing) @ self._from_character
            letters += (vectors @ self._from_token + self._hidden_bias).repeat(packing.lengths, 0)
            yield vectors, letters

    @cached_property
    def _character_gates(self) -> Floats:
        """[4, 2, known characters + 1, width]: the embeddings, projected for the spelling LSTM."""
        return self._spelling.project(self._characters)

    def _spell(self, words: list[str], packing: Packing) -> Floats:
        """[2, packed characters, width]: the spelling LSTM's hidden states."""
        rows = self._inputs.character_rows(words)
        if not (sources := self._inputs.character_sources):
            return self._spelling.run(self._character_gates, rows[packing.to_flat], packing)
        features = (source.features(words) for source in sources)
        characters = np.hstack([self._characters[rows], *features])
        return self._spelling.run_on(characters, packing)

    def _mean_of_pieces(self, bags: list[list[int]]) -> Floats:
        """[words, embedding]: the mean embedding of each word's SentencePiece pieces."""
        counts = np.array([len(bag) for bag in bags])
        embedded = self._pieces.take(list(itertools.chain.from_iterable(bags)), axis=0)
        sums: Floats = np.add.reduceat(embedded, counts.cumsum() - counts)
        sums /= counts[:, None]
        return sums


def _between(by_word: dict[int, Value], first: int, last: int) -> dict[int, Value]:
    """The entries for the words from `first` up to `last`, renumbered from 0."""
    return {index - first: value for index, value in by_word.items() if first <= index < last}
