"""From a file's bytes to text, whichever encoding it was saved in."""

from __future__ import annotations

import codecs
import itertools
import os
import re
from collections.abc import Iterable, Iterator

from chartagger.errors import ChartaggerError, RowError, wrong_type
from chartagger.files import STANDARD_STREAM, FilePath, display_name, read_chunks
from chartagger.progress import notify
from chartagger.text.characters import ARABIC_LETTER, count_lines
from chartagger.text.garbling import ungarble
from chartagger.text.legacy import NAMES, LegacyGuess

# This limits a row or a sentence of a corpus. Raw text has no such limit.
MAX_LINE_CHARACTERS = 1 << 26

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_BINARY_STARTS = {
    b"%PDF-": "a PDF",
    b"PK\x03\x04": "a Word, Excel or other ZIP file",
    b"\xd0\xcf\x11\xe0": "a Word or other Office file",
    b"{\\rtf": "a Rich Text file",
    b"\x89PNG": "a PNG image",
    b"\xff\xd8\xff\xe0": "a JPEG image",
    b"\xff\xd8\xff\xe1": "a JPEG image",
    b"\x28\xb5\x2f\xfd": "a Zstandard archive",
    b"\x89CHARTAGGER": "a chartagger model",
}
_CONTROL_BYTE = re.compile(rb"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_ASCII = bytes(range(128))
_UTF8_ARABIC = re.compile(rb"[\xd8\xd9][\x80-\xbf](?:[\xd8\xd9][\x80-\xbf]){3}")
# How many bytes outside ASCII settle whether a file is UTF-8, and how far ahead to look for them.
_ENOUGH_BYTES = 32
_MOST_HELD_BYTES = 1 << 22
_LINE_BREAK = re.compile("\r\n|\r|\n")


def read_text(
    path: FilePath, encoding: str | None = None, *, keep_mark: bool = False
) -> Iterator[str]:
    """A file's text in chunks, as they arrive, without its byte-order mark unless `keep_mark`."""
    name = display_name(path)
    if encoding:
        _check_encoding(encoding)
    chunks = read_chunks(path)
    head = b""
    while len(head) < 4 and not head.endswith(b"\n") and (chunk := next(chunks, b"")):
        head += chunk
    for signature, file_kind in _BINARY_STARTS.items():
        if head.startswith(signature):
            raise ChartaggerError(
                f"{name} is {file_kind}, not text: save or export it as plain text"
            )
    given_encoding = encoding
    encoding = encoding or _marked_encoding(head) or _wide_encoding(head)
    if not encoding and len(_CONTROL_BYTE.findall(head[:4096])) > 3 + len(head[:4096]) // 25:
        raise ChartaggerError(f"{name} is binary data, not text; if it is text, give --encoding")
    chunks = itertools.chain([head], chunks)
    if encoding:
        texts = _decode(chunks, encoding, name)
    else:
        texts = _recognise(
            chunks, name, is_regular_file=path != STANDARD_STREAM and os.path.isfile(path)
        )
    if keep_mark and _marked_encoding(head):
        yield "\ufeff"
    # Garbled text may have a second mark, which was garbled with it.
    yield from _without_byte_order_mark(
        texts if given_encoding else ungarble(_without_byte_order_mark(texts), name)
    )


def read_lines(path: FilePath, encoding: str | None = None) -> Iterator[str]:
    """A file's lines without their endings, which may be LF, CRLF or CR."""
    return split_lines(read_text(path, encoding), display_name(path))


class NamedLines(list[str]):
    """Lines that have been read already, with the name that errors give their source."""

    def __init__(self, name: str, lines: Iterable[str]) -> None:
        super().__init__(lines)
        self.name = name


def file_or_lines(source: FilePath | Iterable[str], argument: str) -> tuple[str, Iterator[str]]:
    """The name for errors, and the lines, of an argument that is a file or a file's lines."""
    if isinstance(source, NamedLines):
        return source.name, iter(source)
    if isinstance(source, str | os.PathLike):
        return os.fspath(source), read_lines(source)
    if isinstance(source, bytes) or not isinstance(source, Iterable):
        raise wrong_type(argument, "a path, or lines that are each a str", source)

    def checked(line: object, number: int) -> str:
        if not isinstance(line, str):
            raise wrong_type(f"{argument}, line {number}", "a str, written as in a file", line)
        return line.removeprefix("\ufeff")

    return f"the {argument}", map(checked, source, itertools.count(1))


def split_lines(texts: Iterable[str], name: str) -> Iterator[str]:
    """The lines in the chunks of the text of the file `name`."""
    unfinished: list[str] = []
    count = 0
    after_return = False
    for text in texts:
        *lines, rest = _LINE_BREAK.split(text.removeprefix("\n") if after_return else text)
        after_return = text.endswith("\r")
        if lines:
            lines[0] = "".join(unfinished) + lines[0]
            unfinished.clear()
            count += len(lines)
            yield from lines
        unfinished.append(rest)
        if sum(map(len, unfinished)) > MAX_LINE_CHARACTERS:
            cause = f"the line is longer than {MAX_LINE_CHARACTERS:,} characters"
            raise RowError(name, count + 1, cause)
    if last := "".join(unfinished):
        yield last


def _without_byte_order_mark(texts: Iterable[str]) -> Iterator[str]:
    for number, text in enumerate(filter(None, texts)):
        yield text if number else text.removeprefix("\ufeff")


def _check_encoding(encoding: str) -> None:
    if not isinstance(encoding, str):
        raise wrong_type("encoding", "a name such as 'utf-8'", encoding)
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        raise ChartaggerError(
            f"unknown encoding {encoding!r}: "
            "try utf-8, utf-16, windows-1256, iso-8859-6, cp720 or mac-arabic"
        ) from None


def _marked_encoding(head: bytes) -> str | None:
    return next((name for mark, name in _BYTE_ORDER_MARKS.items() if head.startswith(mark)), None)


def _wide_encoding(head: bytes) -> str | None:
    """The name of UTF-16 or UTF-32, if the text is in either and has no byte-order mark.

    The high bytes show it: they are 06 for Arabic and 00 for ASCII.
    """
    sample = head[:4096]
    for name, width, high in (
        ("utf-32-le", 4, 2),
        ("utf-32-be", 4, 1),
        ("utf-16-le", 2, 1),
        ("utf-16-be", 2, 0),
    ):
        highs = sample[high::width]
        lows = sample[0 if name.endswith("le") else width - 1 :: width]
        usual = b"\x00\x01" if width == 4 else b"\x00\x06\xfb\xfe"
        mostly_usual = sum(map(highs.count, usual)) > 0.6 * len(highs)
        has_control = b"\x00" in highs or b"\x06" in highs
        if len(highs) > 1 and mostly_usual and has_control and lows.count(0) < 0.2 * len(lows):
            return name
    return None


def _recognise(chunks: Iterator[bytes], name: str, *, is_regular_file: bool) -> Iterator[str]:
    """Pass ASCII on, and let the first other bytes choose between UTF-8 and a legacy encoding."""
    line = 1
    for chunk in chunks:
        if not chunk.isascii():
            break
        line += count_lines(text := chunk.decode())
        yield text
    else:
        return
    # A chunk may end just after the first such byte.
    while len(chunk.translate(None, _ASCII)) < _ENOUGH_BYTES and _may_wait(chunk, is_regular_file):
        if not (more := next(chunks, b"")):
            break
        chunk += more
    rest = itertools.chain([chunk], chunks)
    if _is_utf8(chunk):
        yield from _decode(rest, "UTF-8", name, line)
    else:
        yield from _decode_legacy(rest, name, line, is_regular_file=is_regular_file)


def _may_wait(held: bytes, is_regular_file: bool) -> bool:
    """Whether more bytes may be read before the held ones are decoded.

    A whole line from a pipe is not held, since its writer may be waiting for the answer.
    """
    return len(held) < _MOST_HELD_BYTES and (is_regular_file or not held.endswith((b"\n", b"\r")))


def _is_utf8(data: bytes) -> bool:
    """Whether the bytes are UTF-8, even if damaged: damage must be reported, and not misread."""
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(data)
    invalid = text.count("\ufffd") - data.count("\ufffd".encode())
    valid = len(text) - len(text.encode("ascii", "ignore")) - invalid
    if not invalid:
        return valid > 0
    # A short legacy text may hold a few valid sequences by chance, but not Arabic ones.
    has_evidence = valid >= 8 or len(ARABIC_LETTER.findall(text)) >= 2
    return (has_evidence and valid >= 2 * invalid) or bool(_UTF8_ARABIC.search(data))


def _decode_legacy(
    chunks: Iterable[bytes], name: str, line: int, *, is_regular_file: bool
) -> Iterator[str]:
    """Bytes are held back while the guess is open, and later ones may still correct it."""
    guess = LegacyGuess()
    encoding = None
    held = b""
    for chunk in itertools.chain(chunks, [b""]):
        guess.add(chunk)
        held += chunk
        if not held or (chunk and not guess.is_sure and _may_wait(held, is_regular_file)):
            continue
        if mixed := _UTF8_ARABIC.search(held):
            line += count_lines(held[: mixed.start()].decode("latin-1"))
            cause = "this line is UTF-8 and earlier ones are not: save the file in one encoding"
            raise RowError(name, line, cause)
        if encoding is None:
            doubt = "" if guess.is_like_arabic else ", though that does not give Arabic"
            notify(
                f"{name}: not UTF-8, so read as {NAMES[guess.best]}{doubt}; --encoding overrides"
            )
        elif encoding != guess.best:
            notify(
                f"{name}, line {line}: read as {NAMES[guess.best]} from here on, so earlier "
                "lines may be wrong; --encoding overrides"
            )
        encoding = guess.best
        text = "".join(_decode([held], encoding, name, line))
        line, held = line + count_lines(text), b""
        yield text


def _decode(chunks: Iterable[bytes], encoding: str, name: str, line: int = 1) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)()
    for chunk in itertools.chain(filter(None, chunks), [b""]):
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeDecodeError as error:
            before = error.object[: error.start].decode(encoding, "replace")
            raise RowError(
                name,
                line + len(_LINE_BREAK.findall(before)),
                f"byte 0x{error.object[error.start]:02X} is not valid {encoding}; "
                "the file is damaged, mixes encodings, or needs another --encoding",
            ) from None
        except UnicodeError as error:
            raise ChartaggerError(f"{name} is not valid {encoding}: {error}") from None
        line += count_lines(text)
        yield text
