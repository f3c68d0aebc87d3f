"""Reading and writing tagged corpora, with one module for each format.

Read `base.py` first, for the `Source` that a reader is given and the `Writer` that describes an
output. `inline.py` is a short example of a whole format. `FORMATS` below lists them all.

A format's module has those of these names that apply to it:
    `recognises(lines)` says whether a file that starts with these lines is in the format.
    `read(source)` yields the file's sentences.
    `WRITER` writes the format.
    `with_fields(fields)` returns a writer that adds what `--fields` asks for.
"""

from __future__ import annotations

import importlib
import itertools
import os
from collections.abc import Iterable, Iterator, Sequence
from types import ModuleType
from typing import NamedTuple, cast

from chartagger.checks import Corpus as Corpus
from chartagger.document import UNTAGGED, Document, Sentence
from chartagger.errors import ChartaggerError, unknown_name, wrong_type
from chartagger.files import FilePath, display_name, write_text
from chartagger.formats.base import ENTITY, Source, TagColumn, Writer
from chartagger.formats.fields import ALL_FIELDS as ALL_FIELDS
from chartagger.formats.fields import FIELDS as FIELDS
from chartagger.formats.fields import TRANSLITERATED, VOWELLED, checked
from chartagger.tagsets import UNIVERSAL
from chartagger.text.decoding import read_lines


class Format(NamedTuple):
    """What can be done with a format, which is known without importing its module."""

    readable: bool
    writable: bool
    # Whether the format has a place for every field of `--fields`.
    takes_fields: bool = False
    # The fields that the format has a place for, if it does not take them all.
    takes_only: tuple[str, ...] = ()

    def takes(self, field: str) -> bool:
        return self.takes_fields or field in self.takes_only


# Recognition tries these in order, so the loosest layouts come last.
FORMATS = {
    "jsonl": Format(readable=True, writable=True, takes_fields=True),
    "tsv": Format(readable=True, writable=True, takes_fields=True),
    "bio": Format(readable=True, writable=True, takes_only=(ENTITY,)),
    "qcri": Format(readable=True, writable=False),
    "quran": Format(readable=True, writable=False),
    "conllu": Format(readable=True, writable=True, takes_only=(VOWELLED, ENTITY)),
    "madamira": Format(readable=True, writable=False),
    "penn": Format(readable=True, writable=False),
    "chars": Format(readable=True, writable=True),
    "farasa": Format(readable=True, writable=False),
    "stanford": Format(readable=True, writable=False),
    "inline": Format(readable=True, writable=True),
    "segmented": Format(readable=True, writable=True),
    "lemmas": Format(readable=False, writable=True),
    "html": Format(readable=False, writable=True, takes_only=(ENTITY, VOWELLED, TRANSLITERATED)),
    "table": Format(readable=False, writable=True),
}
READABLE = [name for name, support in FORMATS.items() if support.readable]
WRITABLE = [name for name, support in FORMATS.items() if support.writable]

_LINES_TO_RECOGNISE = 100


def _module(name: str, valid: list[str]) -> ModuleType:
    if name not in valid:
        raise unknown_name("format", name, valid)
    return importlib.import_module(f"{__name__}.{name}")


def writer(name: str, fields: Sequence[str] = ()) -> Writer:
    """The writer of a format, with the further columns or keys that `fields` names."""
    module, names = _module(name, WRITABLE), checked(fields)
    if refused := [field for field in names if not FORMATS[name].takes(field)]:
        *first, last = (other for other, support in FORMATS.items() if support.takes(refused[0]))
        others = f"{', '.join(first)} or {last}"
        taken = [field for field in names if field not in refused]
        exception = f" other than {' and '.join(taken)}" if taken else ""
        raise ChartaggerError(
            f"{name} has no place for --fields{exception}: use the format {others}"
        )
    return cast(Writer, module.with_fields(names) if names else module.WRITER)


def is_universal(tags: Iterable[str]) -> bool:
    """Whether these tags belong in CoNLL-U's UPOS column."""
    return set(tags) - {UNTAGGED} <= UNIVERSAL.keys()


def open_corpus(
    path: FilePath,
    *,
    format: str | None = None,
    encoding: str | None = None,
    tags: TagColumn | None = None,
    skip_bad: bool = False,
) -> tuple[str, Source]:
    """Open a corpus, and return the name of its format and its numbered lines."""
    if tags not in (None, "upos", "xpos"):
        raise unknown_name("tag column", tags, ["upos", "xpos"])
    name = display_name(path)
    if format and format not in READABLE:
        raise unknown_name("format", format, READABLE)
    lines = (line.removeprefix("\ufeff") for line in read_lines(path, encoding))
    head: list[str] = []
    nonblank_count = 0
    while nonblank_count < _LINES_TO_RECOGNISE and (line := next(lines, None)) is not None:
        head.append(line)
        nonblank_count += bool(line.strip())
    if not nonblank_count:
        return "conllu", Source(name, iter(()))
    format = format or _recognise([line for line in head if line.strip()], name)
    return format, Source(name, enumerate(itertools.chain(head, lines), 1), tags, skip_bad)


def sentences_of(format: str, source: Source) -> Iterator[Sentence]:
    """The sentences of an open corpus, one at a time. Offsets hold within each sentence."""
    yield from _module(format, READABLE).read(source)
    source.report_skipped()


def _recognise(head: list[str], name: str) -> str:
    for candidate in READABLE:
        if _module(candidate, READABLE).recognises(head):
            return candidate
    raise ChartaggerError(
        f"{name} is in no corpus format that can be recognised: "
        f"name one with --from ({', '.join(READABLE)}); raw text goes to `chartagger tag`"
    )


def read(
    path: FilePath,
    *,
    format: str | None = None,
    encoding: str | None = None,
    tags: TagColumn | None = None,
    skip_bad: bool = False,
) -> Document:
    """Read a tagged corpus.

    Args:
        path: The file, which may be compressed. `-` is standard input.
        format: The name of its format. By default it is recognised.
        encoding: Its encoding. By default it is recognised.
        tags: The CoNLL-U column to read, `upos` or `xpos`. By default UPOS is read, and XPOS where
            UPOS is empty.
        skip_bad: Leave malformed rows out, and say how many there were.

    Returns:
        A document whose text has one sentence on each line.

    Raises:
        ChartaggerError: The file cannot be read, is in no known format, or has a malformed row.
    """
    opened = open_corpus(path, format=format, encoding=encoding, tags=tags, skip_bad=skip_bad)
    return Document.from_sentences(
        sentence for sentence in sentences_of(*opened) if sentence.tokens
    )


def as_document(corpus: Corpus) -> Document:
    return corpus if isinstance(corpus, Document) else read(corpus)


def as_list(corpora: Corpus | Iterable[Corpus]) -> list[Corpus]:
    """One corpus or several, as a list of paths and documents."""
    listed = [corpora] if isinstance(corpora, str | os.PathLike | Document) else list(corpora)
    for corpus in listed:
        if not isinstance(corpus, str | os.PathLike | Document):
            raise TypeError(f"expected a path or a Document, got {type(corpus).__name__}")
    return listed


def write(
    document: Document, path: FilePath, *, format: str = "conllu", fields: Sequence[str] = ()
) -> None:
    """Write a document as UTF-8.

    Args:
        document: What to write.
        path: The file, which is replaced only once all is written. `.gz`, `.bz2` and `.xz`
            compress, and `-` is standard output.
        format: The name of a format that can be written.
        fields: Further columns for `tsv`, or keys for the segments of `jsonl`: any of `lemma`,
            `headword`, `root`, `pattern`, `gloss`, `features`, `guessed`, `vowelled`,
            `transliterated` and `entity`. `vowelled` is empty unless the tagger was loaded with
            `vowels`, and `transliterated` unless it was loaded with a `scheme`. The formats
            `conllu` and `html` take `entity` and `vowelled` too. With `vowelled`, `html` writes the
            page for readers.

    Raises:
        ChartaggerError: The format or a field is unknown, the format has no place for fields,
            `entity` is asked for but the text was not searched for entities, or the file cannot be
            written.
        TypeError: `fields` is one string.
    """
    if not isinstance(document, Document):
        raise wrong_type("document", "a Document", document)
    universal = is_universal(part.tag for token in document.tokens for part in token.parts)
    # The tags in use may all be UD's by chance, in a scheme that shares some of its names.
    universal = universal and all(is_universal(sentence.tagset) for sentence in document.sentences)
    write_text(path, render(document.sentences, format, universal=universal, fields=fields))


def render(
    sentences: Iterable[Sentence], format: str, *, universal: bool, fields: Sequence[str] = ()
) -> Iterator[str]:
    """The text of a whole file, piece by piece."""
    format_writer = writer(format, fields)
    return format_writer.assemble(
        format_writer.piece([sentence], universal=universal) for sentence in sentences
    )
