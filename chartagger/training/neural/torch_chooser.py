"""The head that chooses among candidates, in PyTorch, and its loss.

`models/neural/chooser.py` computes the same in NumPy.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor, nn

from chartagger.arrays import Indices, owners_of
from chartagger.models.neural.chain import LARGEST_MOVE, Posteriors, Scores, posteriors
from chartagger.models.neural.chooser import MEASURES, WORD_MEASURES, ChoiceTables, measure
from chartagger.morphology.dictionary import Candidates, Dictionary
from chartagger.morphology.features import STATES
from chartagger.morphology.index import LETTERS, lengths_of, letter_codes
from chartagger.morphology.morphs import TAGS
from chartagger.text.diacritics import LABELS, UNKNOWN
from chartagger.training.agreement import Agreement, Supervisor
from chartagger.training.examples import Example, WordAnnotation
from chartagger.training.neural.torch_network import BiLSTM, Features, drop, take

_EMBEDDING_WIDTH = 64
_WIDTH = 128
_SENTENCE_WIDTH = 96
_LETTER_WIDTH = 32
_SPELLING_WIDTH = 64
# So that a stem which the dictionary gains later is judged by its pattern and class.
_KEY_DROPOUT = 0.1
# The vowels of listed words teach the patterns, which the few unlisted ones could not.
_LISTED_WORDS_SPELLED = 0.06
_VOWEL_WEIGHT = 0.5


class TorchChooser(nn.Module):
    def __init__(self, tables: ChoiceTables, encoder_width: int, dropout: float) -> None:
        super().__init__()
        self.tables, self.dropout = tables, dropout
        self.embeddings = nn.EmbeddingBag(len(tables.keys) + 1, _EMBEDDING_WIDTH, mode="sum")
        nn.init.normal_(self.embeddings.weight, std=0.05)
        nn.init.zeros_(self.embeddings.weight[0])
        self.tags = nn.Linear(_EMBEDDING_WIDTH, len(TAGS))
        self.none_tags = nn.Parameter(torch.zeros(len(STATES), len(TAGS)))
        self.from_encoder = nn.Linear(encoder_width, _WIDTH, bias=False)
        self.from_summary = nn.Linear(_EMBEDDING_WIDTH + WORD_MEASURES, _WIDTH)
        self.sentence = BiLSTM(_WIDTH, _SENTENCE_WIDTH)
        self.hidden = nn.Linear(2 * _SENTENCE_WIDTH + _WIDTH, _WIDTH)
        self.queries = nn.Linear(_WIDTH, _EMBEDDING_WIDTH + MEASURES)
        nn.init.constant_(self.queries.bias[-MEASURES:], 2.0)
        self.none = nn.Linear(_WIDTH, len(STATES))
        nn.init.constant_(self.none.bias, -5.0)
        self.moves = nn.Linear(_WIDTH, len(STATES) ** 2)
        self.letters = nn.Embedding(LETTERS, _LETTER_WIDTH)
        self.states = nn.Embedding(len(STATES), _LETTER_WIDTH)
        self.to_letters = nn.Linear(_WIDTH, _LETTER_WIDTH)
        self.spelling = BiLSTM(2 * _LETTER_WIDTH, _SPELLING_WIDTH)
        self.vowels = nn.Linear(2 * _SPELLING_WIDTH, LABELS)

    def vectors(
        self, dictionary: Dictionary, found: Candidates, rng: np.random.Generator | None
    ) -> Tensor:
        """[candidates, embedding]"""
        tables = dictionary.prefixes, dictionary.stems, dictionary.suffixes
        vectors = []
        for morphs, numbers in zip(tables, found[1:4], strict=True):
            used, places = np.unique(numbers, return_inverse=True)
            rows = self.tables.rows(morphs, used)
            if rng and morphs is dictionary.stems:
                rows[rng.random(len(rows)) < _KEY_DROPOUT, :2] = 0
            known = self._tensor((rows > 0).astype(np.float32))
            summed = self.embeddings(self._tensor(rows), per_sample_weights=known)
            vectors.append(take(summed, places))
        return vectors[0] + vectors[1] + vectors[2]

    def read(self, states: Tensor, summaries: Tensor, words: Indices, lengths: Indices) -> Tensor:
        """[tokens, width]: the hidden layer. The arguments are those of `Chooser.read`."""
        mixed = torch.tanh(self.from_encoder(states) + take(self.from_summary(summaries), words))
        rate = self.dropout * self.training
        mixed = drop(mixed, rate)
        context = drop(self.sentence(mixed, lengths), rate)
        hidden: Tensor = self.hidden(torch.cat([context, mixed], dim=1)).relu()
        return hidden

    def vowel_scores(self, words: Sequence[str], hidden: Tensor, states: Indices) -> Tensor:
        lengths = lengths_of(words)
        context = torch.tanh(self.to_letters(hidden) + self.states(self._tensor(states)))
        letters = self.letters(self._tensor(letter_codes("".join(words))))
        inputs = torch.cat([letters, take(context, owners_of(lengths))], dim=1)
        scores: Tensor = self.vowels(self.spelling(inputs, lengths))
        return scores

    def loss(
        self,
        supervisor: Supervisor,
        batch: Features,
        states: Tensor,
        examples: list[Example],
        rng: np.random.Generator,
    ) -> Tensor:
        """The negative log probability, for each token, of the candidates that agree with gold."""
        dictionary, tokens = supervisor.dictionary, batch.word_of_token
        listed = dictionary.look_up(batch.spellings)
        measures = measure(dictionary, listed, len(batch.spellings))
        vectors = self.vectors(dictionary, listed, rng)
        means = vectors.new_zeros(len(batch.spellings), vectors.shape[1]).index_add(
            0, self._tensor(listed.word), vectors * self._tensor(measures.shares)[:, None]
        )
        summaries = torch.cat([means, self._tensor(measures.words)], dim=1)
        hidden = self.read(states, summaries, tokens, batch.sentence_lengths)

        found, places = listed.spread(tokens, len(batch.spellings))
        # The batch may show these words misspelled, but the annotations fit the right spelling.
        words = [word for example in examples for word in example.words]
        word_annotations = [
            annotation for example in examples for annotation in example.word_annotations
        ]
        agreement = supervisor.agreement(words, found, word_annotations)
        full = take(torch.cat([vectors, self._tensor(measures.candidates)], dim=1), places)
        scores = (full * take(self.queries(hidden), found.word)).sum(dim=1)
        none = self.none(hidden).masked_fill(self._tensor(~agreement.possible_none), -1e4)
        moves = (
            self.moves(hidden).clamp(-LARGEST_MOVE, LARGEST_MOVE).view(-1, len(STATES), len(STATES))
        )
        # A known tag is one more thing for a candidate to explain. The last column is for none.
        by_tag = nn.functional.pad(self.tags(vectors).log_softmax(dim=1), (0, 1))
        tagged = scores + by_tag[self._tensor(places), self._tensor(agreement.tags[found.word])]
        by_tag = nn.functional.pad(self.none_tags.log_softmax(dim=1), (0, 1))
        tagged_none = none + by_tag.T[self._tensor(agreement.tags)]
        in_states = dictionary.states(found)

        def log_partition(candidates: Tensor, of_none: Tensor) -> tuple[Tensor, Posteriors]:
            inputs = candidates, of_none, moves
            first, second, third = (tensor.detach().cpu().numpy() for tensor in inputs)
            arrays = Scores(found.word, in_states, first, second, third, batch.sentence_lengths)
            result = posteriors(arrays, for_training=True)
            # The gradient of a log partition is the posteriors, so this has its value and gradient.
            pairs = zip(inputs, (result.candidates, result.none, result.moves), strict=True)
            linear = [((x - x.detach()) * self._tensor(p)).sum() for x, p in pairs]
            return torch.stack(linear).sum() + result.log_partition, result

        everything, _ = log_partition(scores, none)
        agreeing, result = log_partition(
            (tagged + self._tensor(agreement.preferences)).masked_fill(
                self._tensor(~agreement.candidates), -1e4
            ),
            tagged_none.masked_fill(self._tensor(~agreement.none), -1e4),
        )
        vowels = self._vowel_loss(words, word_annotations, agreement, hidden, result, rng)
        return (everything - agreeing + _VOWEL_WEIGHT * vowels) / len(words)

    def _vowel_loss(
        self,
        words: list[str],
        word_annotations: list[WordAnnotation],
        agreement: Agreement,
        hidden: Tensor,
        result: Posteriors,
        rng: np.random.Generator,
    ) -> Tensor | float:
        is_wanted = agreement.none.any(axis=1) | (rng.random(len(words)) < _LISTED_WORDS_SPELLED)
        tokens = [
            token for token in np.flatnonzero(is_wanted).tolist() if word_annotations[token].vowels
        ]
        if not tokens:
            return 0.0
        states = result.states[tokens].argmax(axis=1)
        scores = self.vowel_scores(
            [words[n] for n in tokens], take(hidden, np.array(tokens)), states
        )
        labels = np.frombuffer(
            b"".join(word_annotations[token].vowels for token in tokens), np.uint8
        )
        targets = self._tensor(labels.astype(np.intp))
        return nn.functional.cross_entropy(scores, targets, ignore_index=UNKNOWN, reduction="sum")

    def _tensor(self, array: np.typing.NDArray[np.generic] | None) -> Tensor:
        return torch.as_tensor(array, device=self.none_tags.device)
