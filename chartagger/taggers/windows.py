"""Decoding any amount of text in calls of bounded size."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from chartagger.taggers.model import Batch, Decoded, Model, Search

# A longer sentence is read in windows that share OVERLAP_TOKENS of context on each side.
WINDOW_TOKENS = 400
OVERLAP_TOKENS = 40
_BATCH_TOKENS = 16_000


class _Window(NamedTuple):
    shown: range
    kept: range


def decode_in_windows(model: Model, batch: Batch, search: Search) -> Decoded:
    if not batch.words:
        return Decoded([])
    if len(batch.words) <= _BATCH_TOKENS and max(batch.lengths) <= WINDOW_TOKENS:
        return model.decode(batch, search)
    columns: tuple[list[object], ...] = ([], [], [])
    for windows in _grouped(_windows(batch.lengths)):
        indices = [index for window in windows for index in window.shown]
        patterns = {n: batch.patterns[i] for n, i in enumerate(indices) if i in batch.patterns}
        lengths = [len(window.shown) for window in windows]
        decoded = model.decode(Batch([batch.words[i] for i in indices], lengths, patterns), search)
        offset = 0
        for shown, kept in windows:
            first = offset + kept.start - shown.start
            for column, values in zip(columns, decoded, strict=True):
                column.extend((values or [])[first : first + len(kept)])
            offset += len(shown)
    return Decoded._make(column or None for column in columns)


def _windows(lengths: list[int]) -> Iterator[_Window]:
    start = 0
    for length in lengths:
        end = start + length
        stride = length if length <= WINDOW_TOKENS else WINDOW_TOKENS - 2 * OVERLAP_TOKENS
        for first in range(start, end, stride):
            last = min(first + stride, end)
            shown = range(max(start, first - OVERLAP_TOKENS), min(end, last + OVERLAP_TOKENS))
            yield _Window(shown, range(first, last))
        start = end


def _grouped(windows: Iterator[_Window]) -> Iterator[list[_Window]]:
    group: list[_Window] = []
    size = 0
    for window in windows:
        if size + len(window.shown) > _BATCH_TOKENS:
            yield group
            group, size = [], 0
        group.append(window)
        size += len(window.shown)
    yield group
