"""What each system proposes for each token of the first, so that analyses can be compared."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from chartagger.document import Part, Parts, Sentence, Token
from chartagger.ensemble.word_alignment import Systems, Word
from chartagger.text.normalize import normalize, normalize_with_origins, to_written_lengths
from chartagger.text.token_alignment import letter_spans, match_key


class Ballot(NamedTuple):
    """A token, and each system's parts for it. They are empty if the system dropped the token."""

    token: Token
    proposals: tuple[Parts, ...]
    confidences: tuple[float | None, ...] = ()


def collect(systems: Systems) -> list[tuple[Sentence, list[Ballot]]]:
    """The first system's sentences, each with a ballot for each token.

    A word that the first system dropped is taken from the next system that has it.
    """
    sentences = [sentence for sentence in systems.documents[0].sentences if sentence.tokens]
    sentences = sentences or [Sentence("", 0, [])]
    collected: list[tuple[Sentence, list[Ballot]]] = [(sentence, []) for sentence in sentences]
    ballots_by_token = {
        id(token): ballots for sentence, ballots in collected for token in sentence.tokens
    }
    ballots = collected[0][1]
    for word in systems.words():
        for ballot in _ballots(word):
            ballots = ballots_by_token.get(id(ballot.token), ballots) if word[0] else ballots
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
    if [token.text for token in tokens] == [token.text for token in reference]:
        return [token.parts for token in tokens]
    system_parts = (part for token in tokens for part in token.parts)
    segments = list(zip(letter_spans(tokens, reference), system_parts, strict=True))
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
            offset = sum(earlier.length for earlier in parts)
            form = part.form if whole else form_of(token.text[offset : offset + length])
            parts.append(Part(length, form, part.tag))
        projected.append(tuple(parts))
        start = end
    return projected


def form_of(text: str) -> str:
    """A form for a stretch of text that no system has as a segment."""
    return normalize(text) or text or "_"
