"""The `Source` that every format's reader is given, and the `Writer` that describes an output."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from chartagger.document import Parts, Sentence
from chartagger.errors import RowError
from chartagger.progress import notify
from chartagger.text.cutting import join_forms, place_forms

TagColumn = Literal["upos", "xpos"]

# What a format may hold, besides the fields of morphology. `convert` prints these names when it
# reports what was lost.
CUTS, TAGS, SPELLING = "cuts", "tags", "the spelling of some tokens"
ENTITY = "entity"


@dataclass
class Source:
    """The numbered lines of a corpus file, and what to do about malformed ones."""

    name: str
    lines: Iterator[tuple[int, str]]
    tags: TagColumn | None = None
    skip_bad: bool = False
    skipped: list[RowError] = field(default_factory=list)
    # The names of what the file holds but a `Sentence` cannot, such as "the tree".
    unread: set[str] = field(default_factory=set)

    def reject(self, line: int, cause: str) -> None:
        """Raise an error for a malformed row. Under `skip_bad`, record it and return instead."""
        if not self.skip_bad:
            raise RowError(self.name, line, f"{cause} (--skip-bad leaves such rows out)")
        self.skipped.append(RowError(self.name, line, cause))

    def report_skipped(self) -> None:
        if count := len(self.skipped):
            rows = "row" + "s" * (count > 1)
            notify(f"left out {count} malformed {rows}; the first: {self.skipped[0]}")

    def peek(self) -> str:
        """The next line that is not blank, without consuming it."""
        passed = []
        for numbered_line in self.lines:
            passed.append(numbered_line)
            if numbered_line[1].strip():
                break
        self.lines = itertools.chain(passed, self.lines)
        return passed[-1][1] if passed else ""

    def paragraphs(self) -> Iterator[list[tuple[int, str]]]:
        """The runs of lines between blank ones."""
        paragraph: list[tuple[int, str]] = []
        for number, line in self.lines:
            if line.strip():
                paragraph.append((number, line))
            elif paragraph:
                yield paragraph
                paragraph = []
        if paragraph:
            yield paragraph


class Piece(NamedTuple):
    """A batch of sentences as output text, before they are given their numbers.

    `tags` holds the tags that they use, and is empty unless the format has a footer.
    """

    sentences: list[str]
    tags: set[str]


@dataclass(frozen=True)
class Writer:
    """How a format is written. `sentence` keeps no state, so that workers can call it."""

    # Returns the text of one sentence. Its second argument says whether the tags are UD's.
    sentence: Callable[[Sentence, bool], str]
    header: str = ""
    # Returns the end of the file, given all the tags that were written.
    footer: Callable[[set[str]], str] | None = None
    # Adds the sentence's number in the output, which only the collecting process knows.
    numbered: Callable[[int, str], str] = lambda number, text: text
    # Whether each sentence is one line of output. If so, an empty sentence gets an empty line.
    one_line: bool = False
    shows_confidence: bool = False
    shows_nbest: bool = False
    # Whether the format prints lemmas, roots or features, which the tagger must then work out.
    shows_morphology: bool = False
    # What the format keeps. Everything else is lost when a corpus is converted to it.
    holds: frozenset[str] = frozenset({CUTS, TAGS, SPELLING})

    @property
    def shows_entities(self) -> bool:
        return ENTITY in self.holds

    def piece(self, sentences: Iterable[Sentence], *, universal: bool) -> Piece:
        kept = [sentence for sentence in sentences if sentence.tokens or self.one_line]
        analyses = {token.parts for sentence in kept if self.footer for token in sentence.tokens}
        tags = {part.tag for parts in analyses for part in parts}
        return Piece([self.sentence(sentence, universal) for sentence in kept], tags)

    def assemble(self, pieces: Iterable[Piece]) -> Iterator[str]:
        """The text of a whole file."""
        count = 0
        tags: set[str] = set()
        header = self.header  # held back, so that input that fails at once prints nothing
        for piece in pieces:
            yield header + self.join(piece, count + 1)
            header, count = "", count + len(piece.sentences)
            tags |= piece.tags
        yield header + self.ending(tags)

    def ending(self, tags: set[str]) -> str:
        return self.footer(tags) if self.footer else ""

    def join(self, piece: Piece, first_number: int) -> str:
        """The text of a piece, with its sentences numbered from `first_number`."""
        return "".join(itertools.starmap(self.numbered, enumerate(piece.sentences, first_number)))


def read_token_lines(
    source: Source, parse_token: Callable[[str], tuple[str, Parts]]
) -> Iterator[Sentence]:
    """Read a format that has one sentence on each line and white space between its tokens."""
    for number, line in source.lines:
        try:
            yield Sentence.from_parts([parse_token(token) for token in line.split()])
        except ValueError as error:
            source.reject(number, str(error))


def spell_token(forms: Sequence[str], tags: Sequence[str]) -> tuple[str, Parts]:
    """The text and parts of a token of which only the forms are recorded."""
    text = join_forms(forms, tags)
    return text, place_forms(text, tuple(forms), tuple(tags))


def shown(text: str) -> str:
    """A piece of bad input, short enough for an error message."""
    return repr(text if len(text) <= 40 else text[:40] + "…")
