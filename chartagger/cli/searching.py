"""How `find` goes through its files: raw text is tagged, and a corpus is read as it is."""

from __future__ import annotations

import argparse
import contextlib
import functools
import itertools
import sys
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import NamedTuple, TypeVar

from chartagger import formats
from chartagger.caching import cached_property
from chartagger.cli.inputs import decoded, mention_plain_text, table_options
from chartagger.cli.model_flags import load_model
from chartagger.cli.recognising import NAMED_FORMATS, corpus_format
from chartagger.document import Sentence
from chartagger.errors import RowError
from chartagger.files import STANDARD_STREAM, display_name, plain_suffix
from chartagger.formats.base import Source
from chartagger.morphology.additions import dictionary_with
from chartagger.morphology.dictionary import Dictionary
from chartagger.pipeline.runner import Pipeline
from chartagger.pipeline.streaming import BlockTagger
from chartagger.pipeline.workers import map_in_order
from chartagger.progress import notify, track
from chartagger.search import advice, sources
from chartagger.search.concordance import Concordance, Hit, Passage, search_passages
from chartagger.search.conllu_scan import ConlluScanner, split_chunks
from chartagger.search.query_matching import compile_pattern
from chartagger.search.syntax import Position
from chartagger.search.term_finder import TermFinder
from chartagger.tables import kind_of
from chartagger.text.decoding import read_text, split_lines

Item = TypeVar("Item")

_SENTENCES_IN_A_BATCH = 200
_MODEL_FLAGS = ("model", "lexicon", "dictionary", "corrections", "hashtags")


class _Raw(NamedTuple):
    passages: Iterator[list[Passage]]


class _Corpus(NamedTuple):
    name: str
    format: str
    # The start of its text, and then all of it.
    head: str
    chunks: Iterator[str]


class FileSearch:
    """One query, run over the files of a command line."""

    def __init__(self, positions: Sequence[Position], options: argparse.Namespace) -> None:
        self._positions, self._options = positions, options
        self._first_corpus: _Corpus | None = None
        query_terms = functools.cache(self._query_terms)
        pattern = compile_pattern(positions, query_terms, functools.cache(self._dictionary))
        self._concordance = Concordance(pattern, options.width)

    @cached_property
    def _pipeline(self) -> Pipeline:
        """The model, which is loaded only if there is raw text or the query has a plain word."""
        return load_model(self._options).for_output(confidence=False, morphology=True)

    @cached_property
    def _finder(self) -> TermFinder:
        return TermFinder(self._pipeline)

    def _query_terms(self, word: str) -> list[set[str]]:
        return self._finder.query_terms(word, "lemma", content_only=False)

    def _dictionary(self) -> Dictionary:
        return dictionary_with(self._pipeline.additions if self._options.dictionary else [])

    def hits(self, paths: list[str]) -> Generator[list[Hit], None, None]:
        """The hits in batches, in the order of the files."""
        opened: Iterator[_Raw | _Corpus] = map(self._open, paths)
        if (text := self._options.text) is not None:
            opened = iter([self._raw("--text", sources.with_line_feeds([decoded(text)]))])
        is_live = STANDARD_STREAM in paths
        # Consecutive files of one format share a stream, so that workers start only once.
        for format, inputs in itertools.groupby(opened, lambda file: getattr(file, "format", None)):
            if format is None:
                raw_files = (file for file in inputs if isinstance(file, _Raw))
                yield from self._search_raw(raw_files, is_live)
                continue
            corpora = (file for file in inputs if isinstance(file, _Corpus))
            if format == "conllu":
                yield from self._scan_conllu(corpora)
            else:
                for corpus in corpora:
                    yield from self._search_corpus(corpus)

    def explain_no_hits(self) -> None:
        for mistake in advice.likely_mistakes(self._positions):
            notify(mistake)
        if corpus := self._first_corpus:
            sample: list[Sentence] = []
            # The head may end in the middle of a row, so its last rows may be malformed.
            with contextlib.suppress(RowError):
                whole_sentences = corpus.head.rpartition("\n\n")[0] or corpus.head
                source = self._source(corpus.name, iter([whole_sentences]), skip_bad=False)
                sample += formats.sentences_of(corpus.format, source)
            for missing in dict.fromkeys(advice.lacking(self._positions, sample)):
                notify(f"the first sentences of {corpus.name} have {missing}")

    def _open(self, path: str) -> _Raw | _Corpus:
        options, name = self._options, display_name(path)
        read_options = table_options(options)
        format = options.kind if options.kind in NAMED_FORMATS else None
        if not format and (options.column is not None or kind_of(path, read_options) != "text"):
            return _Raw(sources.table_passages(path, read_options))
        chunks = sources.with_line_feeds(read_text(path, options.encoding))
        if options.kind is None:
            format, chunks = corpus_format(chunks)
            format = format or ("conllu" if plain_suffix(path) == ".conllu" else None)
        if not format:
            mention_plain_text([path] * (options.kind is None), "searches")
            return self._raw(name, chunks)
        if any(getattr(options, flag) for flag in _MODEL_FLAGS):
            notify(f"{name}: its own analyses are searched, and no model is run on it")
        head = next(chunks, "")
        corpus = _Corpus(name, format, head, itertools.chain([head], chunks))
        self._first_corpus = self._first_corpus or corpus
        return corpus

    def _raw(self, name: str, chunks: Iterator[str]) -> _Raw:
        return _Raw(sources.text_passages(name, chunks, lines=self._options.lines))

    def _search_raw(self, inputs: Iterator[_Raw], is_live: bool) -> Iterator[list[Hit]]:
        options = self._options
        advice.check_for_model(self._positions, self._pipeline.bundle)
        tagger = BlockTagger(self._pipeline, "inline", lines=options.lines)
        batches: Iterator[list[Passage]] = (group for raw in inputs for group in raw.passages)
        # Lines from a pipe are answered as they come.
        if not (is_live and options.lines and options.column is None):
            batches = sources.in_batches(batches)
        tracked_batches = self._tracked(
            batches, "chars", lambda batch: sum(len(passage.text) for passage in batch)
        )
        search = functools.partial(search_passages, self._concordance, tagger)
        return map_in_order(search, tracked_batches, options.workers, live=is_live)

    def _scan_conllu(self, corpora: Iterator[_Corpus]) -> Iterator[list[Hit]]:
        options = self._options
        chunks = (chunk for corpus in corpora for chunk in split_chunks(corpus.name, corpus.chunks))
        tracked_chunks = self._tracked(chunks, "chars", lambda chunk: len(chunk.text))
        scanner = ConlluScanner(self._concordance, options.tags, options.skip_bad)
        all_files = Source("", iter(()))
        for hits, skipped in map_in_order(scanner, tracked_chunks, options.workers):
            all_files.skipped += skipped
            yield hits
        all_files.report_skipped()

    def _search_corpus(self, corpus: _Corpus) -> Iterator[list[Hit]]:
        """Search a corpus that is not CoNLL-U. A hit has its sentence's number, not a line's."""
        source = self._source(corpus.name, corpus.chunks, skip_bad=self._options.skip_bad)
        sentences = formats.sentences_of(corpus.format, source)
        numbered = enumerate(self._tracked(sentences, "sentences", lambda _: 1), 1)

        def hits(number: int, sentence: Sentence) -> list[Hit]:
            return list(self._concordance.sentence_hits(sentence, corpus.name, lambda _: number))

        while batch := list(itertools.islice(numbered, _SENTENCES_IN_A_BATCH)):
            yield [hit for pair in batch for hit in hits(*pair)]

    def _source(self, name: str, chunks: Iterator[str], *, skip_bad: bool) -> Source:
        lines = (line.removeprefix("\ufeff") for line in split_lines(chunks, name))
        return Source(name, enumerate(lines, 1), self._options.tags, skip_bad)

    def _tracked(
        self, items: Iterator[Item], unit: str, size: Callable[[Item], int]
    ) -> Iterator[Item]:
        # A bar would run into the hits if they went to the same terminal.
        options = self._options
        is_quiet = not options.output and not options.count and sys.stdout.isatty()
        return items if is_quiet else track(items, "searching", unit=unit, size=size)
