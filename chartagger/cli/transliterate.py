"""Write text in Latin letters or in IPA. Without FILE or --text, standard input is read."""

from __future__ import annotations

import argparse

from chartagger.cli import arguments
from chartagger.cli.rewriting import add_shared_flags, rewrite_inputs
from chartagger.formats.fields import DEFAULT_SCHEME
from chartagger.pipeline.running_text import Transliterator

EXAMPLES = """
  chartagger transliterate --text "وزارة التربية في القاهرة"
  chartagger transliterate story.txt --scheme ipa --workers 2 -o story.ipa
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="text files")
    parser.add_argument("--text", help="transliterate this text")
    arguments.add_scheme(parser)
    add_shared_flags(parser)


def run(options: argparse.Namespace) -> None:
    scheme = options.scheme or DEFAULT_SCHEME
    rewrite_inputs(options, lambda pipeline: Transliterator(pipeline, scheme))
