"""Tagging one column of a table, in batches that workers can be sent."""

from __future__ import annotations

import functools
from collections import deque
from collections.abc import Iterable, Iterator, Sequence

from chartagger.files import FilePath
from chartagger.formats.base import Piece
from chartagger.pipeline.streaming import BlockTagger
from chartagger.pipeline.workers import map_in_order
from chartagger.progress import track
from chartagger.tables import ReadOptions
from chartagger.tables.added_columns import field_text
from chartagger.tables.base import Result, Row
from chartagger.tables.opening import open_table, write_table
from chartagger.text.blocks import BLOCK_CHARACTERS

_BATCH_ROWS = 2_000


def tag_table(
    tagger: BlockTagger,
    path: FilePath,
    read_options: ReadOptions,
    output: FilePath,
    fields: Sequence[str],
    workers: int,
) -> None:
    """Write every row of the table at `path` to `output`, with a new column for each field."""
    # Only the texts go to the workers. Their rows wait here.
    waiting: deque[Row] = deque()

    def texts(rows: Iterable[Row]) -> Iterator[str | None]:
        for row in track(rows, "tagging", unit="rows"):
            waiting.append(row)
            yield row.text

    def results(rows: Iterable[Row]) -> Iterator[Result]:
        tag_batch = functools.partial(_new_cells, tagger, fields)
        for batch in map_in_order(tag_batch, in_batches(texts(rows)), workers):
            yield from ((waiting.popleft(), cells) for cells in batch)

    with open_table(path, read_options) as table:
        write_table(output, table, fields, results(table.rows))


def column_texts(paths: Iterable[FilePath], read_options: ReadOptions) -> Iterator[str]:
    """The cells as they are written, so that offsets index them."""
    for path in paths:
        with open_table(path, read_options) as table:
            yield from (row.text or "" for row in table.rows)


def tag_cells(tagger: BlockTagger, texts: Iterable[str], workers: int) -> Iterator[Piece]:
    """The output for a column's texts, in the tagger's format."""
    return map_in_order(functools.partial(_piece, tagger), in_batches(texts), workers)


def in_batches(texts: Iterable[str | None]) -> Iterator[list[str | None]]:
    batch: list[str | None] = []
    size = 0
    for text in texts:
        batch.append(text)
        size += len(text or "")
        if size >= BLOCK_CHARACTERS or len(batch) == _BATCH_ROWS:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _new_cells(
    tagger: BlockTagger, fields: Sequence[str], texts: list[str | None]
) -> list[list[str | None]]:
    tagged = map(tagger.spelled, tagger.tag_texts([text or "" for text in texts]))
    shown_texts = (tagger.shown(text or "") for text in texts)
    return [
        [None if text is None else field_text(field, sentences, shown_text) for field in fields]
        for text, shown_text, sentences in zip(texts, shown_texts, tagged, strict=True)
    ]


def _piece(tagger: BlockTagger, texts: list[str | None]) -> Piece:
    """The output for a batch of cells."""
    joined = Piece([], set())
    one_line = tagger.writer.one_line
    for sentences in tagger.tag_texts([text or "" for text in texts]):
        piece = tagger.piece(sentences)
        joined.tags.update(piece.tags)
        if one_line:
            # A line for each row, so that the output can be pasted beside the table.
            joined.sentences.append(" ".join(line[:-1] for line in piece.sentences) + "\n")
        else:
            joined.sentences.extend(piece.sentences)
    return joined
