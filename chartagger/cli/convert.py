"""Write a corpus in another format. Text, cuts, forms and tags carry over; other columns do not."""

from __future__ import annotations

import argparse
import itertools
from collections.abc import Iterator

from chartagger import formats
from chartagger.cli import arguments
from chartagger.document import Sentence
from chartagger.files import STANDARD_STREAM, check_readable, refuse_overwriting, write_text
from chartagger.text.buckwalter import sentence_to_buckwalter

EXAMPLES = """
  chartagger convert treebank.conllu --to inline
  chartagger convert atb.tree --from penn --tag-map collapse.tsv -o atb.conllu
"""

# The tags of this many sentences decide between CoNLL-U's two tag columns, so that it can stream.
_SENTENCES_TO_JUDGE_TAGS = 1000


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="corpora (default: standard input)"
    )
    arguments.add_format(parser, "conllu")
    arguments.add_output(parser)
    arguments.add_reading(parser, writes=True)


def run(options: argparse.Namespace) -> None:
    paths = options.files or [STANDARD_STREAM]
    formats.writer(options.format)
    for path in paths:
        check_readable(path)
    refuse_overwriting(options.output, [*paths, options.tag_map])

    def placed() -> Iterator[Sentence]:
        position = 0
        for sentence in (it for path in paths for it in arguments.stream_corpus(path, options)):
            if options.buckwalter in ("out", "both"):
                sentence = sentence_to_buckwalter(sentence)
            # Formats with offsets keep theirs; the others are laid out a sentence a line.
            sentence = sentence.moved_to(sentence.start or position)
            position = sentence.end + 1
            yield sentence

    sentences = placed()
    head = list(itertools.islice(sentences, _SENTENCES_TO_JUDGE_TAGS))
    universal = formats.is_universal(segment.tag for it in head for segment in it.segments)
    output = formats.render(itertools.chain(head, sentences), options.format, universal=universal)
    write_text(options.output, output)
