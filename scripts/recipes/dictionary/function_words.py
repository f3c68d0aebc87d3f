"""The closed classes, which the project lists itself, and the sheet's interjections and letters."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from chartagger.morphology.regular import Paradigm
from chartagger.morphology.spelling import letters_of
from scripts.recipes.dictionary.entry import Entry, rows, transliterated

_CLASSES = {
    "none": "[STEM-STANDALONE]",
    "conj": "[STEM-CONJ]",
    "prep": "[STEM-CONJ-PREP]",
    "conj+pron": "[STEM-CONJ-PRON]",
    "prep+pron": "[STEM]",
}


def listed_function_words() -> Iterator[Entry]:
    table = rows("function_words.tsv", 8)
    for headword, tag, gloss, stems, clitics, needs, sets, features in table:
        paradigm = Paradigm("other", _CLASSES[clitics], needs, sets, features)
        for stem in stems.split() or [headword]:
            yield Entry(transliterated(headword), tag, "", gloss, transliterated(stem), paradigm)


def with_function_words(from_sheets: Iterable[Entry]) -> Iterator[Entry]:
    """Add the listed words, and drop the sheet's uninflected words that have the same letters."""
    listed = list(listed_function_words())
    replaced = {letters_of(entry.headword) for entry in listed}
    for entry in from_sheets:
        if entry.paradigm.kind != "other":
            yield entry
        elif entry.tag == "X":
            # A letter's name with a clitic would compete with common words, such as بل and لك.
            is_letter = len(letters_of(entry.stem)) == 1 or entry.gloss.split(";")[0][1:] == "."
            alone = entry.paradigm._replace(stem_class=_CLASSES["none"])
            yield entry._replace(paradigm=alone) if is_letter else entry
        elif letters_of(entry.headword) not in replaced:
            yield entry
    yield from listed
