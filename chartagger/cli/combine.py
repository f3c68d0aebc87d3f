"""Make one analysis from several tagged files or parses, or one model from several models."""

from __future__ import annotations

import argparse

from chartagger import formats
from chartagger.api.combining import combine_models
from chartagger.cli import arguments
from chartagger.cli.align import read_systems
from chartagger.cli.outputs import check_ending
from chartagger.cli.train import announce
from chartagger.ensemble import combiner, parsers
from chartagger.ensemble.combination import (
    Strategy,
    combine_systems,
    disagreement_table,
)
from chartagger.errors import ChartaggerError
from chartagger.files import STANDARD_STREAM, write_text
from chartagger.modelfile import is_model_file
from chartagger.models.shipped import shipped_models

EXAMPLES = """
  chartagger combine a.conllu b.conllu c.conllu --method vote --backoff 2
  chartagger combine a.txt b.txt --method confident --gold dev.conllu --held-out a-dev.txt b-dev.txt
  chartagger combine padt maxent.model hmm.model --method forest --gold dev.conllu -o all.model
  chartagger combine one.conllu two.conllu three.conllu --parses --method pair
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    methods = (
        f"{', '.join(combiner.METHODS)}; for parses {', '.join(parsers.METHODS)} (default: vote)"
    )
    add("systems", nargs="+", metavar="SYSTEM", help="analyses of one text, or models")
    add("--method", default="vote", metavar="M", help=methods)
    add("--backoff", metavar="S", help="who settles a tie: a system's name or number, or confident")
    add("--gold", metavar="FILE", help="the right analysis of held-out text, to learn from")
    add("--held-out", nargs="+", metavar="FILE", help="each system's analysis of the gold text")
    add("--retag", action="store_true", help="first mend each system with learned rules")
    add("--alignment", default="letters", help="for forest: letters, none, or a table from align")
    add("--parses", action="store_true", help="combine the dependency trees of CoNLL-U files")
    add("--save", metavar="TABLE", help="keep what the method learned")
    add("--table", metavar="TABLE", help="combine by a saved table")
    add("--disagreements", action="store_true", help="list the tokens to review, not the result")
    add("--rules", action="store_true", help="list the retagging rules, not the result")
    arguments.add_format(parser, "conllu")
    arguments.add_output(parser)
    arguments.add_reading(parser)


def run(options: argparse.Namespace) -> None:
    are_models = {name in shipped_models() or is_model_file(name) for name in options.systems}
    if len(are_models) > 1:
        raise ChartaggerError(
            "give only models or only tagged files: tag the text with each model first"
        )
    (_parses if options.parses else _models if True in are_models else _files)(options)


def _refuse(options: argparse.Namespace, what: str, *flags: str) -> None:
    for flag in ("save", "table", "disagreements", "rules", *flags):
        if getattr(options, flag):
            raise ChartaggerError(f"--{flag.replace('_', '-')} has no use in combining {what}")


def _parses(options: argparse.Namespace) -> None:
    _refuse(options, "parses", "retag")
    check_ending(options.output, "conllu")
    chosen = {
        name: getattr(options, name)
        for name in ("method", "gold", "held_out", "backoff", "encoding")
    }
    write_text(options.output, [parsers.combine_parses(options.systems, **chosen)])


def _models(options: argparse.Namespace) -> None:
    _refuse(options, "models", "held_out")
    if options.output in (None, STANDARD_STREAM):
        raise ChartaggerError("combining models makes a model: name its file with -o")
    gold = arguments.read_corpus(options.gold, options) if options.gold else None
    chosen = {name: getattr(options, name) for name in ("method", "backoff", "retag", "alignment")}
    combine_models(options.systems, gold=gold, **chosen).save(options.output)
    announce(options.output)


def _files(options: argparse.Namespace) -> None:
    formats.writer(options.format)
    listed = "tsv" if options.disagreements else "text" if options.rules else options.format
    check_ending(options.output, listed)
    combination = combine_systems(
        read_systems(options.systems, options),
        Strategy(options.method, options.backoff, options.retag, options.alignment),
        arguments.read_corpus(options.gold, options) if options.gold else None,
        read_systems(options.held_out, options) if options.held_out else None,
        options.table,
    )
    if options.save:
        combination.save(options.save)
    if options.disagreements:
        write_text(options.output, disagreement_table(combination).tsv())
    elif options.rules:
        listed = zip(options.systems, combination.rules(), strict=True)
        write_text(
            options.output, (f"{name}: {rule}\n" for name, rules in listed for rule in rules)
        )
    else:
        formats.write(
            combination.document, options.output or STANDARD_STREAM, format=options.format
        )
