"""How a nominal stem declines, where the sheets give it endings that it cannot take."""

from __future__ import annotations

import re
from collections.abc import Iterator

from chartagger.morphology.regular import Paradigm, is_diptote_plural, nominal_stem
from chartagger.morphology.spelling import joined
from scripts.recipes.dictionary.entry import Entry

_DECLINED_CLASSES = ("[STEM-NOM]", "[STEM-ADJ]")
_SERVANT_OF = "EabodaAl"
_CASES = {
    "u": ("Nom", "[STEM-CONJ]"),
    "a": ("Acc", "[STEM-CONJ]"),
    "i": ("Gen", "[STEM-CONJ-PREP]"),
}


def _shape(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern.replace("C", "[^aiuoAY~]"))


_ELATIVE = _shape(r">a(CoCaC|CaC~)|\|xar|>uxar")
_BROKEN_PLURAL_WITH_TANWIN = _shape(">aCoCaAC?|CiCaAC")
# If a stem shows all three radicals before a final alef, that alef is the feminine ending.
_WHOLE_BEFORE_ALEF = _shape("(?!m[aiu].o)C[aiu](Co|uw|iy)C|(?!mu)C[au]CaAC|>a(CoC|C~)")
_FEMININE_BEFORE_HAMZA = _shape("[^>]aCoCaA")
# Names that never take tanwin: فعلان, أفعل, فُعَل, the shapes of verbs and of the longest plurals.
_DIPTOTE_NAME = _shape(".{3,}aAn|>aCoCaC|CuCaC|[yt]aC(oC[aiu]|iy)C|CaCaACiy?C")
# Men's names that always take it: participles, diminutives, فعيل, فعّال and nisbas.
_TRIPTOTE_NAME = _shape("mu.{4,}|maCoCuwC|CuCayoC|CaACiC|CaCiyC|CaC~aAC|.*iy~")


def declined(entry: Entry) -> Iterator[Entry]:
    """Yield the entry with the right declension, or with each of several that are in use."""
    if entry.paradigm.stem_class not in _DECLINED_CLASSES:
        yield entry
    elif entry.paradigm.kind == "name":
        yield from _names(entry)
    else:
        entry = _with_dual(_with_weak_ending(entry))
        yield _with_sets(entry, "#dip", _is_diptote(entry))


def _with_sets(entry: Entry, term: str, holds: bool) -> Entry:
    """Return the entry with a condition added to those that it sets, or removed if not `holds`."""
    terms = {*entry.paradigm.sets.split()} - {term} | ({term} if holds else set())
    return entry._replace(paradigm=entry.paradigm._replace(sets=" ".join(sorted(terms))))


def _ending(entry: Entry) -> str:
    """Return the condition that spells the end of the stem, such as "#iy", or "" if it has none."""
    return next((term for term in entry.paradigm.sets.split() if term not in ("#dip", "L#")), "")


def _with_weak_ending(entry: Entry) -> Entry:
    """Mend a stem's end: a long vowel takes no case vowel, and a hamza gets its right seat."""
    if _ending(entry) == "#o'-con" and entry.stem[-1] in "d*rz":
        # After a letter that does not join the next, a hamza stays on the line: بدءًا.
        return _with_sets(_with_sets(entry, "#o'-con", False), "#o'-dis", True)
    if _ending(entry) == "#iy" and not entry.root:
        return _invariable(entry, entry.stem + "iy")
    if _ending(entry) or "MS" not in entry.paradigm.needs:
        return entry
    if not re.search("(iy|uw|A|Y)$", entry.stem):
        return entry
    if not entry.root or entry.stem.endswith("uw"):
        return _invariable(entry, entry.stem)
    stem, paradigm = nominal_stem(entry.stem, "noun")
    return _with_sets(entry._replace(stem=stem), paradigm.sets.split()[0], True)


def _invariable(entry: Entry, stem: str) -> Entry:
    needs = re.sub(r"\S*MS\S*", "MS", entry.paradigm.needs)
    sets = "L# Mono" if "L#" in entry.paradigm.sets else "Mono"
    return entry._replace(stem=stem, paradigm=entry.paradigm._replace(needs=needs, sets=sets))


def _with_dual(entry: Entry) -> Entry:
    """Add the dual, which the sheets leave off many nouns that have one: قولان, شاتان."""
    kind, _, needs, sets, _ = entry.paradigm
    dual = {"MS": "MS||MD", "FS": "FS||FD"}.get(needs)
    is_singular = entry.headword in (entry.stem, entry.stem + "ap", entry.stem + "aAp")
    is_plain = needs == "FS" or sets in ("", "L#")
    if kind == "noun" and entry.tag == "NOUN" and dual and is_singular and is_plain:
        return entry._replace(paradigm=entry.paradigm._replace(needs=dual))
    return entry


def _is_diptote(entry: Entry) -> bool:
    stem, ending, listed = entry.stem, _ending(entry), "#dip" in entry.paradigm.sets
    if "MS" not in entry.paradigm.needs or entry.tag == "NUM":
        return listed
    if ending.startswith(("#aY", "#aA-")):
        # Tanwin goes only on an alef that stands for the root's last letter, as in فتًى.
        return (
            listed or entry.root[-1:] not in ("w", "y") or bool(_WHOLE_BEFORE_ALEF.fullmatch(stem))
        )
    is_plural = entry.paradigm.kind == "plural" or not entry.headword.startswith(stem)
    if ending.startswith("#A'"):
        is_feminine = not entry.root or bool(_FEMININE_BEFORE_HAMZA.fullmatch(stem))
        is_long_plural = is_plural and is_diptote_plural(stem + "'")
        return listed or is_feminine or is_long_plural or stem == ">a$oyaA"
    if ending == "#iy":
        return listed or (is_plural and is_diptote_plural(stem + "iy"))
    if ending:
        return listed
    if is_plural and _BROKEN_PLURAL_WITH_TANWIN.fullmatch(stem):
        return False
    if entry.tag == "ADJ" and _ELATIVE.fullmatch(stem) and stem != ">aromal":
        return True
    return listed or (is_plural and is_diptote_plural(stem))


def _names(entry: Entry) -> Iterator[Entry]:
    """Yield a name in each declension that it may have, and forbid it a possessive pronoun.

    The sheets decline every name as a diptote, and let it take such a pronoun.
    """
    needs, stem, ending = entry.paradigm.needs, entry.stem, _ending(entry)
    if stem.startswith(_SERVANT_OF) and needs == "MS" and ending in ("", "#iy"):
        yield from _compounds(entry, stem.removeprefix(_SERVANT_OF) + ("iy" if ending else "i"))
        return
    entry = entry._replace(paradigm=entry.paradigm._replace(needs=f"{needs} !enc0 !question"))
    if ending == "#iy":
        yield _invariable(entry, stem + "iy")
    elif ending or not needs.startswith("MS"):
        yield entry
    elif re.search("(iy|uw|A|Y|o)$", stem):
        yield _invariable(entry, stem)
    else:
        is_arabic = bool(entry.root) or stem.endswith("iy~")
        is_feminine = "Gender=Fem" in entry.paradigm.features
        may_take_tanwin = is_arabic and not _DIPTOTE_NAME.fullmatch(stem)
        if not (may_take_tanwin and _TRIPTOTE_NAME.fullmatch(stem)) or is_feminine:
            yield _with_sets(entry, "#dip", True)
        if may_take_tanwin:
            yield _with_sets(entry, "#dip", False)
        if not is_arabic:
            yield _invariable(entry, stem)


def _compounds(entry: Entry, genitive: str) -> Iterator[Entry]:
    """Yield a name such as عبدالله once in each case, which shows on its first word."""
    second = joined(f"Al#{genitive}")
    headword = f"Eabodu{second}".removesuffix("i")
    for vowel, (case, stem_class) in _CASES.items():
        paradigm = Paradigm("other", stem_class, "", "", f"Case={case}|Gender=Masc|Number=Sing")
        yield entry._replace(headword=headword, stem=f"Eabod{vowel}{second}", paradigm=paradigm)
