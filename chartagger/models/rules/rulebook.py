"""The rule file: reading it, and applying its lexicon, morphology and syntax analysers in turn."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from chartagger.errors import RowError

_SECTIONS = ("sets", "lexicon", "morphology", "syntax", "grammar")
_ELEMENT = re.compile(r"\{([^{}]*)\}(\??)|\\(.)|(.)")
# A pattern may have only this many stars and sets, so that matching it cannot take long.
_MOST_STARS = 2
_MOST_SETS = 8


class Piece(NamedTuple):
    """A segment's text, and whether it is the first and the last segment of its word."""

    text: str
    first: bool
    last: bool


class Firing(NamedTuple):
    """The name of a rule that matched a segment, and the tag that it gives."""

    rule: str
    tag: str


@dataclass(frozen=True)
class _Condition:
    """Holds for a segment that matches the pattern, or that already has one of the tags."""

    pattern: re.Pattern[str]
    tags: frozenset[str]

    def holds(self, piece: Piece, firing: Firing | None) -> bool:
        if firing and firing.tag in self.tags:
            return True
        # A tab marks a side on which the word goes on, and a space one on which it ends.
        sides = " \t"[not piece.first], " \t"[not piece.last]
        return bool(self.pattern.fullmatch(f"{sides[0]}{piece.text}{sides[1]}"))


class _Rule(NamedTuple):
    section: str
    firing: Firing
    word: _Condition
    # What the neighbour at each offset must be.
    context: dict[int, _Condition]


class Rulebook:
    def __init__(self, lines: Sequence[str], name: str) -> None:
        self.lines = list(lines)
        self._sets: dict[str, str] = {}
        self._rules: list[_Rule] = []
        self._clauses: list[tuple[str, list[str]]] = []
        for number, section, label, terms in _entries(lines, name):
            try:
                self._add(section, label, terms)
            except ValueError as error:
                raise RowError(name, number, str(error)) from None
        self.tags = {rule.firing.tag for rule in self._rules}
        self.tags.update(tag for _, clause in self._clauses for tag in clause)
        self._candidates = functools.lru_cache(1 << 16)(
            lambda piece: [rule for rule in self._rules if rule.word.holds(piece, None)]
        )

    def _add(self, section: str, label: str, terms: list[str]) -> None:
        if section == "sets":
            self._sets[label] = "|".join(map(re.escape, dict.fromkeys(terms)))
        elif section == "grammar":
            self._clauses.append((f"grammar:{label}", terms))
        else:
            groups: dict[int, list[str]] = {0: []}
            offset = 0
            for term in terms[1:]:
                if term in ("after", "before"):
                    offset = -1 if term == "after" else 1
                    groups[offset] = []
                else:
                    groups[offset].append(term)
            if not all(groups.values()):
                raise ValueError('expected a pattern after the tag, and after "after" or "before"')
            (_, word), *context = zip(groups, map(self._condition, groups.values()), strict=True)
            firing = Firing(f"{section}:{label}", terms[0])
            self._rules.append(_Rule(section, firing, word, dict(context)))

    def _condition(self, terms: list[str]) -> _Condition:
        """The condition that any of the terms holds. A term is a pattern, or a tag in `<>`."""
        tags = {term for term in terms if len(term) > 2 and term[0] + term[-1] == "<>"}
        choices = [self._expression(term) for term in terms if term not in tags]
        return _Condition(
            re.compile("|".join(choices) or "(?!)"), frozenset(tag[1:-1] for tag in tags)
        )

    def _expression(self, pattern: str) -> str:
        """The regular expression for a rule's pattern, with the side marks that `holds` adds."""
        if pattern.count("*") > _MOST_STARS or pattern.count("{") > _MOST_SETS:
            raise ValueError(f"{pattern} has more than {_MOST_STARS} stars or {_MOST_SETS} sets")
        joined_before = len(pattern) > 1 and pattern.startswith("+")
        joined_after = len(pattern) > 1 and pattern.endswith("+") and not pattern.endswith("\\+")
        expression = []
        for name, optional, escaped, char in _ELEMENT.findall(
            pattern[joined_before : len(pattern) - joined_after]
        ):
            if char in ("{", "}") or (not char and not escaped and name not in self._sets):
                raise ValueError(f"{pattern} names no set that is defined above it")
            if escaped or char:
                expression.append({".": r"\S", "*": r"\S*"}.get(char) or re.escape(escaped or char))
            else:
                expression.append(f"(?:{self._sets[name]}){optional}")
        return (
            ("\t" if joined_before else r"\s")
            + "".join(expression)
            + ("\t" if joined_after else r"\s")
        )

    def apply(self, pieces: Sequence[Piece]) -> list[Firing | None]:
        """What fired for each segment of a sentence; None where nothing did."""
        fired: list[Firing | None] = [None] * len(pieces)

        def fits(rule: _Rule, index: int) -> bool:
            return all(
                0 <= index + offset < len(pieces)
                and condition.holds(pieces[index + offset], fired[index + offset])
                for offset, condition in rule.context.items()
            )

        for section in _SECTIONS[1:4]:
            for index, piece in enumerate(pieces):
                if not fired[index]:
                    rules = (rule for rule in self._candidates(piece) if rule.section == section)
                    fired[index] = next((rule.firing for rule in rules if fits(rule, index)), None)
        for index in range(len(pieces)):
            fired[index] = fired[index] or self._complete_clause(fired, index)
        return fired

    def _complete_clause(self, fired: list[Firing | None], index: int) -> Firing | None:
        """The tag that completes a grammar rule whose other tags stand around this segment."""
        for name, clause in self._clauses:
            for place, tag in enumerate(clause):
                window = fired[max(0, index - place) : index - place + len(clause)]
                with_gap = [*clause[:place], None, *clause[place + 1 :]]
                if [firing and firing.tag for firing in window] == with_gap:
                    return Firing(name, tag)
        return None


def _entries(lines: Sequence[str], name: str) -> Iterator[tuple[int, str, str, list[str]]]:
    """The line number, section, name and terms of each rule or set."""
    entries: list[tuple[int, str, str, list[str]]] = []
    section = ""
    for number, line in enumerate(lines, 1):
        text = line.strip()
        label, colon, rest = text.partition(":")
        if not text or text.startswith("#"):
            continue
        if text.startswith("[") and text.endswith("]"):
            section = text[1:-1].strip().lower()
            if section not in _SECTIONS:
                raise RowError(name, number, f"expected one of the sections {', '.join(_SECTIONS)}")
        elif line[0].isspace() and entries and entries[-1][1] == section:
            entries[-1][3].extend(text.split())
        elif section and colon and rest.split() and len(label.split()) == 1:
            entries.append((number, section, label.strip(), rest.split()))
        else:
            raise RowError(name, number, "expected `name: TAG pattern ...` under a [section]")
    return iter(entries)
