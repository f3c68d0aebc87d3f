"""Decoding any amount of text in calls of bounded size."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from chartagger.models.base import Batch, Decoded, Model, Search

# A longer sentence is read in windows that share OVERLAP_TOKENS of context on each side.
WINDOW_TOKENS = 400
OVERLAP_TOKENS = 40
_BATCH_TOKENS = 16_000


class _Window(NamedTuple):
    """The indices of the words that the model is shown, and of those whose results are kept."""

    shown: range
    kept: range


class Windows:
    """A batch as `batches` of bounded size, in which no sentence is longer than a window."""

    def __init__(self, batch: Batch) -> None:
        self.lengths = batch.lengths
        self._groups: list[list[_Window]] = []
        self.batches = [batch] if batch.words else []
        if len(batch.words) > _BATCH_TOKENS or max(batch.lengths, default=0) > WINDOW_TOKENS:
            self._groups = list(_grouped(_windows(batch.lengths)))
            self.batches = [_window_batch(batch, windows) for windows in self._groups]

    def decode(self, model: Model, search: Search) -> Decoded:
        """Decode every window, and join the results into those of the whole batch."""
        if not self._groups:
            return model.decode(self.batches[0], search) if self.batches else Decoded([])
        columns: tuple[list[Any], ...] = ([], [], [])
        states = []
        for batch, windows in zip(self.batches, self._groups, strict=True):
            decoded, offset = model.decode(batch, search), 0
            for shown, kept in windows:
                first = offset + kept.start - shown.start
                for column, values in zip(columns, decoded[:3], strict=True):
                    column.extend((values or [])[first : first + len(kept)])
                if decoded.states is not None:
                    states.append(decoded.states[first : first + len(kept)])
                offset += len(shown)
        joined = np.concatenate(states) if states else None
        return Decoded(columns[0], columns[1] or None, columns[2] or None, joined)


def _window_batch(batch: Batch, windows: list[_Window]) -> Batch:
    """A batch in which each window is a sentence."""
    indices = [index for window in windows for index in window.shown]
    patterns = {
        new: batch.patterns[old] for new, old in enumerate(indices) if old in batch.patterns
    }
    unlikely = {
        new: batch.unlikely[old] for new, old in enumerate(indices) if old in batch.unlikely
    }
    lengths = [len(window.shown) for window in windows]
    return Batch([batch.words[index] for index in indices], lengths, patterns, unlikely=unlikely)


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


def bounded_lengths(lengths: list[int]) -> Iterator[list[int]]:
    """Group sentence lengths into batches of bounded size, splitting any long sentence."""
    group, size = [], 0
    for length in lengths:
        for first in range(0, length, WINDOW_TOKENS):
            group.append(min(WINDOW_TOKENS, length - first))
            if (size := size + group[-1]) >= _BATCH_TOKENS:
                yield group
                group, size = [], 0
    if group:
        yield group
