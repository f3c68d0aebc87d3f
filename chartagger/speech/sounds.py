"""A vowelled word as its sounds, in the one notation that every scheme starts from.

Each consonant is its letter in DIN 31635, twice if it is doubled, and the vowels are `aiuāīū`.
`á` is ā written as ى, `T` is ة, and `N` is the n of a tanwin.
"""

from __future__ import annotations

import functools
import re
from collections.abc import Mapping
from typing import NamedTuple

from chartagger.document import NO_MORPHOLOGY, Morphology, Parts, host_index, parse_features
from chartagger.morphology.letters import ARABIC_WORD, DAGGER_ALEF
from chartagger.speech.spoken_tokens import NOMINAL_TAGS
from chartagger.tagsets import to_universal
from chartagger.text.diacritics import SHADDA, VOWELS, label_of, with_marks, written_labels
from chartagger.text.normalize import normalize_with_origins

SUN_LETTERS = "tṯdḏrzsšṣḍṭẓln"
ALL_VOWELS = "aiuāīūá"
GOD = "ḷḷāh"

_CONSONANTS = dict(
    zip(
        "ءأإؤئبتثجحخدذرزسشصضطظعغفقكلمنهويىةپچڤگ",
        "ʾʾʾʾʾbtṯǧḥḫdḏrzsšṣḍṭẓʿġfqklmnhwyyTpčvg",
        strict=True,
    )
)
# These are in the order of `VOWELS`. While a word's sounds are being worked out, ° stands for a
# sukun, and A, Y, W and J for the letters ا, ى, و and ي without marks.
_VOWEL_SOUNDS = ("", "a", "i", "u", "°", "aN", "uN", "iN")
_BARE = {"ا": "A", "ى": "Y", "و": "W", "ي": "J", "إ": "ʾi"}
_PROCLITICS = {"و": "wa", "ف": "fa", "ب": "bi", "ل": "li", "ك": "ka", "س": "sa", "أ": "ʾa"}

_LETTER = "[ء-غف-يپچڤگ]"
_MARKED_LETTER = re.compile(f"{_LETTER}[\u064b-\u0652]*")
_IN_CONVENTION = re.compile(f"(?:[اى]|(?![اى])({_LETTER})[\u064b-\u0650\u0652]?\u0651?(?!\\1\\1))+")
_LONE_DAGGER = re.compile(f"(?<![اىو]){DAGGER_ALEF}(?![اى])|و{DAGGER_ALEF}(?=[ةت])")
_ARTICLE = re.compile(r"Al(?:°|i(?=A)|([^aiu°AW])(?=\1)|(?=ʾ))")
_WEAK_LETTERS = {
    **dict.fromkeys(("uW", "uw°", "uWA", "uw°A"), "ū"),
    **dict.fromkeys(("iJ", "iy°", "iY"), "ī"),
    **dict.fromkeys(("aw°A", "aWA", "aW"), "aw"),
    **dict.fromkeys(("aNA", "aNY"), "aN"),
    **dict.fromkeys(("aA", "A"), "ā"),
    **dict.fromkeys(("aY", "Y"), "á"),
    "aJ": "ay",
    "iA": "i",
    "uA": "u",
    "NW": "N",
    "W": "ū",
    "J": "ī",
    "WA": "wā",
    "JA": "yā",
    "°": "",
}
_WEAK_LETTER = re.compile("|".join(sorted(_WEAK_LETTERS, key=len, reverse=True)))
# Spellings that hide a long vowel, or show one that is not spoken, though no headword says so.
_IRREGULAR = {
    "ʾūlāʾik": "ʾulāʾik",
    "ʾūlaʾik": "ʾulāʾik",
    "ʾūlāt": "ʾulāt",
    "ʾūlū": "ʾulū",
    "ʾūlī": "ʾulī",
    "dāwud": "dāwūd",
    "samawāt": "samāwāt",
}
_IRREGULAR_START = re.compile("|".join(_IRREGULAR))
_IRREGULAR_WORDS = {"طه": "ṭāhā", "يس": "yāsīn", "يسن": "yāsīn", "اللهم": f"_a{GOD}umma"}
_BEFORE_A_CLUSTER = re.compile(r"[^aiuAWJ]°.|([^aiu])\1")


class Word(NamedTuple):
    """The sounds of a word, in the parts that the schemes treat differently."""

    proclitics: tuple[str, ...]
    has_article: bool
    # The stem includes any pronoun. If the word `joins`, its first vowel is that of a joining alef.
    stem: str
    joins: bool
    # The last short vowel or tanwin.
    ending: str
    # The last letter as it is written.
    last_letter: str
    word_class: str
    has_pronoun: bool
    morphology: Morphology

    @property
    def is_construct(self) -> bool:
        return "Definite=Cons" in self.morphology.features

    @property
    def is_defective(self) -> bool:
        """Whether a tanwin stands in place of its weak last letter, as in قاضٍ."""
        if self.ending != "iN" or self.last_letter in "وية":
            return False
        root = self.morphology.root or ""
        return root.endswith((f"{self.last_letter}و", f"{self.last_letter}ي"))


def read_word(vowelled: str, parts: Parts) -> Word | None:
    """The sounds of a vowelled token, or None if it is no Arabic word."""
    if not _IN_CONVENTION.fullmatch(vowelled) and not (vowelled := _in_convention(vowelled)):
        return None
    letters = _MARKED_LETTER.findall(vowelled)
    place = host_index(parts)
    morphology, word_class = (
        parts[place].morphology or NO_MORPHOLOGY,
        to_universal(parts[place].tag),
    )
    proclitics = _take_proclitics(letters, parts) if len(parts) > 1 else ()
    features, headword = parse_features(morphology.features), morphology.headword or ""
    is_definite = features.get("Definite") == "Def" or "Rel" in morphology.features
    follows_lam = bool(proclitics) and proclitics[-1][0] == "l" and letters[0][0] == "ل"
    if follows_lam and (is_definite or morphology.lemma == "الله"):
        # After لِ the article is written without its alef, and before a ل not at all.
        letters[:0] = ["ا", "ل"] if label_of(letters[0]) >= SHADDA else ["ا"]
    has_article = _take_article(letters, word_class, headword, features)
    has_pronoun = place < len(parts) - 1 and parts[-1].tag == "PRON"
    if not morphology.guessed:
        _follow_headword(
            letters, headword, features, word_class in NOMINAL_TAGS and not has_pronoun
        )
    sounds = _sounds(letters, headword, features)
    if listed := _IRREGULAR_WORDS.get(parts[place].form):
        has_article, sounds = False, listed
    elif has_article and sounds.startswith(("lah", "lāh")) and morphology.lemma == "الله":
        has_article, sounds = False, f"_a{GOD}{sounds[3:]}"
    elif has_article and "Rel" in morphology.features:
        has_article, sounds = False, "_al" + sounds
    cut = len(sounds) - (2 if sounds[-1] == "N" else sounds[-1] in "aiu")
    cut = cut if cut > 1 else len(sounds)
    joins = sounds[0] == "_"
    return Word(
        proclitics,
        has_article,
        sounds[joins:cut],
        joins,
        sounds[cut:],
        letters[-1][0],
        word_class,
        has_pronoun,
        morphology,
    )


def _in_convention(vowelled: str) -> str:
    """The word in normal letters, with each mark in its usual place. Empty if it is not Arabic."""
    vowelled = _LONE_DAGGER.sub("ا", vowelled)
    word, origins = normalize_with_origins(vowelled)
    if not ARABIC_WORD.fullmatch(word):
        return ""
    labels = written_labels(vowelled, word, origins)
    return with_marks(word, range(len(word)), bytes(len(word)), labels)


@functools.cache
def _sound(letter: str) -> str:
    """The sounds of one letter with its marks."""
    if letter[0] == "آ":
        return "ʾā"
    if letter in _BARE:
        return _BARE[letter]
    is_doubled, vowel = divmod(label_of(letter), SHADDA)
    # An alef has a mark only if the writer left its hamza off.
    return _CONSONANTS.get(letter[0], "ʾ") * (1 + is_doubled) + _VOWEL_SOUNDS[vowel]


def _take_proclitics(letters: list[str], parts: Parts) -> tuple[str, ...]:
    """Remove the inseparable particles from `letters`, and return their sounds.

    A word such as لِي stays whole, since its ي is only a long vowel.
    """
    taken = []
    for part in parts[:-1]:
        if part.form not in _PROCLITICS or len(letters) < 2 or letters[1] in ("ي", "ى"):
            break
        if part.tag == "VERB" or not _sound(letters[0]).startswith(_PROCLITICS[part.form][0]):
            break
        sound = _sound(letters.pop(0))
        taken.append(sound.rstrip("°") if len(sound) == 2 else _PROCLITICS[part.form])
    return tuple(taken)


def _take_article(
    letters: list[str], word_class: str, headword: str, features: Mapping[str, str]
) -> bool:
    """Remove the article from `letters`, and return whether there was one."""
    if len(letters) < 3 or letters[1][0] != "ل" or letters[0][0] != "ا" or word_class == "VERB":
        return False
    if features.get("PronType") == "Rel" and label_of(letters[1]) >= SHADDA:
        # الذي is written with one ل.
        letters.insert(1, "ل")
    elif features.get("Definite") != "Def":
        start = "".join(map(_sound, letters[:4]))
        if headword.startswith("اِلْ") or not _ARTICLE.match(start):
            return False
    if label_of(letters[1]) >= SHADDA:
        letters.insert(1, "ل")
    del letters[:2]
    letters[0] = letters[0].replace("\u0651", "")
    return True


def _follow_headword(
    letters: list[str], headword: str, features: Mapping[str, str], is_bare_nominal: bool
) -> None:
    """Take from the headword the long vowels, hamzas and dots that the word is written without."""
    first, last = letters[0][0], letters[-1][0]
    if first in "اأإ" and len(letters) > 2:
        if features.get("Mood") == "Imp":
            joins = (first == "ا" and headword[:1] != "أ") or headword[:1] == "ا"
        else:
            joins = headword[:1] == "ا" and features.get("Aspect") != "Imp"
        if joins:
            letters[0] = "ا"
        elif letters[0] == "ا" and headword[:1] in ("أ", "إ"):
            letters[0] = headword[:2]
    if DAGGER_ALEF in headword or "آ" in headword:
        _follow_long_vowels(letters, headword)
    if len(letters) > 2 and last in "هيو":
        follows_fatha = VOWELS[1] in letters[-2]
        if last == "ه" and follows_fatha and is_bare_nominal and "ه" not in headword[-2:]:
            letters[-1] = "ة" + letters[-1][1:]
        elif letters[-1] == "ي" and (follows_fatha or VOWELS[5] in letters[-2]):
            letters[-1] = "ى"
        elif letters[-1] == "و" and headword == "عَمْرو":
            del letters[-1]


def _follow_long_vowels(letters: list[str], headword: str) -> None:
    """Give `letters` the headword's آ and dagger alef, as far as both have the same letters."""
    for place, listed in enumerate(re.findall(f"{_LETTER}[\u064b-\u0652{DAGGER_ALEF}]*", headword)):
        written = letters[place][0] if place < len(letters) else ""
        if listed[0] == "آ" and written == "ا":
            letters[place] = "آ"
        elif written != listed[0] and not (written == "ا" and listed[0] in "أإ"):
            return
        elif DAGGER_ALEF in listed:
            if VOWELS[1] in letters[place] and letters[place + 1 : place + 2] not in (["ا"], ["ى"]):
                letters.insert(place + 1, "ا")
            return


def _sounds(letters: list[str], headword: str, features: Mapping[str, str]) -> str:
    """The sounds of the letters, with `_` before the vowel of a joining alef."""
    sounds = "".join(map(_sound, letters))
    if sounds[0] == "A" and len(sounds) > 1:
        sounds = _initial_alef(sounds[1:], headword, features)
    elif sounds.startswith(("b°n", "s°m")):
        # بن and the اسم of بسم are written without their joining alef.
        sounds = "_i" + sounds
    sounds = _WEAK_LETTER.sub(_weak_letter, sounds)
    if "lllah" in sounds or "lllāh" in sounds:
        # A name such as عبدالله that is written as one word.
        sounds = re.sub("[aiuā]?lll[aā]h", "a" + GOD, sounds)
    if irregular := _IRREGULAR_START.match(sounds):
        return _IRREGULAR[irregular[0]] + sounds[irregular.end() :]
    return sounds


def _weak_letter(match: re.Match[str]) -> str:
    return _WEAK_LETTERS[match[0]]


def _initial_alef(rest: str, headword: str, features: Mapping[str, str]) -> str:
    """The sounds of a word that starts with a bare alef, from those of its other letters."""
    if rest[0] in "JW":
        return ("ʾi" if rest[0] == "J" else "ʾu") + rest
    if not (cluster := _BEFORE_A_CLUSTER.match(rest)):
        return "ʾa" + rest
    if "Aspect" not in features and "Mood" not in features:
        return ("_a" if rest[0] == "l" and not headword.startswith("اِ") else "_i") + rest
    # The u of اِمْشُوا belongs to the ending, and not to the stem.
    following = rest[cluster.end() :]
    has_u = following.startswith("u") and not (following.startswith("uW") and headword[-1:] == "ى")
    return ("_u" if has_u or features.get("Voice") == "Pass" else "_i") + rest
