"""Rules that find the tokens of a text.

The pattern runs over a shadow of the text, in which a letter, digit or emoji is replaced by a
stand-in for its kind, and from which marks and invisible characters are taken out. So every rule
holds in any spelling.
"""

from __future__ import annotations

import itertools
import re
import unicodedata
from typing import Literal, cast

import numpy as np
from numpy.typing import NDArray

from chartagger.text.characters import (
    ARABIC_LETTER,
    TATWEEL,
    CharacterMap,
    is_invisible,
    is_mark,
    is_space,
)

Span = tuple[int, int]
Shape = Literal[
    "arabic",
    "latin",
    "other_script",
    "number",
    "punctuation",
    "symbol",
    "emoji",
    "url",
    "email",
    "mention",
    "hashtag",
    "mark",
    "mixed",
]

HASHTAG_SIGNS = ("#", "_")

# These are the stand-ins. Control characters in the text become spaces, so none can clash.
_ARABIC, _ACCENTED, _OTHER_SCRIPT, _EMOJI, _FLAG = "\x01\x02\x03\x04\x05"
_MARK, _LONE_MARK, _INVISIBLE, _JOINER, _EMOJI_JOINER, _KEYCAP = "\x06\x07\x08\x0e\x0f\x10"
_DASH = "\x11"

_PICTOGRAPH = re.compile(
    "[\u231a\u231b\u23e9-\u23fa\u2194\u2195\u2600-\u2767\u2795-\u27bf\u2b05-\u2b55"
    "\u2139\u2196-\u2199\u21a9\u21aa\u2328\u23cf\u24c2\u25fd\u25fe\u2934\u2935\u3297\u3299"
    "\U0001f000-\U0001faff]"
)
# These are signs, bullets and punctuation in prose. They are emoji only before the selector.
_EMOJI_SELECTOR = "\ufe0f"
_SELECTED_EMOJI = re.compile(
    f"[©®™‼⁉\u25aa\u25ab\u25b6\u25c0\u25fb\u25fc\u3030\u303d](?={_EMOJI_SELECTOR})"
)

# No letter joins on to the left of these, so a tatweel after one lengthens nothing.
_UNJOINED = "ءآأؤإاةدذرزو"
# The look behind passes over the usual tatweel, after a joining letter, without leaving the regex.
_POSSIBLE_DASH = re.compile(f"{TATWEEL}(?<![ئبت-خس-غ{TATWEEL}-هىي]{TATWEEL}){TATWEEL}*")


def _stand_in(char: str) -> str:
    if is_space(char):
        return " "
    if char.isdecimal():
        return "0"
    if char.isascii():
        return char
    if char in "\u200d\u20e3":
        return _JOINER if char == "\u200d" else _KEYCAP
    if is_mark(char):
        return _MARK
    if is_invisible(char):
        return _INVISIBLE
    if "\U0001f1e6" <= char <= "\U0001f1ff":
        return _FLAG
    if _PICTOGRAPH.match(char):
        return _EMOJI
    if char.isalpha() and char not in "\ufdfa\ufdfb":  # these two ligatures are whole phrases
        if ARABIC_LETTER.match(char):
            return _ARABIC
        return _ACCENTED if "LATIN" in unicodedata.name(char, "") else _OTHER_SCRIPT
    return "\ufffd" if "\ud800" <= char <= "\udfff" else char


_SHADOW = CharacterMap(_stand_in)
# From this length on, NumPy is quicker than `str.translate`.
_LONG_TEXT = 1000

_LATIN = f"A-Za-z{_ACCENTED}"
_LETTER = f"{_LATIN}{_ARABIC}{_OTHER_SCRIPT}"
_URL_CHAR = f'[^ <>"«»“”،؛؟…(){_EMOJI}{_FLAG}]'
_URL_REST = f"(?:{_URL_CHAR}|\\({_URL_CHAR}{{0,200}}\\))*(?<![.,;:!?'\\]}}])"
_DOMAIN = (
    "(?:[A-Za-z0-]{1,63}\\.){1,5}(?:com|net|org|gov|edu|info|io|co|me|tv|ly|be)(?:\\.[a-z]{2})?"
)
_EMOTICON = r"""[:;=؛]['"-]?(?:\)+|\(+|[DPpOo|*])|[(D][:=]|[\^*][_.]*\^|-[_.]+-|\._\."""
_RULES: dict[Shape, str] = {
    "arabic": f"{_LONE_MARK}?{_ARABIC}+",
    "url": f"(?i:https?://|ftp://|www\\.)[{_LETTER}0]{_URL_REST}"
    f"|(?=[A-Za-z]){_DOMAIN}(?![{_LATIN}0@])(?:/{_URL_REST})?",
    "email": "[A-Za-z0][A-Za-z0._%+-]{0,63}@[A-Za-z0-]{1,63}(?:\\.[A-Za-z0-]{1,63})+",
    "emoji": f"{_FLAG}{{1,2}}|{_EMOJI}(?:{_EMOJI_JOINER}{_EMOJI})*|[0#*]{_KEYCAP}"
    f"|(?<![^ ])(?:{_EMOTICON})(?![^ ])",
    "number": "0{1,4}-0{1,2}-0{1,4}(?!0)|0+(?:[.,:/٫٬،؍]0+)*",
    "latin": f"[{_LATIN}][{_LATIN}0]*(?:[-'’._&][{_LATIN}0]+)*",
    "other_script": f'{_OTHER_SCRIPT}+(?:["״׳]{_OTHER_SCRIPT}+)*',
    "mention": f"@[A-Za-z0_]+|@{_ARABIC}[{_ARABIC}0_]*",
    "hashtag": f"#[0_]{{0,32}}[{_LETTER}][{_LETTER}0_]*",
    "mark": f"[{_LONE_MARK}{_KEYCAP}{_DASH}]",
    "punctuation": "\\.{2,}|[!?؟]{2,}|-{2,}|،{2,}",
    "symbol": "[^ ]",
}
_ANY_RULE = "|".join(f"(?P<{shape}>{rule})" for shape, rule in _RULES.items())
# Without the look ahead, every rule would be tried on every space.
_TOKEN = re.compile(f"(?=[^ ])(?:{_ANY_RULE})")

_SKIPPED = re.compile(f"[{_MARK}{_INVISIBLE}{_JOINER}]")
_JOINED_EMOJI = re.compile(f"({_EMOJI}{_MARK}{{0,8}}){_JOINER}(?={_EMOJI})")
_MARK_WITHOUT_BASE = re.compile(f"( {_INVISIBLE}*){_MARK}")


def _code_points(text: str) -> NDArray[np.uint32]:
    """The code point of each character: [characters]."""
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4")


def _stand_ins(text: str) -> str:
    if len(text) < _LONG_TEXT:
        return text.translate(_SHADOW)
    codes = _code_points(text)
    table = np.zeros(codes.max() + 1, "<u4")
    table[codes] = 1
    present = np.flatnonzero(table)
    table[present] = [ord(_SHADOW[code]) for code in present.tolist()]
    return table.take(codes).tobytes().decode("utf-32-le")


def _is_dash(text: str, shadow: str, start: int, end: int) -> bool:
    """Whether a run of tatweel neither lengthens a letter nor carries a diacritic."""
    after = shadow[end : end + 1]
    if after == _MARK:
        return False
    base = start - 1
    while base >= 0 and shadow[base] in (_MARK, _INVISIBLE, _JOINER):
        if text[base] == TATWEEL:
            return False  # it goes with the run before it
        base -= 1
    if base < 0 or shadow[base] != _ARABIC:
        return True
    # Writers do stretch a word after an unjoined letter, but no word goes on after ة.
    return text[base] == "ة" or (text[base] in _UNJOINED and after != _ARABIC)


def _replaced(shadow: str, places: list[int], stand_in: str) -> str:
    edges = itertools.pairwise([-1, *places, len(shadow)])
    return stand_in.join(shadow[before + 1 : after] for before, after in edges)


def _shadow(text: str) -> str:
    shadow = _stand_ins(text)
    if _EMOJI_SELECTOR in text:
        places = [match.start() for match in _SELECTED_EMOJI.finditer(text)]
        shadow = _replaced(shadow, places, _EMOJI)
    if TATWEEL in text:
        runs = (match.span() for match in _POSSIBLE_DASH.finditer(text))
        shadow = _replaced(shadow, [run[0] for run in runs if _is_dash(text, shadow, *run)], _DASH)
    if _JOINER in shadow:
        shadow = _JOINED_EMOJI.sub(f"\\1{_EMOJI_JOINER}", shadow).replace(_JOINER, _INVISIBLE)
    if _MARK in shadow:
        shadow = _MARK_WITHOUT_BASE.sub(f"\\1{_LONE_MARK}", " " + shadow)[1:]
    return shadow


def find_tokens(text: str) -> list[Span]:
    """The start and end of each token. Only white space and invisible controls are left out."""
    shadow = _shadow(text)
    bare = _SKIPPED.sub("", shadow)
    spans = [match.span() for match in _TOKEN.finditer(bare)]
    if len(bare) == len(shadow) or not spans:
        return spans
    # Carry the offsets back to the text. A token takes in the marks after its last character.
    codes = _code_points(shadow)
    visible = codes != ord(_INVISIBLE)
    kept = np.append(np.flatnonzero(visible & (codes != ord(_MARK))), len(codes))
    last_visible = np.maximum.accumulate(np.where(visible, np.arange(len(codes)), 0))
    edges = np.fromiter(itertools.chain.from_iterable(spans), np.intp)
    starts, next_kept = kept[edges].reshape(-1, 2).T
    return list(zip(starts.tolist(), (last_visible[next_kept - 1] + 1).tolist(), strict=True))


def hashtag_tokens(token: str) -> list[Span]:
    """The tokens inside a hashtag, with # and each _ among them. A Latin hashtag gives none."""
    shadow = _shadow(token)
    if shape_of(token) != "hashtag" or (_ARABIC not in shadow and _OTHER_SCRIPT not in shadow):
        return []
    signs = [(place, place + 1) for place, char in enumerate(token) if char in HASHTAG_SIGNS]
    return sorted([*signs, *find_tokens(token.replace("#", " ").replace("_", " "))])


def shape_of(token: str) -> Shape:
    """The rule that finds this token, or "mixed" for what the rules would not find whole."""
    bare = _SKIPPED.sub("", _shadow(token))
    match = _TOKEN.match(bare)
    if not match or match.end() < len(bare):
        return "mixed"
    if match.lastgroup == "symbol" and bare not in "%٪&@#":
        return "punctuation" if unicodedata.category(bare)[0] == "P" else "symbol"
    return cast(Shape, match.lastgroup)
