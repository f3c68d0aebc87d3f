"""Backslash escapes, so that a user's text is never taken for a format's own marks."""

from __future__ import annotations

import re

_ESCAPE_LETTERS = {"\t": "t", "\n": "n", "\r": "r", " ": "s"}
_ESCAPED_CHARS = {name: char for char, name in _ESCAPE_LETTERS.items()}
_ESCAPE = re.compile(r"\\(u[0-9a-f]{4}|.)", re.DOTALL)
_IN_WORD = re.compile(r"[\\/+\s\ufeff]")
_IN_LINE = re.compile(r"[\\\s\ufeff]")
_IN_CELL = re.compile(r'[\\"\ufeff]|[^\S ]|^ | $')
# A spreadsheet takes a cell that starts with one of these for a formula.
_FORMULA_STARTS = tuple("=+-@＝＋－＠")


def _escape(match: re.Match[str]) -> str:
    char = match[0]
    if char in _ESCAPE_LETTERS:
        return "\\" + _ESCAPE_LETTERS[char]
    return "\\" + char if char in '\\/+"' else f"\\u{ord(char):04x}"


def escape_word(text: str) -> str:
    """Escape text for a format that puts white space between tokens and + between segments."""
    return text if text.isalnum() else _IN_WORD.sub(_escape, text)


def escape_spaces(text: str) -> str:
    """Escape text for a format whose only separator is the white space between tokens."""
    return _IN_LINE.sub(_escape, text)


def escape_cell(text: str) -> str:
    """Escape text for a tab-separated format, so that no spreadsheet takes it for a formula."""
    if text.isalnum():
        return text
    escaped = _IN_CELL.sub(_escape, text)
    return "\\" + escaped if escaped.startswith(_FORMULA_STARTS) else escaped


def unescape(text: str) -> str:
    def original(match: re.Match[str]) -> str:
        code = match[1]
        return chr(int(code[1:], 16)) if len(code) > 1 else _ESCAPED_CHARS.get(code, code)

    return _ESCAPE.sub(original, text) if "\\" in text else text


def split_unescaped(text: str, mark: str) -> list[str]:
    """Split at the marks that no backslash protects. The pieces are still escaped."""
    if "\\" not in text:
        return text.split(mark)
    pieces = []
    start = 0
    for match in re.finditer(rf"\\.|{re.escape(mark)}", text):
        if match[0] == mark:
            pieces.append(text[start : match.start()])
            start = match.end()
    return [*pieces, text[start:]]
