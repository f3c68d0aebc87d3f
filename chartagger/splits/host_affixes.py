"""Finding the article and the endings inside a host that its scheme has left whole."""

from __future__ import annotations

import re

from chartagger.parts import NO_MORPHOLOGY, Morphology, Part
from chartagger.splits.roles import ARTICLE

# Farasa's tag for a noun's ending. UD has none.
ENDING_TAG = "NSUFF"

VERB_TAGS = frozenset({"VERB", "AUX", "V"})
_NAME_TAGS = frozenset({"PROPN", "PN", "X"})
_FUNCTION_TAGS = frozenset(
    {"ADP", "CCONJ", "SCONJ", "PART", "PRON", "DET", "INTJ", "PREP", "CONJ", "REL", "DEM", "INL"}
)
_WITHOUT_ARTICLE = re.compile("الل|الله|اللهم|الذي|التي|الذين|اللي|الل[ذت](ان|ين)|اللاتي|اللواتي")
# A feminine dual has two endings.
_NOUN_ENDINGS = re.compile("(ت)(ان|ين|ا|ي)$|(ات|ان|ون|ين|ة|ا|و|ي)$")
_VERB_ENDINGS = re.compile("(ت)(ا)$|(تما|تم|تن|نا|وا|ون|ين|ان|ت|ن|ا|ي)$")
# The endings that the spelling alone makes likely.
_LIKELY_NOUN_ENDINGS = re.compile("(?<=..)ة$|(?<=...)ات$|(?<=....)(ون|ين)$")
_LIKELY_VERB_ENDINGS = re.compile(
    "(?<=..)وا$|(?<=^[يت]...)ون$|(?<=.....)ون$|(?<=^[^ي]..)ت$|(?<=....)ت$"
)
_SEATS = str.maketrans("أإآؤئ", "اااءء")


def has_article(host: Part, *, has_enclitic: bool) -> bool:
    form, morphology = host.form, host.morphology or NO_MORPHOLOGY
    if not form.startswith(ARTICLE) or len(form) < 4 or _WITHOUT_ARTICLE.fullmatch(form):
        return False
    if host.tag in VERB_TAGS:
        return False
    if morphology.prefix_length == len(ARTICLE):
        return True
    if has_enclitic or host.tag in _FUNCTION_TAGS:
        return False
    # A dictionary lists some names with their article.
    lemma = morphology.lemma or ""
    is_name = host.tag in _NAME_TAGS and lemma.startswith(ARTICLE)
    return is_name or not lemma.translate(_SEATS).startswith(ARTICLE)


def endings(host: Part, bare: str) -> list[tuple[str, str]]:
    """The (form, tag) of each ending of `bare`, which is the host's form without its article."""
    morphology, is_verb = host.morphology or NO_MORPHOLOGY, host.tag in VERB_TAGS
    if morphology.suffix_length:
        forms = _from_suffix(bare, morphology, is_verb=is_verb)
    elif host.tag in _FUNCTION_TAGS:
        forms = []
    else:
        forms = _from_spelling(bare, morphology.lemma, is_verb=is_verb)
    if len("".join(forms)) >= len(bare):
        return []
    is_case = forms == ["ا"] and "Number=Dual" not in morphology.features
    tag = "PRON" if is_verb else "CASE" if is_case else ENDING_TAG
    return [(form, tag) for form in forms]


def _from_suffix(bare: str, morphology: Morphology, *, is_verb: bool) -> list[str]:
    match = (_VERB_ENDINGS if is_verb else _NOUN_ENDINGS).search(bare[-morphology.suffix_length :])
    if not match or (is_verb and bare == morphology.lemma):
        return []
    if match[0] in "اوي" and _is_weak_letter(bare, morphology, is_verb=is_verb):
        return []
    return list(filter(None, match.groups()))


def _is_weak_letter(bare: str, morphology: Morphology, *, is_verb: bool) -> bool:
    """Whether the dictionary's suffix is only a weak stem's last letter, and so no ending."""
    lemma, features = morphology.lemma or "", set(morphology.features.split("|"))
    if is_verb:
        needed = {"Number=Dual"} if bare.endswith("ا") else {"Person=2", "Gender=Fem"}
        return morphology.suffix_length == 1 and not needed <= features
    if bare.endswith("ا"):
        # As in دنيا, and in plurals such as قضايا.
        return lemma.endswith(("ا", "ى")) or bare.endswith("ايا")
    return bare[:-1].translate(_SEATS) != lemma.translate(_SEATS)


def _from_spelling(bare: str, lemma: str | None, *, is_verb: bool) -> list[str]:
    match = (_LIKELY_VERB_ENDINGS if is_verb else _LIKELY_NOUN_ENDINGS).search(bare)
    if not match:
        return []
    # A lemma tells a sound plural from a broken one, such as قوانين.
    stem = bare[: match.start()]
    agrees = not lemma or match[0] in ("ة", "وا") or stem.endswith(lemma.removesuffix("ة"))
    return [match[0]] if agrees else []
