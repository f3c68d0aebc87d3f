"""Renaming or merging tags by a file of `FROM TO` lines, where FROM may hold the wildcard `*`."""

from __future__ import annotations

import functools
import os
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from chartagger.document import UNTAGGED, Document, Parts, Sentence
from chartagger.errors import ChartaggerError, RowError
from chartagger.files import FilePath
from chartagger.text.decoding import read_lines

_SHIPPED = Path(__file__).with_name("tag_maps")


def read_pairs(path: FilePath) -> Iterator[tuple[int, str, str]]:
    """The line number and the two tags of each line of a file.

    A tab, spaces, a comma or a semicolon may separate the tags.
    """
    for number, line in enumerate(read_lines(path), 1):
        cells = [cell.strip('"') or cell for cell in line.lstrip("\ufeff").split()]
        if not cells or cells[0].startswith("#"):
            continue
        if len(cells) != 2 or (len(cells[0]) > 1 and cells[0][-1] in ",;"):
            cells = [cell.strip(' \t"') for cell in re.split("[,;]", line.lstrip("\ufeff"))]
        if len(cells) != 2 or not all(cells):
            raise RowError(os.fspath(path), number, "expected two tags with a tab between them")
        yield number, cells[0], cells[1]


class TagMap:
    """Maps each tag by the line that names it, or else by the first wildcard that matches.

    Other tags stay as they are. `source` is a file, or the name of a shipped map.
    """

    def __init__(self, source: FilePath) -> None:
        shipped = {path.stem: path for path in _SHIPPED.glob("*.tsv")}
        if not os.path.exists(source) and source not in shipped:
            raise ChartaggerError(
                f"there is no tag map {source}: give a file, or {', '.join(shipped)}"
            )
        self._exact: dict[str, str] = {UNTAGGED: UNTAGGED}
        self._wildcards: list[tuple[re.Pattern[str], str]] = []
        for number, old, new in read_pairs(shipped.get(os.fspath(source), source)):
            if "*" in old:
                pattern = ".*".join(map(re.escape, old.split("*")))
                self._wildcards.append((re.compile(pattern), new))
            elif self._exact.setdefault(old, new) != new:
                cause = f"{old} is already mapped to {self._exact[old]}"
                raise RowError(os.fspath(source), number, cause)
        self._parts = functools.lru_cache(1 << 16)(self._map_parts)

    def tag(self, tag: str) -> str:
        if tag in self._exact:
            return self._exact[tag]
        return next((new for pattern, new in self._wildcards if pattern.fullmatch(tag)), tag)

    def _map_parts(self, parts: Parts) -> Parts:
        return tuple(part._replace(tag=self.tag(part.tag)) for part in parts)

    def sentence(self, sentence: Sentence) -> Sentence:
        tokens = [
            replace(token, parts=self._parts(token.parts), ranked_parts=())
            for token in sentence.tokens
        ]
        spans = sentence.entity_spans
        # In a corpus of entities alone, their types are the only labels that there are to rename.
        if spans and all(token.tag == UNTAGGED for token in tokens):
            spans = tuple(span._replace(type=self.tag(span.type)) for span in spans)
        return replace(sentence, tokens=tokens, tagset=(), entity_spans=spans)

    def document(self, document: Document) -> Document:
        return Document(document.text, [self.sentence(sentence) for sentence in document.sentences])
