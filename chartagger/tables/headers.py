"""Finding the header among a table's first rows, below any titles.

No file says which row is its header. A row is passed over only on evidence, because a header that
is tagged as data does little harm, and a row of data that is taken for the header is lost.
"""

from __future__ import annotations

import enum
import itertools
import re
from collections import Counter
from collections.abc import Container, Sequence

from chartagger.errors import ChartaggerError
from chartagger.formats.base import shown
from chartagger.progress import notify
from chartagger.tables import ReadOptions
from chartagger.tables.columns import filled_width, find_column, places_of
from chartagger.text.characters import ARABIC_LETTER

# The header is looked for in this many rows.
HEAD_ROWS = 100

Head = Sequence[Sequence[str]]

_COMPARED_COLUMNS = 200
_DIGITS = re.compile(r"\W*\d[\W\dT]*(?:Z|[AP]M)?")
_DATE_OR_TIME = re.compile(r"\d(?:[-/.]\d\d?[-/.]|:)\d")
# A year may be a name or a value, and the mark of a missing value may stand in any column.
_NO_EVIDENCE = re.compile(r"(?:19|20)\d\d|#?n/?a|nan|null|none|\W+", re.IGNORECASE)


class _Kind(enum.Enum):
    UNKNOWN = enum.auto()
    NUMBER = enum.auto()
    DATE = enum.auto()
    ARABIC = enum.auto()
    OTHER_SCRIPT = enum.auto()


_VALUE_KINDS = {_Kind.NUMBER, _Kind.DATE}
_WORD_KINDS = {_Kind.ARABIC, _Kind.OTHER_SCRIPT}


def _kind_of(cell: str) -> _Kind:
    if _NO_EVIDENCE.fullmatch(cell):
        return _Kind.UNKNOWN
    if _DIGITS.fullmatch(cell):
        return _Kind.DATE if _DATE_OR_TIME.search(cell) else _Kind.NUMBER
    return _Kind.ARABIC if ARABIC_LETTER.search(cell) else _Kind.OTHER_SCRIPT


def _are_values(kinds: Sequence[_Kind]) -> bool:
    """Whether a column holds numbers or dates, allowing for a total and one remark in ten cells."""
    judged = kinds[:-1] if len(kinds) > 2 else kinds
    return bool(judged) and 10 * sum(kind not in _VALUE_KINDS for kind in judged) <= len(judged)


class _Row:
    """A row that is not empty. `below` holds the later rows that are not empty either.

    Here a "value" is a number or a date, and a "lone" row has only one filled cell.
    """

    def __init__(self, index: int, cells: Sequence[str], below: Sequence[_Row]) -> None:
        self.index, self.length, self.below = index, len(cells), below
        self.filled = {column: cell.strip() for column, cell in enumerate(cells) if cell.strip()}
        compared = itertools.islice(self.filled.items(), _COMPARED_COLUMNS)
        kinds = ((column, _kind_of(cell)) for column, cell in compared)
        self.kinds = {column: kind for column, kind in kinds if kind != _Kind.UNKNOWN}
        self.has_values = not _VALUE_KINDS.isdisjoint(self.kinds.values())
        self.is_lone = len(self.filled) == 1
        colons = [cell.endswith(":") for cell in self.filled.values()]
        # A labelled row starts with a label and goes on to its value, as in `Exported:` and a date.
        self.is_labelled = colons[0] and not all(colons)
        self.could_be_names = not (self.is_lone or self.is_labelled or self.has_values)

    def kinds_below(self, column: int) -> list[_Kind]:
        return [row.kinds[column] for row in self.below if column in row.kinds]

    def over_values(self) -> set[int]:
        """The columns in which this row has a word, and the rows below have numbers or dates."""
        words = (column for column, kind in self.kinds.items() if kind in _WORD_KINDS)
        return {column for column in words if _are_values(self.kinds_below(column))}

    def over_arabic(self) -> set[int]:
        """The columns in which this row has another script, and the rows below have only Arabic."""
        foreign = (column for column, kind in self.kinds.items() if kind == _Kind.OTHER_SCRIPT)
        return {column for column in foreign if set(self.kinds_below(column)) == {_Kind.ARABIC}}

    def is_data(self) -> bool:
        """Whether a number or date in this row has the same kind next below it, or nothing."""
        return any(
            kind in _VALUE_KINDS and self.kinds_below(column)[:1] in ([], [kind])
            for column, kind in self.kinds.items()
        )

    def stands_out(self) -> bool:
        """Whether a cell is far shorter than those below it, or is not among their few values."""
        for column in self.kinds:
            cell = self.filled[column]
            lower = [row.filled[column] for row in self.below if column in row.filled]
            if len(lower) > 2 and 2 * len(cell) < min(map(len, lower)):
                return True
            if cell not in lower and 1 < len(set(lower)) <= len(lower) // 5:
                return True
        return False

    def groups(self, lower: _Row) -> bool:
        """Whether a name in this row spans two cells of the lower row, as a heading does."""
        return any(
            self.filled.get(column + 1, name) == name
            and lower.filled.keys() >= {column, column + 1}
            for column, name in self.filled.items()
        )


def _filled_rows(head: Head) -> list[_Row]:
    rows: list[_Row] = []
    for index, cells in reversed(list(enumerate(head))):
        if filled_width(cells):
            rows = [_Row(index, cells, rows), *rows]
    return rows


def _is_title(upper: _Row, row: _Row, column: int) -> bool:
    """Whether `upper` stands above the header and `row` is that header, judged by their cells."""
    if row.is_labelled or row.is_data():
        return False
    lacks_column = column not in upper.filled and column in row.filled
    is_after_blank_row = row.index > upper.index + 1 and all(
        lower.index == row.index + 1 for lower in row.below[:1]
    )
    if upper.is_lone and lacks_column and (upper.length <= column or is_after_blank_row):
        return True
    lone_count = sum(lower.is_lone for lower in row.below)
    if row.is_lone or (upper.is_lone and not lacks_column and 2 * lone_count > len(row.below)):
        return upper.is_lone and lacks_column and bool(row.over_arabic())
    # Among one or two rows, a word above a number may be chance.
    over_values = {
        candidate
        for candidate in row.over_values()
        if candidate == column
        or not upper.is_lone
        or len(row.kinds_below(candidate)) > 1
        or lacks_column
    }
    over_arabic = row.over_arabic()
    if upper.could_be_names:
        # In a header of two rows, the upper one has gaps. A row without gaps is passed over only on
        # both kinds of evidence.
        if upper.groups(row) or row.filled.keys() - upper.filled.keys():
            is_staggered = bool(upper.filled.keys() - row.filled.keys())
            return bool(over_values or (column in over_arabic and (lacks_column or is_staggered)))
        return bool(over_values and over_arabic)
    if over_values or over_arabic:
        return True
    # Tables most often start with names in another script above Arabic text, so `upper` is the
    # header.
    if row.kinds.get(column) == _Kind.ARABIC and set(upper.kinds.values()) == {_Kind.OTHER_SCRIPT}:
        return False
    is_set_apart = upper.is_labelled or is_after_blank_row or (upper.is_lone and lacks_column)
    return is_set_apart or (upper.is_lone and row.stands_out())


def _by_number(rows: Sequence[_Row], column: int, merged: Container[int]) -> _Row:
    """The header when the column has no name to look for: the first row that is not a title."""
    header = rows[0]
    for upper, row in itertools.pairwise(rows):
        is_like_the_rest = any(upper.kinds == lower.kinds for lower in row.below[:1])
        if upper.index in merged:
            header = row
        elif upper.has_values and is_like_the_rest and not upper.is_labelled:
            break
        elif _is_title(upper, row, column):
            header = row
        elif upper.could_be_names:
            break
    return header


def _by_name(head: Head, rows: Sequence[_Row], name: str) -> _Row | None:
    """The row that has the column's name, unless the name is only a value among the data there."""
    widest = max(rows, key=lambda row: max(row.filled))
    candidates = []
    for position, row in enumerate(rows):
        if not (columns := places_of(name, head[row.index])):
            continue
        starts_block = row.index <= widest.index or not filled_width(head[row.index - 1])
        recurs = any(lower.filled.get(columns[0]) == name for lower in row.below)
        follows_titles = sum(upper.could_be_names for upper in rows[:position]) < 2
        is_likely = follows_titles or row.over_values() or row.over_arabic()
        is_names = is_likely and not (recurs or row.is_data())
        if starts_block or is_names or max(widest.filled) == 0:
            candidates.append(row)
    # A title may hold the same word as the name.
    for title, row in itertools.pairwise(candidates):
        between = title.below[: title.below.index(row)]
        is_near = len(between) < 3 and all(line.is_lone or line.is_labelled for line in between)
        is_header = row.could_be_names and not title.could_be_names
        if not (
            is_near and is_header and _is_title(title, row, places_of(name, head[row.index])[0])
        ):
            return title
    return candidates[-1] if candidates else None


def _continues(upper: _Row, lower: _Row, column: int, merged: Container[int]) -> bool:
    """Whether `lower` is the header's second row, though the column is named in the first."""
    if lower.index > upper.index + 1 or lower.has_values or not upper.could_be_names:
        return False
    name = upper.filled.get(column)
    is_unchanged = name is not None and lower.filled.get(column, name) == name
    return is_unchanged and (upper.index in merged or upper.groups(lower))


def _names(head: Head, rows: Sequence[_Row], header: _Row) -> list[str]:
    """The names of the columns.

    In a header of two rows, the upper row supplies a missing name, and goes before a name that is
    repeated.
    """
    names = list(head[header.index])
    upper = next((row for row in rows if row.index == header.index - 1), None)
    if upper is None or not upper.could_be_names:
        return names
    names += [""] * (max(upper.filled) + 1 - len(names))
    counts = Counter(names)
    group = ""
    for column, name in enumerate(names):
        group = upper.filled.get(column, group)
        if not name.strip():
            names[column] = upper.filled.get(column, name)
        elif counts[name] > 1 and group:
            names[column] = f"{group} {name}"
    return names


def find_header(
    head: Head, column: str | None, merged: Container[int] = ()
) -> tuple[int, list[str]]:
    """The index of the header's last row, and the names of the columns.

    Args:
        head: A table's first rows, which are not all empty.
        column: The name or number that the user gave.
        merged: The indexes of the rows whose merged cells show that they are above the header.
    """
    rows = _filled_rows(head)
    is_number = bool(column and column.isdecimal())
    header = _by_name(head, rows, column) if column and not is_number else None
    if column and header:
        index = places_of(column, head[header.index])[0]
    else:
        widest = max(rows, key=lambda row: len(row.filled))
        index = int(column) - 1 if column and is_number else max(widest.filled)
        header = _by_number(rows, index, merged)
    if header.below and _continues(header, header.below[0], index, merged):
        header = header.below[0]
    return header.index, _names(head, rows, header)


def locate(
    head: Head, options: ReadOptions, source: str, merged: Container[int] = ()
) -> tuple[int | None, list[str], int]:
    """Find the header and the user's column, and tell the user if the header is in doubt.

    Returns:
        The index of the header (None if there is none), the columns' names and the column's index.
    """
    if not any(map(filled_width, head)):
        raise ChartaggerError(f"{source} has no header and no rows: it is empty")
    if not options.header:
        names = [""] * max(map(len, head))
        return None, names, find_column(options.column, names, source)
    header, names = find_header(head, options.column, merged)
    index = find_column(options.column, names, source)
    is_named = bool(places_of(options.column or "", names))
    # Only a row as wide as the table could have been data.
    is_doubtful = any(filled_width(cells) >= filled_width(names) for cells in head[:header])
    if is_doubtful or not is_named:
        location = f" in row {header + 1}, and the rows above it are not tagged" if header else ""
        notify(
            f"{source}: column {index + 1} is headed {shown(names[index])}{location}; "
            "if that is text to tag, add --no-header"
        )
    return header, names, index
