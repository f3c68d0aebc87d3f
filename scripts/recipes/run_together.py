"""Fits the weights that find words run together. Run it again after the dictionary changes.

python -m scripts.recipes.run_together

Neighbouring words of Wikipedia and of the project's everyday sentences, joined on purpose, are set
against Wikipedia's real unknown words.
"""

from __future__ import annotations

import itertools
import random
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse

from chartagger.arrays import Floats, Indices
from chartagger.models.shipped import shipped_bundle
from chartagger.morphology.run_together import (
    SETTINGS,
    SHORTEST_WORD,
    UNJOINED,
    VOCATIVE,
    WEIGHTS,
    Cuts,
    Piece,
    Setting,
    WordFinder,
)
from chartagger.pipeline.retokenizing import word_finder
from chartagger.text.decoding import read_lines
from chartagger.text.normalize import normalize
from scripts import corpora

# The lines of each Wikipedia that are learned from. The benchmark reads those after them.
TRAINING_LINES = 30_000

_PHRASE = re.compile("[ء-ْ]+(?: [ء-ْ]+)*")
# How often a space is lost after a letter that joins the next, relative to one that does not.
_AFTER_JOINING_LETTER = 0.1
_JOINED_RUNS: dict[Setting, int] = {"text": 10_000, "hashtag": 1_800}
_UNKNOWN_HASHTAGS = 10_000
_RIVAL_PATHS = 12
_PENALTY = 0.3


class Examples(NamedTuple):
    """A row for each way to cut each run, which is a string of letters without spaces."""

    features: sparse.csr_array  # [rows, features]
    names: list[str]  # the name of each feature
    run: Indices  # [rows]: the number of each row's run
    # [joined runs]: the row with the right cuts, for each run that was joined on purpose.
    right: Indices


def phrases(lines: Iterable[str]) -> list[list[str]]:
    """Return each stretch of words that only spaces divide, in their normal spelling."""
    spellings: dict[str, str] = {}
    return [
        [spellings.get(word) or spellings.setdefault(word, normalize(word)) for word in words]
        for line in lines
        for words in map(str.split, _PHRASE.findall(line))
    ]


def joined_runs(text: list[list[str]], setting: Setting, count: int) -> dict[str, Cuts]:
    """Join neighbouring words at random, and map each run to the places of its lost spaces."""
    rng = random.Random(1)
    runs: dict[str, Cuts] = {}
    for phrase in rng.choices(text, list(map(len, text)), k=20 * count):
        size = 2 if setting == "text" else rng.choice((2, 2, 2, 3, 3, 4))
        start = rng.randrange(len(phrase))
        words = phrase[start : start + size]
        if len(words) < size or min(map(len, words)) < SHORTEST_WORD:
            continue
        is_unlikely = setting == "text" and words[0][-1] not in UNJOINED
        if not is_unlikely or rng.random() < _AFTER_JOINING_LETTER:
            runs["".join(words)] = tuple(itertools.accumulate(map(len, words[:-1])))
        if len(runs) == count:
            break
    return runs


def vocatives(text: list[list[str]]) -> dict[str, Cuts]:
    """Join every يا to its next word, since writers do that far more readily than with others."""
    pairs = (pair for phrase in text for pair in itertools.pairwise(phrase))
    return {first + second: (len(first),) for first, second in pairs if first == VOCATIVE}


def _paths(pieces: list[Piece], size: int) -> list[tuple[Piece, ...]]:
    """Return the cheapest few sequences of pieces that cover a run of `size` letters."""

    def cheapest(paths: list[tuple[Piece, ...]]) -> list[tuple[Piece, ...]]:
        by_cost = sorted(paths, key=lambda path: sum(piece.parse.cost for piece in path))
        return by_cost[:_RIVAL_PATHS]

    reaching: dict[int, list[tuple[Piece, ...]]] = {0: [()]}
    for start, group in itertools.groupby(pieces, lambda piece: piece.start):
        before = cheapest(reaching[start])
        for piece in group:
            reaching.setdefault(piece.end, []).extend((*path, piece) for path in before)
    return cheapest(reaching[size])


def examples_of(
    finder: WordFinder, joined: dict[str, Cuts], unknown: list[str], setting: Setting
) -> Examples:
    """Build the examples from runs that were `joined` on purpose and from real `unknown` words."""
    columns: dict[str, int] = {}
    cells: list[tuple[int, int, float]] = []
    owners: list[int] = []
    right = []
    runs = [(run, joined[run]) for run in finder.unknown(list(joined))]
    runs += [(run, ()) for run in unknown]
    pieces = finder.pieces([run for run, _ in runs], setting)
    for number, (run, cuts) in enumerate(runs):
        paths = _paths(pieces[run], len(run)) if run in pieces else []
        ways = [tuple(piece.end for piece in path[:-1]) for path in paths]
        if not paths or (cuts and cuts not in ways):
            continue
        right += [len(owners) + ways.index(cuts)] if cuts else []
        of_piece = {piece: finder.piece_features(run, piece) for piece in set().union(*paths)}
        of_run = finder.run_features(run)
        for path in paths:
            for features in (of_run, *(of_piece[piece] for piece in path)):
                cells += [
                    (len(owners), columns.setdefault(name, len(columns)), value)
                    for name, value in features.items()
                    if value
                ]
            owners.append(number)
    rows, places, values = zip(*cells, strict=True)
    matrix = sparse.csr_array((np.array(values, float), (rows, places)))
    return Examples(
        matrix, list(columns), np.unique(owners, return_inverse=True)[1], np.array(right)
    )


def fit(examples: Examples, *, mixed: bool) -> dict[str, float]:
    """Fit the weights of a softmax over each run's cuts and the choice to leave it whole.

    If the unknown words are `mixed`, some of them are words run together too. Then a run is one of
    those joined on purpose with odds of `ratio` times the probability that it is several words, and
    `ratio` is fitted with the weights. That is learning from positive and unlabelled examples, and
    it gives the odds that hold in real text.
    """
    matrix, run, right = examples.features, examples.run, examples.right

    def loss(parameters: Floats) -> tuple[float, Floats]:
        """Return the loss and its gradient. The arrays are [features + 1], log `ratio` last."""
        weights, log_ratio = parameters[:-1], parameters[-1]
        scores = matrix @ weights
        odds = np.exp(np.minimum(scores, 200))
        summed = np.bincount(run, odds)
        ratio = np.exp(log_ratio)
        # A real word is one word or several, and a joined one is `ratio` times as many of those.
        total = 1 + summed * (mixed + ratio)
        is_real = np.ones(len(summed), bool)
        is_real[run[right]] = False
        value = np.log(total).sum() - (scores[right] + log_ratio).sum()
        value -= np.log1p(mixed * summed[is_real]).sum()
        slopes = odds * ((mixed + ratio) / total - is_real * mixed / (1 + mixed * summed))[run]
        slopes[right] -= 1
        ratio_slope = mixed * ((summed * ratio / total).sum() - len(right))
        gradient = np.append(matrix.T @ slopes + 2 * _PENALTY * weights, ratio_slope)
        return value + _PENALTY * weights @ weights, gradient

    start = np.zeros(len(examples.names) + 1)
    fitted = optimize.minimize(loss, start, jac=True, method="L-BFGS-B", options={"maxiter": 400})
    return dict(zip(examples.names, fitted.x[:-1].tolist(), strict=True))


def _table(weights: dict[Setting, dict[str, float]]) -> Iterator[str]:
    yield "\t".join(("feature", *SETTINGS)) + "\n"
    for name in sorted(set().union(*weights.values())):
        cells = (f"{weights[setting].get(name, 0):.2f}" for setting in SETTINGS)
        yield "\t".join((name, *cells)) + "\n"


def main() -> None:
    finder = word_finder(shipped_bundle("open"))
    standard, egyptian = (
        phrases(itertools.islice(read_lines(path), TRAINING_LINES)) for path in corpora.wikipedia()
    )
    text = standard + egyptian
    counts = Counter(word for phrase in text for word in phrase)
    unknown = finder.unknown(list(counts))
    print(f"{counts.total():,} words, of which {len(unknown):,} distinct ones are unknown")
    # Wikipedia has little talk, where spaces are lost most.
    everyday = phrases(corpora.everyday_vowelled("train"))
    joined = {
        setting: joined_runs(text, setting, count) | joined_runs(everyday, setting, count // 2)
        for setting, count in _JOINED_RUNS.items()
    }
    joined["text"] |= vocatives(text + everyday)
    weights: dict[Setting, dict[str, float]] = {}
    weights["text"] = fit(examples_of(finder, joined["text"], unknown, "text"), mixed=True)
    # Most unknown words in hashtags are names, so those outnumber the joined runs.
    single = random.Random(1).sample(unknown, _UNKNOWN_HASHTAGS)
    parted = finder.cuts(single, "text", weights["text"])
    single = [word for word in single if word not in parted]
    examples = examples_of(finder, joined["hashtag"], single, "hashtag")
    weights["hashtag"] = fit(examples, mixed=False)
    WEIGHTS.write_text("".join(_table(weights)), encoding="utf-8")


if __name__ == "__main__":
    main()
