"""From any form of a word to the lexemes that it may belong to, each with its forms."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from chartagger.errors import unknown_name
from chartagger.inflection.paradigms import INFLECTED_TAGS, form_tables
from chartagger.inflection.selection import InflectedForm, Wanted, select
from chartagger.morphology.dictionary import LONGEST_WORD, Dictionary
from chartagger.morphology.letters import ARABIC_WORD, full_spelling
from chartagger.morphology.morphs import Lexeme
from chartagger.morphology.readings import list_readings
from chartagger.morphology.vowelled_spelling import conflicts, partial_marks, spell
from chartagger.text.diacritics import written_labels
from chartagger.text.normalize import normalize


class Inflection(NamedTuple):
    lexeme: Lexeme
    forms: list[InflectedForm]


class Result(NamedTuple):
    word: str
    inflections: list[Inflection]
    # A note for the user: why there are no inflections, or how the word was understood.
    remark: str = ""


class _Match(NamedTuple):
    lexeme: int
    is_dialect: bool


def check_tag(tag: str | None) -> None:
    if tag is not None and tag not in INFLECTED_TAGS:
        raise unknown_name("tag", tag, INFLECTED_TAGS)


def inflect_word(word: str, dictionary: Dictionary, wanted: Wanted, tag: str | None) -> Result:
    """The word's lexemes, likeliest first. One that has none of the wanted forms is left out."""
    if not (matches := _matches(word, dictionary, tag)):
        return Result(word, [], _why_unknown(word, dictionary, tag))
    tables = form_tables(dictionary)
    all_forms = {match: forms for match in matches if (forms := tables.forms(match.lexeme))}
    if not all_forms:
        return Result(word, [], _why_uninflected(word, dictionary, matches[0]))
    # A dialect's reading counts only if no likelier reading is standard.
    standard_places = (place for place, match in enumerate(all_forms) if not match.is_dialect)
    best_standard = next(standard_places, len(all_forms))
    lexemes = {
        match.lexeme: forms
        for place, (match, forms) in enumerate(all_forms.items())
        if not match.is_dialect or place < best_standard
    }
    inflections = [
        Inflection(dictionary.lexeme(lexeme), selected)
        for lexeme, forms in lexemes.items()
        if (selected := select(forms, wanted))
    ]
    if not inflections:
        asked = "|".join(f"{name}={','.join(sorted(values))}" for name, values in wanted.items())
        return Result(word, [], f"the dictionary has no form of {word} with {asked}")
    remark = ""
    if matches[0] not in all_forms:
        remark = f"{_why_uninflected(word, dictionary, matches[0])}; these are rarer readings"
    elif matches[0].is_dialect:
        remark = f"{word} is a dialect's form; these are the standard ones"
    elif not _fits_written_vowels(word, dictionary):
        remark = f"no word has the vowels of {word}; these are the nearest"
    return Result(word, inflections, remark)


def _matches(word: str, dictionary: Dictionary, tag: str | None) -> list[_Match]:
    """The hosts of the readings that `analyze` lists, likeliest first."""
    if not (readings := list_readings(word, dictionary)):
        return []
    candidates = dictionary.look_up([full_spelling(word, dictionary)[0]])
    numbers = defaultdict[Lexeme, list[int]](list)
    # A user's entries have the highest numbers, and come before their equals.
    for number in np.unique(dictionary.stems.arrays["lexemes"][candidates.stem])[::-1].tolist():
        numbers[dictionary.lexeme(number)].append(number)
    probabilities = defaultdict[_Match, float](float)
    for parts, probability, is_dialect in readings:
        # A reading does not say which of its parts is the stem, but only that one has a number.
        for part in parts:
            if (morphology := part.morphology) and tag in (None, part.tag):
                names = morphology.lemma or "", morphology.headword or ""
                lexeme = Lexeme(
                    *names, part.tag, morphology.root, morphology.pattern, morphology.gloss
                )
                for number in numbers[lexeme]:
                    probabilities[_Match(number, is_dialect)] += probability
    return sorted(probabilities, key=lambda match: -probabilities[match])


def _fits_written_vowels(text: str, dictionary: Dictionary) -> bool:
    """Whether some candidate agrees with the marks inside the word."""
    word, origins = full_spelling(text, dictionary)
    candidates = dictionary.look_up([word])
    marks = partial_marks(written_labels(text, word, origins))
    return not conflicts(spell(dictionary, candidates), [marks], candidates.word).inner.all()


def _why_unknown(word: str, dictionary: Dictionary, tag: str | None) -> str:
    shown = word if len(word) <= 2 * LONGEST_WORD else word[:LONGEST_WORD] + "…"
    if not ARABIC_WORD.fullmatch(normalize(word)):
        return f"{shown!r} is not a word in Arabic letters"
    if tag and list_readings(word, dictionary):
        return f"the dictionary has no {tag} with the form {shown}"
    return f"{shown} is not in the dictionary; check its spelling, or add it with --dictionary"


def _why_uninflected(word: str, dictionary: Dictionary, match: _Match) -> str:
    lexeme = dictionary.lexeme(match.lexeme)
    described = ", ".join(filter(None, (lexeme.tag, lexeme.gloss)))
    if match.is_dialect and lexeme.tag in INFLECTED_TAGS:
        return f"{word} is a dialect's word ({described}), and has no standard forms"
    return f"{word} ({described}) has no conjugation or declension in the dictionary"
