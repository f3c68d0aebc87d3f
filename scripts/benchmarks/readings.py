"""Score the reading of one bracketed word in each everyday sentence, by kind of difficulty."""

from __future__ import annotations

import argparse
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import chartagger
from chartagger import Tagger
from chartagger.evaluation.result_table import Table
from chartagger.evaluation.scores import percent
from chartagger.text.decoding import read_lines

DEV = Path(__file__).parents[1] / "everyday" / "readings-dev.tsv"

_COLUMNS = ("kind", "sentence", "field", "expected", "today")
_HOST_FIELDS = ("lemma", "headword", "root")
_FEATURES = (
    "Aspect",
    "Case",
    "Definite",
    "Gender",
    "Mood",
    "Number",
    "Person",
    "PronType",
    "Voice",
)
_FIELDS = ("analysis", "vowelled", *_HOST_FIELDS, *_FEATURES)
_BRACKETED = re.compile(r"([^\[\]]*)\[([^\[\]\s]+)\]([^\[\]]*)")


class Case(NamedTuple):
    """A sentence with one word in brackets, and the values of one field that are right for it."""

    kind: str
    sentence: str
    field: str
    expected: str


def read_cases(path: Path) -> list[Case]:
    rows = [line.split("\t") for line in read_lines(path)]
    if not rows or tuple(rows[0]) != _COLUMNS:
        raise chartagger.ChartaggerError(f"{path}:1: expected the columns {', '.join(_COLUMNS)}")
    cases = []
    for number, cells in enumerate(rows[1:], start=2):
        if not "".join(cells).strip():
            continue
        if len(cells) != len(_COLUMNS):
            fault = f"expected {len(_COLUMNS)} cells, found {len(cells)}"
        elif not _BRACKETED.fullmatch(cells[1]):
            fault = "expected exactly one word in brackets"
        elif cells[2] not in _FIELDS:
            fault = f"unknown field {cells[2]!r}"
        else:
            cases.append(Case(*cells[:-1]))
            continue
        raise chartagger.ChartaggerError(f"{path}:{number}: {fault}")
    return cases


def reading(tagger: Tagger, case: Case) -> str:
    """The field's value for the bracketed word, from a tagger that was loaded with vowels."""
    before, word, after = re.split(r"[\[\]]", case.sentence)
    start, end = len(before), len(before) + len(word)
    # Words that were run together come back as several tokens.
    tokens = [
        token
        for token in tagger.tag(before + word + after).tokens
        if token.start < end and start < token.end
    ]
    if case.field == "analysis":
        return "+".join(f"{part.form}/{part.tag}" for token in tokens for part in token.parts)
    if case.field == "vowelled":
        return "".join(token.vowelled or token.text for token in tokens)
    if case.field in _HOST_FIELDS:
        return "+".join(getattr(token.host, case.field) or "_" for token in tokens)
    return "+".join(token.host.features.get(case.field, "_") for token in tokens)


def is_expected(found: str, expected: str) -> bool:
    """In `expected`, `|` parts values that are equally right, and `*` is any tag."""
    pattern = re.escape(unicodedata.normalize("NFC", expected))
    pattern = pattern.replace(r"\|", "|").replace(r"\*", "[A-Z]+")
    return bool(re.fullmatch(pattern, unicodedata.normalize("NFC", found)))


def scores(cases: Sequence[Case], readings: dict[str, list[str]]) -> Table:
    """The percentage right for each model, by kind, and then for standard Arabic and dialects."""
    groups: dict[str, list[int]] = {}
    totals: dict[str, list[int]] = {}
    for index, case in enumerate(cases):
        groups.setdefault(case.kind, []).append(index)
        total = "all dialect kinds" if case.kind.startswith("dialect") else "all standard kinds"
        totals.setdefault(total, []).append(index)
    rows = [
        [name, len(indices)]
        + [
            percent(is_expected(found[index], cases[index].expected) for index in indices)
            for found in readings.values()
        ]
        for name, indices in (groups | totals).items()
    ]
    return Table("readings", ["kind", "inputs", *readings], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, default=DEV, help="default: the dev set")
    parser.add_argument("--models", nargs="+", default=["msa", "open"], help="names or paths")
    parser.add_argument("--failures", action="store_true", help="list the wrong readings too")
    arguments = parser.parse_args()
    readings = {}
    try:
        cases = read_cases(arguments.file)
        for model in arguments.models:
            tagger = chartagger.load(model, vowels=True)
            readings[model] = [reading(tagger, case) for case in cases]
    except chartagger.ChartaggerError as error:
        raise SystemExit(str(error)) from None
    if arguments.failures:
        for model, values in readings.items():
            for case, found in zip(cases, values, strict=True):
                if not is_expected(found, case.expected):
                    print(model, *case, found, sep="\t")
    print(scores(cases, readings).text())


if __name__ == "__main__":
    main()
