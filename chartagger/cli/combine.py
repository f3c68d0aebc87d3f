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
        f"how to combine: {', '.join(combiner.METHODS)}; "
        f"with --parses: {', '.join(parsers.METHODS)} (default: vote)"
    )
    add("systems", nargs="+", metavar="SYSTEM", help="analyses of one text, or models")
    add("--method", default="vote", metavar="M", help=methods)
    meaning = "what settles a tie: a system's name or number, or `confident` for the most precise"
    add("--backoff", metavar="S", help=meaning)
    add("--gold", metavar="FILE", help="the right analysis of held-out text, to learn from")
    add("--held-out", nargs="+", metavar="FILE", help="each system's analysis of the gold text")
    add("--retag", action="store_true", help="first correct each system's tags with learned rules")
    meaning = "how --method forest aligns: letters (the default), none, or a table from `align`"
    add("--alignment", default="letters", help=meaning)
    add("--parses", action="store_true", help="combine the dependency trees of CoNLL-U files")
    add("--save", metavar="TABLE", help="save what the method learned to this file")
    add("--table", metavar="TABLE", help="combine by a table that --save wrote")
    meaning = "list the tokens that the systems disagree on, instead of the result"
    add("--disagreements", action="store_true", help=meaning)
    add("--rules", action="store_true", help="list the retagging rules, instead of the result")
    arguments.add_format(parser, "conllu")
    arguments.add_output(parser)
    arguments.add_reading(parser)


def run(options: argparse.Namespace) -> None:
    are_models = {name in shipped_models() or is_model_file(name) for name in options.systems}
    if len(are_models) > 1:
        raise ChartaggerError(
            "give only models or only tagged files: tag the text with each model first"
        )
    if options.parses:
        _combine_parses(options)
    elif True in are_models:
        _combine_models(options)
    else:
        _combine_files(options)


def _refuse(options: argparse.Namespace, what: str, *flags: str) -> None:
    for flag in ("save", "table", "disagreements", "rules", *flags):
        if getattr(options, flag):
            raise ChartaggerError(f"--{flag.replace('_', '-')} has no use in combining {what}")


def _combine_parses(options: argparse.Namespace) -> None:
    _refuse(options, "parses", "retag")
    check_ending(options.output, "conllu")
    keywords = {
        name: getattr(options, name)
        for name in ("method", "gold", "held_out", "backoff", "encoding")
    }
    write_text(options.output, [parsers.combine_parses(options.systems, **keywords)])


def _combine_models(options: argparse.Namespace) -> None:
    _refuse(options, "models", "held_out")
    if options.output in (None, STANDARD_STREAM):
        raise ChartaggerError("combining models makes a model: name its file with -o")
    gold = arguments.read_corpus(options.gold, options) if options.gold else None
    keywords = {
        name: getattr(options, name) for name in ("method", "backoff", "retag", "alignment")
    }
    combine_models(options.systems, gold=gold, **keywords).save(options.output)
    announce(options.output)


def _combine_files(options: argparse.Namespace) -> None:
    formats.writer(options.format)
    output_format = "tsv" if options.disagreements else "text" if options.rules else options.format
    check_ending(options.output, output_format)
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
        rules_by_system = zip(options.systems, combination.rules(), strict=True)
        write_text(
            options.output,
            (f"{name}: {rule}\n" for name, rules in rules_by_system for rule in rules),
        )
    else:
        formats.write(
            combination.document, options.output or STANDARD_STREAM, format=options.format
        )
