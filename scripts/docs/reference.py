"""Write docs/api.md from the docstrings: `python -m scripts.docs.reference`."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterator
from typing import Any

import chartagger
from chartagger.files import write_text
from chartagger.integrations import dask, pandas, sklearn, spacy
from scripts.docs.tables import ROOT

PAGE = ROOT / "docs" / "api.md"

_INTRODUCTION = """# API reference

Written from the docstrings by `python -m scripts.docs.reference`. A `FilePath` is a `str` or a
path object, and a `Corpus` is a `FilePath` or a `Document`.
"""
# Public by their names, but they hold an analysis in its inner form.
_INTERNAL = {"from_parts", "from_sentences", "known_entity_spans", "moved_to"}
_SECTION = re.compile(r"^(Args|Attributes|Returns|Raises):\n", re.MULTILINE)
_HEADINGS = {"Args": "Argument", "Attributes": "Attribute", "Raises": "Raises"}
_WIDTH = 100


def public_items() -> Iterator[tuple[str, Any]]:
    """Each function, class, method and property with its dotted name, functions first."""
    for module in (chartagger, dask, pandas, sklearn, spacy):
        items = [(f"{module.__name__}.{name}", getattr(module, name)) for name in module.__all__]
        for name, item in sorted(items, key=lambda pair: inspect.isclass(pair[1])):
            yield name, item
            for member, value in vars(item).items() if inspect.isclass(item) else ():
                offered = not member.startswith("_") and member not in _INTERNAL
                if offered and (inspect.isfunction(value) or isinstance(value, property)):
                    yield f"{item.__name__}.{member}", value


def sections(item: Any) -> dict[str, str]:
    """A docstring's parts by their headings. The summary's heading is empty."""
    parts = _SECTION.split(inspect.getdoc(item) or "")
    return dict(zip(["", *parts[1::2]], parts[::2], strict=True))


def entries(section: str) -> dict[str, str]:
    """The `name: meaning` lines of a part."""
    lines = re.split(r"\n(?= {4}\S)", section.rstrip())
    pairs = (" ".join(line.split()).partition(": ") for line in lines if line)
    return {name: meaning for name, _, meaning in pairs}


def _signature(name: str, function: Any) -> str:
    signature = inspect.signature(function)
    shown, starred = [], False
    for parameter in signature.parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY and not starred:
            shown.append("*")
            starred = True
        if parameter.name != "self":
            default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
            stars = "**" if parameter.kind is parameter.VAR_KEYWORD else ""
            shown.append(f"{stars}{parameter.name}: {parameter.annotation}{default}")
    start, end = f"{name.rpartition('.')[2]}(", f") -> {signature.return_annotation}"
    line = start + ", ".join(shown) + end
    return (
        line
        if len(line) <= _WIDTH
        else "\n    ".join([start, *(f"{argument}," for argument in shown)]) + f"\n{end}"
    )


def _entry(name: str, item: Any) -> Iterator[str]:
    yield f"{'##' if name.startswith('chartagger.') else '###'} `{name}`"
    if inspect.isfunction(item):
        yield f"```text\n{_signature(name, item)}\n```"
    for heading, text in sections(item).items():
        if heading in _HEADINGS:
            rows = "".join(f"\n| `{key}` | {meaning} |" for key, meaning in entries(text).items())
            second = "When" if heading == "Raises" else "Meaning"
            yield f"| {_HEADINGS[heading]} | {second} |\n|---|---|{rows}"
        else:
            yield f"**Returns:** {' '.join(text.split())}" if heading else text.strip()


def page() -> str:
    blocks = (block for name, item in public_items() for block in _entry(name, item))
    return _INTRODUCTION + "".join(f"\n{block}\n" for block in blocks)


if __name__ == "__main__":
    write_text(PAGE, [page()])
