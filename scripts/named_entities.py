"""The corpora of named entities, in the three types of the shipped models."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

import chartagger
from chartagger import Document, Sentence
from chartagger.document import UNTAGGED, EntitySpan, Part
from chartagger.pipeline.runner import untagged_sentences
from chartagger.text.decoding import read_lines
from chartagger.text.diacritics import without_marks
from scripts import corpora

TYPES = ("LOC", "ORG", "PER")
# The type of a span that may hold entities, which the corpus does not mark.
UNKNOWN = "?"

_SAME = {name: name for name in TYPES}
# Only Wojood's outer labels are read, and an occupation such as رئيس بلدية نابلس hides a name.
_WOJOOD = (
    _SAME
    | {"PERS": "PER", "GPE": "LOC"}
    | dict.fromkeys(("OCC", "FAC", "EVENT", "LAW", "WEBSITE", "PRODUCT"), UNKNOWN)
)
_BRACKETED = re.compile(r"\[([A-Z]{3}) ([^\]]*)\]")


def _read(name: str, types: Mapping[str, str]) -> list[Sentence]:
    """Read a corpus, rename its entity types by `types`, and drop those of any other type."""
    sentences = chartagger.read(corpora.path(f"names/{name}"), format="bio").sentences
    for sentence in sentences:
        spans = (span for span in sentence.entity_spans or () if span.type in types)
        sentence.entity_spans = [span._replace(type=types[span.type]) for span in spans]
    return sentences


def aqmar(split: str) -> Document:
    return Document.from_sentences(_read(f"aqmar/{split}.tsv" + ".xz" * (split == "train"), _SAME))


def held_out_articles() -> list[Sentence]:
    """Return AQMAR's dev and test text, so that it can be kept out of training.

    Only the folder is asked of `corpora.path`, so that no model lists these files as its sources.
    """
    files = (corpora.path("names/aqmar") / name for name in ("dev.tsv", "test.tsv"))
    return corpora.join(chartagger.read(file, format="bio") for file in files).sentences


def anercorp(split: str) -> Document:
    """CleanANERCorp, which is GPL. The last tenth of its training part serves as dev."""
    name = "test" if split == "test" else "train"
    sentences = _read(f"cleananercorp/{name}.tsv.xz", _SAME | {"PERS": "PER"})
    border = len(sentences) * 9 // 10
    part = {"train": slice(border), "dev": slice(border, None), "test": slice(None)}[split]
    return Document.from_sentences(sentences[part])


def wojood(split: str) -> Document:
    return Document.from_sentences(_read(f"wojood/{split}.tsv", _WOJOOD))


def moroccan() -> Document:
    """Half of DarNERcorp's training part."""
    return Document.from_sentences(_read("darnercorp/train.tsv.xz", _SAME)[::2])


def disaster_tweets() -> Document:
    """A quarter of IDRISI's training part, which marks places alone, and misses some."""
    places = dict.fromkeys(("CTRY", "PROV", "CITY", "DIST", "NBHD", "NPOI"), "LOC")
    others = dict.fromkeys(("ST", "HPOI", "OTHR"), UNKNOWN)
    return Document.from_sentences(_read("idrisi/train.tsv.xz", places | others)[::4])


@functools.cache
def gazetteer() -> list[str]:
    """Single words of people's names, most of them foreign."""
    lines = read_lines(corpora.path("names/gazetteers/wikidata.tsv.xz"))
    return [line.split("\t")[0] for line in lines]


def everyday(split: str) -> Document:
    """The project's model-labelled sentences that were written for their names."""
    name = "entities.txt" if split == "train" else "entities-dev.txt"
    return from_brackets(read_lines(Path(__file__).with_name("everyday") / name))


def everyday_vowelled() -> Document:
    """The project's vowelled training sentences, without their vowels."""
    return from_brackets(map(without_marks, corpora.everyday_with_names("train")))


def free_dev() -> Document:
    """The freely licensed dev sets. Wojood's is left out, since it is reported on."""
    return corpora.join([aqmar("dev"), everyday("dev")])


def from_brackets(lines: Iterable[str]) -> Document:
    """Untagged sentences from lines such as `ب[LOC حلب]`. The spans cover whole tokens."""
    sentences = []
    for line in lines:
        for sentence in untagged_sentences(corpora.NAME_BRACKETS.sub("", line), 0, split=False):
            spans = []
            for match in _BRACKETED.finditer(line):
                start = len(corpora.NAME_BRACKETS.sub("", line[: match.start()]))
                end = start + len(match[2])
                inside = [
                    place
                    for place, token in enumerate(sentence.tokens)
                    if token.start < end and token.end > start
                ]
                spans.append(EntitySpan(inside[0], 0, inside[-1], 0, match[1]))
            for token in sentence.tokens:
                token.parts = (Part(len(token.text), token.text, UNTAGGED),)
            sentence.entity_spans = spans
            sentences.append(sentence)
    return Document.from_sentences(sentences)
