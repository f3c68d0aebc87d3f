"""Running a tagger over a gold corpus, once or fold by fold."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from dataclasses import replace

from chartagger.document import UNTAGGED, Document, Part, Sentence, Token
from chartagger.errors import ChartaggerError
from chartagger.evaluation.comparison import Comparison, compare
from chartagger.evaluation.entity_scores import has_only_entities, marks_entities
from chartagger.formats.tag_map import TagMap
from chartagger.pipeline.runner import Pipeline
from chartagger.progress import notify, track

_SENTENCES_AT_ONCE = 300


def checked_gold(gold: Document, name: str) -> Document:
    if not any(sentence.tokens for sentence in gold.sentences):
        raise ChartaggerError(f"{name} has no tokens to score against: check the file")
    return gold


def tag_like(gold: Document, pipeline: Pipeline, *, given_segments: bool) -> Document:
    """A model's analysis of the gold sentences. It is shown no gold tag, lemma or entity."""
    tagged: list[Sentence] = []
    starts = range(0, len(gold.sentences), _SENTENCES_AT_ONCE)
    for first in track(starts, "tagging", unit="batches", total=len(starts)):
        sentences = gold.sentences[first : first + _SENTENCES_AT_ONCE]
        if given_segments:
            bare = [
                replace(
                    sentence, tokens=list(map(_without_tags, sentence.tokens)), entity_spans=None
                )
                for sentence in sentences
            ]
            pipeline.tag(bare, given_cuts=True)
            tagged += bare
        else:
            texts = [(sentence.text, sentence.start) for sentence in sentences]
            for text_sentences in pipeline.tag_texts(texts, split=False):
                tagged += text_sentences
    return Document(gold.text, tagged)


def _without_tags(token: Token) -> Token:
    parts = tuple(Part(part.length, part.form, UNTAGGED) for part in token.parts)
    return Token(token.text, token.start, parts)


def run(
    gold: Document,
    pipeline: Pipeline,
    *,
    given_segments: bool = False,
    tag_map: TagMap | None = None,
) -> Comparison:
    """Tag the gold text with a model, and compare the result with gold.

    `tag_map` is applied to the model's output. The caller has already applied it to gold.
    """
    types = pipeline.entity_types
    entities = has_only_entities(gold) or (marks_entities(gold) and types is not None)
    if entities or (pipeline.search.entities and types is not None):
        pipeline = pipeline.with_entities(entities)
    output = tag_like(gold, pipeline, given_segments=given_segments)
    output = tag_map.document(output) if tag_map else output
    vocabulary = pipeline.bundle.vocabulary
    return compare(
        gold, output, vocabulary=vocabulary, given_segments=given_segments, entity_types=types
    )


def folds(count: int, parts: int, seed: int) -> Iterator[tuple[list[int], list[int]]]:
    """The training and the test indices of each fold of `count` shuffled items."""
    if not 2 <= parts <= count:
        raise ChartaggerError(f"folds: expected 2 to {count}, the size of the data, got {parts}")
    order = random.Random(seed).sample(range(count), count)
    for fold in range(parts):
        held_out = set(order[fold::parts])
        yield [index for index in range(count) if index not in held_out], sorted(held_out)


def cross_validate(
    gold: Document,
    train: Callable[[Document], Pipeline],
    parts: int,
    seed: int,
    given_segments: bool,
) -> Iterator[Comparison]:
    for number, indices in enumerate(folds(len(gold.sentences), parts, seed), 1):
        notify(f"fold {number} of {parts}")
        kept, held_out = (
            Document.from_sentences(gold.sentences[index] for index in side) for side in indices
        )
        yield run(held_out, train(kept), given_segments=given_segments)
