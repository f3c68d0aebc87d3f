"""Teaching a network the three conventions of the Quranic Arabic Corpus.

It tags و as REM a quarter of the time in chapters 2 to 8, next to never in 9 to 58, and often again
after that. Its tags for ف change at the same places.
"""

from __future__ import annotations

import bisect
import dataclasses
from collections.abc import Sequence

import numpy as np
from networks import model_of, with_model
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.linear_model import LogisticRegression

from chartagger import Sentence, Tagger
from chartagger.taggers.model import Arrays, pack_words
from chartagger.taggers.neural.conventions import Conventions, clues
from chartagger.taggers.neural.lstm import Floats
from chartagger.taggers.neural.model import NeuralModel
from chartagger.text.normalize import normalize

_Words = tuple[str, ...]

_FIRST_CHAPTERS = (1, 9, 59)
_CERTAIN = np.eye(len(_FIRST_CHAPTERS), dtype=np.float32)
_INVERSE_PENALTY = 2
_FOLDS = 8
_TOLD_SHARE = 0.5


def words_of(sentence: Sentence) -> _Words:
    return tuple(normalize(token.text) for token in sentence.tokens)


def _fit(sentences: Sequence[_Words], conventions: Sequence[int]) -> Arrays:
    vectorizer = CountVectorizer(analyzer=clues)
    scales = np.array([[len(words) ** -0.5] for words in sentences])
    features = vectorizer.fit_transform(sentences).multiply(scales)
    regression = LogisticRegression(C=_INVERSE_PENALTY, max_iter=300).fit(features, conventions)
    return {
        "clues": pack_words(vectorizer.get_feature_names_out()),
        "weights": regression.coef_.T.astype(np.float16),
        "bias": regression.intercept_.astype(np.float16),
    }


class Syllabus(Conventions):
    """A guesser that also knows the convention of each sentence that it is to be trained on.

    The network is told it half of the time, which makes the conventions easy to tell apart. For the
    rest it gets a guess that was made without the sentence, and so learns how far to trust one.
    """

    def __init__(self, verses: Sequence[Sentence], chapters: Sequence[int]) -> None:
        sentences = list(map(words_of, verses))
        conventions = [bisect.bisect(_FIRST_CHAPTERS, chapter) - 1 for chapter in chapters]
        super().__init__(_fit(sentences, conventions))
        self.known: dict[_Words, tuple[int, Floats]] = {}
        for fold in range(_FOLDS):
            others = [index for index in range(len(sentences)) if index % _FOLDS != fold]
            guesser = Conventions(
                _fit([sentences[it] for it in others], [conventions[it] for it in others])
            )
            own = sentences[fold::_FOLDS]
            facts = zip(conventions[fold::_FOLDS], guesser.chances(own), strict=True)
            self.known.update(zip(own, facts, strict=True))

    def draw(self, sentences: Sequence[Sentence], seed: int) -> None:
        """Give new sentences a convention each, as often as the guess says."""
        rng, new = np.random.default_rng(seed), list(map(words_of, sentences))
        for words, guess in zip(new, self.chances(new), strict=True):
            self.known.setdefault(words, (rng.choice(self.count, p=guess), guess))

    def carry_over(self, sentences: Sequence[Sentence], respelled: Sequence[Sentence]) -> None:
        for sentence, other in zip(sentences, respelled, strict=True):
            self.known.setdefault(words_of(other), self.known[words_of(sentence)])

    def chances_in_training(
        self, sentences: Sequence[Sequence[str]], rng: np.random.Generator
    ) -> Floats:
        chances = self.chances(sentences)
        for row, words in zip(chances, sentences, strict=True):
            if fact := self.known.get(tuple(words)):
                row[:] = _CERTAIN[fact[0]] if rng.random() < _TOLD_SHARE else fact[1]
        return chances


class Told(Conventions):
    """For a teacher, which always learns and labels under a sentence's own convention."""

    def __init__(self, syllabus: Syllabus) -> None:
        super().__init__(syllabus.arrays)
        self._known = syllabus.known

    def chances(self, sentences: Sequence[Sequence[str]]) -> Floats:
        chances = super().chances(sentences)
        for row, words in zip(chances, sentences, strict=True):
            if fact := self._known.get(tuple(words)):
                row[:] = _CERTAIN[fact[0]]
        return chances


def attach(tagger: Tagger, conventions: Conventions) -> Tagger:
    """The same network with a guesser among its inputs, to train on from."""
    model = model_of(tagger)
    shape = len(model.weights["from_context.bias"]), conventions.count
    untrained = np.random.default_rng(0).uniform(-0.5, 0.5, shape).astype(np.float16)
    weights = {"from_convention.weight": untrained} | model.weights
    inputs = dataclasses.replace(model.inputs, conventions=conventions)
    attached = NeuralModel(model.tags, inputs, weights, model.scheme)
    return with_model(tagger, attached)
