"""What the treebank and the dictionary say of a word, whatever its context."""

from __future__ import annotations

import functools
import math
import re
from collections import Counter, defaultdict

import numpy as np

from chartagger import Document
from chartagger.morphology.dictionary import shipped_dictionary
from chartagger.morphology.index import lengths_of
from chartagger.morphology.morphs import TAGS
from chartagger.text.normalize import normalize
from scripts.recipes.conventions.closed_classes import is_listed, key

NAME = "PROPN"
OPEN_CLASSES = ("NOUN", "VERB", "ADJ", NAME)
# The score of a class that the dictionary does not give a word.
ABSENT = -99.0
# Ordinary words that the treebank's lexicon lacked mostly look like this.
LOOKS_ORDINARY = re.compile("^(و|ب|ل)?(ال|لل)|ة$|ات$")

_NAME_SHARE = 0.7
# How much likelier than the noun the dictionary must find the name, as a log probability.
_NAME_MARGIN = 5.0
_OFTEN = 8
# A word is a function word if the treebank tags it as one this often.
_FUNCTION_SHARE = 0.7


@functools.cache
def class_scores(form: str) -> defaultdict[str, float]:
    """Return the dictionary's log probability of each class, for a word without clitics."""
    dictionary, word = shipped_dictionary(), normalize(form)
    candidates = dictionary.look_up([word], dialects=False)
    starts, ends = dictionary.hosts(candidates, lengths_of([word]))
    candidates = candidates.take((starts == 0) & (ends == len(word)))
    weights = np.exp(dictionary.priors(candidates) - candidates.misspelling, dtype=float)
    totals = zip(TAGS, np.bincount(dictionary.stem_tags[candidates.stem], weights), strict=False)
    return defaultdict(lambda: ABSENT, {tag: math.log(total) for tag, total in totals if total})


def is_listed_name(form: str) -> bool:
    """Whether a word that a corpus calls a noun is a name. Months and days are not."""
    scores = class_scores(form)
    # Some countries are spelled like their own adjective, which a corpus would not call a noun.
    rivals = scores["NOUN"] + _NAME_MARGIN, scores["NUM"] + _NAME_MARGIN, scores["ADJ"] - 2
    is_likely = scores[NAME] > max(rivals)
    return (is_likely or is_listed(form, "places")) and not is_listed(form, "calendar")


class Treebank:
    """How often a treebank tags each word as X or as a name, and how it analyses it otherwise."""

    def __init__(self, document: Document) -> None:
        self.unanalysed: Counter[str] = Counter()
        self.taggings: defaultdict[str, Counter[tuple[str, ...]]] = defaultdict(Counter)
        self._tags: defaultdict[str, Counter[str]] = defaultdict(Counter)
        words = Counter((token.text, token.parts) for token in document.tokens)
        for (text, parts), count in words.items():
            if parts[-1].tag in ("X", NAME):
                self.unanalysed[key(parts[-1].form)] += count
            else:
                self.taggings[key(text)][tuple(part.tag for part in parts)] += count
                for part in parts:
                    self._tags[key(part.form)][part.tag] += count

    def is_common(self, word: str) -> bool:
        return self.taggings[key(word)].total() >= _OFTEN

    def _analysed(self, form: str) -> int:
        return max(self._tags[key(form)].total(), self.taggings[key(form)].total())

    def is_name(self, form: str) -> bool:
        """Whether the word is nearly always X, as most names are."""
        times = self.unanalysed[key(form)]
        needed = _OFTEN if LOOKS_ORDINARY.search(form) else 2
        is_often_x = times >= max(needed, _NAME_SHARE * (times + self._analysed(form)))
        scores = class_scores(form)
        is_only_ordinary = scores[NAME] == ABSENT and max(scores.values()) > ABSENT
        if is_only_ordinary and times < 2 * _OFTEN:
            return False
        return len(form) > 1 and is_often_x and not is_listed(form, "calendar")

    def is_ordinary(self, form: str) -> bool:
        return self._analysed(form) > 0 and not self.is_name(form) and not is_listed_name(form)

    def is_mostly_ordinary(self, form: str) -> bool:
        is_seldom_x = self._analysed(form) > 2 * max(1, self.unanalysed[key(form)])
        return is_seldom_x and not is_listed_name(form)

    def function_tag(self, form: str, *, surely: bool = False) -> str | None:
        """Return the commonest of a word's tags that are not of an open class, if it has any.

        With `surely`, the word must nearly always have such a tag.
        """
        seen = self._tags[key(form)]
        closed = Counter(
            {tag: count for tag, count in seen.items() if tag not in (*OPEN_CLASSES, "NUM")}
        )
        enough = max(_OFTEN, _FUNCTION_SHARE * seen.total()) if surely else 1
        return closed.most_common(1)[0][0] if closed.total() >= enough else None
