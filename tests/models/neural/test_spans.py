"""The CRF over segments, against a list of every path."""

import itertools
import re

import numpy as np
import pytest

from chartagger.models.neural.spans import SpanLattice, label_count, span_labels

NAMES = ["O", *(position + kind for kind in "xy" for position in "BIES")]
WELL_FORMED = re.compile(r"(O|S.|B(.)(I\2)*E\2)*")


def every_path(scores, moves):
    for path in itertools.product(range(len(NAMES)), repeat=len(scores)):
        if WELL_FORMED.fullmatch("".join(NAMES[label] for label in path)):
            total = scores[np.arange(len(path)), path].sum()
            yield path, total + sum(moves[pair] for pair in itertools.pairwise(path))


@pytest.mark.parametrize("seed", range(4))
def test_the_lattice_agrees_with_brute_force(seed):
    rng = np.random.default_rng(seed)
    lengths = rng.permutation([1, 2, 4, 3])
    scores = rng.normal(scale=2, size=(lengths.sum(), label_count(2)))
    moves = rng.normal(size=(len(NAMES), len(NAMES)))
    best, spans, log_partition = [], [], 0
    labels, expected_moves = np.zeros_like(scores), np.zeros_like(moves)
    for start, length in zip(lengths.cumsum() - lengths, lengths, strict=True):
        paths = dict(every_path(scores[start : start + length], moves))
        log_partition += (total := np.logaddexp.reduce(list(paths.values())))
        shares = {path: np.exp(score - total) for path, score in paths.items()}
        for path, share in shares.items():
            labels[start + np.arange(length), path] += share
            for pair in itertools.pairwise(path):
                expected_moves[pair] += share
        best += (winner := max(paths, key=paths.get))
        for first, end in itertools.combinations(range(length + 1), 2):
            for kind in (0, 1):
                if winner[first:end] == (wanted := tuple(span_labels(kind, end - first))):
                    share = sum(p for path, p in shares.items() if path[first:end] == wanted)
                    spans.append((start + first, start + end - 1, kind, pytest.approx(share)))

    lattice = SpanLattice(scores, moves, lengths)
    marginals = lattice.marginals()
    assert lattice.best_labels().tolist() == best
    assert marginals.log_partition == pytest.approx(log_partition)
    assert marginals.labels == pytest.approx(labels) and marginals.moves == pytest.approx(
        expected_moves
    )
    assert spans and list(lattice.best_spans()) == spans
