"""Result tables as one self-contained HTML page, with bar charts and a heat map."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from typing import Any

from chartagger.evaluation.result_table import Table, show

_STYLE = """
body{font:15px/1.5 system-ui,sans-serif;color:#1f2933;max-width:75em;margin:2em auto;padding:0 1em}
h2{margin-top:2em;border-bottom:2px solid #1f2933} h3{margin:1.6em 0 .4em}
.scroll{overflow-x:auto} table{border-collapse:collapse;font-variant-numeric:tabular-nums}
th,td{padding:.2em .7em;border-bottom:1px solid #e4e7eb;text-align:left;white-space:nowrap}
.number{text-align:right} .chart{width:20em} .chart div{height:1em;background:#3f7cac}
.heat th,.heat td{padding:.25em .45em;font-size:12px;border:1px solid #f0f2f4}
p{color:#52606d;margin:.3em 0}
"""
_HEAT_NOTE = "<p>Rows are gold tags. Blue is right; the darker the red, the more errors.</p>"


def render(sections: Sequence[tuple[str, Sequence[Table]]]) -> str:
    body = "".join(
        f"<h2><bdi>{escape(heading)}</bdi></h2>" + "".join(map(_table, tables))
        for heading, tables in sections
    )
    return (
        '<!doctype html>\n<html lang="en"><meta charset="utf-8">'
        "<title>chartagger evaluation</title>"
        f"<style>{_STYLE}</style><h1>chartagger evaluation</h1>{body}</html>\n"
    )


def _table(table: Table) -> str:
    classes = [' class="number"' * table.numeric(column) for column in range(len(table.columns))]
    head = "".join(
        f"<th{class_attribute}>{escape(name)}</th>"
        for class_attribute, name in zip(classes, table.columns, strict=True)
    )
    heat = table.display == "heat map"
    rows = _heat_rows(table) if heat else [_row(table, row, classes) for row in table.rows]
    body = "".join(f"<tr>{row}</tr>\n" for row in rows)
    return (
        f'<h3>{escape(table.title)}</h3>{_HEAT_NOTE * heat}<div class="scroll{" heat" * heat}">'
        f"<table><tr>{head}</tr>\n{body}</table></div>\n"
    )


def _row(table: Table, row: list[Any], classes: list[str]) -> str:
    cells = zip(classes, row, strict=True)
    html = "".join(
        f"<td{class_attribute}><bdi>{escape(show(value))}</bdi></td>"
        for class_attribute, value in cells
    )
    if table.display != "bars":
        return html
    column = table.columns.index("share")
    width = 100 * row[column] / (max(other[column] for other in table.rows) or 1)
    return f'{html}<td class="chart"><div style="width:{width:.1f}%"></div></td>'


def _heat_rows(table: Table) -> list[str]:
    tags = table.columns[1:]
    wrong = (
        count
        for tag, *row in table.rows
        for other, count in zip(tags, row, strict=True)
        if other != tag
    )
    most = max(wrong, default=0) or 1
    rows = []
    for tag, *counts in table.rows:
        cells = []
        for other, count in zip(tags, counts, strict=True):
            colour = (
                "63,124,172,.25" if other == tag else f"214,69,65,{0.8 * (count / most) ** 0.5:.2f}"
            )
            cells.append(f'<td class="number" style="background:rgba({colour})">{count or ""}</td>')
        rows.append(f"<th>{escape(tag)}</th>{''.join(cells)}")
    return rows
