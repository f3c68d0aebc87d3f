"""The web pages and plain texts that programs embed in a Word file for Word to merge in."""

from __future__ import annotations

import email
import os
import tempfile
from collections.abc import Iterator

from chartagger.progress import notify
from chartagger.tables.pages import page_paragraphs, reporting_as
from chartagger.text.decoding import read_lines

_WEB_PAGES = ("text/html", "application/xhtml+xml")
_WEB_ARCHIVES = ("message/rfc822", "multipart/related")


def chunk_paragraphs(content: bytes, content_type: str, name: str) -> Iterator[str]:
    """The paragraphs of a chunk, or a notice if it is of a kind that cannot be read."""
    content_type = content_type.partition(";")[0].strip().lower()
    if content_type in _WEB_ARCHIVES:
        parts = email.message_from_bytes(content).walk()
        page = next((part for part in parts if part.get_content_type() in _WEB_PAGES), None)
        if page is not None and isinstance(payload := page.get_payload(decode=True), bytes):
            if charset := page.get_content_charset():
                payload = f'<meta charset="{charset}">'.encode() + payload
            content, content_type = payload, "text/html"
    if content_type not in (*_WEB_PAGES, "text/plain") or content.startswith(b"{\\rtf"):
        notify(
            f"{name}: this embedded {content_type or 'chunk'} is left out; "
            "open the file in Word and save it again to have its text read"
        )
        return
    with tempfile.TemporaryDirectory() as folder:
        copy = os.path.join(folder, "chunk")
        with open(copy, "wb") as stream:
            stream.write(content)
        if content_type == "text/plain":
            with reporting_as(name, copy):
                yield from filter(None, map(str.strip, read_lines(copy)))
        else:
            yield from page_paragraphs(copy, name)
