"""Finding the article and the endings inside a host that its scheme has left whole."""

from __future__ import annotations

import re

from chartagger.parts import NO_MORPHOLOGY, Morphology, Part
from chartagger.splits.roles import ARTICLE

# Farasa's tag for a noun's ending. UD has none.
ENDING_TAG = "NSUFF"

VERB_TAGS = frozenset({"VERB", "AUX", "V"})
_NAMES = frozenset({"PROPN", "PN", "X"})
_FUNCTION_WORDS = frozenset(
    {"ADP", "CCONJ", "SCONJ", "PART", "PRON", "DET", "INTJ", "PREP", "CONJ", "REL", "DEM", "INL"}
)
_WITHOUT_ARTICLE = re.compile("الل|الله|اللهم|الذي|التي|الذين|اللي|الل[ذت](ان|ين)|اللاتي|اللواتي")
# A feminine dual has two endings.
_OF_NOUNS = re.compile("(ت)(ان|ين|ا|ي)$|(ات|ان|ون|ين|ة|ا|و|ي)$")
_OF_VERBS = re.compile("(ت)(ا)$|(تما|تم|تن|نا|وا|ون|ين|ان|ت|ن|ا|ي)$")
# The endings that the spelling alone makes likely.
_LIKELY_OF_NOUNS = re.compile("(?<=..)ة$|(?<=...)ات$|(?<=....)(ون|ين)$")
_LIKELY_OF_VERBS = re.compile(
    "(?<=..)وا$|(?<=^[يت]...)ون$|(?<=.....)ون$|(?<=^[^ي]..)ت$|(?<=....)ت$"
)
_SEATS = str.maketrans("أإآؤئ", "اااءء")


def has_article(host: Part, *, has_enclitic: bool) -> bool:
    form, known = host.form, host.morphology or NO_MORPHOLOGY
    if not form.startswith(ARTICLE) or len(form) < 4 or _WITHOUT_ARTICLE.fullmatch(form):
        return False
    if host.tag in VERB_TAGS:
        return False
    if known.prefix_length == len(ARTICLE):
        return True
    if has_enclitic or host.tag in _FUNCTION_WORDS:
        return False
    # A dictionary lists some names with their article.
    lemma = known.lemma or ""
    is_name = host.tag in _NAMES and lemma.startswith(ARTICLE)
    return is_name or not lemma.translate(_SEATS).startswith(ARTICLE)


def endings(host: Part, bare: str) -> list[tuple[str, str]]:
    """The (form, tag) of each ending of `bare`, which is the host's form without its article."""
    known, is_verb = host.morphology or NO_MORPHOLOGY, host.tag in VERB_TAGS
    if known.suffix_length:
        found = _from_suffix(bare, known, is_verb=is_verb)
    elif host.tag in _FUNCTION_WORDS:
        found = []
    else:
        found = _from_spelling(bare, known.lemma, is_verb=is_verb)
    if len("".join(found)) >= len(bare):
        return []
    is_case = found == ["ا"] and "Number=Dual" not in known.features
    return [(it, "PRON" if is_verb else "CASE" if is_case else ENDING_TAG) for it in found]


def _from_suffix(bare: str, known: Morphology, *, is_verb: bool) -> list[str]:
    match = (_OF_VERBS if is_verb else _OF_NOUNS).search(bare[-known.suffix_length :])
    if not match or (is_verb and bare == known.lemma):
        return []
    if match[0] in "اوي" and _is_weak_letter(bare, known, is_verb=is_verb):
        return []
    return list(filter(None, match.groups()))


def _is_weak_letter(bare: str, known: Morphology, *, is_verb: bool) -> bool:
    """The dictionary's suffix includes a weak stem's last letter, which is no ending."""
    lemma, features = known.lemma or "", set(known.features.split("|"))
    if is_verb:
        needed = {"Number=Dual"} if bare.endswith("ا") else {"Person=2", "Gender=Fem"}
        return known.suffix_length == 1 and not needed <= features
    if bare.endswith("ا"):
        # As in دنيا, and in plurals such as قضايا.
        return lemma.endswith(("ا", "ى")) or bare.endswith("ايا")
    return bare[:-1].translate(_SEATS) != lemma.translate(_SEATS)


def _from_spelling(bare: str, lemma: str | None, *, is_verb: bool) -> list[str]:
    match = (_LIKELY_OF_VERBS if is_verb else _LIKELY_OF_NOUNS).search(bare)
    if not match:
        return []
    # A lemma tells a sound plural from a broken one, such as قوانين.
    stem = bare[: match.start()]
    agrees = not lemma or match[0] in ("ة", "وا") or stem.endswith(lemma.removesuffix("ة"))
    return [match[0]] if agrees else []
