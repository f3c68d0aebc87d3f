"""Looking up a host apart from its token, for when no choice in context is to be made."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from chartagger.morphology.dictionary import Dictionary
from chartagger.morphology.fit import RECUT, Host, fit_ranks, tag_number
from chartagger.morphology.index import lengths_of
from chartagger.morphology.spelling import lookup_key

# A candidate as the numbers of its prefix, stem and suffix.
Cell = tuple[int, int, int]

_MOST_CELLS = 12


class Isolated(NamedTuple):
    """A host between the shortest stand-ins that change its spelling as its clitics do.

    For example, مدرست in وبمدرستهم is looked up as مدرسته.
    """

    before: str
    host: str
    after: str
    tag: str

    @property
    def word(self) -> str:
        return self.before + self.host + self.after


def isolate(previous: str, host: str, pronoun: str, tag: str) -> Isolated:
    """Give a host its stand-ins.

    `previous` is the piece before the host and `pronoun` is the one after it. Either may be empty.
    """
    # Only ل changes what follows it, by taking the alef of the article.
    before = "ل" if previous == host[:1] == "ل" else ""
    after = pronoun and (key if (key := lookup_key(pronoun)) in ("ي", "ني") else "ه")
    return Isolated(before, host, after, tag)


def look_up_isolated(dictionary: Dictionary, hosts: Sequence[Isolated]) -> list[list[Cell]]:
    """The likeliest candidates that fit each host, with those that are spelled rightly first."""
    words = [host.word for host in hosts]
    spans = []
    for before, letters, _, tag in hosts:
        end = len(before + letters)
        spans.append(Host(0, len(before), end, end, tag_number(tag), bool(before)))
    candidates = dictionary.look_up(words)
    ranks = fit_ranks(dictionary, candidates, lengths_of(words), spans)
    candidates, ranks = candidates.take(ranks < RECUT), ranks[ranks < RECUT]
    costs = 2 * candidates.misspelling - dictionary.priors(candidates)
    candidates = candidates.take(np.lexsort((costs, ranks, candidates.word)))
    cells = np.stack(candidates[1:4], axis=1)
    bounds = candidates.word.searchsorted(np.arange(len(words) + 1)).tolist()
    return [
        list(map(tuple, cells[start:stop][:_MOST_CELLS].tolist()))
        for start, stop in pairwise(bounds)
    ]
