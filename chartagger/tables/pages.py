"""Reading the paragraphs of a web page from a file."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator

from chartagger.errors import ChartaggerError
from chartagger.files import FilePath, read_chunks
from chartagger.text.decoding import read_text


def page_paragraphs(path: FilePath, name: str, encoding: str | None = None) -> Iterator[str]:
    """The visible paragraphs of a page.

    The file is read twice, so for a pipe `path` is a copy. Errors call the file `name`.
    """
    # Imported here, so that a Word file without a web page in it does not load the HTML parser.
    from chartagger.text.page_encoding import SAMPLE_BYTES, page_encoding
    from chartagger.text.webpage import visible_paragraphs

    with reporting_as(name, path):
        text = read_text(path, encoding or page_encoding(_first_bytes(path, SAMPLE_BYTES), name))
        yield from visible_paragraphs(text, name)


def _first_bytes(path: FilePath, at_least: int) -> bytes:
    start = b""
    for chunk in read_chunks(path):
        start += chunk
        if len(start) >= at_least:
            break
    return start


@contextlib.contextmanager
def reporting_as(name: str, path: FilePath) -> Iterator[None]:
    """Make errors speak of `name`, which the user knows, and not of the temporary copy `path`."""
    try:
        yield
    except ChartaggerError as error:
        if os.fspath(path) == name:
            raise
        raise ChartaggerError(str(error).replace(os.fspath(path), name)) from error
