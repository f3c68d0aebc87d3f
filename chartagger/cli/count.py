"""Write a frequency list, the commonest first. Without FILE, standard input is read.

Raw text is tagged first. In a tagged corpus, such as a CoNLL-U file, the analyses that it already
has are counted.
"""

from __future__ import annotations

import argparse
import functools
import itertools
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from chartagger import formats
from chartagger.cli import arguments
from chartagger.cli.inputs import (
    add_table_flags,
    mention_plain_text,
    mention_waiting,
    table_options,
)
from chartagger.cli.model_flags import load_model
from chartagger.cli.outputs import check_ending
from chartagger.cli.recognising import NAMED_FORMATS, check_input_flags, corpus_format
from chartagger.errors import ChartaggerError, unknown_name
from chartagger.files import STANDARD_STREAM, check_readable, display_name, plain_suffix, write_text
from chartagger.formats.base import ENTITY, Source
from chartagger.formats.escaping import escape_cell
from chartagger.pipeline.collocations import ranked_pairs
from chartagger.pipeline.counting import count_texts, ranked
from chartagger.pipeline.streaming import BlockTagger
from chartagger.pipeline.tallying import COUNTABLE, Query, Tally, tally
from chartagger.progress import notify, track
from chartagger.tables import TABLES, kind_by_ending, kind_of
from chartagger.tables.texts import plain_texts, read_texts
from chartagger.text.decoding import read_text, split_lines

EXAMPLES = """
  chartagger count news.txt.gz --by root --workers 2 -o roots.tsv
  chartagger count reviews.xlsx --column text --by lemma
  chartagger count treebank.conllu --by tag
  chartagger count news.txt --pairs --tag NOUN,ADJ --per-million
"""

_MODEL_FLAGS = ("model", "lexicon", "dictionary", "names", "hashtags", "corrections")
_ROWS_IN_A_WRITE = 2_000
_SENTENCES_IN_A_BATCH = 200
# What the user is told happens when a corpus lacks the field that is counted.
_IF_FIELD_IS_MISSING = {
    **dict.fromkeys(("lemma", "headword"), "the form of each word's host is counted"),
    "root": "nothing is counted in it",
}


class _Input(NamedTuple):
    name: str
    # The format of a corpus, or None for raw text.
    format: str | None
    # A corpus's lines, or the texts to tag.
    texts: Iterator[str]


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="text, corpora, tables, Word files or web pages")
    meaning = f"what to count: {', '.join(COUNTABLE)} (default: lemma)"
    add("--by", default="lemma", metavar="WHAT", help=meaning)
    meaning = "count only these tags or types of entity, separated by commas"
    add("--tag", action="extend", type=_tags, default=[], metavar="TAG", help=meaning)
    add("--pairs", action="store_true", help="rank neighbouring pairs by log-likelihood ratio")
    add("--per-million", action="store_true", help="also give each count per million tokens")
    add("--model", metavar="M", help="a shipped model's name, or a model file")
    arguments.add_output(parser)
    add_table_flags(parser, "count in this column, by name or number", NAMED_FORMATS)
    arguments.add_text_or_corpus(parser)
    arguments.add_names(parser)
    arguments.add_hashtags(parser)
    arguments.add_corrections(parser)
    add("--workers", type=arguments.positive, default=1, metavar="N", help=arguments.WORKERS_HELP)
    arguments.add_encoding(parser)


def _tags(text: str) -> list[str]:
    """Split the value of --tag at commas. A lone comma is itself a tag, as in the Penn treebank."""
    return text.replace(",", " ").split() or [text]


def run(options: argparse.Namespace) -> None:
    paths = options.files or [STANDARD_STREAM]
    _check(options, paths)
    mention_waiting(paths)
    query = Query(options.by, frozenset(options.tag), options.pairs)
    tallies = _batches(options, query, paths)
    write_text(options.output, _table(query, tallies, per_million=options.per_million))


def _batches(options: argparse.Namespace, query: Query, paths: list[str]) -> Iterator[Tally]:
    # Consecutive raw files are tagged as one stream, so that workers start once for all of them.
    opened = (_open(path, options) for path in paths)
    load_tagger = functools.cache(lambda: _tagger(options))
    for is_corpus, inputs in itertools.groupby(
        opened, key=lambda opened_file: bool(opened_file.format)
    ):
        if is_corpus:
            for corpus in inputs:
                yield from _count_corpus(corpus, query, options)
        else:
            texts = itertools.chain.from_iterable(opened_file.texts for opened_file in inputs)
            tracked = track(texts, "counting", unit="chars", size=len)
            yield from count_texts(load_tagger(), tracked, query, options.workers)


def _tagger(options: argparse.Namespace) -> BlockTagger:
    pipeline = load_model(options, names=options.names)
    pipeline = pipeline.for_output(
        confidence=False,
        morphology=options.by not in ("form", "tag", ENTITY),
        entities=options.by == ENTITY,
    )
    is_entity = options.by == ENTITY
    valid_tags = (pipeline.entity_types or []) if is_entity else pipeline.bundle.tags
    for tag in options.tag:
        if tag not in valid_tags:
            raise unknown_name("type of entity" if is_entity else "tag", tag, valid_tags)
    return BlockTagger(pipeline, "inline", lines=options.lines)


def _open(path: str, options: argparse.Namespace) -> _Input:
    read_options = table_options(options)
    name = display_name(path)
    if options.kind in NAMED_FORMATS:
        format, chunks = options.kind, read_text(path, options.encoding)
    elif options.column is None and options.kind is None and kind_of(path, read_options) == "text":
        format, chunks = corpus_format(read_text(path, options.encoding))
    else:
        return _Input(name, None, read_texts(path, read_options, lines=options.lines))
    if format := format or ("conllu" if plain_suffix(path) == ".conllu" else None):
        return _Input(name, format, split_lines(chunks, name))
    mention_plain_text([path], "counts")
    return _Input(name, None, plain_texts(chunks, lines=options.lines))


def _count_corpus(corpus: _Input, query: Query, options: argparse.Namespace) -> Iterator[Tally]:
    if any(getattr(options, flag) for flag in _MODEL_FLAGS):
        notify(f"{corpus.name}: its own analyses are counted, and no model is run on it")
    lines = enumerate((line.removeprefix("\ufeff") for line in corpus.texts), 1)
    source = Source(corpus.name, lines, options.tags, options.skip_bad)
    sentences = track(
        formats.sentences_of(str(corpus.format), source), "counting", unit="sentences"
    )
    has_tokens = has_terms = False
    unseen_tags = set(query.tags)
    while batch := list(itertools.islice(sentences, _SENTENCES_IN_A_BATCH)):
        tokens = [token for sentence in batch for token in sentence.tokens]
        has_tokens = has_tokens or bool(tokens)
        if options.by in _IF_FIELD_IS_MISSING and not has_terms:
            has_terms = any(token.root if options.by == "root" else token.lemma for token in tokens)
        if options.by == ENTITY and not has_terms:
            has_terms = any(sentence.entity_spans is not None for sentence in batch)
        if unseen_tags and options.by == ENTITY:
            unseen_tags -= {span.type for sentence in batch for span in sentence.entity_spans or ()}
        elif unseen_tags:
            unseen_tags -= {part.tag for token in tokens for part in token.parts}
        yield tally(batch, query)
    if options.by == ENTITY and has_tokens and not has_terms:
        raise ChartaggerError(f"{corpus.name} marks no named entities: count in its raw text")
    if unseen_tags and has_tokens:
        notify(
            f"{corpus.name} has no {' or '.join(sorted(unseen_tags))}: check --tag against its tags"
        )
    if options.by in _IF_FIELD_IS_MISSING and has_tokens and not has_terms:
        notify(f"{corpus.name} has no {options.by}s, so {_IF_FIELD_IS_MISSING[options.by]}")


def _check(options: argparse.Namespace, paths: list[str]) -> None:
    if options.by not in COUNTABLE:
        raise unknown_name("value of --by", options.by, COUNTABLE)
    if options.names and options.by != ENTITY:
        raise ChartaggerError("--names needs --by entity")
    if options.pairs and options.by == ENTITY:
        raise ChartaggerError("--pairs is for neighbouring words, and does not go with --by entity")
    check_input_flags(options)
    for path in paths:
        check_readable(path)
    if options.output in (None, "", STANDARD_STREAM):
        return
    if kind_by_ending(options.output) in TABLES.keys() - {"tsv"}:
        raise ChartaggerError(f"the list is tab-separated: name a .tsv file, not {options.output}")
    check_ending(options.output, "tsv")


def _table(query: Query, tallies: Iterator[Tally], *, per_million: bool) -> Iterator[str]:
    token_count = 0

    def counts() -> Iterator[Counter[str]]:
        nonlocal token_count
        for batch in tallies:
            token_count += batch.size
            yield batch.counts

    def numbers(count: int) -> str:
        """A count's cells. The total is known by now, since ranking reads every batch first."""
        return f"{count}\t{count * 1e6 / token_count:.2f}" if per_million else str(count)

    def cells(term: str) -> str:
        return "\t".join(map(escape_cell, term.split("\t", 1) if by == ENTITY else [term]))

    by, count_columns = query.by, ["count", *["per_million"] * per_million]
    if query.pairs:
        heading = ["first", "second", *count_columns, "log_likelihood"]
        rows = (
            f"{pair}\t{numbers(count)}\t{ratio:.2f}\n"
            for pair, count, ratio in ranked_pairs(counts())
        )
    else:
        heading = [by, *["type"] * (by == ENTITY), *count_columns]
        rows = (f"{cells(term)}\t{numbers(count)}\n" for term, count in ranked(counts()))
    runs = iter(lambda: "".join(itertools.islice(rows, _ROWS_IN_A_WRITE)), "")
    # The header waits for the first rows, so that input that fails prints nothing.
    yield "\t".join(heading) + "\n" + next(runs, "")
    yield from runs
