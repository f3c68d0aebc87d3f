"""The encoding of a web page, which the page itself may name."""

from __future__ import annotations

import re

import webencodings

from chartagger.progress import notify
from chartagger.text.legacy import NAMES, LegacyGuess
from chartagger.text.webpage import parse

# How much of a page's start `page_encoding` needs.
SAMPLE_BYTES = 1 << 20
# A browser looks ahead only 1,024 bytes, but starts again when it meets a later declaration.
_HEAD_BYTES = 1 << 16
_CHARSET = re.compile(r"""charset\s*=\s*["']?([^\s"';]+)""", re.IGNORECASE)
_XML_DECLARATION = re.compile(r"""\s*<\?xml[^<>]*?encoding\s*=\s*["']([^"'<>]+)""")
# A page whose declaration can be read as ASCII is not in UTF-16, whatever it says.
_NOT_BELIEVED = ("utf-8", "utf-16le", "utf-16be", "replacement", "x-user-defined")
_BYTE_ORDER_MARKS = (b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff")
_ARABIC_WORD_IN_UTF8 = re.compile(rb"(?:[\xd8\xd9][\x80-\xbf]){3}")
# Western languages do not set so many accented letters side by side.
_WORD_OUTSIDE_ASCII = re.compile(rb"[\xc0-\xff]{4}")


def page_encoding(sample: bytes, name: str) -> str | None:
    """The legacy encoding of the page that starts with `sample`.

    None means that the page's encoding should be recognised as that of any text is.
    """
    if sample.startswith(_BYTE_ORDER_MARKS) or b"\0" in sample[:1024] or _is_utf8(sample):
        # A page that was saved again as UTF-8 often keeps its old declaration.
        return None
    declared = _declared_encoding(sample[:_HEAD_BYTES].decode("latin-1"))
    if declared and _fits(sample, declared):
        return declared
    guess = LegacyGuess()
    guess.add(sample)
    if sample.isascii() or not guess.is_like_arabic:
        return None
    notify(f"{name}: not UTF-8, so read as {NAMES[guess.best]}; --encoding overrides")
    return guess.best


def _is_utf8(sample: bytes) -> bool:
    """Whether the bytes are UTF-8, even if damaged: damage must be reported, and not misread."""
    is_valid = _decodes(sample, "utf-8") and not sample.isascii()
    return is_valid or bool(_ARABIC_WORD_IN_UTF8.search(sample))


def _fits(sample: bytes, encoding: str) -> bool:
    # Old editors declared Latin-1 on every page, Arabic ones too.
    is_mislabelled = encoding == "cp1252" and _WORD_OUTSIDE_ASCII.search(sample)
    return not is_mislabelled and _decodes(sample, encoding)


def _decodes(sample: bytes, encoding: str) -> bool:
    try:
        sample.decode(encoding)
    except UnicodeDecodeError as error:
        # A full sample may stop inside a character.
        return error.end >= SAMPLE_BYTES
    return True


def _declared_encoding(head: str) -> str | None:
    labels = []
    for meta in parse(head).query("meta"):
        attributes = getattr(meta, "attrs", {})
        if label := attributes.get("charset"):
            labels.append(label)
        elif (attributes.get("http-equiv") or "").lower() == "content-type":
            labels += _CHARSET.findall(attributes.get("content") or "")[:1]
    if declaration := _XML_DECLARATION.match(head):
        labels.append(declaration[1])
    encoding = next(filter(None, map(webencodings.lookup, labels)), None)
    return None if encoding is None or encoding.name in _NOT_BELIEVED else encoding.codec_info.name
