"""The dictionary's spellings, and how far a written word is from one.

Entries are written as vowelled text in Buckwalter transliteration, where `#` ends the article.
"""

from __future__ import annotations

import re
import unicodedata

import numpy as np

from chartagger.arrays import Floats
from chartagger.morphology.index import FOLDED, letter_codes
from chartagger.text.buckwalter import to_arabic, to_buckwalter

_WASLA_AS_ALEF, _MARKS = bytes.maketrans(b"{", b"A"), b"aiuoFNK~`#_"
_SUN_LETTER = re.compile("#([tvd*rzs$SDTZln])")
_SILENT_FATHA = re.compile("a(?<=[A|]a)(?=[pt])")
_SILENT_SUKUN = re.compile("o(?:(?=~)|(?<=Ao)|(?<=[iu][wy]o)$)")
_UNWRITTEN_FATHA = re.compile("(?<=[^aiuoFNK{A`])(?=[AY](?!F))")

# The cost, as a log probability, of writing the first letter where the dictionary has the second.
_MISSPELLINGS = {
    **dict.fromkeys(("اأ", "اإ", "اآ"), 2.5),
    **dict.fromkeys(("إا", "ءئ", "ئء", "ؤئ", "ئؤ", "ءؤ", "ؤء"), 3.0),
    **dict.fromkeys(("ىي", "يى", "هة"), 5.0),
    "ةه": 10.0,
}
_OTHER_MISSPELLING = 6.0


def letters_of(vowelled: str) -> str:
    """Buckwalter with vowels, as Arabic letters without them."""
    return to_arabic(vowelled.encode().translate(_WASLA_AS_ALEF, _MARKS).decode())


def lookup_key(word: str) -> str:
    """A normal word with the letters that writers confuse made alike."""
    unseated = word.replace("أ", "ا").replace("إ", "ا").replace("آ", "ا")  # quicker than translate
    return unseated.replace("ة", "ه").replace("ى", "ي").replace("ؤ", "ء").replace("ئ", "ء")


def with_fathas(vowelled: str) -> str:
    """With a fatha before each long alef, which some sources leave out."""
    return _UNWRITTEN_FATHA.sub("a", vowelled)


def joined(vowelled: str) -> str:
    """Apply the sound changes at the joins of some morphemes that were set end to end.

    For example, the article doubles a sun letter, so `Al#$amos` becomes `Al$~amos`.
    """
    doubled = vowelled
    if "#" in vowelled:
        doubled = _SUN_LETTER.sub(_doubled, vowelled).replace("l#", "lo").replace("#", "")
    return _SILENT_SUKUN.sub("", _SILENT_FATHA.sub("", doubled)).replace("~~", "~")


def _doubled(sun_letter: re.Match[str]) -> str:
    return sun_letter[1] + "~"


def as_written(vowelled: str) -> str:
    """Buckwalter as Arabic with its marks, in Unicode's normal order."""
    return unicodedata.normalize("NFC", to_arabic(vowelled.replace("{", "A")))


def from_written(text: str) -> str:
    """Arabic as Buckwalter, with each shadda before its vowel."""
    return re.sub("([aiuFNK])~", r"~\1", to_buckwalter(unicodedata.normalize("NFC", text)))


def misspelling_cost(written: str, right: str) -> float:
    """The cost of writing one spelling for another that has the same lookup key."""
    pairs = (typed + meant for typed, meant in zip(written, right, strict=True) if typed != meant)
    return sum(_MISSPELLINGS.get(pair, _OTHER_MISSPELLING) for pair in pairs)


def _misspelling_costs() -> Floats:
    """[LETTERS, LETTERS]: the table `MISSPELLING_COSTS`."""
    costs = np.where(FOLDED[:, None] == FOLDED, _OTHER_MISSPELLING, np.inf).astype(np.float32)
    costs[0, 0] = np.inf
    for pair, cost in _MISSPELLINGS.items():
        costs[tuple(letter_codes(pair))] = cost
    return costs


# [written letter, right letter], by their codes: the cost for two letters that differ. It is
# infinite unless writers confuse the two.
MISSPELLING_COSTS = _misspelling_costs()
