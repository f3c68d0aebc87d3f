"""The text that a browser shows of a web page, which justhtml parses by the WHATWG standard."""

from __future__ import annotations

import enum
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from justhtml import Element, JustHTML, Node, Text

from chartagger.errors import ChartaggerError

# The parser holds the whole tree, at a few hundred bytes for each element.
MAX_CHARACTERS = 1 << 27
MAX_TAGS = 3_000_000


class _Gap(enum.Enum):
    """What an element's two edges do to the text round them."""

    NONE = ""
    SPACE = " "
    PARAGRAPH = "\n"


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


# These lists follow the standard's chapter on rendering, for a browser that runs scripts.
_NOT_DISPLAYED = _names(
    "area base basefont datalist head link meta noembed noframes noscript param rp script style "
    "template title"
)
_NOT_DISPLAYED_IN_SVG_OR_MATHML = _names(
    "annotation annotation-xml clippath defs desc marker mask metadata mphantom pattern symbol"
)
_BLOCKS = _names(
    "address article aside blockquote body br button caption center dd details dialog dir div dl "
    "dt fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr legend li "
    "listing main menu nav ol optgroup option p plaintext pre search section select summary table "
    "tbody td textarea tfoot th thead tr ul xmp"
)
# A picture or a control stands in the place of each, and what it contains is only a fallback.
_REPLACED = _names("audio canvas embed iframe img input meter progress video")
_BOXES_IN_A_LINE = _REPLACED | _names("marquee math object rt svg")
_VOID = _names("area base br col embed hr img input link meta param source track wbr")

_DECLARATION = re.compile(r"\s*(display|visibility)\s*:\s*([a-z][a-z -]*)(!\s*important\s*)?")
_STYLE_COMMENT = re.compile(r"/\*.*?(?:\*/|$)", re.DOTALL)
_BLOCK_DISPLAYS = ("block", "flex", "flow-root", "grid", "list-item", "table")
_LAYOUT_DISPLAYS = ("flex", "grid")
_XHTML_START = re.compile(r"""<\?xml\s|xmlns\s*=\s*["']http://www\.w3\.org/1999/xhtml""")
_EMPTY_ELEMENT = re.compile(r"<([a-z][a-z0-9]*)(\s[^<>]*)?/>")
_FORMATTING = "b|big|code|em|font|i|nobr|s|small|strike|strong|tt|u"
_FORMATTING_START = re.compile(
    rf"""<({_FORMATTING})(\s(?:[^<>"']|"[^<>"]*"|'[^<>']*')*)?>""", re.IGNORECASE
)
_FORMATTING_END = re.compile(rf"</(?:{_FORMATTING})\s*>", re.IGNORECASE)
_MAY_HIDE = re.compile("hidden|display|visibility|popover", re.IGNORECASE)
_MANY_UNCLOSED = 100


class _Inherited(NamedTuple):
    """What an element passes on to its children."""

    is_visible: bool = True
    # Each child of a flex or grid container is a block.
    is_layout: bool = False


def visible_paragraphs(chunks: Iterable[str], name: str = "the page") -> Iterator[str]:
    """The headings, paragraphs, list items and cells of a page that arrives in chunks."""
    pieces: list[str] = []
    for piece in _visible_pieces(parse(_whole_page(chunks, name))):
        if piece is not _Gap.PARAGRAPH:
            pieces.append(piece if isinstance(piece, str) else piece.value)
        elif pieces:
            if paragraph := " ".join("".join(pieces).split()):
                yield paragraph
            pieces.clear()


def parse(page: str) -> Node:
    """The tree of a page, with nothing cleaned out of it."""
    if _XHTML_START.search(page, 0, 2048):
        # XHTML closes `<title/>` at once, where HTML would take the rest of the page for the title.
        page = _EMPTY_ELEMENT.sub(_with_end_tag, page)
    if len(_FORMATTING_START.findall(page)) - len(_FORMATTING_END.findall(page)) > _MANY_UNCLOSED:
        # The standard opens each unclosed `<font>` again in every later block, which takes
        # quadratic memory. Of tags that are alike, it opens only three.
        page = _FORMATTING_START.sub(_without_irrelevant_attributes, page)
    return JustHTML(page, sanitize=False).root


def _without_irrelevant_attributes(tag: re.Match[str]) -> str:
    return tag[0] if _MAY_HIDE.search(tag[0]) else f"<{tag[1]}>"


def _with_end_tag(tag: re.Match[str]) -> str:
    return tag[0] if tag[1] in _VOID else f"{tag[0][:-2]}></{tag[1]}>"


def _whole_page(chunks: Iterable[str], name: str) -> str:
    held, characters, tags = [], 0, 0
    for chunk in chunks:
        held.append(chunk)
        characters += len(chunk)
        tags += chunk.count("<")
        if characters > MAX_CHARACTERS or tags > MAX_TAGS:
            raise ChartaggerError(
                f"{name} is too large: the limit for a web page is {MAX_CHARACTERS:,} characters "
                f"and {MAX_TAGS:,} tags, so split it"
            )
    return "".join(held)


def _visible_pieces(root: Node) -> Iterator[str | _Gap]:
    # Unclosed tags nest deeper than Python can recurse.
    stack = [(iter(root.children or ()), _Inherited(), _Gap.PARAGRAPH)]
    while stack:
        children, inherited, closing_gap = stack[-1]
        node = next(children, None)
        if node is None:
            stack.pop()
            yield closing_gap
        elif isinstance(node, Text):
            yield (node.data or "") if inherited.is_visible else _Gap.SPACE
        elif isinstance(node, Element):
            style = _inline_style(node)
            display = style.get("display", "")
            if _is_displayed(node, display):
                gap = _Gap.PARAGRAPH if inherited.is_layout else _gap(node, display)
                passed_on = _Inherited(
                    _is_visible(style.get("visibility"), inherited.is_visible),
                    display.endswith(_LAYOUT_DISPLAYS),
                )
                stack.append((iter(_shown_children(node)), passed_on, gap))
                yield gap


def _inline_style(element: Element) -> dict[str, str]:
    """The `display` and `visibility` that win among the declarations of the `style` attribute."""
    if not (style := element.attrs.get("style")):
        return {}
    declarations = _STYLE_COMMENT.sub("", style.lower()).split(";")
    matches = filter(None, map(_DECLARATION.fullmatch, map(str.strip, declarations)))
    important_last = sorted(matches, key=lambda declaration: bool(declaration[3]))
    return {declaration[1]: declaration[2].strip() for declaration in important_last}


def _is_displayed(element: Element, display: str) -> bool:
    name, attributes = element.name.lower(), element.attrs
    if name == "template":
        # A declarative shadow root is drawn in its parent's place.
        return "shadowrootmode" in attributes
    if name in _NOT_DISPLAYED:
        return False
    if element.namespace != "html" and (
        name in _NOT_DISPLAYED_IN_SVG_OR_MATHML or attributes.get("display") == "none"
    ):
        return False
    if name == "input" and (attributes.get("type") or "").lower() == "hidden":
        return False
    if display:
        return display != "none"
    is_closed = (name == "dialog" or "popover" in attributes) and "open" not in attributes
    return not is_closed and "hidden" not in attributes


def _is_visible(visibility: str | None, parent_is_visible: bool) -> bool:
    return visibility == "visible" or (
        parent_is_visible and visibility not in ("hidden", "collapse")
    )


def _gap(element: Element, display: str) -> _Gap:
    name = element.name.lower()
    if display.startswith(_BLOCK_DISPLAYS) or name == "br":
        return _Gap.PARAGRAPH
    if display.startswith("inline"):
        is_box = display != "inline" or name in _BOXES_IN_A_LINE or name in _BLOCKS
        return _Gap.SPACE if is_box else _Gap.NONE
    if name in _BLOCKS or (element.namespace == "svg" and name in ("text", "foreignobject")):
        return _Gap.PARAGRAPH
    is_placed = element.namespace == "svg" and ("x" in element.attrs or "y" in element.attrs)
    is_box = name in _BOXES_IN_A_LINE or is_placed or element.namespace == "math"
    return _Gap.SPACE if is_box else _Gap.NONE


def _shown_children(element: Element) -> list[Node | Text]:
    if element.name in _REPLACED or (element.name == "object" and element.attrs.get("data")):
        return []
    return (element.template_content or element).children or []
