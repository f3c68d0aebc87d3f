"""Labelled sentences with the particles that news lacks, and with spaces left out after them."""

from __future__ import annotations

import random
import re
from collections.abc import Iterable, Iterator

from chartagger.text.normalize import is_plain
from chartagger.training.examples import UNANALYSED
from scripts.recipes.conventions.closed_classes import closed_classes
from scripts.recipes.conventions.treebank import NAME
from scripts.recipes.relabelling import Word, of_pieces

# The chance that the space after a particle is left out. All of these end in a letter that does
# not join, so the word looks almost the same.
_UNSPACED = {"يا": 0.5, "ما": 0.25, "لا": 0.2}
_BEFORE_GOD = 0.5
_QUESTION = 0.12
_FRONTED = 0.35
_VOCATIVE = 0.06
_CONJOINED = 0.12
_INVOKED = 0.02
_BY_NAME = 0.25
_UNJOINED = "اءدذرزو"
_ASKED = re.compile("لم|لن|لا|ليس.*|لست.*|هذ[اه]|هو|هي|أنت.*|هناك|كان|عند|لدي")
_ENDS = (".", "!", "؟")
_QUESTION_MARK = of_pieces(("؟", "PUNCT"))


def with_particles(sentences: Iterable[list[Word]], rng: random.Random) -> Iterator[list[Word]]:
    addressed: list[Word] = []
    nouns: list[Word] = []
    for words in sentences:
        if all(parts[0].tag != UNANALYSED for _, parts in words[:3]):
            words = _as_question(words, rng) or _fronted(words, rng) or words
        if addressed and words[-1][0] in _ENDS and rng.random() < _VOCATIVE:
            called, at = rng.choice(addressed), rng.choice((0, -1, -1))
            call = [of_pieces((_vocative(called[0]), "PART")), called]
            words = [*words[:at], *call, *words[at:]]
        addressed += filter(_may_be_addressed, words)
        nouns += (word for word in words if _is_definite_noun(word) and word[0][-1] in _UNJOINED)
        if nouns and rng.random() < _INVOKED:
            words = [*_invocation(nouns, rng), *words]
        yield _unspaced(_conjoined(words, rng), rng)


def _tags(word: Word) -> list[str]:
    return [part.tag for part in word[1]]


def _joined(first: Word, second: Word) -> Word:
    return first[0] + second[0], first[1] + second[1]


def _may_be_addressed(word: Word) -> bool:
    text, tags = word[0], _tags(word)
    is_possessed = tags == ["NOUN", "PRON"] and text.endswith("ي")
    is_short = tags in (["NOUN"], [NAME]) and len(text) < 5 and not text.startswith("ال")
    is_agent = tags == ["NOUN"] and text.startswith("الم")
    return is_plain(text) and (is_possessed or is_short or is_agent)


def _vocative(called: str) -> str:
    if not called.startswith("ال"):
        return "يا"
    return "أيتها" if called.endswith(("ة", "ات")) else "أيها"


def _as_question(words: list[Word], rng: random.Random) -> list[Word] | None:
    """Perhaps turn a sentence into a question with the prefix أ, or else return None."""
    if len(words) < 3 or words[-1][0] not in _ENDS:
        return None
    had_particle = words[0][0] == "هل"
    first, *rest = words[had_particle:]
    is_second_person = _tags(first)[0] == "VERB" and first[0].startswith("ت")
    is_particle = _ASKED.fullmatch(first[0][: first[1][0].length])
    is_verb = _tags(first)[0] == "VERB" and had_particle and first[0][0] not in "اأإآ"
    if (is_second_person or is_particle or is_verb) and rng.random() < _QUESTION + had_particle / 2:
        return [_joined(of_pieces(("أ", "PART")), first), *rest[:-1], _QUESTION_MARK]
    return None


def _fronted(words: list[Word], rng: random.Random) -> list[Word] | None:
    """Perhaps recast a subject and its predicate as أما … فـ or as إن … لـ, or else return None."""
    if len(words) < 3 or rng.random() > _FRONTED:
        return None
    subject, predicate, *rest = words
    is_definite = _tags(subject) == ["NOUN"] and subject[0].startswith("ال")
    is_definite = is_definite or _tags(subject) == ["NOUN", "PRON"]
    tag = _tags(predicate)[0]
    if not is_definite or tag not in ("ADJ", "NOUN", "VERB") or predicate[0].startswith("ال"):
        return None
    if tag != "VERB" and rng.random() < 0.5:
        opening, clitic = ("إن", "PART"), ("ل", "PART")
    else:
        opening, clitic = ("أما", "PART"), ("ف", "CCONJ")
    return [of_pieces(opening), subject, _joined(of_pieces(clitic), predicate), *rest]


def _conjoined(words: list[Word], rng: random.Random) -> list[Word]:
    """Perhaps put و or ف before the first word, so that opening words are seen with one too."""
    first = words[0]
    is_free = is_plain(first[0]) and not {"CCONJ", UNANALYSED} & set(_tags(first))
    is_free = is_free and (first[0][0], _tags(first)[0]) != ("أ", "PART")
    if not is_free or rng.random() > _CONJOINED:
        return words
    return [_joined(of_pieces((rng.choice("ووف"), "CCONJ")), first), *words[1:]]


def _invocation(nouns: list[Word], rng: random.Random) -> list[Word]:
    """Return a listed name of God, or a definite noun and لله, as in الأمر لله."""
    if rng.random() < _BY_NAME:
        return [of_pieces((rng.choice(sorted(closed_classes()[NAME])), NAME))]
    return [rng.choice(nouns), of_pieces(("ل", "ADP"), ("له", NAME))]


def _is_definite_noun(word: Word) -> bool:
    return _tags(word) == ["NOUN"] and word[0].startswith("ال") and is_plain(word[0])


def _unspaced(words: list[Word], rng: random.Random) -> list[Word]:
    """Join some words to the one before, as writers do after يا, ما and لا, and before لله."""
    joined = words[:1]
    for word in words[1:]:
        text, parts = last = joined[-1]
        if word[0] == "لله" or (word[0] == "الله" and _tags(last)[-1] == "VERB"):
            chance = _BEFORE_GOD * (text[-1] in _UNJOINED and is_plain(text))
        else:
            is_bare = _tags(word)[0] != "CCONJ" and len(word[0]) < 8
            chance = is_bare * _UNSPACED.get(text[-parts[-1].length :], 0)
            chance *= _tags(last)[-1] in ("PART", "DET", "AUX")
        is_labelled = UNANALYSED not in _tags(word) + _tags(last)
        if is_plain(word[0]) and is_labelled and rng.random() < chance:
            joined[-1] = _joined(last, word)
        else:
            joined.append(word)
    return joined
