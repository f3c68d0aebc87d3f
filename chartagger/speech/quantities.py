"""Digits as they are written: grouped, decimal, a fraction, a time or a date, and their units."""

from __future__ import annotations

import re
from typing import NamedTuple

from chartagger.speech import numerals
from chartagger.speech.numerals import END, Noun, cardinal, counted, declined, ordinal
from chartagger.text.diacritics import without_marks
from chartagger.text.normalize import fold

_SEPARATORS = str.maketrans("،؍", ",/")
_GROUPED = re.compile(r"([1-9]\d{0,2}(?:[,٬]\d{3})+|\d+)(?:[.٫](\d+))?")
# In the press a full stop groups thousands too, and a comma may then be the decimal sign.
_GROUPED_BY_STOPS = re.compile(
    r"([1-9]\d{0,2}(?:(?:\.\d{3}){2,}|\.000|\.\d{3}(?=,))|\d+)(?:,(\d+))?"
)
_TIME = re.compile(r"([01]?\d|2[0-4]):([0-5]\d)(?::([0-5]\d))?")
_DATE = re.compile(r"(\d{1,4})([-/.])(\d\d?)\2(\d{1,4})")
_FRACTION = re.compile("([1-9])/([2-9]|10)")
_LONGEST_DECIMALS = 2

# The months are in the genitive, as they stand after مِنْ.
_MONTHS = (
    *("يَنَايِرَ", "فِبْرَايِرَ", "مَارِسَ", "أَبْرِيلَ", "مَايُو", "يُونْيُو"),
    *("يُولْيُو", "أَغُسْطُسَ", "سِبْتَمْبِرَ", "أُكْتُوبَرَ", "نُوفَمْبِرَ", "دِيسَمْبِرَ"),
)
_HIJRI_MONTHS = (
    *("مُحَرَّمٍ", "صَفَرٍ", "رَبِيعٍ الْأَوَّلِ", "رَبِيعٍ الْآخِرِ", "جُمَادَى الْأُولَى", "جُمَادَى الْآخِرَةِ"),
    *("رَجَبٍ", "شَعْبَانَ", "رَمَضَانَ", "شَوَّالٍ", "ذِي الْقَعْدَةِ", "ذِي الْحِجَّةِ"),
)
_OTHER_MONTHS = (
    "كانون شباط اذار نيسان ايار حزيران تموز اب ايلول تشرين ذو يونيه يوليه "
    "جانفي فيفري افريل ماي جوان جويليه اوت يوليوز غشت شتنبر نونبر دجنبر"
)
# The first word of each month's name, folded.
MONTH_WORDS = frozenset(
    [fold(without_marks(name.split()[0])) for name in _MONTHS + _HIJRI_MONTHS]
    + _OTHER_MONTHS.split()
)
_HIJRI_YEARS = range(1300, 1500)


def _sound_plural(singular: str) -> Noun:
    return Noun(singular, singular.removesuffix("\u064eة") + "\u064eات")


# The units, by their signs and their folded abbreviations.
UNITS = {
    **dict.fromkeys(("كم", "كلم", "km"), _sound_plural("كِيلُومِتْر")),
    **dict.fromkeys(("سم", "cm"), _sound_plural("سَنْتِيمِتْر")),
    **dict.fromkeys(("مم", "ملم", "mm"), _sound_plural("مِلِّيمِتْر")),
    **dict.fromkeys(("كغ", "كغم", "كلغ", "كجم", "kg"), _sound_plural("كِيلُوغْرَام")),
    **dict.fromkeys(("غ", "غم", "جم"), _sound_plural("غْرَام")),
    "م": Noun("مِتْر", "أَمْتَار"),
    "°": _sound_plural("دَرَجَة"),
    "$": _sound_plural("دُولَار"),
    "£": _sound_plural("جُنَيْه"),
}
_MINUTE, _SECOND = Noun("دَقِيقَة", "دَقَائِق", has_diptote_plural=True), Noun("ثَانِيَة", "ثَوَانِي")
_FRACTION_NOUNS = {
    2: Noun("نِصْف", "أَنْصَاف"),
    3: Noun("ثُلُث", "أَثْلَاث"),
    4: Noun("رُبْع", "أَرْبَاع"),
    5: Noun("خُمْس", "أَخْمَاس"),
    6: Noun("سُدْس", "أَسْدَاس"),
    7: Noun("سُبْع", "أَسْبَاع"),
    8: Noun("ثُمْن", "أَثْمَان"),
    9: Noun("تُسْع", "أَتْسَاع"),
    10: Noun("عُشْر", "أَعْشَار"),
}


class Amount(NamedTuple):
    whole: int
    decimals: str = ""


def plain_digits(written: str) -> str:
    """The number in Western digits, without any invisible characters that stand among them."""
    kept = (char for char in written if char.isdecimal() or char in ".,:/٫٬،؍-")
    western = (str(int(char)) if char.isdecimal() else char for char in kept)
    return "".join(western).translate(_SEPARATORS)


def amount_of(digits: str) -> Amount | None:
    """The amount that the digits write. None if they are not one number, or it is too large."""
    match = _GROUPED.fullmatch(digits)
    if not match or match[2] == "000":
        match = _GROUPED_BY_STOPS.fullmatch(digits) or match
    if not match or len(whole := re.sub(r"\D", "", match[1])) > len(str(numerals.LARGEST)):
        return None
    return Amount(int(whole), (match[2] or "") if (match[2] or "").strip("0") else "")


def decimal(amount: Amount, case: str, *, construct: bool = False) -> str:
    if amount.decimals[0] == "0" or len(amount.decimals) > _LONGEST_DECIMALS:
        decimals = numerals.digit_by_digit(amount.decimals)
    else:
        decimals = cardinal(int(amount.decimals), case, construct=construct)
    return f"{cardinal(amount.whole, case)} فَاصِلَة{END}\u0652 {decimals}"


def measure(amount: Amount, unit: Noun, case: str) -> str:
    if amount.decimals:
        return f"{decimal(amount, case, construct=True)} {declined(unit.singular, 'Gen')}"
    return counted(amount.whole, unit, case)


def fraction(digits: str, case: str, *, construct: bool) -> str | None:
    match = _FRACTION.fullmatch(digits)
    if not match or int(match[1]) >= int(match[2]):
        return None
    part = _FRACTION_NOUNS[int(match[2])]
    if match[1] == "1":
        return declined(part.singular, case, construct=construct)
    return counted(int(match[1]), part, case, construct=construct)


def hour(number: int, case: str) -> str:
    if number == 1:
        return numerals.with_article(declined("وَاحِدَة", case, construct=True))
    return ordinal(number or 12, case, feminine=True)


def time_of_day(digits: str, case: str) -> str | None:
    if not (match := _TIME.fullmatch(digits)):
        return None
    hours, minutes, seconds = (int(group or 0) for group in match.groups())
    terms = [hour(hours, case)]
    if minutes in (15, 30) and not seconds:
        part = _FRACTION_NOUNS[60 // minutes].singular
        terms.append(numerals.with_article(declined(part, case, construct=True)))
    elif minutes:
        terms.append(counted(minutes, _MINUTE, case))
    if seconds:
        terms.append(counted(seconds, _SECOND, case))
    return " وَ".join(terms)


def date(digits: str, case: str, *, is_hijri: bool) -> str | None:
    """A date in words, or None if the digits are no date.

    The day may come first or last. The month is read as first only if it must be, as in 12/25/2020.
    """
    if not (match := _DATE.fullmatch(digits)):
        return None
    first, separator, middle, last = match.groups()
    if len(first) > 2:
        first, last = last, first
    # With full stops and a short year it is more likely the number of a version or a section.
    if len(first) > 2 or len(last) < (4 if separator == "." else 2):
        return None
    day, month, year = int(first), int(middle), int(last)
    if month > 12:
        day, month = month, day
    if not (1 <= day <= 31 and 1 <= month <= 12):
        return None
    name = (_HIJRI_MONTHS if is_hijri or year in _HIJRI_YEARS else _MONTHS)[month - 1]
    name = re.sub("[\u064d\u064e\u0650](?= |$)", END + r"\g<0>", name)
    return f"{ordinal(day, case)} مِنْ {name} عَام{END}\u064e {cardinal(year, 'Gen')}"


def each_apart(digits: str, case: str) -> str:
    """A score, a list or a version: its numbers in words, and its separators as they are."""

    def spoken(match: re.Match[str]) -> str:
        amount = amount_of(match[0])
        is_code = amount is None or (match[0][0] == "0" and len(match[0]) > 1)
        return numerals.digit_by_digit(match[0]) if is_code else cardinal(int(match[0]), case)

    return re.sub(r"\d+", spoken, re.sub(r"\D", r" \g<0> ", digits))
