"""The writer's diacritics as evidence for the tags: the segments that they speak against."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from chartagger.arrays import least_by_group
from chartagger.models.base import SegmentEnds
from chartagger.morphology.dictionary import Dictionary
from chartagger.morphology.fit import FAMILIES
from chartagger.morphology.morphs import TAGS
from chartagger.morphology.vowelled_spelling import conflicts, partial_marks, spell

# The tanwin of اً is common in plain text, and tells the model nothing that the alef does not.
_VOWEL = re.compile("[\u064c-\u0650\u0652]")
_SHADDA = "\u0651"
# The letters alone nearly always settle a word that is longer than this, or that has the article.
_LONGEST = 5
_LONGEST_WITH_ONLY_A_SHADDA = 3
# For a class in the dictionary, the tags that a treebank may give such a word.
_TAGS_OF_CLASS = {
    name: [tag for tag, fits in zip(TAGS, column, strict=True) if fits and tag != "X"]
    for name, column in zip(TAGS, FAMILIES.T, strict=True)
}
# Some nouns, such as بعد and مع, are prepositions in the treebank. They are all common words, whose
# cost (the negative log prior) is below this.
_COMMON_NOUN = 13.0
# Marks that fit only a candidate this much less likely than the best are taken for a mistake.
_MARGIN = 12.0


def has_telling_marks(text: str, word: str) -> bool:
    """Whether the diacritics in `text` could change how its normal spelling `word` is tagged."""
    if len(word) > _LONGEST or word.startswith(("ال", "لل")):
        return False
    is_short = len(word) <= _LONGEST_WITH_ONLY_A_SHADDA
    return bool(_VOWEL.search(text)) or (is_short and _SHADDA in text)


def unlikely_segments(
    dictionary: Dictionary, marked: Sequence[tuple[str, bytes]]
) -> list[tuple[bool, SegmentEnds]]:
    """Find the segments that a word can have only with other vowels than the writer's.

    Args:
        dictionary: The dictionary to look the words up in.
        marked: Each word's normal spelling, with the writer's diacritic label on each letter.

    Returns:
        For each word, whether its diacritics fit a likely candidate, which wrong ones seldom do;
        and the segments that they speak against, each as (index of its last letter, tag).
    """
    candidates = dictionary.look_up([word for word, _ in marked], dialects=False)
    costs = candidates.misspelling - dictionary.priors(candidates)
    is_likely = costs <= least_by_group(costs, candidates.word) + _MARGIN
    candidates, costs = candidates.take(is_likely), costs[is_likely]
    marks = [partial_marks(labels) for _, labels in marked]
    clashes = conflicts(spell(dictionary, candidates), marks, candidates.word)
    shaddas = np.where(clashes.inner + clashes.ending, len(TAGS), clashes.shadda)
    fits = (clashes.inner + clashes.ending == 0) & (
        shaddas == least_by_group(shaddas, candidates.word)
    )
    before, after = dictionary.prefixes.descriptions, dictionary.suffixes.descriptions
    columns = candidates.word, fits, costs < _COMMON_NOUN, dictionary.stem_tags[candidates.stem]
    rows = np.stack([*columns, before[candidates.prefix], after[candidates.suffix]], axis=1)
    # For each word, the segments of the candidates that do not fit, and of those that do.
    ends = [(set[tuple[int, str]](), set[tuple[int, str]]()) for _ in marked]
    for word, is_fitting, is_common, word_class, *affixes in set(map(tuple, rows.tolist())):
        proclitics, enclitics = (
            [(clitic.size, clitic.lexeme.tag) for clitic in dictionary.affix(number).clitics]
            for number in affixes
        )
        size = len(marked[word][0]) - sum(length for length, _ in proclitics + enclitics)
        end = -1
        for length, name in (*proclitics, (size, TAGS[word_class]), *enclitics):
            end += length
            is_preposition = is_fitting and is_common and name == "NOUN"
            tags = _TAGS_OF_CLASS[name] + ["ADP"] * is_preposition
            ends[word][is_fitting].update((max(end, 0), tag) for tag in tags)
    return [
        (bool(fitting) or not others, tuple(sorted(others - fitting)) if fitting else ())
        for others, fitting in ends
    ]
