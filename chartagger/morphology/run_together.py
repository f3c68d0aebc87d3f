"""Finding the words in a run of letters that the dictionary cannot parse.

Each way to cut a run into dictionary words has a score, which is a weighted sum of features: the
log odds that the run is those words and not one unknown word. `scripts/recipes/run_together.py`
fits the weights.
"""

from __future__ import annotations

import functools
import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from chartagger.morphology.index import CLASSES, Index
from chartagger.morphology.letters import ARABIC_WORD
from chartagger.text.tokens import Span

WEIGHTS = Path(__file__).with_suffix(".tsv")
# Running text seldom lacks a space, and then only one. A hashtag may lack any number.
Setting = Literal["text", "hashtag"]
SETTINGS: tuple[Setting, ...] = ("text", "hashtag")
# The odds that are needed to split a run. A wrong split costs a reader more than a missed one.
LEAST_ODDS: dict[Setting, float] = {"text": 3.0, "hashtag": 1.0}
SHORTEST_WORD, LONGEST_WORD = 2, 14
# The letters that do not join the next letter, so that a lost space after them is hard to see.
UNJOINED = "ةىاأإآؤدذرزوء"
VOCATIVE = "يا"

_INNER_FINAL_LETTER = re.compile("[ةى].")
_INNER_HAMZA = re.compile("...[أإآ]")
# The letter before a space that running text may have lost. If that letter joins, the typo is plain
# to see and rare, so only a cut after a short word or before an article or a hamza is worth trying.
_BEFORE_LOST_SPACE = re.compile(f"(?<=.)(?:[{UNJOINED}]|(?<=^.).|.(?=ال|[أإآ]))(?=[^ةىءؤئ].)")
# Compound names are written with a space or without, and the writer's choice stands.
_OPENS_NAME = re.compile("[وف]?[بلك]?(?:عبد|[أا]بو)|[ول]?بو")
_CLOSES_NAME = ("الدين", "الله")

Features = dict[str, float]
Cuts = tuple[int, ...]


class BestParse(NamedTuple):
    """The likeliest parse of a word, and whether any of the word's parses is a name."""

    cost: float
    word_class: str
    has_proclitic: bool
    has_enclitic: bool
    may_be_name: bool


class Piece(NamedTuple):
    """A dictionary word inside a run."""

    start: int
    end: int
    parse: BestParse


class WordFinder:
    def __init__(self, index: Index, ranks: Callable[[str], tuple[int, int]]) -> None:
        """`ranks` gives the frequency ranks of a spelling and of its stem, or 0 if rare."""
        self._index, self._ranks = index, ranks

    def cuts(
        self, words: Sequence[str], setting: Setting, weights: Mapping[str, float] | None = None
    ) -> dict[str, Cuts]:
        """Where to cut each of these normal words, if it is several words run together."""
        weights, least_log_odds = weights or read_weights()[setting], math.log(LEAST_ODDS[setting])
        cuts_by_run = {}
        for run, pieces in self.pieces(self.unknown(words), setting).items():
            scores = [_score(self.piece_features(run, piece), weights) for piece in pieces]
            score, cuts = best_path(pieces, scores, len(run))
            if score + _score(self.run_features(run), weights) > least_log_odds:
                cuts_by_run[run] = cuts
        return cuts_by_run

    def unknown(self, words: Sequence[str]) -> list[str]:
        """The Arabic words without a parse."""
        counts = np.bincount(self._index.parse(words).word, minlength=len(words))
        unparsed = (words[number] for number in np.flatnonzero(counts == 0).tolist())
        return list(filter(ARABIC_WORD.fullmatch, unparsed))

    def pieces(self, runs: Sequence[str], setting: Setting) -> dict[str, list[Piece]]:
        """For each run that can be cut into words, the pieces of all such cuts, by their starts."""
        if setting == "text":
            spans = {
                run: halves
                for run in runs
                if (halves := _halves(run)) and not self._is_established(run)
            }
        else:
            spans = {run: list(_stretches(run)) for run in runs}
        stretches = [run[start:end] for run in spans for start, end in spans[run]]
        best_parses = self._best_parses(stretches)
        pieces_by_run = {}
        for run in spans:
            pieces = [
                Piece(start, end, parse)
                for start, end in spans[run]
                if (parse := best_parses.get(run[start:end]))
            ]
            pieces = _on_whole_paths(pieces, len(run))
            if pieces and not (setting == "text" and _is_two_names(run, pieces)):
                pieces_by_run[run] = pieces
        return pieces_by_run

    def run_features(self, run: str) -> Features:
        """The features of the run as one unknown word. Foreign names favour some letters."""
        rank, stem_rank = self._ranks(run)
        features: Features = defaultdict(float, {"run": 1, "run is common": rank > 0})
        # Ranks ignore hamzas, so يريدأن would pass for يريد with the dual ending ان.
        features["run has a common stem"] = stem_rank > 0 and not _INNER_HAMZA.search(run)
        features["run starts with the article"] = run.startswith(("ال", "وال", "بال", "لل"))
        for letter in run:
            features[f"letter {letter}"] += 1
        return features

    def piece_features(self, run: str, piece: Piece) -> Features:
        word, parse = run[piece.start : piece.end], piece.parse
        place = "later" if piece.start else "first"
        rank = self._ranks(word)[0]
        features = {
            f"{place} cost": parse.cost / 10,
            f"{place} log rank": math.log10(rank or 1),
            f"{place} is rare": not rank,
            f"{place} has {min(len(word), 6)} letters": 1,
            f"{place} is {parse.word_class}": 1,
            f"{place} has a proclitic": parse.has_proclitic,
            f"{place} has an enclitic": parse.has_enclitic,
            f"{place} has the article": word.startswith("ال"),
            f"{place} starts with a hamza": word[0] in "أإآ",
            f"{place} starts with a bare alef": word[0] == "ا" and word[1] != "ل",
        }
        if len(word) == SHORTEST_WORD and parse.word_class == "other":
            features[f"{place} is {word}"] = 1
        before = run[: piece.start]
        if context := VOCATIVE if before == VOCATIVE else "ة" * before.endswith("ة"):
            for name in ("log rank", "is rare", "has an enclitic", f"is {parse.word_class}"):
                features[f"{name} after {context}"] = features[f"later {name}"]
        if piece.end < len(run):
            features[f"cut after {word[-1] if word[-1] in UNJOINED else 'a joining letter'}"] = 1
        return features

    def _is_established(self, run: str) -> bool:
        """Whether the run is common enough to be a word that the dictionary lacks.

        Some typos are common too, so this is never so after يا or with a ة or ى inside the run.
        """
        may_be_typo = run.startswith(VOCATIVE) or _INNER_FINAL_LETTER.search(run)
        return not may_be_typo and self._ranks(run)[0] > 0

    def _best_parses(self, words: list[str]) -> dict[str, BestParse]:
        """The likeliest parse of each word that has one."""
        if not words:
            return {}
        index, words = self._index, list(dict.fromkeys(words))
        parses = index.parse(words)
        costs, classes = index.costs(parses), index.classes[parses.stem]
        order = np.lexsort((costs, parses.word))
        best = order[np.diff(parses.word[order], prepend=-1) > 0]
        names = np.bincount(parses.word, classes == CLASSES.index("name"))
        rows = zip(
            parses.word[best].tolist(),
            costs[best].tolist(),
            classes[best].tolist(),
            (index.prefixes.clitic_lengths[parses.prefix[best]] > 0).tolist(),
            (index.suffixes.clitic_lengths[parses.suffix[best]] > 0).tolist(),
            (names[parses.word[best]] > 0).tolist(),
            strict=True,
        )
        return {
            words[number]: BestParse(cost, CLASSES[kind], *rest)
            for number, cost, kind, *rest in rows
        }


def _halves(run: str) -> list[Span]:
    """The stretches of a run in running text that are worth looking up, by their starts."""
    size = len(run)
    cuts = [
        cut
        for letter in _BEFORE_LOST_SPACE.finditer(run)
        if size - LONGEST_WORD <= (cut := letter.end()) <= LONGEST_WORD
        and run[cut:] not in _CLOSES_NAME
        and not _cuts_a_name(run, 0, cut)
    ]
    return [(0, cut) for cut in cuts] + [(cut, size) for cut in cuts]


def _stretches(run: str) -> Iterator[Span]:
    """The stretches of a run in a hashtag that are worth looking up, by their starts."""
    size = len(run)
    for start in (0, *range(SHORTEST_WORD, size - SHORTEST_WORD + 1)):
        for end in range(start + SHORTEST_WORD, min(start + LONGEST_WORD, size) + 1):
            if end == size or not _cuts_a_name(run, start, end):
                yield start, end


def _cuts_a_name(run: str, start: int, cut: int) -> bool:
    """Whether a cut would split a compound name, such as one that starts with عبد or أبو.

    A cut one letter early or late counts too, since أبوالخير also reads as أب والخير.
    """
    opening = _OPENS_NAME.match(run, start)
    return opening is not None and cut <= opening.end() + 1


def _on_whole_paths(pieces: list[Piece], size: int) -> list[Piece]:
    """The pieces that others join to both ends of the run."""
    from_start, from_end = {0}, {size}
    for piece in pieces:
        if piece.start in from_start:
            from_start.add(piece.end)
    for piece in reversed(pieces):
        if piece.end in from_end:
            from_end.add(piece.start)
    return [piece for piece in pieces if piece.start in from_start and piece.end in from_end]


def _is_two_names(run: str, halves: list[Piece]) -> bool:
    """Whether the run is two names that the writer joined, as محمدعلي is.

    No name goes on after a ة or ى. A first half that is likelier a function word does not count,
    since أنا is seldom the name آنا.
    """
    names = [
        piece
        for piece in halves
        if piece.parse.may_be_name and (piece.start or piece.parse.word_class != "other")
    ]
    return not _INNER_FINAL_LETTER.search(run) and bool(_on_whole_paths(names, len(run)))


def best_path(pieces: list[Piece], scores: list[float], size: int) -> tuple[float, Cuts]:
    """The highest summed score of pieces that tile a run, and the cuts between those pieces."""
    best: dict[int, tuple[float, Cuts]] = {0: (0.0, ())}
    for (start, end, _), score in zip(pieces, scores, strict=True):
        total, ends = best[start]
        if end not in best or total + score > best[end][0]:
            best[end] = total + score, (*ends, end)
    total, ends = best[size]
    return total, ends[:-1]


def _score(features: Features, weights: Mapping[str, float]) -> float:
    return sum(weights.get(name, 0.0) * value for name, value in features.items())


@functools.cache
def read_weights() -> dict[Setting, dict[str, float]]:
    _, *rows = (line.split("\t") for line in WEIGHTS.read_text(encoding="utf-8").splitlines())
    return {
        setting: {row[0]: float(row[column]) for row in rows}
        for column, setting in enumerate(SETTINGS, 1)
    }
