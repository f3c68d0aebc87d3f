"""The dependency trees of CoNLL-U files, for combining and scoring parsers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from chartagger.errors import ChartaggerError, RowError
from chartagger.files import FilePath, display_name
from chartagger.formats import conllu
from chartagger.formats.base import Source
from chartagger.text.decoding import read_lines

# A word's head, counted from 1 with 0 for the root, and its relation.
Arc = tuple[int, str]


@dataclass
class Tree:
    source: str
    rows: conllu.SentenceRows
    forms: list[str]
    arcs: list[Arc]


def read_trees(path: FilePath, encoding: str | None = None) -> list[Tree]:
    source = Source(display_name(path), enumerate(read_lines(path, encoding), 1))
    trees = []
    for rows in conllu.read_rows(source):
        words = rows.words
        valid_heads = set(map(str, range(len(words) + 1)))
        for word in words:
            if word[conllu.HEAD] not in valid_heads:
                cause = f"word {word[conllu.ID]} of this sentence has no head among its words"
                raise RowError(source.name, rows.line, cause)
        arcs = [(int(word[conllu.HEAD]), word[conllu.DEPREL]) for word in words]
        trees.append(Tree(source.name, rows, [word[conllu.FORM] for word in words], arcs))
    return trees


def side_by_side(files: Sequence[Sequence[Tree]]) -> list[tuple[Tree, ...]]:
    """Each sentence's tree in every file. The files must have the same words."""
    sentences = list(zip(*files, strict=False))
    for first, *others in sentences:
        for other in others:
            if other.forms != first.forms:
                cause = f"these are not the words at line {first.rows.line} of {first.source}"
                raise RowError(other.source, other.rows.line, cause)
    if len({len(trees) for trees in files}) > 1 or not sentences:
        counts = ", ".join(str(len(trees)) for trees in files)
        raise ChartaggerError(f"the files must have the same sentences, but have {counts}")
    return sentences


def lines_with(tree: Tree, arcs: Sequence[Arc]) -> Iterator[str]:
    """A sentence's CoNLL-U lines, with `arcs` in place of its tree.

    The enhanced graph in DEPS would no longer hold, so it is left out.
    """
    yield from (comment + "\n" for comment in tree.rows.comments)
    remaining = iter(arcs)
    for token in tree.rows.tokens:
        if token.surface is not token.words[0]:
            yield "\t".join(token.surface) + "\n"
        for word, (head, relation) in zip(token.words, remaining, strict=False):
            yield (
                "\t".join([*word[: conllu.HEAD], str(head), relation, "_", word[conllu.MISC]])
                + "\n"
            )
    yield "\n"
