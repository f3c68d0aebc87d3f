"""Undoing the harm of a program that opened a file in the wrong encoding and saved it again."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from chartagger.progress import notify
from chartagger.text.characters import count_lines


class _Garbling(NamedTuple):
    # The encoding that the text was written in, and the one that it was wrongly opened in.
    written: str
    opened: str
    # This matches what Arabic letters then turn into, which no language writes.
    sign: re.Pattern[str]


# The second byte of a letter or diacritic in UTF-8, as each of the wrong encodings shows it.
_SECOND_BYTE = "[\x81-\x92\xa1-\xba‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’پٹچژڈگھ،؛]"
_GARBLINGS = (
    _Garbling(
        "UTF-8", "Windows-1252", re.compile(f"[ØÙ]{_SECOND_BYTE}[ØÙ]{_SECOND_BYTE}|Ã[˜\x98]Â.Ã")
    ),
    _Garbling("UTF-8", "Windows-1256", re.compile(f"(?:[طظ]{_SECOND_BYTE}){{3}}")),
    # A run of accented letters with an alef, or with a capital after a small letter.
    _Garbling(
        "Windows-1256",
        "Windows-1252",
        re.compile("Ç[Á-ú]{3}|[Á-ú]{3}Ç|[á-ú][Á-ÖØ-Þ][Á-ú]|[Á-ú][á-ú][Á-ÖØ-Þ]"),
    ),
)
# The article, garbled each way. Looking for these is much quicker than looking for the signs.
_ARTICLES = ("Ø§Ù", "Â§Ã", "ط§ظ", "Çá")
# Garbled text never has two of these letters in a row.
_INTACT_ARABIC = re.compile("[ء-ضف-ي]{2}")
_LINE = re.compile("[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
# The end of a longer line is passed on without waiting for its line break.
_MOST_HELD = 1 << 16


def ungarble(texts: Iterable[str], name: str) -> Iterator[str]:
    """Restore a text that is garbled from its first Arabic on. Otherwise only point it out."""
    repairing: _Garbling | None = None
    has_intact_arabic = warned = False
    line_number = 1
    for text in _whole_lines(texts):
        if not text.isascii():
            has_intact_arabic = has_intact_arabic or bool(_INTACT_ARABIC.search(text))
            if not has_intact_arabic and not repairing and (repairing := _find_garbling(text)[0]):
                notify(f"{name}: {_cause(repairing)}, so it is restored; --encoding overrides")
            if repairing:
                text = "".join(_restored(garbled, repairing) for garbled in _LINE.findall(text))
            is_suspect = not warned and (not has_intact_arabic or _has_garbled_article(text))
            unrepaired, place = _find_garbling(text) if is_suspect else (None, 0)
            if unrepaired:
                warned = True
                notify(
                    f"{name}, line {line_number + count_lines(text[:place])}: "
                    f"{_cause(unrepaired)}, and is read as it stands; "
                    "go back to the original file if you can"
                )
        line_number += count_lines(text)
        yield text


def _has_garbled_article(text: str) -> bool:
    return any(article in text for article in _ARTICLES)


def _cause(garbling: _Garbling) -> str:
    opened = garbling.opened.replace("Windows-1252", "Latin-1 or Windows-1252")
    return f"the text was {garbling.written} that was opened as {opened} and saved again"


def _find_garbling(text: str) -> tuple[_Garbling | None, int]:
    for garbling in _GARBLINGS:
        if match := garbling.sign.search(text):
            return garbling, match.start()
    return None, 0


def _whole_lines(texts: Iterable[str]) -> Iterator[str]:
    held = ""
    for text in texts:
        held += text
        cut = max(held.rfind("\n"), held.rfind("\r")) + 1
        if len(held) - cut > _MOST_HELD:
            cut = held.rfind(" ", cut) + 1 or len(held)
        if cut:
            yield held[:cut]
            held = held[cut:]
    if held:
        yield held


@functools.cache
def _to_bytes(encoding: str) -> dict[int, int]:
    """Each character's byte, for those that Latin-1 does not already put there."""
    chars = bytes(range(256)).decode(encoding, "replace")
    return {ord(char): code for code, char in enumerate(chars) if char != "\ufffd"}


def _restored(line: str, garbling: _Garbling) -> str:
    """The line as it was first written, or as it is if some of its bytes were lost."""
    try:
        original = line.translate(_to_bytes(garbling.opened)).encode("latin-1")
        line = original.decode(garbling.written)
    except UnicodeError:
        return line
    # The same mistake may have been made twice. Each round of UTF-8 shortens the line.
    again = len(line) < len(original) and garbling.sign.search(line)
    return _restored(line, garbling) if again else line
