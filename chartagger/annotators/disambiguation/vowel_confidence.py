"""How sure the chooser is of a word's vowels, with its ending and without.

Candidates that differ in their lemma or features are often spelled alike, so the vowels are surer
than the analysis. Their probability is the sum over all the candidates that have the winner's.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from chartagger.annotators.disambiguation.choice import Choices, Selector
from chartagger.arrays import Floats, Indices, owners_of, starts_of
from chartagger.document import Token
from chartagger.models.neural.chooser import confidence_signals
from chartagger.morphology.dictionary import LONGEST_WORD, Candidates
from chartagger.morphology.index import lengths_of
from chartagger.morphology.vowelled_spelling import spell
from chartagger.text.diacritics import SHADDA, ending_start

# A spelling is summed up in one number: its labels times a weight for each place.
_PLACE_WEIGHTS = np.array([pow(1_000_003, place, 1 << 50) for place in range(LONGEST_WORD)])


def write_vowel_confidence(
    selector: Selector, tokens: list[Token], choices: Choices, *, endings: bool
) -> None:
    """Set `vowel_confidence` and `inner_vowel_confidence` on each Arabic word."""
    odds, picks = choices.odds, np.array(choices.picks)
    starts = np.array([ending_start(entry.word, entry.host.end) for entry in choices.options])
    is_listed = picks >= 0
    winners = (odds.token.searchsorted(np.arange(len(picks))) + picks)[is_listed]
    guessed = [
        n
        for n in np.flatnonzero(~is_listed).tolist()
        if 0 < len(choices.options[n].word) <= LONGEST_WORD
    ]
    of_tags = np.array([1.0 if t.confidence is None else t.confidence for t in tokens], np.float32)
    confidences = []
    for spellings, of_guesses in zip(
        _spellings(selector, choices, starts),
        _guess_probabilities(selector, choices, guessed, starts),
        strict=True,
    ):
        chosen = np.full(len(picks), -1, np.int64)
        chosen[is_listed] = spellings[winners]
        alike = odds.probabilities * (spellings == chosen[odds.token])
        posterior = np.bincount(odds.token, alike, len(picks)).astype(np.float32)
        posterior[guessed] = of_guesses
        signals = confidence_signals(posterior, np.zeros(len(picks), bool), of_tags)
        confidences.append(selector.chooser.calibrated(signals).tolist())
    for token, options, whole, inner in zip(tokens, choices.options, *confidences, strict=True):
        if options.word:
            token.inner_vowel_confidence = 1.0 if options.is_complete else inner
            is_settled = not endings or (options.is_complete and token.vowelled == token.text)
            token.vowel_confidence = token.inner_vowel_confidence if is_settled else whole


def _spellings(selector: Selector, choices: Choices, endings: Indices) -> list[NDArray[np.int64]]:
    """[candidates], twice: a number for all the vowels of each, and one for its inner vowels."""
    odds = choices.odds
    if not (count := odds.cells.shape[1]):
        return [np.zeros(0, np.int64)] * 2
    prefix, stem, suffix = odds.cells
    found = Candidates(np.arange(count), prefix, stem, suffix, np.zeros(count, np.float32))
    spelled = spell(selector.dictionary, found)
    starts, owners = starts_of(spelled.lengths), owners_of(spelled.lengths)
    places = np.arange(len(owners)) - starts[owners]
    cell_endings = np.zeros(count, np.intp)
    cell_endings[odds.places] = endings[odds.token]
    inner = np.where(places < cell_endings[owners], spelled.labels, spelled.labels & SHADDA)
    weights = _PLACE_WEIGHTS.take(places, mode="wrap")
    return [
        np.add.reduceat(labels * weights, starts)[odds.places] for labels in (spelled.labels, inner)
    ]


def _guess_probabilities(
    selector: Selector, choices: Choices, guessed: list[int], endings: Indices
) -> list[Floats]:
    """[guessed], twice: of all the vowels that were guessed, and of the inner ones."""
    if not guessed:
        return [np.zeros(0, np.float32)] * 2
    words = [choices.options[number].word for number in guessed]
    states = -1 - np.array(choices.picks)[guessed]
    scores = selector.chooser.vowel_scores(words, choices.hidden[guessed], states)
    best = 1 / np.exp(scores - scores.max(axis=1, keepdims=True)).sum(axis=1)
    starts, owners = starts_of(lengths := lengths_of(words)), owners_of(lengths)
    is_inner = np.arange(len(owners)) - starts[owners] < endings[guessed][owners]
    none = choices.odds.none[guessed].sum(axis=1)
    return [none * np.multiply.reduceat(row, starts) for row in (best, np.where(is_inner, best, 1))]
