"""What the digits in a sentence stand for, judged by the words beside them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from chartagger.document import Token, host_index
from chartagger.speech import numerals, quantities
from chartagger.speech.numerals import END, cardinal, ordinal
from chartagger.speech.quantities import MONTH_WORDS, UNITS, Amount
from chartagger.speech.spoken_tokens import NOMINAL_TAGS, class_of, features_of, pronoun_letters
from chartagger.text.normalize import fold, normalize

# All the words here are folded.
_PROCLITICS = re.compile("([وف]?)([بلك]?)(ال|(?<=ل)ل)?")
_PROCLITIC_VOWELS = {"": "", "و": "وَ", "ف": "فَ", "ب": "بِ", "ل": "لِ", "ك": "كَ"}
# After one of these nouns with its article, a number is an ordinal: القرن 20 is "the twentieth
# century".
_RANKED = re.compile(
    "[وف]?(?:[بك]?ال|لل)(?:قرن|ساعه|دقيقه|يوم|اسبوع|شهر|مرتبه|مركز|طابق|دور|صف|فصل|باب|جزء|مجلد"
    "|ماده|فقره|بند|ايه|صفحه|درس|سوال|سؤال|دوره|جوله|مرحله|حلقه|موسم|طبعه|نسخه|ذكري|جيل|فرقه|لواء"
    "|مؤتمر|قمه|جلسه|شوط|مره|الفيه|رئيس|مستوي|وحده|دائره|اسره|كتيبه|محاوله)"
)
_HOUR = re.compile("[وف]?(?:ال|لل)ساعه")
_YEAR = re.compile("[وف]?[بل]?(?:ال|ل)?(?:(عام|عامي|عامين|اعوام|موسم|مواليد)|سنه|سنتي|سنتين)")
_LABEL = re.compile("[وف]?[بل]?(?:ال|ل)?رقم")
_CODE = re.compile(
    "[وف]?[بل]?(?:ال|ل)?(?:هاتف|جوال|موبايل|تليفون|تلفون|فاكس|واتساب|رمز|كود|بريدي|سري|تحقق)(?:ي|ك|ه|ها|نا)?"
)
_DASHES = ("-", "–", "—", "/")
# A number after one of these has the case of the number before it, and counts the same noun.
_LINKS = ("و", "او", "ثم", "،", ",", *_DASHES)
_APPROXIMATIONS = re.compile("[وف]?[بل]?(?:حوالي|نحو|قرابه|زهاء)")
_PERCENT = ("%", "٪")
_ERAS = {
    ("ق", ".", "م"): f"قَبْلَ الْمِيلَاد{END}\u0650",
    ("ق", "م"): f"قَبْلَ الْمِيلَاد{END}\u0650",
    ("م",): f"لِلْمِيلَاد{END}\u0650",
    ("ه",): f"لِلْهِجْرَة{END}\u0650",
}
_HALVES_OF_THE_DAY = {"ص": f"صَبَاح{END}\u064bا", "م": f"مَسَاء{END}\u064b"}
_YEARS = range(1000, 2101)
_SHORTEST_CODE = 7


class Phrase(NamedTuple):
    """The tokens from `first` to `last`, in words."""

    first: int
    last: int
    words: str
    case: str
    # Whether the words beside it settle its case. If not, `case` is only a default.
    is_settled: bool = True
    # The place of the noun that it counts, and the case that it gives that noun.
    noun: int | None = None
    noun_case: str | None = None


def is_number(token: Token) -> bool:
    return token.text[0].isdecimal() and not any(
        char.isalpha() or char == "\u20e3" for char in token.text
    )


def is_feminine(token: Token) -> bool:
    """Whether a number counts this noun as feminine. A plural has the gender of its singular."""
    gender = features_of(token).get("Gender")
    return gender == "Fem" if gender else (token.lemma or "").endswith(("ة", "ات"))


def find_phrases(tokens: Sequence[Token], cases: dict[int, str]) -> list[Phrase]:
    """A phrase for each number among the tokens.

    `cases` gives the case of some phrases, by the place of their first token.
    """
    words = [fold(normalize(token.text)) for token in tokens]
    phrases: list[Phrase] = []
    for place, token in enumerate(tokens):
        previous = phrases[-1] if phrases else None
        if is_number(token) and not (previous and place <= previous.last):
            phrases.append(_Number(tokens, words, place, previous, cases).phrase())
    return phrases


class _Number:
    """One number in its sentence. It grows over the signs and letters that are spoken with it."""

    def __init__(
        self,
        tokens: Sequence[Token],
        words: list[str],
        place: int,
        previous: Phrase | None,
        cases: dict[int, str],
    ) -> None:
        self._tokens, self._words, self._previous = tokens, words, previous
        self._first = self._last = place
        self._digits = quantities.plain_digits(tokens[place].text)
        self._sign = self._take_sign()
        self._conjunction, self._preposition, self._has_article = self._take_proclitics()
        settled = self._governed_case()
        self._case, self._is_settled = settled or cases.get(self._first, "Nom"), bool(settled)
        self._noun: int | None = None
        self._noun_case: str | None = None

    def phrase(self) -> Phrase:
        words = self._code() or self._time() or self._date() or self._quantity()
        if self._preposition == "ل" and words.startswith("ال"):
            words = words[1:]
        words = _PROCLITIC_VOWELS[self._conjunction] + _PROCLITIC_VOWELS[self._preposition] + words
        return Phrase(
            self._first,
            self._last,
            words,
            self._case,
            self._is_settled,
            self._noun,
            self._noun_case,
        )

    def _before(self, distance: int = 1) -> str:
        return self._words[self._first - distance] if distance <= self._first else ""

    def _after(self, distance: int = 1) -> str:
        place = self._last + distance
        return self._words[place] if place < len(self._words) else ""

    def _is_free_before(self) -> bool:
        """Whether there is a token before it that no other phrase has taken."""
        return self._first > (self._previous.last + 1 if self._previous else 0)

    def _touches(self, place: int) -> bool:
        """Whether no space stands between this token and the next."""
        return self._tokens[place].end == self._tokens[place + 1].start

    def _is_nominal(self, place: int) -> bool:
        return place >= 0 and class_of(self._tokens[place]) in NOMINAL_TAGS

    def _take_sign(self) -> str:
        sign, place = self._before(), self._first - 1
        if not self._is_free_before():
            return ""
        # A dash that opens a sentence is a bullet, and one that follows a number makes a range.
        is_minus = sign in ("-", "−") and place > 0 and not self._touches(place - 1)
        is_minus = is_minus and not is_number(self._tokens[place - 1])
        if ((is_minus or sign == "+") and self._touches(place)) or sign in (*_PERCENT, "$", "£"):
            self._first -= 1
            return sign
        return ""

    def _take_proclitics(self) -> tuple[str, str, bool]:
        match = _PROCLITICS.fullmatch(self._before()) if self._is_free_before() else None
        if not match or not match[0] or match[0] in ("فك", "وك", "فل", "فال"):
            return "", "", False
        self._first -= 1
        return match[1], match[2], bool(match[3])

    def _governed_case(self) -> str | None:
        """The case that the words before the number give it, or None if they leave it open."""
        if self._preposition:
            return "Gen"
        if previous := self._previous:
            end = max(previous.last, previous.noun or 0)
            is_joined = end == self._first - 1 and bool(self._conjunction)
            if is_joined or (end == self._first - 2 and self._before() in _LINKS):
                return previous.case
        if not self._first:
            return "Nom"
        if self._conjunction or pronoun_letters((token := self._tokens[self._first - 1]).parts):
            return None
        features, word_class = features_of(token), class_of(token)
        is_construct = word_class in NOMINAL_TAGS and features.get("Definite") == "Cons"
        if word_class == "ADP" or is_construct or _APPROXIMATIONS.fullmatch(self._before()):
            return "Gen"
        return None

    def _settle(self, case: str) -> str:
        self._case, self._is_settled = case, True
        return case

    def _agree(self) -> str:
        """Take the case of the noun before it."""
        return self._settle(features_of(self._tokens[self._first - 1]).get("Case", self._case))

    def _code(self) -> str | None:
        """A telephone number or the like, with the groups of digits that follow it."""
        digits = self._digits.replace("-", "")
        if not digits.isdecimal() or quantities.date(self._digits, "Nom", is_hijri=False):
            return None
        distances = (1, 2) if self._before() == ":" else (1,)
        is_named = any(_CODE.fullmatch(self._before(distance)) for distance in distances)
        is_named |= self._before(2).startswith("اتصل") and self._before() in ("علي", "بالرقم")
        is_named |= self._before().startswith("اتصل")
        last, groups = self._last, [digits]
        while last + 1 < len(self._words):
            step = 2 if self._words[last + 1] == "-" else 1
            if not "".join(self._words[last + step : last + step + 1]).isdecimal():
                break
            last += step
            groups.append(self._words[last])
        total = sum(map(len, groups))
        is_padded = digits[0] == "0" and len(digits) > 1 and self._after() not in MONTH_WORDS
        is_long = len(digits) >= _SHORTEST_CODE and not digits.endswith("000")
        is_spaced = self._sign == "+" or (len(groups) > 2 and total > 8)
        is_long |= total >= _SHORTEST_CODE and is_spaced
        is_quantity = self._counted_noun(last) is not None or self._after() in (*UNITS, *_PERCENT)
        if not (is_padded or ((is_long or (is_named and total > 2)) and not is_quantity)):
            return None
        self._last = last
        self._settle(self._case)
        return self._signed("، ".join(map(numerals.digit_by_digit, groups)))

    def _time(self) -> str | None:
        case = self._agree() if _HOUR.fullmatch(self._before()) else self._case
        words = quantities.time_of_day(self._digits, case)
        if (
            not words
            and _HOUR.fullmatch(self._before())
            and re.fullmatch(r"1?\d|2[0-4]", self._digits)
        ):
            words = quantities.hour(int(self._digits), case)
        if words and (half := _HALVES_OF_THE_DAY.get(self._after())):
            self._last += 1
            return f"{words} {half}"
        return words and self._signed(words)

    def _date(self) -> str | None:
        # A date that nothing governs says when, and is in the accusative.
        case = self._case if self._is_settled else "Acc"
        if words := quantities.date(self._digits, case, is_hijri=self._after() == "ه"):
            self._settle(case)
            return self._signed(words) + self._take_era()
        if not re.fullmatch(r"0?[1-9]|[12]\d|3[01]", self._digits):
            return None
        has_preposition = self._after() == "من"
        month = 1 + has_preposition + (has_preposition and self._after(2) == "شهر")
        if self._after(month) not in MONTH_WORDS:
            return None
        day = ordinal(int(self._digits), self._settle(case))
        return self._signed(day) + " مِنْ" * (not has_preposition)

    def _quantity(self) -> str:
        amount = quantities.amount_of(self._digits)
        if amount is None:
            has_noun = self._after().isalpha() and self._is_nominal(self._last + 1)
            words = quantities.fraction(self._digits, self._case, construct=has_noun)
            return self._signed(words or quantities.each_apart(self._digits, self._case))
        if self._sign in _PERCENT or self._after() in _PERCENT:
            self._last += self._sign not in _PERCENT
            self._sign = "" if self._sign in _PERCENT else self._sign
            return self._signed(f"{self._plain(amount)} بِالْمِئَة{END}\u0650")
        if self._digits.isdecimal() and (
            words := self._year(amount.whole) or self._rank(amount.whole)
        ):
            return self._signed(words)
        if self._sign in UNITS or self._after() in UNITS:
            unit = UNITS[self._sign if self._sign in UNITS else self._after()]
            self._last += self._sign not in UNITS
            self._sign = "" if self._sign in UNITS else self._sign
            return self._signed(quantities.measure(amount, unit, self._case))
        return self._signed(self._count(amount))

    def _plain(self, amount: Amount, *, feminine: bool = False, construct: bool = False) -> str:
        """The amount in words, without a unit or a sign."""
        if amount.decimals:
            return quantities.decimal(amount, self._case, construct=construct)
        return cardinal(
            amount.whole,
            self._case,
            feminine=feminine,
            construct=construct,
            definite=self._has_article,
        )

    def _signed(self, words: str) -> str:
        if not self._sign:
            return words
        names = {"+": f"زَائِد{END}\u0652", "-": f"سَالِب{END}\u0652", "−": f"سَالِب{END}\u0652"}
        return f"{names.get(self._sign, self._sign)} {words}"

    def _year(self, number: int) -> str | None:
        year_word = _YEAR.fullmatch(self._before())
        follows_month = any(self._before(distance) in MONTH_WORDS for distance in (1, 2))
        if year_word and number < 100 and self._counted_noun(self._last) is not None:
            return None  # "every year 20 pupils"
        dates_noun = number in _YEARS and self._is_nominal(self._first - 1) and not self._sign
        dates_noun &= self._counted_noun(self._last) is None and self._after() not in UNITS
        if year_word or (follows_month and number >= 100) or (dates_noun and not self._conjunction):
            self._settle("Gen")
        elif self._after() not in ("ه", "ق") and not (number in _YEARS and self._after() == "م"):
            return None
        feminine = year_word is not None and not year_word[1]
        return cardinal(number, self._case, feminine=feminine) + self._take_era()

    def _take_era(self) -> str:
        for letters, words in _ERAS.items():
            if tuple(self._words[self._last + 1 : self._last + 1 + len(letters)]) == letters:
                self._last += len(letters)
                return " " + words
        return ""

    def _rank(self, number: int) -> str | None:
        """The number as an ordinal, if it follows a noun that it ranks."""
        if not self._first or not 0 < number <= numerals.LARGEST_ORDINAL or self._preposition:
            return None
        noun = self._tokens[self._first - 1]
        features = features_of(noun)
        if self._has_article:
            is_definite = features.get("Definite") == "Def" or pronoun_letters(noun.parts)
            is_ranked = is_definite and features.get("Number") == "Sing"
            is_ranked = is_ranked or class_of(noun) == "PROPN"
        else:
            is_ranked = bool(_RANKED.fullmatch(self._before())) and not self._conjunction
        # In "today 3 books arrived" the number belongs to the noun after it.
        if not is_ranked or self._after() in UNITS or self._agrees_with_next(number):
            return None
        return ordinal(number, self._agree(), feminine=is_feminine(noun))

    def _agrees_with_next(self, number: int) -> bool:
        if (place := self._counted_noun(self._last)) is None:
            return False
        is_plural = features_of(self._tokens[place]).get("Number") == "Plur"
        return is_plural == (3 <= number % 100 <= 10)

    def _count(self, amount: Amount) -> str:
        """The amount in words, in the gender of the noun that it counts."""
        if _LABEL.fullmatch(self._before()):
            self._settle("Gen")
            return self._plain(amount)
        if (place := self._counted_noun(self._last)) is not None:
            if not amount.decimals:
                self._noun, self._noun_case = place, numerals.counted_case(amount.whole)
            return self._plain(amount, feminine=is_feminine(self._tokens[place]), construct=True)
        noun = self._tokens[self._first - 1]
        if self._has_article and self._first and features_of(noun).get("Number") == "Plur":
            self._agree()
            return self._plain(amount, feminine=is_feminine(noun))
        place = self._distant_noun()
        return self._plain(amount, feminine=place is not None and is_feminine(self._tokens[place]))

    def _counted_noun(self, last: int) -> int | None:
        """The place of the bare, indefinite noun that follows the token at `last`."""
        if last + 1 == len(self._tokens):
            return None
        token, word = self._tokens[last + 1], self._words[last + 1]
        is_bare = host_index(token.parts) == 0 and not pronoun_letters(token.parts)
        is_bare = is_bare and features_of(token).get("Definite") != "Def"
        is_word = len(word) > 1 and word.isalpha() and not word.isascii()
        is_noun = class_of(token) in NOMINAL_TAGS and class_of(token) != "PROPN"
        return last + 1 if is_bare and is_word and is_noun else None

    def _distant_noun(self) -> int | None:
        """The noun of "3 of the girls", or of the number that ends a range."""
        place = self._last + 2
        if place >= len(self._tokens):
            return None
        if self._after() == "من" and features_of(self._tokens[place]).get("Number") == "Plur":
            return place
        if self._after() in (*_LINKS, "الي") and is_number(self._tokens[place]):
            return self._counted_noun(place)
        return None
