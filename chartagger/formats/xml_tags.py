"""The tags of an XML file, one at a time, for the tools that write XML."""

from __future__ import annotations

from collections.abc import Iterator
from xml.parsers import expat

from chartagger.errors import RowError
from chartagger.formats.base import Source

# The line, the name (with a leading / for an end tag), the attributes, and the text just before.
Event = tuple[int, str, dict[str, str], str]


def events(source: Source) -> Iterator[Event]:
    """Yield each start tag and end tag, without its namespace prefix."""
    pending: list[Event] = []
    text: list[str] = []

    def add(name: str, attributes: dict[str, str]) -> None:
        pending.append((parser.CurrentLineNumber, name, attributes, "".join(text)))
        text.clear()

    def refuse_entity(*_: object) -> None:
        raise RowError(
            source.name, parser.CurrentLineNumber, "XML entity declarations are not read"
        )

    parser = expat.ParserCreate("utf-8")
    parser.StartElementHandler = lambda name, attributes: add(name.rpartition(":")[2], attributes)
    parser.EndElementHandler = lambda name: add("/" + name.rpartition(":")[2], {})
    parser.CharacterDataHandler = text.append
    parser.EntityDeclHandler = refuse_entity
    try:
        started = False
        for _, line in source.lines:
            # Blank lines may not stand before the declaration, but do no harm.
            if started := started or bool(line.strip()):
                parser.Parse(f"{line.strip()}\n".encode(errors="replace"), False)
            yield from pending
            pending.clear()
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        cause = f"not valid XML: {expat.ErrorString(error.code)}"
        raise RowError(source.name, error.lineno, cause) from None
    yield from pending


def is_xml(source: Source) -> bool:
    return source.peek().lstrip().startswith("<")
