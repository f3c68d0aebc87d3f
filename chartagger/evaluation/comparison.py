"""A system's output lined up with gold by characters: the verdict on each gold token."""

from __future__ import annotations

import itertools
from collections.abc import Container, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chartagger.document import Document, Part, Parts, Token
from chartagger.evaluation import morphology
from chartagger.evaluation.entity_scores import EntityScores, compare_entities, merge_entity_scores
from chartagger.text.normalize import normalize
from chartagger.text.token_alignment import letter_spans, line_up_documents
from chartagger.text.tokens import Span


class Verdict(NamedTuple):
    """What a system made of one gold token."""

    sentence: int
    gold: Token
    # The system's segments over the gold token's letters.
    found: Parts
    # For each gold segment, the tag of the system's segment with the same letters, if there is one.
    found_tags: tuple[str | None, ...]
    # Whether the model was trained on this word, or None if there is no model to ask.
    known: bool | None
    confidence: float | None

    @property
    def cut(self) -> bool:
        """Whether every cut is right."""
        return len(self.found) == len(self.found_tags) and None not in self.found_tags

    @property
    def segments_right(self) -> int:
        return sum(
            part.tag == tag for part, tag in zip(self.gold.parts, self.found_tags, strict=True)
        )

    @property
    def right(self) -> bool:
        """Whether every cut and every tag is right."""
        return self.cut and self.segments_right == len(self.found)

    @property
    def tags_right(self) -> bool:
        """Whether the sequence of tags is right, wherever the cuts are."""
        return [part.tag for part in self.found] == [part.tag for part in self.gold.parts]


# The columns of `Comparison.counts`. The first six count gold tokens and segments, and those that
# are right. FOUND counts the system's segments, WORDS those that UD's scorer pairs with gold's, and
# WORD_TAGS the pairs that have the same tag.
TOKENS, CUT, RIGHT, TAGS_RIGHT, SEGMENTS, SEGMENTS_RIGHT, FOUND, WORDS, WORD_TAGS = range(9)
# Then come the fields of `morphology.Counts`.
MORPHOLOGY = 9
_COLUMNS = MORPHOLOGY + len(morphology.Counts._fields)


@dataclass
class Comparison:
    gold: Document
    system: Document
    given_segments: bool
    verdicts: list[Verdict]
    counts: NDArray[np.int64]  # [gold sentences, columns]
    # None unless both gold and the system mark named entities.
    entities: EntityScores | None = None


def compare(
    gold: Document,
    system: Document,
    *,
    vocabulary: Container[str] | None = None,
    given_segments: bool = False,
    names: Sequence[str] = ("gold", "the system"),
    entity_types: Sequence[str] | None = None,
) -> Comparison:
    gold_tokens, system_tokens = gold.tokens, system.tokens
    sentence_of = [
        number for number, sentence in enumerate(gold.sentences) for _ in sentence.tokens
    ]
    counts = [[0] * _COLUMNS for _ in gold.sentences]
    verdicts = []
    for gold_places, system_places in line_up_documents(gold, system, names):
        gold_group = gold_tokens[gold_places.start : gold_places.stop]
        system_group = system_tokens[system_places.start : system_places.stop]
        system_segments = list(
            zip(letter_spans(system_group, gold_group), _parts(system_group), strict=True)
        )
        spans = iter(letter_spans(gold_group, gold_group))
        confidence = system_group[0].confidence if len(system_group) == 1 else None
        for index, token in zip(gold_places, gold_group, strict=True):
            gold_spans = list(itertools.islice(spans, len(token.parts)))
            known = None if vocabulary is None else normalize(token.text) in vocabulary
            verdict = Verdict(
                sentence_of[index],
                token,
                *_segments_over(gold_spans, system_segments),
                known,
                confidence,
            )
            verdicts.append(verdict)
            added = (1, verdict.cut, verdict.right, verdict.tags_right)
            for column, value in enumerate((*added, len(gold_spans), verdict.segments_right)):
                counts[verdict.sentence][column] += value
        row = counts[sentence_of[min(gold_places.start, len(sentence_of) - 1)]]
        pairs = _aligned_words(gold_group, system_group)
        row[FOUND] += len(system_segments)
        row[WORDS] += len(pairs)
        row[WORD_TAGS] += sum(first.tag == second.tag for first, second in pairs)
        for column, value in enumerate(morphology.count(_parts(gold_group), pairs), MORPHOLOGY):
            row[column] += value
    entities = compare_entities(gold, system, entity_types, names)
    return Comparison(gold, system, given_segments, verdicts, np.array(counts), entities)


def merge(comparisons: Sequence[Comparison]) -> Comparison:
    """Several files or folds as one."""
    offsets = itertools.accumulate((len(part.gold.sentences) for part in comparisons), initial=0)
    verdicts = [
        verdict._replace(sentence=verdict.sentence + offset)
        for comparison, offset in zip(comparisons, offsets, strict=False)
        for verdict in comparison.verdicts
    ]
    # Offsets stay those of each part, so that verdicts still point into their sentences.
    gold = Document("", [sentence for part in comparisons for sentence in part.gold.sentences])
    system = Document("", [sentence for part in comparisons for sentence in part.system.sentences])
    counts = np.vstack([part.counts for part in comparisons])
    scored = [part.entities for part in comparisons if part.entities]
    entities = merge_entity_scores(scored) if scored else None
    return Comparison(gold, system, comparisons[0].given_segments, verdicts, counts, entities)


def _parts(tokens: Sequence[Token]) -> list[Part]:
    return [part for token in tokens for part in token.parts]


def _segments_over(
    gold_spans: list[Span], system_segments: list[tuple[Span, Part]]
) -> tuple[Parts, tuple[str | None, ...]]:
    """The `found` and the `found_tags` of a verdict, for the gold token with these spans."""
    start, end = gold_spans[0][0], gold_spans[-1][1]
    over = [
        (span, part)
        for span, part in system_segments
        if (span[0] < end and span[1] > start) or span in gold_spans
    ]
    tags = {span: part.tag for span, part in over}
    if [span for span, _ in over] == gold_spans:  # also right for several segments without letters
        return tuple(part for _, part in over), tuple(part.tag for _, part in over)
    return tuple(part for _, part in over), tuple(tags.get(span) for span in gold_spans)


def _aligned_words(gold: Sequence[Token], system: Sequence[Token]) -> list[tuple[Part, Part]]:
    """As the UD shared tasks pair words: by place, or by form inside multi-word tokens."""
    first, second = _parts(gold), _parts(system)
    if len(first) == len(gold) and len(second) == len(system):
        same_place = len(first) == len(second) == 1
        return [(first[0], second[0])] if same_place else []
    # Our forms have no diacritics, so those that the gold text itself carries are not held to them.
    plain = all(normalize(token.text) == token.text for token in gold)
    spellings = [
        [
            (form if plain else normalize(form)).lower()
            for token in side
            for form in ([part.form for part in token.parts] if token.parts[1:] else [token.text])
        ]
        for side in (gold, system)
    ]
    return [(first[i], second[j]) for i, j in _common_subsequence(*spellings)]


def _common_subsequence(first: list[str], second: list[str]) -> list[tuple[int, int]]:
    if first == second:
        return [(index, index) for index in range(len(first))]
    longest = [[0] * (len(second) + 1) for _ in range(len(first) + 1)]
    for i, j in itertools.product(reversed(range(len(first))), reversed(range(len(second)))):
        matched = longest[i + 1][j + 1] + 1 if first[i] == second[j] else 0
        longest[i][j] = max(matched, longest[i + 1][j], longest[i][j + 1])
    pairs = []
    i = j = 0
    while i < len(first) and j < len(second):
        if first[i] == second[j]:
            pairs.append((i, j))
            i, j = i + 1, j + 1
        elif longest[i][j] == longest[i + 1][j]:
            i += 1
        else:
            j += 1
    return pairs
