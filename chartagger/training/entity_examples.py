"""Sentences with named entities, as the entity head is trained on them.

A corpus labels whole words, and the head labels segments. So a tagger cuts the words first, and
an entity's labels leave out the clitics at its two ends.
"""

from __future__ import annotations

import functools
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from chartagger.arrays import Mask
from chartagger.document import Parts, Sentence, host_index
from chartagger.models.neural.entity_head import Segments, roles_of
from chartagger.models.neural.spans import OUTSIDE, label_count, span_labels
from chartagger.models.shapes import ShapeRules
from chartagger.morphology.fit import ENDING_TAGS

# The labels that a segment may have.
Labels = tuple[int, ...]


class EntityAnnotation(NamedTuple):
    """What the head is shown of a token's segments, and what is known of their labels."""

    roles: bytes
    labels: tuple[Labels, ...]


def annotate_entities(
    sentence: Sentence, shapes: ShapeRules, types: Sequence[str], unmarked: Collection[str] = ()
) -> list[EntityAnnotation]:
    """An annotation for each token that the model is shown.

    Args:
        sentence: A tagged sentence. Its spans are taken to cover whole tokens.
        shapes: The model's rules.
        types: The types to learn. Nothing is known inside a span of any other type.
        unmarked: Those of the types that the sentence's corpus does not mark.
    """
    anything = tuple(range(label_count(len(types))))
    outside = tuple(n for n in anything if n == OUTSIDE or types[(n - 1) // 4] in unmarked)
    shown = [n for n, token in enumerate(sentence.tokens) if shapes.view(token.text).word]
    labels = {n: [outside] * len(sentence.tokens[n].parts) for n in shown}
    for span in sentence.entity_spans or ():
        tokens = [n for n in range(span.first_token, span.last_token + 1) if n in labels]
        cells = [(n, segment) for n in tokens for segment in range(len(labels[n]))]
        wanted: list[Labels] = [anything] * len(cells)
        if tokens and span.type in types:
            before = _clitics(sentence.tokens[tokens[0]].parts)[0]
            after = _clitics(sentence.tokens[tokens[-1]].parts)[1]
            inner = span_labels(types.index(span.type), len(cells) - before - after)
            wanted = [(label,) for label in [OUTSIDE] * before + inner + [OUTSIDE] * after]
        for (n, segment), allowed in zip(cells, wanted, strict=True):
            labels[n][segment] = allowed
    return [_shared(roles_of(sentence.tokens[n].parts), tuple(labels[n])) for n in shown]


_shared = functools.lru_cache(1 << 12)(EntityAnnotation)


def _clitics(parts: Parts) -> tuple[int, int]:
    """How many segments stand before and after the word, which keeps its article and endings."""
    first = last = host_index(parts)
    if first and parts[first - 1].tag == "DET" and parts[first - 1].form in ("ال", "ل"):
        first -= 1
    while last + 1 < len(parts) and parts[last + 1].tag in ENDING_TAGS:
        last += 1
    return first, len(parts) - 1 - last


def segments_of(sentences: Sequence[Sequence[EntityAnnotation]]) -> Segments:
    roles = [
        annotation.roles for entity_annotations in sentences for annotation in entity_annotations
    ]
    return Segments.of(roles, np.array(list(map(len, sentences))))


def allowed_labels(sentences: Iterable[Sequence[EntityAnnotation]], count: int) -> Mask:
    """[segments, labels]"""
    labels = (
        allowed
        for entity_annotations in sentences
        for annotation in entity_annotations
        for allowed in annotation.labels
    )
    return np.array([_as_mask(allowed, count) for allowed in labels])


@functools.cache
def _as_mask(labels: Labels, count: int) -> Mask:
    return np.isin(np.arange(count), labels)
