"""The XML of a workbook's parts, parsed and written a piece at a time.

Names keep their prefixes, and namespace declarations stay attributes. Excel refuses a sheet whose
prefixes were renamed, because attributes such as `mc:Ignorable` refer to them.
"""

from __future__ import annotations

import enum
import functools
from collections.abc import Iterable, Iterator
from typing import IO, NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat
from xml.sax.saxutils import escape

MAX_PIECE_BYTES = 1 << 25
DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_CHUNK_BYTES = 1 << 18
# These grow with the number of rows, so like the root they are never held whole.
_LONG_LISTS = {"sheetData", "mergeCells", "hyperlinks", "dataValidations", "ignoredErrors"}
# A parser would turn these into spaces or line feeds.
_IN_TEXT = {"\r": "&#13;"}
_IN_ATTRIBUTES = {**_IN_TEXT, '"': "&quot;", "\n": "&#10;", "\t": "&#9;"}


class Event(enum.Enum):
    START = enum.auto()
    WHOLE = enum.auto()
    END = enum.auto()


Piece = tuple[Event, Element]


class PieceTooLongError(ValueError):
    """One element, with the white space before it, is longer than `MAX_PIECE_BYTES`."""


@functools.lru_cache(maxsize=256)
def local_name(name: str) -> str:
    return name.rpartition(":")[2]


def children(parent: Element, name: str) -> list[Element]:
    return [child for child in parent if local_name(child.tag) == name]


def tag_like(model: Element, name: str) -> str:
    """The tag `name`, with the namespace prefix of the element `model`."""
    return model.tag.removesuffix(local_name(model.tag)) + name


def is_set(element: Element, attribute: str) -> bool:
    return element.get(attribute) in ("1", "true")


def _refuse_doctype(*_: object) -> NoReturn:
    raise ValueError("it has a document type declaration, which Excel does not allow")


def parse(stream: IO[bytes]) -> Iterator[Piece]:
    """Parse XML in pieces, so that a long sheet is never held in memory.

    The root and each long list give a START and an END. Any other child of theirs comes WHOLE.
    """
    builder = TreeBuilder()
    document = builder.start("document", {})
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    parser.StartDoctypeDeclHandler = _refuse_doctype
    started: set[Element] = set()

    def finished(parent: Element, is_closed: bool) -> Iterator[Piece]:
        """Yield and remove the complete children. An open element's last one may still grow."""
        complete_count = len(parent) if is_closed else len(parent) - 1
        for index, child in enumerate(parent):
            if parent is document or local_name(child.tag) in _LONG_LISTS:
                if child not in started:
                    started.add(child)
                    yield Event.START, child
                yield from finished(child, index < complete_count)
                if index < complete_count:
                    started.remove(child)
                    yield Event.END, child
            elif index < complete_count:
                yield Event.WHOLE, child
        del parent[:complete_count]

    held_bytes = 0
    while chunk := stream.read(_CHUNK_BYTES):
        parser.Parse(chunk)
        held_bytes += len(chunk)
        for piece in finished(document, is_closed=False):
            held_bytes = 0
            yield piece
        if held_bytes > MAX_PIECE_BYTES:
            raise PieceTooLongError
    parser.Parse(b"", True)
    yield from finished(document, is_closed=True)


def _opening(element: Element) -> str:
    attributes = [
        f' {name}="{value if value.isalnum() else escape(value, _IN_ATTRIBUTES)}"'
        for name, value in element.items()
    ]
    return f"<{element.tag}{''.join(attributes)}"


def _whole(element: Element) -> str:
    # No element of a workbook mixes text with children, so text between children is only layout.
    if len(element):
        content = "".join([_whole(child) for child in element])
    elif element.text:
        content = escape(element.text, _IN_TEXT)
    else:
        return f"{_opening(element)}/>"
    return f"{_opening(element)}>{content}</{element.tag}>"


def serialize(pieces: Iterable[Piece]) -> Iterator[bytes]:
    yield DECLARATION.encode()
    for event, element in pieces:
        if event is Event.WHOLE:
            yield _whole(element).encode()
        else:
            yield (
                f"{_opening(element)}>" if event is Event.START else f"</{element.tag}>"
            ).encode()
