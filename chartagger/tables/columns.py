"""Finding the column that the user means, and naming the new columns."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Sequence

from chartagger.errors import ChartaggerError
from chartagger.formats.base import shown
from chartagger.progress import notify
from chartagger.tables.base import Table
from chartagger.text.characters import is_invisible

_MOST_LISTED = 60


def _folded(name: str) -> str:
    visible = "".join(char for char in name if not is_invisible(char))
    return " ".join(unicodedata.normalize("NFKC", visible).casefold().split())


def places_of(column: str, names: Sequence[str]) -> list[int]:
    """The indexes of the columns with this name. Case and spacing are ignored if none is exact."""
    exact = [index for index, name in enumerate(names) if name == column]
    return exact or [index for index, name in enumerate(names) if _folded(name) == _folded(column)]


def find_column(column: str | None, names: Sequence[str], source: str) -> int:
    """The index of the column that the user named.

    `column` is taken for a number only if no column has it as its name. `source` names the table in
    errors.
    """
    places = places_of(column, names) if column else []
    if len(places) == 1:
        return places[0]
    if places:
        numbers = " or ".join(str(index + 1) for index in places)
        raise ChartaggerError(
            f"{source} has {len(places)} columns named {column!r}: give --column {numbers}"
        )
    if column and column.isdecimal() and 1 <= int(column) <= len(names):
        return int(column) - 1
    listed = [f"{number} {shown(name)}" for number, name in enumerate(names[:_MOST_LISTED], 1)]
    choices = ", ".join(listed + ["…"] * (len(names) > _MOST_LISTED))
    problem = "is a table, so it needs --column" if column is None else f"has no column {column!r}"
    advice = f"its columns are {choices}" if names else "it is empty"
    raise ChartaggerError(f"{source} {problem}: {advice}")


def filled_width(cells: Sequence[str]) -> int:
    """The number of cells up to the last one that is not blank, which is 0 for an empty row."""
    return next((count for count in range(len(cells), 0, -1) if cells[count - 1].strip()), 0)


def unused_names(wanted: Iterable[str], taken: Iterable[str]) -> list[str]:
    """The wanted names, with a number added to each that is taken in any case: `lemma_2`."""
    used = set(map(_folded, taken))
    names = []
    for name in wanted:
        candidate, number = name, 1
        while _folded(candidate) in used:
            number += 1
            candidate = f"{name}_{number}"
        used.add(_folded(candidate))
        names.append(candidate)
    return names


def keys_for(table: Table, added: Sequence[str]) -> list[str]:
    """The names of the old and new columns for JSON or Parquet, made distinct and not empty.

    These formats have no place for the rows above the header, so the user is told if there are any.
    """
    if any(any(row.cells) for row in table.title):
        notify(f"{table.name}: the output has no place for the rows above the header")
    keys: list[str] = []
    for number, name in enumerate(table.columns, 1):
        if not name or name in keys:
            (name,) = unused_names([name or f"column_{number}"], [*table.columns, *added, *keys])
        keys.append(name)
    return [*keys, *added]
