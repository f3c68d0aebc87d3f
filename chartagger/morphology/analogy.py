"""All the stems of a user's verb, by analogy with the dictionary's verbs of the same shape.

A shape is a word in Buckwalter with `C` for each strong consonant, such as `CaAC` for قَال. A model
is a verb of the dictionary that has the new verb's shape.
"""

from __future__ import annotations

import functools
import re
import statistics
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chartagger.morphology.dictionary import Dictionary
from chartagger.morphology.morphs import DIALECT, TAGS
from chartagger.morphology.spelling import as_written, from_written, letters_of
from chartagger.morphology.vowelled_spelling import conflicts, partial_marks, spell
from chartagger.text.buckwalter import to_buckwalter
from chartagger.text.diacritics import SHADDA, VOWELS, written_labels
from chartagger.text.normalize import normalize_with_origins

_STRONG = re.compile("[^aiuoFNK~`{AYwy'><&}|]")
# This also matches a و or a ي that is an ordinary consonant inside the word, as in تَمَكْيَج.
_STRONG_OR_GLIDE = re.compile(f"{_STRONG.pattern}|(?<=.)(?:(?<!u)w|(?<!i)y)(?=.)")
_MIDDLE_RADICALS = re.compile(f"(?<=a)(?:{_STRONG.pattern}|[wy])o{_STRONG.pattern}(?=a)")
# A doubled consonant that no word has. It stands in for the middle two of four radicals.
_STAND_IN = "X~"
_MARKED_LETTER = re.compile("([^aiuo~]~?)([aiuo]?)")
_UNNEEDED_MARK = re.compile("(?<=uw|iy)o|[aiuo]$")
_MARKS = [to_buckwalter(vowel) for vowel in VOWELS]
_ACTIVE = "Voice=Act"
# A shape may have thousands of verbs, and a few dozen show what they have in common.
_MOST_MODELS = 60
# A vowel is written only if this share of the models has it. In form I they often disagree.
_AGREEMENT = 0.8


class AddedStem(NamedTuple):
    vowelled: str
    paradigm: int
    # How much rarer it is than the verb's commonest stem, in units of `index.COST_STEP`.
    cost: int


class _ModelVerb(NamedTuple):
    lexeme: int
    headword: str


class Conjugator:
    def __init__(self, dictionary: Dictionary) -> None:
        self._dictionary = dictionary
        is_standard = dictionary.stems.flags & DIALECT == 0
        stems = np.flatnonzero((dictionary.stem_tags == TAGS.index("VERB")) & is_standard)
        lexemes = dictionary.stems.arrays["lexemes"][stems]
        self._stems = defaultdict[int, list[int]](list)
        for lexeme, stem in zip(lexemes.tolist(), stems.tolist(), strict=True):
            self._stems[lexeme].append(stem)
        self._models = defaultdict[tuple[str, str], list[_ModelVerb]](list)
        for lexeme in self._stems:
            headword = from_written(dictionary.lexeme(lexeme).headword)
            skeleton = _without_vowels(_STRONG.sub("C", headword))
            self._models[skeleton, _special_letters(headword)].append(_ModelVerb(lexeme, headword))
        suffixes = dictionary.suffixes
        is_pronoun = (suffixes.clitic_tags == TAGS.index("PRON")) & (suffixes.flags & DIALECT == 0)
        sets = np.unique(suffixes.sets[is_pronoun])
        # [paradigms]: whether each takes an object pronoun.
        self._takes_objects = dictionary.paradigm_sets[sets].any(axis=0)
        self._stem_shapes = functools.cache(self._find_stem_shapes)

    def stems(self, headword: str, root: str, imperfects: Sequence[str]) -> list[AddedStem]:
        """The stems of a verb that is given in Buckwalter, or none if no listed verb is like it."""
        headword, *imperfects = (
            _UNNEEDED_MARK.sub("", word).replace("{", "A") for word in (headword, *imperfects)
        )
        has_vowels = bool(re.search("[aiu]", "".join([headword, *imperfects])))
        if not imperfects and root[1:2] == "y" and re.fullmatch(".a?A.", headword):
            imperfects = [f"y{headword[0]}y{headword[-1]}"]
        stems = []
        for imperfect in imperfects or [""]:
            if not (conjugated := self._stems_with(headword, imperfect)):
                return []
            stems += conjugated
        if not has_vowels:
            stems = [stem._replace(vowelled=_without_vowels(stem.vowelled)) for stem in stems]
        return list({stem[:2]: stem for stem in stems}.values())

    def _stems_with(self, headword: str, imperfect: str) -> list[AddedStem]:
        """The stems of a verb with this imperfect, which is empty if the entry gave none."""
        for consonant in (_STRONG, _STRONG_OR_GLIDE):
            letters = consonant.findall(headword)
            if not letters or (imperfect and consonant.findall(imperfect) != letters):
                continue
            shape, imperfect_shape = consonant.sub("C", headword), consonant.sub("C", imperfect)
            if shapes := self._stem_shapes(shape, _special_letters(headword), imperfect_shape):
                return [stem._replace(vowelled=_filled(stem.vowelled, letters)) for stem in shapes]
        return self._like_form_two(headword, imperfect)

    def _like_form_two(self, headword: str, imperfect: str) -> list[AddedStem]:
        """Four radicals conjugate as three do with the second doubled: زَغْبَى as غَنَّى."""
        if not (middle := _MIDDLE_RADICALS.search(headword)):
            return []
        doubled = (word.replace(middle[0], _STAND_IN, 1) for word in (headword, imperfect))
        return [
            stem._replace(vowelled=stem.vowelled.replace(_STAND_IN, middle[0]))
            for stem in self._stems_with(*doubled)
        ]

    def _find_stem_shapes(
        self, shape: str, special_letters: str, imperfect: str
    ) -> list[AddedStem]:
        """The set of stems that most of the models have."""
        pattern = re.compile(
            "".join(
                re.escape(letter) + (vowel or "[aiuo]?")
                for letter, vowel in _MARKED_LETTER.findall(shape)
            )
        )
        models = [
            model
            for model in self._models.get((_without_vowels(shape), special_letters), ())
            if pattern.fullmatch(_STRONG.sub("C", model.headword))
        ]
        if imperfect and models:
            models = self._with_imperfect(models, imperfect)
        # An entry does not say whether its verb takes an object, so assume that it may.
        models = [model for model in models if self._is_transitive(model)] or models
        alike = defaultdict[tuple[tuple[str, int], ...], list[list[AddedStem]]](list)
        for model in models[:_MOST_MODELS]:
            if stems := self._shapes_of(model):
                alike[tuple(map(_outline, stems))].append(stems)
        commonest = max(alike.values(), key=lambda group: (len(group), len(group[0])), default=[])
        return [_agreed(stems) for stems in zip(*commonest, strict=True)]

    def _with_imperfect(self, models: list[_ModelVerb], shape: str) -> list[_ModelVerb]:
        """The models whose active imperfect has this shape."""
        dictionary = self._dictionary
        words = [_filled(shape, _STRONG.findall(model.headword)) for model in models]
        candidates = dictionary.look_up(list(map(letters_of, words)), dialects=False)
        lexemes = np.array([model.lexeme for model in models])
        is_model = dictionary.stems.arrays["lexemes"][candidates.stem] == lexemes[candidates.word]
        candidates = candidates.take(is_model & (candidates.misspelling == 0))
        if not len(candidates.word):
            return []
        marks = [
            partial_marks(written_labels(word, *normalize_with_origins(word, stretched=False)))
            for word in map(as_written, words)
        ]
        against = conflicts(spell(dictionary, candidates), marks, candidates.word)
        candidates = candidates.take(against.inner == 0)
        places = {
            word
            for word, stem in zip(candidates.word.tolist(), candidates.stem.tolist(), strict=True)
            if tuple(dictionary.paradigm_of(stem)) == ("imperfect", _ACTIVE)
        }
        return [models[place] for place in sorted(places)]

    def _is_transitive(self, model: _ModelVerb) -> bool:
        paradigms = self._dictionary.stem_paradigms[self._stems[model.lexeme]]
        return bool(self._takes_objects[paradigms].any())

    def _shapes_of(self, model: _ModelVerb) -> list[AddedStem]:
        """The shapes of a model's stems.

        The list is empty for an irregular verb, whose stems lack some of the headword's consonants.
        """
        dictionary, letters = self._dictionary, _STRONG.findall(model.headword)
        numbers = self._stems[model.lexeme]
        costs = dictionary.index.stem_costs[numbers].astype(int)
        stems = []
        for number, cost in zip(numbers, (costs - costs.min()).tolist(), strict=True):
            vowelled = self._spelling(number)
            if _STRONG.findall(vowelled) not in (letters, letters + letters[-1:]):
                return []
            kind, features = dictionary.paradigm_of(number)
            is_basic = kind != "imperative" and features == _ACTIVE
            paradigm = dictionary.stem_paradigms.item(number)
            stems.append(AddedStem(_STRONG.sub("C", vowelled), paradigm, 0 if is_basic else cost))
        return sorted(stems, key=lambda stem: (_outline(stem), stem.vowelled))

    def _spelling(self, stem: int) -> str:
        stems = self._dictionary.stems
        letters, start = to_buckwalter(stems.spelling(stem)), stems.starts.item(stem)
        labels = stems.labels[start : start + len(letters)].tolist()
        return "".join(
            letter + "~" * (label >= SHADDA) + _MARKS[label % SHADDA]
            for letter, label in zip(letters, labels, strict=True)
        )


def _special_letters(headword: str) -> str:
    """The consonants that change a verb's conjugation, though its shape shows them only as `C`.

    They are the ن of form VII, and a last ن or ت, which merges with the same letter in a suffix.
    """
    return "".join(re.findall("^Ai?n(?!o?t|~)|[nt](?=~?$)", headword)).replace("i", "")


def _without_vowels(word: str) -> str:
    return re.sub("[aiuo]", "", word)


def _outline(stem: AddedStem) -> tuple[str, int]:
    """A stem's letters without their vowels, and its paradigm."""
    return _without_vowels(stem.vowelled), stem.paradigm


def _filled(shape: str, consonants: Sequence[str]) -> str:
    """Put the consonants into a shape. The last one fills any further place, as in مَدَدْتُ."""
    remaining = iter(consonants)
    word = re.sub("C", lambda _: next(remaining, consonants[-1]), shape)
    return re.sub("^A(?=[iu])", "{", word)


def _agreed(stems: Sequence[AddedStem]) -> AddedStem:
    """Merge stems that have one outline, keeping only the vowels on which they agree."""
    shape = ""
    for spellings in zip(*(_MARKED_LETTER.findall(stem.vowelled) for stem in stems), strict=True):
        (letter, vowel), count = Counter(spellings).most_common(1)[0]
        shape += letter + vowel * (count >= _AGREEMENT * len(stems))
    return AddedStem(shape, stems[0].paradigm, statistics.median_low(stem.cost for stem in stems))


@functools.lru_cache(1)
def conjugator(dictionary: Dictionary) -> Conjugator:
    return Conjugator(dictionary)
