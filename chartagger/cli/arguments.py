"""The flags that several commands share."""

from __future__ import annotations

import argparse
import contextlib
import dataclasses
from collections.abc import Iterator, Mapping
from typing import Any

from chartagger import formats
from chartagger.document import Document, Sentence
from chartagger.formats.base import Source
from chartagger.formats.fields import DEFAULT_SCHEME, SCHEMES
from chartagger.formats.tag_map import TagMap
from chartagger.text.buckwalter import sentence_to_arabic

FIELDS_HELP = (
    f"further fields to write, separated by commas: {', '.join(formats.ALL_FIELDS)}. "
    "tsv and jsonl take any of them; conllu and html take entity and vowelled"
)
LINES_HELP = "treat each line as one sentence"
LEXICON_HELP = "cuts and tags that the tagger must follow, each written like كتابك/PROPN"
WORKERS_HELP = "the number of processes to use (default: 1)"

_OPTION_PREFIX = "option_"


def positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"expected a whole number above 0, got {text!r}")
    return int(text)


def probability(text: str) -> float:
    with contextlib.suppress(ValueError):
        if 0 <= (value := float(text)) <= 1:
            return value
    raise argparse.ArgumentTypeError(f"expected a number from 0 to 1, such as 0.9, got {text!r}")


def add_scheme(parser: argparse.ArgumentParser) -> None:
    meaning = f"how to transliterate: {', '.join(SCHEMES)} (default: {DEFAULT_SCHEME})"
    parser.add_argument("--scheme", choices=SCHEMES, metavar="S", help=meaning)


def add_encoding(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--encoding", help="the input's encoding (default: detected)")


def add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="OUT", help="write here, not to standard output")


def add_hashtags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--hashtags", action="store_true", help="analyse the words inside hashtags")


def add_format(parser: argparse.ArgumentParser, default: str) -> None:
    meaning = f"the output format: {', '.join(formats.WRITABLE)} (default: {default})"
    parser.add_argument("--format", "--to", default=default, metavar="F", help=meaning)


def add_fields(parser: argparse.ArgumentParser) -> None:
    def names(text: str) -> tuple[str, ...]:
        return tuple(text.replace(",", " ").split())

    parser.add_argument("--fields", type=names, default=(), metavar="NAMES", help=FIELDS_HELP)


def add_text_or_corpus(parser: argparse.ArgumentParser) -> None:
    """Add the flags of a command that takes both raw text and tagged corpora."""
    add = parser.add_argument
    add("--tags", choices=("upos", "xpos"), help="the CoNLL-U column to read tags from")
    add("--skip-bad", action="store_true", help="leave a corpus's malformed rows out")
    add("--lines", action="store_true", help=LINES_HELP)
    add("--lexicon", metavar="FILE", help=LEXICON_HELP)
    add("--dictionary", metavar="FILE", help="your own words, with their lemmas and roots")


def add_names(parser: argparse.ArgumentParser) -> None:
    meaning = "your own named entities, with a name, a tab and its type on each line"
    parser.add_argument("--names", metavar="FILE", help=meaning)


def add_corrections(parser: argparse.ArgumentParser) -> None:
    meaning = "the tsv or conllu output of `tag`, with the rows that you have corrected"
    parser.add_argument("--corrections", metavar="FILE", help=meaning)


def add_buckwalter(parser: argparse.ArgumentParser, *, writes: bool) -> None:
    flags = {"--buckwalter": ("in", "the input is")}
    if writes:
        flags = {
            "--buckwalter": ("both", "input and output are"),
            "--buckwalter-in": ("in", "only the input is"),
            "--buckwalter-out": ("out", "only the output is"),
        }
    choice = parser.add_mutually_exclusive_group()
    for flag, (side, subject) in flags.items():
        meaning = f"{subject} in Buckwalter transliteration"
        choice.add_argument(flag, dest="buckwalter", action="store_const", const=side, help=meaning)


def add_reading(parser: argparse.ArgumentParser, *, writes: bool = False) -> None:
    """Add the flags for reading corpora. With `writes`, the output may be in Buckwalter too."""
    meaning = f"the corpus format: {', '.join(formats.READABLE)} (default: detected)"
    parser.add_argument("--from", dest="source_format", metavar="F", help=meaning)
    parser.add_argument(
        "--tags", choices=("upos", "xpos"), help="the CoNLL-U column to read tags from"
    )
    parser.add_argument(
        "--tag-map",
        metavar="FILE",
        help="rename tags by a file with an old and a new tag on each line",
    )
    parser.add_argument("--skip-bad", action="store_true", help="leave malformed rows out")
    add_encoding(parser)
    add_buckwalter(parser, writes=writes)


def tag_map(options: argparse.Namespace) -> TagMap | None:
    return TagMap(options.tag_map) if options.tag_map else None


def open_corpus(
    path: str, options: argparse.Namespace, *, named: bool = True
) -> tuple[str, Source]:
    """Open a corpus as the flags say. With `named=False`, --from does not apply to it."""
    return formats.open_corpus(
        path,
        format=options.source_format if named else None,
        encoding=options.encoding,
        tags=options.tags,
        skip_bad=options.skip_bad,
    )


def as_asked(sentences: Iterator[Sentence], options: argparse.Namespace) -> Iterator[Sentence]:
    """Apply --buckwalter and --tag-map to sentences that have been read."""
    if options.buckwalter in ("in", "both"):
        sentences = map(sentence_to_arabic, sentences)
    mapping = tag_map(options)
    return map(mapping.sentence, sentences) if mapping else sentences


def read_corpus(path: str, options: argparse.Namespace, *, named: bool = True) -> Document:
    sentences = formats.sentences_of(*open_corpus(path, options, named=named))
    return Document.from_sentences(
        sentence for sentence in as_asked(sentences, options) if sentence.tokens
    )


def add_kind_options(parser: argparse.ArgumentParser, kinds: Mapping[str, type[Any]]) -> None:
    """Add a flag for each field of the options dataclass of each kind of model."""
    uses: dict[str, list[tuple[str, dataclasses.Field[Any]]]] = {}
    for kind, options_type in kinds.items():
        for field in dataclasses.fields(options_type):
            uses.setdefault(field.name, []).append((kind, field))
    group = parser.add_argument_group("options for particular kinds of model")
    for name, fields in uses.items():
        field = fields[0][1]
        value_type = field.metadata.get("type", type(field.default))
        settings: dict[str, Any] = {"type": value_type, "choices": field.metadata.get("choices")}
        if value_type is bool:
            settings = {"action": argparse.BooleanOptionalAction}
        elif value_type is list:
            settings = {"action": "append", "metavar": "FILE"}
        elif not settings["choices"]:
            settings["metavar"] = name.upper()
        flag, meaning = "--" + name.replace("_", "-"), _help(fields)
        group.add_argument(flag, dest=_OPTION_PREFIX + name, help=meaning, **settings)


def _help(fields: list[tuple[str, dataclasses.Field[Any]]]) -> str:
    kinds_by_meaning: dict[str, list[str]] = {}
    for kind, field in fields:
        default = f" (default: {field.default})" if field.default else ""
        kinds_by_meaning.setdefault(field.metadata["help"] + default, []).append(kind)
    return "; ".join(f"{', '.join(kinds)}: {text}" for text, kinds in kinds_by_meaning.items())


def kind_options(options: argparse.Namespace) -> dict[str, Any]:
    """The options for particular kinds of model that the user gave, by their field names."""
    return {
        name.removeprefix(_OPTION_PREFIX): value
        for name, value in vars(options).items()
        if name.startswith(_OPTION_PREFIX) and value is not None
    }
