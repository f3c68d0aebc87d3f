"""The scores of a comparison, with bootstrap intervals and a paired test."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chartagger.evaluation import comparison as columns
from chartagger.evaluation.comparison import Comparison
from chartagger.evaluation.entity_scores import EntityScores, has_only_entities
from chartagger.evaluation.morphology import Counts

RESAMPLES = 1000
_CONFIDENCE_BINS = 10


@dataclass(frozen=True)
class Scores:
    """The result of `evaluate`. Rates are percentages, or None if they cannot be computed.

    Attributes:
        tokens: The number of gold tokens.
        segments: The number of gold segments.
        tokens_cut: Gold tokens with every cut right.
        tokens_right: Gold tokens with every cut and every tag right.
        segments_right: Gold segments with the right place and tag.
        seg_accuracy: The same as `tokens_cut`, under its name in AlGahtani and McNaught.
        pos_accuracy: Gold tokens with the right sequence of tags, wherever the cuts are. With
            given segments, the same as `segments_right`.
        words_f1: The Words F1 of the UD shared tasks.
        upos_f1: The UPOS F1 of the UD shared tasks.
        unknown_share: Gold tokens that the model was not trained on.
        known_right: `tokens_right` among the tokens that the model was trained on.
        unknown_right: `tokens_right` among the others.
        calibration_error: The expected gap between confidence and accuracy.
        lemmas_f1: The Lemmas F1 of the UD shared tasks, which compares headwords with their vowels.
            It is None unless gold has lemmas, as is `lemmas_right`.
        lemmas_right: Gold lemmas that were found, without regard to diacritics.
        features_f1: The UFeats F1 of the UD shared tasks. It is None unless gold has features, as
            is `features_right`.
        features_right: Of the gold words with a lemma or features, those that were given all their
            gold values of Aspect, Case, Definite, Gender, Mood, Number, Person and Voice.
        entities: The scores of named entities, or None unless both gold and the system mark them.
            If gold marks only entities, as in a `bio` file, the rates of cuts and tags are NaN.
    """

    tokens: int
    segments: int
    tokens_cut: float
    tokens_right: float
    segments_right: float
    seg_accuracy: float
    pos_accuracy: float
    words_f1: float
    upos_f1: float
    unknown_share: float | None
    known_right: float | None
    unknown_right: float | None
    calibration_error: float | None
    lemmas_f1: float | None = None
    lemmas_right: float | None = None
    features_f1: float | None = None
    features_right: float | None = None
    entities: EntityScores | None = None


class Difference(NamedTuple):
    """The second system's score minus the first's, its 95% interval, and a two-sided p-value."""

    difference: float
    low: float
    high: float
    p_value: float


def _rates(sums: NDArray[Any], comparison: Comparison) -> dict[str, NDArray[np.float64]]:
    """Each rate by its name, as [...] percentages, from `sums`: [..., columns] of the counts."""

    def share(part: int, *whole: int) -> NDArray[np.float64]:
        """[...]: a column as a percentage of the mean of some others. Two of them give an F1."""
        total = np.maximum(sums[..., list(whole)].mean(axis=-1), 0.5)
        return np.asarray(100 * sums[..., part] / total)

    segments_right = share(columns.SEGMENTS_RIGHT, columns.SEGMENTS)
    rates = {
        "tokens_cut": share(columns.CUT, columns.TOKENS),
        "tokens_right": share(columns.RIGHT, columns.TOKENS),
        "segments_right": segments_right,
        "seg_accuracy": share(columns.CUT, columns.TOKENS),
        "pos_accuracy": segments_right
        if comparison.given_segments
        else share(columns.TAGS_RIGHT, columns.TOKENS),
        "words_f1": share(columns.WORDS, columns.SEGMENTS, columns.FOUND),
        "upos_f1": share(columns.WORD_TAGS, columns.SEGMENTS, columns.FOUND),
    }
    morphology_columns = Counts(*range(columns.MORPHOLOGY, comparison.counts.shape[1]))
    if comparison.counts[:, morphology_columns.with_lemma].any():
        rates["lemmas_f1"] = share(
            morphology_columns.same_headword, columns.SEGMENTS, columns.FOUND
        )
        rates["lemmas_right"] = share(morphology_columns.same_lemma, morphology_columns.with_lemma)
    if comparison.counts[:, morphology_columns.with_features].any():
        rates["features_f1"] = share(
            morphology_columns.same_features, columns.SEGMENTS, columns.FOUND
        )
        rates["features_right"] = share(
            morphology_columns.every_feature, morphology_columns.analysed
        )
    return rates


def percent(outcomes: Iterable[bool]) -> float | None:
    listed = list(outcomes)
    return 100 * sum(listed) / len(listed) if listed else None


def score(comparison: Comparison) -> Scores:
    sums, verdicts = comparison.counts.sum(axis=0), comparison.verdicts
    if comparison.entities and has_only_entities(comparison.gold):
        unknown: dict[str, Any] = dict.fromkeys(_rates(sums, comparison), float("nan"))
        unknown |= dict.fromkeys(
            ["unknown_share", "known_right", "unknown_right", "calibration_error"]
        )
        return Scores(len(verdicts), len(verdicts), entities=comparison.entities, **unknown)
    return Scores(
        tokens=int(sums[columns.TOKENS]),
        segments=int(sums[columns.SEGMENTS]),
        unknown_share=percent(
            not verdict.known for verdict in verdicts if verdict.known is not None
        ),
        known_right=percent(verdict.right for verdict in verdicts if verdict.known),
        unknown_right=percent(verdict.right for verdict in verdicts if verdict.known is False),
        calibration_error=_calibration_error(comparison),
        entities=comparison.entities,
        **{name: float(rate) for name, rate in _rates(sums, comparison).items()},
    )


def _calibration_error(comparison: Comparison) -> float | None:
    """The expected gap between confidence and accuracy, over bins of equal width."""
    pairs = [
        (verdict.confidence, verdict.right)
        for verdict in comparison.verdicts
        if verdict.confidence is not None
    ]
    if not pairs:
        return None
    confidence, right = np.array(pairs).T
    scaled = np.nan_to_num(confidence) * _CONFIDENCE_BINS
    bins = np.clip(scaled, 0, _CONFIDENCE_BINS - 1).astype(int)
    return float(100 * np.abs(np.bincount(bins, confidence - right)).sum() / len(pairs))


def _resampled(comparison: Comparison) -> dict[str, NDArray[np.float64]]:
    """Each rate in each bootstrap sample of the sentences: [RESAMPLES].

    The seed is fixed, so two systems on one gold standard get the same samples.
    """
    rng, counts = np.random.default_rng(0), comparison.counts
    draws = (rng.integers(len(counts), size=len(counts)) for _ in range(RESAMPLES))
    sums = np.array([np.bincount(draw, minlength=len(counts)) @ counts for draw in draws])
    return _rates(sums, comparison)


def _interval(samples: NDArray[np.float64]) -> tuple[float, float]:
    """The range that holds the middle 95% of `samples`: [RESAMPLES]."""
    low, high = np.percentile(samples, [2.5, 97.5])
    return float(low), float(high)


def intervals(comparison: Comparison) -> dict[str, tuple[float, float]]:
    """The 95% bootstrap interval of each rate."""
    return {name: _interval(samples) for name, samples in _resampled(comparison).items()}


def paired_test(first: Comparison, second: Comparison) -> dict[str, Difference]:
    """A paired bootstrap over the sentences of one gold standard."""
    before, after = _resampled(first), _resampled(second)
    scores = score(first), score(second)
    results = {}
    for name in before:
        observed = getattr(scores[1], name) - getattr(scores[0], name)
        samples = after[name] - before[name]
        as_extreme = int((np.abs(samples - observed) >= abs(observed)).sum())
        results[name] = Difference(
            observed, *_interval(samples), (as_extreme + 1) / (RESAMPLES + 1)
        )
    return results
