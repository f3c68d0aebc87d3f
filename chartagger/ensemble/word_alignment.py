"""Lining up the words of several systems' analyses of one text."""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from chartagger import formats
from chartagger.document import Document, Token
from chartagger.formats import Corpus
from chartagger.text.token_alignment import line_up_documents

# For each system, its tokens for one stretch of the text; none where it dropped the stretch.
Word = tuple[Sequence[Token], ...]


@dataclass
class Systems:
    names: list[str]
    documents: list[Document]

    @classmethod
    def read(cls, corpora: Iterable[Corpus]) -> Systems:
        listed = formats.as_list(corpora)
        names = [
            f"system {number}" if isinstance(it, Document) else os.fspath(it)
            for number, it in enumerate(listed, 1)
        ]
        return cls(names, [formats.as_document(it) for it in listed])

    def words(self) -> Iterator[Word]:
        """The shortest stretches at whose ends all the systems agree on a token boundary."""
        tokens = [document.tokens for document in self.documents]
        count = len(tokens[0])
        # For each boundary of the first system: where each system arrives at it and leaves it.
        arrivals, departures = [list(range(count + 1))], [list(range(count + 1))]
        for document, name in zip(self.documents[1:], self.names[1:], strict=True):
            arrive, leave = [0] + [-1] * count, [0] + [-1] * count
            for own, other in line_up_documents(self.documents[0], document, (self.names[0], name)):
                leave[own.stop] = other.stop
                if own:
                    arrive[own.stop] = other.stop
            arrivals.append(arrive)
            departures.append(leave)
        pairs = zip(zip(*arrivals, strict=True), zip(*departures, strict=True), strict=True)
        bounds = (bound for pair in pairs if -1 not in pair[0] for bound in pair)
        for starts, ends in itertools.pairwise(bounds):
            if starts != ends:
                yield tuple(own[a:b] for own, a, b in zip(tokens, starts, ends, strict=True))
