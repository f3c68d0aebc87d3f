"""Writing a concordance: lines for a terminal, tab-separated rows, a web page or a workbook."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from xml.etree.ElementTree import Element, SubElement

from chartagger.files import FilePath
from chartagger.formats.escaping import escape_cell
from chartagger.formats.table import display_width, is_right_to_left, without_controls
from chartagger.search.concordance import Hit

Batches = Iterable[Sequence[Hit]]

_LEFT_TO_RIGHT, _RIGHT_TO_LEFT_ISOLATE, _END_ISOLATE = "\u200e", "\u2067", "\u2069"
_BOLD_RED, _PLAIN = "\x1b[1;31m", "\x1b[0m"
# Line numbers and matches up to these lengths leave the matches in one column.
_LINE_DIGITS, _MATCH_WIDTH = 6, 16

_PAGE = """\
<!doctype html>
<html lang="ar"><meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1">
<title>{query}</title>
<style>
body{{background:#fff;color:#111;font-family:system-ui,sans-serif}}
table{{border-collapse:collapse;margin:auto}}
caption{{padding:.6em;font-weight:600}}
td{{padding:.1em .3em;border-bottom:1px solid #e5e7eb}}
.before,.match,.after{{font:1.3em/1.7 "Noto Naskh Arabic","Amiri","Traditional Arabic",serif}}
.before{{text-align:end}}
.match{{text-align:center;color:#c81e1e;font-weight:700;white-space:nowrap}}
.place{{color:#6b7280;font-size:.8em;white-space:nowrap}}
</style>
<table dir="{direction}"><caption dir="ltr">{query}</caption>
"""


def as_lines(batches: Batches, width: int, name_width: int, *, colour: bool) -> Iterator[str]:
    """Lines for a terminal. No text is reordered: padding brings the matches into a column."""
    opening, closing = (f"[{_BOLD_RED}", f"{_PLAIN}]") if colour else "[]"

    def line(hit: Hit) -> str:
        place, before, match, after = map(without_controls, (f"{hit.file}:{hit.line}:", *hit[2:5]))
        padding = name_width + _LINE_DIGITS + 2 - display_width(place)
        text = f"{before} {opening}{match}{closing} {after}".strip(" ")
        if is_right_to_left(text):
            # A terminal draws the end of the text first, at the left.
            padding += width + _MATCH_WIDTH - display_width(f"{match} {after}".rstrip(" "))
            text = f"{_LEFT_TO_RIGHT}{_RIGHT_TO_LEFT_ISOLATE}{text}{_END_ISOLATE}{_LEFT_TO_RIGHT}"
        else:
            padding += width + 1 - display_width(before) - bool(before)
        if is_right_to_left(place):
            name = without_controls(hit.file)
            place = f"{_LEFT_TO_RIGHT}{name}{_LEFT_TO_RIGHT}:{hit.line}:"
        return f"{place} {' ' * padding}{text}\n"

    return ("".join(map(line, hits)) for hits in batches)


def as_tsv(batches: Batches) -> Iterator[str]:
    # The header waits for the first batch, so that input that fails at once prints nothing.
    header = "\t".join(Hit._fields) + "\n"
    for hits in batches:
        yield header + "".join(["\t".join(map(escape_cell, map(str, hit))) + "\n" for hit in hits])
        header = ""
    yield header


def as_html(batches: Batches, query: str) -> Iterator[str]:
    """A web page with a table, which runs in the direction of the first hit's text."""

    def opening(*, right_to_left: bool) -> str:
        return _PAGE.format(query=escape(query), direction="rtl" if right_to_left else "ltr")

    count = 0
    for hits in filter(None, batches):
        if not count:
            yield opening(right_to_left=is_right_to_left("".join(hits[0][2:5])))
        count += len(hits)
        yield "".join(map(_html_row, hits))
    if not count:
        yield opening(right_to_left=True)
    yield f'</table>\n<p lang="en">{count:,} hit{"s" * (count != 1)}</p></html>\n'


def _html_row(hit: Hit) -> str:
    file, before, match, after, lemma, tag = (
        escape(without_controls(cell)) for cell in (hit.file, *hit[2:])
    )
    return (
        f'<tr><td class="before">{before}</td><td class="match" title="{lemma}&#10;{tag}">{match}'
        f'</td><td class="after">{after}</td>'
        f'<td class="place" dir="ltr"><bdi>{file}</bdi>:{hit.line}</td></tr>\n'
    )


def write_workbook(path: FilePath, batches: Batches, width: int) -> None:
    """Write an Excel sheet from right to left, so that a row reads as its Arabic sentence does."""
    from chartagger.tables.base import Row, Table
    from chartagger.tables.excel.writing import new_workbook

    views, columns = Element("sheetViews"), Element("cols")
    view = SubElement(views, "sheetView", rightToLeft="1", workbookViewId="0")
    SubElement(view, "pane", ySplit="1", topLeftCell="A2", activePane="bottomLeft", state="frozen")
    context = min(max(width, 10), 100)
    for number, size in enumerate((20, 8, context, 20, context, 16, 16), 1):
        place = str(number)
        SubElement(columns, "col", min=place, max=place, width=str(size), customWidth="1")
    hits = (hit for batch in batches for hit in batch)
    rows = (Row(number, None, hit) for number, hit in enumerate(hits, 2))
    table = Table(str(path), path, "xlsx", list(Hit._fields), rows)
    new_workbook(path, table, (), ((row, ()) for row in rows), layout=(views, columns))
