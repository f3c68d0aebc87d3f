"""Gold sentences as a model is trained on them."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, cast

from chartagger.document import NO_MORPHOLOGY, UNTAGGED, Parts, Sentence, host_index
from chartagger.labels import Pattern, Reading, pieces
from chartagger.models.shapes import ShapeRules
from chartagger.morphology.fit import Host, host_of
from chartagger.morphology.letters import ARABIC_WORD
from chartagger.text.cutting import normal_lengths
from chartagger.text.diacritics import UNKNOWN, in_convention, written_labels
from chartagger.text.forms import FormTable
from chartagger.text.normalize import normalize, normalize_with_origins
from chartagger.text.tokens import find_tokens
from chartagger.training.entity_examples import EntityAnnotation

# As a token's only tag: neither its cuts nor its tags are known.
UNANALYSED = "?"


class WordAnnotation(NamedTuple):
    """What a corpus says of a word, for choosing among its candidates. Any of it may be unknown."""

    host: Host | None = None
    vowels: bytes = b""  # a label for each letter, as in `text/diacritics.py`
    headword: str = ""
    features: str = ""
    in_dialect: bool = False  # whether the word's sentence is in a dialect


NO_ANNOTATION = WordAnnotation()


class Example(NamedTuple):
    """A training sentence in the normal spelling. A target of None leaves its word unlabelled."""

    words: list[str]
    targets: Sequence[Pattern | None]
    # One for each word, if the sentence is to teach the choice among candidates too.
    word_annotations: Sequence[WordAnnotation] = ()
    # One for each word, if it is to teach named entities.
    entities: Sequence[EntityAnnotation] = ()

    def part(self, words: slice) -> Example:
        columns = self.targets[words], self.word_annotations[words], self.entities[words]
        return Example(self.words[words], *columns)

    def reading(self, index: int) -> Reading | None:
        """A word's target, if its every cut and tag is known."""
        target = self.targets[index]
        return cast(Reading, target) if target and all(tag for _, tag in target) else None

    def labelled(self) -> Iterator[tuple[str, Reading]]:
        """The words whose every cut and tag is known, each with its reading."""
        for index, word in enumerate(self.words):
            if reading := self.reading(index):
                yield word, reading


def to_examples(
    sentences: Iterable[Sentence],
    shapes: ShapeRules,
    *,
    with_annotations: bool = False,
    in_dialect: bool = False,
) -> list[Example]:
    """An example for each sentence, of the tokens that the model is shown.

    With `with_annotations`, each word also gets what is known of its host, vowels, headword and
    features.
    """

    @functools.cache
    def convert(
        text: str, parts: Parts, vowelled: str | None
    ) -> tuple[str, Pattern | None, WordAnnotation]:
        view = shapes.view(text)
        if not view.word:
            return "", None, NO_ANNOTATION
        reading = None if parts[0].tag == UNANALYSED else view.reading_of(text, parts)
        pattern = (
            tuple((length, None if tag == UNTAGGED else tag) for length, tag in reading or ())
            or None
        )
        if not with_annotations or view.whole:
            return view.word, pattern, NO_ANNOTATION
        is_tagged = reading and all(tag != UNTAGGED for _, tag in reading)
        morphology = parts[host_index(parts)].morphology or NO_MORPHOLOGY
        host = host_of(view.word, reading) if reading and is_tagged else None
        vowels = gold_labels(vowelled) if vowelled and normalize(vowelled) == view.word else b""
        annotation = WordAnnotation(
            host, vowels, morphology.headword or "", morphology.features, in_dialect
        )
        return view.word, pattern, annotation

    examples = []
    for sentence in sentences:
        rows = (convert(token.text, token.parts, token.vowelled) for token in sentence.tokens)
        if shown := [row for row in rows if row[0]]:
            words, targets, word_annotations = map(list, zip(*shown, strict=True))
            examples.append(Example(words, targets, word_annotations if with_annotations else ()))
    return examples


def vowelled_examples(lines: Iterable[str], shapes: ShapeRules) -> list[Example]:
    """Examples that teach only vowels. A line without any vowelled word is left out."""

    @functools.cache
    def convert(text: str) -> tuple[str, WordAnnotation]:
        word, _, whole = shapes.view(text)
        return word, NO_ANNOTATION if whole else WordAnnotation(vowels=gold_labels(text))

    examples = []
    for line in lines:
        rows = [row for start, end in find_tokens(line) if (row := convert(line[start:end]))[0]]
        if any(annotation.vowels for _, annotation in rows):
            words, word_annotations = map(list, zip(*rows, strict=True))
            examples.append(Example(words, [None] * len(words), word_annotations))
    return examples


def gold_labels(vowelled: str) -> bytes:
    """A diacritic label for each letter, in our convention. Empty if the word has too few marks."""
    word, origins = normalize_with_origins(vowelled)
    written = written_labels(vowelled, word, origins)
    if not any(written) or not ARABIC_WORD.fullmatch(word):
        return b""
    # An alef that carries a vowel may be a hamza that was left off.
    letters = "".join(
        "أ" if letter == "ا" and label else letter
        for letter, label in zip(word, written, strict=True)
    )
    labels = in_convention(letters, written, writes_sukun=True)
    if UNKNOWN in labels[:-1]:
        return labels if 2 * labels.count(UNKNOWN) < len(labels) else b""
    # If only the last letter is bare, it truly has no vowel: the word is foreign, or in a pause.
    return labels.replace(bytes([UNKNOWN]), bytes([written[-1]]))


def count_forms(sentences: Iterable[Sentence]) -> FormTable:
    """Learn how each piece of a cut token is spelled when it stands alone."""

    @functools.cache
    def pieces_tags_forms(text: str, parts: Parts) -> tuple[list[str], list[str], list[str]]:
        kept = [pair for pair in zip(normal_lengths(text, parts), parts, strict=True) if pair[0]]
        cut_word = pieces(normalize(text), tuple((length, None) for length, _ in kept))
        # Diacritics in a form are kept only where the corpus added them to a plain token.
        plain = normalize(text) == text
        forms = [part.form if plain else normalize(part.form) for _, part in kept]
        return cut_word, [part.tag for _, part in kept], forms

    tokens = (token for sentence in sentences for token in sentence.tokens)
    return FormTable.count(
        pieces_tags_forms(token.text, token.parts) for token in tokens if len(token.parts) > 1
    )
