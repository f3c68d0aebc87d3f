"""Rules that find where sentences end. A line break alone ends none, as text may be wrapped."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Sequence

from chartagger.text.characters import ARABIC_LETTER
from chartagger.text.normalize import fold, normalize
from chartagger.text.tokens import Span, shape_of

# How many tokens before or after a mark the rules look at, closing marks aside.
CONTEXT_TOKENS = 4

_FINAL_EMOJI = "‼⁉❓❔❕❗"
_FINAL_MARKS = ".؟!?…۔。！？⁇⁈‽⸮" + _FINAL_EMOJI
_BLANK_LINE = (
    # Starting with one class of characters lets the search skip ahead to them.
    "[\r\n\x85\u2028\u2029](?:(?<=\u2029)|(?:(?<=\r)\n|(?<=\r)(?!\n)|(?<!\r))"
    "[^\\S\r\n\x85\u2028]*(?:[\u200b-\u200f\ufeff][^\\S\r\n\x85\u2028]*)*[\r\n\x85\u2028])"
)
_PARAGRAPH_BREAK = re.compile(_BLANK_LINE)
_LINE_BREAK = re.compile("[\r\n\x85\u2028\u2029]")
_POSSIBLE_END = re.compile(f"[{_FINAL_MARKS}]")
_CLOSERS = ")]}»”’›﴾）」"
_QUOTES = "\"'«“﴿"  # each of these closes in some keyboard's or direction's habit
_CONTINUERS = "،,؛;:"

# These stand before the word that they belong to, so their full stop ends no sentence.
_LEADING_ABBREVIATIONS = frozenset(
    ["أد", "اد", "ود", "وأ", "Dr", "Mr", "Mrs", "Ms", "Prof", "St", "Jr", "No", "vs", "e.g", "i.e"]
)
# These abbreviations close a list or a quotation, and usually the sentence too.
CLOSING = frozenset(["إلخ", "الخ", "ألخ", "اه", "etc"])
_INITIALS = re.compile(r"(?:[A-Z]\.)*[A-Z]")

# These words continue a sentence, and seldom start one. This pattern and the next are in the folded
# spelling.
_CONTINUING_WORD = re.compile(
    "من|في|الي|علي|عن|مع|عند|حتي|ثم|او|حيث|مما|لان|لكي|كي|هو|هي|كلها|الذي|التي|الذين|اللي|[a-z]+"
)
# These words cannot be the name after an initial. على is left out, since it is also a spelling of
# the name علي.
_NO_NAME = re.compile(
    "[وف]?(?:ثم|قد|لقد|كان|كانت|لكن|اما|اذا|كما|هو|هي|هذا|هذه|ذلك|تلك|هناك|نحن|انا"
    "|في|من|الي|عن|مع|بعد|قبل|عند|عندما|لا|لم|لن|ليس|سوف|هل)|وال...+"
)
# This matches a definite noun and the letter that numbers it, as in المجموعة ب. The letters أ and د
# are more often titles, and ج is more often an initial.
_LETTERED_NOUN = re.compile("(?:[وف]?[بك]?ال|[وف]?لل)(?:..+ ب|..+ة ج)")


def find_sentences(text: str, tokens: Sequence[Span]) -> list[int]:
    """For each sentence, the index just past its last token."""
    starts = [start for start, _ in tokens]
    breaks = {bisect_left(starts, match.start()) for match in _PARAGRAPH_BREAK.finditer(text)}
    breaks.add(len(tokens))
    ends = set(breaks)
    reached = 0
    for match in _POSSIBLE_END.finditer(text):
        index = bisect_left(starts, match.start())
        if index < reached or index == len(tokens) or starts[index] != match.start():
            continue  # inside a number, a URL or a run of marks
        reached = index + 1
        while reached not in breaks and _trails(text, tokens[reached - 1], tokens[reached]):
            reached += 1
        if reached in breaks or text[starts[reached]] in _CONTINUERS:
            continue
        if text[slice(*tokens[reached])] in CLOSING:
            continue  # the dots that cut a list short
        if match[0] in _FINAL_EMOJI and (
            not index or index in breaks or _is_ornament(text, tokens, index, reached)
        ):
            continue
        lone_stop = match[0] == "." and tokens[index][1] == match.end()
        marks_after = _POSSIBLE_END.search(text, match.end(), tokens[reached - 1][1])
        if marks_after or not lone_stop or _stop_ends(text, tokens, index, reached):
            ends.add(reached)
    return sorted(ends - {0})


def _trails(text: str, previous: Span, token: Span) -> bool:
    """Whether a token after a final mark still belongs to that sentence."""
    first = text[token[0]]
    if first in _QUOTES:
        return not any(map(str.isspace, text[previous[1] : token[0]]))
    if first in _FINAL_MARKS or first in _CLOSERS:
        return True
    # A tatweel counts as a letter here, so a dash opens the next sentence.
    return not first.isalnum() and shape_of(text[token[0] : token[1]]) in ("emoji", "mark")


def _is_ornament(text: str, tokens: Sequence[Span], first: int, following: int) -> bool:
    """Whether an emoji such as ‼️ belongs to the word after it, as it does in a headline."""
    start = tokens[following][0]
    apart = tokens[first - 1][1] < tokens[first][0]
    return apart and tokens[following - 1][1] == start and text[start].isalnum()


def _stop_ends(text: str, tokens: Sequence[Span], stop: int, following: int) -> bool:
    earlier, word = (
        normalize(text[slice(*tokens[index])]) if index >= 0 else ""
        for index in (stop - 2, stop - 1)
    )
    gap = text[tokens[stop - 2][1] : tokens[stop - 1][0]] if earlier else ""
    if word.isdecimal():
        # The number of a list item follows a colon or the end of a sentence.
        opens = not earlier or earlier[-1] in _FINAL_MARKS + ":" or _PARAGRAPH_BREAK.search(gap)
        return len(word) > 2 or not opens
    starts_line = bool(_LINE_BREAK.search(gap))
    return stop_ends_sentence(earlier, word, text[slice(*tokens[following])], starts_line)


def stop_ends_sentence(earlier: str, word: str, following: str, starts_line: bool) -> bool:
    """Whether the full stop in `earlier word. following` ends a sentence.

    `earlier` and `word` are in the normal spelling. `starts_line` says that `word` starts a line.
    """
    if word in CLOSING:
        return not _CONTINUING_WORD.fullmatch(fold(normalize(following)))
    arabic_letter = len(word) == 1 and ARABIC_LETTER.match(word)
    if not arabic_letter and not _INITIALS.fullmatch(word):
        return word not in _LEADING_ABBREVIATIONS
    # After a number, م and ه are an era or a unit, and often end a sentence: عام 2020م.
    if word in "مه" and earlier[-1:].isdecimal():
        return True
    if starts_line or len(word) > 1 or len(earlier) < 2 or not earlier.isalnum():
        return False  # the letter of a list item, or one of several initials
    # An initial or a title has a name after it. Any other letter is a label.
    following = normalize(following)
    if len(following) < 2:
        return False
    return bool(
        _NO_NAME.fullmatch(fold(following)) or _LETTERED_NOUN.fullmatch(f"{earlier} {word}")
    )
