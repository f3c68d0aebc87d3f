"""The project's model-labelled dialect sentences, with their cuts, tags, lemmas and names."""

from __future__ import annotations

import re
from pathlib import Path

from chartagger import Document, Sentence
from chartagger.document import EntitySpan, Morphology, Part, host_index
from chartagger.text.decoding import read_lines
from scripts.recipes.relabelling import Word

_WITH_LEMMAS = ("NOUN", "ADJ", "VERB")


def lines() -> list[str]:
    files = sorted(Path(__file__).with_name("everyday").glob("dialects/*.txt"))
    return [line for file in files for line in read_lines(file) if line.strip()]


def sentences() -> Document:
    """Parse the sentences, whose format is described in `everyday/README.md`."""
    return Document.from_sentences(map(_sentence, lines()))


def _sentence(line: str) -> Sentence:
    words: list[Word] = []
    spans, first, kind = [], 0, ""
    for written in line.split():
        if re.fullmatch(r"\[[A-Z]{3}", written):
            first, kind = len(words), written[1:]
            continue
        words.append(_word(written.removesuffix("]")))
        if written.endswith("]"):
            spans.append(EntitySpan(first, 0, len(words) - 1, 0, kind))
    sentence = Sentence.from_parts(words)
    sentence.entity_spans = spans
    return sentence


def _word(written: str) -> Word:
    cells = re.findall(r"(.+?)/([A-Z]+)(?:=([^+]+))?(?:\+|$)", written)
    parts = [Part(len(piece), piece, tag) for piece, tag, _ in cells]
    piece, tag, lemma = cells[host := host_index(tuple(parts))]
    if tag in _WITH_LEMMAS:
        bare = piece if tag == "VERB" else re.sub("^ال(?=..)", "", piece)
        parts[host] = parts[host]._replace(morphology=Morphology(headword=lemma or bare))
    return "".join(part.form for part in parts), tuple(parts)
