"""Which of a Word file's styles hide their text."""

from __future__ import annotations

from collections.abc import Iterable

from chartagger.tables.word.package import Attributes, Event

# A chain of styles that is longer than this is taken to be a cycle.
_MOST_ANCESTORS = 64


def is_on(attributes: Attributes) -> bool:
    """The value of a property that is a switch. Its mere presence turns it on."""
    return attributes.get("w:val") not in ("0", "false", "off")


class HiddenStyles:
    """The `vanish` property of each style in the given parts."""

    def __init__(self, parts: Iterable[Iterable[Event]]) -> None:
        self._hides: dict[str, bool] = {}
        self._parents: dict[str, str] = {}
        self._default_paragraph_style = ""
        self._hidden_by_default = False
        for events in parts:
            self._read(events)

    def hide(self, paragraph_style: str | None, run_style: str | None) -> bool:
        """Whether these styles hide a run's text.

        `vanish` is a toggle: set in both styles, it shows the text again (ECMA-376, 17.7.3).
        """
        if self._hidden_by_default or not self._hides:
            return self._hidden_by_default
        paragraph_style = paragraph_style or self._default_paragraph_style
        return self._inherited(paragraph_style) != self._inherited(run_style)

    def _inherited(self, style: str | None) -> bool:
        for _ in range(_MOST_ANCESTORS):
            if not style:
                break
            if style in self._hides:
                return self._hides[style]
            style = self._parents.get(style)
        return False

    def _read(self, events: Iterable[Event]) -> None:
        path: list[str] = []
        style = ""
        for event in events:
            if event is None:
                path.pop()
            elif isinstance(event, tuple):
                name, attributes = event
                path.append(name)
                match path:
                    case [_, "w:style"]:
                        style = attributes.get("w:styleId", "")
                        is_default = attributes.get("w:default") in ("1", "true", "on")
                        if is_default and attributes.get("w:type") == "paragraph":
                            self._default_paragraph_style = style
                    case [_, "w:style", "w:basedOn"]:
                        self._parents[style] = attributes.get("w:val", "")
                    case [_, "w:style", "w:rPr", "w:vanish"]:
                        self._hides[style] = is_on(attributes)
                    case [_, "w:docDefaults", "w:rPrDefault", "w:rPr", "w:vanish"]:
                        self._hidden_by_default = is_on(attributes)
