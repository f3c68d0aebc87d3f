"""The function words of `function_words.txt`, and giving labelled text their tags."""

from __future__ import annotations

import functools
from pathlib import Path
from typing import NamedTuple

from chartagger import Document, Sentence, Token
from chartagger.document import Part, Parts
from chartagger.formats.base import spell_token
from chartagger.text.decoding import read_lines
from chartagger.text.normalize import is_plain, normalize
from chartagger.training.examples import UNANALYSED
from scripts.recipes.conventions.treebank import NAME, Treebank
from scripts.recipes.relabelling import Word

_PROCLITICS = {"و": "CCONJ", "ف": "CCONJ", "ب": "ADP", "ك": "ADP", "ل": "ADP", "س": "AUX"}
# How these are spelled before a pronoun.
_BOUND = {"علي": "على", "إلي": "إلى", "الي": "إلى", "لدي": "لدى"}


class _Listed(NamedTuple):
    tags: dict[str, list[str]]
    fused: dict[str, Parts]


@functools.cache
def _listed() -> _Listed:
    listed = _Listed({}, {})
    for line in read_lines(Path(__file__).with_suffix(".txt")):
        head, *words = line.split()
        for word in words if head != "#" else ():
            if head == "+":
                forms, tags = zip(*(piece.split("/") for piece in word.split("+")), strict=True)
                listed.fused.update([spell_token(forms, tags)])
            else:
                listed.tags[word] = head.split(",")
    return listed


def tags_of(form: str) -> list[str]:
    """Return a function word's tags, the usual one first, or none if it is not listed."""
    return _listed().tags.get(normalize(form), [])


def fused_words() -> list[Word]:
    return list(_listed().fused.items())


class ListedTreebank(Treebank):
    """A corpus too small to tell a function word's tag, which then comes from the list."""

    def function_tag(self, form: str, *, surely: bool = False) -> str | None:
        tags = tags_of(form)
        return tags[0] if tags and not (surely and "NOUN" in tags) else None


def in_scheme(document: Document) -> Document:
    """Cut each function word as it is listed, and give it one of its listed tags."""
    return Document.from_sentences(
        Sentence.from_parts(map(_word, sentence.tokens)) for sentence in document.sentences
    )


def _word(token: Token) -> Word:
    word, parts = normalize(token.text), token.parts
    if not is_plain(word):
        return token.text, parts
    if len(word) == 1 and word not in "وبل":
        return word, (Part(1, word, "X"),)  # an initial or an era
    conjunction = (Part(1, word[0], "CCONJ"),) * (word[0] in "وف")
    for before in ((), conjunction):
        rest = word[len(before) :]
        is_function_word = not {part.tag for part in parts} & {"NOUN", "ADJ", "VERB", NAME}
        # The first letter of فلكي is no conjunction.
        may_be_fused = not before or is_function_word or len(parts) > 1
        if may_be_fused and (fused := _listed().fused.get(rest)):
            return word, before + fused
        if len(tags := tags_of(rest)) == 1 and is_function_word and parts[-1].tag != "PRON":
            return word, (*before, Part(len(rest), rest, tags[0]))
    if parts[0].tag == UNANALYSED:
        return token.text, parts
    return token.text, tuple(
        part._replace(tag=_tag(parts, index)) for index, part in enumerate(parts)
    )


def _tag(parts: Parts, index: int) -> str:
    form, tag = normalize(parts[index].form), parts[index].tag
    following = parts[index + 1].tag if index + 1 < len(parts) else None
    if form == "ل" and (following == "VERB" or tag == "PART"):
        return "CCONJ" if following == "VERB" else tag
    if form in _PROCLITICS and (following or len(parts) == 1):
        return _PROCLITICS[form]
    tags = tags_of(_BOUND.get(form, form) if following == "PRON" else form)
    if tag == "PRON" and "DET" in tags and tag not in tags:
        return "DET"
    # A verb or a name may be spelled like a function word.
    return tag if not tags or tag in (*tags, "VERB", NAME) else tags[0]
