"""The queries of `find`: positions with spaces between them, each a list of conditions."""

from __future__ import annotations

import difflib
import re
from typing import NamedTuple

from chartagger.errors import ChartaggerError
from chartagger.morphology.features import VALUES
from chartagger.text.characters import is_invisible
from chartagger.text.tokens import shape_of

FIELDS = ("lemma", "headword", "root", "pattern", "gloss", "tag", "form", "word")
# The name of the condition that a word without a name stands for.
BARE = ""
ANY_WORD = "*"

_EXAMPLE = "root=كتب,tag=VERB lemma=رسالة"
_MOST_POSITIONS = 20
_KNOWN_NAMES = {name.lower(): name for name in (*FIELDS, *VALUES)}
_NAME = r"[A-Za-z][A-Za-z0-9\[\]]*"
_CONDITION = re.compile(rf"({_NAME})(!?=)(.*)")
# An Arabic keyboard's comma serves too.
_COMMA = re.compile(rf"[,،](?={_NAME}!?=)")
_SPACE_AFTER_COMMA = re.compile(rf"(?<=[^\s=][,،])\s+(?={_NAME}!?=)")
_SPACED_SIGN = re.compile(r"\s+(!?=|\|)\s*")


class Condition(NamedTuple):
    # One of `FIELDS`, a feature's name, or `BARE`.
    name: str
    # It holds if any of these does, or with `negated` if none does.
    values: tuple[str, ...]
    negated: bool = False

    @property
    def is_feature(self) -> bool:
        return self.name[:1].isupper()


# The conditions on one word. There are none for `ANY_WORD`.
Position = tuple[Condition, ...]


def bad_query(cause: str) -> ChartaggerError:
    return ChartaggerError(f"bad query: {cause}. A good one is '{_EXAMPLE}'")


def parse_query(text: str) -> list[Position]:
    # Arabic that is pasted between Latin letters often brings direction marks with it.
    visible = "".join(char for char in text if not is_invisible(char) or char == "\u200d")
    positions = _SPACE_AFTER_COMMA.sub("", _SPACED_SIGN.sub(r"\1", visible)).split()
    if not positions:
        raise bad_query("it is empty")
    if len(positions) > _MOST_POSITIONS:
        raise bad_query(f"it has {len(positions)} words, and the most is {_MOST_POSITIONS}")
    return [
        tuple(_condition(piece) for piece in _COMMA.split(position) if piece != ANY_WORD)
        for position in positions
    ]


def _condition(text: str) -> Condition:
    if match := _CONDITION.fullmatch(text):
        name, sign, values = match.groups()
        return Condition(_name(name), _values(text, values), negated=sign == "!=")
    if len(text) > 1 and (re.match(f"{_NAME}:(?!//)", text) or "=" in text):
        raise bad_query(f"{text!r} is not NAME=VALUE, with a name such as {', '.join(FIELDS)}")
    words = _values(text, text)
    if any(map(has_wildcard, words)):
        raise bad_query(f"a bare word takes no wildcard: write word={text} or lemma={text}")
    return Condition(BARE, words)


def has_wildcard(value: str) -> bool:
    """Whether * or ? is a wildcard here. Without letters or digits, each stands for itself."""
    return ("*" in value or "?" in value) and any(map(str.isalnum, value))


def _name(typed: str) -> str:
    if known_name := _KNOWN_NAMES.get(typed.lower()):
        return known_name
    # A corpus may have features of its own, whose names start with a capital.
    if typed[0].isupper() and not typed.isupper():
        return typed
    nearest = difflib.get_close_matches(typed.lower(), _KNOWN_NAMES, n=1)
    suggestion = f" (did you mean {_KNOWN_NAMES[nearest[0]]!r}?)" if nearest else ""
    raise bad_query(
        f"unknown name {typed!r}{suggestion}: choose from {', '.join(FIELDS)}, "
        "or a feature such as Case"
    )


def _values(condition: str, text: str) -> tuple[str, ...]:
    if len(text) == 1:
        return (text,)
    values = tuple(text.split("|"))
    if not all(values):
        raise bad_query(f"{condition!r} lacks a value" if condition else "a condition is empty")
    for value in values:
        if len(value) > 1 and "=" in value and shape_of(value) != "url":
            raise bad_query(f"{condition!r} has two signs of =: put a comma between conditions")
        if re.search("[,،]", value) and len(value) > 1 and shape_of(value) != "number":
            raise bad_query(f"{condition!r} has a stray comma: put | between alternatives")
        if len(value) > 2 and value[0] + value[-1] in ('""', "''", "[]"):
            raise bad_query(f"{condition!r} needs no quotes or brackets")
    return values
