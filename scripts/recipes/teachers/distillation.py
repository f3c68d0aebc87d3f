"""Labelling raw text with a teacher, for a smaller network to learn from."""

from __future__ import annotations

import random
from collections.abc import Iterable
from pathlib import Path

from chartagger import Document, Sentence
from chartagger.models.base import Search
from chartagger.models.bundle import Bundle
from chartagger.pipeline.runner import Pipeline, untagged_sentences
from chartagger.progress import track
from chartagger.text.decoding import read_lines
from scripts.recipes.relabelling import without_analysis

_SHORTEST_SENTENCE = 5
SENTENCES_AT_ONCE = 500
# The student is not taught what the teacher itself doubts.
LEAST_CONFIDENCE = 0.5


def sample(text: Path | Iterable[str], tokens: int) -> list[Sentence]:
    """Sample about `tokens` tokens of untagged sentences from a file, or from some lines."""
    lines = sorted(set(read_lines(text) if isinstance(text, Path) else text))
    random.Random(0).shuffle(lines)
    sentences: list[Sentence] = []
    for line in lines:
        in_line = untagged_sentences(line, 0, split=True)
        kept = [sentence for sentence in in_line if len(sentence.tokens) >= _SHORTEST_SENTENCE]
        sentences += kept
        tokens -= sum(len(sentence.tokens) for sentence in kept)
        if tokens <= 0:
            break
    return sentences


def label(
    teacher: Bundle, sentences: list[Sentence], least_confidence: float = LEAST_CONFIDENCE
) -> Document:
    """Tag the sentences in place by the teacher, and leave its doubtful tokens unanalysed."""
    pipeline = Pipeline(teacher, Search(morphology=False))
    starts = range(0, len(sentences), SENTENCES_AT_ONCE)
    for first in track(starts, "labelling", unit="batches", total=len(starts)):
        pipeline.tag(sentences[first : first + SENTENCES_AT_ONCE])
    for token in (token for sentence in sentences for token in sentence.tokens):
        if (token.confidence or 0) < least_confidence:
            token.parts = without_analysis(token)
    return Document.from_sentences(sentences)
