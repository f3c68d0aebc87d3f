"""The lists of words in `closed_classes.txt`."""

from __future__ import annotations

import functools
from collections import defaultdict
from pathlib import Path

from chartagger.text.decoding import read_lines
from chartagger.text.normalize import fold, normalize


def key(form: str) -> str:
    return fold(normalize(form))


@functools.cache
def closed_classes() -> dict[str, set[str]]:
    """Map each list's name to its words, in their folded spelling."""
    lists = defaultdict[str, set[str]](set)
    for line in read_lines(Path(__file__).with_suffix(".txt")):
        if line and not line.startswith("#"):
            name, *words = line.split()
            lists[name].update(map(key, words))
    return dict(lists)


def is_listed(form: str, name: str) -> bool:
    return key(form) in closed_classes()[name]


def listed_tag(form: str) -> str | None:
    """Return the tag of the list that has a word. Only lists with names in capitals are tags."""
    return next(
        (name for name in closed_classes() if name.isupper() and is_listed(form, name)), None
    )
