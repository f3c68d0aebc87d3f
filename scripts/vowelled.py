"""The vowelled corpora, as lines of text."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from chartagger.text.decoding import read_lines
from chartagger.text.diacritics import without_marks
from chartagger.text.normalize import fold
from scripts import corpora

# A line that shares this many words in a row with a held-out verse of the Quran is left out.
_QUOTED_WORDS = 4
_WORD = re.compile("[ء-ي]+")
# A hadith's chain of narrators ends where the last of them is quoted.
_CHAIN = re.compile("^.*عَنْ(?= .{40})")


def tashkeela(lines: int) -> list[str]:
    """The first lines of the large, shuffled, mostly classical corpus. GPL."""
    return without_verses(islice(read_lines(corpora.path("tashkeela/train.txt.xz")), lines))


def hadith() -> list[str]:
    """Al-Darimi's collection, without most of its chains of narrators."""
    return without_verses(_CHAIN.sub("عَنْ", line) for line in corpora.hadith())


def bible() -> list[str]:
    """The Van Dyck translation of 1865. Public domain."""
    return _modern("van-dyck.txt.xz")


def speech() -> list[str]:
    """The read news of the Arabic Speech Corpus. CC BY."""
    return _modern("speech-corpus.txt")


def aljazeera() -> list[str]:
    """Al Jazeera's texts in Tashkeela, which are the best modern prose. GPL."""
    return _modern("tashkeela-aljazeera.txt.xz")


def stories() -> list[str]:
    """Short stories and children's stories, with many wrong vowels. GPL and non-commercial."""
    return _modern("tashkeela-stories.txt") + _modern("storybooks.txt")


def _modern(name: str) -> list[str]:
    return without_verses(read_lines(corpora.path(f"vowelled-modern/{name}")))


def without_verses(lines: Iterable[str]) -> list[str]:
    """Drop the lines that quote a dev or test verse of the Quran."""
    held_out = _held_out_runs()
    return [line for line in lines if held_out.isdisjoint(_runs(line))]


@functools.cache
def _held_out_runs() -> frozenset[tuple[str, ...]]:
    verses = [text for _, _, text in corpora.tanzil("simple-clean")]
    held_out = (verse for split in ("dev", "test") for verse in corpora.verses_of(split, verses))
    return frozenset(run for verse in held_out for run in _runs(verse))


def _runs(text: str) -> Iterator[tuple[str, ...]]:
    words = _WORD.findall(fold(without_marks(text).replace("ٱ", "ا").replace("\u0670", "")))
    return corpora.ngrams(words, _QUOTED_WORDS)
