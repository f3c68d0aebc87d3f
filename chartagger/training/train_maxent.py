"""Fitting a maximum-entropy model with SciPy's L-BFGS, under a Gaussian prior.

A feature has a weight for the labels that it was seen with, and for those that were often
admissible beside it and never right. Scores are summed apart for each distinct character context
and for each word, which is most of the speed.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import scipy.optimize
import scipy.sparse
from numpy.typing import NDArray

from chartagger.arrays import pack_words
from chartagger.labels import to_labels
from chartagger.models.maxent import feature_templates
from chartagger.models.maxent.label_space import LabelSpace
from chartagger.models.maxent.model import MaxentModel
from chartagger.progress import notify
from chartagger.training.examples import Example
from chartagger.training.job import Job
from chartagger.training.options import MaxentOptions

_OFTEN_REFUSED = 8
_REPORT_EVERY = 25
_ROWS_AT_ONCE = 20_000


def train(job: Job, options: MaxentOptions) -> MaxentModel:
    names, weights = fit(
        job.train,
        LabelSpace(job.tags, options.scheme),
        lexical=options.lexical,
        penalty=options.penalty,
        iterations=options.iterations,
    )
    arrays = {
        "features": pack_words(names),
        "starts": weights.indptr.astype(np.int32),
        "labels": weights.indices.astype(np.uint16),
        "weights": weights.data.astype(np.float16),
    }
    return MaxentModel(job.tags, {"scheme": options.scheme, "lexical": options.lexical}, arrays)


class _Events(NamedTuple):
    names: list[str]
    # Sparse [distinct character contexts + words, features]: 1 where the row has the feature.
    rows: Any
    # [characters, 5]: the rows of its context and of its word, its label, the label before, and
    # whether it ends its word.
    characters: NDArray[np.intp]


def _collect(examples: Iterable[Example], space: LabelSpace, lexical: bool) -> _Events:
    feature_ids: dict[str, int] = {}
    contexts: dict[tuple[str, str, str], int] = {}
    word_rows: list[list[int]] = []
    characters: list[int] = []
    for example in examples:
        respelled = [feature_templates.restore_alef(word) for word in example.words]
        words = [word for word, _ in respelled]
        before_previous = previous = feature_templates.SPACE_LABEL
        word_tags = [feature_templates.NO_WORD] * 2
        for index, windows in enumerate(feature_templates.windows(words)):
            reading = example.reading(index)
            if not reading:
                before_previous = feature_templates.SPACE_LABEL
                word_tags = [feature_templates.NO_WORD, word_tags[0]]
                continue
            names = feature_templates.word_features(words, index, lexical=lexical)
            names += feature_templates.word_tag_features(*word_tags)
            labels = to_labels(
                feature_templates.resized(reading, respelled[index][1], 1), space.scheme
            )
            for place, (window, label) in enumerate(zip(windows, labels, strict=True), 1):
                context = contexts.setdefault((window, previous, before_previous), len(contexts))
                history = (space.index[label], space.index[previous], place == len(labels))
                characters += (context, len(word_rows), *history)
                before_previous, previous = previous, label
            word_rows.append([feature_ids.setdefault(name, len(feature_ids)) for name in names])
            before_previous, previous = previous, feature_templates.SPACE_LABEL
            word_tags = ["+".join(tag for _, tag in reading), word_tags[0]]
    rows = []
    for window, previous, before_previous in contexts:
        names = feature_templates.character_features(window)
        names += feature_templates.label_features(1, previous)
        names += feature_templates.label_features(2, before_previous)
        rows.append([feature_ids.setdefault(name, len(feature_ids)) for name in names])
    rows += word_rows
    columns = np.array([feature for row in rows for feature in row])
    starts = np.cumsum([0, *map(len, rows)])
    matrix = scipy.sparse.csr_matrix((np.ones(len(columns), np.float32), columns, starts))
    table = np.array(characters).reshape(-1, 5)
    table[:, 1] += len(contexts)
    return _Events(list(feature_ids), matrix, table)


def fit(
    examples: Iterable[Example],
    space: LabelSpace,
    *,
    lexical: bool,
    penalty: float,
    iterations: int,
) -> tuple[list[str], Any]:
    """The feature names, and their weights as a sparse [features, labels] matrix."""
    names, rows, characters = _collect(examples, space, lexical)
    label_count = len(space.labels)
    context, word, label, previous, ends = characters.T
    # A cell is one admissible label of one character.
    blocks = (slice(first, first + _ROWS_AT_ONCE) for first in range(0, len(label), _ROWS_AT_ONCE))
    admissible = [
        np.flatnonzero(space.admissible[ends[block], previous[block]]) + block.start * label_count
        for block in blocks
    ]
    cell_character, cell_label = np.divmod(np.concatenate(admissible), label_count)
    starts = np.searchsorted(cell_character, np.arange(len(label)))
    sizes = np.diff(starts, append=len(cell_character))
    cells = [side[cell_character] * label_count + cell_label for side in (context, word)]
    is_gold = cell_label == label[cell_character]
    del admissible, cell_character, cell_label

    def by_feature(values: NDArray[Any]) -> NDArray[np.float32]:
        """Sum `values`: [cells] for each feature and label, into a flat [features × labels]."""
        sums = sum(np.bincount(index, values, rows.shape[0] * label_count) for index in cells)
        return np.asarray(rows.T @ np.reshape(sums, (-1, label_count)).astype(np.float32)).ravel()

    observed = by_feature(is_gold)
    offered = by_feature(np.ones(len(is_gold)))
    active = np.flatnonzero((observed > 0) | (offered >= _OFTEN_REFUSED))
    # Rescaling by frequency evens out the curvature, and L-BFGS then needs far fewer steps.
    scale = (observed[active].astype(np.float64) + 4 * penalty) ** -0.25
    weights = np.zeros(len(observed), np.float32)

    def loss(point: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
        """The penalised log loss at `point`, and its gradient. Both are [active weights]."""
        weights[active] = values = point * scale
        sums = (rows @ weights.reshape(-1, label_count)).ravel()
        scores = sums[cells[0]] + sums[cells[1]]
        scores -= np.repeat(np.maximum.reduceat(scores, starts), sizes)
        probabilities = np.exp(scores)
        totals = np.add.reduceat(probabilities, starts)
        log_loss = np.log(totals).sum(dtype=np.float64) - scores[is_gold].sum(dtype=np.float64)
        gradient = (
            by_feature(probabilities / np.repeat(totals, sizes) - is_gold)[active]
            + penalty * values
        )
        return float(log_loss + penalty / 2 * values @ values), gradient * scale

    steps = iter(range(1, iterations + 2))

    def report(_: object) -> None:
        if (step := next(steps)) % _REPORT_EVERY == 0:
            notify(f"L-BFGS step {step} of at most {iterations}")

    limits = {"maxiter": iterations, "ftol": 1e-6}
    start = np.zeros(len(active))
    best = scipy.optimize.minimize(
        loss, start, jac=True, method="L-BFGS-B", options=limits, callback=report
    )
    shape = (len(names), label_count)
    return names, scipy.sparse.csr_matrix(
        (best.x * scale, np.divmod(active, label_count)), shape=shape
    )
