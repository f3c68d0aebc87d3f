"""The dictionary as a generator: other words for a word's place, and other inflections of it."""

from __future__ import annotations

import functools
import math
import random
import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from chartagger.arrays import Indices
from chartagger.document import host_index
from chartagger.labels import pieces
from chartagger.morphology.dictionary import Affixes, shipped_dictionary
from chartagger.morphology.features import merged
from chartagger.morphology.index import COST_STEP
from chartagger.morphology.morphs import KINDS, TAGS
from chartagger.morphology.spelling import lookup_key
from chartagger.text.normalize import is_plain
from scripts.recipes.conventions.closed_classes import is_listed
from scripts.recipes.conventions.treebank import NAME, Treebank, class_scores
from scripts.recipes.relabelling import Word, of_pieces

_Tagged = list[tuple[str, str]]

# Rare words are drawn far more often than they occur: a prior is raised to this power.
_FLATTENING = 0.35
_AGREEMENT_WEIGHTS = {
    "Person=1": 3.0,
    "Person=2": 2.0,
    "Number=Dual": 0.08,
}
_FEMININE_PLURAL_WEIGHT = 0.15
# A name that begins like a clitic is the hard kind, so it is drawn more often.
_LIKE_A_CLITIC = "وفبلك"


class Inflection(NamedTuple):
    """The cells of a paradigm that are spelled alike, without their clitics."""

    kind: str
    prefix: str
    suffix: str
    suffix_alone: str
    features: tuple[str, ...] = ()
    prior: float = 0.0


class Host(NamedTuple):
    """A token as the dictionary reads it."""

    before: _Tagged  # the proclitics, each with its tag
    tag: str
    stem: int
    inflection: Inflection
    pronoun: str


class _Pool(NamedTuple):
    stems: list[int]
    weights: list[float]  # cumulative


class Generator:
    def __init__(self, treebank: Treebank) -> None:
        self._dictionary = dictionary = shipped_dictionary()
        self._of_lexeme: defaultdict[int, list[int]] = defaultdict(list)
        alike: defaultdict[tuple[int, str], list[int]] = defaultdict(list)
        self._lexemes = dictionary.stems.arrays["lexemes"]  # [stems]
        self._paradigms = dictionary.stem_paradigms  # [stems]
        for stem in np.flatnonzero(self._paradigms < len(dictionary.kinds)).tolist():
            self._of_lexeme[self._lexemes.item(stem)].append(stem)
            alike[self._paradigms.item(stem), TAGS[dictionary.stem_tags[stem]]].append(stem)
        weights = np.exp(-_FLATTENING * COST_STEP * dictionary.index.stem_costs)
        self._pools = {
            key: _Pool(stems, weights[stems].cumsum().tolist()) for key, stems in alike.items()
        }
        self.host = functools.cache(self._host)
        self._inflections = functools.cache(self._all_inflections)
        self._prefixes = self._by_clitics(dictionary.prefixes)
        self._suffixes = self._by_clitics(dictionary.suffixes)
        names = (
            dictionary.lexeme_of(stem).lemma
            for (_, tag), stems in alike.items()
            if tag == NAME
            for stem in stems
        )
        self._names = [
            name
            for name in sorted(set(names))
            if _is_mostly_a_name(name) and not treebank.is_ordinary(name)
            for _ in range(3 if name[0] in _LIKE_A_CLITIC else 1)
        ]

    def name(self, rng: random.Random) -> str:
        return rng.choice(self._names)

    def _host(self, word: Word) -> Host | None:
        """Find the stem and inflection of a labelled noun, adjective or verb, or return None."""
        text, parts = word
        if not is_plain(text) or not all(part.length for part in parts):
            return None
        cut, host = pieces(text, tuple((part.length, None) for part in parts)), host_index(parts)
        after, tag = parts[host + 1 :], parts[host].tag
        if tag not in ("NOUN", "ADJ", "VERB") or [part.tag for part in after] not in ([], ["PRON"]):
            return None
        pronoun = cut[-1] if after else ""
        before = [(cut[place], parts[place].tag) for place in range(host)]
        dictionary = self._dictionary
        candidates = dictionary.look_up([text], dialects=False)
        starts, ends = dictionary.hosts(candidates, np.array([len(text)]))
        is_host = (starts == len(_key(before))) & (ends == len(text) - len(pronoun))
        has_tag = dictionary.stem_tags[candidates.stem] == TAGS.index(tag)
        candidates = candidates.take(is_host & has_tag)
        if not len(candidates.word):
            return None
        best = (dictionary.priors(candidates) - candidates.misspelling).argmax()
        prefix, stem, suffix = (column.item(best) for column in candidates[1:4])
        first, last = dictionary.affixes_of(prefix, suffix)
        # A pronoun that has merged with an ending has no letters to label.
        if len(last.letters + pronoun) != dictionary.suffixes.sizes[suffix]:
            return None
        inflection = Inflection(
            dictionary.paradigm_of(stem)[0], first.letters, last.letters, last.alone
        )
        return Host(before, tag, stem, inflection, pronoun)

    def with_other_stem(self, host: Host, rng: random.Random) -> Host:
        """Replace the stem with a random one that takes the same affixes."""
        stems, weights = self._pools[self._paradigms.item(host.stem), host.tag]
        return host._replace(stem=rng.choices(stems, cum_weights=weights)[0])

    def conjugated(self, host: Host, kind: str, pronoun: str, rng: random.Random) -> Host | None:
        """Put a verb in a random person of the active `perfect`, `imperfect` or `imperative`."""
        options = [
            Host(host.before, host.tag, stem, inflection, pronoun)
            for stem in self._of_lexeme[self._lexemes.item(host.stem)]
            if tuple(self._dictionary.paradigm_of(stem)) == (kind, "Voice=Act")
            for inflection in self._inflections(
                self._paradigms.item(stem), _key(host.before), pronoun
            )
        ]
        weights = [_weight(option.inflection, pronoun) for option in options]
        return rng.choices(options, weights)[0] if any(weights) else None

    def possessed(self, host: Host, pronoun: str) -> Host | None:
        """Give a noun this pronoun, in place of any pronoun or article that it has."""
        inflections = self._inflections(self._paradigms.item(host.stem), _key(host.before), pronoun)
        alike = (
            inflection
            for inflection in inflections
            if inflection.suffix_alone == host.inflection.suffix_alone and not inflection.prefix
        )
        best = max(alike, key=lambda inflection: inflection.prior, default=None)
        return best and host._replace(inflection=best, pronoun=pronoun)

    def _by_clitics(self, affixes: Affixes) -> dict[str, Indices]:
        """Map the letters of each run of clitics to [affixes]: the numbers of those that have it.

        An affix whose letters have merged with a clitic's is left out.
        """
        groups = defaultdict(list)
        for number, description in enumerate(affixes.descriptions.tolist()):
            affix = self._dictionary.affix(description)
            clitics = "".join(clitic.form for clitic in affix.clitics)
            if len(affix.letters + clitics) == affixes.sizes[number]:
                groups[lookup_key(clitics)].append(number)
        arrays = {letters: np.array(numbers) for letters, numbers in groups.items()}
        return defaultdict(lambda: np.zeros(0, np.intp), arrays)

    def _all_inflections(self, paradigm: int, before: str, after: str) -> list[Inflection]:
        """Return a paradigm's inflections that go with the clitics `before` and `after`."""
        dictionary, kind = self._dictionary, self._dictionary.kinds[paradigm]
        prefixes, suffixes = dictionary.prefixes, dictionary.suffixes
        heads, tails = self._prefixes[before], self._suffixes[lookup_key(after)]
        heads = heads[dictionary.paradigm_sets[prefixes.sets[heads], paradigm]]
        tails = tails[dictionary.paradigm_sets[suffixes.sets[tails], paradigm]]
        compatible = prefixes.frames[heads, None] == suffixes.frames[tails]
        compatible &= prefixes.clashes[heads, None] & suffixes.clashes[tails] == 0
        cells, (head, tail) = defaultdict(list), compatible.nonzero()
        for prefix, suffix in zip(heads[head], tails[tail], strict=True):
            first, last = dictionary.affixes_of(prefix, suffix)
            prior = float(prefixes.priors[kind, prefix] + suffixes.priors[kind, suffix])
            cells[first.letters, last.letters, last.alone].append(
                (merged(last.features, first.features), prior)
            )
        return [
            Inflection(
                KINDS[kind],
                *letters,
                tuple(features for features, _ in alike),
                max(prior for _, prior in alike),
            )
            for letters, alike in cells.items()
        ]


def spelled(host: Host) -> Word:
    stem, pronoun = shipped_dictionary().stems.spelling(host.stem), [(host.pronoun, "PRON")]
    letters = host.inflection.prefix + stem + host.inflection.suffix
    return of_pieces(*host.before, (letters, host.tag), *pronoun * bool(host.pronoun))


def _key(clitics: _Tagged) -> str:
    return lookup_key("".join(piece for piece, _ in clitics))


def _is_mostly_a_name(word: str) -> bool:
    scores = class_scores(word)
    is_likeliest = scores[NAME] > max(scores["NOUN"], scores["VERB"], scores["ADJ"]) - 1
    return len(word) > 2 and is_likeliest and not is_listed(word, "calendar")


def _weight(inflection: Inflection, pronoun: str) -> float:
    """Return how often to draw a verb's inflection, which is 0 if it must not be drawn."""
    features = inflection.features[0]
    # Any other ن at the end of a verb is the rare energetic's.
    is_usual = any(re.search("Perf|Mood=Ind|Fem.*Plur", cell) for cell in inflection.features)
    is_energetic = inflection.suffix.endswith("ن") and not is_usual
    # Arabic has no "I will help me". Taught it, a model reads ساعدني as س + اعد + ني.
    person = "Person=1" if pronoun in ("ني", "نا") else "Person=2" if "ك" in pronoun else "-"
    if is_energetic or all(person in cell for cell in inflection.features):
        return 0
    weight = math.prod(
        factor for feature, factor in _AGREEMENT_WEIGHTS.items() if feature in features
    )
    if "Gender=Fem" in features and "Number=Plur" in features:
        weight *= _FEMININE_PLURAL_WEIGHT
    return weight
