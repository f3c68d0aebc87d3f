"""Conjugate verbs, and decline nouns and adjectives. A word may be given in any of its forms."""

from __future__ import annotations

import argparse
import itertools
import re
from collections.abc import Iterable, Iterator

from chartagger.cli import arguments
from chartagger.cli.inputs import decoded
from chartagger.cli.outputs import check_ending
from chartagger.errors import ChartaggerError
from chartagger.files import STANDARD_STREAM, write_text
from chartagger.inflection.lexemes import Result, inflect_word
from chartagger.inflection.paradigms import INFLECTED_TAGS
from chartagger.inflection.selection import KNOWN_FEATURES, Wanted, checked_features
from chartagger.inflection.writers import WRITERS
from chartagger.morphology.additions import dictionary_with, read_additions
from chartagger.progress import notify
from chartagger.text.decoding import read_lines
from chartagger.text.tokens import find_tokens

EXAMPLES = """
  chartagger inflect كَتَبَ
  chartagger inflect يقولون --features Aspect=Perf,Voice=Act
  chartagger inflect كتاب مدرسة --tag NOUN --format html -o nouns.html
"""

# Commas also separate the values of one feature, so a comma starts a new feature only before NAME=.
_BETWEEN_FEATURES = re.compile(r"[|;]|[,\s](?=\s*\w+\s*=)")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("words", nargs="*", metavar="WORD", help="the words (default: read standard input)")
    choices = "; ".join(f"{name}={','.join(values)}" for name, values in KNOWN_FEATURES.items())
    meaning = f"list only the forms with these features; the choices are {choices}"
    add("--features", action="append", default=[], metavar="NAME=VALUE,...", help=meaning)
    add("--tag", type=str.upper, choices=INFLECTED_TAGS, help="only words of this part of speech")
    add("--dictionary", metavar="FILE", help="your own words, with their plurals or imperfects")
    meaning = (
        "table (the default) is laid out as in a textbook, tsv has a row for each form, "
        "jsonl has a line for each word, and html is a web page"
    )
    add("--format", default="table", choices=tuple(WRITERS), help=meaning)
    arguments.add_output(parser)
    arguments.add_encoding(parser)


def run(options: argparse.Namespace) -> None:
    check_ending(options.output, options.format)
    given_words = [decoded(text) for text in options.words if "=" not in text]
    wanted = _parse_features([*options.features, *(text for text in options.words if "=" in text)])
    dictionary = dictionary_with(read_additions(options.dictionary) if options.dictionary else [])
    lines = given_words or read_lines(STANDARD_STREAM, options.encoding)
    tokens = (line[start:end] for line in lines for start, end in find_tokens(line))
    words = (token for token in tokens if any(map(str.isalnum, token)))
    results = _unless_all_fail(
        inflect_word(word, dictionary, wanted, options.tag) for word in words
    )
    writer = WRITERS[options.format]

    def output() -> Iterator[str]:
        yield writer.header
        for result in results:
            if result.remark:
                notify(result.remark)
            yield writer.write(result)
        yield writer.footer

    write_text(options.output, output())


def _parse_features(texts: list[str]) -> Wanted:
    features: dict[str, str] = {}
    for pair in filter(str.strip, _BETWEEN_FEATURES.split("|".join(texts))):
        name, equals, values = (part.strip(", ") for part in pair.partition("="))
        if not equals:
            raise ChartaggerError(
                f"expected a feature as NAME=VALUE, such as Person=1, got {name[:40]!r}: "
                f"the names are {', '.join(KNOWN_FEATURES)}"
            )
        features[name] = f"{features[name]},{values}" if name in features else values
    return checked_features(features)


def _unless_all_fail(results: Iterable[Result]) -> Iterator[Result]:
    """Pass the results on, but raise an error before anything is written if none has forms."""
    remaining, failures = iter(results), list[Result]()
    for result in remaining:
        if result.inflections:
            return itertools.chain(failures, [result], remaining)
        failures.append(result)
    if not failures:
        raise ChartaggerError("there is no word to inflect: give one, such as كتب")
    for failure in failures[:-1]:
        notify(failure.remark)
    raise ChartaggerError(failures[-1].remark)
