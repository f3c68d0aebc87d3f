"""How likely the dialects' stems and affixes are, by expectation-maximisation over dialect text.

The standard candidates compete for the words, with the priors that standard text gave them.
"""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from chartagger.arrays import Indices
from chartagger.morphology.dictionary import Affixes, Dictionary
from chartagger.morphology.index import lengths_of
from chartagger.morphology.morphs import DIALECT, KINDS, NOMINAL_KINDS, TAGS
from scripts.recipes.dictionary.compiling import Compiler, Priors
from scripts.recipes.dictionary.dialects.affixes import UNMARKED
from scripts.recipes.dictionary.priors import (
    Weights,
    concatenated,
    expected_counts,
    in_batches,
    numbered,
)

_ROUNDS = 12
_UNSEEN_LEXEME = 0.2
_UNSEEN_AFFIX = 0.05
# The share of a dialect text's words that are taken to be standard.
_STANDARD_SHARE = 0.5
# A stem's share of its lexeme is drawn this far towards the usual share of its kind.
_SMOOTHING = 0.3
_USUAL_SHARES = {"plural": 0.2, "imperative": 0.15}
# A dialect's candidate has this extra cost, so that an equally common standard word comes first.
_DIALECT_COST = 3.0
# The share that a function word starts with, and the least that any other word does.
_CLOSED_START, _LEAST_START = 1e-3, 3e-6
# A standard stem's gain is its uses over those expected. The divisor is at least this, so that a
# rare stem stays rare.
_LEAST_OFFERED = 0.5
_LEAST_SUFFIX_SHARE = 0.02
_OTHER = KINDS.index("other")


class _AffixModel:
    """For each kind of stem, an affix is as likely as its inflection times its clitics."""

    def __init__(self, affixes: Affixes, dictionary: Dictionary) -> None:
        described = [dictionary.affix(number) for number in affixes.descriptions.tolist()]
        self._groups = (
            numbered(affix.letters for affix in described),
            numbered(
                tuple((clitic.form, clitic.lexeme.tag) for clitic in affix.clitics)
                for affix in described
            ),
        )
        # [kinds, affixes]
        self.weights = np.tile(0.2 ** affixes.sizes.astype(float), (len(KINDS), 1))

    def update(self, kinds: Indices, affixes: Indices, expected: Weights) -> None:
        """Estimate the weights again from the candidates of a text.

        Args:
            kinds: [candidates]: the kind of each one's stem.
            affixes: [candidates]: the number of each one's affix on this side.
            expected: [candidates]: how often the text is expected to use each.
        """
        self.weights[:] = 1
        for groups in self._groups:
            size = groups.max() + 1
            seen = np.bincount(kinds * size + groups[affixes], expected, len(KINDS) * size)
            counts = seen.reshape(len(KINDS), size) + _UNSEEN_AFFIX
            self.weights *= (counts / counts.sum(axis=1, keepdims=True))[:, groups]


def estimate(compiler: Compiler, standard: Priors, counts: Mapping[str, float]) -> Priors:
    """Return all the priors. Those of the standard stems and affixes are given, and are kept."""
    dictionary, words = compiler.dictionary(), list(counts)
    candidates = concatenated(map(dictionary.look_up, in_batches(words)))
    kinds = dictionary.kinds[dictionary.stem_paradigms[candidates.stem]]
    is_dialect = dictionary.is_dialect(candidates)
    is_dialect_stem = dictionary.stems.flags & DIALECT > 0
    of_stem = np.zeros(len(is_dialect_stem))
    of_stem[~is_dialect_stem] = np.exp(standard.stems)
    sides = candidates.prefix, candidates.suffix

    # Dialect text is carelessly spelled, so a misspelling costs less than it does in the lookup.
    fit = np.exp(-0.5 * candidates.misspelling)
    fit[~is_dialect] *= _STANDARD_SHARE
    for priors, affixes in zip(standard[1:], sides, strict=True):
        fit[~is_dialect] *= np.exp(priors[kinds[~is_dialect], affixes[~is_dialect]])
    seen = np.array(list(counts.values()))
    letters = lengths_of(words)
    unit, lexeme, usual = _units(compiler)
    # Where spelling cannot tell two words apart, as عرف and عرّف, standard text has settled it.
    lexemes = dictionary.stems.arrays["lexemes"]
    in_standard = np.bincount(lexemes, of_stem)[lexemes[is_dialect_stem]]
    of_stem[is_dialect_stem] = usual[unit] * np.maximum(in_standard, _LEAST_START)
    is_closed = is_dialect_stem & (dictionary.kinds[dictionary.stem_paradigms] == _OTHER)
    of_stem[is_closed] = _CLOSED_START
    # How much commoner each standard stem is here than in standard text. Without this a rare
    # dialect verb would take the counts of any everyday word that it can spell, such as أنت.
    gains = np.ones(len(of_stem))
    offered = of_stem * seen.sum()
    adapts = ~is_dialect_stem & (dictionary.stem_tags != TAGS.index("VERB"))
    models = [_AffixModel(side, dictionary) for side in (dictionary.prefixes, dictionary.suffixes)]
    # A noun without a dialect's clitic is standard, and counts towards how rare those clitics are.
    is_counted = is_dialect | NOMINAL_KINDS[kinds]
    for _ in range(_ROUNDS):
        joint = fit * (of_stem * gains)[candidates.stem]
        for model, affixes in zip(models, sides, strict=True):
            joint *= np.where(is_dialect, model.weights[kinds, affixes], 1)
        expected = expected_counts(joint, candidates.word, seen, letters)

        by_stem = np.bincount(candidates.stem, expected, len(of_stem))
        gains = np.where(adapts, np.maximum(by_stem / np.maximum(offered, _LEAST_OFFERED), 1), 1)
        by_unit = np.bincount(unit, by_stem[is_dialect_stem])
        by_lexeme = (np.bincount(lexeme, by_unit) + _UNSEEN_LEXEME)[lexeme]
        shares = _SMOOTHING * usual + (1 - _SMOOTHING) * by_unit / by_lexeme
        of_stem[is_dialect_stem] = (shares * by_lexeme / seen.sum())[unit]
        for model, affixes in zip(models, sides, strict=True):
            model.update(kinds, affixes, expected * is_counted)
        of_stem[is_closed] /= _suffix_shares(dictionary, models[1].weights[_OTHER])[is_closed]
    # The evidence adds the two sides' costs whether or not both are a dialect's, so each has half.
    by_side = [np.log(model.weights) - _DIALECT_COST / 2 for model in models]
    for priors, kept in zip(by_side, standard[1:], strict=True):
        priors[:, : kept.shape[1]] = kept
    return Priors(np.log(np.maximum(of_stem, math.ulp(0))), *by_side)


def _suffix_shares(dictionary: Dictionary, weights: Weights) -> Weights:
    """Return [stems]: the summed weight of the suffixes that each stem takes.

    `weights` is [suffixes]. A function word takes few of them, so its sum is well below 1.
    """
    suffixes, sets = dictionary.suffixes, dictionary.paradigm_sets
    # A word that is also a standard one has its unmarked pronouns only after a marked prefix.
    by_set = np.bincount(suffixes.sets, weights * (suffixes.clashes & UNMARKED == 0), len(sets))
    shares = np.clip(by_set @ sets, _LEAST_SUFFIX_SHARE, 1)
    return np.asarray(shares[dictionary.stem_paradigms], float)


def _units(compiler: Compiler) -> tuple[Indices, Indices, Weights]:
    """Group the dialects' stems that share a prior into units: a tense, or one spelling of a word.

    Returns:
        [dialect stems]: each stem's unit. [units]: each unit's lexeme. [units]: the share of its
        lexeme's uses that such a unit usually has.
    """
    keys = [
        (stem.lexeme, stem.kind, "Voice" in stem.features or (stem.vowelled, stem.paradigm))
        for stem in compiler.stems
        if stem.is_dialect
    ]
    units = list(dict.fromkeys(keys))
    lexemes = numbered(lexeme for lexeme, _, _ in units)
    weights = np.array([_USUAL_SHARES.get(kind, 1) for _, kind, _ in units])
    return numbered(keys), lexemes, weights / np.bincount(lexemes, weights)[lexemes]
