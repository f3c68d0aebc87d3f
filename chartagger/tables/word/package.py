"""The parts of a Word file, their relationships, and their XML as a stream of events."""

from __future__ import annotations

import functools
import posixpath
import zipfile
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote
from xml.parsers import expat

from chartagger.caching import cached_property
from chartagger.errors import ChartaggerError
from chartagger.tables.archives import MAX_UNPACKED_BYTES, check_compression

# Word writes over 20 bytes for each tag, so only a padded file reaches this limit before the limit
# on its size.
MAX_TAGS = 15_000_000
MAX_DEPTH = 2_000
MAX_TAG_BYTES = 1 << 24
_CHUNK_BYTES = 1 << 17

_TRANSITIONAL, _STRICT = "http://schemas.openxmlformats.org", "http://purl.oclc.org/ooxml"
_PREFIXES = {
    f"{_TRANSITIONAL}/wordprocessingml/2006/main": "w",
    f"{_STRICT}/wordprocessingml/main": "w",
    f"{_TRANSITIONAL}/officeDocument/2006/relationships": "r",
    f"{_STRICT}/officeDocument/relationships": "r",
    f"{_TRANSITIONAL}/officeDocument/2006/math": "m",
    f"{_STRICT}/officeDocument/math": "m",
    f"{_TRANSITIONAL}/drawingml/2006/wordprocessingDrawing": "wp",
    f"{_STRICT}/drawingml/wordprocessingDrawing": "wp",
    f"{_TRANSITIONAL}/markup-compatibility/2006": "mc",
    "http://schemas.microsoft.com/office/word/2006/wordml": "wne",
    "http://schemas.microsoft.com/office/word/2015/wordml/symex": "w16se",
}

Attributes = dict[str, str]
# A start tag is a name with its attributes, an end tag is None, and text is a string.
Event = tuple[str, Attributes] | str | None


class Relationship(NamedTuple):
    kind: str
    target: str


class Allowance:
    """How much may still be read of one file, with all the files that are embedded in it."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._bytes = MAX_UNPACKED_BYTES["docx"]
        self._tags = MAX_TAGS

    def spend(self, chunk: bytes) -> bytes:
        self._bytes -= len(chunk)
        self._tags -= chunk.count(b"<")
        if self._bytes < 0 or self._tags < 0:
            raise ChartaggerError(
                f"{self.name} is too large: the limit for a Word file is {MAX_TAGS:,} XML tags and "
                f"{MAX_UNPACKED_BYTES['docx'] >> 20:,} MiB, so split it, or save it as plain text"
            )
        return chunk


class Package:
    """The parts of an open Word file. A part is named by its path in the archive, in any case."""

    def __init__(self, archive: zipfile.ZipFile, allowance: Allowance) -> None:
        self.allowance = allowance
        self._archive = archive
        self._members = {_key(member.filename): member for member in archive.infolist()}
        self._relationships: dict[str, dict[str, Relationship]] = {}

    def has(self, part: str) -> bool:
        return _key(part) in self._members

    def main_part(self) -> str:
        if not (parts := self.related("", "officeDocument")):
            raise ValueError("it has no document inside")
        return parts[0]

    def related(self, part: str, kind: str) -> list[str]:
        links = self.relationships(part).values()
        return list(dict.fromkeys(link.target for link in links if link.kind == kind))

    def relationships(self, part: str) -> dict[str, Relationship]:
        """A part's relationships by their identifiers. The empty name is the package itself."""
        if part not in self._relationships:
            folder, file = posixpath.split(part)
            rows = self._rows(posixpath.join(folder, "_rels", f"{file}.rels"))
            self._relationships[part] = {
                row["Id"]: Relationship(row["Type"].rpartition("/")[2], _target(row, folder))
                for row in rows
                if "Target" in row
            }
        return self._relationships[part]

    def content_type(self, part: str) -> str:
        by_ending = self._content_types.get(_key(part).rpartition(".")[2], "")
        return self._content_types.get(f"/{_key(part)}", by_ending)

    @cached_property
    def _content_types(self) -> dict[str, str]:
        return {
            unquote(row.get("PartName") or row.get("Extension", "")).lower(): row["ContentType"]
            for row in self._rows("[Content_Types].xml")
            if "ContentType" in row
        }

    def content(self, part: str) -> bytes:
        return b"".join(map(self.allowance.spend, self._chunks(part)))

    def events(self, part: str) -> Iterator[Event]:
        """A part's XML as events. Names get Word's usual prefixes, in strict files as in others."""
        # The size is checked first, since counting is quick and parsing a padded part is slow.
        for chunk in self._chunks(part):
            self.allowance.spend(chunk)
        try:
            yield from _parse(self._chunks(part))
        except (expat.ExpatError, ValueError) as error:
            raise ValueError(f"{part}: {error}") from error

    def _rows(self, part: str) -> Iterator[Attributes]:
        events = self.events(part) if self.has(part) else ()
        return (event[1] for event in events if isinstance(event, tuple))

    def _chunks(self, part: str) -> Iterator[bytes]:
        if not self.has(part):
            raise ValueError(f"{part} is missing")
        member = self._members[_key(part)]
        check_compression(member)
        with self._archive.open(member) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                yield chunk


def _key(part: str) -> str:
    return unquote(part).replace("\\", "/").lstrip("/").lower()


def _target(row: Attributes, folder: str) -> str:
    if row.get("TargetMode") == "External":
        return row["Target"]
    return posixpath.normpath(posixpath.join(folder, row["Target"])).lstrip("/")


@functools.lru_cache(maxsize=1024)
def _prefixed(name: str) -> str:
    namespace, _, local = name.rpartition(" ")
    return f"{_PREFIXES[namespace]}:{local}" if namespace in _PREFIXES else name


def _parse(chunks: Iterator[bytes]) -> Iterator[Event]:
    events: list[Event] = []
    depth = 0

    def start(name: str, attributes: Attributes) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_DEPTH:
            raise ValueError(f"its elements are nested more than {MAX_DEPTH:,} deep")
        if attributes:
            attributes = {_prefixed(key): value for key, value in attributes.items()}
        events.append((_prefixed(name), attributes))

    def end(_: str) -> None:
        nonlocal depth
        depth -= 1
        events.append(None)

    def refuse_entities(*_: object) -> None:
        raise ValueError("it has a document type declaration, which the format forbids")

    parser = expat.ParserCreate(namespace_separator=" ")
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = events.append
    parser.StartDoctypeDeclHandler = refuse_entities
    bytes_fed = 0
    for chunk in chunks:
        parser.Parse(chunk)
        bytes_fed += len(chunk)
        # The parser holds an unfinished tag, and scans it again with each chunk.
        if bytes_fed - parser.CurrentByteIndex > MAX_TAG_BYTES:
            raise ValueError(f"one tag is longer than {MAX_TAG_BYTES >> 20} MiB")
        yield from events
        events.clear()
    parser.Parse(b"", True)
    yield from events
