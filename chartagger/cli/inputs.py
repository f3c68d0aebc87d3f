"""What the commands that read users' own files have in common."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from chartagger.errors import ChartaggerError
from chartagger.files import STANDARD_STREAM, check_readable, plain_suffix
from chartagger.progress import notify, track
from chartagger.tables import KINDS, ReadOptions, kind_by_ending

Item = TypeVar("Item")

# Advice for files that can be read as plain text, but seldom should be. {} is the command's verb.
_ADVICE = {
    "csv": "--column NAME {} one column",
    "tsv": "--column NAME {} one column",
    "jsonl": "--column NAME {} one key",
    "html": "--from html {} only the visible text",
}


def add_table_flags(
    parser: argparse.ArgumentParser, column_help: str, more_kinds: Sequence[str] = ()
) -> None:
    add = parser.add_argument
    add("--column", metavar="NAME", help=column_help)
    add("--sheet", metavar="NAME", help="the Excel sheet (default: the first with the column)")
    add("--no-header", dest="header", action="store_false", help="the first row is data, not names")
    kinds = ", ".join([*KINDS, *more_kinds])
    add("--from", dest="kind", metavar="KIND", help=f"read the input as {kinds}")


def table_options(options: argparse.Namespace) -> ReadOptions:
    """How to read a table, by --encoding and the flags of `add_table_flags`."""
    column, sheet = (name and decoded(name) for name in (options.column, options.sheet))
    return ReadOptions(column, options.kind, options.encoding, sheet, options.header)


def input_paths(options: argparse.Namespace) -> list[str]:
    """The input files, checked to be readable before any work is done. --text gives none."""
    if options.text is not None and options.files:
        raise ChartaggerError("give --text or files, not both")
    paths: list[str] = options.files or [STANDARD_STREAM] * (options.text is None)
    for path in paths:
        check_readable(path)
    return paths


def tracked(
    items: Iterator[Item], options: argparse.Namespace, size: Callable[[Item], int]
) -> Iterator[Item]:
    """The same items, with a progress bar."""
    # A bar would run into the results if they went to the same terminal.
    quiet = not options.output and sys.stdout.isatty()
    return items if quiet else track(items, "tagging", unit="chars", size=size)


def decoded(argument: str) -> str:
    """A command-line argument as text. Under LC_ALL=C its bytes may arrive undecoded."""
    return argument.encode(errors="surrogateescape").decode(errors="replace")


def mention_plain_text(paths: list[str], verb: str) -> None:
    for path in paths:
        if advice := _ADVICE.get(kind_by_ending(path)):
            notify(f"{path}: read as plain text; {advice.format(verb)}")
        elif plain_suffix(path) == ".conllu":
            notify(f"{path}: read as plain text; `chartagger convert` reads its analyses")


def mention_waiting(paths: list[str]) -> None:
    if paths == [STANDARD_STREAM] and sys.stdin.isatty():
        notify("reading standard input; end it with Ctrl-D")
