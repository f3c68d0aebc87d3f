"""Turning PADT's catch-all tag X into names, or into tokens that have no analysis."""

from __future__ import annotations

import re

from chartagger import Document, Token
from chartagger.document import UNTAGGED, Part, Parts
from chartagger.models.base import Search
from chartagger.models.bundle import Bundle
from chartagger.morphology.dictionary import shipped_dictionary
from chartagger.pipeline.runner import Pipeline
from chartagger.text.cutting import place_forms
from chartagger.text.normalize import is_plain, normalize
from chartagger.text.tokens import shape_of
from chartagger.training.examples import UNANALYSED
from scripts.recipes.conventions.closed_classes import is_listed, key
from scripts.recipes.conventions.treebank import (
    ABSENT,
    LOOKS_ORDINARY,
    NAME,
    OPEN_CLASSES,
    Treebank,
    class_scores,
    is_listed_name,
)
from scripts.recipes.relabelling import map_tokens, without_analysis

_PROCLITICS = re.compile("([وف]?)([بل]?)")
# Names are about half of the X tokens and a twentieth of all, so weak evidence is enough there.
_NAME_PROBABILITY = 0.15
# More is needed if the dictionary has the word, but not as a name.
_UNLISTED_NAME_PROBABILITY = 0.6
_SURE = 0.85
# In the treebank this spelling is far more often a careless على than the name.
_ALI = "علي"
_GOD = ("الله", "لله", "له")
# A tagging that a word has this often in the treebank is within its conventions.
_ALLOWED_SHARE = 0.05


def from_treebank(document: Document, treebank: Treebank) -> Document:
    return map_tokens(document, lambda token: _from_treebank(token, treebank))


def _from_treebank(token: Token, treebank: Treebank) -> Parts:
    *before, last = token.parts
    if any(part.tag == "X" for part in before):
        return without_analysis(token)
    as_name = (*before, last._replace(tag=NAME))
    if last.tag != "X":
        is_place = last.tag == "NOUN" and is_listed_name(last.form)
        is_name = is_place or (last.tag in ("NOUN", "ADJ") and treebank.is_name(last.form))
        return as_name if is_name else token.parts
    if shape_of(token.text) == "latin" or last.form == _ALI:
        return as_name
    if len(normalize(token.text)) == 1:
        return token.parts  # an initial or an era, such as د and م
    if before:
        return as_name if treebank.is_name(last.form) else without_analysis(token)
    return _as_name(token.text, treebank) or without_analysis(token)


def _as_name(text: str, treebank: Treebank) -> Parts | None:
    """Analyse a token that is tagged X as a name, or return None if it may not be one.

    Its first letters are cut off as clitics if the rest is a commoner name than the whole.
    """
    clitics, times = _PROCLITICS.match(text), treebank.unanalysed[key(text)]
    assert clitics
    letters = [letter for letter in clitics.groups() if letter]
    for count in range(len(letters), 0, -1):
        stem = text[count:]
        if len(stem) > 3 and treebank.unanalysed[key(stem)] > times and treebank.is_name(stem):
            tags = ["CCONJ" if letter in "وف" else "ADP" for letter in letters[:count]]
            return place_forms(text, (*letters[:count], stem), (*tags, NAME))
    # A rare word that starts with و is as likely to be two words as one.
    is_frequent = treebank.is_name(text) and (text[0] != "و" or times > 5)
    is_foreign = is_plain(text) and not letters and not LOOKS_ORDINARY.search(text)
    is_foreign = is_foreign and not len(shipped_dictionary().look_up([text], dialects=False).word)
    is_name = is_frequent or is_foreign or is_listed_name(text)
    return (Part(len(text), text, NAME),) if is_name else None


def with_places(document: Document) -> Document:
    """Retag as names the places and the like that a teacher or the treebank calls nouns."""

    def relabel(token: Token) -> Parts:
        *before, last = token.parts
        is_name = last.tag == "NOUN" and is_listed_name(last.form)
        return (*before, last._replace(tag=NAME)) if is_name else token.parts

    return map_tokens(document, relabel)


def without_doubtful(document: Document, treebank: Treebank) -> Document:
    """Remove the tag of a teacher's name that the treebank and the dictionary find ordinary."""

    def relabel(token: Token) -> Parts:
        *before, last = token.parts
        if last.tag != NAME or last.form in _GOD or not treebank.is_mostly_ordinary(last.form):
            return token.parts
        scores = class_scores(last.form)
        is_doubtful = max(scores["NOUN"], scores["ADJ"]) > scores[NAME]
        return (*before, last._replace(tag=UNTAGGED)) if is_doubtful else token.parts

    return map_tokens(document, relabel)


def from_pud(document: Document, treebank: Treebank) -> Document:
    """Keep only those of PUD's labels that cannot go against the treebank's conventions."""

    def relabel(token: Token) -> Parts:
        tags, taggings = [part.tag for part in token.parts], treebank.taggings[key(token.text)]
        stems = [part for part in token.parts if part.tag in OPEN_CLASSES]
        if any(stem.tag == "NOUN" and is_listed_name(stem.form) for stem in stems):
            return without_analysis(token)
        if taggings[tuple(tags)] > _ALLOWED_SHARE * taggings.total():
            return token.parts
        if len(stems) != 1 or treebank.is_ordinary(stems[0].form):
            return without_analysis(token)
        if not set(tags) <= {"CCONJ", "ADP", "PRON", stems[0].tag} or {"ADP", "VERB"} <= set(tags):
            return without_analysis(token)
        return without_analysis(token) if is_listed(stems[0].form, "calendar") else token.parts

    return map_tokens(document, relabel)


def fill_in(document: Document, treebank: Treebank, teacher: Bundle) -> Document:
    """Analyse the unanalysed tokens by a teacher that was trained without them."""
    guessed = map_tokens(document, lambda token: token.parts)
    Pipeline(teacher, Search(nbest=4, morphology=False)).tag(guessed.sentences)
    guesses = iter(guessed.tokens)

    def settle(token: Token) -> Parts:
        ranked = next(guesses).ranked_parts
        if token.parts[0].tag != UNANALYSED:
            return token.parts
        names = [(parts, probability) for parts, probability in ranked if parts[-1].tag == NAME]
        if names and not treebank.is_ordinary(token.text):
            is_unlisted = class_scores(names[0][0][-1].form)[NAME] == ABSENT
            doubted = is_unlisted and shipped_dictionary().knows(normalize(token.text))
            least = _UNLISTED_NAME_PROBABILITY if doubted else _NAME_PROBABILITY
            if sum(probability for _, probability in names) > least:
                return names[0][0]
        return ranked[0][0] if ranked[0][1] > _SURE else token.parts

    return map_tokens(document, settle)
