"""Clauses of Wikipedia that read most like the Quran, and that do not quote it."""

from __future__ import annotations

import itertools
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from chartagger import Document, Sentence
from chartagger.text.decoding import read_lines
from chartagger.text.normalize import fold, is_plain, normalize
from scripts import corpora

_CLAUSE = re.compile("[ء-غـ-ْ ]{15,}")
_CLAUSE_WORDS = range(5, 40)
_QUOTED_WORDS = 3
# Spellings of the Quran differ in these letters, and its quotations must be found in any of them.
_WEAK_LETTERS = str.maketrans("", "", "اويءؤئ")
_UNSEEN_COUNT = 0.3


def clauses(text: Path, like: Document, avoid: Document, tokens: int) -> list[Sentence]:
    """Pick about `tokens` words in the manner of `like`, with no three in a row from `avoid`."""
    stretches = (stretch for line in read_lines(text) for stretch in _CLAUSE.findall(line))
    spelled = (tuple(filter(is_plain, map(normalize, stretch.split()))) for stretch in stretches)
    candidates = sorted({words for words in spelled if len(words) in _CLAUSE_WORDS})
    in_like = Counter(normalize(token.text) for token in like.tokens)
    in_text = Counter(itertools.chain.from_iterable(candidates))
    scale = in_text.total() / in_like.total()
    # A word that is rare in both counts for neither, so that new words are not kept out.
    likeness = {
        word: math.log(scale * (in_like[word] + _UNSEEN_COUNT) / (count + scale * _UNSEEN_COUNT))
        for word, count in in_text.items()
    }
    candidates.sort(key=lambda words: -sum(map(likeness.__getitem__, words)) / (len(words) + 2))
    verses = ([normalize(token.text) for token in verse.tokens] for verse in avoid.sentences)
    quoted = {run for verse in verses for run in _runs(verse)}
    return list(_first(tokens, (words for words in candidates if quoted.isdisjoint(_runs(words)))))


def _runs(words: Sequence[str]) -> Iterator[tuple[str, ...]]:
    bare = [fold(word).translate(_WEAK_LETTERS) for word in words]
    return corpora.ngrams(bare, _QUOTED_WORDS)


def _first(tokens: int, clauses: Iterable[Sequence[str]]) -> Iterator[Sentence]:
    for words in clauses:
        if tokens <= 0:
            return
        tokens -= len(words)
        yield Sentence.from_parts((word, ()) for word in words)
