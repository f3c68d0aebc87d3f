"""A page for readers: running text with its vowels, and a card for each word."""

from __future__ import annotations

from html import escape

from chartagger.document import NO_MORPHOLOGY, Sentence, Token, host_index
from chartagger.formats.base import ENTITY, SPELLING, Writer

# About a tenth of the words of everyday text fall below this: see docs/vowels.md.
DOUBTFUL_BELOW = 0.8

# The card needs no script. It is drawn from an attribute, so copying the text leaves it out. The
# keyboard's card lies over the pointer's, and that over the card of an earlier tap.
_HEADER = """\
<!doctype html>
<html lang="ar" dir="rtl"><meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1"><title>chartagger</title>
<style>
html{scroll-padding-bottom:15rem}
body{max-width:46rem;margin:0 auto;padding:1rem 1rem 15rem;background:#fff;color:#111}
p{margin:0 0 .3em;font:1.9rem/2.1 "Noto Naskh Arabic","Amiri","Traditional Arabic",serif;
  overflow-wrap:anywhere}
.word{cursor:pointer;border-radius:.2em}
.doubtful{background:#fef3c7;text-decoration:underline dashed #b45309 2px}
.doubtful-ending{text-decoration:underline dotted #b45309 2px}
p span{text-underline-offset:.55em}
.named{color:#1d4ed8}
.word:is(:hover,:focus){background:#e0e7ff}
.word:is(:hover,:focus)::after{content:attr(data-card);position:fixed;z-index:1;inset:auto 0 0;
  box-sizing:border-box;max-width:48rem;min-height:13.5rem;margin:0 auto;padding:.7rem 1rem;
  border-top:2px solid #4f46e5;background:#f5f7ff;color:#111;direction:ltr;text-align:left;
  font:1.1rem/1.55 system-ui,"Noto Naskh Arabic",sans-serif;white-space:pre-line;
  pointer-events:none}
.word:hover::after{z-index:2}
.word:focus-visible::after{z-index:3}
footer{margin-top:1.5rem;font:.9rem/1.8 system-ui,sans-serif;color:#374151}
</style>
<main>
"""
_FOOTER = """\
</main>
<footer dir="ltr" lang="en">Point at a word, tap it, or reach it with Tab.
Check the words with <span class="doubtful">doubtful vowels</span>
or a <span class="doubtful-ending">doubtful ending</span>.</footer>
</html>
"""


def _doubt(token: Token) -> tuple[str, str]:
    """The CSS class and the line of the card that mark doubtful vowels, or two empty strings."""
    for confidence, css_class, subject in (
        (token.inner_vowel_confidence, " doubtful", "vowels"),
        (token.vowel_confidence, " doubtful-ending", "ending"),
    ):
        if confidence is not None and confidence < DOUBTFUL_BELOW:
            return css_class, f"doubtful {subject}: {int(100 * confidence)}% sure"
    return "", ""


def _word(token: Token, entity_type: str | None) -> str:
    text = escape(token.vowelled or token.text)
    if not any("ء" <= char <= "ي" or "\ufb50" <= char <= "\ufefc" for char in token.text):
        return text
    morphology = token.parts[host_index(token.parts)].morphology or NO_MORPHOLOGY
    fields = {
        "guessed lemma" if morphology.guessed else "lemma": morphology.headword or morphology.lemma,
        "root": morphology.root and " ".join(morphology.root),
        "gloss": morphology.gloss,
        "name": entity_type,
    }
    doubt_class, doubt = _doubt(token)
    lines = [
        token.transliterated,
        *(value and f"{name}: {value}" for name, value in fields.items()),
    ]
    card = escape("\n".join(filter(None, [*lines, doubt]))).replace("\n", "&#10;")
    classes = "word" + doubt_class + " named" * bool(entity_type)
    return f'<span class="{classes}" tabindex="0" data-card="{card}">{text}</span>'


def _paragraph(sentence: Sentence, entity_types: dict[int, str]) -> str:
    """A sentence as HTML. `entity_types` gives the type of each named token, by its index."""
    pieces, copied_to = list[str](), 0
    for index, token in enumerate(sentence.tokens):
        start = token.start - sentence.start
        pieces += escape(sentence.text[copied_to:start]), _word(token, entity_types.get(index))
        copied_to = start + len(token.text)
    return f"<p>{''.join(pieces)}</p>\n"


def _write(sentence: Sentence, universal: bool) -> str:
    return _paragraph(sentence, {})


def _write_with_entities(sentence: Sentence, universal: bool) -> str:
    entity_types = {
        index: span.type
        for span in sentence.known_entity_spans()
        for index in range(span.first_token, span.last_token + 1)
    }
    return _paragraph(sentence, entity_types)


def writer(fields: tuple[str, ...]) -> Writer:
    return Writer(
        _write_with_entities if ENTITY in fields else _write,
        header=_HEADER,
        footer=lambda tags: _FOOTER,
        shows_confidence=True,
        shows_morphology=True,
        holds=frozenset({SPELLING, "lemma", "headword", "root", "gloss", *fields}),
    )
