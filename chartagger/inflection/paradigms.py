"""Every standard form of a lexeme: each of its stems between the affixes that have no clitics."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterator

import numpy as np

from chartagger.arrays import Indices, Mask
from chartagger.document import parse_features
from chartagger.inflection.selection import (
    ENERGETIC,
    KNOWN_FEATURES,
    InflectedForm,
    textbook_order,
)
from chartagger.morphology.dictionary import Affixes, Candidates, Dictionary
from chartagger.morphology.features import merged
from chartagger.morphology.letters import full_spelling, may_lose_letters
from chartagger.morphology.morphs import ARTICLE, DIALECT, Morphs
from chartagger.morphology.vowelled_spelling import spell
from chartagger.text.diacritics import LABEL_MARKS, SHADDA, SHADDA_MARK, SUKUN, without_marks

INFLECTED_TAGS = ("VERB", "NOUN", "ADJ", "PROPN", "NUM")

# The marks for each label. The last is for a letter whose vowel the entry does not give.
_MARKS = (*LABEL_MARKS, "")
_LONG_VOWELS = ("ا", "\u064fو", "\u0650ي")
# The lookup accepts a few spellings that no textbook would print: two alefs, or a kasra on أ inside
# a word.
_MISSPELLED = re.compile("اا|أ\u0650.")


class FormTables:
    """The dictionary, arranged for making forms."""

    def __init__(self, dictionary: Dictionary) -> None:
        self.dictionary = dictionary
        # The rows of the affixes that inflect a word: [inflecting prefixes], [inflecting suffixes].
        self._prefixes = _without_clitics(dictionary.prefixes)
        self._suffixes = _without_clitics(dictionary.suffixes)
        self._energetic_frames = self._find_energetic_frames()  # [frames]
        self._cells = functools.cache(self._find_cells)

    def forms(self, lexeme: int) -> list[InflectedForm]:
        """A lexeme's forms in a textbook's order, with the likelier of two for one cell first."""
        dictionary = self.dictionary
        if dictionary.lexeme(lexeme).tag not in INFLECTED_TAGS:
            return []
        stems = np.flatnonzero(dictionary.stems.arrays["lexemes"] == lexeme)
        stems = stems[dictionary.stems.flags[stems] & DIALECT == 0].tolist()
        has_listed_plural = any(
            stem >= dictionary.first_added and dictionary.paradigm_of(stem)[0] == "plural"
            for stem in stems
        )
        priors: dict[InflectedForm, float] = {}
        for stem in stems:
            # A user's noun is given every regular ending, in case it has no plural of its own.
            skips_plurals = has_listed_plural and dictionary.paradigm_of(stem)[0] == "noun"
            for form, prior in self._forms_of_stem(stem):
                if not (skips_plurals and "Number=Plur" in form.features):
                    priors[form] = max(prior, priors.get(form, prior))
        return sorted(priors, key=lambda form: (textbook_order(form.features), -priors[form]))

    def _forms_of_stem(self, stem: int) -> Iterator[tuple[InflectedForm, float]]:
        dictionary = self.dictionary
        prefixes, suffixes = self._cells(dictionary.stem_paradigms.item(stem))
        if self._lacks_second_stem(stem):
            leads = dictionary.suffixes.leads[suffixes]
            starts_with_vowel = (leads != SUKUN) & (leads < SHADDA)
            prefixes, suffixes = prefixes[starts_with_vowel], suffixes[starts_with_vowel]
        if not len(prefixes) or self._is_fixed_phrase(stem):
            return
        candidates = Candidates.of_cells(prefixes, np.full(len(prefixes), stem), suffixes)
        marks = (_MARKS[label] for label in spell(dictionary, candidates).labels.tolist())
        priors, letters = dictionary.priors(candidates).tolist(), dictionary.stems.spelling(stem)
        for prefix, suffix, prior in zip(prefixes.tolist(), suffixes.tolist(), priors, strict=True):
            before = dictionary.prefixes.spelling(prefix)
            word = before + letters + dictionary.suffixes.spelling(suffix)
            vowelled = textbook = "".join([letter + next(marks) for letter in word])
            if _MISSPELLED.search(vowelled) or self._is_read_as_stretched(vowelled):
                continue
            if not before and letters.startswith("ا"):
                textbook = _vowelled_letters(dictionary.stems, stem)[0] + vowelled[1:]
            yield InflectedForm(vowelled, textbook, self._features(prefix, stem, suffix)), prior

    def _lacks_second_stem(self, stem: int) -> bool:
        """Whether this is a user's hollow or doubled verb that is like none in the dictionary.

        Such a verb needs another stem before a consonant, as in قُلْتُ and مَدَدْتُ.
        """
        dictionary = self.dictionary
        if stem < dictionary.first_added or dictionary.lexeme_of(stem).tag != "VERB":
            return False
        if dictionary.stem_paradigms[stem] not in dictionary.settings["regular_paradigms"].values():
            return False
        *rest, last = _vowelled_letters(dictionary.stems, stem)
        return SHADDA_MARK in last or "".join(rest).endswith(_LONG_VOWELS)

    def _is_fixed_phrase(self, stem: int) -> bool:
        """Whether a stem is a whole word that has no case, or has a particle in it, as بسم has."""
        kind, features = self.dictionary.paradigm_of(stem)
        first_letter = self.dictionary.lexeme_of(stem).lemma[0]
        is_word_alone = self.dictionary.stems.spelling(stem).startswith(first_letter)
        return kind == "other" and not ("Case=" in features and is_word_alone)

    def _is_read_as_stretched(self, word: str) -> bool:
        """Whether the form has three like letters in a row, which the lookup would shorten."""
        if not may_lose_letters(word):
            return False
        return full_spelling(word, self.dictionary)[0] != without_marks(word)

    def _features(self, prefix: int, stem: int, suffix: int) -> str:
        features = _only_known_features(self.dictionary.features_of(prefix, stem, suffix))
        is_energetic = self._energetic_frames[self.dictionary.suffixes.frames.item(suffix)]
        return merged(features, f"{ENERGETIC}=Yes") if is_energetic else features

    def _find_cells(self, paradigm: int) -> tuple[Indices, Indices]:
        """The rows of the prefix and of the suffix of each of a paradigm's cells: [cells] each."""
        dictionary = self.dictionary
        before, after = dictionary.prefixes, dictionary.suffixes
        takes = dictionary.paradigm_sets[:, paradigm]
        prefixes = self._prefixes[takes[before.sets[self._prefixes]]]
        suffixes = self._suffixes[takes[after.sets[self._suffixes]]]
        fits = before.frames[prefixes, None] == after.frames[suffixes]
        fits &= before.clashes[prefixes, None] & after.clashes[suffixes] == 0
        # The article on a construct, as in الكبيرا السن, is not the definite form.
        descriptions = after.descriptions[suffixes].tolist()
        is_construct = ["Definite=Cons" in dictionary.affix(row).features for row in descriptions]
        fits &= ~np.outer(before.flags[prefixes] & ARTICLE > 0, np.array(is_construct, bool))
        rows, columns = fits.nonzero()
        return prefixes[rows], suffixes[columns]

    def _find_energetic_frames(self) -> Mask:
        """Whether each frame, which is a set of affixes that go together, is energetic: [frames].

        No feature says so, but every suffix of such a frame ends in a doubled ن.
        """
        table, suffixes = self.dictionary.suffixes, self._suffixes
        last = np.maximum(table.starts[suffixes] + table.sizes[suffixes] - 1, 0)
        is_doubled_nun = (table.letters[last] == ord("ن")) & (table.labels[last] >= SHADDA)
        is_energetic = np.ones(int(table.frames.max()) + 1, bool)
        is_energetic[table.frames[suffixes[~is_doubled_nun | (table.sizes[suffixes] == 0)]]] = False
        return is_energetic


@functools.lru_cache(2)
def form_tables(dictionary: Dictionary) -> FormTables:
    return FormTables(dictionary)


def _without_clitics(affixes: Affixes) -> Indices:
    """The rows of the standard affixes that have no clitics: [such affixes]."""
    return np.flatnonzero((affixes.clitic_tags < 0) & (affixes.flags & DIALECT == 0))


def _vowelled_letters(stems: Morphs, stem: int) -> list[str]:
    """Each letter of a stem, with the marks that its entry gives it."""
    letters, start = stems.spelling(stem), stems.starts.item(stem)
    labels = stems.labels[start : start + len(letters)].tolist()
    return [letter + _MARKS[label] for letter, label in zip(letters, labels, strict=True)]


@functools.cache
def _only_known_features(features: str) -> str:
    pairs = parse_features(features).items()
    return "|".join(f"{name}={value}" for name, value in pairs if name in KNOWN_FEATURES)
