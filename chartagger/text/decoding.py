"""From a file's bytes to text, whichever encoding it was saved in."""

from __future__ import annotations

import codecs
import itertools
import re
from collections.abc import Iterable, Iterator

from chartagger.errors import ChartaggerError, RowError
from chartagger.files import FilePath, display_name, read_chunks
from chartagger.progress import notify

# A corpus row or a sentence of a corpus; raw text has no such limit.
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
_LEGACY_NAMES = {"cp1256": "Windows-1256", "iso8859-6": "ISO-8859-6"}
# The commonest Arabic letters among those that the two legacy encodings place differently.
_TELLING_LETTERS = {"ل": 4, "ي": 3, "م": 3, "ن": 2, "و": 2, "ع": 2, "ه": 1, "ف": 1, "ق": 1}
_LINE_BREAK = re.compile("\r\n|\r|\n")


def read_text(path: FilePath, encoding: str | None = None) -> Iterator[str]:
    """A file's text in chunks, as they arrive, without its byte-order mark."""
    name = display_name(path)
    if encoding:
        _check_encoding(encoding)
    chunks = read_chunks(path)
    head = b""
    while len(head) < 4 and not head.endswith(b"\n") and (chunk := next(chunks, b"")):
        head += chunk
    for start, what in _BINARY_STARTS.items():
        if head.startswith(start):
            raise ChartaggerError(f"{name} is {what}, not text: save or export it as plain text")
    encoding = encoding or _marked_encoding(head) or _wide_encoding(head)
    if not encoding and len(_CONTROL_BYTE.findall(head[:4096])) > 3 + len(head[:4096]) // 25:
        raise ChartaggerError(f"{name} is binary data, not text; if it is text, give --encoding")
    at_start = True
    for text in filter(None, _decode(itertools.chain([head], chunks), encoding, name)):
        yield text.removeprefix("\ufeff") if at_start else text
        at_start = False


def read_lines(path: FilePath, encoding: str | None = None) -> Iterator[str]:
    """A file's lines without their endings, which may be LF, CRLF or CR."""
    unfinished: list[str] = []
    count = 0
    after_return = False
    for text in read_text(path, encoding):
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
            raise RowError(display_name(path), count + 1, cause)
    if last := "".join(unfinished):
        yield last


def _check_encoding(encoding: str) -> None:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        raise ChartaggerError(
            f"unknown encoding {encoding!r}: try utf-8, utf-16, windows-1256 or iso-8859-6"
        ) from None


def _marked_encoding(head: bytes) -> str | None:
    return next((name for mark, name in _BYTE_ORDER_MARKS.items() if head.startswith(mark)), None)


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark: the high bytes of Arabic and ASCII are 06 and 00."""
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


def _decode(chunks: Iterable[bytes], encoding: str | None, name: str) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding or "utf-8")()
    undecided = encoding is None  # true for as long as there has been only ASCII
    line = 1
    for chunk in itertools.chain(filter(None, chunks), [b""]):
        pending = decoder.getstate()[0] + chunk
        if undecided and not _is_mostly_utf8(pending, final=not chunk):
            encoding = max(_LEGACY_NAMES, key=lambda legacy: _arabic_score(pending, legacy))
            notify(f"{name}: not UTF-8, so read as {_LEGACY_NAMES[encoding]}; --encoding overrides")
            decoder, chunk, undecided = codecs.getincrementaldecoder(encoding)(), pending, False
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeDecodeError as error:
            before = error.object[: error.start].decode(encoding or "utf-8", "replace")
            raise RowError(
                name,
                line + len(_LINE_BREAK.findall(before)),
                f"byte 0x{error.object[error.start]:02X} is not valid {encoding or 'UTF-8'}; "
                "the file is damaged, mixes encodings, or needs another --encoding",
            ) from None
        except UnicodeError as error:
            raise ChartaggerError(f"{name} is not valid {encoding}: {error}") from None
        undecided = undecided and text.isascii()
        line += text.count("\n") or text.count("\r")
        yield text


def _is_mostly_utf8(data: bytes, *, final: bool) -> bool:
    """Damaged UTF-8 must be reported, not read as a legacy encoding."""
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(data, final)
    invalid = text.count("\ufffd") - data.count("\ufffd".encode())
    return 2 * invalid <= len(text) - len(text.encode("ascii", "ignore"))


def _arabic_score(data: bytes, encoding: str) -> int:
    text = data.decode(encoding, "replace")
    score = sum(weight * text.count(letter) for letter, weight in _TELLING_LETTERS.items())
    return score + 6 * text.count("ال") - 20 * text.count("\ufffd")
