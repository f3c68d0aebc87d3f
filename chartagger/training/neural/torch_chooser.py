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
from chartagger.training.neural.torch_network import (
    BiLSTM,
    Features,
    drop,
    take,
    zero_with_gradients,
)

_EMBEDDING_WIDTH = 64
_WIDTH = 128
_SENTENCE_WIDTH = 96
_LETTER_WIDTH = 32
_SPELLING_WIDTH = 64
# A stem's spelling and lexeme are sometimes hidden, so that a stem which the dictionary gains later
# can be judged by its pattern and class.
_KEY_DROPOUT = 0.1
# The share of the dictionary's words that also train the vowel guesser. The words that it lacks are
# too few to teach the patterns.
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
        self, dictionary: Dictionary, candidates: Candidates, rng: np.random.Generator | None
    ) -> Tensor:
        """[candidates, embedding]: the summed embeddings of each one's prefix, stem and suffix."""
        tables = dictionary.prefixes, dictionary.stems, dictionary.suffixes
        vectors = []
        for morphs, numbers in zip(tables, candidates[1:4], strict=True):
            used, places = np.unique(numbers, return_inverse=True)
            rows = self.tables.rows(morphs, used)
            if rng and morphs is dictionary.stems:
                rows[rng.random(len(rows)) < _KEY_DROPOUT, :2] = 0
            has_row = self._tensor((rows > 0).astype(np.float32))
            summed = self.embeddings(self._tensor(rows), per_sample_weights=has_row)
            vectors.append(take(summed, places))
        return vectors[0] + vectors[1] + vectors[2]

    def read(self, states: Tensor, summaries: Tensor, words: Indices, lengths: Indices) -> Tensor:
        """[tokens, width]: the hidden layer, for sentences that are laid end to end.

        Args:
            states: [tokens, encoder width], from the encoder.
            summaries: [words, embedding + WORD_MEASURES]: each word's mean candidate.
            words: [tokens]: each token's row in `summaries`.
            lengths: [sentences]: the tokens in each.
        """
        mixed = torch.tanh(self.from_encoder(states) + take(self.from_summary(summaries), words))
        rate = self.dropout * self.training
        mixed = drop(mixed, rate)
        context = drop(self.sentence(mixed, lengths), rate)
        hidden: Tensor = self.hidden(torch.cat([context, mixed], dim=1)).relu()
        return hidden

    def vowel_scores(self, words: Sequence[str], hidden: Tensor, states: Indices) -> Tensor:
        """[letters end to end, labels]: the score of each diacritic label on each letter.

        Args:
            words: The words to vowel.
            hidden: [words, width], from `read`.
            states: [words]: the case and definiteness of each, as a place in `STATES`.
        """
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
        """A scalar: the negative log probability of the agreeing candidates, for a mean token.

        It includes the loss of the vowel guesser. `states`: [tokens, width] is from the encoder.
        """
        dictionary, tokens = supervisor.dictionary, batch.word_of_token
        of_words = dictionary.look_up(batch.spellings)
        measures = measure(dictionary, of_words, len(batch.spellings))
        vectors = self.vectors(dictionary, of_words, rng)
        means = vectors.new_zeros(len(batch.spellings), vectors.shape[1]).index_add(
            0, self._tensor(of_words.word), vectors * self._tensor(measures.shares)[:, None]
        )
        summaries = torch.cat([means, self._tensor(measures.words)], dim=1)
        hidden = self.read(states, summaries, tokens, batch.sentence_lengths)

        candidates, places = of_words.spread(tokens, len(batch.spellings))
        # The batch may show these words misspelled, but the annotations fit the right spelling.
        words = [word for example in examples for word in example.words]
        word_annotations = [
            annotation for example in examples for annotation in example.word_annotations
        ]
        agreement = supervisor.agreement(words, candidates, word_annotations)
        candidate_inputs = take(
            torch.cat([vectors, self._tensor(measures.candidates)], dim=1), places
        )
        scores = (candidate_inputs * take(self.queries(hidden), candidates.word)).sum(dim=1)
        none = self.none(hidden).masked_fill(self._tensor(~agreement.possible_none), -1e4)
        moves = (
            self.moves(hidden).clamp(-LARGEST_MOVE, LARGEST_MOVE).view(-1, len(STATES), len(STATES))
        )
        # A candidate must also explain the gold tag. An unknown tag reads the added column of 0s.
        by_tag = nn.functional.pad(self.tags(vectors).log_softmax(dim=1), (0, 1))
        tagged = (
            scores + by_tag[self._tensor(places), self._tensor(agreement.tags[candidates.word])]
        )
        by_tag = nn.functional.pad(self.none_tags.log_softmax(dim=1), (0, 1))
        tagged_none = none + by_tag.T[self._tensor(agreement.tags)]
        candidate_states = dictionary.states(candidates)

        def log_partition(
            candidate_scores: Tensor, none_scores: Tensor
        ) -> tuple[Tensor, Posteriors]:
            """The log weight of all paths, from [candidates] and [tokens, states] scores."""
            inputs = candidate_scores, none_scores, moves
            candidate_array, none_array, move_array = (
                tensor.detach().cpu().numpy() for tensor in inputs
            )
            arrays = Scores(
                candidates.word,
                candidate_states,
                candidate_array,
                none_array,
                move_array,
                batch.sentence_lengths,
            )
            chain_posteriors = posteriors(arrays, for_training=True)
            # The gradient of a log partition is the posteriors, so this has its value and gradient.
            gradients = chain_posteriors.candidates, chain_posteriors.none, chain_posteriors.moves
            zero = zero_with_gradients(inputs, gradients)
            return zero + chain_posteriors.log_partition, chain_posteriors

        everything, _ = log_partition(scores, none)
        agreeing, chain_posteriors = log_partition(
            (tagged + self._tensor(agreement.preferences)).masked_fill(
                self._tensor(~agreement.candidates), -1e4
            ),
            tagged_none.masked_fill(self._tensor(~agreement.none), -1e4),
        )
        vowels = self._vowel_loss(words, word_annotations, agreement, hidden, chain_posteriors, rng)
        return (everything - agreeing + _VOWEL_WEIGHT * vowels) / len(words)

    def _vowel_loss(
        self,
        words: list[str],
        word_annotations: list[WordAnnotation],
        agreement: Agreement,
        hidden: Tensor,
        chain_posteriors: Posteriors,
        rng: np.random.Generator,
    ) -> Tensor | float:
        """The summed loss of the vowel guesser. `hidden`: [tokens, width] is from `read`."""
        is_wanted = agreement.none.any(axis=1) | (rng.random(len(words)) < _LISTED_WORDS_SPELLED)
        tokens = [
            token for token in np.flatnonzero(is_wanted).tolist() if word_annotations[token].vowels
        ]
        if not tokens:
            return 0.0
        states = chain_posteriors.states[tokens].argmax(axis=1)
        scores = self.vowel_scores(
            [words[token] for token in tokens], take(hidden, np.array(tokens)), states
        )
        labels = np.frombuffer(
            b"".join(word_annotations[token].vowels for token in tokens), np.uint8
        )
        targets = self._tensor(labels.astype(np.intp))
        return nn.functional.cross_entropy(scores, targets, ignore_index=UNKNOWN, reduction="sum")

    def _tensor(self, array: np.typing.NDArray[np.generic] | None) -> Tensor:
        return torch.as_tensor(array, device=self.none_tags.device)
