"""The checks on the files that a command writes."""

from __future__ import annotations

import argparse
import os
from collections.abc import Iterable, Iterator

from chartagger.errors import ChartaggerError
from chartagger.files import (
    STANDARD_STREAM,
    check_text_ending,
    check_writable,
    plain_suffix,
    refuse_overwriting,
)
from chartagger.models.shipped import shipped_models
from chartagger.progress import notify

_OUTPUT_ARGUMENTS = ("output", "save", "errors", "report")
# Any other argument is taken to name an input, so a new one is safe without being listed anywhere.
_NOT_FILE_ARGUMENTS = (
    "backoff",
    "by",
    "column",
    "encoding",
    "features",
    "format",
    "kind",
    "method",
    "option_device",
    "query",
    "sheet",
    "source_format",
    "split",
    "tag",
    "text",
    "words",
)
_FORMATS_BY_ENDING = {
    ".conllu": "conllu",
    ".csv": "csv",
    ".htm": "html",
    ".html": "html",
    ".json": "jsonl",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
    ".tsv": "tsv",
}


def protect_inputs(options: argparse.Namespace) -> None:
    """Stop a command that could not save its results, or would save them over what it reads.

    This runs before every command. Standard input and output count when they are files.
    """
    inputs = [STANDARD_STREAM, *_input_paths(options)]
    outputs = [path for name in _OUTPUT_ARGUMENTS if (path := getattr(options, name, None))]
    for path in (*outputs, STANDARD_STREAM):
        refuse_overwriting(path, inputs)
    files = [path for path in outputs if path != STANDARD_STREAM]
    if len(set(map(os.path.realpath, files))) < len(files) and os.devnull not in files:
        raise ChartaggerError(f"{files[-1]} is named for two outputs: give each its own file")
    # A cluster's output is a folder, which is made if it is missing.
    if not getattr(options, "scheduler", None):
        for path in files:
            check_writable(path)


def file_arguments(actions: Iterable[argparse.Action]) -> list[str]:
    """The names of those of a command's arguments that may name its inputs."""
    others = (*_OUTPUT_ARGUMENTS, *_NOT_FILE_ARGUMENTS)
    return [
        action.dest
        for action in actions
        if action.dest not in others and action.nargs != 0 and not action.choices
    ]


def _input_paths(options: argparse.Namespace) -> Iterator[str]:
    for name in options.file_arguments:
        value = getattr(options, name)
        values = value if isinstance(value, list) else [value]
        # A shipped model's name wins over a file that has the same name.
        shipped = shipped_models() if name in ("model", "init") else {}
        yield from (path for path in values if isinstance(path, str) and path not in shipped)


def check_ending(path: str | None, format: str) -> None:
    """Refuse an output name whose ending cannot be honoured, and warn of a misleading one."""
    if not path:
        return
    check_text_ending(path)
    promised = _FORMATS_BY_ENDING.get(plain_suffix(path), format)
    # Spreadsheets open tab-separated text under either ending.
    if promised == "csv" and format != "tsv":
        raise ChartaggerError(
            f"cannot write {path}: the format {format} is not CSV; choose another ending, or "
            "write tsv, which spreadsheets open too"
        )
    if promised != format:
        notify(f"{path} gets the format {format}, though its ending suggests {promised}")
