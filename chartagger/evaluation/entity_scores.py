"""Exact-span precision, recall and F1 of named entities, for each type and overall."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from chartagger.document import UNTAGGED, Document
from chartagger.errors import ChartaggerError
from chartagger.progress import notify
from chartagger.text.token_alignment import letter_spans, line_up_documents
from chartagger.text.tokens import Span

# Other corpora's names for the types of the shipped models.
_USUAL_NAMES = {"PERS": "PER"}


@dataclass(frozen=True)
class EntityScore:
    """How well entities were found. An entity is right if its start, end and type all match.

    Attributes:
        gold: The number of entities in gold.
        found: The number that the system gave.
        right: The number that both have.
        precision: `right` as a percentage of `found`, or 0 if none was found.
        recall: `right` as a percentage of `gold`, or 0 if gold has none.
        f1: The harmonic mean of the two.
    """

    gold: int
    found: int
    right: int
    precision: float
    recall: float
    f1: float


@dataclass(frozen=True)
class EntityScores:
    """The scores of named entities.

    Attributes:
        overall: The score over all the entities of the types in `by_type`.
        by_type: The score of each type that the system has.
        unscored: For each type that gold has and the model lacks, its number of entities.
    """

    overall: EntityScore
    by_type: Mapping[str, EntityScore]
    unscored: Mapping[str, int]


def usual_type(name: str) -> str:
    return _USUAL_NAMES.get(name, name)


def marks_entities(document: Document) -> bool:
    return any(sentence.entity_spans is not None for sentence in document.sentences)


def has_only_entities(document: Document) -> bool:
    """Whether the document marks entities and has no cuts or tags, like a `bio` file."""
    return marks_entities(document) and all(
        [part.tag for part in token.parts] == [UNTAGGED] for token in document.tokens
    )


def compare_entities(
    gold: Document, system: Document, types: Iterable[str] | None, names: Sequence[str]
) -> EntityScores | None:
    """As `score_entities`, or None if one side marks none and there is something else to score."""
    if not marks_entities(gold):
        return None
    if marks_entities(system):
        return score_entities(gold, system, types, names)
    if has_only_entities(gold):
        raise ChartaggerError(f"{names[0]} has only named entities, and {names[1]} marks none")
    notify(f"{names[1]} gives no named entities, so those of {names[0]} are not scored")
    return None


def score_entities(
    gold: Document,
    system: Document,
    types: Iterable[str] | None = None,
    names: Sequence[str] = ("gold", "the system"),
) -> EntityScores:
    """Compare the entities of two analyses of one text, which may differ in tokens and sentences.

    Args:
        gold: If it has no cuts, the system's spans are widened to its words.
        system: The analysis to score.
        types: The types that the system can give. By default, all that either document has.
        names: What to call the two documents if their texts differ.
    """
    gold_letters, system_letters = _segment_letters(gold, system, names)
    if not any(token.parts[1:] for token in gold.tokens):
        system_letters = _widened(system_letters, gold_letters)
    gold_entities, system_entities = (
        set(_entities(gold, gold_letters)),
        set(_entities(system, system_letters)),
    )
    in_gold, found, right = (
        Counter(entity_type for _, _, entity_type in entities)
        for entities in (gold_entities, system_entities, gold_entities & system_entities)
    )
    scored = {*found, *(in_gold if types is None else map(usual_type, types))}
    by_type = {name: _score(in_gold[name], found[name], right[name]) for name in sorted(scored)}
    unscored = {name: in_gold[name] for name in sorted(in_gold.keys() - scored)}
    return EntityScores(_total(by_type.values()), by_type, unscored)


def merge_entity_scores(parts: Sequence[EntityScores]) -> EntityScores:
    """Several files as one."""
    by_type = {
        name: _total(part.by_type[name] for part in parts if name in part.by_type)
        for name in sorted({name for part in parts for name in part.by_type})
    }
    unscored = sum((Counter(part.unscored) for part in parts), Counter[str]())
    return EntityScores(_total(by_type.values()), by_type, dict(sorted(unscored.items())))


def _score(gold: int, found: int, right: int) -> EntityScore:
    precision, recall = 100 * right / (found or 1), 100 * right / (gold or 1)
    return EntityScore(gold, found, right, precision, recall, 200 * right / (gold + found or 1))


def _total(scores: Iterable[EntityScore]) -> EntityScore:
    counts = [(score.gold, score.found, score.right) for score in scores]
    return _score(*map(sum, zip((0, 0, 0), *counts, strict=True)))


def _segment_letters(
    gold: Document, system: Document, names: Sequence[str]
) -> tuple[list[Span], list[Span]]:
    """Where each segment of either document lies in gold's characters.

    Spaces and diacritics are not counted, since two files of one text may differ in them.
    """
    gold_tokens, system_tokens = gold.tokens, system.tokens
    gold_letters: list[Span] = []
    system_letters: list[Span] = []
    for gold_places, system_places in line_up_documents(gold, system, names):
        offset = gold_letters[-1][1] if gold_letters else 0
        gold_group = gold_tokens[gold_places.start : gold_places.stop]
        system_group = system_tokens[system_places.start : system_places.stop]
        for letters, tokens in ((gold_letters, gold_group), (system_letters, system_group)):
            letters += [
                (offset + start, offset + end) for start, end in letter_spans(tokens, gold_group)
            ]
    return gold_letters, system_letters


def _widened(spans: Sequence[Span], words: Sequence[Span]) -> list[Span]:
    """Each span, stretched to the ends of the words that it starts and ends in."""
    word_at = [(start, end) for start, end in words for _ in range(start, end)]
    return [
        (word_at[start][0], word_at[end - 1][1]) if start < end else (start, end)
        for start, end in spans
    ]


def _entities(document: Document, letters: Sequence[Span]) -> Iterator[tuple[int, int, str]]:
    """The start, end and type of each entity, given where each segment lies."""
    segments_before = 0
    for sentence in document.sentences:
        first_segments = []
        for token in sentence.tokens:
            first_segments.append(segments_before)
            segments_before += len(token.parts)
        for span in sentence.entity_spans or ():
            start = letters[first_segments[span.first_token] + span.first_segment][0]
            end = letters[first_segments[span.last_token] + span.last_segment][1]
            yield start, end, usual_type(span.type)
