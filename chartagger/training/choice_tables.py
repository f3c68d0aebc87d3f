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
    """Count the dictionary keys that deserve an embedding, and the scheme's unusual tags.

    The second table has pairs of a lexeme and a tag that its class would not fit, such as the
    noun تحت with the tag ADP.
    """
    tokens = Counter(
        pair
        for words, _, word_annotations, _ in examples
        if word_annotations
        for pair in zip(words, word_annotations, strict=True)
    )
    keys, pairs = Counter[int](), Counter[int]()
    token_counts, supervisor = list(tokens.items()), Supervisor(dictionary)
    with_lemma = {(word, annotation.host) for word, annotation in tokens if annotation.headword}
    for first in range(0, len(token_counts), _WORDS_AT_ONCE):
        group = token_counts[first : first + _WORDS_AT_ONCE]
        words, word_annotations = zip(*(token for token, _ in group), strict=True)
        counts, candidates = np.array([count for _, count in group]), dictionary.look_up(words)
        agreement = supervisor.agreement(words, candidates, word_annotations)
        agreeing = candidates.take(agreement.candidates)
        tables = dictionary.prefixes, dictionary.stems, dictionary.suffixes
        # A candidate that is never right needs a key too, to learn that it is not.
        for counted, weight in ((agreeing, 1.0), (candidates, 0.05)):
            for morphs, numbers in zip(tables, counted[1:4], strict=True):
                _add(keys, morphs.keys[numbers], counted.word, weight * counts)
        # Where another token of the word has a lemma, the lemma decides.
        is_usable = [
            bool(
                annotation.host
                and (annotation.headword or (word, annotation.host) not in with_lemma)
            )
            for word, annotation in zip(words, word_annotations, strict=True)
        ]
        tagged = candidates.take(np.array(is_usable)[candidates.word])
        _add(pairs, *_missing_pairs(supervisor, words, tagged, word_annotations), counts)
    common = [key for key, count in keys.most_common(_MOST_KEYS) if count >= _LEAST_KEY_COUNT]
    needed = [pair for pair, count in pairs.items() if count >= _LEAST_PAIR_COUNT]
    return ChoiceTables(
        np.array(sorted({0, *common}), np.uint32), np.array(sorted(needed), np.int64)
    )


def _add(
    totals: Counter[int], keys: NDArray[np.integer], words: Indices, counts: NDArray[np.number]
) -> None:
    """Count each key once for each token that has it, however many of its candidates do.

    Args:
        totals: The counter to add to.
        keys: [candidates, keys]: the keys of each candidate.
        words: [candidates]: the number of each candidate's word.
        counts: [words]: how many tokens each word stands for.
    """
    key_word_pairs = keys.astype(np.int64) * len(counts) + words[:, None]
    distinct, word = np.divmod(np.unique(key_word_pairs), len(counts))
    distinct, place = np.unique(distinct, return_inverse=True)
    sums = np.bincount(place, counts[word])
    totals.update(dict(zip(distinct.tolist(), sums.tolist(), strict=True)))


def _missing_pairs(
    supervisor: Supervisor,
    words: Sequence[str],
    candidates: Candidates,
    word_annotations: Sequence[WordAnnotation],
) -> tuple[NDArray[np.int64], Indices]:
    """The lexemes that tokens seem to be, though their class is not in the gold tag's family.

    Returns:
        [pairs, 1]: the `pair_keys` of each lexeme and tag. [pairs]: the number of its word.
    """
    dictionary = supervisor.dictionary
    hosts = [annotation.host or NO_HOST for annotation in word_annotations]
    any_class = [host._replace(tag=OTHER) for host in hosts]
    has_same_cuts = fit_ranks(dictionary, candidates, lengths_of(words), any_class) < LOOSE
    candidates = candidates.take(has_same_cuts)
    word_of, classes = candidates.word, dictionary.stem_tags[candidates.stem]
    tags = np.array([host.tag for host in hosts])[word_of]
    fits = FAMILIES[tags, classes]
    headwords = (annotation.headword for annotation in word_annotations)
    lemmas = np.array([lemma_keys(headword)[1] for headword in headwords])[word_of]
    has_gold_lemma = supervisor.stem_lemmas[candidates.stem, 1] == lemmas
    # The gold lemma names this candidate, and no candidate of that lemma fits the tag.
    none_fits = least_by_group(np.where(has_gold_lemma & fits, 0, 1), word_of) == 1
    by_lemma = has_gold_lemma & none_fits
    by_lemma &= (classes == VERB) <= (tags == VERB)  # a verb may only be tagged as one
    costs = candidates.misspelling - dictionary.priors(candidates)
    is_likely = costs < least_by_group(np.where(fits, costs, np.inf), word_of) + _PRIOR_MARGIN
    by_prior = (
        (lemmas == 0) & is_likely & _IS_NOMINAL[classes] & (classes != NAME) & IS_CLOSED[tags]
    )
    kept = (
        ~fits
        & (IS_CLOSED[tags] | IS_CLOSED[classes])
        & (by_lemma | (by_prior & (candidates.misspelling == 0)))
    )
    return pair_keys(dictionary, candidates.stem[kept], tags[kept])[:, None], word_of[kept]
