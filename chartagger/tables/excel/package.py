"""The ZIP archive that holds a workbook's parts."""

from __future__ import annotations

import contextlib
import posixpath
import shutil
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from chartagger.errors import ChartaggerError
from chartagger.files import FilePath, write_atomically
from chartagger.tables.base import reporting_damage
from chartagger.tables.excel import markup

# What an error says that a damaged file should have been.
WHAT = "an .xlsx file"
# Real cells compress far less than this ratio, so only a large part that is padded exceeds it.
MAX_PACKING_RATIO, SMALL_PART_BYTES = 250, 1 << 24
_CHUNK_BYTES = 1 << 20
_SAVE_AGAIN = "save it again in a spreadsheet, or as CSV"


class Relation(NamedTuple):
    # The last word of its type, which the strict and the transitional format share.
    kind: str
    member: str


class Package:
    """An open archive. `name` is what messages call it."""

    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        self.archive, self.name = archive, name
        # The names of parts match in any letter case, and some programs write Windows paths.
        self._members = {member.replace("\\", "/").lower(): member for member in archive.namelist()}

    def pieces(self, member: str) -> Iterator[markup.Piece]:
        entry = self.archive.getinfo(member)
        if entry.file_size > max(SMALL_PART_BYTES, MAX_PACKING_RATIO * entry.compress_size):
            raise ChartaggerError(
                f"{self.name}: {member} unpacks to {entry.file_size >> 20:,} MiB, and the limit "
                f"is {MAX_PACKING_RATIO} times its packed size: {_SAVE_AGAIN}"
            )
        with reporting_damage(self.name, WHAT), self.archive.open(member) as stream:
            try:
                yield from markup.parse(stream)
            except markup.PieceTooLongError:
                raise ChartaggerError(
                    f"{self.name}: a row or another element of {member} is longer than the limit "
                    f"of {markup.MAX_PIECE_BYTES >> 20} MiB: {_SAVE_AGAIN}"
                ) from None

    def elements(self, member: str) -> Iterator[tuple[str, Element]]:
        """The whole elements of a part, with their local names."""
        for event, element in self.pieces(member):
            if event is markup.Event.WHOLE:
                yield markup.local_name(element.tag), element

    def chunks(self, member: str) -> Iterator[bytes]:
        with self.archive.open(member) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                yield chunk

    def relations(self, member: str) -> dict[str, Relation]:
        """The parts that a part refers to, by identifier. The empty name is the package itself."""
        folder, file = posixpath.split(member.replace("\\", "/"))
        listing = self._members.get(posixpath.join(folder, "_rels", f"{file}.rels").lower())
        relations = {}
        for _, element in self.elements(listing) if listing else ():
            target = element.get("Target", "").replace("\\", "/")
            path = posixpath.normpath(posixpath.join(folder, target)).lstrip("/").lower()
            if target_member := self._members.get(path) or self._members.get(unquote(path)):
                kind = element.get("Type", "").rpartition("/")[2]
                relations[element.get("Id", "")] = Relation(kind, target_member)
        return relations

    def related(self, member: str, kind: str) -> list[str]:
        return [
            relation.member for relation in self.relations(member).values() if relation.kind == kind
        ]


@contextlib.contextmanager
def open_package(path: FilePath, name: str) -> Iterator[Package]:
    with zipfile.ZipFile(path) as archive:
        yield Package(archive, name)


def write_package(path: FilePath, parts: Iterable[tuple[str, Iterable[bytes]]]) -> None:
    with (
        write_atomically(path) as stream,
        zipfile.ZipFile(stream, "w") as archive,
    ):
        for member, chunks in parts:
            # A part's size decides whether it needs ZIP64, which must be known before it is packed.
            with tempfile.SpooledTemporaryFile(_CHUNK_BYTES) as buffer:
                for chunk in chunks:
                    buffer.write(chunk)
                entry = zipfile.ZipInfo(member)
                entry.compress_type, entry.file_size = zipfile.ZIP_DEFLATED, buffer.tell()
                buffer.seek(0)
                with archive.open(entry, "w") as packed:
                    shutil.copyfileobj(buffer, packed)
