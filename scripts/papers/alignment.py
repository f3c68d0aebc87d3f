"""Repeat Alosaimy and Atwell (2018) on chapter 29 of the Quran: alignment, then the forest."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import chartagger
from chartagger import Document, Sentence
from chartagger.document import Parts
from chartagger.ensemble import correspondence
from chartagger.ensemble.aligned_table import AlignedWord, read_aligned
from chartagger.ensemble.alignment import METHODS, by_overlap, by_tags
from chartagger.ensemble.needleman import Row
from chartagger.evaluation.tagging_gold import folds
from chartagger.formats.base import spell_token
from chartagger.text.cutting import place_forms
from chartagger.text.token_alignment import letter_spans
from scripts import corpora
from scripts.docs.tables import publish

TAGGERS = ("MADAMIRA", "Stanford", "AMIRA", "Farasa")
_CORPUS = 4  # the column of the Quranic corpus
_FOLDS = 5


def _cells(word: AlignedWord, system: int) -> list[tuple[str, str]]:
    return [cell for row in word if (cell := row[system])]


def _document(words: Sequence[AlignedWord], system: int, *, text_of: int | None = None) -> Document:
    """A system's analyses, on its own spelling of each word or on another system's."""

    def token(word: AlignedWord) -> tuple[str, Parts]:
        forms, tags = zip(*((form or "_", tag) for form, tag in _cells(word, system)), strict=True)
        if text_of is None:
            return spell_token(forms, tags)
        text = "".join(form for form, _ in _cells(word, text_of))
        return text, place_forms(text, forms, tags)

    return Document.from_sentences([Sentence.from_parts(map(token, words))])


def _gold_rows(word: AlignedWord) -> set[Row]:
    places = [iter(range(len(word))) for _ in word[0]]
    return {
        tuple(next(place) if cell else None for cell, place in zip(row, places, strict=True))
        for row in word
    }


def _accuracy(words: Sequence[AlignedWord], method: str) -> float:
    """The share of the reference's rows that the method gives too."""
    documents = [_document(words, system) for system in (0, 1)]
    tags = [
        tuple(tuple(tag for _, tag in _cells(word, system)) for system in (0, 1)) for word in words
    ]
    tables = {
        "baseline": correspondence.by_priority(documents),
        "rules": correspondence.from_rules(
            Path(__file__).with_name("pac29-mapping.tsv"), documents
        ),
        "unsupervised": correspondence.by_expectation(tags, 2),
    }
    tokens = [document.tokens for document in documents]
    right = 0
    for train, test in folds(len(words), _FOLDS, 1):
        learned = ([[cell and cell[1] for cell in row] for row in words[index]] for index in train)
        table = tables.get(method) or correspondence.from_alignment(learned, 2, method)
        for index in test:
            spans = [letter_spans([side[index]], [tokens[1][index]]) for side in tokens]
            rows = by_overlap(spans) if method == "letters" else by_tags(tags[index], table)
            right += len(_gold_rows(words[index]).intersection(rows))
    return right / sum(map(len, words))


def _forest(words: Sequence[AlignedWord], systems: Sequence[int], alignment: str) -> float:
    """The share of the corpus's segments whose row in the result has their tag."""
    right = total = 0
    for indices in folds(len(words), _FOLDS, 1):
        train, test = (
            [
                _document([words[index] for index in fold], system, text_of=_CORPUS)
                for system in (*systems, _CORPUS)
            ]
            for fold in indices
        )
        result = chartagger.combine(
            test[:-1], method="forest", gold=train[-1], held_out=train[:-1], alignment=alignment
        )
        pairs = (row.segments for row in chartagger.align([test[-1], result.document]))
        right += sum(gold.tag == found.tag for gold, found in pairs if gold and found)
        total += len(test[-1].segments)
    return 100 * right / total


def main() -> None:
    words = read_aligned(corpora.path("pac29/aligned.tsv"))
    rows = []
    for system, name in enumerate(TAGGERS):
        pairs = (
            [(row[system], row[_CORPUS]) for row in word if row[system] or row[_CORPUS]]
            for word in words
        )
        both: list[AlignedWord] = [
            list(word) for word in pairs if word and all(map(any, zip(*word, strict=True)))
        ]
        rows.append([name, len(both), *(f"{_accuracy(both, method):.3f}" for method in METHODS)])
    publish("alignment", ["tagger", "words", *METHODS], rows, models=[])

    whole = [word for word in words if all(_cells(word, system) for system in range(_CORPUS + 1))]
    inputs = {name: [system] for system, name in enumerate(TAGGERS)} | {"all four": [0, 1, 2, 3]}
    rows = [
        [name, len(whole), *(_forest(whole, systems, way) for way in ("letters", "none"))]
        for name, systems in inputs.items()
    ]
    publish("forest", ["inputs", "words", "aligned by letters", "no alignment"], rows, models=[])


if __name__ == "__main__":
    main()
