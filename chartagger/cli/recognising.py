"""Telling a tagged corpus from raw text, for a command that takes both."""

from __future__ import annotations

import argparse
import itertools
from collections.abc import Iterator

from chartagger import formats
from chartagger.errors import ChartaggerError, unknown_name
from chartagger.formats import bio, conllu, jsonl, madamira, qcri, quran, tsv
from chartagger.tables import KINDS

# The corpus formats that --from can name. `--from jsonl` and `--from tsv` mean users' tables, so
# corpora in those two formats are recognised only by their content.
NAMED_FORMATS = [name for name in formats.READABLE if name not in KINDS]

# Only these formats are recognised unasked. Raw text can look like the others, which need --from.
_UNMISTAKABLE = {
    "jsonl": jsonl,
    "tsv": tsv,
    "bio": bio,
    "qcri": qcri,
    "quran": quran,
    "conllu": conllu,
    "madamira": madamira,
}
_CHARACTERS_TO_RECOGNISE = 1 << 14


def check_input_flags(options: argparse.Namespace) -> None:
    """Refuse an unknown --from, and the flags for tables where they cannot apply."""
    if options.kind not in (None, *KINDS, *NAMED_FORMATS):
        raise unknown_name("kind of file", options.kind, [*KINDS, *NAMED_FORMATS])
    if options.column is not None and options.kind in NAMED_FORMATS:
        raise ChartaggerError(f"{options.kind} has no columns to choose from: leave --column out")
    if options.column is None and (options.sheet or not options.header):
        raise ChartaggerError("--sheet and --no-header need --column")


def corpus_format(chunks: Iterator[str]) -> tuple[str | None, Iterator[str]]:
    """The corpus format of a text, or None if it is raw, and the text's chunks from the start."""
    head = ""
    while len(head) < _CHARACTERS_TO_RECOGNISE and (chunk := next(chunks, None)) is not None:
        head += chunk
    lines = [line for line in head[:_CHARACTERS_TO_RECOGNISE].splitlines() if line.strip()]
    names = (name for name, module in _UNMISTAKABLE.items() if lines and module.recognises(lines))
    return next(names, None), itertools.chain([head], chunks)
