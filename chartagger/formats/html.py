"""A self-contained right-to-left page, for a browser or a notebook."""

from __future__ import annotations

import dataclasses
import functools
import zlib
from collections.abc import Iterable, Sequence
from html import escape

from chartagger.document import NO_MORPHOLOGY, Document, Part, Sentence, Token
from chartagger.entities import Entity
from chartagger.formats import reading_page
from chartagger.formats.base import CUTS, ENTITY, SPELLING, TAGS, Writer
from chartagger.formats.entity_labels import OUTSIDE, segment_labels
from chartagger.formats.fields import FIELDS, sorted_features
from chartagger.tagsets import MEANINGS

DOUBTFUL_BELOW = 0.7

# A word class has one colour in every scheme. Other tags get theirs from their spelling.
_COLOURS = {
    "#1d4ed8": "NOUN N",
    "#7e22ce": "PROPN PN",
    "#c81e1e": "VERB V",
    "#15803d": "ADJ",
    "#b45309": "ADP PREP P",
    "#be185d": "PRON",
    "#0e7490": "CCONJ CONJ",
    "#4d7c0f": "DET",
    "#9a6b00": "AUX FUT FUT_PART PROG_PART",
    "#6b7280": "PUNCT PUNC SYM X",
}
_ENTITY_COLOURS = {"PER": "#be185d", "LOC": "#15803d", "ORG": "#1d4ed8"}
_COLOUR_OF = {tag: colour for colour, tags in _COLOURS.items() for tag in tags.split()}

# Only the colour differs between segments: a margin or another font would break the joining.
_STYLE = """\
.chartagger{background:#fff;color:#111;padding:.8em 1.2em;font-family:system-ui,sans-serif}
.chartagger p{display:flex;flex-wrap:wrap;gap:.5em 1.3em;margin:0;padding:.6em 0;
  border-bottom:1px solid #e5e7eb}
.chartagger .token{display:flex;flex-direction:column;align-items:center;max-width:100%}
.chartagger .word{font:2em/1.7 "Noto Naskh Arabic","Amiri","Traditional Arabic",serif;
  overflow-wrap:anywhere}
.chartagger .tags{display:flex;gap:.5em;font-size:.7em;font-weight:600}
.chartagger .doubtful{background:#fef3c7;border-radius:.3em;outline:1px dashed #d97706;
  padding:0 .3em}
.chartagger .legend{display:flex;flex-wrap:wrap;gap:.2em 1.4em;margin-top:.9em;font-size:.8em}
.chartagger :is(.word,.tags)>span{cursor:pointer;scroll-margin-bottom:16em}
.chartagger .word>span:is(:hover,:focus){background:#e0e7ff}
.chartagger .tags>span::after{content:attr(title);display:var(--panel,none);position:fixed;
  z-index:var(--layer);left:0;bottom:0;box-sizing:border-box;width:min(32em,100%);min-height:15em;
  padding:.7em 1em;border:1px solid #6b7280;background:#fff;color:#111;direction:ltr;
  text-align:left;font:400 1rem/1.5 system-ui,sans-serif;white-space:pre-line;
  overflow-wrap:anywhere;pointer-events:none}
"""
_ENTITY_STYLE = """\
.chartagger .entity{display:flex;flex-wrap:wrap;align-items:flex-start;gap:.5em 1.3em;
  position:relative;box-sizing:border-box;max-width:100%;padding:0 .6em .2em;border-radius:.4em;
  box-shadow:0 0 0 2px var(--entity)}
.chartagger .entity>b{position:absolute;top:-1.1em;right:.6em;padding:0 .5em;border-radius:.3em;
  background:var(--entity);color:#fff;font-size:.7em;white-space:nowrap}
.chartagger .named{background:color-mix(in srgb,var(--entity) 13%,transparent)}
.chartagger p:has(.entity){row-gap:1.3em;padding-top:1.2em}
"""
# Only this many segments of a word open the panel. Any further ones open it from their tags.
_SEGMENTS_WITH_A_PANEL = 8


def _panel_rules() -> str:
    """The CSS that shows a segment's analysis in a panel.

    It uses no script, since a notebook would not run one. The panel belongs to the segment's tag,
    because a box inside a word would break the joining of its letters. The keyboard's panel lies
    over the pointer's, and the pointer's lies over that of an earlier tap.
    """
    rules = []
    for layer, state in enumerate((":focus", ":hover", ":focus-visible"), 1):
        declarations = f"{{--panel:block;--layer:{layer}}}\n"
        # :where gives all the rules the same specificity, so that the last one wins.
        selectors = (
            f".word:has(>:nth-child({position}){state})+.tags>:nth-child({position})"
            for position in range(1, _SEGMENTS_WITH_A_PANEL + 1)
        )
        rules.append(f".chartagger :where(.tags>{state},{','.join(selectors)}){declarations}")
    return "".join(rules)


def _opening(*, entities: bool) -> str:
    style = _STYLE + _ENTITY_STYLE * entities + _panel_rules()
    return f'<style>\n{style}</style>\n<div class="chartagger" dir="rtl" lang="ar">\n'


# The page has room below its last line, which the panel would otherwise cover.
_PAGE = (
    '<!doctype html>\n<html style="padding-bottom:16em"><meta charset="utf-8">'
    '<meta name="viewport" content="width=device-width,initial-scale=1">'
    "<title>chartagger</title>\n"
)


@functools.lru_cache(maxsize=1 << 10)
def _colour(tag: str) -> str:
    return _COLOUR_OF.get(tag) or f"hsl({zlib.crc32(tag.encode(errors='replace')) % 360},65%,33%)"


def _coloured(tag: str, text: str, attributes: str = "") -> str:
    return f'<span style="color:{_colour(tag)}"{attributes}>{escape(text)}</span>'


@functools.lru_cache(maxsize=1 << 15)
def _description(part: Part) -> str:
    """The lines that describe a segment, escaped."""
    morphology = part.morphology or NO_MORPHOLOGY
    fields = {
        "guessed lemma" if morphology.guessed else "lemma": morphology.headword or morphology.lemma,
        "root": morphology.root,
        "pattern": morphology.pattern,
        "gloss": morphology.gloss,
    }
    lines = [part.form, f"{part.tag} {MEANINGS.get(part.tag, '')}".strip()]
    lines += [f"{name}: {value}" for name, value in fields.items() if value]
    lines.append(sorted_features(morphology.features).replace("|", ", "))
    return escape("\n".join(filter(None, lines)))


def _token(token: Token, labels: Sequence[str] = ()) -> str:
    """A token above its tags, as HTML. `labels` are the entity labels of its segments."""
    notes = [] if token.confidence is None else [f"confidence {token.confidence:.2f}"]
    for parts, probability in token.ranked_parts[1:]:
        notes.append(f"or {'+'.join(part.tag for part in parts)} {probability:.2f}")
    word = tags = ""
    rest, title_ending = token.text, escape("".join("\n" + note for note in notes))
    for part, label in zip(token.parts, labels or [OUTSIDE] * len(token.parts), strict=True):
        text, rest = rest[: part.length], rest[part.length :]
        title = f' title="{_description(part)}{title_ending}"'
        # A tap can focus the segment or its tag, but the Tab key stops only on the segment.
        entity_class = ' class="named"' * (label != OUTSIDE)
        word += _coloured(part.tag, text, f'{entity_class} tabindex="0"{title}')
        tags += _coloured(part.tag, part.tag, f' tabindex="-1"{title}')
    doubtful = " doubtful" * (token.confidence is not None and token.confidence < DOUBTFUL_BELOW)
    # Punctuation follows the sentence's direction, so that brackets face the right way.
    direction = ' dir="auto"' * any(char.isalnum() for char in token.text)
    return (
        f'<span class="token{doubtful}"><span class="word"{direction}>{word}</span>'
        f'<span class="tags">{tags}</span></span>'
    )


def _write(sentence: Sentence, universal: bool) -> str:
    return f"<p>{' '.join(map(_token, sentence.tokens))}</p>\n"


def _entity_frame(entity: Entity) -> str:
    """The opening of the frame round an entity's words."""
    colour = _ENTITY_COLOURS.get(entity.type) or _colour(entity.type)
    note = "" if entity.confidence is None else f"\nconfidence {entity.confidence:.2f}"
    label = f'<b dir="auto" title="{escape(entity.form + note)}">{escape(entity.type)}</b>'
    return f'<span class="entity" style="--entity:{colour}">{label}'


def _write_with_entities(sentence: Sentence, universal: bool) -> str:
    tokens = list(map(_token, sentence.tokens, segment_labels(sentence)))
    first_unframed = 0
    for span, entity in zip(sentence.known_entity_spans(), sentence.entities, strict=True):
        # A word that two entities share is in the frame of the first.
        if (first := max(span.first_token, first_unframed)) <= span.last_token:
            tokens[first] = _entity_frame(entity) + tokens[first]
            tokens[span.last_token] += "</span>"
            first_unframed = span.last_token + 1
    return f"<p>{' '.join(tokens)}</p>\n"


def _closing(tags: Iterable[str]) -> str:
    entries = [f"<b>{_coloured(tag, tag)}</b> {MEANINGS.get(tag, '')}" for tag in sorted(tags)]
    entries.append(f'<span class="doubtful">doubtful</span> confidence under {DOUBTFUL_BELOW}')
    legend = "".join(f"<span>{entry}</span>" for entry in entries)
    return f'<div class="legend" dir="ltr" lang="en">{legend}</div></div>\n'


def fragment(document: Document) -> str:
    """The document as HTML for a notebook, with its entities if they are known."""
    entities = all(sentence.entity_spans is not None for sentence in document.sentences)
    write = _write_with_entities if entities else _write
    sentences = "".join(write(sentence, True) for sentence in document.sentences)
    return (
        _opening(entities=entities)
        + sentences
        + _closing({segment.tag for segment in document.segments})
    )


WRITER = Writer(
    _write,
    header=_PAGE + _opening(entities=False),
    footer=lambda tags: _closing(tags) + "</html>\n",
    shows_confidence=True,
    shows_nbest=True,
    shows_morphology=True,
    holds=frozenset({CUTS, TAGS, SPELLING, *FIELDS}),
)


def with_fields(fields: tuple[str, ...]) -> Writer:
    """With `entity` alone, frame the entities on this page.

    Otherwise write the page for readers.
    """
    if fields != (ENTITY,):
        return reading_page.writer(fields)
    return dataclasses.replace(
        WRITER,
        sentence=_write_with_entities,
        header=_PAGE + _opening(entities=True),
        holds=WRITER.holds | {ENTITY},
    )
