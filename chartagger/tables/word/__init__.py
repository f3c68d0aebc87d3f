"""Reading the paragraphs of a Word file as a stream.

Start with `paragraphs` below. `package.py` opens the archive and parses its XML, `story.py` turns
that XML into paragraphs, `styles.py` says which text is hidden, and `chunks.py` reads embedded
pages.
"""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterator
from typing import IO

from chartagger.errors import ChartaggerError
from chartagger.files import FilePath
from chartagger.progress import notify
from chartagger.tables.archives import check_archive
from chartagger.tables.base import reporting_damage
from chartagger.tables.word.chunks import chunk_paragraphs
from chartagger.tables.word.package import Allowance, Package, Relationship
from chartagger.tables.word.story import Embedded, Story
from chartagger.tables.word.styles import HiddenStyles

MAX_NESTED_FILES = 8
_ZIP_START = b"PK\x03\x04"


def paragraphs(path: FilePath, name: str) -> Iterator[str]:
    """The body in order, with its table cells and text boxes, and then the notes."""
    check_archive(path, name, "docx")
    with reporting_damage(name, "a .docx file"), open(path, "rb") as stream:
        yield from _document_paragraphs(stream, Allowance(name), depth=0)


def _document_paragraphs(stream: IO[bytes], allowance: Allowance, depth: int) -> Iterator[str]:
    if depth > MAX_NESTED_FILES:
        raise ChartaggerError(
            f"{allowance.name} has Word files inside each other more than {MAX_NESTED_FILES} deep: "
            "open it in Word and save it again"
        )
    with zipfile.ZipFile(stream) as archive:
        package = Package(archive, allowance)
        body = package.main_part()
        styles = HiddenStyles(map(package.events, package.related(body, "styles")))
        unseen_notes: set[tuple[str, str]] = set()
        for part in (body, *package.related(body, "footnotes"), *package.related(body, "endnotes")):
            for content in Story(styles, unseen_notes).read(package.events(part)):
                if isinstance(content, Embedded):
                    link = package.relationships(part).get(content.relationship)
                    yield from _embedded_paragraphs(package, link, depth)
                else:
                    yield content


def _embedded_paragraphs(package: Package, link: Relationship | None, depth: int) -> Iterator[str]:
    name = package.allowance.name
    if link is None or not package.has(link.target):
        target = link.target if link else "a document"
        notify(f"{name}: {target} is linked to and is not inside the file, so its text is left out")
        return
    content = package.content(link.target)
    if content.startswith(_ZIP_START):
        yield from _document_paragraphs(io.BytesIO(content), package.allowance, depth + 1)
    else:
        content_type = package.content_type(link.target)
        yield from chunk_paragraphs(content, content_type, f"{name} ({link.target})")
