"""The rows of a user's dictionary file, as it was typed or as a spreadsheet saved it."""

from __future__ import annotations

import csv
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from chartagger.errors import RowError
from chartagger.progress import notify
from chartagger.tagsets import UNIVERSAL
from chartagger.text.characters import ARABIC_LETTER, is_invisible
from chartagger.text.normalize import fold, normalize


class Row(NamedTuple):
    headword: str = ""
    tag: str = ""
    root: str = ""
    gloss: str = ""
    stems: str = ""


# The titles that a header may give each column. If it has several, the earliest here is used.
_COLUMN_NAMES = {
    "headword": "headword lemma word entry term form مدخل كلمة لفظ مفردة",
    "tag": "tag upos pos postag partofspeech wordclass category type وسم نوع قسم صنف نوعالكلمة",
    "root": "root جذر",
    "gloss": "gloss meaning translation english definition معنى ترجمة شرح",
    "stems": "otherstems stems others plurals plural imperfects imperfect جمع جموع مضارع",
}
_DELIMITERS = "\t,;،؛"
_LINES_BEFORE_A_HEADER = 10
_EMPTY_CELLS = ("", "_", "-", "_-")
_SCATTERED_ROOT = "the letters of the root are spread over several cells: put them in one"
_EXCEL_DELIMITER_LINE = re.compile('"?sep=.?"?')


class _Header(NamedTuple):
    line: int
    delimiter: str | None
    width: int
    # The column number of each field of `Row` that the file has.
    places: dict[str, int]


def read_rows(lines: Iterable[str], name: str) -> Iterator[tuple[int, Row]]:
    """Each entry with the number of its line. `name` is the file's, for errors."""
    numbered = enumerate(lines, 1)
    head = list(itertools.islice(numbered, _LINES_BEFORE_A_HEADER))
    remaining = itertools.chain(head, numbered)
    header = None
    for number, line in remaining:
        if _is_blank_or_comment(line):
            continue
        try:
            if head:
                # Only the first row that is not a comment can be a title or a header.
                header = _find_header([(number, line), *head[number:]], name)
                head = []
            if header and number <= header.line:
                continue
            delimiter = header.delimiter if header else _delimiter(line)
            cells = _cells(line, delimiter, (following for _, following in remaining))
            yield number, _row(cells, header)
        except ValueError as error:
            raise RowError(name, number, str(error)) from None


def visible(text: str) -> str:
    """The text without direction marks, other invisible characters, or white space at its ends."""
    return "".join(char for char in text if not is_invisible(char)).strip()


def _is_blank_or_comment(line: str) -> bool:
    text = visible(line)
    return (
        not text.strip(_DELIMITERS + ' "')
        or text.lstrip('"').startswith("#")
        or bool(_EXCEL_DELIMITER_LINE.fullmatch(text))
    )


def _is_tag(cell: str) -> bool:
    return visible(cell).strip(' "').upper() in UNIVERSAL


def _delimiter(line: str) -> str | None:
    """The character between a line's cells.

    It is None for a line that was typed with spaces, whose gloss may well hold commas.
    """
    if "\t" in line.strip():
        return "\t"
    if any(map(_is_tag, line.split()[1:2])):
        return None
    return next((char for char in line if char in _DELIMITERS[1:]), None)


def _cells(line: str, delimiter: str | None, following: Iterable[str] = ()) -> list[str]:
    if delimiter is None:
        cells = _spaced_cells(line)
    elif delimiter == "\t":
        cells = line.split("\t")
    else:
        # A cell in quotes may go on over several lines.
        lines = (text.strip() + " " for text in itertools.chain([line], following))
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        try:
            cells = next(reader)
        except csv.Error:  # a cell has grown past the module's limit
            raise ValueError("a cell is too long, or a quotation mark is not closed") from None
        if reader.line_num > 1 and any(map(_holds_an_entry, cells)):
            raise ValueError("a quotation mark is not closed")
        return [cell.strip() for cell in cells]
    cells = [cell.strip() for cell in cells]
    # A spreadsheet may save a cell in quotes.
    return [cell[1:-1].replace('""', '"') if re.fullmatch('".*"', cell) else cell for cell in cells]


def _holds_an_entry(cell: str) -> bool:
    """Whether a quoted cell has swallowed a later row, as shown by a tag after a delimiter."""
    return any(map(_is_tag, re.split(f"[{_DELIMITERS}]", cell)[1:]))


def _spaced_cells(line: str) -> list[str]:
    """Split a line that was typed with spaces into a headword, a tag, a root and a gloss.

    The root may be spelled out letter by letter, as in ك ت ب.
    """
    cells = line.split(None, 2)
    if len(cells) < 3:
        return cells
    rest = cells.pop()
    pieces = list(re.finditer(r"\S+", rest))
    spelled_out = list(itertools.takewhile(lambda piece: _is_root_piece(piece[0]), pieces))
    letters = [piece for piece in spelled_out if _is_one_letter(piece[0])]
    # Only a particle has a root of one letter, so Arabic after that letter is more of the root.
    is_cut_short = letters == pieces[:1] and ARABIC_LETTER.match(rest[pieces[0].end() :].lstrip())
    if is_cut_short and len(normalize(cells[0])) > 2:
        raise ValueError(_SCATTERED_ROOT)
    end = (letters[-1] if len(letters) > 1 and letters[0] is pieces[0] else pieces[0]).end()
    return [*cells, rest[:end], rest[end:]]


def _is_root_piece(text: str) -> bool:
    return text in ("-", ".", ",", "،") or _is_one_letter(text)


def _is_one_letter(text: str) -> bool:
    """Whether this is a single Arabic letter, perhaps with marks or punctuation."""
    return bool(ARABIC_LETTER.fullmatch(normalize(text).strip('-.,،"')))


def _row(cells: Sequence[str], header: _Header | None) -> Row:
    if header and any(map(visible, cells[header.width :])):
        raise ValueError(f"the row has more cells than the {header.width} that the header names")
    if len(cells) < 2 or (not header and any(map(visible, cells[len(Row._fields) :]))):
        raise ValueError("expected a headword, a tag, and perhaps a root, a gloss and other stems")
    places = header.places if header else {field: at for at, field in enumerate(Row._fields)}
    by_field = {field: cells[place] for field, place in places.items() if place < len(cells)}
    filled = {field: cell for field, cell in by_field.items() if visible(cell) not in _EMPTY_CELLS}
    row = Row(**filled)
    if _is_one_letter(row.root) and _is_one_letter(row.gloss):
        raise ValueError(_SCATTERED_ROOT)
    return row


def _find_header(lines: Iterable[tuple[int, str]], name: str) -> _Header | None:
    """The row that names the columns, if one comes before the first entry."""
    for number, line in lines:
        if _is_blank_or_comment(line):
            continue
        if any(map(_is_tag, _cells(line, _delimiter(line))[1:2])):
            break
        delimiters: list[str | None] = [char for char in _DELIMITERS if char in line]
        for delimiter in delimiters or [None]:
            titles = _cells(line, delimiter) if delimiter else line.split()
            places = _places(titles)
            if "headword" not in places or "tag" not in places:
                continue
            for place, title in enumerate(titles):
                if title and place not in places.values():
                    notify(f"{name}, line {number}: the column {title!r} is not read")
            return _Header(number, delimiter, len(titles), places)
    return None


def _places(titles: Sequence[str]) -> dict[str, int]:
    """The column number of each field of `Row` that one of the titles names."""
    keys = [_title_key(title) for title in titles]
    return {
        field: keys.index(matching[0])
        for field, names in _COLUMN_NAMES.items()
        if (matching := [key for key in map(_title_key, names.split()) if key in keys])
    }


def _title_key(title: str) -> str:
    return fold("".join(filter(str.isalpha, normalize(title)))).lower().removeprefix("ال")
