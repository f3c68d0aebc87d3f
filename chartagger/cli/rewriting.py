"""What `diacritize` and `transliterate` share: both write a text back in another form."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterator

from chartagger.cli import arguments
from chartagger.cli.inputs import decoded, input_paths, mention_waiting, tracked
from chartagger.cli.model_flags import load_model
from chartagger.files import display_name, write_text
from chartagger.pipeline.runner import Pipeline
from chartagger.pipeline.streaming import BlockTagger
from chartagger.pipeline.workers import map_in_order
from chartagger.tables import ReadOptions, kind_of
from chartagger.text.blocks import Block
from chartagger.text.decoding import read_text


def add_shared_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--model", metavar="M", help="the model that analyses the text first")
    add("--lexicon", metavar="FILE", help=arguments.LEXICON_HELP)
    add("--dictionary", metavar="FILE", help="your own words, with their vowels")
    arguments.add_hashtags(parser)
    arguments.add_corrections(parser)
    add("--workers", type=arguments.positive, default=1, metavar="N", help=arguments.WORKERS_HELP)
    arguments.add_output(parser)
    arguments.add_encoding(parser)


def rewrite_inputs(
    options: argparse.Namespace, make_rewriter: Callable[[Pipeline], Callable[[Block], str]]
) -> None:
    paths = input_paths(options)
    pipeline = load_model(options)
    rewrite = make_rewriter(pipeline)
    reader = BlockTagger(pipeline, "inline")
    mention_waiting(paths)

    def blocks() -> Iterator[Block]:
        if options.text is not None:
            text = decoded(options.text)
            yield from reader.split([text if text.endswith("\n") else text + "\n"], "--text")
        for number, path in enumerate(paths):
            if kind_of(path, ReadOptions()) == "text":
                # A byte-order mark has its meaning only at the start of the output.
                text_chunks = read_text(path, options.encoding, keep_mark=number == 0)
                yield from reader.split(text_chunks, display_name(path))
            else:
                yield from reader.blocks(path, options.encoding)

    tracked_blocks = tracked(blocks(), options, lambda block: len(block.text))
    write_text(options.output, map_in_order(rewrite, tracked_blocks, options.workers))
