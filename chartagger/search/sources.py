"""Opening the files that `find` searches, with the number of each line, row or paragraph."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator

from chartagger.files import FilePath, display_name
from chartagger.search.concordance import Passage
from chartagger.tables import DOCUMENTS, ReadOptions, kind_of
from chartagger.tables.opening import open_table
from chartagger.tables.texts import read_texts
from chartagger.text.blocks import BLOCK_CHARACTERS, line_spans, split_blocks
from chartagger.text.colours import keep_codes_whole, without_codes

_PASSAGES_IN_A_BATCH = 2_000


def with_line_feeds(chunks: Iterable[str]) -> Iterator[str]:
    """The text with one kind of line ending, so that its lines are easy to count."""
    endings = io.IncrementalNewlineDecoder(None, translate=True)
    yield from map(endings.decode, chunks)
    yield endings.decode("", final=True)


def text_passages(name: str, chunks: Iterable[str], *, lines: bool) -> Iterator[list[Passage]]:
    """The passages of each block of plain text. Its lines must end in line feeds."""
    line = 1
    for block in keep_codes_whole(split_blocks(chunks, lines=lines)):
        text = without_codes(block.text)
        if lines:
            spans = enumerate(line_spans(text), line)
            yield [Passage(name, number, text[start:end]) for number, (start, end) in spans]
        else:
            yield [Passage(name, line, text, has_lines=True)]
        line += text.count("\n")


def table_passages(path: FilePath, options: ReadOptions) -> Iterator[list[Passage]]:
    """Each cell of a table's column, or each paragraph of a document."""
    name = display_name(path)
    if options.column is None and kind_of(path, options) in DOCUMENTS:
        for number, text in enumerate(read_texts(path, options), 1):
            yield [Passage(name, number, text)]
        return
    with open_table(path, options) as table:
        for row in table.rows:
            yield [Passage(name, row.number, without_codes(row.text or ""))]


def in_batches(groups: Iterable[list[Passage]]) -> Iterator[list[Passage]]:
    """Small groups joined, even across files, since a large batch is quicker to tag."""
    batch: list[Passage] = []
    size = 0
    for group in groups:
        batch += group
        size += sum(len(passage.text) for passage in group)
        if size >= BLOCK_CHARACTERS // 2 or len(batch) >= _PASSAGES_IN_A_BATCH:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
