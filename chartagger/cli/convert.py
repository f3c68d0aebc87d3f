"""Write a corpus in another format, and say what that format cannot hold."""

from __future__ import annotations

import argparse
import dataclasses
import itertools
from collections.abc import Iterator
from typing import NamedTuple

from chartagger import formats
from chartagger.cli import arguments
from chartagger.cli.outputs import check_ending
from chartagger.document import Sentence
from chartagger.errors import ChartaggerError
from chartagger.files import STANDARD_STREAM, check_readable, write_text
from chartagger.formats import conllu, conllu_copy, losses
from chartagger.formats.base import Piece, Source, Writer
from chartagger.progress import notify
from chartagger.text.buckwalter import sentence_to_buckwalter, to_arabic, to_buckwalter

EXAMPLES = """
  chartagger convert treebank.conllu --to inline
  chartagger convert treebank.conllu --to tsv --fields lemma,root,features
  chartagger convert atb.tree --from penn --tag-map collapse.tsv -o atb.conllu
"""

# The tags of this many sentences decide between UPOS and XPOS, so that the rest can be streamed.
_SENTENCES_TO_JUDGE_TAGS = 1000


class _InputSentence(NamedTuple):
    sentence: Sentence
    source: Source
    # When CoNLL-U is converted to CoNLL-U, these rows are written in place of the sentence.
    rows: conllu.SentenceRows | None


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="corpora (default: standard input)"
    )
    arguments.add_format(parser, "conllu")
    arguments.add_fields(parser)
    parser.add_argument(
        "--flat-tree",
        action="store_true",
        help="give a placeholder tree to each CoNLL-U sentence without one, as udeval needs",
    )
    arguments.add_output(parser)
    arguments.add_reading(parser, writes=True)


def run(options: argparse.Namespace) -> None:
    paths = options.files or [STANDARD_STREAM]
    writer, ids = formats.writer(options.format, options.fields), conllu_copy.SentenceIds()
    if options.format == "conllu":
        writer = dataclasses.replace(writer, numbered=ids.numbered)
    elif options.flat_tree:
        raise ChartaggerError(f"{options.format} has no place for --flat-tree: use --to conllu")
    for path in paths:
        check_readable(path)
    check_ending(options.output, options.format)
    lost: set[str] = set()
    sentences = (sentence for path in paths for sentence in _read(path, options, lost))
    write_text(options.output, writer.assemble(_pieces(sentences, writer, options, lost)))
    if lost:
        notify(_loss_notice(lost, options.format))
    if ids.repeated:
        notify(f"{ids.repeated} repeated sent_id now end in the number of their sentence")


def _read(path: str, options: argparse.Namespace, lost: set[str]) -> Iterator[_InputSentence]:
    """Yield a corpus's sentences, and add to `lost` the names of what they cannot hold."""
    source_format, source = arguments.open_corpus(path, options)
    source.unread = lost
    if not source_format == options.format == "conllu":
        sentences = arguments.as_asked(formats.sentences_of(source_format, source), options)
        yield from (_InputSentence(sentence, source, None) for sentence in sentences)
        return
    rows_to_copy, rows_to_parse = itertools.tee(conllu.read_rows(source))
    parsed = (conllu.to_sentence(rows, source) for rows in rows_to_parse)
    sentences = arguments.as_asked(parsed, options)
    for rows, sentence in zip(rows_to_copy, sentences, strict=True):
        if rows.damaged:
            lost.update(f"{name} where a row was left out" for name in conllu.unread(rows, source))
        yield _InputSentence(sentence, source, None if rows.damaged else rows)
    source.report_skipped()


def _pieces(
    inputs: Iterator[_InputSentence], writer: Writer, options: argparse.Namespace, lost: set[str]
) -> Iterator[Piece]:
    head = list(itertools.islice(inputs, _SENTENCES_TO_JUDGE_TAGS))
    head_tags = (tag for sentence, _, _ in head for tag in _tags(sentence))
    head_is_universal = formats.is_universal(head_tags)
    position = 0
    for sentence, source, rows in itertools.chain(head, inputs):
        tags = _tags(sentence)
        universal = head_is_universal and formats.is_universal(tags)
        if rows:
            if options.tags or options.tag_map:
                conllu_copy.retag(rows, tags, source, universal=universal)
            piece = Piece([_copied(rows, source, options.buckwalter)], set())
        else:
            lost |= losses.lost(sentence, writer)
            if options.buckwalter in ("out", "both"):
                sentence = sentence_to_buckwalter(sentence)
            # Formats with offsets keep theirs; the others are laid out a sentence a line.
            sentence = sentence.moved_to(sentence.start or position)
            position = sentence.end + 1
            piece = writer.piece([sentence], universal=universal)
        if options.flat_tree:
            piece = Piece(list(map(conllu_copy.with_flat_tree, piece.sentences)), piece.tags)
        yield piece


def _tags(sentence: Sentence) -> list[str]:
    return [part.tag for token in sentence.tokens for part in token.parts]


def _copied(rows: conllu.SentenceRows, source: Source, buckwalter: str | None) -> str:
    if buckwalter in ("in", "both"):
        conllu_copy.respell(rows, to_arabic)
    if buckwalter in ("out", "both"):
        conllu_copy.respell(rows, to_buckwalter)
    return conllu_copy.to_text(rows, source)


def _loss_notice(lost: set[str], format: str) -> str:
    fields = [name for name in formats.ALL_FIELDS if name in lost]
    names = ", ".join([*fields, *sorted(lost.difference(fields), key=str.lower)])
    can_add = list(filter(formats.FORMATS[format].takes, fields))
    advice = f"; --fields adds {','.join(can_add)}" if can_add else ""
    return f"not kept in the {format} output: {names}{advice}"
