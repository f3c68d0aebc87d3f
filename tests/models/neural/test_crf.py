import dataclasses
import itertools

import numpy as np
import pytest
import torch

from chartagger.labels import follows, from_labels, label_set, may_follow
from chartagger.models.neural import crf
from chartagger.models.neural.crf import Lattice, Transitions, allowed_labels
from chartagger.models.neural.packing import Packing
from chartagger.training.neural.torch_network import CRF

TAGS = ["A", "B", "C"]
LABELS = label_set(TAGS)
LENGTHS = np.array([3, 1, 4, 2, 4])
PATHS = {
    length: [
        path
        for path in itertools.product(LABELS, repeat=length)
        if all(may_follow(*pair) for pair in itertools.pairwise([None, *path, None]))
    ]
    for length in set(LENGTHS.tolist())
}
PATTERNS = {0: ((1, "B"), (2, None)), 2: ((4, None),), 3: ((1, "C"), (1, "C"))}


class Case:
    def __init__(self, seed):
        self.tags_adjacent = seed % 2
        rng = np.random.default_rng(seed)
        self.scores = rng.normal(0, 2, (LENGTHS.sum(), 4, 3)).astype(np.float32)
        self.transitions = Transitions(
            *(rng.normal(0, 2, size).astype(np.float32) for size in (3, (3, 3), 3))
        )
        self.tokens = [
            self.enumerate(scores) for scores in np.split(self.scores, np.cumsum(LENGTHS)[:-1])
        ]

    def enumerate(self, scores):
        """Every path's score, best first."""
        start, join, end = dataclasses.astuple(self.transitions)
        totals = {}
        for path in PATHS[len(scores)]:
            tags = [TAGS.index(tag) for _, tag in from_labels(path)]
            total = sum(
                row.ravel()[LABELS.index(label)] for row, label in zip(scores, path, strict=True)
            )
            totals[path] = (
                total
                + start[tags[0]]
                + end[tags[-1]]
                + sum(join[pair] for pair in itertools.pairwise(tags))
            )
        return dict(sorted(totals.items(), key=lambda item: -item[1]))

    def lattice(self):
        packing = Packing(LENGTHS)
        scores = self.scores[packing.to_flat].transpose(1, 2, 0).copy()
        if self.tags_adjacent:  # in memory, as a network with many tags leaves them
            scores = scores.swapaxes(1, 2).copy().swapaxes(1, 2)
        return Lattice(scores, packing, self.transitions, TAGS)

    def crf(self):
        crf = CRF(3)
        crf.load_state_dict(
            {
                name: torch.tensor(scores)
                for name, scores in dataclasses.asdict(self.transitions).items()
            }
        )
        return crf


def log_sum(values):
    return np.logaddexp.reduce(list(values))


@pytest.fixture(params=range(6))
def case(request):
    return Case(request.param)


@pytest.mark.parametrize("cells", [1, 1000], ids=["rivals only", "every tag"])
def test_viterbi(case, cells, monkeypatch):
    monkeypatch.setattr(crf, "_JOIN_CELLS", cells)
    labels, totals = case.lattice().viterbi()
    assert case.lattice().readings(labels) == [
        from_labels(next(iter(paths))) for paths in case.tokens
    ]
    assert totals == pytest.approx([max(paths.values()) for paths in case.tokens], abs=1e-4)


@pytest.mark.parametrize("spread", [0, 0.3, 3, 30])
def test_leaving_out_hopeless_tags_changes_no_score(spread):
    rng = np.random.default_rng(0)
    join = rng.normal(0, 1, (45, 45)).astype(np.float32)
    opening = rng.normal(0, spread, (45, 400)).astype(np.float32)
    opening[rng.random(opening.shape) < 0.2] = -np.inf
    opening[:, ::50] = -np.inf
    best = Transitions(join[0], join, join[0]).best_joins(opening)
    np.testing.assert_allclose(best, (join[:, :, None] + opening).max(axis=1), atol=1e-5)


def test_the_partition_function_in_numpy_and_torch(case):
    expected = pytest.approx([log_sum(paths.values()) for paths in case.tokens], abs=1e-4)
    assert case.lattice().log_partition() == expected
    assert case.crf().log_partition(torch.tensor(case.scores), LENGTHS).tolist() == expected


def test_the_partition_function_of_long_and_unlikely_tokens(case):
    lengths = np.array([256, 9, 1, 30])
    scores = np.random.default_rng(0).normal(0, 30, (lengths.sum(), 4, 3)).astype(np.float32)
    packing = Packing(lengths)
    lattice = Lattice(scores[packing.to_flat].transpose(1, 2, 0), packing, case.transitions, TAGS)
    expected = case.crf().double().log_partition(torch.tensor(scores).double(), lengths)
    assert lattice.log_partition() == pytest.approx(expected.tolist(), abs=1e-2)


def test_marginals(case):
    scores = torch.tensor(case.scores, requires_grad=True)
    case.crf().log_partition(scores, LENGTHS).sum().backward()
    expected = []
    for paths in case.tokens:
        total, marginals = log_sum(paths.values()), np.zeros((len(next(iter(paths))), len(LABELS)))
        for path, score in paths.items():
            marginals[range(len(path)), [LABELS.index(label) for label in path]] += np.exp(
                score - total
            )
        expected.append(marginals)
    assert scores.grad.flatten(1).numpy() == pytest.approx(np.vstack(expected), abs=1e-4)


def following(case):
    return [
        {
            path: score
            for path, score in paths.items()
            if token not in PATTERNS or follows(from_labels(path), PATTERNS[token])
        }
        for token, paths in enumerate(case.tokens)
    ]


def test_the_likelihood_of_full_partial_and_missing_labels(case):
    masks = [
        allowed_labels(PATTERNS[token], TAGS) if token in PATTERNS else np.ones((size, 4, 3), bool)
        for token, size in enumerate(LENGTHS)
    ]
    likelihoods = case.crf().log_likelihood(
        torch.tensor(case.scores), LENGTHS, torch.tensor(np.vstack(masks))
    )
    expected = [
        log_sum(kept.values()) - log_sum(paths.values())
        for kept, paths in zip(following(case), case.tokens, strict=True)
    ]
    assert likelihoods.tolist() == pytest.approx(expected, abs=1e-4)


def test_patterns_bind_the_decoder(case):
    lattice = case.lattice()
    lattice.bind(PATTERNS)
    assert lattice.readings(lattice.viterbi()[0]) == [
        from_labels(next(iter(paths))) for paths in following(case)
    ]
    assert lattice.log_partition() == pytest.approx(
        [log_sum(paths.values()) for paths in following(case)], abs=1e-4
    )


def test_a_wide_beam_is_exact(case):
    labels, totals = case.lattice().beam(300)
    assert case.lattice().readings(labels[:, 0]) == [
        from_labels(next(iter(paths))) for paths in case.tokens
    ]
    for scores, paths in zip(totals, case.tokens, strict=True):
        assert scores[np.isfinite(scores)] == pytest.approx(list(paths.values()), abs=1e-4)


@pytest.mark.parametrize("width", [1, 2, 5])
def test_a_narrow_beam_keeps_only_admissible_paths(case, width):
    lattice = case.lattice()
    lattice.bind(PATTERNS)
    labels, totals = lattice.beam(width)
    flat = np.split(labels[np.argsort(lattice.packing.to_flat)], np.cumsum(LENGTHS)[:-1])
    for token_labels, scores, paths in zip(flat, totals, following(case), strict=True):
        assert np.isfinite(scores[0])
        for path, score in zip(token_labels.T[np.isfinite(scores)], scores, strict=False):
            assert paths[tuple(LABELS[label] for label in path)] == pytest.approx(score, abs=1e-4)


def test_n_best(case):
    for ranked, paths in zip(case.lattice().ranked(5), case.tokens, strict=True):
        best = list(paths.items())[:5]
        assert [reading for reading, _ in ranked] == [from_labels(path) for path, _ in best]
        probabilities = [np.exp(score - log_sum(paths.values())) for _, score in best]
        assert [probability for _, probability in ranked] == pytest.approx(probabilities, abs=1e-4)
