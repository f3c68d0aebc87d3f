"""The project's corrections to the sheets' entries, from the text files beside this one."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from chartagger.morphology.regular import nominal_stem
from scripts.recipes.dictionary.entry import Entry, rows, transliterated
from scripts.recipes.dictionary.verbs import with_objects

_CONSONANT = "[btvjHxd*rzs$SDTZEgfqklmnh]"
# The ل of the article is bare before a doubled letter.
_BARE_CONSONANT = re.compile(f"{_CONSONANT}(?={_CONSONANT}(?!~)|[wy][aiu])")


def loosely(word: str) -> str:
    """Return a word without the marks that the sheets write in some rows and not in others."""
    return re.sub("o|a(?=[AY])|(?<=[{<])i", "", word).replace("{", "A")


class _Lexemes:
    """The entries by headword. A correction that matches no entry is an error."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self.by_headword: defaultdict[str, list[Entry]] = defaultdict(list)
        self.add(entries)

    def add(self, entries: Iterable[Entry]) -> None:
        for entry in entries:
            self.by_headword[loosely(entry.headword)].append(entry)

    def take(self, file: str, headword: str, tags: str, stem: str = "") -> list[Entry]:
        """Remove and return the entries with this headword, one of these tags and this stem."""
        entries = self.by_headword[loosely(transliterated(headword))]
        taken = [
            entry
            for entry in entries
            if (not tags or entry.tag in tags.split())
            and (not stem or loosely(entry.stem) == loosely(transliterated(stem)))
        ]
        if not taken:
            raise ValueError(f"{file}: the sheets have no {headword} {tags} {stem}".strip())
        entries[:] = [entry for entry in entries if entry not in taken]
        return taken

    def __iter__(self) -> Iterator[Entry]:
        return (entry for entries in self.by_headword.values() for entry in entries)


def without_dropped(entries: Iterable[Entry]) -> list[Entry]:
    lexemes = _Lexemes(entries)
    for headword, tags, stem, _reason in rows("dropped.tsv", 4):
        lexemes.take("dropped.tsv", headword, tags, stem)
    return list(lexemes)


def without_listed_feminines(entries: Iterable[Entry], listed: Iterable[Entry]) -> Iterator[Entry]:
    """Take the feminine singular and dual from a noun if `listed` has them as a noun of their own.

    The sheets file nouns such as صخرة under the masculine, صخر.
    """
    nouns = {entry.headword for entry in listed if entry.tag == "NOUN"}
    for entry in entries:
        if entry.tag == "NOUN" and entry.headword == entry.stem and f"{entry.stem}ap" in nouns:
            endings = entry.paradigm.needs.split("||")
            if needs := "||".join(ending for ending in endings if ending not in ("FS", "FD")):
                yield entry._replace(paradigm=entry.paradigm._replace(needs=needs))
        else:
            yield entry


def _with_singular_glosses(entries: list[Entry]) -> Iterator[Entry]:
    """Drop the glosses of a lexeme's plurals, which are in the plural, if its singular has one."""

    def is_plural(entry: Entry) -> bool:
        is_broken = entry.paradigm.kind == "noun" and entry.stem[:3] != entry.headword[:3]
        return is_broken or entry.paradigm.kind == "plural" or entry.paradigm.needs in ("FP", "MP")

    glossed = {entry[:3] for entry in entries if entry.gloss and not is_plural(entry)}
    for entry in entries:
        yield entry._replace(gloss="") if is_plural(entry) and entry[:3] in glossed else entry


def _with_sukuns(entry: Entry) -> Entry:
    """Add the sukun that the sheets leave off the first of two consonants in a loan's headword."""
    if entry.root or entry.paradigm.kind == "other" or not re.search("[aiu]", entry.headword):
        return entry
    return entry._replace(headword=_BARE_CONSONANT.sub(r"\g<0>o", entry.headword))


def _plural(singular: Entry, plural: str) -> Entry:
    stem, paradigm = nominal_stem(transliterated(plural), "plural")
    return singular._replace(gloss="", stem=stem, paradigm=paradigm)


def corrected(entries: Iterable[Entry]) -> list[Entry]:
    lexemes = _Lexemes(entries)
    for headword, tags, stem, right in rows("stems.tsv", 4):
        taken = lexemes.take("stems.tsv", headword, tags, stem)
        lexemes.add(
            entry._replace(stem=transliterated(new_stem))
            for new_stem in right.split()
            for entry in taken
        )
    for headword, tags, plurals in rows("plurals.tsv", 3):
        taken = lexemes.take("plurals.tsv", headword, tags)
        lexemes.add([*taken, *(_plural(taken[0], plural) for plural in plurals.split())])
    for (headword,) in rows("transitive.txt", 1):
        lexemes.add(map(with_objects, lexemes.take("transitive.txt", headword, "VERB")))
    for headword, tags, right in rows("headwords.tsv", 3):
        taken = lexemes.take("headwords.tsv", headword, tags)
        lexemes.add(entry._replace(headword=transliterated(right)) for entry in taken)
    for root, headwords in rows("roots.tsv", 2):
        for headword in headwords.split():
            taken = lexemes.take("roots.tsv", headword, "")
            lexemes.add(entry._replace(root=transliterated(root)) for entry in taken)
    for headword, tags, gloss in rows("glosses.tsv", 3):
        lexemes.add(
            entry._replace(gloss=gloss) for entry in lexemes.take("glosses.tsv", headword, tags)
        )
    return list(map(_with_sukuns, _with_singular_glosses(list(lexemes))))
