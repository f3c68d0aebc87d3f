"""How likely each stem and each affix is, by expectation-maximisation over text.

Most lexemes have some inflection that no other shares, and that settles their ambiguous ones.
Vowelled words settle what spelling cannot. The priors order the output of `analyze`, and are one
input of the learned choice.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from chartagger.arrays import Indices, least_by_group
from chartagger.morphology.dictionary import Affixes, Candidates, Dictionary
from chartagger.morphology.morphs import KINDS
from chartagger.morphology.spelling import letters_of
from chartagger.morphology.vowelled_spelling import conflicts, partial_marks, spell
from chartagger.text.diacritics import written_labels
from chartagger.text.normalize import normalize, normalize_with_origins
from scripts.recipes.dictionary.compiling import Compiler, Priors

Weights = NDArray[np.float64]

_ROUNDS = 24
_WORDS_AT_ONCE = 20_000
_UNSEEN_LEXEME = 0.05
# A stem's share of its lexeme is drawn this far towards the usual share of its kind.
_SMOOTHING = 0.4
# A function word is common enough for each of its stems to be counted.
_CLOSED_SMOOTHING = 0.001
_USUAL_SHARES = {"plural": 0.2, "imperative": 0.02}
_PASSIVE_SHARE = 0.04
# A word may also be a name or a loan that the dictionary lacks. Each of its letters has a cost.
_UNLISTED_SHARE = 0.02
_LETTER_COST = math.log(16)
_CONFLICT_COST = 3.0
# How strongly attested vowellings favour a stem in each round, where spelling cannot decide.
_PULL = 0.5
_OTHER_STEMS = 0.1
# A letter's name or an interjection gives way to a word that is spelled alike, such as في or لا.
_RARE_CLASSES = ("X", "INTJ")
_RARE_CLASS_FAVOUR = 0.8
# Of function words that are spelled alike, such as مِنْ and مَنْ, one takes nearly all the counts.
_CLOSED_CLASSES = ("ADP", "CCONJ", "DET", "PART", "PRON", "SCONJ")
_LEAST_CLOSED = -12.0


def numbered(keys: Iterable[Hashable]) -> Indices:
    """Return [keys]: a number for each key. Equal keys share one, in order of first appearance."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys])


def in_batches(words: list[str]) -> Iterator[list[str]]:
    """Yield as many words at a time as one lookup should be given."""
    return (words[first : first + _WORDS_AT_ONCE] for first in range(0, len(words), _WORDS_AT_ONCE))


def concatenated(batches: Iterable[Candidates]) -> Candidates:
    """Join the candidates of the batches of `in_batches`, and number their words through."""
    renumbered = (
        batch._replace(word=batch.word + number * _WORDS_AT_ONCE)
        for number, batch in enumerate(batches)
    )
    return Candidates._make(map(np.concatenate, zip(*renumbered, strict=True)))


def expected_counts(joint: Weights, word: Indices, seen: Weights, letters: Indices) -> Weights:
    """Return [candidates]: each one's share of its word's count, which is the expectation step.

    A part of each count is left for the chance that the dictionary lacks the word.

    Args:
        joint: [candidates]: the probability of each, which need not be normalised.
        word: [candidates]: the number of each one's word.
        seen: [words]: how often the text has each.
        letters: [words]: the length of each.
    """
    unlisted = _UNLISTED_SHARE * np.exp(-_LETTER_COST * letters)
    totals = np.bincount(word, joint, len(seen)) + unlisted
    expected: Weights = joint * (seen / totals)[word]
    return expected


class _AffixModel:
    """The weights of one side's affixes, for each kind of stem.

    An affix's weight is a factor for its features times a factor for its clitics.
    """

    def __init__(self, affixes: Affixes, dictionary: Dictionary) -> None:
        described = [dictionary.affix(number) for number in affixes.descriptions.tolist()]
        self._groups = (
            numbered(affix.features for affix in described),
            numbered(tuple(clitic.lexeme for clitic in affix.clitics) for affix in described),
        )
        # [kinds, affixes]
        self.weights = np.tile(0.3 ** affixes.sizes.astype(float), (len(KINDS), 1))
        self._kinds = dictionary.kinds
        self._sets = dictionary.paradigm_sets.astype(float)
        self._frames = (
            max(side.frames.max() for side in (dictionary.prefixes, dictionary.suffixes)) + 1
        )
        self._cells = affixes.sets.astype(np.intp) * self._frames + affixes.frames

    def masses(self) -> Weights:
        """Return [paradigms, frames]: the summed weight of the affixes that each paradigm takes."""
        size = len(self._sets) * self._frames
        totals = np.array([np.bincount(self._cells, row, size) for row in self.weights])
        by_set = totals.reshape(len(KINDS), -1, self._frames)[self._kinds]
        masses: Weights = np.einsum("sp,psf->pf", self._sets, by_set)
        return masses

    def update(self, seen: NDArray[np.number], demand: Weights, factor: int) -> None:
        """One step of iterative scaling, on the features or on the clitics.

        Args:
            seen: [kinds, affixes]: the expected counts in the text.
            demand: [paradigms, frames]: how many counts each unit of weight would draw.
            factor: 0 for the features, and 1 for the clitics.
        """
        groups = self._groups[factor]
        for kind, weights in enumerate(self.weights):
            drawn = self._sets[:, self._kinds == kind] @ demand[self._kinds == kind]
            offered = np.bincount(groups, weights * drawn.ravel()[self._cells])
            weights *= ((np.bincount(groups, seen[kind]) + 0.1) / (offered + 0.1))[groups]


def estimate(
    compiler: Compiler, counts: Mapping[str, float], vowelled: Mapping[str, float]
) -> Priors:
    """Estimate the priors of the standard stems and affixes.

    Args:
        compiler: The compiled entries.
        counts: How often a text has each word, as it is written. Some words have vowels.
        vowelled: A weight for each vowelled word that is known to be in use, to settle what
            spelling cannot.
    """
    dictionary = compiler.dictionary()
    candidates, conflict_costs = _candidates(dictionary, list(counts))
    # Edited text has fewer misspellings than the text that users bring.
    fit = np.exp(-2.0 * candidates.misspelling - _CONFLICT_COST * conflict_costs)
    seen = np.array(list(counts.values()))
    letters = np.array([len(normalize(word)) for word in counts])
    paradigm = dictionary.stem_paradigms
    kind = dictionary.kinds[paradigm[candidates.stem]]
    unit, lexeme_of_unit, usual = _units(compiler)
    attested = _attested(dictionary, vowelled, unit)
    of_lexeme = np.bincount(lexeme_of_unit, attested)[lexeme_of_unit]
    tags = np.array([tag for _, tag, _ in compiler.lexemes])[lexeme_of_unit]
    # A function word's stems are far from equally common: أَنَّا gains nothing from أَنَّ.
    of_lexeme[np.isin(tags, _CLOSED_CLASSES)] = 0
    favour = (1 + attested + _OTHER_STEMS * of_lexeme) ** _PULL
    favour[np.isin(tags, _RARE_CLASSES)] = _RARE_CLASS_FAVOUR

    models = [_AffixModel(side, dictionary) for side in (dictionary.prefixes, dictionary.suffixes)]
    cells = [
        kind * len(model.weights[0]) + affix
        for model, affix in zip(models, (candidates.prefix, candidates.suffix), strict=True)
    ]

    def normalisers() -> Weights:
        """Return [units]: the summed weight of all the pairs of affixes that a unit takes."""
        totals = (models[0].masses() * models[1].masses()).sum(axis=1)
        return np.maximum(np.bincount(unit, totals[paradigm]), 1e-12)

    smoothing = np.where(np.isin(tags, _CLOSED_CLASSES), _CLOSED_SMOOTHING, _SMOOTHING)
    priors = usual / len(compiler.lexemes)
    for _ in range(_ROUNDS):
        joint = fit * (priors / normalisers() * favour)[unit[candidates.stem]]
        joint *= models[0].weights.take(cells[0]) * models[1].weights.take(cells[1])
        expected = expected_counts(joint, candidates.word, seen, letters)

        by_unit = np.bincount(unit[candidates.stem], expected, len(priors))
        by_lexeme = np.bincount(lexeme_of_unit, by_unit) + _UNSEEN_LEXEME
        shares = smoothing * usual + (1 - smoothing) * by_unit / by_lexeme[lexeme_of_unit]
        priors = shares * (by_lexeme / by_lexeme.sum())[lexeme_of_unit]
        for model, other, cell in zip(models, models[::-1], cells, strict=True):
            by_affix = np.bincount(cell, expected, model.weights.size).reshape(len(KINDS), -1)
            for factor in (0, 1):
                uses = np.bincount(
                    paradigm, (by_unit / normalisers())[unit], len(compiler.paradigms)
                )
                model.update(by_affix, uses[:, None] * other.masses(), factor)
            # The likeliest affix of each kind costs nothing, since a cost below 0 cannot be stored.
            model.weights /= np.where(by_affix > 0, model.weights, 0).max(axis=1, keepdims=True)
    of_stem = np.log(priors / normalisers())[unit]
    is_closed = np.isin(tags, _CLOSED_CLASSES)[unit]
    of_stem[is_closed] = np.maximum(of_stem[is_closed], _LEAST_CLOSED)
    return Priors(of_stem, *(np.minimum(np.log(model.weights), 0) for model in models))


def _candidates(dictionary: Dictionary, texts: list[str]) -> tuple[Candidates, Indices]:
    """Look up words as they are written.

    Returns:
        The candidates, and [candidates]: the cost of each one's conflicts with its word's marks.
    """
    batches, costs = [], []
    for batch in in_batches(texts):
        normal = list(map(normalize_with_origins, batch))
        candidates = dictionary.look_up([word for word, _ in normal])
        marks = [
            partial_marks(written_labels(text, *pair))
            for text, pair in zip(batch, normal, strict=True)
        ]
        costs.append(conflicts(spell(dictionary, candidates), marks, candidates.word).cost)
        batches.append(candidates)
    return concatenated(batches), np.concatenate(costs)


def _attested(dictionary: Dictionary, vowelled: Mapping[str, float], unit: Indices) -> Weights:
    """Return [units]: the summed weight of the vowelled words that each unit spells.

    A word counts for its best-fitting candidates, if they match its marks almost exactly. `unit` is
    [stems]: the number of each stem's unit.
    """
    candidates, costs = _candidates(dictionary, list(vowelled))
    fits_best = costs == least_by_group(costs, candidates.word)
    kept = (candidates.misspelling == 0) & fits_best & (costs < 2)
    words, units = np.unique([candidates.word[kept], unit[candidates.stem[kept]]], axis=1)
    weights = np.array(list(vowelled.values()))
    return np.bincount(units, weights[words], unit.max() + 1).astype(float)


def _units(compiler: Compiler) -> tuple[Indices, Indices, Weights]:
    """Group the stems that share a prior into units, such as the long and short stems of a tense.

    Returns:
        [stems]: each stem's unit. [units]: each unit's lexeme. [units]: the share of its lexeme's
        uses that such a unit usually has.
    """
    units: dict[tuple[int, str, str], int] = {}
    of_stem = []
    for stem in compiler.stems:
        if "Voice" in stem.features:
            key = stem.lexeme, stem.kind, stem.features
        else:
            # A function word's stems serve different pronouns, which are far from equally common.
            spelling = stem.vowelled if stem.kind == "other" else letters_of(stem.vowelled)
            key = stem.lexeme, stem.kind, spelling + compiler.paradigms[stem.paradigm].needs
        of_stem.append(units.setdefault(key, len(units)))
    weights = np.array(
        [
            _PASSIVE_SHARE if features == "Voice=Pass" else _USUAL_SHARES.get(kind, 1)
            for _, kind, features in units
        ]
    )
    lexemes = np.array([lexeme for lexeme, _, _ in units])
    return np.array(of_stem), lexemes, weights / np.bincount(lexemes, weights)[lexemes]
