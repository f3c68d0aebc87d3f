"""Where in a token its words lie, when they are spelled otherwise alone; and the way back."""

from __future__ import annotations

import functools
import itertools
import re
from collections.abc import Sequence

from chartagger.document import Part, Parts
from chartagger.text.distance import prefix_distances
from chartagger.text.normalize import (
    normalize,
    normalize_with_origins,
    to_normal_lengths,
    to_written_lengths,
)

_ALIKE = str.maketrans("أإآؤئءةى", "ااااااتي")
# The exact search is cubic. Past this many steps the forms' own lengths decide.
_MAX_SEARCH_STEPS = 200_000

PRONOUN_SUFFIXES = frozenset(
    ["ه", "ها", "هم", "هما", "هن", "ك", "كم", "كما", "كن", "ي", "ني", "نا"]
)
_BEFORE_PRONOUN = [
    (re.compile("ة$"), "ت"),
    (re.compile("(?<=^عل|^إل|^لد)ى$"), "ي"),
    (re.compile("(?<=.)وا$"), "و"),
    (re.compile("ى$"), "ا"),
    (re.compile("(?<=ا)ء$"), "ئ"),
]


def cut(word: str, forms: Sequence[str]) -> list[int]:
    """Lengths of the pieces of `word` with the least summed edit distance to the forms.

    A piece is empty only when the word has fewer characters than there are forms.
    """
    word = word.translate(_ALIKE)
    forms = [form.translate(_ALIKE) for form in forms]
    if "".join(forms) == word and all(forms):
        return [len(form) for form in forms]
    shortest = int(len(word) >= len(forms))
    if len(word) ** 2 * sum(len(form) + 1 for form in forms) > _MAX_SEARCH_STEPS:
        return _cut_by_length(len(word), forms, shortest)
    best: dict[int, tuple[int, list[int]]] = {0: (0, [])}
    for form in forms:
        extended: dict[int, tuple[int, list[int]]] = {}
        for start, (cost, lengths) in best.items():
            distances = prefix_distances(word[start:], form)
            for length in range(shortest, len(distances)):
                total, end = cost + distances[length], start + length
                if end not in extended or total < extended[end][0]:
                    extended[end] = (total, [*lengths, length])
        best = extended
    return best[len(word)][1]


def _cut_by_length(left: int, forms: Sequence[str], shortest: int) -> list[int]:
    lengths = []
    for index, form in enumerate(forms[:-1]):
        spare = left - shortest * (len(forms) - index - 1)
        lengths.append(min(max(len(form), shortest), spare))
        left -= lengths[-1]
    return [*lengths, left]


@functools.lru_cache(maxsize=1 << 15)
def place_forms(text: str, forms: tuple[str, ...], tags: tuple[str, ...]) -> Parts:
    """The parts of a token as written, from the forms and tags that a corpus gives for it."""
    if len(forms) == 1:
        lengths = [len(text)]
    elif "".join(forms) == text:
        lengths = [len(form) for form in forms]
    else:
        word, origins = normalize_with_origins(text)
        normal_lengths = cut(word, [normalize(form) for form in forms])
        lengths = to_written_lengths(normal_lengths, origins, len(text))
    return tuple(map(Part, lengths, forms, tags))


def normal_lengths(text: str, parts: Parts) -> list[int]:
    """The length of each part in the token's normal spelling; 0 for one without letters."""
    word, origins = normalize_with_origins(text)
    lengths = to_normal_lengths([part.length for part in parts], origins)
    if all(part.length for part in parts) and len(set(origins)) == len(origins):
        return lengths
    # A cut may lie inside a ligature, where only the forms can place it.
    return cut(word, [normalize(part.form) for part in parts])


def join_forms(forms: Sequence[str]) -> str:
    """Spell a token from its forms, for the formats that record nothing else."""
    spelled = list(forms)
    for index, (before, form) in enumerate(itertools.pairwise(forms)):
        if before == "ل" and form.startswith("ال"):
            spelled[index + 1] = form[2:] if form.startswith("الل") else form[1:]
        elif form in PRONOUN_SUFFIXES:
            for pattern, joined in _BEFORE_PRONOUN:
                spelled[index] = pattern.sub(joined, spelled[index])
            if spelled[index][-1:] == form[0] and spelled[index] in (
                "من",
                "عن",
                "علي",
                "إلي",
                "لدي",
            ):
                spelled[index] = spelled[index][:-1]
    return "".join(spelled)
