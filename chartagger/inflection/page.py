"""The tables as a self-contained right-to-left page, with headings in Arabic and English."""

from __future__ import annotations

from html import escape

from chartagger.inflection.grids import Grid, Heading, grids_of
from chartagger.inflection.lexemes import Inflection, Result

_CLASSES = {
    "VERB": Heading("verb", "فعل"),
    "NOUN": Heading("noun", "اسم"),
    "ADJ": Heading("adjective", "صفة"),
    "PROPN": Heading("name", "علم"),
    "NUM": Heading("number", "عدد"),
}
# A grid that is wider than the screen scrolls by itself, and its row headings stay in view.
HEADER = """\
<!doctype html>
<html dir="rtl" lang="ar"><meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1">
<title>تصريف</title>
<style>
body{margin:0 auto;padding:0 1em 2em;max-width:90em;background:#fff;color:#111;
  font-family:"Noto Naskh Arabic","Amiri","Traditional Arabic",serif}
[lang=en]{font:400 .8rem/1.4 system-ui,sans-serif;color:#4b5563}
section+section{margin-top:2em;border-top:2px solid #d1d5db}
h2{margin:.3em 0 0;font-size:2.2em;font-weight:400;line-height:1.7}
h3{margin:.9em 0 .3em;font-size:1.1em}
p{display:flex;flex-wrap:wrap;align-items:baseline;gap:0 1.5em;margin:0;overflow-wrap:anywhere}
.grids{display:flex;flex-wrap:wrap;gap:0 2em}
.grid{max-width:100%;break-inside:avoid}
.scroll{overflow-x:auto}
table{border-spacing:0}
th,td{padding:.1em .6em;border-bottom:1px solid #e5e7eb;text-align:right}
th{background:#f3f4f6;font-weight:400}
th [lang=en]{display:block;text-align:right}
tbody th{white-space:nowrap}
tbody td{font-size:1.45em;line-height:1.9;white-space:nowrap}
tr>:first-child{position:sticky;right:0;background:#f3f4f6}
@media (max-width:40em){body{padding:0 .5em 2em}th,td{padding:.1em .35em}
  tbody td{font-size:1.2em}[lang=en]{font-size:.7rem}}
</style>
"""
FOOTER = "</html>\n"


def sections(result: Result) -> str:
    """A section for each lexeme of a word. A word without forms gets the reason in their place."""
    if not result.inflections:
        reason = f'<p lang="en" dir="ltr">{escape(result.remark)}</p>'
        return f'<section><h2 dir="auto">{escape(result.word)}</h2>{reason}</section>\n'
    return "".join(map(_section, result.inflections))


def _section(inflection: Inflection) -> str:
    _, headword, tag, root, _, gloss = inflection.lexeme
    details = [f"<span>{_heading(_CLASSES[tag])}</span>"]
    if root:
        details.append(f"<span>الجذر: {escape(' '.join(root))}</span>")
    if gloss:
        details.append(f'<span lang="en" dir="auto">{escape(gloss)}</span>')
    return (
        f"<section><h2>{escape(headword)}</h2><p>{''.join(details)}</p>\n"
        f'<div class="grids">\n{"".join(map(_grid, grids_of(inflection)))}</div></section>\n'
    )


def _heading(heading: Heading) -> str:
    return f'{heading.arabic} <span lang="en" dir="ltr">{heading.english}</span>'


def _grid(grid: Grid) -> str:
    columns = "".join(f'<th scope="col">{_heading(column)}</th>' for column in grid.columns)
    rows = "".join(
        f'<tr><th scope="row">{_heading(heading)}</th>{"".join(map(_cell, cells))}</tr>\n'
        for heading, cells in grid.rows
    )
    return (
        f'<div class="grid"><h3>{_heading(grid.title)}</h3><div class="scroll" tabindex="0">'
        f"<table><thead><tr><td></td>{columns}</tr></thead><tbody>\n{rows}</tbody></table>"
        "</div></div>\n"
    )


def _cell(forms: list[str]) -> str:
    return f"<td>{'<br>'.join(map(escape, forms))}</td>"
