"""Compile the dictionary, estimate its priors from text, and save it."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path

from chartagger import modelfile
from chartagger.progress import notify
from chartagger.text.decoding import read_lines
from chartagger.text.diacritics import without_marks
from chartagger.text.normalize import normalize
from scripts import corpora
from scripts.recipes.dictionary import priors, stems
from scripts.recipes.dictionary.compiling import Compiler, Priors
from scripts.recipes.dictionary.derived import derived
from scripts.recipes.dictionary.dialects import priors as dialect_priors
from scripts.recipes.dictionary.dialects.stems import dialect_entries

_WORD = re.compile("[ء-غف-ي][ء-غف-ْ]*")
# Wikipedia lacks the first two persons, and vowels. Small texts that have them count for more.
_EVERYDAY_WEIGHT = 10
_VOWELLED_WEIGHT = 1
_CLASSICAL = 0.3
_MODERN = 30.0
_UNSEEN_VOWELLINGS = 3
_LISTED = 300.0
_COMMON_VERBS = 2000
# Much of the Egyptian Wikipedia is standard Arabic, and little of it is conversation.
_EGYPTIAN_WIKIPEDIA_WEIGHT = 0.1


def words(lines: Iterable[str]) -> Counter[str]:
    """Count the words of the distinct lines. Programs wrote many repeated lines of Wikipedia."""
    return Counter(word for line in sorted(set(lines)) for word in _WORD.findall(line))


def word_counts() -> dict[str, float]:
    """Return a weighted count of each word of standard text, as it is written."""
    wikipedia = words(read_lines(corpora.wikipedia()[0]))
    counts = Counter({word: count for word, count in wikipedia.items() if count > 1})
    for lines, weight in (
        (corpora.tatoeba(), _EVERYDAY_WEIGHT),
        (corpora.hadith(), _VOWELLED_WEIGHT),
        (corpora.everyday_vowelled("train"), _EVERYDAY_WEIGHT),
    ):
        counts.update({word: weight * count for word, count in words(lines).items()})
    return _with_vowellings(counts, words(corpora.everyday_vowelled("train")))


def _with_vowellings(counts: Counter[str], vowelled: Counter[str]) -> dict[str, float]:
    """Share each bare word's count among the ways that the project's text vowels it.

    Otherwise one of two words that are always spelled alike would take every count.
    """
    totals, shared = Counter[str](), dict[str, float](counts)
    for word, count in vowelled.items():
        totals[without_marks(word)] += count
    for word, count in vowelled.items():
        if (bare := without_marks(word)) != word and counts[bare]:
            moved = counts[bare] * count / (totals[bare] + _UNSEEN_VOWELLINGS)
            shared[word] += moved
            shared[bare] -= moved
    return shared


def attested_words() -> dict[str, float]:
    """Return a weight for each vowelled word that is known to be in use.

    The words come from vowelled texts, and from the project's list of the commoner word of each
    pair of homographs.
    """
    lines = read_lines(Path(__file__).with_name("commoner.txt"))
    listed = (word for line in lines if not line.startswith("#") for word in line.split())
    weights = defaultdict(float, dict.fromkeys(listed, _LISTED))
    for text, weight in (
        (corpora.hadith(), _CLASSICAL),
        (corpora.everyday_vowelled("train"), _MODERN),
    ):
        for word, count in words(text).items():
            weights[word] += weight * count**0.5
    return weights


def dialect_counts() -> dict[str, float]:
    """Return a weighted count of each word of dialect text, in its normal spelling."""
    counts = defaultdict[str, float](float)
    wikipedia = words(read_lines(corpora.wikipedia()[1]))
    for word, count in wikipedia.items():
        if count > 1:
            counts[normalize(word)] += _EGYPTIAN_WIKIPEDIA_WEIGHT * count
    for word, count in words(corpora.unlabelled_dialects()).items():
        counts[normalize(word)] += count
    return counts


def common_verbs(compiler: Compiler, scores: Priors) -> set[str]:
    """Return the headwords of the verbs whose active imperfects are likeliest."""
    best = defaultdict[str, float](lambda: -math.inf)
    for stem, score in zip(compiler.stems, scores.stems, strict=True):
        if (stem.kind, stem.features) == ("imperfect", "Voice=Act"):
            best[stem.headword] = max(best[stem.headword], score)
    return set(sorted(best, key=lambda headword: -best[headword])[:_COMMON_VERBS])


def build(path: Path) -> None:
    notify("compiling the sheets")
    counts, entries = word_counts(), stems.entries()
    entries += derived(entries, counts)
    notify("estimating the priors")
    compiler = Compiler(entries)
    standard = priors.estimate(compiler, counts, attested_words())
    notify("adding the dialects")
    counts = dialect_counts()
    compiler = Compiler(entries, dialect_entries(entries, common_verbs(compiler, standard), counts))
    scores = dialect_priors.estimate(compiler, standard, counts)
    modelfile.save(path, *compiler.tables(scores))
