"""The chain against brute force, and the NumPy chooser against PyTorch's."""

import itertools

import numpy as np
import pytest
import torch

from chartagger.models.neural.chain import Scores, posteriors
from chartagger.models.neural.chooser import measure
from chartagger.morphology.dictionary import shipped_dictionary
from chartagger.pipeline.loading import load_bundle
from chartagger.training.neural.torch_chooser import TorchChooser


@pytest.mark.parametrize("seed", range(8))
def test_posteriors_are_those_of_every_path_summed(seed):
    rng = np.random.default_rng(seed)
    lengths = rng.integers(1, 5, 3)
    size, states = lengths.sum(), 3
    token = np.arange(size).repeat(rng.integers(0, 3, size))
    state = rng.integers(states, size=len(token))
    candidates, none, moves = (
        rng.normal(0, 2, shape).astype(np.float32)
        for shape in (len(token), (size, states), (size, states, states))
    )
    none[:, 1:][rng.random((size, states - 1)) < 0.4] = -np.inf
    marginals = posteriors(
        Scores(token, state, candidates, none, moves, lengths), for_training=True
    )

    expected = [np.zeros(array.shape) for array in (candidates, none, moves)]
    log_partition = 0
    for end, length in zip(lengths.cumsum(), lengths, strict=True):
        places = range(end - length, end)
        # An option is the array that scores it, its place there, and its state.
        options = [
            [(0, n, state[n]) for n in np.flatnonzero(token == t)]
            + [(1, (t, s), s) for s in range(states)]
            for t in places
        ]
        paths = []
        for path in itertools.product(*options):
            cells = [option[:2] for option in path]
            steps = zip(places[1:], path, path[1:], strict=False)
            cells += [(2, (t, before[2], after[2])) for t, before, after in steps]
            paths.append(
                (cells, np.exp(sum(float((candidates, none, moves)[k][c]) for k, c in cells)))
            )
        total = sum(weight for _, weight in paths)
        log_partition += np.log(total)
        for cells, weight in paths:
            for kind, cell in cells:
                expected[kind][cell] += weight / total
    for computed, wanted in zip(
        (marginals.candidates, marginals.none, marginals.moves), expected, strict=True
    ):
        np.testing.assert_allclose(computed, wanted, atol=1e-5)
    assert marginals.log_partition == pytest.approx(log_partition, abs=1e-3)


def test_extreme_scores_give_probabilities():
    rng, size = np.random.default_rng(0), 400
    none, moves = (rng.normal(0, 200, s).astype(np.float32) for s in ((size, 4), (size, 4, 4)))
    nothing = np.zeros(0, np.intp)
    marginals = posteriors(
        Scores(nothing, nothing, np.zeros(0, np.float32), none, moves, np.array([size]))
    )
    np.testing.assert_allclose(marginals.none.sum(axis=1), 1, atol=1e-4)


@torch.no_grad()
def test_numpy_computes_what_torch_does():
    model, dictionary = load_bundle("msa").model, shipped_dictionary()
    weights = {
        name.removeprefix("chooser."): torch.tensor(array).float()
        for name, array in model.weights.items()
        if name.startswith("chooser.") and "calibration" not in name
    }
    width = weights["from_encoder.weight"].shape[1]
    expected = TorchChooser(model.inputs.choices, width, 0.5).eval()
    expected.load_state_dict(weights)
    words = ["وكتب", "الطالب", "ستولتنبرغ", "رسالتها"]
    candidates = dictionary.look_up(words)
    vectors = model.chooser.vectors(dictionary, *candidates[1:4])
    np.testing.assert_allclose(vectors, expected.vectors(dictionary, candidates, None), atol=1e-4)

    rng, measures = np.random.default_rng(0), measure(dictionary, candidates, len(words))
    summaries = np.hstack([vectors[: len(words)], measures.words])
    tokens, lengths = np.array([0, 1, 3, 2, 1, 1, 0]), np.array([3, 1, 3])
    states = rng.uniform(-1, 1, (len(tokens), width)).astype(np.float32)
    output = model.chooser.read(states, summaries, tokens, lengths)
    hidden = expected.read(torch.tensor(states), torch.tensor(summaries), tokens, lengths)
    for array, layer in zip(
        output, (expected.queries, expected.none, expected.moves), strict=False
    ):
        np.testing.assert_allclose(array.reshape(len(tokens), -1), layer(hidden), atol=1e-3)
    cases = np.array([0, 3, 9, 1])
    np.testing.assert_allclose(
        model.chooser.vowel_scores(words, output.hidden[:4], cases),
        expected.vowel_scores(words, hidden[:4], cases),
        atol=1e-3,
    )
