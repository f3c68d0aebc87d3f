"""The one way to open a file for reading, and the one way to write one."""

from __future__ import annotations

import contextlib
import importlib
import io
import os
import select
import stat
import sys
import zlib
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO, TextIO

from chartagger.errors import ChartaggerError, wrong_type

FilePath = str | os.PathLike[str]

STANDARD_STREAM = "-"
_CHUNK_BYTES = 1 << 16
_LONGEST_WAIT_MILLISECONDS = 200
_COMPRESSED_STARTS = {
    b"\x1f\x8b": "gzip",
    b"\xfd7zXZ\x00": "lzma",
    **{b"BZh%d%s" % (level, mark): "bz2" for level in range(1, 10) for mark in (b"1AY", b"\x17rE")},
}
_COMPRESSED_SUFFIXES = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
# Programs that open files with these endings would call plain text a damaged file.
_BINARY_ENDINGS = {
    ending: kind
    for kind, endings in {
        "a workbook": ".xlsx .xlsm .xlsb .xls .ods .numbers",
        "a word processor's file": ".docx .docm .doc .odt .rtf .pages",
        "a presentation": ".pptx .ppt .odp",
        "a PDF or e-book": ".pdf .epub",
        "a binary table": ".parquet .pq .feather .arrow .orc .avro .sqlite .h5 .sav .dta",
        "a file of Python objects": ".pkl .pickle .npy .npz .spacy",
        "an archive": ".zip .7z .rar .tar .tgz .zst .lz4 .lzma .br",
        "an image": ".png .jpg .jpeg .gif",
        "a model": ".model",
    }.items()
    for ending in endings.split()
}


def check_path(path: object, argument: str = "path") -> None:
    """Refuse anything but a path: `open` would take a number for a file descriptor."""
    if not isinstance(path, str | bytes | os.PathLike):
        raise wrong_type(argument, "a str or a path object", path)


def display_name(path: FilePath) -> str:
    check_path(path)
    return "standard input" if path == STANDARD_STREAM else os.fspath(path)


def plain_suffix(path: FilePath) -> str:
    """The ending in lower case, from before that of any compression: `.csv` for `a.CSV.gz`."""
    stem, suffix = os.path.splitext(os.fspath(path).lower())
    return os.path.splitext(stem)[1] if suffix in _COMPRESSED_SUFFIXES else suffix


class _InterruptibleFile(io.FileIO):
    """A file that polls a pipe with a short timeout, so that Ctrl-C can stop a read.

    Python handles a signal only between calls, so one that arrives just before a blocking read, or
    on another thread, would otherwise wait for the next input.
    """

    def readinto(self, buffer: Any) -> int | None:
        if hasattr(select, "poll"):
            poller = select.poll()
            poller.register(self, select.POLLIN)
            while not poller.poll(_LONGEST_WAIT_MILLISECONDS):
                pass
        return super().readinto(buffer)


def read_chunks(path: FilePath) -> Iterator[bytes]:
    """A file's bytes, decompressed, as soon as they arrive. `-` is standard input."""
    check_path(path)
    try:
        with contextlib.ExitStack() as stack:
            if path == STANDARD_STREAM:
                # A thread that waited on the buffer of sys.stdin would block the exit.
                raw = _InterruptibleFile(sys.stdin.fileno(), closefd=False)
            else:
                raw = _InterruptibleFile(path)
            stream = stack.enter_context(io.BufferedReader(raw))
            head = stream.peek(8)
            for signature, module in _COMPRESSED_STARTS.items():
                if head.startswith(signature):
                    stream = stack.enter_context(importlib.import_module(module).open(stream))
            while chunk := stream.read1(_CHUNK_BYTES):
                yield chunk
    except Exception as error:
        # lzma is optional in Python builds, so its error is known by name only.
        if isinstance(error, OSError) and error.strerror:
            cause = f"{error.strerror.lower()}; check the path"
        elif isinstance(error, OSError | EOFError | zlib.error) or "LZMA" in type(error).__name__:
            cause = f"the compressed data is damaged or cut short ({error})"
        else:
            raise
        raise ChartaggerError(f"cannot read {display_name(path)}: {cause}") from error


def check_readable(path: FilePath) -> None:
    """Stop before any output if one of several inputs is missing."""
    if path != STANDARD_STREAM and (os.path.isdir(path) or not os.access(path, os.R_OK)):
        next(read_chunks(path), None)


def refuse_overwriting(output: FilePath | None, inputs: Iterable[FilePath | None]) -> None:
    """Stop before `output` changes one of the files that it is made from, under any name.

    `-` is standard output or standard input, which the shell may have tied to a file.
    """
    written = _regular_file(output, sys.stdout) if output else None
    if written is None:
        return
    for path in filter(None, inputs):
        if (source := _regular_file(path, sys.stdin)) and os.path.samestat(source, written):
            name = "the file on standard output" if output == STANDARD_STREAM else output
            raise ChartaggerError(f"{name} is also an input: choose another output file")


def _regular_file(path: FilePath, standard_stream: TextIO | None) -> os.stat_result | None:
    try:
        if path != STANDARD_STREAM:
            status = os.stat(path)
        elif standard_stream:
            status = os.fstat(standard_stream.fileno())
        else:
            return None
    except (OSError, ValueError):
        return None
    return status if stat.S_ISREG(status.st_mode) else None


def check_text_ending(path: FilePath) -> None:
    """Stop before plain text is saved under a name that promises another kind of file."""
    check_path(path)
    if kind := _BINARY_ENDINGS.get(plain_suffix(path)):
        raise ChartaggerError(
            f"cannot write {path}: this output is plain text, not {kind}; choose an ending "
            "such as .txt"
        )


def check_writable(path: FilePath) -> None:
    """Stop before a long job whose result could not be saved."""
    if os.path.isdir(path):
        raise ChartaggerError(f"cannot write {path}: it is a folder; name a file")
    if os.path.exists(path) and not os.path.isfile(path):
        return  # a device or a named pipe needs no room in its folder
    folder = os.path.dirname(os.path.realpath(path))
    if not os.path.isdir(folder) or not os.access(folder, os.W_OK):
        raise ChartaggerError(
            f"cannot write {path}: {folder} is not a folder that you can write to"
        )


@contextlib.contextmanager
def write_atomically(path: FilePath) -> Iterator[BinaryIO]:
    """A stream whose bytes replace `path` only when all of them have been written."""
    check_path(path)
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # A device or a named pipe must be written to, not replaced.
            with open(path, "wb") as device:
                yield device
            return
        target = os.path.realpath(path)
        partial = os.path.join(os.path.dirname(target), f".{os.urandom(6).hex()}.partial")
        try:
            with open(partial, "xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if os.path.exists(target):
                os.chmod(partial, stat.S_IMODE(os.stat(target).st_mode))
            os.replace(partial, target)
        finally:
            with contextlib.suppress(OSError):
                os.unlink(partial)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise ChartaggerError(f"cannot write {path}: {error.strerror or error}") from error


def write_text(path: FilePath | None, texts: Iterable[str]) -> None:
    """Write UTF-8 to a file, compressed if its suffix says so, or to standard output for None."""
    with contextlib.ExitStack() as stack:
        to_stdout = path is None or path == STANDARD_STREAM
        if path is None or to_stdout:
            stream = sys.stdout.buffer
        else:
            check_text_ending(path)
            stream = stack.enter_context(write_atomically(path))
            if module := _COMPRESSED_SUFFIXES.get(os.path.splitext(path)[1].lower()):
                stream = stack.enter_context(importlib.import_module(module).open(stream, "wb"))
        for text in texts:
            stream.write(to_utf8(text))
            if to_stdout:
                stream.flush()


def to_utf8(text: str) -> bytes:
    """Encode a string, even one that has lone surrogates."""
    try:
        return text.encode()
    except UnicodeEncodeError:
        # UTF-8 has no lone surrogates. One U+FFFD for each keeps the offsets true.
        return "".join("\ufffd" if "\ud800" <= char <= "\udfff" else char for char in text).encode()
