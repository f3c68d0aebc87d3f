"""Cut raw text into segments and tag them. Without FILE or --text, standard input is read."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from dataclasses import replace

from chartagger import formats
from chartagger.cli import arguments
from chartagger.cli.inputs import (
    add_table_flags,
    decoded,
    input_paths,
    mention_plain_text,
    mention_waiting,
    table_options,
    tracked,
)
from chartagger.cli.model_flags import load_model
from chartagger.cli.outputs import check_ending
from chartagger.errors import ChartaggerError, unknown_name
from chartagger.files import STANDARD_STREAM, write_text
from chartagger.formats.fields import DEFAULT_SCHEME, ENTITY, TRANSLITERATED, VOWELLED
from chartagger.pipeline.streaming import BlockTagger
from chartagger.pipeline.workers import map_in_order
from chartagger.progress import notify
from chartagger.splits import NEED_MORPHOLOGY, SPLITS, check_split
from chartagger.tables import KINDS, TABLES, kind_by_ending
from chartagger.text.blocks import Block

EXAMPLES = """
  chartagger tag --text "وسيكتبونها للطلاب في مدرستهم."
  chartagger tag tweets.txt.gz --lines --model dialect --format jsonl --workers 2 -o tweets.jsonl
  chartagger tag news.txt --split d3 --format segmented
  chartagger tag reviews.xlsx --column text --fields lemma,root -o tagged.xlsx
"""

_DEFAULT_FORMAT = "inline"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="text, tables, Word files or web pages")
    add("--text", help="tag this text")
    add("--model", metavar="M", help="a shipped model's name, or a model file")
    arguments.add_format(parser, _DEFAULT_FORMAT)
    parser.set_defaults(format=None)  # to tell whether it was given
    meaning = f"{arguments.FIELDS_HELP}. A table that --column writes back takes any of them"
    add("--fields", type=_names, default=(), metavar="A,B", help=meaning)
    meaning = "with --fields vowelled, leave off the vowels of case and mood"
    add("--no-endings", dest="endings", action="store_false", help=meaning)
    arguments.add_scheme(parser)
    add("--split", metavar="NAME", help=f"cut words by another scheme: {', '.join(SPLITS)}")
    arguments.add_output(parser)
    meaning = (
        "tag this column, by name or number; if -o names a table, such as out.xlsx, "
        "the rows are written there with new columns"
    )
    add_table_flags(parser, meaning)
    add("--lines", action="store_true", help=arguments.LINES_HELP)
    meaning = "the input already has + between its segments, so choose only the tags"
    add("--segmented", action="store_true", help=meaning)
    add("--lexicon", metavar="FILE", help=arguments.LEXICON_HELP)
    add("--dictionary", metavar="FILE", help="your own words, with their lemmas and roots")
    arguments.add_names(parser)
    arguments.add_corrections(parser)
    add("--beam", type=arguments.positive, metavar="N", help="decode with a beam this wide")
    meaning = "list the K best analyses of each token, with --format jsonl or html"
    add("--nbest", type=arguments.positive, metavar="K", help=meaning)
    meaning = "list the rule behind each tag, for a model of the kind rules or hybrid"
    add("--explain", action="store_true", help=meaning)
    arguments.add_hashtags(parser)
    add("--workers", type=arguments.positive, default=1, metavar="N", help=arguments.WORKERS_HELP)
    add("--scheduler", metavar="ADDRESS", help="use this Dask cluster; -o then names a folder")
    arguments.add_encoding(parser)
    arguments.add_buckwalter(parser, writes=True)


def _names(text: str) -> tuple[str, ...]:
    names = tuple(dict.fromkeys(filter(None, (name.strip() for name in text.split(",")))))
    if not names:
        raise argparse.ArgumentTypeError("expected names with commas between, such as lemma,root")
    return names


def run(options: argparse.Namespace) -> None:
    paths = input_paths(options)
    if options.scheduler and (not options.files or STANDARD_STREAM in paths or not options.output):
        raise ChartaggerError("--scheduler needs input files, and -o with a folder")
    if options.kind is not None and options.kind not in KINDS:
        raise unknown_name("kind of file", options.kind, KINDS)
    if not options.endings and VOWELLED not in options.fields:
        raise ChartaggerError("--no-endings needs --fields vowelled")
    if options.hashtags and options.segmented:
        raise ChartaggerError("--segmented keeps the input's tokens: leave --hashtags out")
    if options.scheme and not _transliterates(options):
        raise ChartaggerError(
            "--scheme needs --fields transliterated, or --format html --fields vowelled"
        )
    if options.split is not None:
        _check_split(options)
    if options.column is None:
        _tag_text(options, paths)
    else:
        _tag_column(options, paths)


def _transliterates(options: argparse.Namespace) -> bool:
    """Whether the output has Latin letters, as the HTML page for readers always does."""
    is_for_readers = options.format == "html" and VOWELLED in options.fields
    return is_for_readers or TRANSLITERATED in options.fields


def _check_split(options: argparse.Namespace) -> None:
    check_split(options.split)
    for flag in ("nbest", "explain"):
        if getattr(options, flag):
            raise ChartaggerError(
                f"--{flag} is about the model's own segments, and does not go with --split"
            )
    if options.format == "lemmas":
        raise ChartaggerError("lemmas shows no cuts: leave --split out, or use --format segmented")
    if options.split == "stem" and options.format == "conllu":
        raise ChartaggerError(
            "conllu shows a word as written, and has no place for --split stem: "
            "use --format inline, segmented, tsv or jsonl"
        )


def _tag_text(options: argparse.Namespace, paths: list[str]) -> None:
    if options.sheet or not options.header:
        raise ChartaggerError("--sheet and --no-header need --column")
    if options.text is not None and options.kind not in (None, "text", "html"):
        raise ChartaggerError(f"--from {options.kind} needs a file, not --text")
    if options.output and not options.scheduler:
        _check_text_output(options)
    tagger = _block_tagger(options)
    if options.kind is None:
        mention_plain_text(paths, "tags")
    if options.scheduler:
        from chartagger.integrations.cluster import tag_files

        tag_files(tagger, paths, options.output, options.scheduler, options.encoding)
        return
    mention_waiting(paths)

    def blocks() -> Iterator[Block]:
        if options.text is not None:
            text = decoded(options.text)
            if options.kind == "html":
                from chartagger.text.webpage import visible_paragraphs

                yield from tagger.split_paragraphs(visible_paragraphs([text]), "--text")
            else:
                yield from tagger.split([text], "--text")
        for path in paths:
            yield from tagger.blocks(path, options.encoding)

    tracked_blocks = tracked(blocks(), options, lambda block: len(block.text))
    outputs = map_in_order(tagger, tracked_blocks, options.workers, live=STANDARD_STREAM in paths)
    write_text(options.output, tagger.writer.assemble(outputs))


def _check_text_output(options: argparse.Namespace) -> None:
    if kind_by_ending(options.output) in ("xlsx", "parquet"):
        raise ChartaggerError(
            f"cannot write {options.output}: only a table that is read with --column is written "
            "back as one; for text, use --format tsv and the ending .tsv"
        )
    check_ending(options.output, "tsv" if options.explain else options.format or _DEFAULT_FORMAT)


def _tag_column(options: argparse.Namespace, paths: list[str]) -> None:
    # Imported here, so that plain text starts sooner.
    from chartagger.pipeline.rows import column_texts, tag_cells, tag_table
    from chartagger.tables.added_columns import DEFAULT_FIELDS, check_fields, needs_morphology
    from chartagger.tables.opening import check_output

    for flag in ("text", "segmented", "scheduler"):
        if getattr(options, flag) not in (None, False):
            raise ChartaggerError(f"--column does not go with --{flag}")
    read_options = table_options(options)
    if options.output:
        check_output(options.output, paths[0])
    mention_waiting(paths)
    if not options.output or kind_by_ending(options.output) not in TABLES:
        check_ending(options.output, options.format or _DEFAULT_FORMAT)
        tagger = _block_tagger(options)
        texts = tracked(column_texts(paths, read_options), options, len)
        pieces = tag_cells(tagger, texts, options.workers)
        write_text(options.output, tagger.writer.assemble(pieces))
        return
    for flag in ("format", "nbest", "explain"):
        if getattr(options, flag):
            raise ChartaggerError(
                f"-o {options.output} writes the table back, which has no place for --{flag}: "
                f"leave --{flag} out, or write to standard output"
            )
    if len(paths) > 1:
        raise ChartaggerError(f"-o {options.output} writes one table back: give one file")
    fields = tuple(dict.fromkeys((*DEFAULT_FIELDS, *options.fields)))
    check_fields(fields)
    tagger = _tagger(options, confidence=False, morphology=needs_morphology(fields))
    tag_table(tagger, paths[0], read_options, options.output, fields, options.workers)


def _block_tagger(options: argparse.Namespace) -> BlockTagger:
    """A tagger that works out only what the output format shows."""
    name = options.format or _DEFAULT_FORMAT
    writer = formats.writer(name, options.fields)
    if options.nbest and not writer.shows_nbest:
        raise ChartaggerError(f"{name} has no place for --nbest: add --format jsonl")
    tagger = _tagger(
        options, confidence=writer.shows_confidence, morphology=writer.shows_morphology
    )
    return replace(tagger, format=name, fields=options.fields)


def _tagger(options: argparse.Namespace, *, confidence: bool, morphology: bool) -> BlockTagger:
    pipeline = load_model(options, beam=options.beam, nbest=options.nbest or 0, names=options.names)
    entities = ENTITY in options.fields or options.format == "bio"
    if options.names and not entities:
        notify("--names changes only the entities, which this output lacks: add --fields entity")
    morphology = morphology or options.split in NEED_MORPHOLOGY
    pipeline = pipeline.for_output(
        confidence=confidence,
        morphology=morphology,
        vowels=VOWELLED in options.fields,
        endings=options.endings,
        entities=entities,
    )
    if _transliterates(options):
        pipeline = pipeline.with_scheme(options.scheme or DEFAULT_SCHEME)
    return BlockTagger(
        pipeline,
        _DEFAULT_FORMAT,
        lines=options.lines,
        segmented=options.segmented,
        buckwalter_in=options.buckwalter in ("in", "both"),
        buckwalter_out=options.buckwalter in ("out", "both"),
        explain=options.explain,
        kind=options.kind,
        view=options.split,
    )
