"""Searching CoNLL-U row by row. Only the rows of a hit are read in full."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

from chartagger.document import UNTAGGED, Morphology, Part
from chartagger.errors import RowError
from chartagger.formats import conllu_cells
from chartagger.formats.base import Source, TagColumn
from chartagger.formats.conllu import FEATS, FORM, ID, LEMMA, MISC, UPOS, XPOS, read_rows
from chartagger.search.concordance import Concordance, Hit
from chartagger.search.query_matching import Words
from chartagger.search.syntax import BARE
from chartagger.text.headwords import lemma_of

Row = list[str]
# A token as written: its line, its row, and the index of its first word in the sentence.
Surface = tuple[int, Row, int]

_CHUNK_CHARACTERS = 200_000
_UP_TO_LAST_BLANK_LINE = re.compile(r".*\n[^\S\n]*\n", re.DOTALL)
_REMEMBERED_ROWS = 50_000
# The ID of each word of all but the longest sentences.
_WORD_IDS = [str(number) for number in range(1, 2_000)]
_ROOT = re.compile(r"(?:^|\|) *Root *=([^|]*)")
# The columns that each condition reads, where that is not FEATS. MISC says if a lemma is a guess.
_COLUMNS = {
    **dict.fromkeys((BARE, "lemma", "headword"), (LEMMA, MISC)),
    **dict.fromkeys(("root", "gloss"), (MISC,)),
    **dict.fromkeys(("word", "pattern"), ()),
    "tag": (UPOS, XPOS),
    "form": (FORM,),
}


class Chunk(NamedTuple):
    """Whole sentences of a file, and the number of the first line."""

    file: str
    line: int
    text: str


class Scanned(NamedTuple):
    hits: list[Hit]
    skipped: list[RowError]


def split_chunks(file: str, texts: Iterable[str]) -> Iterator[Chunk]:
    """The text in chunks of whole sentences. Its lines must end in a line feed alone."""
    held: list[str] = []
    line, size = 1, 0
    for text in texts:
        size += len(text)
        if size >= _CHUNK_CHARACTERS and (ending := _UP_TO_LAST_BLANK_LINE.match(text)):
            chunk = Chunk(file, line, "".join([*held, ending[0]]))
            yield chunk
            held, text = [], text[ending.end() :]
            line, size = line + chunk.text.count("\n"), len(text)
        held.append(text)
    yield Chunk(file, line, "".join(held))


class ConlluScanner:
    def __init__(self, concordance: Concordance, tags: TagColumn | None, skip_bad: bool) -> None:
        self._concordance, self._tags, self._skip_bad = concordance, tags, skip_bad
        names = concordance.pattern.names
        columns = {column for name in names for column in _COLUMNS.get(name, (FEATS,))}
        self._key = itemgetter(*sorted(columns or {UPOS}))
        self._reads_lemmas = LEMMA in columns
        # For each choice of tag column, the masks of the rows that have been seen.
        self._masks: dict[TagColumn | None, dict[object, int]] = {}

    def __call__(self, chunk: Chunk) -> Scanned:
        source = Source(chunk.file, iter(()), self._tags, self._skip_bad)
        # Files that were joined end to end may each start with a byte-order mark.
        text = re.sub("(?m)^\ufeff", "", chunk.text) if "\ufeff" in chunk.text else chunk.text
        lines = [*map(str.rstrip, text.split("\n")), ""]
        hits: list[Hit] = []
        start = 0
        while start < len(lines):
            end = lines.index("", start)
            if end > start:
                hits += self._sentence_hits(source, lines[start:end], chunk.line + start)
            start = end + 1
        return Scanned(hits, source.skipped)

    def _sentence_hits(self, source: Source, lines: list[str], first_line: int) -> Iterable[Hit]:
        rows, surfaces = _regular_rows(lines, first_line) or _any_rows(source, lines, first_line)
        column = self._tags or ("xpos" if conllu_cells.XPOS_TAGS_COMMENT in lines else None)
        masks = self._masks_of(rows, column)
        if not self._concordance.pattern.may_match(masks):
            return ()
        texts, spaces, firsts, token_lines = _tokens(surfaces)
        words = Words(
            texts, spaces, [*firsts, len(rows)], masks, lambda index: _part(rows[index], column)
        )
        return self._concordance.hits(words, source.name, token_lines.__getitem__)

    def _masks_of(self, rows: list[Row], column: TagColumn | None) -> list[int]:
        cached = self._masks.setdefault(column, {})
        if len(cached) > _REMEMBERED_ROWS:
            cached.clear()
        keys: list[object] = list(map(self._key, rows))
        if self._reads_lemmas:
            # Without a lemma, the form stands in for it.
            for number, row in enumerate(rows):
                if row[LEMMA] == conllu_cells.EMPTY:
                    keys[number] = keys[number], row[FORM]
        masks = list(map(cached.get, keys, itertools.repeat(-1)))
        number = 0
        for _ in range(masks.count(-1)):
            number = masks.index(-1, number)
            part = self._asked_part(rows[number], column)
            masks[number] = cached[keys[number]] = self._concordance.pattern.mask(part)
        return masks

    def _asked_part(self, row: Row, column: TagColumn | None) -> Part:
        """The row with only what the query may ask about. Reading all of MISC would be slow."""
        names, misc = self._concordance.pattern.names, row[MISC]
        if "gloss" in names or "\\" in misc:
            return _part(row, column)
        headword = lemma = root = None
        if self._reads_lemmas and row[LEMMA] != conllu_cells.EMPTY:
            lemma = lemma_of(headword := row[LEMMA].strip())
        if "root" in names and (match := _ROOT.search(misc)):
            root = conllu_cells.read_root(match[1].strip(), row[FORM] + row[LEMMA])
        features, is_guessed = row[FEATS].strip(), "Guessed=Yes" in misc
        morphology = Morphology(lemma, headword, root, None, None, features, is_guessed)
        return Part(len(row[FORM]), row[FORM], _tag(row, column), morphology)


def _regular_rows(lines: list[str], first_line: int) -> tuple[list[Row], list[Surface]] | None:
    """The rows of a sentence's words, and its tokens. None if anything is out of the ordinary."""
    words: list[Row] = []
    surfaces: list[Surface] = []
    count = range_end = 0
    if len(lines) >= len(_WORD_IDS):
        return None
    for number, line in enumerate(lines, first_line):
        row = line.split("\t")
        if len(row) != 10 or "" in row:
            if line[0] != "#":
                return None
        elif row[ID] == _WORD_IDS[count]:
            if count >= range_end:
                surfaces.append((number, row, count))
            words.append(row)
            count += 1
        else:
            first, _, last = row[ID].partition("-")
            if (
                first != _WORD_IDS[count]
                or count < range_end
                or last not in _WORD_IDS[count + 1 : count + 9]
            ):
                return None
            surfaces.append((number, row, count))
            range_end = int(last)
    return (words, surfaces) if count >= range_end else None


def _any_rows(source: Source, lines: list[str], first_line: int) -> tuple[list[Row], list[Surface]]:
    """Like `_regular_rows`, but by the full reader, which knows empty nodes and reports errors."""
    source.lines = enumerate(lines, first_line)
    numbers = (number for number, line in enumerate(lines, first_line) if line[0] != "#")
    words: list[Row] = []
    surfaces: list[Surface] = []
    for sentence in read_rows(source):
        line_of = dict(zip(map(id, sentence.rows), numbers, strict=False))
        for token in sentence.tokens:
            surfaces.append((line_of[id(token.surface)], token.surface, len(words)))
            words += token.words
    return words, surfaces


def _tokens(surfaces: Sequence[Surface]) -> tuple[list[str], list[bool], list[int], list[int]]:
    """The text of each token, whether a space follows it, its first word, and its line.

    Some corpora give a clitic a row of its own, with no space after it. Such rows make one token.
    """
    texts: list[str] = []
    spaces: list[bool] = []
    firsts, lines = [], []
    may_go_on = False
    for line, row, first in surfaces:
        text, misc = row[FORM], row[MISC]
        if "Spelling=" in misc:
            text = conllu_cells.as_written(text, misc)
        is_spaced = "SpaceAfter=No" not in misc or "SpaceAfter=No" not in misc.split("|")
        if may_go_on and conllu_cells.is_one_word(texts[-1], text):
            texts[-1], spaces[-1] = texts[-1] + text, is_spaced
        else:
            texts.append(text)
            spaces.append(is_spaced)
            firsts.append(first)
            lines.append(line)
        may_go_on = not is_spaced and conllu_cells.MISSING_SPACE not in misc
    return texts, spaces, firsts, lines


def _tag(row: Row, column: TagColumn | None) -> str:
    is_xpos = column == "xpos" or (not column and row[UPOS] == UNTAGGED)
    return row[XPOS if is_xpos else UPOS].strip()


def _part(row: Row, column: TagColumn | None) -> Part:
    morphology = conllu_cells.read_morphology(row[FORM], row[LEMMA], row[FEATS], row[MISC])
    return Part(len(row[FORM]), row[FORM], _tag(row, column), morphology)
