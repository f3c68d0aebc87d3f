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

# For each system, its tokens for one stretch of the text. A system that dropped it has none.
Word = tuple[Sequence[Token], ...]


@dataclass
class Systems:
    """Several analyses of one text, with a name for each to use in messages."""

    names: list[str]
    documents: list[Document]

    @classmethod
    def read(cls, corpora: Iterable[Corpus]) -> Systems:
        listed = formats.as_list(corpora)
        names = [
            f"system {number}" if isinstance(corpus, Document) else os.fspath(corpus)
            for number, corpus in enumerate(listed, 1)
        ]
        return cls(names, [formats.as_document(corpus) for corpus in listed])

    def words(self) -> Iterator[Word]:
        """The shortest stretches at whose ends all the systems agree on a token boundary."""
        tokens = [document.tokens for document in self.documents]
        count = len(tokens[0])
        # For each token boundary of the first system, the matching boundary in each system, or -1.
        # Arrival and departure differ where a system has extra tokens at that boundary.
        arrivals, departures = [list(range(count + 1))], [list(range(count + 1))]
        for document, name in zip(self.documents[1:], self.names[1:], strict=True):
            arrive, leave = [0] + [-1] * count, [0] + [-1] * count
            for in_first, in_other in line_up_documents(
                self.documents[0], document, (self.names[0], name)
            ):
                leave[in_first.stop] = in_other.stop
                if in_first:
                    arrive[in_first.stop] = in_other.stop
            arrivals.append(arrive)
            departures.append(leave)
        pairs = zip(zip(*arrivals, strict=True), zip(*departures, strict=True), strict=True)
        bounds = (bound for pair in pairs if -1 not in pair[0] for bound in pair)
        for starts, ends in itertools.pairwise(bounds):
            if starts != ends:
                stretches = zip(tokens, starts, ends, strict=True)
                yield tuple(system_tokens[start:end] for system_tokens, start, end in stretches)
