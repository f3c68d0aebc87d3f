"""Draw the README's picture from the default model's output. It needs Chromium and Noto fonts."""

from __future__ import annotations

import html
import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

import chartagger
from chartagger import Token
from scripts.docs.tables import ROOT

SENTENCE = "وسيكتبونها للطلاب في مدرستهم"
_COLOURS = {"NOUN": "#1d4ed8", "VERB": "#b91c1c", "ADP": "#b45309", "PRON": "#be185d"}
_OTHER = "#0e7490"
_STYLE = """
body { margin: 14px; font: 15px "Noto Sans", sans-serif; color: #111827; background: white }
table { border-collapse: collapse; width: 100% }
td { text-align: center; padding: 5px 10px; border-top: 1px solid #e5e7eb }
th { text-align: left; font-weight: normal; color: #6b7280; border-top: 1px solid #e5e7eb }
tr:first-child > * { border: 0 }
.arabic td { font: 25px/1.6 "Noto Naskh Arabic", serif }
"""


def _coloured(token: Token, field: str, between: str) -> str:
    return between.join(
        f'<bdi style="color: {_COLOURS.get(segment.tag, _OTHER)}">'
        f"{html.escape(getattr(segment, field))}</bdi>"
        for segment in token.segments
    )


_ROWS: dict[str, Callable[[Token], str]] = {
    "text": lambda token: token.text,
    "vowels": lambda token: token.vowelled or "",
    "cuts": lambda token: _coloured(token, "form", " + "),
    "tags": lambda token: _coloured(token, "tag", " "),
    "lemma": lambda token: token.lemma or "",
    "root": lambda token: " ".join(token.root or ""),
    "gloss": lambda token: f"<bdi>{html.escape(token.host.gloss or '')}</bdi>",
}


def page() -> str:
    tokens = chartagger.load(vowels=True).tag(SENTENCE).tokens
    rows = "".join(
        f'<tr class="{"" if name in ("tags", "gloss") else "arabic"}">'
        + "".join(f"<td>{cell(token)}</td>" for token in tokens)
        + f"<th>{name}</th></tr>"
        for name, cell in _ROWS.items()
    )
    return f'<!doctype html><meta charset="utf-8"><style>{_STYLE}</style><table dir="rtl">{rows}'


def main() -> None:
    if not (browser := shutil.which("chromium")):
        raise SystemExit("install Chromium, and put it on the PATH")
    flags = ["--headless", "--disable-gpu", "--disable-background-networking", "--hide-scrollbars"]
    # Chromium refuses to start as root with its sandbox.
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    with tempfile.TemporaryDirectory() as folder:
        (source := Path(folder) / "picture.html").write_text(page(), encoding="utf-8")
        flags += [f"--user-data-dir={folder}", "--window-size=760,345"]
        output = f"--screenshot={ROOT / 'docs' / 'picture.png'}"
        subprocess.run([browser, *flags, output, source.as_uri()], check=True, capture_output=True)


if __name__ == "__main__":
    main()
