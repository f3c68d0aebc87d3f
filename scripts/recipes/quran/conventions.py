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
    """Fit the logistic regression that guesses a sentence's convention.

    Returns:
        `features`, the packed names of the features; `weights`, [features, conventions]; and
        `bias`, [conventions].
    """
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
        # Each sentence's convention, and the [conventions] probabilities guessed without it.
        self._labels: dict[_Words, tuple[int, Floats]] = {}
        for fold in range(_FOLDS):
            others = [index for index in range(len(sentences)) if index % _FOLDS != fold]
            guesser = Conventions(
                _fit(
                    [sentences[index] for index in others], [conventions[index] for index in others]
                )
            )
            held_out = sentences[fold::_FOLDS]
            labels = zip(conventions[fold::_FOLDS], guesser.probabilities(held_out), strict=True)
            self._labels.update(zip(held_out, labels, strict=True))

    def draw(self, sentences: Sequence[Sentence], seed: int) -> None:
        """Give each new sentence a convention, drawn at random by the guessed probabilities."""
        rng, new = np.random.default_rng(seed), list(map(words_of, sentences))
        for words, guess in zip(new, self.probabilities(new), strict=True):
            self._labels.setdefault(words, (rng.choice(self.count, p=guess), guess))

    def carry_over(self, sentences: Sequence[Sentence], respelled: Sequence[Sentence]) -> None:
        """Give each respelled sentence the convention of its original."""
        for sentence, other in zip(sentences, respelled, strict=True):
            self._labels.setdefault(words_of(other), self._labels[words_of(sentence)])

    def for_student(
        self, sentences: Sequence[Sequence[str]], rng: np.random.Generator | None
    ) -> Floats:
        """Return a student's sentence features, [sentences, conventions], as probabilities.

        In training, when `rng` is given, a row is the true convention or the guess that was made
        without the sentence.
        """
        probabilities = self.probabilities(sentences)
        for row, words in zip(probabilities, sentences, strict=True):
            if rng and (label := self._labels.get(tuple(words))):
                convention, guess = label
                row[:] = _CERTAIN[convention] if rng.random() < _GIVEN_SHARE else guess
        return probabilities

    def for_teacher(
        self, sentences: Sequence[Sequence[str]], rng: np.random.Generator | None
    ) -> Floats:
        """Return a teacher's sentence features, [sentences, conventions], as probabilities.

        A teacher both learns and labels under a sentence's true convention, where that is known.
        """
        probabilities = self.probabilities(sentences)
        for row, words in zip(probabilities, sentences, strict=True):
            if label := self._labels.get(tuple(words)):
                row[:] = _CERTAIN[label[0]]
        return probabilities


def with_conventions(bundle: Bundle, conventions: Conventions) -> Bundle:
    """Put the `conventions` stage before a network, so that it can be trained on with them."""
    weights = model_of(bundle).weights
    shape = len(weights["from_context.bias"]), conventions.count
    untrained = np.random.default_rng(0).uniform(-0.5, 0.5, shape).astype(np.float16)
    wider = with_weights(bundle, {"from_sentence.weight": untrained} | weights)
    return dataclasses.replace(
        wider, stages=bundle.stages | {"conventions": StageData({}, conventions.arrays)}
    )
