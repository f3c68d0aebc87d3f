"""Fit a model to unlabelled text: Baum-Welch for an HMM, self-training for a network."""

from __future__ import annotations

import argparse

from chartagger.cli import arguments
from chartagger.cli.train import announce
from chartagger.pipeline.loading import load_pipeline
from chartagger.training.methods import ADAPTING
from chartagger.training.workflow import adapt_on

EXAMPLES = """
  chartagger adapt msa-hmm.model tweets.txt --iterations 3 -o levantine.model
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL", help="a shipped model's name, or a model file")
    add("raw", nargs="+", metavar="RAW", help="files of unlabelled text")
    add("-o", "--output", required=True, metavar="NEW", help="the model file to write")
    add("--seed", type=int, default=1, help="the random seed (default: 1)")
    arguments.add_encoding(parser)
    arguments.add_kind_options(parser, {kind: method.options for kind, method in ADAPTING.items()})


def run(options: argparse.Namespace) -> None:
    adapted = adapt_on(
        load_pipeline(options.model),
        options.raw,
        seed=options.seed,
        encoding=options.encoding,
        options=arguments.kind_options(options),
    )
    adapted.save(options.output)
    announce(options.output)
