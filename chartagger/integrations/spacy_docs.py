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
    """Register `token._.root` and the others, but keep any that the user has registered."""
    from spacy.tokens import Token

    for name in (*_LEXEME_EXTENSIONS, VOWELLED):
        if not Token.has_extension(name):
            Token.set_extension(name, default="")  # as for `lemma_`; a Matcher fails on None


class DocMaker:
    """Turns documents into `Doc`s. `left_unset` names the attributes that it must not set.

    Use one for a single batch only, since spaCy may free the strings that it has cached.
    """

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
        sentence_starts: list[int] = []
        position = 0

        def add_gap(end: int) -> None:
            """Add the white space up to `end`.

            One space joins the last token, the rest is a token.
            """
            gap = document.text[position:end]
            if words and gap.startswith(" "):
                spaces[-1], gap = True, gap[1:]
            if gap:
                add(gap, Part(len(gap), gap, _SPACE_TAG))

        def add(word: str, part: Part) -> None:
            words.append(word)
            spaces.append(False)
            rows.append(self._rows.get(part) or self._row(part))

        for start, part, starts_sentence in _placed_parts(document):
            if start > position:
                add_gap(start)
            if starts_sentence:
                sentence_starts.append(len(words))
            position = start + part.length
            add(document.text[start:position], part)
        add_gap(len(document.text))
        doc = Doc(self._vocab, words=words, spaces=spaces)
        if not words:
            return doc
        # values: [spaCy tokens, attributes], with the attributes in the order of `_COLUMNS`.
        values: Any = np.array(rows, np.uint64)
        # White space at the start is in the first sentence.
        values[[0, *sentence_starts[1:]], -1] = 1
        doc = doc.from_array(self._columns, values.compress(self._kept, axis=1))
        doc.user_data.update(_extension_values(document))
        has_entities = all(sentence.entity_spans is not None for sentence in document.sentences)
        if self._sets_entities and has_entities:
            _set_entities(doc, document)
        return doc

    def _row(self, part: Part) -> tuple[int, ...]:
        """A part's attributes as spaCy's integers, in the order of `_COLUMNS`."""
        add, morphology = self._vocab.strings.add, part.morphology
        self._rows[part] = row = (
            add(part.form),
            add(part.tag),
            add("SPACE" if part.tag == _SPACE_TAG else to_universal(part.tag)),
            add(morphology.lemma) if morphology and morphology.lemma else _UNSET,
            self._vocab.morphology.add(morphology.features) if morphology else _UNSET,
            _INSIDE_SENTENCE,
        )
        return row


def _extension_values(document: Document) -> Iterator[tuple[Any, str]]:
    """The extensions' values under their keys in `Doc.user_data`.

    Storing them there is much quicker than setting each through `token._`.
    """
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
    """Set `doc.ents`. An entity that starts or ends inside a segment takes all of it."""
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
