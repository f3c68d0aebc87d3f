"""Labelled sentences with other words in them: the persons, commands and names that news lacks."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence

from chartagger import Sentence
from chartagger.formats.base import spell_token
from chartagger.text.normalize import is_plain, normalize
from scripts.recipes.augmentation.generator import Generator, Host, spelled
from scripts.recipes.conventions.treebank import NAME
from scripts.recipes.relabelling import Word

_PRONOUNS = {"ي": 8, "ك": 7, "كم": 3, "نا": 3, "ه": 4, "ها": 2, "هم": 1, "كما": 0.4, "كن": 0.2}
# The chance of each change, for a word that it suits.
_OTHER_STEM = 0.3
_OTHER_PERSON = 0.6
_COMMAND = 0.3
_OTHER_PRONOUN = 0.7
_ADDED_PRONOUN = 0.12
_OTHER_NAME = 0.7
_CLITIC_ON_NAME = 0.25
_LONGEST = 12
# What is left of a preposition that shares its last letter with its pronoun.
_MERGED = {"عل": "على", "إل": "إلى", "ال": "إلى", "لد": "لدى", "م": "من", "ع": "عن", "ف": "في"}
_GOD = ("الله", "لله", "له", "اللهم")


def reword(
    sentences: Sequence[Sentence], generator: Generator, tokens: int, rng: random.Random
) -> Iterator[list[Word]]:
    """Yield about `tokens` reworded tokens, in short sentences or stretches of long ones."""
    while tokens > 0:
        old = [(token.text, token.parts) for token in rng.choice(sentences).tokens]
        first = rng.randrange(len(old) - _LONGEST // 2) if len(old) > _LONGEST else 0
        new: list[Word] = []
        for at in range(first, min(len(old), first + _LONGEST)):
            following = old[at + 1][1][0].tag if at + 1 < len(old) else ""
            _add(new, old[at], following, generator, rng)
        tokens -= len(new)
        yield new


def _add(
    words: list[Word], word: Word, following: str, generator: Generator, rng: random.Random
) -> None:
    """Append a word to `words`, perhaps changed. `following` is the tag that comes after it."""
    previous = words[-1][1][-1].tag if words else ""
    forms, tags = [normalize(part.form) for part in word[1]], [part.tag for part in word[1]]
    if tags[-1] == NAME and is_plain(word[0]) and forms[-1] not in _GOD:
        if rng.random() < _OTHER_NAME:
            forms[-1] = generator.name(rng)
        if len(forms) == 1 and previous != NAME and rng.random() < _CLITIC_ON_NAME:
            # After a preposition, a clitic takes its place.
            replaces = previous == "ADP" and len(words[-1][1]) == 1
            clitics = rng.choice(["ب", "ل", "ل", "وب", "ول"] if replaces else ["و", "و", "ل"])
            del words[len(words) - replaces :]
            forms = [*clitics, *forms]
            tags = [*("CCONJ" if clitic == "و" else "ADP" for clitic in clitics), NAME]
        word = spell_token(forms, tags)
    elif tags[-2:] == ["ADP", "PRON"] and rng.random() < _OTHER_PRONOUN:
        word = spell_token([*forms[:-2], _MERGED.get(forms[-2], forms[-2]), _pronoun(rng)], tags)
    elif host := generator.host(word):
        if rng.random() < _OTHER_STEM:
            host = generator.with_other_stem(host, rng)
        if host.tag == "VERB":
            opens = previous in ("", "PUNCT") or [clitic for clitic, _ in host.before] in (
                ["و"],
                ["ف"],
            )
            host = _other_verb(host, opens, generator, rng) or host
        elif host.tag == "NOUN":
            chance = _OTHER_PRONOUN if host.pronoun else _ADDED_PRONOUN * (following != "NOUN")
            if rng.random() < chance:
                host = generator.possessed(host, _pronoun(rng)) or host
        word = spelled(host)
    words.append(word)


def _pronoun(rng: random.Random) -> str:
    return rng.choices([*_PRONOUNS], [*_PRONOUNS.values()])[0]


def _other_verb(host: Host, opens: bool, generator: Generator, rng: random.Random) -> Host | None:
    """Perhaps inflect a verb anew. `opens` says that it begins its clause, as a command does."""
    kind, pronoun = host.inflection.kind, host.pronoun
    if opens and rng.random() < _COMMAND:
        kind = "imperative"
    elif rng.random() > _OTHER_PERSON:
        return None
    if rng.random() < (_OTHER_PRONOUN if pronoun else 2 * _ADDED_PRONOUN):
        pronoun = "ني" if (drawn := _pronoun(rng)) == "ي" else drawn
        # After a perfect, نا is far more often the subject.
        pronoun = host.pronoun if (pronoun, kind) == ("نا", "perfect") else pronoun
    return generator.conjugated(host, kind, pronoun, rng)
