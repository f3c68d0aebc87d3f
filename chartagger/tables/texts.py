"""Reading the texts of a file of any kind."""

from __future__ import annotations

from collections.abc import Iterator

from chartagger.errors import unknown_name
from chartagger.files import FilePath, display_name
from chartagger.tables import DOCUMENTS, KINDS, ReadOptions, kind_of
from chartagger.tables.opening import as_file, open_table
from chartagger.text.blocks import line_spans, split_blocks
from chartagger.text.colours import keep_codes_whole, without_codes
from chartagger.text.decoding import read_text


def read_texts(path: FilePath, options: ReadOptions, *, lines: bool = False) -> Iterator[str]:
    """The texts of a file, as they are read, without colour codes. No sentence spans two texts.

    Args:
        path: The file. `-` is standard input.
        options: The column, the kind of file and the encoding, where the user has given them.
        lines: Give plain text line by line, and not in runs of whole sentences.

    Returns:
        A table's cells, one for each row and empty where the value is missing; a document's
        paragraphs; or the pieces of plain text.

    Raises:
        ChartaggerError: The file cannot be read, has no such column, or has a malformed row.
    """
    return map(without_codes, _texts(path, options, lines))


def _texts(path: FilePath, options: ReadOptions, lines: bool) -> Iterator[str]:
    kind = kind_of(path, options)
    if kind not in KINDS:
        raise unknown_name("kind of file", kind, KINDS)
    if options.column is not None or kind not in ("text", *DOCUMENTS):
        with open_table(path, options) as table:
            yield from (row.text or "" for row in table.rows)
    elif kind == "html":
        from chartagger.tables.pages import page_paragraphs

        with as_file(path) as file:
            yield from page_paragraphs(file, display_name(path), options.encoding)
    elif kind == "docx":
        from chartagger.tables.word import paragraphs

        with as_file(path) as file:
            yield from paragraphs(file, display_name(path))
    else:
        yield from plain_texts(read_text(path, options.encoding), lines=lines)


def plain_texts(chunks: Iterator[str], *, lines: bool) -> Iterator[str]:
    """Plain text line by line, or in runs of whole sentences. Colour codes are kept."""
    for block in keep_codes_whole(split_blocks(chunks, lines=lines)):
        spans = line_spans(block.text) if lines else [(0, len(block.text))]
        yield from (block.text[start:end] for start, end in spans)
