"""The schemes that spell a word for readers: ALA-LC, DIN 31635 and that of the press."""

from __future__ import annotations

import re
from typing import NamedTuple

from chartagger.speech.sounds import GOD, SUN_LETTERS, Word
from chartagger.speech.spoken_tokens import NOMINAL_TAGS

_ALA_LC = str.maketrans(
    {"ṯ": "th", "ǧ": "j", "ḫ": "kh", "ḏ": "dh", "š": "sh", "ġ": "gh", "č": "ch", "ʾ": "ʼ", "ʿ": "ʻ"}
)
_PLAIN = _ALA_LC | str.maketrans("ḥṣḍṭẓāīūá", "hsdtzaiua", "ʾʿ")
_FALSE_DIGRAPH = re.compile("(?<=[tdskg])h")
_DOUBLED_DIGRAPH = re.compile(r"([ṯḫḏšġč])\1")
_AYN_AFTER_A = re.compile("aʿ(?![aiuāīūáʿ]|$)")
# The analysis does not tell an adverbial accusative from an object. These nouns have no alef to
# show their tanwin, and are adverbial more often than not.
_ADVERBIAL = re.compile(
    "فجأة|بغتة|عادة|مباشرة|صراحة|خاصة?|كافة|قاطبة|تارة|صدفة|إضافة|مساء|بناء|سواء|ابتداء|انتهاء"
)


class Place(NamedTuple):
    """What a word's spelling depends on in its sentence."""

    is_name: bool
    follows_name: bool
    follows_vowel: bool
    is_paused: bool
    # No stop follows, so the word may be in construct with the next one.
    has_next_word: bool


def ala_lc(word: Word, place: Place) -> str:
    stem = _FALSE_DIGRAPH.sub("ʹh", _spelled(word, place, "h"))
    stem = _cased(stem.replace("iyy", "īy").replace("uww", "ūw").translate(_ALA_LC), word, place)
    if word.stem[1:].startswith(GOD) and word.proclitics[-1:] in (("bi",), ("li",)):
        return "-".join(_proclitics(word)) + stem[1:]
    article = "al-" * word.has_article
    if article and word.proclitics[-1:] == ("li",):
        return "-".join(_proclitics(word)) + article[1:] + stem
    return "-".join([*_proclitics(word), article + stem])


def din(word: Word, place: Place) -> str:
    stem = _spelled(word, place, "").replace("iyy", "īy").replace("uww", "ūw").replace("á", "ā")
    stem = _cased(stem, word, place)
    if word.has_article:
        vowel = "" if word.proclitics or place.follows_vowel else "a"
        stem = f"{vowel}{word.stem[0] if word.stem[0] in SUN_LETTERS else 'l'}-{stem}"
    elif word.joins and word.proclitics:
        stem = stem[1:]
    return "-".join([*_proclitics(word), stem])


def simple(word: Word, place: Place) -> str:
    stem = _spelled(word, place, "").replace("iyy", "iy").replace("uww", "uw")
    stem = _AYN_AFTER_A.sub("aa", _DOUBLED_DIGRAPH.sub(r"\1", stem)).translate(_PLAIN)
    if stem == "ibn" and place.follows_name:
        stem = "bin"
    stem = _cased(stem or "'", word, place)
    if word.proclitics and (word.has_article or word.stem[1:].startswith(GOD)):
        return "-".join(_proclitics(word)) + (f"l-{stem}" if word.has_article else stem[1:])
    return "-".join([*_proclitics(word), "al-" * word.has_article + stem])


def _proclitics(word: Word) -> list[str]:
    return [proclitic.lstrip("ʾ") for proclitic in word.proclitics]


def _spelled(word: Word, place: Place, feminine: str) -> str:
    """The stem with what is written of its ending. `feminine` is ة outside the construct."""
    stem, ending = word.stem, _written_ending(word, place)
    if stem[0] == "ʾ" and len(stem) > 1:
        stem = stem[1:]
    if stem[-1] == "T":
        if ending or (word.is_construct and place.has_next_word):
            feminine = "t"
        stem = stem[:-1] + (feminine or "h" * stem.endswith("āT"))
    elif stem.endswith(("iyy", "iy")) and not ending:
        stem = stem.rstrip("y")[:-1] + "ī"
    elif stem.endswith("uw") and not ending:
        stem = stem[:-2] + "ū"
    elif stem == "bin" and word.word_class in NOMINAL_TAGS and place.follows_name:
        stem = "ibn"
    return (stem + ending).replace("N", "n").replace("T", "t").replace("ḷ", "l")


def _written_ending(word: Word, place: Place) -> str:
    """The word's ending if the schemes write it, and otherwise nothing.

    Most nouns lose their endings. Verbs and attached pronouns lose theirs only in a pause.
    """
    if word.has_pronoun:
        follows_short_vowel = word.stem[-2:-1] in ("a", "i", "u")
        return "" if place.is_paused and follows_short_vowel else word.ending
    if word.word_class not in NOMINAL_TAGS:
        is_verb = word.word_class == "VERB" or "Aspect" in word.morphology.features
        return "" if is_verb and place.is_paused else word.ending
    if word.ending == "aN":
        is_shown = word.last_letter in "اى" or _ADVERBIAL.fullmatch(word.morphology.lemma or "")
        return word.ending if is_shown and not place.is_name else ""
    return word.ending if word.is_defective or word.stem[1:] == f"{GOD}umm" else ""


def _cased(stem: str, word: Word, place: Place) -> str:
    """The stem with a capital if it is a name, except for the "son of" inside a name."""
    if not place.is_name or (place.follows_name and stem in ("ibn", "bin", "bint")):
        return stem
    first = int(stem[0] in "ʻʿ")
    return stem[:first] + stem[first:].capitalize()
