"""The role of each part in a word, whichever scheme cut it."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from chartagger.parts import Morphology, Part, Parts, host_index

ARTICLE = "ال"

_ARABIC_LETTER = re.compile("[ء-غف-يٱ-ۓ\ufb50-\ufdfb\ufe80-\ufefc]")
# Vowels, Quranic signs, the tatweel, and the marks of joining and direction.
_NOT_LETTERS = re.compile(
    "[\u0610-\u061a\u061c\u0640\u064b-\u065f\u0670\u06d6-\u06ed\u08d3-\u08ff"
    "\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]"
)
# The tweets and the Quran tag a subject ending as they tag an object pronoun.
_SUBJECTS = frozenset(
    {"ت", "تا", "تم", "تما", "تمو", "تن", "تو", "توا", "تي", "ا", "ان", "ن", "و", "وا", "ي"}
)
_NEVER_CLITICS = frozenset({"ة", "ات", "ون", "ين"})


class Word(NamedTuple):
    """A token's parts, sorted by their roles.

    `article` and `endings` are empty where the scheme leaves them in the host.
    """

    text: str
    proclitics: Parts
    article: Parts
    host: Part
    endings: Parts
    enclitics: Parts


def to_word(text: str, parts: Parts) -> Word:
    place = host_index(parts)
    first, last = place, place + 1
    if place and is_article(parts[place - 1]):
        first -= 1
    while last < len(parts) and _is_ending(parts[last], parts[place], is_first=last == place + 1):
        last += 1
    article = tuple(part._replace(form=ARTICLE) for part in parts[first:place])
    host = parts[place]
    if (host.form, host.tag) == ("له", "PN"):
        host = host._replace(form="الله")  # the Quran's forms are as written, also after ل
    return Word(text, parts[:first], article, host, parts[place + 1 : last], parts[last:])


def is_article(part: Part) -> bool:
    return part.form == ARTICLE or (part.form, part.tag) == ("ل", "DET")


def _is_ending(part: Part, host: Part, *, is_first: bool) -> bool:
    if part.tag in ("NSUFF", "CASE", "EMPH") or part.form in _NEVER_CLITICS:
        return True
    if host.tag != "V" or part.tag != "PRON":
        return False
    if part.form == "نا":
        # نا is the subject "we" only in the perfect. After a person prefix or another subject, it
        # is the object "us".
        return is_first and not host.form.startswith(("ي", "ت"))
    return part.form in _SUBJECTS


def is_arabic(text: str) -> bool:
    return bool(_ARABIC_LETTER.search(text))


def letters(text: str) -> str:
    """The letters of a text as written, without diacritics or ligatures."""
    return _NOT_LETTERS.sub("", unicodedata.normalize("NFKC", text)).replace("ٱ", "ا")


def offset_after(text: str, count: int) -> int:
    """Where the first `count` letters end, with the diacritics that they carry."""
    for offset, char in enumerate(text):
        count -= len(letters(char))
        if count < 0:
            return offset
    return len(text)


def length(parts: Parts) -> int:
    return sum(part.length for part in parts)


def host_text(word: Word) -> str:
    start = length(word.proclitics) + length(word.article)
    return word.text[start : start + word.host.length]


def affix(size: int, form: str, tag: str, host: Part) -> Part:
    """A new part that is cut off `host`. It has a lemma if the host has morphology."""
    return Part(size, form, tag, Morphology(lemma=form) if host.morphology else None)


def known_lemma(part: Part) -> str | None:
    """The lemma, unless it is only a guess."""
    return part.morphology.lemma if part.morphology and not part.morphology.guessed else None
