"""Corrections to whole classes of the sheets' verbs, and the stems that regular verbs imply."""

from __future__ import annotations

import re
from collections.abc import Iterator

from chartagger.morphology.regular import Paradigm
from scripts.recipes.dictionary.entry import Entry

_AFTER_PREFIX = r"(.o.a.|.a.~|.aA.)"
_FORM_FOUR = re.compile(f">a{_AFTER_PREFIX}")
# Forms II, III, IV and X, whose verbs nearly all can take an object.
_TRANSITIVE_FORM = re.compile(rf".a(.~|A.)a.|(>a|\{{isota){_AFTER_PREFIX}")
# Form VII is passive in its own right, and a stative verb has no passive.
_WITHOUT_PASSIVE = re.compile(r"\{ino.a.a.|.a.u.")
# The perfects that are commonly written as one with ما.
_JOINED_TO_MA = ("zaAl", "daAm")


def mended_verb(verb: Entry) -> Entry:
    """Correct an active stem: its form IV imperative, its joining to ما, and its transitivity."""
    if verb.paradigm.kind == "imperative" and _FORM_FOUR.fullmatch(verb.headword):
        verb = verb._replace(stem=_form_four_imperative(verb.headword, verb.stem))
    if verb.paradigm.kind == "perfect" and verb.headword in _JOINED_TO_MA:
        verb = verb._replace(paradigm=verb.paradigm._replace(sets=f"after-mA {verb.paradigm.sets}"))
    return with_objects(verb) if _TRANSITIVE_FORM.fullmatch(verb.headword) else verb


def _form_four_imperative(headword: str, stem: str) -> str:
    """Begin an imperative of form IV with أَ, since the sheets often have اِخْرِج for أَخْرِج."""
    if stem.startswith(">a"):
        return stem
    if stem.startswith("{iw"):
        return f">a{headword[2]}o{stem[3:].removeprefix('o')}"
    return ">a" + stem.removeprefix("{i")


def with_objects(verb: Entry) -> Entry:
    """Return the same stem, able to take an object pronoun if it is active."""
    if verb.paradigm.features != "Voice=Act":
        return verb
    sets = sorted(verb.paradigm.sets.replace("intrans", "trans").split())
    return verb._replace(paradigm=verb.paradigm._replace(sets=" ".join(sets)))


def implied_stems(verb: Entry) -> Iterator[Entry]:
    """Yield the imperative and the passive that follow from an active stem of a regular verb."""
    if verb.paradigm.kind == "imperfect":
        yield _imperative(verb)
    # A hamza may change its seat with its vowel, which these rules do not follow.
    has_inner_hamza = re.search("[>&}']", verb.headword[1:])
    if verb.paradigm.kind in ("perfect", "imperfect") and not has_inner_hamza:
        yield from () if _WITHOUT_PASSIVE.fullmatch(verb.headword) else [_passive(verb)]


def _imperative(imperfect: Entry) -> Entry:
    stem, sets = imperfect.stem, set(imperfect.paradigm.sets.split())
    if _FORM_FOUR.fullmatch(imperfect.headword):
        stem = ">a" + re.sub("^w(?![aiuo])", "wo", stem)
    elif stem[1] in "o~":
        stem = ("{u" if "#-uw" in sets or re.fullmatch(".o.u.", stem) else "{i") + stem
    kept = " ".join(sorted(sets - {"a-#", "u-#"}))
    paradigm = Paradigm("imperative", "[STEM-CV]", "", kept, "Voice=Act")
    return imperfect._replace(stem=stem, paradigm=paradigm)


def _passive(active: Entry) -> Entry:
    stem, sets = active.stem, set(active.paradigm.sets.split())
    endings = {term for term in sets if term.startswith("#-")}
    sets = sets - endings - {"trans", "a-#"} | {"intrans"}
    if active.paradigm.kind == "perfect":
        stem = re.sub("[ai]", "u", stem.replace("aA", "uw"))
        stem = stem if endings else re.sub("u(?=.$)", "i", stem)
        sets |= {"#-iy"} if endings else set()
    else:
        stem = stem if endings else re.sub("[iu](?=.$)", "a", stem)
        sets |= {"u-#", "#-aY"} if endings else {"u-#"}
    paradigm = active.paradigm._replace(sets=" ".join(sorted(sets)), features="Voice=Pass")
    return active._replace(stem=stem, paradigm=paradigm)
