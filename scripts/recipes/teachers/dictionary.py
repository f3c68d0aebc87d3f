"""The dictionary as a labeller: it weighs a teacher's readings of each word, and adds its own.

A fully vowelled word has few readings, often one. A plain word has more, and the teacher chooses.
"""

from __future__ import annotations

import functools
import math
import re
from collections import defaultdict

from chartagger import Document, Sentence, Token
from chartagger.document import UNTAGGED
from chartagger.labels import Reading, pieces
from chartagger.models.base import Ranked, Search
from chartagger.models.bundle import Bundle
from chartagger.models.windows import Windows
from chartagger.morphology.dictionary import shipped_dictionary
from chartagger.morphology.fit import FAMILIES, IS_CLOSED, tag_number
from chartagger.morphology.morphs import TAGS
from chartagger.morphology.vowelled_spelling import conflicts, partial_marks, spell
from chartagger.pipeline.runner import Pipeline
from chartagger.progress import track
from chartagger.text.diacritics import written_labels
from chartagger.text.normalize import is_plain, normalize, normalize_with_origins
from scripts.recipes.conventions.closed_classes import closed_classes, is_listed, key
from scripts.recipes.conventions.treebank import NAME, OPEN_CLASSES, Treebank
from scripts.recipes.relabelling import Word, as_read, of_pieces, without_analysis
from scripts.recipes.teachers.distillation import LEAST_CONFIDENCE, SENTENCES_AT_ONCE

_RUNNERS_UP = 5
# The teacher's log probability for a reading that only the dictionary offers.
_UNOFFERED = -7.0
_CERTAIN = 0.998
_CONFLICT_COST = 7.0
_NAME_CONFLICT_COST = 1.5
# The least weight of the priors, once the vowels speak against the teacher's first choice.
_WEIGHT_ONCE_OVERRULED = 0.4
_DISTINCT = {"ADP", "PRON"}
_NEAR_TAG_COST, _CLASH = 1.5, 7.5
_PRONOUN = re.compile("[هكن].?.?|[يىو]ا?|ة")
# What a word that the dictionary lacks costs: for being new, and for each letter and each clitic.
_NEW = {NAME: 8.0, "NOUN": 11.0, "ADJ": 12.0, "VERB": 14.0}
_NEW_FUNCTION_WORD, _LETTER, _CLITIC = 22.0, 2.8, 3.0
_GOD = "الله"


class Labeller:
    def __init__(self, teacher: Bundle, treebank: Treebank) -> None:
        self._teacher, self._treebank = teacher, treebank
        self._readings = functools.cache(self._look_up)
        self._support = functools.cache(self._log_probability)

    def label(self, sentences: list[Sentence], weight: float) -> Document:
        """Return the sentences without their diacritics, model-labelled.

        `weight` is that of the dictionary's priors. The further a text is from the teacher's
        training data, the more they should count.
        """
        pipeline, view = Pipeline(self._teacher), self._teacher.shapes.view
        starts, labelled = range(0, len(sentences), SENTENCES_AT_ONCE), []
        for first in track(starts, "labelling", unit="batches", total=len(starts)):
            group = sentences[first : first + SENTENCES_AT_ONCE]
            decoded = Windows(pipeline.batch(group)).decode(
                self._teacher.model, Search(nbest=_RUNNERS_UP, confidence=False, morphology=False)
            )
            ranked = iter(decoded.ranked or ())
            for sentence in group:
                shown = [token for token in sentence.tokens if view(token.text).word]
                labelled.append([self._word(token, next(ranked), weight) for token in shown])
        return Document.from_sentences(map(Sentence.from_parts, filter(None, labelled)))

    def _word(self, token: Token, ranked: Ranked, weight: float) -> Word:
        text, word = token.text, normalize(token.text)
        if not is_plain(word):
            return of_pieces((text, ranked[0][0][-1][1]))
        if settled := self._settled(word):
            return as_read(word, settled)
        ranked = [option for option in ranked if _is_well_formed(word, option[0])] or ranked
        weight = 0 if self._treebank.is_common(word) else weight
        if text == word and (not weight or ranked[0][1] > _CERTAIN):
            scores = {reading: math.log(probability + 1e-9) for reading, probability in ranked}
        else:
            scores = self._rescored(text, ranked, weight)
        best = max(scores, key=scores.__getitem__)
        if 1 / sum(math.exp(score - scores[best]) for score in scores.values()) < LEAST_CONFIDENCE:
            return text, without_analysis(token)
        return as_read(word, _with_months(word, best))

    def _rescored(self, text: str, ranked: Ranked, weight: float) -> dict[Reading, float]:
        """Score the teacher's readings and the dictionary's by the teacher, priors and vowels."""
        word = normalize(text)
        offered = {
            self._in_conventions(word, reading): _UNOFFERED for reading in self._readings(text)
        }
        offered |= {
            reading: max(math.log(probability + 1e-9), _UNOFFERED)
            for reading, probability in ranked
        }
        vowel_costs = {
            reading: self._support(word, reading) - self._support(text, reading)
            for reading in offered
        }
        if vowel_costs[ranked[0][0]] > 1:
            weight = max(weight, _WEIGHT_ONCE_OVERRULED)
        scores = {}
        for reading, score in offered.items():
            cost = vowel_costs[reading]
            if reading[-1][1] == NAME:
                # The dictionary has few of a name's vowellings.
                cost = min(cost, _NAME_CONFLICT_COST)
            scores[reading] = score + weight * self._support(text, reading) - cost
        return scores

    def _settled(self, word: str) -> Reading | None:
        """Return the only reading of the name of God or of a vocative particle, or else None."""
        if word.endswith("لله") and (readings := self._readings(word)):
            best = max(readings, key=readings.__getitem__)
            is_god = pieces(word, best)[-1] in (_GOD, _GOD[1:], _GOD[2:])
            return best if is_god and best[-1][1] == NAME else None
        conjunction = ((1, "CCONJ"),) if word[0] in "وف" else ()
        rest = word[len(conjunction) :]
        tag = next((name for name in (NAME, "PART") if key(rest) in closed_classes()[name]), None)
        return (*conjunction, (len(rest), tag)) if tag else None

    def _look_up(self, text: str) -> dict[Reading, float]:
        """Return the dictionary's readings, in its tags, each with its log probability."""
        dictionary, (word, origins) = shipped_dictionary(), normalize_with_origins(text)
        candidates = dictionary.look_up([word], dialects=False)
        marks = partial_marks(written_labels(text, word, origins))
        against = conflicts(spell(dictionary, candidates), [marks], candidates.word)
        scores = dictionary.priors(candidates) - candidates.misspelling
        scores = scores - _CONFLICT_COST * (against.inner + against.ending + against.shadda)
        best_scores = defaultdict[Reading, float](lambda: -math.inf)
        for prefix, stem, suffix, score in zip(*candidates[1:4], scores.tolist(), strict=True):
            before, after = (
                [(clitic.size, clitic.lexeme.tag) for clitic in affix.clitics]
                for affix in dictionary.affixes_of(prefix, suffix)
            )
            size = len(word) - sum(length for length, _ in before + after)
            tag = TAGS[dictionary.stem_tags[stem]]
            reading = (*before, (size, tag), *after) if size > 0 else ((len(word), tag),)
            best_scores[reading] = max(best_scores[reading], score)
        return dict(best_scores)

    def _log_probability(self, text: str, reading: Reading) -> float:
        """Return the dictionary's log probability of a word with a reading in treebank tags."""
        size, tag = max(reading)
        best = -_NEW.get(tag, _NEW_FUNCTION_WORD) - _LETTER * size - _CLITIC * (len(reading) - 1)
        for other, score in self._readings(text).items():
            if [length for length, _ in other] == [length for length, _ in reading]:
                pairs = zip(reading, other, strict=True)
                cost = sum(_tag_cost(given, listed) for (_, given), (_, listed) in pairs)
                best = max(best, score - cost)
        return best

    def _in_conventions(self, word: str, reading: Reading) -> Reading:
        """Give the function words of a dictionary's reading the treebank's tags."""

        def tag_of(piece: str, tag: str) -> str:
            if len(piece) == 1 or tag in ("PRON", "VERB", "ADJ", NAME, "NUM"):
                return tag
            return self._treebank.function_tag(piece, surely=tag in OPEN_CLASSES) or tag

        tagged = zip(pieces(word, reading), reading, strict=True)
        return tuple((length, tag_of(piece, tag)) for piece, (length, tag) in tagged)


def _tag_cost(tag: str, listed: str) -> float:
    """Return the cost of giving `tag` to a segment that the dictionary lists as `listed`.

    The dictionary and the treebank differ on most function words, but not on `_DISTINCT`.
    """
    if tag == listed:
        return 0
    if {tag, listed} & _DISTINCT and listed not in OPEN_CLASSES and tag != "CCONJ":
        return _CLASH
    number = tag_number(tag)
    is_near = FAMILIES[number, TAGS.index(listed)] or (IS_CLOSED[number] and listed != "VERB")
    return _NEAR_TAG_COST if is_near else _CLASH


def _is_well_formed(word: str, reading: Reading) -> bool:
    """Tell whether a reading has at most one content word, and only a real pronoun after it."""
    tags, cut = [tag for _, tag in reading], pieces(word, reading)
    is_pronoun = len(cut) == 1 or tags[-1] != "PRON" or tags[-2] not in OPEN_CLASSES
    has_one_host = sum(tag in (*OPEN_CLASSES, "X") for tag in tags) < 2
    return has_one_host and (is_pronoun or bool(_PRONOUN.fullmatch(cut[-1])))


def _with_months(word: str, reading: Reading) -> Reading:
    """Remove the tag of a month that was taken for a name, as a few months can be."""
    if reading[-1][1] == NAME and is_listed(word[-reading[-1][0] :], "calendar"):
        return (*reading[:-1], (reading[-1][0], UNTAGGED))
    return reading
