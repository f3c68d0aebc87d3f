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
    sentence: int
    gold: Token
    # The system's segments over the gold token's letters.
    found: Parts
    # For each gold segment, the tag of the system's segment with the same letters, if there is one.
    found_tags: tuple[str | None, ...]
    known: bool | None
    confidence: float | None

    @property
    def cut(self) -> bool:
        return len(self.found) == len(self.found_tags) and None not in self.found_tags

    @property
    def segments_right(self) -> int:
        return sum(
            part.tag == tag for part, tag in zip(self.gold.parts, self.found_tags, strict=True)
        )

    @property
    def right(self) -> bool:
        return self.cut and self.segments_right == len(self.found)

    @property
    def tags_right(self) -> bool:
        return [part.tag for part in self.found] == [part.tag for part in self.gold.parts]


# The columns of `Comparison.counts`.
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
    sentence_of = [n for n, sentence in enumerate(gold.sentences) for _ in sentence.tokens]
    counts = [[0] * _COLUMNS for _ in gold.sentences]
    verdicts = []
    for left, right in line_up_documents(gold, system, names):
        wanted, given = gold_tokens[left.start : left.stop], system_tokens[right.start : right.stop]
        found = list(zip(letter_spans(given, wanted), _parts(given), strict=True))
        spans = iter(letter_spans(wanted, wanted))
        confidence = given[0].confidence if len(given) == 1 else None
        for index, token in zip(left, wanted, strict=True):
            own = list(itertools.islice(spans, len(token.parts)))
            known = None if vocabulary is None else normalize(token.text) in vocabulary
            verdict = Verdict(sentence_of[index], token, *_over(own, found), known, confidence)
            verdicts.append(verdict)
            added = (1, verdict.cut, verdict.right, verdict.tags_right)
            for column, value in enumerate((*added, len(own), verdict.segments_right)):
                counts[verdict.sentence][column] += value
        row = counts[sentence_of[min(left.start, len(sentence_of) - 1)]]
        pairs = _aligned_words(wanted, given)
        row[FOUND] += len(found)
        row[WORDS] += len(pairs)
        row[WORD_TAGS] += sum(first.tag == second.tag for first, second in pairs)
        for column, value in enumerate(morphology.count(_parts(wanted), pairs), MORPHOLOGY):
            row[column] += value
    entities = compare_entities(gold, system, entity_types, names)
    return Comparison(gold, system, given_segments, verdicts, np.array(counts), entities)


def merge(comparisons: Sequence[Comparison]) -> Comparison:
    """Several files or folds as one."""
    offsets = itertools.accumulate((len(it.gold.sentences) for it in comparisons), initial=0)
    verdicts = [
        verdict._replace(sentence=verdict.sentence + offset)
        for comparison, offset in zip(comparisons, offsets, strict=False)
        for verdict in comparison.verdicts
    ]
    # Offsets stay those of each part, so that verdicts still point into their sentences.
    gold = Document("", [sentence for it in comparisons for sentence in it.gold.sentences])
    system = Document("", [sentence for it in comparisons for sentence in it.system.sentences])
    counts = np.vstack([it.counts for it in comparisons])
    scored = [part.entities for part in comparisons if part.entities]
    entities = merge_entity_scores(scored) if scored else None
    return Comparison(gold, system, comparisons[0].given_segments, verdicts, counts, entities)


def _parts(tokens: Sequence[Token]) -> list[Part]:
    return [part for token in tokens for part in token.parts]


def _over(own: list[Span], found: list[tuple[Span, Part]]) -> tuple[Parts, tuple[str | None, ...]]:
    start, end = own[0][0], own[-1][1]
    over = [(s, part) for s, part in found if (s[0] < end and s[1] > start) or s in own]
    tags = {span: part.tag for span, part in over}
    if [span for span, _ in over] == own:  # also right for several segments without letters
        return tuple(part for _, part in over), tuple(part.tag for _, part in over)
    return tuple(part for _, part in over), tuple(tags.get(span) for span in own)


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
