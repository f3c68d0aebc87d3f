"""The formats of `chartagger inflect`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from chartagger.document import parse_features
from chartagger.formats.escaping import escape_cell
from chartagger.formats.jsonl import to_line
from chartagger.formats.table import aligned
from chartagger.inflection import page
from chartagger.inflection.grids import grids_of
from chartagger.inflection.lexemes import Inflection, Result

_COLUMNS = ("word", "headword", "tag", "root", "gloss", "vowelled", "textbook", "features")


class Writer(NamedTuple):
    write: Callable[[Result], str]
    header: str = ""
    footer: str = ""


def _table(result: Result) -> str:
    return "".join(
        block + "\n" for inflection in result.inflections for block in _blocks(inflection)
    )


def _blocks(inflection: Inflection) -> Iterator[str]:
    _, headword, tag, root, _, gloss = inflection.lexeme
    title = [headword, tag, *(["root", root] if root else []), *([gloss] if gloss else [])]
    yield aligned([title], [False] * len(title))
    for grid in grids_of(inflection):
        # The pronoun has a column of its own, so that no cell mixes the two directions.
        pronouns = tag == "VERB"
        rows = [[grid.title.english, *[""] * pronouns, *(name for name, _ in grid.columns)]]
        rows += [
            [heading.english, *[heading.arabic] * pronouns, *map(" / ".join, cells)]
            for heading, cells in grid.rows
        ]
        yield aligned(rows, [column > 0 for column in range(len(rows[0]))])


def _tsv(result: Result) -> str:
    """A row for each form. A word without forms has one row, with its other cells empty."""
    rows = [
        [result.word, lexeme.headword, lexeme.tag, lexeme.root or "", lexeme.gloss or "", *form]
        for lexeme, forms in result.inflections
        for form in forms
    ]
    rows = rows or [[result.word, *[""] * (len(_COLUMNS) - 1)]]
    return "".join("\t".join(map(escape_cell, row)) + "\n" for row in rows)


def _jsonl(result: Result) -> str:
    lexemes = [
        lexeme._asdict()
        | {
            "forms": [
                form._asdict() | {"features": parse_features(form.features)} for form in forms
            ]
        }
        for lexeme, forms in result.inflections
    ]
    return to_line({"word": result.word, "lexemes": lexemes})


WRITERS = {
    "table": Writer(_table),
    "tsv": Writer(_tsv, header="\t".join(_COLUMNS) + "\n"),
    "jsonl": Writer(_jsonl),
    "html": Writer(page.sections, page.HEADER, page.FOOTER),
}
