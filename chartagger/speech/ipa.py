"""A word as it is spoken in its sentence, in the International Phonetic Alphabet."""

from __future__ import annotations

from chartagger.speech.sounds import ALL_VOWELS, SUN_LETTERS, Word

_SYMBOLS = str.maketrans(
    {
        **dict(zip("ʾṯḥḫḏšʿġyTNgḷ", "ʔθħxðʃʕɣjtnɡɫ", strict=True)),
        "ǧ": "d͡ʒ",
        "č": "t͡ʃ",
        "ṣ": "sˤ",
        "ḍ": "dˤ",
        "ṭ": "tˤ",
        "ẓ": "ðˤ",
        "ā": "aː",
        "á": "aː",
        "ī": "iː",
        "ū": "uː",
    }
)
_SHORTENED = dict(zip("āáīū", "aaiu", strict=True))


def joining_start(word: Word) -> str:
    """How the word starts, if it has a joining alef and so is spoken with the word before it.

    The result is `article`, or `alef` for any other joining alef. It is empty if there is none.
    """
    if word.proclitics or not (word.has_article or word.joins):
        return ""
    return "article" if word.has_article or word.stem.startswith(("all", "aḷ")) else "alef"


def pronounce(word: Word, before: str, after: str, is_paused: bool) -> str:
    """The sounds of one word.

    Args:
        word: The word.
        before: The last sound before it, or nothing if speech starts with it.
        after: The `joining_start` of the next word, if no break comes between them.
        is_paused: A stop follows.
    """
    stem = word.stem + word.ending if not is_paused else _pausal(word)
    if stem[-1] == "T" and not word.is_construct:
        stem = stem[:-1]  # a word without an ending, as in the dialects
    if word.has_article:
        # Before another joining alef the article's ل takes a helping vowel, which is the stem's i.
        stem = "a" + (stem[0] if stem[0] in SUN_LETTERS else "l") + stem
    if word.has_article or word.joins:
        stem = stem[1:] if before or word.proclitics else "ʾ" + stem
    sounds = "".join(word.proclitics) + stem
    if "iḷ" in before + sounds:
        sounds = sounds.replace("ḷ", "l")  # the ل of الله is dark only after a and u
    if after:
        sounds = _before_joining_alef(sounds, word, after)
    return sounds.translate(_SYMBOLS)


def cite(word: Word) -> str:
    """A word on its own, as a dictionary gives it.

    That is its pausal form, unless a tanwin is a part of the word, as in قاضٍ or شكرًا.
    """
    keeps_tanwin = word.is_defective or (word.ending == "aN" and word.last_letter == "ا")
    if not keeps_tanwin and word.last_letter != "ى":
        word = word._replace(ending="")
    return pronounce(word, "", "", not keeps_tanwin)


def _pausal(word: Word) -> str:
    stem = word.stem
    if stem[-1] == "T":
        return stem[:-1] + "h" * stem.endswith("āT")
    if word.ending == "aN":
        return stem + "ā"
    if stem.endswith(("iy", "uw")):
        return stem[:-2] + ("ī" if stem[-1] == "y" else "ū")
    return stem


def _before_joining_alef(sounds: str, word: Word, after: str) -> str:
    """Before a joining alef a long vowel is shortened, and a consonant takes a helping vowel."""
    if sounds[-1] in ALL_VOWELS:
        return sounds[:-1] + _SHORTENED.get(sounds[-1], sounds[-1])
    if word.stem == "min" and after == "article":
        return sounds + "a"
    is_plural_pronoun = sounds.endswith(("hum", "kum", "tum", "him")) and (
        word.has_pronoun
        or (word.word_class in ("PRON", "VERB") and "Plur" in word.morphology.features)
    )
    is_plural_verb = sounds.endswith("aw") and word.last_letter == "ا"
    return sounds + ("u" if is_plural_pronoun or is_plural_verb or word.stem == "muḏ" else "i")
