"""Teaching a network the three conventions of the Quranic Arabic Corpus.

It tags و as REM a quarter of the time in chapters 2 to 8, next to never in 9 to 58, and often again
after that. Its tags for ف change at the same places.
"""

from __future__ import annotations

import bisect
import dataclasses
from collections.abc import Sequence

import numpy as np
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.linear_model import LogisticRegression

from chartagger import Sentence
from chartagger.annotators.convention_stage import Conventions, regression_features
from chartagger.arrays import Arrays, Floats, pack_words
from chartagger.models.bundle import Bundle, StageData
from chartagger.text.normalize import normalize
from scripts.recipes.networks import model_of, with_weights

_Words = tuple[str, ...]

_FIRST_CHAPTERS = (1, 9, 59)
_CERTAIN = np.eye(len(_FIRST_CHAPTERS), dtype=np.float32)
_INVERSE_PENALTY = 2
_FOLDS = 8
_GIVEN_SHARE = 0.5


def words_of(sentence: Sentence) -> _Words:
    return tuple(normalize(token.text) for token in sentence.tokens)


def _fit(sentences: Sequence[_Words], conventions: Sequence[int]) -> Arrays:
    vectorizer = CountVectorizer(analyzer=regression_features)
    scales = np.array([[len(words) ** -0.5] for words in sentences])
    features = vectorizer.fit_transform(sentences).multiply(scales)
    regression = LogisticRegression(C=_INVERSE_PENALTY, max_iter=300).fit(features, conventions)
    return {
        "features": pack_words(vectorizer.get_feature_names_out()),
        "weights": regression.coef_.T.astype(np.float16),
        "bias": regression.intercept_.astype(np.float16),
    }


class ConventionLabels(Conventions):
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
            facts = zip(conventions[fold::_FOLDS], guesser.probabilities(own), strict=True)
            self.known.update(zip(own, facts, strict=True))

    def draw(self, sentences: Sequence[Sentence], seed: int) -> None:
        """Give new sentences a convention each, as often as the guess says."""
        rng, new = np.random.default_rng(seed), list(map(words_of, sentences))
        for words, guess in zip(new, self.probabilities(new), strict=True):
            self.known.setdefault(words, (rng.choice(self.count, p=guess), guess))

    def carry_over(self, sentences: Sequence[Sentence], respelled: Sequence[Sentence]) -> None:
        for sentence, other in zip(sentences, respelled, strict=True):
            self.known.setdefault(words_of(other), self.known[words_of(sentence)])

    def for_student(
        self, sentences: Sequence[Sequence[str]], rng: np.random.Generator | None
    ) -> Floats:
        """Sentence features: in training, the true convention or the guess made without it."""
        probabilities = self.probabilities(sentences)
        for row, words in zip(probabilities, sentences, strict=True):
            if rng and (fact := self.known.get(tuple(words))):
                row[:] = _CERTAIN[fact[0]] if rng.random() < _GIVEN_SHARE else fact[1]
        return probabilities

    def for_teacher(
        self, sentences: Sequence[Sequence[str]], rng: np.random.Generator | None
    ) -> Floats:
        """Sentence features: a teacher learns and labels under a sentence's own convention."""
        probabilities = self.probabilities(sentences)
        for row, words in zip(probabilities, sentences, strict=True):
            if fact := self.known.get(tuple(words)):
                row[:] = _CERTAIN[fact[0]]
        return probabilities


def with_conventions(bundle: Bundle, conventions: Conventions) -> Bundle:
    """The same network with the `conventions` stage before it, to train on from."""
    weights = model_of(bundle).weights
    shape = len(weights["from_context.bias"]), conventions.count
    untrained = np.random.default_rng(0).uniform(-0.5, 0.5, shape).astype(np.float16)
    wider = with_weights(bundle, {"from_sentence.weight": untrained} | weights)
    return dataclasses.replace(
        wider, stages=bundle.stages | {"conventions": StageData({}, conventions.arrays)}
    )
