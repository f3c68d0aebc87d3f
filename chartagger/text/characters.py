"""The classes of characters that the rules for tokens and spellings tell apart."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable

TATWEEL = "\u0640"
ARABIC_LETTER = re.compile(
    "[\u0620-\u063f\u0641-\u064a\u066e-\u06d3\u06d5\u06ee-\u06ef\u06fa-\u06ff\u0750-\u077f"
    "\u0870-\u08c9\ufb50-\ufdf9\ufe80-\ufefc]"
)

# Unicode calls these letters or symbols, but they sit on or lengthen the letter before them.
_MARKS_BY_USE = re.compile(
    "[\u0640\u06e5\u06e6\ufc5e-\ufc63\ufcf2-\ufcf4\ufe70-\ufe7f"
    "\U0001f3fb-\U0001f3ff\U000e0020-\U000e007f]"
)
# Format characters that are drawn, such as the end-of-verse sign.
_VISIBLE_FORMATS = "\u0600\u0601\u0602\u0603\u0604\u0605\u06dd\u070f\u0890\u0891\u08e2"


def is_mark(char: str) -> bool:
    """Whether this is a diacritic, tatweel or emoji modifier, which goes with the one before."""
    return unicodedata.category(char)[0] == "M" or bool(_MARKS_BY_USE.match(char))


def is_invisible(char: str) -> bool:
    """Whether this is a direction mark, a joiner, a soft hyphen or the like."""
    return unicodedata.category(char) == "Cf" and char not in _VISIBLE_FORMATS and not is_mark(char)


def is_space(char: str) -> bool:
    """Whether this is white space or a control character such as NUL. Both end a token."""
    return char.isspace() or unicodedata.category(char) == "Cc"


def is_wide(char: str) -> bool:
    """Whether the character fills two columns of a terminal."""
    return unicodedata.east_asian_width(char) in "WF"


def count_lines(text: str) -> int:
    """How many lines end in a text whose line breaks are all of one kind."""
    return text.count("\n") or text.count("\r")


class CharacterMap(dict[int, str]):
    """A `str.translate` table that fills itself, since scanning Unicode would slow the import."""

    def __init__(self, convert: Callable[[str], str]) -> None:
        self._convert = convert

    def __missing__(self, code: int) -> str:
        self[code] = converted = self._convert(chr(code))
        return converted
