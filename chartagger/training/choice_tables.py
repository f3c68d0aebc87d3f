"""Counting what a chooser needs before it trains: its keys, and the tags that lexemes have."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from chartagger.arrays import Indices, least_by_group
from chartagger.models.neural.chooser import ChoiceTables
from chartagger.morphology.dictionary import Candidates, Dictionary
from chartagger.morphology.fit import (
    FAMILIES,
    IS_CLOSED,
    LOOSE,
    NAME,
    OTHER,
    VERB,
    fit_ranks,
    pair_keys,
)
from chartagger.morphology.index import lengths_of
from chartagger.training.agreement import NO_HOST, Supervisor, lemma_keys
from chartagger.training.examples import Example, WordAnnotation

_WORDS_AT_ONCE = 20_000
_MOST_KEYS = 36_000
_LEAST_KEY_COUNT = 3
_LEAST_PAIR_COUNT = 3
# Without a lemma to go by, a noun may be the function word if its prior is at most this far behind.
_PRIOR_MARGIN = 2.0
_IS_NOMINAL = FAMILIES[NAME]


def count_tables(dictionary: Dictionary, examples: Iterable[Example]) -> ChoiceTables:
    """The keys that the examples' words often have, and the fits that their scheme needs."""
    tokens = Counter(
        pair
        for words, _, word_annotations, _ in examples
        if word_annotations
        for pair in zip(words, word_annotations, strict=True)
    )
    keys, pairs = Counter[int](), Counter[int]()
    items, supervisor = list(tokens.items()), Supervisor(dictionary)
    with_lemma = {(word, annotation.host) for word, annotation in tokens if annotation.headword}
    for first in range(0, len(items), _WORDS_AT_ONCE):
        group = items[first : first + _WORDS_AT_ONCE]
        words, word_annotations = zip(*(token for token, _ in group), strict=True)
        counts, found = np.array([count for _, count in group]), dictionary.look_up(words)
        agreeing = found.take(supervisor.agreement(words, found, word_annotations).candidates)
        tables = dictionary.prefixes, dictionary.stems, dictionary.suffixes
        # A candidate that is never right needs a key too, to learn that it is not.
        for candidates, weight in ((agreeing, 1.0), (found, 0.05)):
            for morphs, numbers in zip(tables, candidates[1:4], strict=True):
                _add(keys, morphs.keys[numbers], candidates.word, weight * counts)
        # Where another token of the word has a lemma, the lemma decides.
        is_usable = [
            bool(
                annotation.host
                and (annotation.headword or (word, annotation.host) not in with_lemma)
            )
            for word, annotation in zip(words, word_annotations, strict=True)
        ]
        tagged = found.take(np.array(is_usable)[found.word])
        _add(pairs, *_missing_pairs(supervisor, words, tagged, word_annotations), counts)
    common = [key for key, count in keys.most_common(_MOST_KEYS) if count >= _LEAST_KEY_COUNT]
    needed = [pair for pair, count in pairs.items() if count >= _LEAST_PAIR_COUNT]
    return ChoiceTables(
        np.array(sorted({0, *common}), np.uint32), np.array(sorted(needed), np.int64)
    )


def _add(
    to: Counter[int], keys: NDArray[np.integer], words: Indices, counts: NDArray[np.number]
) -> None:
    """Count each key once for each token that has it. `keys` has a row for each of `words`."""
    wide = keys.astype(np.int64) * len(counts) + words[:, None]
    distinct, word = np.divmod(np.unique(wide), len(counts))
    distinct, place = np.unique(distinct, return_inverse=True)
    to.update(dict(zip(distinct.tolist(), np.bincount(place, counts[word]).tolist(), strict=True)))


def _missing_pairs(
    supervisor: Supervisor,
    words: Sequence[str],
    found: Candidates,
    word_annotations: Sequence[WordAnnotation],
) -> tuple[NDArray[np.int64], Indices]:
    """The lexemes that tokens seem to be, though their class is not in the tag's family."""
    dictionary, hosts = (
        supervisor.dictionary,
        [annotation.host or NO_HOST for annotation in word_annotations],
    )
    any_class = [host._replace(tag=OTHER) for host in hosts]
    found = found.take(fit_ranks(dictionary, found, lengths_of(words), any_class) < LOOSE)
    owner, classes = found.word, dictionary.stem_tags[found.stem]
    tags = np.array([host.tag for host in hosts])[owner]
    fits = FAMILIES[tags, classes]
    lemmas = np.array([lemma_keys(annotation.headword)[1] for annotation in word_annotations])[
        owner
    ]
    is_named = supervisor.stem_lemmas[found.stem, 1] == lemmas
    by_lemma = is_named & (least_by_group(np.where(is_named & fits, 0, 1), owner) == 1)
    by_lemma &= (classes == VERB) <= (tags == VERB)
    costs = found.misspelling - dictionary.priors(found)
    is_likely = costs < least_by_group(np.where(fits, costs, np.inf), owner) + _PRIOR_MARGIN
    by_prior = (
        (lemmas == 0) & is_likely & _IS_NOMINAL[classes] & (classes != NAME) & IS_CLOSED[tags]
    )
    kept = (
        ~fits
        & (IS_CLOSED[tags] | IS_CLOSED[classes])
        & (by_lemma | (by_prior & (found.misspelling == 0)))
    )
    return pair_keys(dictionary, found.stem[kept], tags[kept])[:, None], owner[kept]
