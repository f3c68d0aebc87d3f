"""The paragraphs that Word shows of one story: the body, the footnotes or the endnotes."""

from __future__ import annotations

import sys
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from chartagger.tables.word.package import Attributes, Event
from chartagger.tables.word.styles import HiddenStyles, is_on

_STORIES = ("w:document", "w:footnotes", "w:endnotes")
_TEXTS = ("w:t", "m:t")
_RUNS = ("w:r", "m:r")
_NOTES = ("w:footnote", "w:endnote")
_NOTE_REFERENCES = {"w:footnoteReference": "w:footnote", "w:endnoteReference": "w:endnote"}
_DELETIONS = ("w:del", "w:moveFrom")
_TEXT_BOXES = ("w:txbxContent", "wne:txbxContent", "wp:txbxContent")
# A paragraph whose mark is deleted joins the next one, but never across the edge of one of these.
_CONTAINERS = frozenset({"w:body", "w:tbl", "w:tc", *_TEXT_BOXES, *_NOTES})
# The copy of a drawing that is kept for old readers, and formatting as it was before a change.
_NEVER_SHOWN = frozenset(
    {"mc:Fallback", "w:rPrChange", "w:pPrChange", "w:trPrChange", "w:tcPrChange"}
)
# The text that each element adds. One that takes up room without letters separates two words.
_CHARACTERS = {
    "w:tab": "\t",
    "w:ptab": "\t",
    "w:br": "\n",
    "w:cr": "\n",
    "w:noBreakHyphen": "-",
    **dict.fromkeys(("w:object", "w:pict", "w:pgNum", "wp:inline", *_NOTE_REFERENCES), " "),
}
# The text of these (a formula's run and a phonetic guide) gets a space on each side.
_SET_APART = frozenset({"m:r", "w:rt"})


class Embedded(NamedTuple):
    """The place of another document, which Word merges in when it opens the file."""

    relationship: str


@dataclass(slots=True)
class _Paragraph:
    pieces: list[str]
    style: str | None = None
    # False if the paragraph mark is deleted or hidden, so that the next paragraph joins this one.
    has_mark: bool = True
    # The contents of the text boxes that are anchored in it.
    boxes: list[str | Embedded] = field(default_factory=list)


@dataclass(slots=True)
class _Element:
    name: str
    # Whether it is left out with all that it holds, as deleted text and a placeholder are.
    is_removed: bool
    paragraph: _Paragraph | None
    # For a run: its character style, and any `vanish` set on it, which overrules the styles.
    style: str | None = None
    vanishes: bool | None = None


class Story:
    """Reads one part. `unseen_notes` gathers the notes whose references are deleted or hidden."""

    def __init__(self, styles: HiddenStyles, unseen_notes: set[tuple[str, str]]) -> None:
        self._styles = styles
        self._unseen_notes = unseen_notes
        self._open = [_Element("", is_removed=False, paragraph=None)]
        # For each open container, the paragraph that waits to be joined to the next.
        self._unfinished: list[_Paragraph | None] = [None]
        self._ready: list[str | Embedded] = []

    def read(self, events: Iterable[Event]) -> Iterator[str | Embedded]:
        for event in events:
            if isinstance(event, tuple):
                self._start(*event)
            elif event is None:
                self._end()
                yield from self._ready
                self._ready.clear()
            elif self._open[-1].name in _TEXTS:
                self._write(event)

    def _start(self, name: str, attributes: Attributes) -> None:
        parent = self._open[-1]
        if not parent.name and name not in _STORIES:
            raise ValueError("it holds another kind of document")
        is_removed = parent.is_removed or (
            parent.name in _RUNS and name != "w:rPr" and self._is_hidden(parent)
        )
        if name in _CONTAINERS:
            self._finish_waiting()
            self._unfinished.append(None)
        element = _Element(name, is_removed or name in _NEVER_SHOWN, parent.paragraph)
        self._open.append(element)
        if name in _NOTE_REFERENCES and is_removed:
            self._note_unseen_reference(name, attributes)
        if not element.is_removed:
            self._apply(element, attributes)

    def _note_unseen_reference(self, name: str, attributes: Attributes) -> None:
        # A fallback repeats the references of the drawing that it stands in for.
        if all(element.name != "mc:Fallback" for element in self._open):
            self._unseen_notes.add((_NOTE_REFERENCES[name], attributes.get("w:id", "")))

    def _apply(self, element: _Element, attributes: Attributes) -> None:
        name, parent = element.name, self._open[-2]
        if name == "w:p":
            waiting, self._unfinished[-1] = self._unfinished[-1], None
            element.paragraph = waiting or _Paragraph([])
            element.paragraph.style, element.paragraph.has_mark = None, True
        elif parent.name.endswith("Pr"):
            self._set_property(name, attributes)
        elif name in _CHARACTERS and parent.name != "w:tabs":
            self._write(_CHARACTERS[name])
        elif name in ("w:sym", "w16se:symEx"):
            self._write(_symbol(attributes.get("w:char") or attributes.get("w16se:char", "")))
        elif name in _SET_APART:
            self._write(" ")
        elif name in _DELETIONS:
            element.is_removed = True
        elif name in _NOTES:
            is_separator = attributes.get("w:type", "normal") != "normal"
            is_unseen = (name, attributes.get("w:id", "")) in self._unseen_notes
            element.is_removed = is_separator or is_unseen
        elif name in ("w:altChunk", "w:subDoc"):
            self._finish_waiting()
            self._outlet().append(Embedded(attributes.get("r:id", "")))

    def _set_property(self, name: str, attributes: Attributes) -> None:
        """Record a property. Properties come first in an element, so they precede its content."""
        owner, paragraph = self._open[-3], self._open[-1].paragraph
        match owner.name, name:
            case "w:r" | "m:r", "w:vanish":
                owner.vanishes = is_on(attributes)
            case "w:r" | "m:r", "w:rStyle":
                owner.style = attributes.get("w:val")
            case "w:p", "w:pStyle" if paragraph:
                paragraph.style = attributes.get("w:val")
            case "w:pPr", "w:del" | "w:moveFrom" | "w:vanish" if paragraph and is_on(attributes):
                paragraph.has_mark = False
            case ("w:tr", "w:del" | "w:hidden") | ("w:tc", "w:cellDel") if is_on(attributes):
                owner.is_removed = True
            case "w:sdt", "w:showingPlcHdr" if is_on(attributes):
                self._write(" ")
                owner.is_removed = True

    def _is_hidden(self, run: _Element) -> bool:
        if run.vanishes is not None:
            return run.vanishes
        return self._styles.hide(run.paragraph.style if run.paragraph else None, run.style)

    def _write(self, text: str) -> None:
        element = self._open[-1]
        if element.paragraph and not element.is_removed:
            element.paragraph.pieces.append(text)

    def _end(self) -> None:
        name = self._open[-1].name
        if name in _SET_APART:
            self._write(" ")
        elif name in _CONTAINERS:
            self._finish_waiting()
            self._unfinished.pop()
        element = self._open.pop()
        if name == "w:p" and element.paragraph and not element.is_removed:
            self._finish_waiting()
            self._unfinished[-1] = element.paragraph
            if element.paragraph.has_mark:
                self._finish_waiting()

    def _finish_waiting(self) -> None:
        paragraph, self._unfinished[-1] = self._unfinished[-1], None
        if paragraph:
            if text := "".join(paragraph.pieces).strip():
                self._outlet().append(text)
            self._outlet().extend(paragraph.boxes)

    def _outlet(self) -> list[str | Embedded]:
        """The list that finished text goes to. A text box's text waits for its outer paragraph."""
        outer = self._open[-1].paragraph
        return outer.boxes if outer else self._ready


def _symbol(hexadecimal: str) -> str:
    """The character of a symbol's code, or a space if it is a picture in a symbol font.

    Such fonts put their pictures at the codes of Latin-1 and of the private use area.
    """
    try:
        code = int(hexadecimal, 16)
    except ValueError:
        return " "
    if not 0xFF < code <= sys.maxunicode or unicodedata.category(chr(code)) in ("Co", "Cs"):
        return " "
    return chr(code)
