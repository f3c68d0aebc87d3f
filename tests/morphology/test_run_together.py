import itertools
import random

import pytest

from chartagger.models.shipped import shipped_bundle
from chartagger.morphology.run_together import best_path, read_weights
from chartagger.pipeline.retokenizing import word_finder


@pytest.fixture(scope="module")
def finder():
    return word_finder(shipped_bundle("open"))


@pytest.mark.parametrize("run", ["صباحالخير", "منكلمكان", "كتبتلهرسالة"])
def test_the_best_path_is_the_best_of_all_ways_to_cut(finder, run):
    pieces = finder.pieces([run], "hashtag")[run]
    stretches = {run[a:b] for a, b in itertools.combinations(range(len(run) + 1), 2) if b - a > 1}
    known = stretches - set(finder.unknown(list(stretches)))
    ways = {
        cuts: spans
        for count in range(len(run) // 2)
        for cuts in itertools.combinations(range(1, len(run)), count)
        for spans in [list(itertools.pairwise([0, *cuts, len(run)]))]
        if all(run[start:end] in known for start, end in spans)
    }
    assert {piece[:2] for piece in pieces} == set().union(*ways.values())
    for seed in range(10):
        chance = random.Random(seed)
        scores = {piece[:2]: chance.uniform(-1, 1) for piece in pieces}
        totals = {cuts: sum(map(scores.get, spans)) for cuts, spans in ways.items()}
        total, cuts = best_path(pieces, list(scores.values()), len(run))
        assert (total, cuts) == (pytest.approx(max(totals.values())), max(totals, key=totals.get))


def test_the_weights_were_fitted_for_todays_features(finder):
    run = "مدرسةجديدة"
    names = set(finder.run_features(run))
    for piece in finder.pieces([run], "text")[run]:
        names.update(finder.piece_features(run, piece))
    assert all(names <= set(weights) for weights in read_weights().values())
