"""A document as a spaCy `Doc`, with a token for each segment."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from chartagger.document import Document, Part
from chartagger.formats.fields import VOWELLED, vowelled_pieces
from chartagger.tagsets import to_universal

if TYPE_CHECKING:
    from spacy.tokens import Doc
    from spacy.vocab import Vocab

# spaCy's name for each attribute in a component's `assigns`, and in an array.
_COLUMNS = {
    "token.norm": "NORM",
    "token.tag": "TAG",
    "token.pos": "POS",
    "token.lemma": "LEMMA",
    "token.morph": "MORPH",
    "token.is_sent_start": "SENT_START",
}
_SPACE_TAG = "_SP"
_UNSET = 0
_INSIDE_SENTENCE = 2**64 - 1  # -1, in spaCy's unsigned arrays
_LEXEME_EXTENSIONS = ("root", "gloss", "headword")


def register_extensions() -> None:
    """An extension of the same name that the user has registered stays as it is."""
    from spacy.tokens import Token

    for name in (*_LEXEME_EXTENSIONS, VOWELLED):
        if not Token.has_extension(name):
            Token.set_extension(name, default="")  # as for `lemma_`; a Matcher fails on None


class DocMaker:
    """Serves one batch only, since spaCy may free the strings of earlier ones."""

    def __init__(self, vocab: Vocab, left_unset: Collection[str] = ()) -> None:
        register_extensions()  # for a pipeline that was unpickled in another process
        self._vocab = vocab
        self._kept = [name not in left_unset for name in _COLUMNS]
        self._columns: list[int | str] = [
            column for name, column in _COLUMNS.items() if name not in left_unset
        ]
        self._sets_entities = "doc.ents" not in left_unset
        self._rows: dict[Part, tuple[int, ...]] = {}

    def __call__(self, document: Document) -> Doc:
        from spacy.tokens import Doc

        words: list[str] = []
        spaces: list[bool] = []
        rows: list[tuple[int, ...]] = []
        openers: list[int] = []
        reached = 0

        def fill(end: int) -> None:
            """spaCy keeps one space as a token's own, and any other white space as a token."""
            gap = document.text[reached:end]
            if words and gap.startswith(" "):
                spaces[-1], gap = True, gap[1:]
            if gap:
                add(gap, Part(len(gap), gap, _SPACE_TAG))

        def add(word: str, part: Part) -> None:
            words.append(word)
            spaces.append(False)
            rows.append(self._rows.get(part) or self._row(part))

        for start, part, opens in _placed_parts(document):
            if start > reached:
                fill(start)
            if opens:
                openers.append(len(words))
            reached = start + part.length
            add(document.text[start:reached], part)
        fill(len(document.text))
        doc = Doc(self._vocab, words=words, spaces=spaces)
        if not words:
            return doc
        values: Any = np.array(rows, np.uint64)
        values[[0, *openers[1:]], -1] = 1  # white space at the start is in the first sentence
        doc = doc.from_array(self._columns, values.compress(self._kept, axis=1))
        doc.user_data.update(_extension_values(document))
        known = all(sentence.entity_spans is not None for sentence in document.sentences)
        if self._sets_entities and known:
            _set_entities(doc, document)
        return doc

    def _row(self, part: Part) -> tuple[int, ...]:
        add, known = self._vocab.strings.add, part.morphology
        self._rows[part] = row = (
            add(part.form),
            add(part.tag),
            add("SPACE" if part.tag == _SPACE_TAG else to_universal(part.tag)),
            add(known.lemma) if known and known.lemma else _UNSET,
            self._vocab.morphology.add(known.features) if known else _UNSET,
            _INSIDE_SENTENCE,
        )
        return row


def _extension_values(document: Document) -> Iterator[tuple[Any, str]]:
    """Under the keys that `token._` reads, which is much quicker than to set each through it."""
    for token in document.tokens:
        start = token.start
        for part, vowelled in zip(token.parts, vowelled_pieces(token), strict=True):
            for name in _LEXEME_EXTENSIONS if part.length else ():
                if value := getattr(part.morphology, name, None):
                    yield ("._.", name, start, None), value
            if vowelled:
                yield ("._.", VOWELLED, start, None), vowelled
            start += part.length


def _set_entities(doc: Doc, document: Document) -> None:
    """An entity that starts or ends inside a segment takes all of it."""
    spans = (
        doc.char_span(entity.start, entity.end, entity.type, alignment_mode="expand")
        for entity in document.entities
    )
    doc.set_ents([span for span in spans if span], default="outside")


def _placed_parts(document: Document) -> Iterator[tuple[int, Part, bool]]:
    """Each part with its offset, and whether it opens a sentence. `Segment`s would be slower."""
    for sentence in document.sentences:
        for token in sentence.tokens:
            start = token.start
            for part in token.parts:
                # A segment inside a ligature has no character, and spaCy no empty token.
                if part.length:
                    yield start, part, start == sentence.tokens[0].start
                    start += part.length
