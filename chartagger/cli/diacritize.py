"""Write text back with its vowels. Without FILE or --text, standard input is read."""

from __future__ import annotations

import argparse

from chartagger.cli import arguments
from chartagger.cli.rewriting import add_shared_flags, rewrite_inputs
from chartagger.pipeline.running_text import Diacritizer

EXAMPLES = """
  chartagger diacritize --text "كتب الطالب رسالة طويلة."
  chartagger diacritize story.txt --no-endings -o vowelled.txt
  chartagger diacritize news.txt --pausal --numbers
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="text files")
    add("--text", help="add vowels to this text")
    meaning = "leave off the vowels of case and mood"
    add("--no-endings", dest="endings", action="store_false", help=meaning)
    add("--pausal", action="store_true", help="write the last word before a pause as it is spoken")
    add("--numbers", action="store_true", help="spell out digits as vowelled words")
    meaning = "leave off the vowels of a word or an ending whose probability is below P"
    add("--min-confidence", type=arguments.probability, default=0.0, metavar="P", help=meaning)
    add_shared_flags(parser)


def run(options: argparse.Namespace) -> None:
    settings = options.endings, options.pausal, options.numbers, options.min_confidence
    rewrite_inputs(options, lambda pipeline: Diacritizer(pipeline, *settings))
