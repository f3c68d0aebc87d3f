"""The stems of a word that inflects regularly, worked out from its headword.

Words are in Buckwalter. Strings such as `MS`, `#dip` and `[STEM-NOM]` are the conditions and
classes of Camel Morph's sheets, which say what affixes a stem takes.
"""

from __future__ import annotations

import re
from typing import NamedTuple

_EVERY_ENDING = "MS||MD||MP||FS||FD||FP"
# Each ending that is cut from a headword to leave its stem, and the condition that the stem then
# sets, so that the suffixes spell the ending.
_NOMINAL_ENDINGS = [
    (re.compile("a?Ap$"), "#aA-Ap-y"),
    (re.compile("a?p$"), ""),
    (re.compile("(?<=A)'$"), "#A'"),
    (re.compile("a?Y$"), "#aY-Ap-y"),
    (re.compile("a?A$"), "#aA"),
    (re.compile("(?<=.)iy$"), "#iy"),
]
# The plurals that take no tanwin: مفاعل and مفاعيل with their like, فعلاء and أفعلاء.
_DIPTOTE_PLURAL = re.compile(
    "(Ca(CaA|\\|)(CiC|CiyC|C~|Ciy~?)|CuCaCaA'|>a(CoCiC|CiC~)aA')".replace("C", "[^aiuoAY~]")
)
_PERFECT_ENDINGS = [
    (re.compile("a?Y$"), "#-ay"),
    (re.compile("a?A$"), "#-aw"),
    (re.compile("iy$"), "#-iy"),
    (re.compile("a?>$"), "#-a>"),
]
_IMPERFECT_ENDINGS = [
    (re.compile("a?Y$"), "#-aY"),
    (re.compile("i?y$"), "#-iy"),
    (re.compile("u?w$"), "#-uw"),
    (re.compile("a?>$"), "#-a>"),
]


class Paradigm(NamedTuple):
    """In Camel Morph's terms: a class, the conditions that a stem needs, and those that it sets."""

    kind: str
    stem_class: str
    needs: str
    sets: str
    features: str = ""

    @property
    def name(self) -> str:
        return ";".join(self)


def nominal_stem(word: str, kind: str) -> tuple[str, Paradigm]:
    """The stem and the paradigm of a "noun", a broken "plural", an "adjective" or a "name"."""
    feminine = word.endswith("p")
    stem, ending = _without_ending(word, _NOMINAL_ENDINGS)
    needs = "FS" if feminine else "MS"
    if kind == "noun":
        needs = "FS||FD||FP" if feminine else _EVERY_ENDING
    elif kind == "adjective":
        needs = _EVERY_ENDING
    elif kind == "plural" and word.endswith("At"):
        stem, ending, needs = re.sub("a?At$", "", word), "", "FP"
    is_diptote = kind == "name" or (kind == "plural" and is_diptote_plural(word))
    sets = [ending, "L#" * stem.startswith("l"), "#dip" * is_diptote]
    stem_class = "[STEM-ADJ]" if kind == "adjective" else "[STEM-NOM]"
    features = "Number=Plur" * (kind == "plural")
    return stem, Paradigm(kind, stem_class, needs, " ".join(sorted(filter(None, sets))), features)


def is_diptote_plural(word: str) -> bool:
    return bool(_DIPTOTE_PLURAL.fullmatch(word))


def perfect_stem(headword: str) -> tuple[str, Paradigm]:
    stem, ending = _without_ending(headword.removesuffix("a"), _PERFECT_ENDINGS)
    return stem, _verb("perfect", "[STEM-PV]", stem, ending, "")


def imperfect_stem(third_person: str) -> tuple[str, Paradigm]:
    """The stem and the paradigm, from a third person masculine singular such as `yugar~id`."""
    rest = re.sub("^y[au]?|u$", "", third_person)
    stem, ending = _without_ending(rest, _IMPERFECT_ENDINGS)
    vowel = "u-#" if third_person.startswith("yu") else "a-#"
    return stem, _verb("imperfect", "[STEM-IV]", stem, ending, vowel)


def imperfect_of(headword: str) -> str:
    """The likeliest third person of the imperfect, with the vowels that the headword tells."""
    stem = headword.removesuffix("a")
    if stem.startswith("ta") and len(re.sub("[aiuo]", "", stem)) > 4:
        return "ya" + stem
    raised = re.sub("a?Y$", "iy", re.sub("a(?=[^AYaiuo~]$)", "i", stem))
    if stem.startswith(("A", "{")):
        return "ya" + re.sub("^.[iu]?", "", raised)
    if len(re.sub("[aiuo]", "", stem)) > 3:
        return "yu" + re.sub("^>a?", "", raised)
    return "ya" + re.sub("[aiuo]", "", re.sub("Y$", "y", stem))


def _verb(kind: str, stem_class: str, stem: str, ending: str, vowel: str) -> Paradigm:
    # A final ن or ت merges with the same letter in a suffix.
    merging = "" if ending else "#n" * stem.endswith("n") + "#t" * stem.endswith("t")
    sets = " ".join(sorted(filter(None, [ending, merging, vowel, "trans"])))
    return Paradigm(kind, stem_class, "", sets, "Voice=Act")


def _without_ending(word: str, endings: list[tuple[re.Pattern[str], str]]) -> tuple[str, str]:
    for ending, condition in endings:
        if (match := ending.search(word)) and match.start():
            return word[: match.start()], condition
    return word, ""


def every_paradigm() -> set[Paradigm]:
    """Every paradigm that this module can give. The compiled dictionary has each of them."""
    nominals = [
        nominal_stem(first + end, kind)[1]
        for first in ("bab", "lab")
        for end in ("", "ap", "aAp", "aA'", "aY", "aA", "iy", "aAt")
        for kind in ("noun", "plural", "adjective", "name")
    ]
    diptotes = [first + end for first in "bl" for end in ("abaAbib", "abaAbiy", "ubabaA'")]
    nominals += [nominal_stem(plural, "plural")[1] for plural in diptotes]
    ends = ("", "n", "t", "aY", "aA", "iy", "uw", "a>")
    verbs = [perfect_stem("bab" + end)[1] for end in ends]
    verbs += [imperfect_stem(f"y{vowel}bab{end}")[1] for vowel in "au" for end in ends]
    return {*nominals, *verbs}
