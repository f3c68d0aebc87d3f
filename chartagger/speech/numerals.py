"""The grammar of Arabic numerals: whole numbers as vowelled words, in a case and a gender.

An `END` stands before each vowel of case, so that `finished` can leave those vowels off.
"""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

END = "|"
LARGEST = 10**15 - 1
LARGEST_ORDINAL = 999

_VOWELS = {"Nom": "\u064f", "Acc": "\u064e", "Gen": "\u0650"}
_TANWINS = {"Nom": "\u064c", "Acc": "\u064b", "Gen": "\u064d"}
_SUN_LETTERS = "تثدذرزسشصضطظلن"
# The forms that count a feminine noun. Those for a masculine one add ة.
_UNITS = {3: "ثَلَاث", 4: "أَرْبَع", 5: "خَمْس", 6: "سِتّ", 7: "سَبْع", 8: "ثَمَانِي", 9: "تِسْع", 10: "عَشْر"}
_TENS = _UNITS | {2: "عِشْر", 8: "ثَمَان"}
_ORDINALS = ("", "حَادِي", "ثَانِي", "ثَالِث", "رَابِع", "خَامِس", "سَادِس", "سَابِع", "ثَامِن", "تَاسِع", "عَاشِر")
_FEMININE = "\u064eة"


class Noun(NamedTuple):
    """A noun that is counted, without its endings."""

    singular: str
    plural: str
    # The plural takes no tanwin, and a fatha in the genitive.
    has_diptote_plural: bool = False

    @property
    def is_feminine(self) -> bool:
        return self.singular.endswith("ة")


_SCALES = (
    (10**12, Noun("تِرِلْيُون", "تِرِلْيُونَات")),
    (10**9, Noun("مِلْيَار", "مِلْيَارَات")),
    (10**6, Noun("مِلْيُون", "مَلَايِين", has_diptote_plural=True)),
    (1000, Noun("أَلْف", "آلَاف")),
)


def cardinal(
    number: int,
    case: str,
    *,
    feminine: bool = False,
    construct: bool = False,
    definite: bool = False,
) -> str:
    """A number from 0 to `LARGEST`.

    Args:
        number: The number.
        case: `Nom`, `Acc` or `Gen`.
        feminine: The singular of the counted noun is feminine.
        construct: The counted noun follows.
        definite: Each of the words that و joins takes the article.
    """
    terms = _terms(number, case, feminine, construct)
    return " وَ".join(map(_definite_term, terms) if definite else terms)


def counted(number: int, noun: Noun, case: str, *, construct: bool = False) -> str:
    """A number with its noun. With `construct`, a genitive follows the noun."""
    return " وَ".join(_counted_terms(number, noun, case, construct))


def counted_case(number: int) -> str | None:
    """The case of the noun after a number, or None after one and two, which govern no case."""
    rest = number % 100
    return None if not number or rest in (1, 2) else "Acc" if rest > 10 else "Gen"


def ordinal(number: int, case: str, *, feminine: bool = False) -> str:
    """An ordinal with its article, for a number from 1 to `LARGEST_ORDINAL`."""
    hundreds, rest = divmod(number, 100)
    if hundreds and rest:
        after = cardinal(100 * hundreds, "Gen", definite=True)
        return f"{ordinal(rest, case, feminine=feminine)} بَعْدَ {after}"
    tens, unit = divmod(rest, 10)
    if hundreds or (tens > 1 and not unit):
        return cardinal(number, case, definite=True)
    if number == 1:
        return "الْأُولَى" if feminine else with_article(declined("أَوَّل", case, construct=True))
    stem = _ORDINALS[unit or 10] + _FEMININE * feminine
    if 10 < number < 20:
        return with_article(f"{stem}\u064e {_ten(feminine)}")
    first = with_article(declined(stem, case, construct=True))
    return f"{first} وَ{with_article(_tens(tens, case))}" if tens > 1 else first


def digit_by_digit(digits: str) -> str:
    """The name of each digit. A pause follows each, so none has a case."""
    names = ["صِفْر", "وَاحِد", "اثْنَان", *(_UNITS[unit] + _FEMININE for unit in range(3, 10))]
    return " ".join(f"{names[int(digit)]}{END}\u0652" for digit in digits)


def declined(stem: str, case: str, *, construct: bool = False) -> str:
    """The stem with a tanwin, or with `construct` the short vowel of a definite noun."""
    if stem.endswith("\u0650ي") and case != "Acc":
        return stem if construct else f"{stem[:-2]}{END}{_TANWINS['Gen']}"
    if construct:
        return stem + END + _VOWELS[case]
    return stem + END + _TANWINS[case] + "ا" * (case == "Acc" and not stem.endswith("ة"))


def with_article(word: str) -> str:
    if word[0] == "ا":
        return "الِ" + word
    return f"ال{word[:2]}\u0651{word[2:]}" if word[0] in _SUN_LETTERS else "الْ" + word


def finished(phrase: str, *, endings: bool = True) -> str:
    """The phrase as it is shown, with its marks in Unicode's order."""
    phrase = phrase.replace(END, "") if endings else re.sub(f"[{END}].", "", phrase)
    return unicodedata.normalize("NFC", phrase)


def _terms(number: int, case: str, feminine: bool, construct: bool) -> list[str]:
    """The parts that و joins. Only the last can be in construct with the counted noun."""
    if not number:
        return [declined("صِفْر", case, construct=construct)]
    terms = []
    for size, noun in _SCALES:
        count, number = divmod(number, size)
        if count == 1:
            terms.append(declined(noun.singular, case, construct=construct and not number))
        elif count:
            terms += _counted_terms(count, noun, case, construct and not number, is_scale=True)
    hundreds, rest = divmod(number, 100)
    if hundreds:
        terms.append(_hundreds(hundreds, case, construct and not rest))
    return terms + _below_hundred(rest, case, feminine, construct) if rest else terms


def _counted_terms(
    number: int, noun: Noun, case: str, construct: bool, *, is_scale: bool = False
) -> list[str]:
    rest = number % 100
    if rest in (1, 2):
        # The noun itself shows one and two: 102 days are "a hundred days and two days".
        terms = _counted_terms(number - rest, noun, case, False) if number > rest else []
        if rest == 2:
            return [*terms, _dual(noun.singular, case, construct)]
        single = declined(noun.singular, case, construct=construct)
        if terms or construct or is_scale:
            return [*terms, single]
        return [f"{single} {cardinal(1, case, feminine=noun.is_feminine)}"]
    if not 3 <= rest <= 10:
        word = declined(noun.singular, counted_case(number) or "Gen", construct=construct)
    elif noun.has_diptote_plural and not construct:
        word = noun.plural + END + _VOWELS["Acc"]
    else:
        word = declined(noun.plural, "Gen", construct=construct)
    *terms, last = _terms(number, case, noun.is_feminine, True)
    return [*terms, f"{last} {word}"]


def _below_hundred(number: int, case: str, feminine: bool, construct: bool) -> list[str]:
    tens, unit = divmod(number, 10)
    if number <= 10:
        return [_unit(number, case, feminine, construct and number > 2)]
    if number == 11:
        return [f"{'إِحْدَى' if feminine else 'أَحَدَ'} {_ten(feminine)}"]
    if number == 12:
        return [f"{_unit(2, case, feminine, True)} {_ten(feminine)}"]
    if number < 20:
        return [f"{_UNITS[unit]}{_FEMININE * (not feminine)}\u064e {_ten(feminine)}"]
    if unit == 1 and feminine:
        return ["إِحْدَى", _tens(tens, case)]
    return [_unit(unit, case, feminine, False), _tens(tens, case)] if unit else [_tens(tens, case)]


def _unit(number: int, case: str, feminine: bool, construct: bool) -> str:
    if number == 1:
        return declined("وَاحِد" + _FEMININE * feminine, case)
    if number == 2:
        return _dual("اثْن" + _FEMININE * feminine, case, construct)
    stem = _UNITS[number] if feminine else "عَشَرَة" if number == 10 else _UNITS[number] + _FEMININE
    return declined(stem, case, construct=construct)


def _ten(feminine: bool) -> str:
    """The second word of 11 to 19."""
    return "عَشْرَةَ" if feminine else "عَشَرَ"


def _tens(tens: int, case: str) -> str:
    return _TENS[tens] + ("\u064fونَ" if case == "Nom" else "\u0650ينَ")


def _hundreds(count: int, case: str, construct: bool) -> str:
    if count == 1:
        return declined("مِئَة", case, construct=construct)
    if count == 2:
        return _dual("مِئَة", case, construct)
    first = "ثَمَانِ" if count == 8 else _UNITS[count] + _VOWELS[case]
    return first + declined("مِئَة", "Gen", construct=construct)


def _dual(singular: str, case: str, construct: bool) -> str:
    stem = singular.replace("ة", "ت")
    return stem + ("\u064eا" if case == "Nom" else "\u064eيْ") + "نِ" * (not construct)


def _definite_term(term: str) -> str:
    """The article takes the place of a tanwin on the term's first word."""
    first, space, rest = term.partition(" ")
    first = first.replace(f"ثَمَان{END}{_TANWINS['Gen']}", _UNITS[8])
    for case, tanwin in _TANWINS.items():
        first = re.sub(f"{tanwin}ا?$", _VOWELS[case], first)
    return with_article(first) + space + rest
