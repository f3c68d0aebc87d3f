"""Bracketed trees as in the Penn Arabic Treebank, of which only the leaves are read.

A hyphen marks the side on which a word was cut from its neighbour: `(CONJ wa-) (PREP -li-)`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from chartagger.document import Sentence
from chartagger.formats.base import Source, shown, spell_token
from chartagger.text.buckwalter import to_arabic
from chartagger.text.characters import ARABIC_LETTER
from chartagger.text.normalize import normalize

_LEAF_OR_BRACKET = re.compile(
    r"\(\s*([^\s()]+)\s+((?:\(null\)|[^\s()])+)\s*\)|\(\s*[^\s()]*|\)|[^\s()]+"
)
_TREE_START = re.compile(r"\s*\(\s*(\(|[A-Z][^\s()]*(\s*\(|\s+[^\s()]+\)|\s*$)|$)")
_SPELLED_OUT = {
    "-LRB-": "(",
    "-RRB-": ")",
    "-LSB-": "[",
    "-RSB-": "]",
    "-PLUS-": "+",
    "-MINUS-": "-",
}
# Inside Buckwalter words these stand for its letters { and }.
_SPELLED_OUT |= {"-LCB-": "{", "-RCB-": "}"}
_NOT_ARABIC_TAGS = ("PUNC", "LATIN", "NON_ALPHABETIC", "NON_ARABIC", "NUMERIC_COMMA")
# The vocalised trees put + between morphemes, at times with a hyphen on either side, and have
# marks for a morpheme without letters.
_NOT_LETTERS = re.compile(r"-?\+-?|\(null\)|\[nll\]|\[نلل\]")


def recognises(lines: Sequence[str]) -> bool:
    trees = [line for line in lines if not line.startswith(("#", ";", "<"))]
    return bool(trees and _TREE_START.match(trees[0]))


def read(source: Source) -> Iterator[Sentence]:
    leaves: list[tuple[str, str]] = []
    depth = first_line = 0
    for number, line in source.lines:
        if not depth and line.startswith(("#", ";", "<")):
            continue
        for match in _LEAF_OR_BRACKET.finditer(line):
            if match[1]:
                leaves.append((match[1], match[2]))
            elif match[0].startswith("("):
                depth, first_line = depth + 1, first_line if depth else number
            elif match[0] == ")" and depth:
                depth -= 1
            else:
                source.reject(
                    number, f"expected a leaf such as (NOUN kitAb), got {shown(match[0])}"
                )
            if leaves and not depth:
                yield _sentence(leaves)
                leaves = []
    if depth:
        source.reject(first_line, "the tree that starts here is never closed")


def _sentence(leaves: list[tuple[str, str]]) -> Sentence:
    """Join a tree's (tag, word) leaves into tokens, in Arabic letters."""
    in_arabic_script = any(ARABIC_LETTER.search(word) for _, word in leaves)
    tokens: list[list[tuple[str, str]]] = []
    joins_next = False
    for tag, word in leaves:
        if tag == "-NONE-":
            continue
        for spelled, char in _SPELLED_OUT.items():
            word = word.replace(spelled, char)
        core = word.strip("-")
        is_word = any(char.isalpha() for char in core) or not tag.startswith(_NOT_ARABIC_TAGS)
        if not core or not is_word:
            tokens.append([(word, tag)])
            joins_next = False
            continue
        if not (tokens and (joins_next or word.startswith("-"))):
            tokens.append([])
        joins_next = word.endswith("-")
        if not tag.startswith(_NOT_ARABIC_TAGS):
            core = _NOT_LETTERS.sub("", core) if len(core) > 1 else core
            core = core if in_arabic_script else to_arabic(core)
        elif core == "r" and tag.startswith(("PUNC", "NUMERIC_COMMA")):
            core = "ر"  # newswire types this letter as the comma of a number
        if form := normalize(core):
            tokens[-1].append((form, tag))
    return Sentence.from_parts(spell_token(*zip(*token, strict=True)) for token in tokens if token)
