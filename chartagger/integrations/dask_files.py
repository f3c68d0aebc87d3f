"""Writing a tagged bag as whole files. Importing this needs Dask."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from typing import Any

import dask.bag

from chartagger import formats
from chartagger.document import Document, Sentence
from chartagger.formats.base import Piece


class FormattedBag(dask.bag.Bag):
    """A bag of formatted strings that can also be written as whole files.

    Each string has a header and sentence numbers of its own, so the strings cannot simply be
    joined. The files are made again from the documents.
    """

    # The bag of documents, the format, and (delayed) whether the tags are UD's. Dask gives a bag
    # that is derived from this one the same class, and no source.
    source: tuple[Any, str, Any] | None = None

    def to_textfiles(self, path: Any, *arguments: Any, **options: Any) -> Any:
        """Like Dask's, but each file is valid, and sentences are numbered across the files."""
        strings: Any = self
        if self.source:
            strings = _files(*self.source)
            options.pop("last_endline", None)  # each file has its own ending
        write: Any = dask.bag.to_textfiles
        return write(strings, path, *arguments, **options)


def _files(documents: Any, format: str, universal: Any) -> Any:
    """A bag with the text of one file in each partition."""
    pieces = documents.map_partitions(_piece, format, universal)
    totals = pieces.map(_count).accumulate(operator.add)
    return pieces.map(_file, totals, format)


def _piece(documents: Iterable[Document | None], format: str, universal: bool) -> list[Piece]:
    # An empty sentence keeps its line in the formats that have a sentence a line.
    empty = [Sentence("", 0, [])]
    sentences = (sentence for doc in documents for sentence in (doc and doc.sentences) or empty)
    return [formats.writer(format).piece(sentences, universal=universal)]


def _count(piece: Piece) -> int:
    return len(piece.sentences)


def _file(piece: Piece, total: int, format: str) -> str:
    """The text of one file. `total` counts the sentences up to the end of this piece."""
    writer = formats.writer(format)
    return writer.header + writer.join(piece, total - _count(piece) + 1) + writer.ending(piece.tags)
