"""Line up the segments of several taggers' output.

Each row has one segment from each tagger, or a gap where a tagger has no segment to match.
"""

from __future__ import annotations

import argparse

from chartagger.cli import arguments
from chartagger.cli.outputs import check_ending
from chartagger.ensemble.aligned_table import WRITERS
from chartagger.ensemble.alignment import METHODS, align_systems
from chartagger.ensemble.word_alignment import Systems
from chartagger.errors import unknown_name
from chartagger.evaluation.result_table import Table
from chartagger.files import write_text

EXAMPLES = """
  chartagger align ours.conllu farasa.txt stanford.txt
  chartagger align a.conllu b.mada --method unsupervised --save tags.table --correspondences
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("systems", nargs="+", metavar="FILE", help="two or more analyses of one text")
    meaning = f"how to pair segments: {', '.join(METHODS)} (default: letters)"
    add("--method", default="letters", metavar="M", help=meaning)
    add("--gold", metavar="FILE", help="a corrected alignment, for --method unigram or bigram")
    add("--mapping", metavar="FILE", help="pairs of tags that correspond, for --method rules")
    add("--save", metavar="TABLE", help="save what the method learned to this file")
    add("--table", metavar="TABLE", help="align by a table that --save wrote")
    add(
        "--correspondences",
        action="store_true",
        help="print which tags correspond, instead of the rows",
    )
    add("--format", default="tsv", metavar="F", help="tsv (the default) or jsonl")
    arguments.add_output(parser)
    arguments.add_reading(parser)


def read_systems(paths: list[str], options: argparse.Namespace) -> Systems:
    return Systems(paths, [arguments.read_corpus(path, options) for path in paths])


def run(options: argparse.Namespace) -> None:
    if options.format not in WRITERS:
        raise unknown_name("format", options.format, WRITERS)
    check_ending(options.output, "tsv" if options.correspondences else options.format)
    systems = read_systems(options.systems, options)
    alignment = align_systems(systems, options.method, options.gold, options.mapping, options.table)
    if options.save:
        alignment.save(options.save)
    if options.correspondences:
        columns = ["system", "tag", "other system", "other tag", "weight"]
        write_text(
            options.output, Table("", columns, list(map(list, alignment.correspondences()))).tsv()
        )
    else:
        write_text(options.output, WRITERS[options.format](iter(alignment), systems.names))
