"""Words that the sheets lack, though they follow by rule from words that the sheets have.

These are participles, verbal nouns and plurals in ات. A participle or a plural is added only if a
text uses it.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from chartagger.morphology.regular import nominal_stem
from chartagger.morphology.spelling import from_written, letters_of
from chartagger.text.diacritics import without_marks
from scripts.recipes.dictionary.corrections import loosely
from scripts.recipes.dictionary.declension import declined
from scripts.recipes.dictionary.entry import Entry

_C = "[^aiuoAY~]"
# These rewrite a verb's headword into its verbal noun. The first that fits is taken.
_VERBAL_NOUNS = [
    (re.compile(f"^{before}$".replace("C", _C)), after)
    for before, after in [
        ("(C)a(C)~aY", r"ta\1o\2iyap"),
        ("(C)a(C)~a(C)", r"ta\1o\2iy\3"),
        ("(ta.*[~A].*|taCaCoC)aY", r"\1iy"),
        ("(ta.*[~A].*|taCaCoC)a(C)", r"\1u\2"),
        ("(CaAC)aY", r"mu\1aAp"),
        ("(CaACaC)", r"mu\1ap"),
        (">a(CoC)a[Y>]", r"<i\1aA'"),
        (">a(CoC)a(C)", r"<i\1aA\2"),
        (">a(CaAC)", r"<i\1ap"),
        (">a(C)a(C)~", r"<i\1o\2aA\2"),
        (r"\{isota(CoC)a[Y>]", r"{isoti\1aA'"),
        (r"\{isota(CoC)a(C)", r"{isoti\1aA\2"),
        (r"\{isota(CaAC)", r"{isoti\1ap"),
        (r"\{isota(C)a(C)~", r"{isoti\1o\2aA\2"),
        (r"\{i(CoC|C~)a(C)a[Y>]", r"{i\1i\2aA'"),
        (r"\{i(CoC|C~)a(C)a(C)", r"{i\1i\2aA\3"),
        (r"\{i(CoC)aA(C)", r"{i\1iyaA\2"),
        (r"\{i(CoC)a(C)~", r"{i\1i\2aA\2"),
        ("(CaCoCaC)", r"\1ap"),
    ]
]
_ENDINGS = {"#-iy": "iy", "#-aY": "aY", "#-a>": "a>"}
_SOUND_FORM_ONE = re.compile("([^aiuoAY~>])a([^aiuoAY~wy>])[aiu]([^aiuoAY~wy>])")
_CLOSED_STEM = re.compile(f"({_C})([aiu])([^aiuoAY~wy])o({_C})")
_PARTICIPLE = re.compile("(?:wa)?(?:Al|biAl|lil)?(mu.+?)(?:[aiuFNK]|FA|uwna|iyna)")
_LEAST_COUNT = 2


def derived(entries: Sequence[Entry], counts: Mapping[str, float]) -> list[Entry]:
    """Return the new entries. `counts` says how often a text has each word, as it is written."""
    nominals = [entry for entry in entries if entry.tag in ("NOUN", "ADJ")]
    listed = {letters_of(entry.headword) for entry in nominals}
    others = {letters_of(entry.stem) for entry in entries if "MS" in entry.paradigm.needs}
    headwords = {loosely(entry.headword) for entry in nominals}
    bare, vowelled = _bare_counts(counts), _vowelled_stems(counts)
    added: list[Entry] = []
    for verb in (entry for entry in entries if entry.tag == "VERB"):
        for word, tag in _nominals_of(verb):
            letters = letters_of(word)
            # Another word, such as معذرة or مدارس, says nothing of a participle with its letters.
            has_noun = f"{letters}ة" in listed
            ends = ("ين", "ون") + ("ة", "ات") * (not has_noun) + ("",) * (letters not in others)
            uses = sum(bare[f"ال{letters}{end}"] + bare[letters + (end or "ا")] for end in ends)
            is_new = letters not in listed and (tag == "NOUN" or uses >= _LEAST_COUNT)
            # Only vowels show that a text has the other of two participles that are spelled alike.
            stem = loosely(word)
            is_attested = stem in vowelled or (f"{stem}ap" in vowelled and not has_noun)
            if is_new or (tag == "ADJ" and is_attested and stem not in headwords):
                kind = "noun" if tag == "NOUN" else "adjective"
                added += declined(Entry(word, tag, verb.root, "", *nominal_stem(word, kind)))
    return [*added, *_sound_plurals(nominals, bare), *_opened_plurals(nominals, bare)]


def _bare_counts(counts: Mapping[str, float]) -> defaultdict[str, float]:
    bare = defaultdict[str, float](float)
    for word, count in counts.items():
        bare[without_marks(word)] += count
    return bare


def _vowelled_stems(words: Iterable[str]) -> set[str]:
    """Return the stems, without article or case, of the words that start like participles."""
    vowelled = (loosely(from_written(word)) for word in words if "مُ" in word)
    return {match[1] for word in vowelled if (match := _PARTICIPLE.fullmatch(word))}


def _nominals_of(verb: Entry) -> Iterator[tuple[str, str]]:
    """Yield the participles and the verbal noun that a verb's stem implies, with their tags."""
    kind, _, needs, sets, features = verb.paradigm
    radicals = _SOUND_FORM_ONE.fullmatch(verb.headword)
    if kind == "perfect" and features == "Voice=Act":
        if radicals:
            for participle in (r"\1aA\2i\3", r"ma\1o\2uw\3"):
                yield radicals.expand(participle), "ADJ"
        else:
            for verb_pattern, noun_pattern in _VERBAL_NOUNS:
                if verb_pattern.match(verb.headword):
                    yield verb_pattern.sub(noun_pattern, verb.headword), "NOUN"
                    break
    elif (
        kind == "imperfect"
        and needs != "c-suff"
        and all(term in _ENDINGS for term in sets.split() if term.startswith("#-"))
        and len(letters_of(verb.headword)) + verb.headword.count("~") > 3
    ):
        stem = verb.stem + "".join(_ENDINGS.get(term, "") for term in sets.split())
        if features == "Voice=Act" and verb.headword.startswith("ta"):
            stem = re.sub("a(?=[^Y]$)", "i", re.sub("a>$", "i}", re.sub("aY$", "iy", stem)))
        # Only the forms that take an object have a passive participle in common use.
        if (features == "Voice=Act" or not verb.headword.startswith("ta")) and ">-#" not in sets:
            yield "mu" + stem, "ADJ"


def _sound_plurals(nominals: Sequence[Entry], counts: Mapping[str, float]) -> Iterator[Entry]:
    """Yield a plural in ات for each noun that the text shows with one and the sheets do not."""
    with_plural = {letters_of(entry.stem) for entry in nominals if "FP" in entry.paradigm.needs}
    with_plural |= {
        letters_of(entry.stem).removesuffix("ات") for entry in nominals if entry.stem.endswith("At")
    }
    # A noun in ة has the first claim to a plural in ات.
    for noun in sorted(nominals, key=lambda entry: "FS" not in entry.paradigm.needs):
        letters, plain = letters_of(noun.stem), noun.paradigm.sets in ("", "L#")
        is_singular = (
            noun.paradigm.kind == "noun" and letters_of(noun.headword).rstrip("ة") == letters
        )
        uses = counts.get(f"ال{letters}ات", 0) + counts.get(f"{letters}ات", 0)
        if is_singular and plain and letters not in with_plural and uses >= _LEAST_COUNT:
            yield noun._replace(paradigm=noun.paradigm._replace(needs="FP"))


def _opened_plurals(nominals: Sequence[Entry], counts: Mapping[str, float]) -> Iterator[Entry]:
    """Before ات a noun such as حَمْلَة or خُطْوَة gains a vowel: حَمَلَات, خُطُوَات, خُطَوَات."""
    listed = {(entry.headword, entry.stem.removesuffix("aAt")) for entry in nominals}
    for noun in nominals:
        closed = _CLOSED_STEM.fullmatch(noun.stem)
        if not closed or noun.tag != "NOUN" or noun.headword != noun.stem + "ap":
            continue
        letters = letters_of(noun.stem)
        if counts.get(f"ال{letters}ات", 0) + counts.get(f"{letters}ات", 0) >= _LEAST_COUNT:
            for vowel in "ua" if closed[2] == "u" else "a":
                stem = closed.expand(rf"\1\2\3{vowel}\4")
                if (noun.headword, stem) not in listed:
                    yield noun._replace(stem=stem, paradigm=noun.paradigm._replace(needs="FP"))
