"""Character labels from vowels: a word that is vowelled as a verb is not labelled as a noun."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from chartagger.caching import BatchCache
from chartagger.labels import LoosePattern, Reading, pieces
from chartagger.morphology.dictionary import Candidates
from chartagger.morphology.fit import (
    NOMINAL_TAGS,
    RECUT,
    UNINFLECTED,
    best_fitting,
    fit_ranks,
    host_of,
)
from chartagger.morphology.index import lengths_of
from chartagger.morphology.morphs import TAGS
from chartagger.tagsets import UNIVERSAL
from chartagger.training.agreement import Supervisor
from chartagger.training.examples import Example, WordAnnotation

# A word that the tagged text has this often is taken to have only the readings that it had there.
_OFTEN = 6
_LEAST_COUNT, _LEAST_SHARE = 5, 0.01
_REMEMBERED = 200_000
_TAGS_OF_CLASS = {"VERB": {"VERB", "AUX"}} | {tag: {*NOMINAL_TAGS, "X"} for tag in NOMINAL_TAGS}


class PartialLabels:
    """Finds the cuts and tags that an untagged word may have, given its vowels.

    A word that is common in the tagged text keeps those of its readings there that fit its vowels.
    Any other noun or verb follows the dictionary, if the corpus cuts words as the dictionary does.
    """

    def __init__(
        self, supervisor: Supervisor, tagged: Iterable[Example], tags: Sequence[str]
    ) -> None:
        self._supervisor, self._tags = supervisor, frozenset(tags)
        counts = Counter(pair for example in tagged for pair in example.labelled())
        by_word = defaultdict[str, Counter[Reading]](Counter)
        for (word, reading), count in counts.items():
            by_word[word][reading] = count
        self._readings = {
            word: [
                reading
                for reading, count in reading_counts.items()
                if count >= _LEAST_COUNT or count >= _LEAST_SHARE * reading_counts.total()
            ]
            for word, reading_counts in by_word.items()
            if reading_counts.total() >= _OFTEN
        }
        articles = sum(
            count for (word, reading), count in counts.items() if "ال" in pieces(word, reading)
        )
        self._cuts_as_dictionary = (
            self._tags <= UNIVERSAL.keys() and articles < 0.01 * counts.total()
        )
        self._patterns = BatchCache(self._find_patterns, _REMEMBERED)

    def patterns(
        self, words: Sequence[str], word_annotations: Sequence[WordAnnotation]
    ) -> list[LoosePattern]:
        """For each token, the cuts and tags that its vowels allow. An empty pattern allows all."""
        return self._patterns(
            [
                (word, annotation.vowels)
                for word, annotation in zip(words, word_annotations, strict=True)
            ]
        )

    def _find_patterns(self, tokens: list[tuple[str, bytes]]) -> list[LoosePattern]:
        dictionary, words = self._supervisor.dictionary, [word for word, _ in tokens]
        candidates = dictionary.look_up(words, dialects=False)
        word_annotations = [WordAnnotation(vowels=vowels) for _, vowels in tokens]
        agrees = self._supervisor.agreement(words, candidates, word_annotations).candidates
        agrees &= np.array([bool(vowels) for _, vowels in tokens])[candidates.word]

        # Each word's number, with each reading that it has in the tagged text.
        attested = [
            (number, reading)
            for number, word in enumerate(words)
            for reading in self._readings.get(word, ())
        ]
        numbers = np.array([number for number, _ in attested], np.intp)
        spread, places = candidates.spread(numbers, len(words))
        hosts = [host_of(words[number], reading) for number, reading in attested]
        ranks = fit_ranks(
            dictionary, spread, lengths_of(words)[numbers], hosts, self._supervisor.pairs
        )
        readings = defaultdict(list)
        fits_vowels = best_fitting(ranks, spread.word) & agrees[places] & (ranks < RECUT)
        for place in np.unique(spread.word[fits_vowels]):
            number, reading = attested[place]
            readings[number].append(reading)
        from_dictionary = (
            self._from_candidates(words, candidates.take(agrees))
            if self._cuts_as_dictionary
            else {}
        )
        return [
            _union(readings[number]) if number in readings else from_dictionary.get(number, ())
            for number in range(len(words))
        ]

    def _from_candidates(self, words: list[str], candidates: Candidates) -> dict[int, LoosePattern]:
        """Patterns by word number, for the nouns and verbs whose candidates are all cut alike."""
        dictionary = self._supervisor.dictionary
        starts, ends = dictionary.hosts(candidates, lengths_of(words))
        kinds = dictionary.kinds[dictionary.stem_paradigms[candidates.stem]]
        columns = (
            candidates.word,
            starts,
            ends,
            dictionary.stem_tags[candidates.stem],
            kinds,
            candidates.prefix,
            candidates.suffix,
        )
        cuts, classes = defaultdict(set), defaultdict[int, set[str]](set)
        for word, start, end, word_class, kind, *affixes in zip(
            *(column.tolist() for column in columns), strict=True
        ):
            before, after = dictionary.affixes_of(*affixes)
            is_usual = (
                start == len(before.clitics) and len(after.clitics) < 2 and kind != UNINFLECTED
            )
            cuts[word].add(
                (start, end) if is_usual and TAGS[word_class] in _TAGS_OF_CLASS else None
            )
            classes[word] |= _TAGS_OF_CLASS.get(TAGS[word_class], set())
        patterns: dict[int, LoosePattern] = {}
        for word, (span, *others) in cuts.items():
            if span and not others and span[1] > span[0] and (tags := self._tags & classes[word]):
                start, end = span
                pronoun = [(len(words[word]) - end, None)] * (end < len(words[word]))
                patterns[word] = (*[(1, None)] * start, (end - start, tags), *pronoun)
        return patterns


def _union(readings: list[Reading]) -> LoosePattern:
    """The pattern that allows all these readings, or an empty one if their cuts differ."""
    if len({tuple(length for length, _ in reading) for reading in readings}) > 1:
        return ()
    segments = zip(*readings, strict=True)
    return tuple(
        (alternatives[0][0], frozenset(tag for _, tag in alternatives)) for alternatives in segments
    )
