"""Further entries for the dictionary, from a plain text file.

An entry has a headword, a tag, a root, a gloss and other stems. Only the first two are needed.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from chartagger.errors import RowError, unknown_name
from chartagger.files import FilePath
from chartagger.morphology import regular
from chartagger.morphology.addition_rows import Row, read_rows, visible
from chartagger.morphology.analogy import AddedStem, conjugator
from chartagger.morphology.dictionary import LONGEST_WORD, Dictionary, shipped_dictionary
from chartagger.morphology.morphs import Lexeme, Stem
from chartagger.morphology.patterns import pattern_of
from chartagger.morphology.regular import Paradigm
from chartagger.morphology.spelling import as_written, from_written, letters_of, with_fathas
from chartagger.tagsets import UNIVERSAL
from chartagger.text.characters import is_mark
from chartagger.text.decoding import file_or_lines
from chartagger.text.normalize import normalize_with_origins

UNINFLECTED = Paradigm("other", "[STEM-CONJ-PREP]", "", "")

_NOMINAL_KINDS = {"NOUN": "noun", "ADJ": "adjective", "PROPN": "name"}
_ARABIC_WORD = re.compile("[ء-غف-يٱپچڤگ][ء-غف-ْٰپچڤگ]*")
_VOWEL_MARK = re.compile("[\u064b-\u0652\u0670]")


class Addition(NamedTuple):
    """An entry. The headword, the root and the stems are in Buckwalter."""

    headword: str
    tag: str
    root: str
    gloss: str
    # The stems that follow from the headword by rule, without the dictionary's help.
    stems: list[tuple[str, Paradigm]]
    # The plurals or the imperfects, as they were listed.
    other_forms: list[str]


def read_additions(source: FilePath | Iterable[str]) -> list[Addition]:
    """From a file, or from its lines."""
    name, lines = file_or_lines(source, "dictionary")
    additions = []
    for number, row in read_rows(lines, name):
        try:
            additions.append(_parse(row))
        except ValueError as error:
            raise RowError(name, number, str(error)) from None
    return additions


def _parse(row: Row) -> Addition:
    if (tag := visible(row.tag).upper()) not in UNIVERSAL:
        raise ValueError(str(unknown_name("tag", tag, UNIVERSAL)))
    word, radicals = _word(row.headword), re.sub(r"[\s.,،\-‐–]", "", visible(row.root))
    others = [_word(stem) for stem in re.findall(r"[^\s,،;؛]+", visible(row.stems))]
    stems = list(_stems(word, tag, others))
    return Addition(word, tag, radicals and _word(radicals), row.gloss, stems, others)


def _in_plain_letters(text: str) -> str:
    """The letters that the tagger would see in a word, each with its vowels."""
    if _ARABIC_WORD.fullmatch(text) or len(text.split()) != 1:
        return text
    # A vowel has presentation forms too.
    text = "".join(unicodedata.normalize("NFKC", char) if is_mark(char) else char for char in text)
    # Persian keyboards have one key for ي and ى, and a fatha before it tells them apart.
    text = re.sub("(?:(?<=\u064e)|(?<=\u064e\u0651))\u06cc$", "ى", text)
    letters, origins = normalize_with_origins(text, stretched=False)
    ends = [*origins[1:], len(text)]
    return "".join(
        letter + "".join(_VOWEL_MARK.findall(text, start, end))
        for letter, start, end in zip(letters, origins, ends, strict=False)
    )


def _word(text: str) -> str:
    """A cell's one Arabic word in Buckwalter, spelled as the dictionary's tables spell it."""
    plain = _in_plain_letters(visible(text))
    if (
        not _ARABIC_WORD.fullmatch(plain)
        or len(letters_of(word := from_written(plain))) > LONGEST_WORD
    ):
        raise ValueError(f"{text[:40]!r} is not one Arabic word")
    # An alef with a vowel is an alef wasla, and the tables write it so.
    return with_fathas(re.sub("^A(?=[iu])", "{", word)) if re.search("[aiu]", word) else word


def _stems(word: str, tag: str, others: list[str]) -> Iterator[tuple[str, Paradigm]]:
    """The regular stems of a headword and of its other listed forms, with their paradigms."""
    if tag in _NOMINAL_KINDS:
        yield regular.nominal_stem(word, _NOMINAL_KINDS[tag])
        kind = "name" if tag == "PROPN" else "plural"
        yield from (regular.nominal_stem(form, kind) for form in others)
    elif tag == "VERB":
        if len(letters_of(word)) < 2:
            raise ValueError("a verb is given as its perfect, which has at least two letters")
        yield regular.perfect_stem(word)
        if any(not form.startswith("y") or len(letters_of(form)) < 2 for form in others):
            raise ValueError("a verb's other stems are its imperfects, such as يُغَرِّد")
        yield from map(regular.imperfect_stem, others or [regular.imperfect_of(word)])
    else:
        yield from ((form, UNINFLECTED) for form in (word, *others))


def dictionary_with(additions: Sequence[Addition]) -> Dictionary:
    """The shipped dictionary with these entries added."""
    dictionary = shipped_dictionary()
    if not additions:
        return dictionary
    lexemes = [
        lexeme_of(headword, tag, root, pattern_of(headword, root), gloss)
        for headword, tag, root, gloss, *_ in additions
    ]
    stems = []
    for number, entry in enumerate(additions):
        for stem, paradigm, cost in _all_stems(entry, dictionary):
            kind, features = dictionary.settings["paradigms"][paradigm]
            stems.append(Stem(stem, paradigm, kind, features, number, *entry[:2], cost=cost))
    return dictionary.extended(lexemes, stems)


def _all_stems(entry: Addition, dictionary: Dictionary) -> list[AddedStem]:
    """An entry's stems. A verb follows the dictionary's verbs of its shape, if there are any."""
    if entry.tag == "VERB":
        stems = conjugator(dictionary).stems(entry.headword, entry.root, entry.other_forms)
        if stems:
            return stems
    numbers = dictionary.settings["regular_paradigms"]
    return [AddedStem(stem, numbers[paradigm.name], 0) for stem, paradigm in entry.stems]


def lexeme_of(headword: str, tag: str, root: str, pattern: str, gloss: str) -> Lexeme:
    """The lexeme in Arabic script, from a headword, a root and a pattern in Buckwalter."""
    written = letters_of(root) or None, as_written(pattern) or None, gloss or None
    return Lexeme(letters_of(headword), as_written(headword), tag, *written)
