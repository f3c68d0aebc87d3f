"""Score a model, or another system's output, against a gold corpus.

Each further model or system is tested for a significant difference from the first.
"""

from __future__ import annotations

import argparse
import json
from collections.abc import Iterator
from dataclasses import astuple

from chartagger.cli import arguments
from chartagger.cli.outputs import check_ending
from chartagger.cli.train import add_training
from chartagger.document import Document
from chartagger.errors import ChartaggerError
from chartagger.evaluation import report
from chartagger.evaluation.attachment import attachment
from chartagger.evaluation.comparison import Comparison, compare
from chartagger.evaluation.entity_scores import has_only_entities
from chartagger.evaluation.result_table import Table
from chartagger.evaluation.summary import Results
from chartagger.evaluation.tagging_gold import checked_gold, cross_validate
from chartagger.evaluation.tagging_gold import run as run_model
from chartagger.evaluation.vowel_scores import score_diacritics
from chartagger.files import write_text
from chartagger.formats.trees import read_trees
from chartagger.models.shipped import default_model
from chartagger.pipeline.loading import load_pipeline
from chartagger.pipeline.runner import Pipeline
from chartagger.pipeline.running_text import revowelled
from chartagger.progress import notify
from chartagger.text.decoding import read_lines
from chartagger.text.normalize import normalize
from chartagger.training.workflow import train_on

EXAMPLES = """
  chartagger evaluate test.conllu --model padt --report report.html
  chartagger evaluate test.conllu --model my.model --system other.conllu
  chartagger evaluate corpus.conllu --folds 5 --kind maxent
  chartagger evaluate names.bio --json
  chartagger evaluate vowelled.txt --diacritics
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("gold", nargs="+", metavar="GOLD", help="gold corpora, which are scored separately")
    add("--model", action="append", default=[], metavar="M", help="a model to tag the gold text")
    add("--system", action="append", default=[], metavar="FILE", help="a system's tagged output")
    add("--given-segments", action="store_true", help="keep the gold cuts and score only the tags")
    add("--beam", type=arguments.positive, metavar="N", help="decode with a beam this wide")
    arguments.add_names(parser)
    arguments.add_corrections(parser)
    add(
        "--train",
        metavar="FILE",
        help="the corpus that a --system was trained on, to score its unknown words apart",
    )
    add("--details", action="store_true", help="also print the error analysis")
    add("--errors", metavar="FILE", help="write each wrong token and its context to a TSV file")
    add("--report", metavar="FILE", help="write the scores and the analysis as an HTML page")
    add("--json", action="store_true", help="print everything as JSON")
    add("--attachment", action="store_true", help="score each --system's dependency trees")
    add("--diacritics", action="store_true", help="score restored vowels; GOLD is vowelled text")
    add("--folds", type=int, metavar="K", help="cross-validate a --kind in K folds of GOLD")
    arguments.add_reading(parser)
    add_training(parser)


def run(options: argparse.Namespace) -> None:
    only_systems = options.system and not options.model
    if options.names and (options.diacritics or options.folds is not None or only_systems):
        raise ChartaggerError("--names has a use only where a --model finds entities")
    if options.corrections and (options.attachment or options.folds is not None or only_systems):
        raise ChartaggerError("--corrections has a use only where a --model tags the gold text")
    if options.diacritics:
        return _score_vowels(options)
    if options.attachment:
        return _score_trees(options)
    check_ending(options.errors, "tsv")
    check_ending(options.report, "html")
    golds = [
        (path, checked_gold(arguments.read_corpus(path, options), path)) for path in options.gold
    ]
    if (options.errors or options.details) and all(has_only_entities(gold) for _, gold in golds):
        raise ChartaggerError("--errors and --details are about cuts and tags, and gold has none")
    score = _score_systems if options.folds is None else _score_folds
    results = Results(list(score(golds, options)))
    if options.errors:
        write_text(options.errors, results.wrong_tokens().tsv())
    if options.report:
        write_text(options.report, [report.render(results.sections())])
    if options.json:
        write_text(None, [json.dumps(results.as_json(), ensure_ascii=False, indent=1), "\n"])
    else:
        write_text(None, [results.text(details=options.details)])


def _score_trees(options: argparse.Namespace) -> None:
    if len(options.gold) > 1 or not options.system:
        raise ChartaggerError("--attachment takes one gold file and at least one --system")
    gold = read_trees(options.gold[0], options.encoding)
    rows = [
        [name, *attachment(gold, read_trees(name, options.encoding))] for name in options.system
    ]
    table = Table("Attachment", ["system", "UAS", "LAS"], rows)
    write_text(None, [json.dumps(table.records()) + "\n" if options.json else table.text()])


def _score_vowels(options: argparse.Namespace) -> None:
    for flag in ("attachment", "given_segments", "details", "errors", "report", "folds", "train"):
        if getattr(options, flag):
            raise ChartaggerError(f"--diacritics does not go with --{flag.replace('_', '-')}")
    if options.system and len(options.gold) > 1:
        raise ChartaggerError("--system is one text's output: give it one gold file")
    models = options.model or [default_model()] * (not options.system)
    golds = [(path, list(read_lines(path, options.encoding))) for path in options.gold]
    pipelines = {
        name: load_pipeline(name, beam=options.beam, corrections=options.corrections)
        for name in dict.fromkeys(models)
    }
    rows, mismatches = [], []
    for path, gold in golds:
        outputs = [(name, revowelled(pipelines[name], gold)) for name in models]
        outputs += [(name, read_lines(name, options.encoding)) for name in options.system]
        for name, lines in outputs:
            scores = score_diacritics(gold, lines, (path, name))
            counts = {"unmatched words": scores.unmatched_words, "extra words": scores.extra_words}
            if any(counts.values()):
                notify(
                    f"{name}: {scores.unmatched_words:,} of gold's {scores.words:,} words did not "
                    f"match, and {scores.extra_words:,} more were added; a missing letter counts "
                    "as wrong"
                )
            for letters, rates in (("all", scores.all_letters), ("marked", scores.marked_letters)):
                rows.append([name, path, scores.words, letters, *astuple(rates)])
                mismatches.append(counts)
    rates_shown = ["DER", "WER", "DER without endings", "WER without endings"]
    table = Table("Diacritics", ["system", "gold", "words", "letters", *rates_shown], rows)
    records = [row | counts for row, counts in zip(table.records(), mismatches, strict=True)]
    write_text(None, [json.dumps(records) + "\n" if options.json else table.text()])


# A system's name, and its comparison with each gold corpus or fold.
Row = tuple[str, list[tuple[str, Comparison]]]


def _score_systems(golds: list[tuple[str, Document]], options: argparse.Namespace) -> Iterator[Row]:
    if options.init or options.kind != "neural" or arguments.kind_options(options):
        raise ChartaggerError("training options have a use only with --folds")
    if options.system and len(golds) > 1:
        raise ChartaggerError("--system is one text's output: give it one gold file")
    given_segments, tag_map = options.given_segments, arguments.tag_map(options)
    for name in options.model or [default_model()] * (not options.system):
        pipeline = load_pipeline(
            name, beam=options.beam, names=options.names, corrections=options.corrections
        )
        comparisons = [
            (path, run_model(corpus, pipeline, given_segments=given_segments, tag_map=tag_map))
            for path, corpus in golds
        ]
        yield name, comparisons
    vocabulary = None
    if options.train:
        training_corpus = arguments.read_corpus(options.train, options)
        vocabulary = {normalize(token.text) for token in training_corpus.tokens}
    for name in options.system:
        path, gold = golds[0]
        output = arguments.read_corpus(name, options, named=False)
        comparison = compare(
            gold, output, vocabulary=vocabulary, given_segments=given_segments, names=(path, name)
        )
        yield name, [(path, comparison)]


def _score_folds(golds: list[tuple[str, Document]], options: argparse.Namespace) -> Iterator[Row]:
    if options.model or options.system or options.beam:
        raise ChartaggerError(
            "--folds trains its own models: give --kind, without --model or --beam"
        )

    def fit(corpus: Document) -> Pipeline:
        keywords = {name: getattr(options, name) for name in ("kind", "seed", "init")}
        return Pipeline(train_on([corpus], [], options=arguments.kind_options(options), **keywords))

    gold = Document.from_sentences(sentence for _, corpus in golds for sentence in corpus.sentences)
    folds = cross_validate(gold, fit, options.folds, options.seed, options.given_segments)
    yield options.kind, [(f"fold {number}", fold) for number, fold in enumerate(folds, 1)]
