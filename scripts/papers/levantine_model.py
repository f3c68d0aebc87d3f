"""Monirabbassi's HMM over given segments, with the choices that `--kind hmm` does not offer."""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from chartagger.models.hmm import transitions
from chartagger.models.hmm.letter_model import LetterModel
from chartagger.models.hmm.model import HmmModel
from chartagger.models.hmm.trellis import Arc, Chain, Table
from chartagger.models.shapes import ShapeRules
from chartagger.training import train_hmm
from chartagger.training.examples import Example
from chartagger.training.job import Job
from chartagger.training.options import HmmOptions
from scripts.papers.levantine_corpora import NO_TAG, Corpus

# The letters of a very long word would otherwise have no probability under any tag.
_LEAST_PROBABILITY = 1e-200


@dataclass(frozen=True)
class PlainHmm:
    """The emissions are relative frequencies, and `log_unknown` fills the empty columns."""

    trained: HmmModel
    tag_grams: Table
    known: dict[str, Table]
    log_unknown: Callable[[str], Table]

    @classmethod
    def of(cls, model: HmmModel) -> PlainHmm:
        emissions = model.emissions
        rows = zip(emissions.pieces, emissions.known, strict=True)
        known = {word: row for word, row in rows if row.any()}
        return cls(model, model.tag_grams, known, functools.cache(emissions.log_unknown))

    @property
    def transitions(self) -> Table:
        names = ("smoothing", "alpha", "end_tag")
        return transitions.estimate(
            self.tag_grams, **{name: self.trained.settings[name] for name in names}
        )

    def emissions(self, word: str) -> Table:
        if word in self.known:
            return self.known[word]
        return np.maximum(np.exp(self.log_unknown(word)), _LEAST_PROBABILITY)

    def tag(self, sentences: Iterable[Sequence[str]]) -> list[list[str]]:
        chain = Chain(self.transitions, end_tag=self.trained.settings["end_tag"])

        @functools.cache
        def paths(word: str) -> list[list[Arc]]:
            with np.errstate(divide="ignore"):
                return [[Arc(word, np.log(np.append(self.emissions(word), 0)))]]

        best = (chain.viterbi(list(map(paths, sentence))) for sentence in sentences)
        return [[self.trained.tags[tag] for [(_, tag)] in words] for words in best]


def train(corpus: Corpus, **options: Any) -> PlainHmm:
    """The paper's baseline, unless the options of `--kind hmm` say otherwise."""
    examples = [
        Example(
            [text for text, _ in sentence],
            [None if tag == NO_TAG else ((len(text), tag),) for text, tag in sentence],
        )
        for sentence in corpus
    ]
    tags = sorted({tag for sentence in corpus for _, tag in sentence} - {NO_TAG})
    plain: dict[str, Any] = {"unknown": "constant", "smoothing": "add-alpha"}
    settings = HmmOptions(**plain | options)
    return PlainHmm.of(
        train_hmm.train(Job(examples, [], tags, 1, ShapeRules.learn([], tags)), settings)
    )


def with_default_tag(model: PlainHmm, tag: str) -> PlainHmm:
    """Every unknown word gets this tag."""
    scores = np.where(np.array(model.trained.tags) == tag, 0, -np.inf)
    return replace(model, log_unknown=lambda word: scores)


def with_letters(model: PlainHmm, gram: int) -> PlainHmm:
    """The two-layer model. Unlike `--kind hmm`, it counts a word each time that it occurs."""
    emissions = model.trained.emissions
    letters = LetterModel(emissions.pieces, emissions.trained, gram)
    return replace(model, log_unknown=functools.cache(letters.log_probability))


class RawText:
    """Sentences as arrays of word numbers, one array for each length of sentence."""

    def __init__(self, sentences: Iterable[Sequence[str]]) -> None:
        numbers: dict[str, int] = {}
        by_length: defaultdict[int, list[list[int]]] = defaultdict(list)
        for words in sentences:
            by_length[len(words)].append([numbers.setdefault(word, len(numbers)) for word in words])
        self.words = list(numbers)
        self.batches = [np.array(batch).T for batch in by_length.values()]


def expected_counts(moves: Table, emissions: Table, text: RawText) -> tuple[Table, Table]:
    """The expected emissions [words, tags] and tag bigrams, whose last index is the edge.

    This is `Chain.expect` for bigrams and given segments. It takes all the sentences of one length
    at once, which makes it fast enough for many passes over half a million segments.
    """
    inner, first, last = moves[:-1, :-1], moves[-1, :-1], moves[:-1, -1]
    emitted, tag_grams = np.zeros_like(emissions), np.zeros_like(moves)
    for batch in text.batches:
        scores = emissions[batch]  # [positions, sentences, tags]
        forward, scales = np.empty_like(scores), np.empty((*batch.shape, 1))
        for at, score in enumerate(scores):
            state = (forward[at - 1] @ inner if at else first) * score
            scales[at] = state.sum(axis=1, keepdims=True)
            forward[at] = state / scales[at]
        backward = last / (forward[-1] @ last)[:, None]
        tag_grams[:-1, -1] += (forward[-1] * backward).sum(axis=0)
        for at in reversed(range(len(batch))):
            posterior = forward[at] * backward
            np.add.at(emitted, batch[at], posterior)
            ahead = scores[at] * backward / scales[at]
            if at:
                tag_grams[:-1, :-1] += inner * (forward[at - 1].T @ ahead)
            else:
                tag_grams[-1, :-1] += posterior.sum(axis=0)
            backward = ahead @ inner.T
    return emitted, tag_grams


def baum_welch(
    model: PlainHmm, text: RawText, *, update: str = "both", learn_new: bool = True
) -> PlainHmm:
    """One iteration. As in the paper the treebank's counts are only the starting point.

    Words that the text lacks keep the emissions that they had.

    Args:
        model: A bigram model with the end tag.
        text: The unlabelled sentences.
        update: `both`, `emissions` or `transitions`.
        learn_new: Whether words that the treebank lacks get emissions of their own. In the
            paper's two-layer model they do not.
    """
    scores = np.array([model.emissions(word) for word in text.words])
    emitted, tag_grams = expected_counts(model.transitions, scores, text)
    if update != "emissions":
        model = replace(model, tag_grams=tag_grams)
    if update == "transitions":
        return model
    relative = emitted / np.maximum(emitted.sum(axis=0), _LEAST_PROBABILITY)
    learned = {
        word: row
        for word, row in zip(text.words, relative, strict=True)
        if learn_new or word in model.trained.emissions.rows
    }
    return replace(model, known=model.known | learned)
