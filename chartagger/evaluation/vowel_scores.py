"""Diacritic and word error rates, as Fadel and others (2019) define them."""

from __future__ import annotations

import bisect
import contextlib
import difflib
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from chartagger.errors import ChartaggerError
from chartagger.text.diacritics import label_of, without_marks
from chartagger.text.normalize import fold
from chartagger.text.token_alignment import Group, TextsDiffer, line_up

_WORD = re.compile("(?:[ء-غف-ي][\u064b-\u0652]*)+")
_MARKS = re.compile("[ء-غف-ي]([\u064b-\u0652]*)")
# With a smaller share of gold's words than this, an output is of some other text.
_LEAST_MATCHED_SHARE = 0.1

# For each letter of a gold word, its label and the output's, which is None if it lacks the letter.
_Labels = tuple[tuple[int, int | None], ...]

_ANCHOR_WORDS = 3
# Comparing letters takes quadratic time, and no real word is this long.
_MOST_COMPARED_LETTERS = 200


@dataclass(frozen=True)
class ErrorRates:
    """Percentages of letters and of words whose diacritics differ from gold's.

    Attributes:
        der: The diacritic error rate: letters wrong.
        wer: The word error rate: words with any letter wrong.
        der_without_endings: Letters wrong, leaving out the last letter of each word.
        wer_without_endings: Words wrong, leaving out the last letter of each word.
    """

    der: float
    wer: float
    der_without_endings: float
    wer_without_endings: float


@dataclass(frozen=True)
class DiacriticScores:
    """The result of `evaluate_diacritics`: how far restored vowels are from the gold vowels.

    Attributes:
        words: The number of Arabic words in gold.
        all_letters: The rates over every letter, which are those usually published.
        marked_letters: The rates over only the letters that have a diacritic in gold.
        unmatched_words: The words of gold that the output drops, respells, splits or joins. A
            letter that it lacks counts as wrong.
        extra_words: The words of the output that match no gold word. They are not scored.
    """

    words: int
    all_letters: ErrorRates
    marked_letters: ErrorRates
    unmatched_words: int = 0
    extra_words: int = 0


def score_diacritics(
    gold: Iterable[str], system: Iterable[str], names: tuple[str, str] = ("gold", "the output")
) -> DiacriticScores:
    """Score the lines of one text against gold's. The two may break their lines differently."""
    gold_words, system_words = (
        [word for line in lines for word in _WORD.findall(line)] for lines in (gold, system)
    )
    bare_gold, bare_system = (
        list(map(without_marks, words)) for words in (gold_words, system_words)
    )
    if bare_gold == gold_words:
        raise ChartaggerError(f"{names[0]} has no diacritics: gold must be vowelled Arabic text")
    if bare_gold == bare_system:
        groups = [
            (range(place, place + 1), range(place, place + 1)) for place in range(len(gold_words))
        ]
    else:
        groups = list(word_groups(list(map(fold, bare_gold)), list(map(fold, bare_system))))
    pairs: Counter[tuple[tuple[str, ...], str]] = Counter()
    dropped = set(range(len(gold_words)))
    matched = partnered = 0
    for places, others in groups:
        pairs[
            tuple(gold_words[place] for place in places),
            "".join(system_words[place] for place in others),
        ] += 1
        dropped.difference_update(places)
        matched += len(places) == len(others) == 1 and (
            bare_gold[places[0]] == bare_system[others[0]]
        )
        partnered += len(others)
    if matched < _LEAST_MATCHED_SHARE * len(gold_words) and len(dropped) > len(gold_words) / 2:
        raise ChartaggerError(
            f"{names[1]} has only {matched:,} of the {len(gold_words):,} words of {names[0]}: "
            "give an output for the same text"
        )
    pairs.update(((gold_words[place],), "") for place in dropped)
    labels: Counter[_Labels] = Counter()
    for (words, output), count in pairs.items():
        for word_labels in _paired_labels(words, output):
            labels[word_labels] += count
    rates = _rates(labels, True), _rates(labels, False)
    return DiacriticScores(
        len(gold_words), *rates, len(gold_words) - matched, len(system_words) - partnered
    )


def _paired_labels(words: Sequence[str], output: str) -> Iterator[_Labels]:
    """The gold and the output label of each letter, for each of some gold words.

    `output` is the vowelled text that the system has in place of those words.
    """
    partners = letter_partners(*(fold(without_marks(text)) for text in ("".join(words), output)))
    system_labels = list(map(label_of, _MARKS.findall(output)))
    start = 0
    for word in words:
        gold_labels = list(map(label_of, _MARKS.findall(word)))
        yield tuple(
            (label, system_labels[partners[place]] if place in partners else None)
            for place, label in enumerate(gold_labels, start)
        )
        start += len(gold_labels)


def _rates(words: Counter[_Labels], counts_bare_letters: bool) -> ErrorRates:
    rates: list[float] = []
    for end in (None, -1):
        letters = wrong_letters = wrong_words = 0
        for labels, count in words.items():
            wrong = [gold != output for gold, output in labels[:end] if gold or counts_bare_letters]
            letters += count * len(wrong)
            wrong_letters += count * sum(wrong)
            wrong_words += count * any(wrong)
        rates += 100 * wrong_letters / max(letters, 1), 100 * wrong_words / words.total()
    return ErrorRates(*rates)


def word_groups(gold: Sequence[str], output: Sequence[str]) -> Iterator[Group]:
    """Runs of words that stand for each other, in order. A word without a partner is left out.

    Line breaks play no part. The texts are first tied together at phrases that each has only
    once, so that a missing passage of any length costs no more than its own words.
    """
    bounds = [(0, 0), *_anchors(gold, output), (len(gold), len(output))]
    for (start, other_start), (end, other_end) in itertools.pairwise(bounds):
        shared = 0
        while (
            shared < min(end - start, other_end - other_start) - 1
            and gold[end - shared - 1] == output[other_end - shared - 1]
        ):
            shared += 1
        end, other_end = end - shared, other_end - shared
        with contextlib.suppress(TextsDiffer):
            for left, right in line_up(gold[start:end], output[other_start:other_end]):
                if left and right:
                    yield _shifted(left, start), _shifted(right, other_start)
        for step in range(shared):
            yield _shifted(range(1), end + step), _shifted(range(1), other_end + step)


def _shifted(places: range, by: int) -> range:
    return range(places.start + by, places.stop + by)


def _anchors(gold: Sequence[str], output: Sequence[str]) -> list[tuple[int, int]]:
    """The places in both texts of phrases that each has only once.

    Of those phrases, it keeps the most that come in the same order in both.
    """
    in_output = _unique_phrases(output)
    pairs = [
        (place, in_output[phrase])
        for phrase, place in _unique_phrases(gold).items()
        if phrase in in_output
    ]
    # The longest increasing subsequence: `ends[n]` is the least end of one of length n + 1.
    ends: list[int] = []
    lengths = []
    for _, other_place in pairs:
        length = bisect.bisect_left(ends, other_place)
        ends[length : length + 1] = [other_place]
        lengths.append(length + 1)
    chain: list[tuple[int, int]] = []
    for pair, length in zip(reversed(pairs), reversed(lengths), strict=True):
        if length == len(ends) - len(chain):
            chain.append(pair)
    return chain[::-1]


def _unique_phrases(words: Sequence[str]) -> dict[tuple[str, ...], int]:
    phrases = list(zip(*(words[first:] for first in range(_ANCHOR_WORDS)), strict=False))
    counts = Counter(phrases)
    return {phrase: place for place, phrase in enumerate(phrases) if counts[phrase] == 1}


def letter_partners(gold: str, output: str) -> dict[int, int]:
    """For each letter of `gold` that `output` has too, its place there."""
    if gold == output:
        return {place: place for place in range(len(gold))}
    gold, output = gold[:_MOST_COMPARED_LETTERS], output[:_MOST_COMPARED_LETTERS]
    blocks = difflib.SequenceMatcher(None, gold, output, autojunk=False).get_matching_blocks()
    return {block.a + step: block.b + step for block in blocks for step in range(block.size)}
