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
    outside = tuple(
        label for label in anything if label == OUTSIDE or types[(label - 1) // 4] in unmarked
    )
    shown = [place for place, token in enumerate(sentence.tokens) if shapes.view(token.text).word]
    labels = {place: [outside] * len(sentence.tokens[place].parts) for place in shown}
    for span in sentence.entity_spans or ():
        tokens = [
            place for place in range(span.first_token, span.last_token + 1) if place in labels
        ]
        cells = [(place, segment) for place in tokens for segment in range(len(labels[place]))]
        wanted: list[Labels] = [anything] * len(cells)
        if tokens and span.type in types:
            before = _clitics(sentence.tokens[tokens[0]].parts)[0]
            after = _clitics(sentence.tokens[tokens[-1]].parts)[1]
            inner = span_labels(types.index(span.type), len(cells) - before - after)
            wanted = [(label,) for label in [OUTSIDE] * before + inner + [OUTSIDE] * after]
        for (place, segment), allowed in zip(cells, wanted, strict=True):
            labels[place][segment] = allowed
    return [
        _shared_annotation(roles_of(sentence.tokens[place].parts), tuple(labels[place]))
        for place in shown
    ]


# Equal annotations share one object, which saves memory on a large corpus.
_shared_annotation = functools.lru_cache(1 << 12)(EntityAnnotation)


def _clitics(parts: Parts) -> tuple[int, int]:
    """How many segments stand before and after the word, which keeps its article and endings.

    Unlike in `morphology.fit.host_of`, a dialect's progressive prefix counts as a clitic, because
    the head never starts an entity on one.
    """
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
    """[segments, labels]: the labels that each segment may have, out of `count`."""
    labels = (
        allowed
        for entity_annotations in sentences
        for annotation in entity_annotations
        for allowed in annotation.labels
    )
    return np.array([_as_mask(allowed, count) for allowed in labels])


@functools.cache
def _as_mask(labels: Labels, count: int) -> Mask:
    """[count]: true for each of `labels`."""
    return np.isin(np.arange(count), labels)
