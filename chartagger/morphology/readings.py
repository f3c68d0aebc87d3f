"""Every reading of a word without its context, as segments."""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import compress
from typing import NamedTuple

import numpy as np

from chartagger.document import Part, Parts
from chartagger.morphology.dictionary import LONGEST_WORD, Dictionary
from chartagger.morphology.features import any_of, certain
from chartagger.morphology.index import letter_codes
from chartagger.morphology.isolated_hosts import Cell
from chartagger.morphology.letters import full_spelling
from chartagger.morphology.segments import SHORTENED, clitic_part, form_of, morphology_of
from chartagger.morphology.vowelled_spelling import conflicts, partial_marks, spell
from chartagger.text.cutting import cut
from chartagger.text.diacritics import written_labels
from chartagger.text.normalize import to_written_lengths

# The features that only a word's ending vowel shows. Readings that differ in no others are one.
_OF_THE_ENDING = ("Case=", "Definite=", "Mood=Ind", "Mood=Sub", "Mood=Jus")
_ALEF, _QUESTION = letter_codes("اأ")


class Listed(NamedTuple):
    """One reading of a word, with its share of the probability of all the word's readings."""

    parts: Parts
    probability: float
    is_dialect: bool


def readings(text: str, dictionary: Dictionary) -> list[tuple[Parts, float]]:
    """A word's readings in standard Arabic, with their probabilities."""
    return [reading[:2] for reading in list_readings(text, dictionary, dialects=False)]


def list_readings(text: str, dictionary: Dictionary, *, dialects: bool = True) -> list[Listed]:
    """A word's standard readings and then the dialects', each group with the likeliest first.

    Readings that go against the writer's vowels, or take the word for misspelled, are given only if
    there are no others. A dialect's reading does not hide a misspelled standard one.
    """
    word, origins = full_spelling(text, dictionary)
    if len(word) > LONGEST_WORD:
        return []
    candidates = dictionary.look_up([word], dialects=dialects)
    if not len(candidates.word):
        return []
    spelled, written = spell(dictionary, candidates), letter_codes(word)
    right = spelled.codes.reshape(-1, len(word))
    # Leaving the hamza off an alef is too common to count as a misspelling. The exception is the
    # question prefix أ, which is too rare to read into a bare alef.
    is_misspelled = ((right != written) & (written != _ALEF)).any(axis=1)
    has_proclitic = dictionary.prefixes.clitic_lengths[candidates.prefix] > 0
    is_misspelled |= has_proclitic & (right[:, 0] == _QUESTION) & (written[0] != _QUESTION)
    marks = partial_marks(written_labels(text, word, origins))
    against = conflicts(spelled, [marks], candidates.word)
    ranks = is_misspelled * (against.cost.max() + 1) + against.cost
    is_dialect = dictionary.is_dialect(candidates)
    kept = ranks == ranks.min()
    if not is_dialect.all():
        is_best = ~is_dialect & (ranks == ranks[~is_dialect].min())
        kept |= is_best & (against.cost <= against.cost[kept].max())
    candidates, is_dialect = candidates.take(kept), is_dialect[kept]

    groups = defaultdict[tuple[object, bool], list[tuple[Cell, float]]](list)
    scores = (dictionary.priors(candidates) - candidates.misspelling).tolist()
    cells = np.stack(candidates[1:4], axis=1).tolist()
    for cell, score, of_dialect in zip(cells, scores, is_dialect.tolist(), strict=True):
        groups[_identity(dictionary, *cell), of_dialect].append((tuple(cell), math.exp(score)))
    weights = defaultdict[Parts, float](float)
    # A dialect's reading is dropped if it differs from a standard one only in its vowels.
    standard = {_words_of(dictionary, *cell) for cell in compress(cells, ~is_dialect)}
    of_dialects = set()
    for (_, of_dialect), members in groups.items():
        if of_dialect and _words_of(dictionary, *members[0][0]) in standard:
            continue
        parts = _parts(dictionary, [cell for cell, _ in members])
        lengths = to_written_lengths(cut(word, [part.form for part in parts]), origins, len(text))
        placed = tuple(
            part._replace(length=length, form=SHORTENED.get((part.form, part.tag), part.form))
            for part, length in zip(parts, lengths, strict=True)
        )
        weights[placed] += sum(weight for _, weight in members)
        if of_dialect:
            of_dialects.add(placed)
    total = sum(weights.values())
    listed = (
        Listed(parts, weight / total, parts in of_dialects) for parts, weight in weights.items()
    )
    return sorted(listed, key=lambda reading: (reading.is_dialect, -reading.probability))


def _words_of(dictionary: Dictionary, prefix: int, stem: int, suffix: int) -> object:
    """A candidate's lemmas, with its kind and the letters of its prefix."""
    before, after = dictionary.affixes_of(prefix, suffix)
    clitics = tuple((clitic.form, clitic.lexeme.tag) for clitic in before.clitics + after.clitics)
    return dictionary.lexeme_of(stem), dictionary.paradigm_of(stem)[0], before.letters, clitics


def _identity(dictionary: Dictionary, prefix: int, stem: int, suffix: int) -> object:
    """A key that is equal for all the candidates of one reading."""
    features = dictionary.features_of(prefix, stem, suffix).split("|")
    before, after = dictionary.affixes_of(prefix, suffix)
    return (
        dictionary.lexeme_of(stem),
        form_of(dictionary, prefix, stem, suffix),
        tuple(feature for feature in features if not feature.startswith(_OF_THE_ENDING)),
        tuple((clitic.lexeme, clitic.features) for clitic in before.clitics + after.clitics),
    )


def _parts(dictionary: Dictionary, cells: list[Cell]) -> list[Part]:
    """The segments of a reading, with the features on which all its candidates agree."""
    prefix, stem, suffix = cells[0]
    features = certain(any_of([dictionary.features_of(*cell) for cell in cells]))
    form, tag = form_of(dictionary, *cells[0]), dictionary.lexeme_of(stem).tag
    host = Part(len(form), form, tag, morphology_of(dictionary, *cells[0], features))
    before, after = dictionary.affixes_of(prefix, suffix)
    return [*map(clitic_part, before.clitics), host, *map(clitic_part, after.clitics)]
