"""From one candidate to strings: its segments' forms, lemmas and features."""

from __future__ import annotations

import functools

from chartagger.document import Morphology, Part
from chartagger.morphology.dictionary import Clitic, Dictionary
from chartagger.morphology.morphs import Lexeme
from chartagger.splits.restoring import with_madda_undone

# The words that the dialects shorten to one letter before a host, by that letter and its tag.
SHORTENED = {
    ("ع", "ADP"): "على",
    ("ف", "ADP"): "في",
    ("م", "ADP"): "من",
    ("م", "PART"): "ما",
    ("ه", "DET"): "ها",
}


def morphology_of(
    dictionary: Dictionary, prefix: int, stem: int, suffix: int, features: str
) -> Morphology:
    """The morphology of a candidate's host."""
    before, after = dictionary.affixes_of(prefix, suffix)
    lemma, headword, _, root, pattern, gloss = dictionary.lexeme_of(stem)
    lengths = len(before.alone), len(after.alone)
    return Morphology(lemma, headword, root, pattern, gloss, features, False, *lengths)


@functools.lru_cache(1 << 10)
def lexeme_morphology(lexeme: Lexeme, features: str) -> Morphology:
    lemma, headword, _, root, pattern, gloss = lexeme
    return Morphology(lemma, headword, root, pattern, gloss, features)


def clitic_part(clitic: Clitic) -> Part:
    morphology = lexeme_morphology(clitic.lexeme, clitic.features)
    return Part(clitic.size, clitic.form, clitic.lexeme.tag, morphology)


def form_of(dictionary: Dictionary, prefix: int, stem: int, suffix: int) -> str:
    """A candidate's host as it is spelled alone."""
    before, after = dictionary.affixes_of(prefix, suffix)
    letters = dictionary.stems.spelling(stem)
    if dictionary.paradigm_of(stem)[0] == "other":
        lemma = dictionary.lexeme_of(stem).lemma
        if after.clitics and letters[:-1] == lemma[:-1]:
            return lemma  # على, from عليه
        if lemma.startswith("ال") and letters.startswith("ل"):
            # After ل the article has lost its alef, and before another ل all of itself.
            if lemma[1:] == letters:
                return lemma
            has_lost_lam = lemma[2:3] == "ل" or letters[1:] not in ("ذي", "تي", "ذين")
            return "ا" + "ل" * has_lost_lam + letters
    form = before.alone + letters + after.alone
    return with_madda_undone(form, dictionary.lexeme_of(stem).lemma) if after.clitics else form
