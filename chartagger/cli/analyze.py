"""List every reading that the dictionary has for each word, without context."""

from __future__ import annotations

import argparse
from collections.abc import Iterator

from chartagger.cli import arguments
from chartagger.cli.inputs import decoded
from chartagger.cli.outputs import check_ending
from chartagger.document import NO_MORPHOLOGY, Token, host_index
from chartagger.errors import ChartaggerError
from chartagger.files import STANDARD_STREAM, write_text
from chartagger.formats.escaping import escape_cell
from chartagger.formats.inline import show_parts
from chartagger.formats.jsonl import to_line
from chartagger.morphology.additions import dictionary_with, read_additions
from chartagger.morphology.readings import Listed, list_readings
from chartagger.progress import notify
from chartagger.text.decoding import read_lines
from chartagger.text.tokens import find_tokens

EXAMPLES = """
  chartagger analyze وكتب
  chartagger analyze --format jsonl < words.txt
"""

_COLUMNS = (
    "word",
    "probability",
    "segments",
    "lemma",
    "headword",
    "root",
    "pattern",
    "gloss",
    "features",
)
_KEYS = ("text", "form", "tag", *_COLUMNS[3:])


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("words", nargs="*", metavar="WORD", help="the words (default: read standard input)")
    add("--dictionary", metavar="FILE", help="your own words, with their lemmas and roots")
    add(
        "--format",
        default="tsv",
        choices=("tsv", "jsonl"),
        help="tsv (the default) has a row for each reading, and jsonl a line for each word",
    )
    arguments.add_output(parser)
    arguments.add_encoding(parser)


def run(options: argparse.Namespace) -> None:
    check_ending(options.output, options.format)
    dictionary = dictionary_with(read_additions(options.dictionary) if options.dictionary else [])
    words = list(map(decoded, options.words))
    lines = words or read_lines(STANDARD_STREAM, options.encoding)
    if words and not any(map(find_tokens, words)):
        raise ChartaggerError("there is no word to analyse: give one, such as وكتب")

    def output() -> Iterator[str]:
        yield "\t".join(_COLUMNS) + "\n" if options.format == "tsv" else ""
        for word in (line[start:end] for line in lines for start, end in find_tokens(line)):
            if not (readings := list_readings(word, dictionary)) and word.isalpha():
                notify(f"{word} is not in the dictionary; `chartagger tag` would guess at it")
            yield (_tsv_rows if options.format == "tsv" else _json_line)(word, readings)

    write_text(options.output, output())


def _tsv_rows(word: str, readings: list[Listed]) -> str:
    """A row for each reading, with its host's fields. A word without any gets one empty row."""
    rows = []
    for parts, probability, _ in readings:
        host = parts[host_index(parts)].morphology or NO_MORPHOLOGY
        fields = (escape_cell(getattr(host, name) or "") for name in _COLUMNS[3:])
        rows.append([escape_cell(word), f"{probability:.4f}", show_parts(parts), *fields])
    rows = rows or [[escape_cell(word), *[""] * (len(_COLUMNS) - 1)]]
    return "".join("\t".join(row) + "\n" for row in rows)


def _json_line(word: str, readings: list[Listed]) -> str:
    token = Token(word, 0, (), ranked_parts=[reading[:2] for reading in readings])
    analyses = [
        {
            "probability": round(analysis.probability, 4),
            "dialect": reading.is_dialect,
            "segments": [
                {key: getattr(segment, key) for key in _KEYS} for segment in analysis.segments
            ],
        }
        for analysis, reading in zip(token.nbest, readings, strict=True)
    ]
    return to_line({"word": word, "analyses": analyses})
