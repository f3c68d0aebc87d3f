"""A dialect verb's stems, from the third person of its perfect and of its imperfect.

A stem's shape says which endings it takes: `sound`; `doubled`, as حبّ; the `long` and the `short`
stem of a hollow verb, as قال and قل; and `a` or `i` for one that has lost that final vowel.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from chartagger.morphology.regular import Paradigm
from chartagger.morphology.spelling import letters_of
from scripts.recipes.dictionary.dialects.affixes import dialect_paradigm

_CONSONANT = "[^aiuoAY~]"
_FINAL_A, _FINAL_I = re.compile("a?[AY]$"), re.compile("(i?y|uw)$")
_HOLLOW_PERFECT = re.compile(f"aA({_CONSONANT})$")
_HOLLOW_IMPERFECT = re.compile(f"({_CONSONANT}[iu])[wy]({_CONSONANT})")
_CLUSTER = re.compile(f"{_CONSONANT}o?(?![wy][^aiu]){_CONSONANT}")


def _paradigm(kind: str, shape: str) -> Paradigm:
    return dialect_paradigm(Paradigm(kind, "", "", shape, "Voice=Act"))


def verb_stems(
    perfects: Sequence[str], imperfects: Sequence[str]
) -> Iterator[tuple[str, Paradigm]]:
    """Yield a verb's stems with their paradigms. Of those spelled alike, the first is kept."""
    stems = [stem for perfect in perfects for stem in _perfect(perfect, imperfects)]
    stems += [stem for imperfect in imperfects for stem in _imperfect(imperfect, perfects[0])]
    # The shape `i` of a perfect has all the endings of the shape `a`.
    in_i = {letters_of(stem) for stem, *form in stems if form == ["perfect", "i"]}
    seen = set()
    for stem, kind, shape in stems:
        letters = letters_of(stem)
        shape = "i" if (kind, shape) == ("perfect", "a") and letters in in_i else shape
        if letters and (letters, kind, shape) not in seen:
            seen.add((letters, kind, shape))
            yield stem, _paradigm(kind, shape)


def _perfect(form: str, imperfects: Sequence[str]) -> Iterator[tuple[str, str, str]]:
    """Yield the (stem, kind, shape) of each stem of a perfect."""
    if _FINAL_A.search(form):
        yield _FINAL_A.sub("", form), "perfect", "a"
    elif form.endswith("iy"):
        yield form[:-2], "perfect", "i"
    elif _HOLLOW_PERFECT.search(form):
        vowel = "a" if len(letters_of(form)) > 3 else "u" if "uw" in "".join(imperfects) else "i"
        yield form, "perfect", "long"
        yield _HOLLOW_PERFECT.sub(vowel + r"\1", form), "perfect", "short"
    else:
        yield form.removesuffix("o"), "perfect", "doubled" if form.endswith("~") else "sound"


def _imperfect(form: str, perfect: str) -> Iterator[tuple[str, str, str]]:
    """Yield the (stem, kind, shape) of each stem of an imperfect and of its imperative.

    The vowel after the ي belongs to the prefix and is dropped, unless it is long, as in ياخد.
    """
    stem = re.sub("^y(?!aA|uw[^aiu]|iy[^aiu])[aiuo]?|^y", "", form.removesuffix("o"))
    shape = "a" if _FINAL_A.search(stem) else "i" if _FINAL_I.search(stem) else "sound"
    stem = _FINAL_A.sub("", stem) if shape == "a" else _FINAL_I.sub("", stem)
    yield stem, "imperfect", shape
    if stem.startswith("aA"):
        command = stem[2:]  # خد, from ياخد
    elif _CLUSTER.match(stem):
        command = ("{u" if re.search("u.$", stem) else "{i") + stem
    else:
        command = stem
    if len(letters_of(command)) > 1 and command[0] not in "iu":
        yield command, "imperative", shape
    if _HOLLOW_PERFECT.search(perfect) and (hollow := _HOLLOW_IMPERFECT.fullmatch(stem)):
        for kind in ("imperfect", "imperative"):
            yield hollow[1] + hollow[2], kind, "short"
