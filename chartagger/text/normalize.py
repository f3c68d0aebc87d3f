"""The one spelling that models see, with a map back to the characters as written."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate, pairwise

from chartagger.text.characters import CharacterMap, is_invisible, is_mark, is_space

_PERSIAN_YEH = "\u06cc"
_LETTER_VARIANTS = str.maketrans("ٱٲٳکڪھہۀۃەے", "اأإككهههةهي")
_COMPOSED = {
    "ا\u0653": "آ",
    "ا\u0654": "أ",
    "ا\u0655": "إ",
    "و\u0654": "ؤ",
    "ي\u0654": "ئ",
    "ى\u0654": "ئ",
    _PERSIAN_YEH + "\u0654": "ئ",
}
_PLAIN = re.compile("(?:([\u0621-\u063a\u0641-\u064a])(?!\\1\\1))+")
_ONLY_VOWELLED = re.compile("[\u0621-\u0652]+")
DIACRITIC = re.compile("[\u064b-\u0652]")
_STRETCH = re.compile("([\u0621-\u064a])\\1{2,}")
# Persian keyboards have one key for ي and ى. These common words can only end in ى.
_ENDS_IN_ALEF_MAQSURA = re.compile(
    "[وف]?(?:عل|[إا]ل|حت|لد|مت|سو|[إا]حد|(?:ال)?(?:[أا]خر|كبر|مستو|مستشف|[أا]عل|[أا]دن|[أا]قص)"
    "|الوسط|العظم|القر|معن|مبن|[ينتأ]ر|[يت]سع|[يت]سم|[يت]بق|[أا]د|انته|التق|مصطف|موس|عيس)ی"
)


def _simplify(char: str) -> str:
    if is_mark(char) or is_invisible(char) or is_space(char):
        return ""
    if "\ud800" <= char <= "\udfff":
        return "\ufffd"
    if char.isdecimal():
        return str(int(char))
    plain = unicodedata.normalize("NFKC", char)
    if not char.isalpha() or " " in plain:
        return char
    return "".join(letter for letter in plain if not is_mark(letter)).translate(_LETTER_VARIANTS)


_SIMPLIFIED = CharacterMap(_simplify)


def is_plain(word: str) -> bool:
    """Whether this is an Arabic word in its normal spelling, as most tokens are."""
    return _PLAIN.fullmatch(word) is not None


def normalize(word: str) -> str:
    """A token without diacritics, ligatures, stretching or look-alike letters."""
    if is_plain(word) or (word.isascii() and word.isalnum()):
        return word
    return normalize_with_origins(word)[0]


def normalize_with_origins(word: str, *, stretched: bool = True) -> tuple[str, list[int]]:
    """The normal spelling, and for each of its characters the index in `word` that it came from.

    Unless the word may be `stretched`, three like letters in a row all stay.
    """
    if _ONLY_VOWELLED.fullmatch(word) and is_plain(bare := DIACRITIC.sub("", word)):
        return bare, [index for index, char in enumerate(word) if char <= "\u064a"]
    letters: list[str] = []
    origins: list[int] = []
    for index, char in enumerate(word):
        if letters and letters[-1] + char in _COMPOSED:
            letters[-1] = _COMPOSED[letters[-1] + char]
        for letter in _SIMPLIFIED[ord(char)]:
            letters.append(letter)
            origins.append(index)
    if _ENDS_IN_ALEF_MAQSURA.fullmatch("".join(letters)):
        letters[-1] = "ى"
    normal = "".join(letters).replace(_PERSIAN_YEH, "ي")
    for stretch in reversed(list(_STRETCH.finditer(normal))) if stretched else ():
        kept_end = stretch.start() + _letters_meant(stretch)
        normal = normal[:kept_end] + normal[stretch.end() :]
        del origins[kept_end : stretch.end()]
    return normal, origins


def _letters_meant(stretch: re.Match[str]) -> int:
    """How many letters of a run of three or more stay. In جميييل, for example, one does."""
    word, letter = stretch.string, stretch[1]
    before, after = word[: stretch.start()], word[stretch.end() :]
    if not before and not after:
        return 3  # laughter and humming: ههههه
    if letter == "ت" and len(stretch[0]) == 3 and before in ("", "و", "ف", "س", "ل"):
        return 3  # spelled so: تتتبع
    if letter == "ل" and before in ("", "و", "ف", "ا", "وا", "با", "يا") and after:
        return 2  # the article or ل before a ل: اللللله
    return 1


def fold(word: str) -> str:
    """The careless spelling of a normal word, which is the same for its common misspellings."""
    unseated = word.replace("أ", "ا").replace("إ", "ا").replace("آ", "ا")  # quicker than translate
    return unseated.replace("ة", "ه").replace("ى", "ي")


def to_written_lengths(lengths: Sequence[int], origins: Sequence[int], total: int) -> list[int]:
    """Carry cuts from the normal spelling to the `total` characters as written.

    Marks stay with the letter before them. A ligature that a cut divides goes to the first side.
    """
    bounds = [0]
    for cut in accumulate(lengths[:-1]):
        following = bisect_right(origins, origins[cut - 1]) if cut else 0
        bounds.append(origins[following] if following < len(origins) else total)
    return [end - start for start, end in pairwise([*bounds, total])]


def to_normal_lengths(lengths: Sequence[int], origins: Sequence[int]) -> list[int]:
    """Carry cuts from a word as written to its normal spelling."""
    bounds = [0, *(bisect_left(origins, cut) for cut in accumulate(lengths))]
    return [end - start for start, end in pairwise(bounds)]


def is_arabic(text: str) -> bool:
    """Whether a text in the normal spelling is mostly Arabic, and not Persian or Urdu."""
    sample = text[:: max(1, len(text) // 5000)]
    letters = sum(map(str.isalpha, sample))
    arabic = len(re.findall("[\u0621-\u064a]", sample))
    persian_or_urdu = len(re.findall("[پچژگٹڈڑں]", sample))
    return 2 * arabic > letters and 100 * persian_or_urdu < arabic
