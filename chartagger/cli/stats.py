"""Describe a corpus: its size, tags, and how ambiguous its cuts and tags are."""

from __future__ import annotations

import argparse
import json

from chartagger.cli import arguments
from chartagger.document import Document
from chartagger.errors import ChartaggerError
from chartagger.evaluation.statistics import describe
from chartagger.files import write_text

EXAMPLES = """
  chartagger stats test.conllu --train train.conllu
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "corpora", nargs="+", metavar="CORPUS", help="tagged corpora, counted as one"
    )
    parser.add_argument(
        "--train", metavar="FILE", help="also count the words that this training corpus lacks"
    )
    parser.add_argument("--json", action="store_true", help="print the tables as JSON")
    arguments.add_reading(parser)


def run(options: argparse.Namespace) -> None:
    documents = (arguments.read_corpus(path, options) for path in options.corpora)
    corpus = Document.from_sentences(
        sentence for document in documents for sentence in document.sentences
    )
    if not corpus.sentences:
        raise ChartaggerError(f"there are no tokens in {', '.join(options.corpora)}")
    tables = describe(
        corpus, arguments.read_corpus(options.train, options) if options.train else None
    )
    if options.json:
        records = {table.title: table.records() for table in tables}
        write_text(None, [json.dumps(records, ensure_ascii=False, indent=1), "\n"])
    else:
        write_text(None, ["\n".join(table.text() for table in tables)])
