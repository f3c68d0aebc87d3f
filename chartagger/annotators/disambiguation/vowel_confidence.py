"""How sure the chooser is of a word's vowels, with its ending and without.

Candidates that differ in their lemma or features are often spelled alike, so the vowels are surer
than the analysis. Their probability is the sum over all the candidates with the same vowels.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from chartagger.annotators.disambiguation.choice import Choices, Selector, tag_confidences
from chartagger.arrays import Floats, Indices, owners_of, starts_of
from chartagger.document import Token
from chartagger.models.neural.chooser import confidence_signals
from chartagger.morphology.dictionary import LONGEST_WORD, Candidates
from chartagger.morphology.index import lengths_of
from chartagger.morphology.vowelled_spelling import spell
from chartagger.text.diacritics import SHADDA, ending_start

# [LONGEST_WORD]: a vowelling is hashed as the sum of its labels, each times its place's weight.
_PLACE_WEIGHTS = np.array([pow(1_000_003, place, 1 << 50) for place in range(LONGEST_WORD)])


def write_vowel_confidence(
    selector: Selector, tokens: list[Token], choices: Choices, *, endings: bool
) -> None:
    """Set `vowel_confidence` and `inner_vowel_confidence` on each Arabic word."""
    distribution, picks = choices.distribution, np.array(choices.picks)
    ending_starts = np.array(
        [ending_start(shortlist.word, shortlist.host.end) for shortlist in choices.shortlists]
    )
    is_listed = picks >= 0
    winners = (distribution.token.searchsorted(np.arange(len(picks))) + picks)[is_listed]
    guessed = [
        number
        for number in np.flatnonzero(~is_listed).tolist()
        if 0 < len(choices.shortlists[number].word) <= LONGEST_WORD
    ]
    of_tags = tag_confidences(tokens)
    confidences = []
    for spellings, of_guesses in zip(
        _spellings(selector, choices, ending_starts),
        _guess_probabilities(selector, choices, guessed, ending_starts),
        strict=True,
    ):
        chosen = np.full(len(picks), -1, np.int64)
        chosen[is_listed] = spellings[winners]
        alike = distribution.probabilities * (spellings == chosen[distribution.token])
        posterior = np.bincount(distribution.token, alike, len(picks)).astype(np.float32)
        posterior[guessed] = of_guesses
        signals = confidence_signals(posterior, np.zeros(len(picks), bool), of_tags)
        confidences.append(selector.chooser.calibrated(signals).tolist())
    for token, shortlist, whole, inner in zip(
        tokens, choices.shortlists, *confidences, strict=True
    ):
        if shortlist.word:
            token.inner_vowel_confidence = 1.0 if shortlist.is_complete else inner
            is_settled = not endings or (shortlist.is_complete and token.vowelled == token.text)
            token.vowel_confidence = token.inner_vowel_confidence if is_settled else whole


def _spellings(
    selector: Selector, choices: Choices, ending_starts: Indices
) -> list[NDArray[np.int64]]:
    """Hash each candidate's vowels, so that candidates which are vowelled alike can be summed.

    `ending_starts` is [tokens]: the letter at which each word's ending starts. The two results are
    [candidates]: a hash of all the vowels, and a hash of those before the ending.
    """
    distribution = choices.distribution
    if not (count := distribution.cells.shape[1]):
        return [np.zeros(0, np.int64)] * 2
    spelled = spell(selector.dictionary, Candidates.of_cells(*distribution.cells))
    starts, owners = starts_of(spelled.lengths), owners_of(spelled.lengths)
    places = np.arange(len(owners)) - starts[owners]
    cell_endings = np.zeros(count, np.intp)
    cell_endings[distribution.places] = ending_starts[distribution.token]
    inner = np.where(places < cell_endings[owners], spelled.labels, spelled.labels & SHADDA)
    weights = _PLACE_WEIGHTS.take(places, mode="wrap")
    return [
        np.add.reduceat(labels * weights, starts)[distribution.places]
        for labels in (spelled.labels, inner)
    ]


def _guess_probabilities(
    selector: Selector, choices: Choices, guessed: list[int], ending_starts: Indices
) -> list[Floats]:
    """How likely the guessed vowels are, for the tokens whose numbers are in `guessed`.

    `ending_starts` is as for `_spellings`. The two results are [guessed]: the probability of all
    the vowels, and that of the vowels before the ending.
    """
    if not guessed:
        return [np.zeros(0, np.float32)] * 2
    words = [choices.shortlists[number].word for number in guessed]
    states = -1 - np.array(choices.picks)[guessed]
    scores = selector.chooser.vowel_scores(words, choices.hidden[guessed], states)
    best = 1 / np.exp(scores - scores.max(axis=1, keepdims=True)).sum(axis=1)
    starts, owners = starts_of(lengths := lengths_of(words)), owners_of(lengths)
    is_inner = np.arange(len(owners)) - starts[owners] < ending_starts[guessed][owners]
    none = choices.distribution.none[guessed].sum(axis=1)
    return [none * np.multiply.reduceat(row, starts) for row in (best, np.where(is_inner, best, 1))]
