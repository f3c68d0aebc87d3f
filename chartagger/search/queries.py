"""The terms that each word of a query may stand for, since a query gives little context."""

from __future__ import annotations

import functools
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from chartagger.caching import BatchCache, cached_property
from chartagger.document import Part, Token, host_index
from chartagger.morphology.additions import dictionary_with
from chartagger.morphology.dictionary import LONGEST_WORD, Dictionary
from chartagger.morphology.segments import form_of, morphology_of
from chartagger.parts import CONTENT_TAGS
from chartagger.pipeline.runner import Pipeline
from chartagger.search.folding import guessed_term, stem_term, typed_term
from chartagger.search.terms import KINDS_OF_TERM, folded_term, searchable
from chartagger.text.normalize import is_plain, normalize

# The four settings below were tuned on the paragraphs of `scripts.benchmarks.search --dev`.
# A term is kept if its readings have this share of the word's probability.
_LEAST_SHARE = 0.005
# Queries are typed with less care than the text that the dictionary's costs are for.
_MISSPELLING_WEIGHT = 0.3
# A word whose readings have less than this log probability may also be an unknown name.
_MAY_BE_A_NAME = -12.0
# Below this, its first letters may also be clitics on such a name.
_MAY_HAVE_CLITICS = -18.0

_LEAST_CONTENT = 0.05
_NAME_TAGS = ("PROPN", "PN", "X", "FOREIGN")
_PROCLITICS = re.compile("([وف]?)[بلك]?")
_SHORTEST_NAME = 3
_REMEMBERED_WORDS = 25_000


class _Readings(NamedTuple):
    """What the dictionary says of a word without its context."""

    terms: frozenset[str]
    log_probability: float
    # Whether it is at all likely to be a content word, spelled as it was typed.
    may_be_content: bool


_NO_READINGS = _Readings(frozenset(), -math.inf, may_be_content=False)


class QueryExpander:
    def __init__(self, pipeline: Pipeline) -> None:
        self._additions, self._is_arabic = pipeline.additions, pipeline.bundle.uses_dictionary
        self._readings = {
            by: BatchCache[str, _Readings](functools.partial(self._look_up, by), _REMEMBERED_WORDS)
            for by in KINDS_OF_TERM
        }

    @cached_property
    def _dictionary(self) -> Dictionary:
        return dictionary_with(self._additions)

    def terms(self, tokens: Iterable[Token], by: str, *, content_only: bool) -> list[set[str]]:
        """For each word, the tagger's term, the dictionary's likely ones, and those of a name."""
        kept = [token for token in searchable(tokens, content_only=False) if folded_term(token, by)]
        readings = self._readings[by]([normalize(token.text) for token in kept])
        words = list(zip(kept, readings, strict=True))
        if content_only:
            # The name علي alone looks like a preposition, yet its query must not be empty.
            content = [word for word in words if word[0].tag in CONTENT_TAGS]
            words = content or [word for word in words if word[1].may_be_content]
        return [self._expand(token, readings, by) for token, readings in words]

    def _expand(self, token: Token, readings: _Readings, by: str) -> set[str]:
        terms = {folded_term(token, by), *readings.terms}
        if self._is_arabic and is_plain(word := normalize(token.text)):
            names = _as_a_name(token, word, readings.log_probability)
            terms.update(stem_term(name, "") if by == "stem" else name for name in names)
        return terms

    def _look_up(self, by: str, words: list[str]) -> list[_Readings]:
        arabic = [word for word in words if is_plain(word) and len(word) <= LONGEST_WORD]
        if not self._is_arabic or not arabic:
            return [_NO_READINGS] * len(words)
        by_word = dict(zip(arabic, _weigh_readings(self._dictionary, arabic, by), strict=True))
        return [by_word.get(word, _NO_READINGS) for word in words]


def _weigh_readings(dictionary: Dictionary, words: Sequence[str], by: str) -> Iterator[_Readings]:
    candidates = dictionary.look_up(words)
    scores = dictionary.priors(candidates) - _MISSPELLING_WEIGHT * candidates.misspelling
    weights = np.exp(scores, dtype=float)
    totals = np.bincount(candidates.word, weights, len(words))
    # Most candidates differ from another only in their vowels. So those that share their word,
    # their stem and the length of their enclitics are grouped, and the first stands for the group.
    stem_count = len(dictionary.stem_paradigms)
    word_stems = candidates.word.astype(np.int64) * stem_count + candidates.stem
    keys = word_stems * LONGEST_WORD + dictionary.suffixes.clitic_lengths[candidates.suffix]
    _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
    candidates = candidates.take(firsts)
    shares = np.bincount(groups, weights, len(firsts)) / totals[candidates.word]
    # A term seldom has ten readings, so the least likely need never be spelled out.
    kept = shares >= _LEAST_SHARE / 10
    term_shares = [defaultdict[str, float](float) for _ in words]
    content_shares = [0.0] * len(words)
    columns = (column.tolist() for column in (*candidates.take(kept), shares[kept]))
    for word, prefix, stem, suffix, misspelling, share in zip(*columns, strict=True):
        host = _host_alone(dictionary, prefix, stem, suffix)
        term_shares[word][folded_term(host, by)] += share
        if not misspelling and host.tag in CONTENT_TAGS:
            content_shares[word] += share
    for terms, content, total in zip(term_shares, content_shares, totals.tolist(), strict=True):
        likely = frozenset(term for term, share in terms.items() if share >= _LEAST_SHARE)
        yield (
            _Readings(likely, math.log(total), content >= _LEAST_CONTENT) if total else _NO_READINGS
        )


def _host_alone(dictionary: Dictionary, prefix: int, stem: int, suffix: int) -> Token:
    form, tag = form_of(dictionary, prefix, stem, suffix), dictionary.lexeme_of(stem).tag
    morphology = morphology_of(dictionary, prefix, stem, suffix, "")
    return Token(form, 0, (Part(len(form), form, tag, morphology),))


def _as_a_name(token: Token, word: str, log_probability: float) -> Iterator[str]:
    """The terms that the word would have in a sentence that showed it to be an unknown name."""
    host = token.parts[host_index(token.parts)]
    is_guessed = host.morphology is None or host.morphology.guessed
    if is_guessed or host.tag in _NAME_TAGS:
        yield guessed_term(host.form)
    if is_guessed or log_probability < _MAY_BE_A_NAME:
        yield guessed_term(word)
    if not is_guessed and log_probability >= _MAY_HAVE_CLITICS:
        return
    # What looks like the article may be the start of a name, with or without its hamza.
    yield from (typed_term(word), guessed_term(typed_term(word)))
    if clitics := _PROCLITICS.match(word):
        for size in (len(clitics[1]), clitics.end()):
            has_lost_alef = size and word[size - 1 : size + 1] == "لل"
            if len(word) - size >= _SHORTEST_NAME:
                yield guessed_term("ا" + word[size:] if has_lost_alef else word[size:])
    if is_guessed and word.endswith(("ية", "يه")):
        yield guessed_term(host.form)[:-1]  # an adjective, whose lemma is masculine
