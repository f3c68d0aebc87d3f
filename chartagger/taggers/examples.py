"""Gold sentences as a model is trained on them."""

from __future__ import annotations

import functools
from collections.abc import Iterable

from chartagger.document import UNTAGGED, Parts, Sentence
from chartagger.labels import Pattern, Reading, pieces
from chartagger.taggers.model import Example
from chartagger.taggers.shapes import ShapeRules, View
from chartagger.text.cutting import normal_lengths
from chartagger.text.forms import FormTable
from chartagger.text.normalize import normalize

# As a token's only tag: neither its cuts nor its tags are known.
UNANALYSED = "?"


def reading_of(text: str, parts: Parts, view: View) -> Reading:
    """A token's gold analysis over the word that the model is shown."""
    if view.whole or len(parts) == 1:
        return ((len(view.word), parts[-1].tag),)
    lengths = normal_lengths(text, parts)
    return tuple((length, part.tag) for length, part in zip(lengths, parts, strict=True) if length)


def to_examples(sentences: Iterable[Sentence], shapes: ShapeRules) -> list[Example]:
    @functools.cache
    def convert(text: str, parts: Parts) -> tuple[str, Pattern | None]:
        view = shapes.view(text)
        if not view.word or parts[0].tag == UNANALYSED:
            return view.word, None
        reading = reading_of(text, parts, view)
        return view.word, tuple((n, None if tag == UNTAGGED else tag) for n, tag in reading)

    examples = []
    for sentence in sentences:
        shown = [pair for token in sentence.tokens if (pair := convert(token.text, token.parts))[0]]
        if shown:
            examples.append(Example([word for word, _ in shown], [target for _, target in shown]))
    return examples


def count_forms(sentences: Iterable[Sentence]) -> FormTable:
    @functools.cache
    def entry(text: str, parts: Parts) -> tuple[list[str], list[str], list[str]]:
        kept = [pair for pair in zip(normal_lengths(text, parts), parts, strict=True) if pair[0]]
        cut_word = pieces(normalize(text), tuple((length, None) for length, _ in kept))
        # Diacritics in a form are kept only where the corpus added them to a plain token.
        plain = normalize(text) == text
        forms = [part.form if plain else normalize(part.form) for _, part in kept]
        return cut_word, [part.tag for _, part in kept], forms

    tokens = (token for sentence in sentences for token in sentence.tokens)
    return FormTable.count(entry(t.text, t.parts) for t in tokens if len(t.parts) > 1)
