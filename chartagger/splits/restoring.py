"""Undoing what a pronoun does to the spelling before it, where the analysis has left it so."""

from __future__ import annotations

import re

from chartagger.parts import NO_MORPHOLOGY, Part
from chartagger.splits.host_affixes import VERB_TAGS
from chartagger.splits.roles import Word, affix, host_text, known_lemma, letters, offset_after

# The treebanks of UD keep the ي that these have before a pronoun.
_STANDING_ALONE = {"علي": "على", "إلي": "إلى", "لدي": "لدى"}
# A noun's last letter before a pronoun, and the last letters of a lemma that it may stand for.
_CHANGED_IN_NOUNS = {"ت": "ة", "ا": "ى", "ؤ": "ءأ", "ئ": "ءأؤ", "أ": "ء"}
_SEAT_AFTER_LONG_VOWEL = re.compile("(?<=ا)[ؤئ]$|(?<=و)ئ$")
# These are the verbs in which آ stands for أى, and not for a hamza with the ending of the dual.
# They are needed only where there is no lemma.
_VERBS_IN_HAMZA_AND_YEH = re.compile("رآ|[يتنأ]?نآ|[يتنأا]رتآ")
# Before a second object, كم and هم gain a و.
_INNER_OBJECT = re.compile("(?<=...)([كه]م)و$")
_AFTER_A_SUBJECT = re.compile("..(ت|نا)كمو$")


def with_inner_object_cut(word: Word) -> Word:
    """The word with the first of a verb's two pronouns as a piece, such as كم in أعطيتكموه."""
    if not word.enclitics or word.host.tag not in VERB_TAGS:
        return word
    first, *others = word.enclitics
    if len(others) > 1 and others[0].form == "و":
        first = first._replace(length=first.length + others.pop(0).length)
    if others:
        form = first.form[:2] if first.form in ("كمو", "همو") else first.form
        return word._replace(enclitics=(first._replace(form=form), *others))
    host, text, lemma = word.host, host_text(word), known_lemma(word.host)
    written = letters(text)
    inner = _INNER_OBJECT.search(written)
    # In حاكموه and اتهموه those letters are the verb's.
    is_object = not lemma.endswith("م") if lemma else _AFTER_A_SUBJECT.search(written)
    if not inner or not is_object or word.endings:
        return word
    size = offset_after(text, inner.start())
    return word._replace(
        host=host._replace(length=size, form=written[: inner.start()]),
        enclitics=(affix(host.length - size, inner[1], "PRON", host), first),
    )


def with_host_restored(word: Word) -> Word:
    """The word with its host spelled as it is when no pronoun follows."""
    if not word.enclitics or word.endings:
        return word
    host = word.host
    form = _verb_alone(host) if host.tag in VERB_TAGS else _noun_alone(host, host_text(word))
    return word._replace(host=host._replace(form=form))


def with_madda_undone(form: str, lemma: str) -> str:
    """A form from before a pronoun, with أى in place of a last آ that stands for it: رآه has رأى.

    `lemma` is empty if it is not known.
    """
    if not form.endswith("آ"):
        return form
    is_merged = lemma.endswith("أى") if lemma else _VERBS_IN_HAMZA_AND_YEH.fullmatch(form)
    return form[:-1] + "أى" if is_merged else form


def _noun_alone(host: Part, text: str) -> str:
    form, lemma, morphology = host.form, known_lemma(host), host.morphology or NO_MORPHOLOGY
    is_feminine_singular = {"Gender=Fem", "Number=Sing"} <= set(morphology.features.split("|"))
    if form.endswith("ت") and morphology.suffix_length and is_feminine_singular:
        return form[:-1] + "ة"
    if form[-3:-1] == "او" and letters(text).endswith(f"اء{form[-1]}"):
        # A dual such as بناءا may also be spelled with و, but not because of the pronoun.
        return f"{form[:-2]}ء{form[-1]}"
    if lemma and lemma[:-1] == form[:-1] and lemma[-1] in _CHANGED_IN_NOUNS.get(form[-1:], ""):
        return lemma
    if host.tag in ("PROPN", "PN", "ADJ") and form in _STANDING_ALONE:
        return form
    return _STANDING_ALONE.get(form) or _SEAT_AFTER_LONG_VOWEL.sub("ء", form)


def _verb_alone(host: Part) -> str:
    form, lemma = host.form, known_lemma(host) or ""
    features = set((host.morphology or NO_MORPHOLOGY).features.split("|"))
    stem, last = form[:-1], form[-1:]
    has_no_ending = "Number=Sing" in features or {"Aspect=Imp", "Person=1"} <= features
    if last == "آ":
        return with_madda_undone(form, lemma)
    # After ي a final alef stays tall, as in أحيا.
    if last == "ا" and lemma.endswith(("ى", "ي")) and not stem.endswith("ي"):
        return stem + "ى" if has_no_ending or stem + "ى" == lemma else form
    if last == "و" and "Number=Plur" in features and not has_no_ending:
        is_second_person = {"Aspect=Perf", "Person=2"} <= features
        return stem if is_second_person else form + "ا"
    if last == "ؤ" and lemma.endswith("أ"):
        return stem + "أ"
    if form.endswith("يئ") and lemma.endswith("اء"):
        return stem + "ء"
    return _SEAT_AFTER_LONG_VOWEL.sub("ء", form)
