"""Train a tagger on one or more corpora, and save it as one model file."""

from __future__ import annotations

import argparse
import shlex

from chartagger.cli import arguments
from chartagger.files import refuse_overwriting
from chartagger.progress import notify
from chartagger.training.methods import TRAINING
from chartagger.training.workflow import train_on

EXAMPLES = """
  chartagger train train.conllu --dev dev.conllu -o my.model
  chartagger train notes.conllu --init msa -o notes.model
"""


def add_training(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--kind",
        default="neural",
        help=f"the kind of model: {', '.join(TRAINING)} (default: neural)",
    )
    add("--init", metavar="MODEL", help="fine-tune this model, on a new tag set if need be")
    add("--seed", type=int, default=1, help="the random seed (default: 1)")
    arguments.add_kind_options(parser, {kind: method.options for kind, method in TRAINING.items()})


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("corpora", nargs="+", metavar="TRAIN", help="tagged corpora")
    add("--dev", help="a corpus to pick the best epoch on (default: held-out training sentences)")
    add("-o", "--output", required=True, metavar="MODEL", help="the model file to write")
    add("--resume", action="store_true", help="continue an interrupted run from its checkpoint")
    arguments.add_reading(parser)
    add_training(parser)


def run(options: argparse.Namespace) -> None:
    refuse_overwriting(options.output, [options.tag_map, options.init])
    train_on(
        options.corpora,
        [options.dev] if options.dev else [],
        lambda path: arguments.read_corpus(str(path), options),
        kind=options.kind,
        output=options.output,
        seed=options.seed,
        init=options.init,
        resume=options.resume,
        options=arguments.kind_options(options),
    )
    announce(options.output)


def announce(path: str) -> None:
    # A bare name could be taken for a shipped model's.
    usable = f"./{path}" if path.isalnum() else path
    notify(f"saved {path}; use it with:\n  chartagger tag --model {shlex.quote(usable)} FILE")
