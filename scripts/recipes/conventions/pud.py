"""All of UD Arabic-PUD in the cuts and tags of `msa`, by rule and with no help from PADT."""

from __future__ import annotations

from collections.abc import Iterator

from chartagger import Document, Sentence
from chartagger.document import Part
from chartagger.text.normalize import normalize
from scripts.recipes.conventions.closed_classes import is_listed
from scripts.recipes.conventions.function_words import in_scheme, tags_of
from scripts.recipes.conventions.treebank import NAME, class_scores, is_listed_name

# PUD's adverbs of manner and time, its quantifiers and a few of its prepositions are nouns or
# adjectives in the scheme of `msa`.
_MAY_BE_NOMINAL = ("ADV", "DET", "ADP", "PART", "X")
_BEFORE_A_CLAUSE = ("VERB", "AUX", "PART")
_AS_BEFORE_A_PRONOUN = ("علي", "إلي", "لدي")


def convert(universal: Document, penn: Document) -> Document:
    """Convert PUD, given the same sentences read with their UPOS tags and with their XPOS tags."""
    pairs = zip(universal.sentences, penn.sentences, strict=True)
    return in_scheme(Document.from_sentences(_sentence(*pair) for pair in pairs))


def _sentence(universal: Sentence, penn: Sentence) -> Sentence:
    tags = _tags(_parts_of(universal), _parts_of(penn))
    return Sentence.from_parts(
        (token.text, tuple(part._replace(tag=next(tags)) for part in token.parts))
        for token in universal.tokens
    )


def _parts_of(sentence: Sentence) -> list[Part]:
    return [part for token in sentence.tokens for part in token.parts]


def _tags(parts: list[Part], penn: list[Part]) -> Iterator[str]:
    around = ["", *(part.tag for part in parts), ""]
    for previous, part, fine, following in zip(around, parts, penn, around[2:], strict=False):
        form, tag = normalize(part.form), part.tag
        listed = tags_of(form)
        if tag == NAME:
            # PUD makes a name of a common noun inside one, but keeps its XPOS.
            is_common = fine.tag == "NN" and not is_listed_name(form)
            yield "NOUN" if is_common or is_listed(form, "calendar") else tag
        elif tag == "NOUN" and is_listed_name(form):
            yield NAME
        elif tag == "NOUN" and "ADP" in listed and previous != "ADP":
            yield "ADP"
        elif "CCONJ" in listed and "ADP" in listed:
            yield "CCONJ" if following in _BEFORE_A_CLAUSE else "ADP"
        elif tag == "PART" and "SCONJ" in listed and previous == "VERB":
            yield "SCONJ"
        elif tag in _MAY_BE_NOMINAL and not listed and _is_content_word(form):
            scores = class_scores(form)
            yield "ADJ" if scores["ADJ"] > scores["NOUN"] else "NOUN"
        else:
            yield tag


def _is_content_word(form: str) -> bool:
    return len(form) > 1 and form not in _AS_BEFORE_A_PRONOUN
