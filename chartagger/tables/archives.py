"""Checking the size and compression of a Word or Excel file before it is unpacked."""

from __future__ import annotations

import zipfile

from chartagger.errors import ChartaggerError
from chartagger.files import FilePath
from chartagger.tables.base import reporting_damage

# Both kinds are streamed, but a workbook's shared strings and the documents that a Word file embeds
# are held in memory.
MAX_UNPACKED_BYTES = {"xlsx": 1 << 30, "docx": 1 << 28}
OLD_OFFICE_START = b"\xd0\xcf\x11\xe0"
_USUAL_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


def check_archive(path: FilePath, name: str, kind: str) -> None:
    """Refuse a file that would unpack past the limit."""
    with reporting_damage(name, f"a valid .{kind} file"), open(path, "rb") as stream:
        if stream.read(len(OLD_OFFICE_START)) == OLD_OFFICE_START:
            raise ChartaggerError(
                f"{name} is an old Office file, or has a password: save it as .{kind}, without one"
            )
        with zipfile.ZipFile(stream) as archive:
            members = archive.infolist()
            size, limit = sum(member.file_size for member in members), MAX_UNPACKED_BYTES[kind]
            if size > limit:
                raise ChartaggerError(
                    f"{name} unpacks to {size >> 20:,} MiB, and the limit is {limit >> 20:,} MiB: "
                    f"split it, or save it as {'CSV' if kind == 'xlsx' else 'plain text'}"
                )
            # The archive's directory may understate a size, so each member is measured too.
            for member in members:
                check_compression(member)
                _check_size(archive, member)


def check_compression(member: zipfile.ZipInfo) -> None:
    """Refuse any compression but Office's, since Python cannot unpack the others in small steps."""
    if member.compress_type not in _USUAL_METHODS:
        raise ValueError("it is compressed in a way that Office does not use")


def _check_size(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> None:
    """Refuse a member that is larger than the archive states, without holding it in memory."""
    stated = member.file_size
    # zipfile stops at the stated size, so one more byte is needed to see past it.
    member.file_size += 1
    with archive.open(member) as content:
        if sum(map(len, iter(lambda: content.read(1 << 20), b""))) > stated:
            raise ValueError(f"the size of {member.filename} is misstated")
