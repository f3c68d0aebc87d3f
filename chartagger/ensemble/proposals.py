"""What each system proposes for each token of the first, so that analyses can be compared."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from chartagger.document import Part, Parts, Sentence, Token
from chartagger.ensemble.word_alignment import Systems, Word
from chartagger.text.normalize import normalize, normalize_with_origins, to_written_lengths
from chartagger.text.token_alignment import letter_spans, match_key
from chartagger.text.tokens import Span


class Ballot(NamedTuple):
    """A token, and each system's parts for it; none from a system that dropped it."""

    token: Token
    proposals: tuple[Parts, ...]
    confidences: tuple[float | None, ...] = ()


def spans_of(parts: Parts) -> list[Span]:
    return list(itertools.pairwise(itertools.accumulate((it.length for it in parts), initial=0)))


def collect(systems: Systems) -> list[tuple[Sentence, list[Ballot]]]:
    """The first system's sentences. A word that it dropped is taken from the next that has it."""
    sentences = [it for it in systems.documents[0].sentences if it.tokens] or [Sentence("", 0, [])]
    collected: list[tuple[Sentence, list[Ballot]]] = [(sentence, []) for sentence in sentences]
    homes = {id(token): ballots for sentence, ballots in collected for token in sentence.tokens}
    ballots = collected[0][1]
    for word in systems.words():
        for ballot in _ballots(word):
            ballots = homes.get(id(ballot.token), ballots) if word[0] else ballots
            ballots.append(ballot)
    return [pair for pair in collected if pair[1]]


def _ballots(word: Word) -> Iterator[Ballot]:
    reference = next(filter(None, word))
    columns = [_project(tokens, reference) for tokens in word]
    confidences = tuple(tokens[0].confidence if len(tokens) == 1 else None for tokens in word)
    for token, proposals in zip(reference, zip(*columns, strict=True), strict=True):
        yield Ballot(token, proposals, confidences)


def _project(tokens: Sequence[Token], reference: Sequence[Token]) -> list[Parts]:
    """A system's segments as parts of the reference tokens. One that spans two is divided."""
    if [it.text for it in tokens] == [it.text for it in reference]:
        return [token.parts for token in tokens]
    segments = list(
        zip(letter_spans(tokens, reference), (p for it in tokens for p in it.parts), strict=True)
    )
    projected = []
    start = 0
    for token in reference:
        end = start + len(match_key(token.text))
        inside = [
            (span, part) for span, part in segments if max(span[0], start) < min(span[1], end)
        ]
        normal = [min(span[1], end) - max(span[0], start) for span, _ in inside]
        lengths = to_written_lengths(normal, normalize_with_origins(token.text)[1], len(token.text))
        parts: list[Part] = []
        for (span, part), length in zip(inside, lengths, strict=False):
            whole = start <= span[0] and span[1] <= end
            at = sum(it.length for it in parts)
            parts.append(
                Part(
                    length, part.form if whole else form_of(token.text[at : at + length]), part.tag
                )
            )
        projected.append(tuple(parts))
        start = end
    return projected


def form_of(text: str) -> str:
    """For a stretch that no system gave a form."""
    return normalize(text) or text or "_"
