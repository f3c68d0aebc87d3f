"""List each place where a query matches, with its context. Without FILE, standard input is read.

A query has spaces between its words, and commas between the conditions on one word. A condition is
NAME=VALUE or NAME!=VALUE, with | between alternatives. The names are lemma, root, tag, form, word,
pattern, gloss, and features such as Case. A plain word, such as مدرسة, matches every form of its
lemmas, and * matches any word.

Raw text is tagged first. In a tagged corpus, such as a CoNLL-U file, the analyses that it already
has are searched. The exit status is 0 if there is a hit, 1 if there is none, and 2 after an error.
"""

from __future__ import annotations

import argparse
import contextlib
import os
import sys
from collections.abc import Iterator

from chartagger.cli import arguments
from chartagger.cli.inputs import add_table_flags, decoded, input_paths, mention_waiting
from chartagger.cli.outputs import check_ending
from chartagger.cli.recognising import NAMED_FORMATS, check_input_flags
from chartagger.cli.searching import FileSearch
from chartagger.errors import ChartaggerError
from chartagger.files import STANDARD_STREAM, check_text_ending, display_name, write_text
from chartagger.formats.table import display_width
from chartagger.progress import notify
from chartagger.search import hit_writers
from chartagger.search.concordance import Hit
from chartagger.search.syntax import parse_query
from chartagger.tables import kind_by_ending

EXAMPLES = """
  chartagger find مدرسة news.txt
  chartagger find 'root=كتب,tag=VERB lemma=رسالة' books/*.txt --workers 2 -o hits.html
  chartagger find 'tag=NOUN,Number=Dual tag=ADJ' treebank.conllu --count
  chartagger find 'lemma=سعر|ثمن * tag=NUM' reviews.xlsx --column text -o hits.xlsx
"""

_FORMATS = ("lines", "tsv", "xlsx", "html")
_FORMATS_BY_ENDING = {"tsv": "tsv", "csv": "tsv", "xlsx": "xlsx", "html": "html"}


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("query", metavar="QUERY", help="what to find; put it in quotes")
    add("files", nargs="*", metavar="FILE", help="text, corpora, tables, Word files or web pages")
    parser.set_defaults(files_follow_flags=True)
    add("--text", help="search this text")
    meaning = "the output format (default: the one that the ending of -o names, or else lines)"
    add("--format", "--to", choices=_FORMATS, help=meaning)
    arguments.add_output(parser)
    meaning = "characters of context on each side (default: 30)"
    add("--width", type=arguments.positive, default=30, metavar="N", help=meaning)
    add("-c", "--count", action="store_true", help="write only the number of hits")
    add("-m", "--max-count", type=arguments.positive, metavar="N", help="stop after N hits")
    add("--model", metavar="M", help="a shipped model's name, or a model file")
    add_table_flags(parser, "search this column, by name or number", NAMED_FORMATS)
    arguments.add_text_or_corpus(parser)
    arguments.add_corrections(parser)
    arguments.add_hashtags(parser)
    add("--workers", type=arguments.positive, default=1, metavar="N", help=arguments.WORKERS_HELP)
    arguments.add_encoding(parser)


def run(options: argparse.Namespace) -> int:
    query = decoded(options.query)
    positions, format = parse_query(query), _output_format(options)
    _check_reading(options)
    paths = input_paths(options)
    search = FileSearch(positions, options)
    if paths == [STANDARD_STREAM] and os.path.isfile(options.query) and sys.stdin.isatty():
        notify(f"{query} is taken for the query, which comes before the files")
    mention_waiting(paths)
    count = 0

    def batches() -> Iterator[list[Hit]]:
        nonlocal count
        with contextlib.closing(search.hits(paths)) as hit_batches:
            for hits in hit_batches:
                kept = hits[: options.max_count - count] if options.max_count else hits
                count += len(kept)
                yield kept
                if count == options.max_count:
                    return

    if options.count:
        write_text(options.output, [f"{sum(map(len, batches()))}\n"])
    elif format == "xlsx":
        hit_writers.write_workbook(options.output, batches(), options.width)
    elif format == "html":
        write_text(options.output, hit_writers.as_html(batches(), query))
    elif format == "tsv":
        write_text(options.output, hit_writers.as_tsv(batches()))
    else:
        name_width = max(map(display_width, map(display_name, paths or ["--text"])))
        colour = not options.output and sys.stdout.isatty() and not os.environ.get("NO_COLOR")
        lines = hit_writers.as_lines(batches(), options.width, name_width, colour=colour)
        write_text(options.output, lines)
    if not count:
        search.explain_no_hits()
    return 0 if count else 1


def _output_format(options: argparse.Namespace) -> str:
    output = None if options.output == STANDARD_STREAM else options.output
    if options.count and options.format:
        raise ChartaggerError("--count writes one number: leave --format out")
    by_ending = _FORMATS_BY_ENDING.get(kind_by_ending(output or ""), "lines")
    format = options.format or by_ending
    if options.count:
        check_text_ending(output or STANDARD_STREAM)
    elif format != "xlsx":
        check_ending(output, format)
    elif not output or not output.lower().endswith(".xlsx"):
        raise ChartaggerError("a workbook needs a file whose name ends in .xlsx: add -o hits.xlsx")
    return format


def _check_reading(options: argparse.Namespace) -> None:
    check_input_flags(options)
    if options.text is not None and (options.column or options.kind not in (None, "text")):
        raise ChartaggerError("--column and --from need a file, not --text")
