"""Reading our `tsv` or `conllu` output after a user has corrected it.

Each segment keeps its line number, so that an error can point to it.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from operator import attrgetter
from typing import NamedTuple, NoReturn

from chartagger.document import Part, Parts
from chartagger.errors import RowError
from chartagger.formats import conllu, conllu_cells, tsv
from chartagger.formats.base import Source, shown
from chartagger.tagsets import MEANINGS, to_universal
from chartagger.text.diacritics import only_adds_marks

_LINES_TO_RECOGNISE = 100


class EditedToken(NamedTuple):
    text: str
    parts: Parts
    # The line of each part.
    lines: tuple[int, ...]
    # The token with its diacritics, or an empty string if the file gives none.
    vowelled: str
    # CoNLL-U shows an uncut token as it was written, and so has no place for its form.
    has_forms: bool = True


class _StrictSource(Source):
    """A source that never skips a malformed row, since that would lose a user's correction."""

    def reject(self, line: int, cause: str) -> NoReturn:
        raise RowError(self.name, line, cause)


def read_edited(name: str, lines: Iterable[str]) -> list[list[EditedToken]]:
    """The tokens of each sentence. `name` is the name of the file, for error messages."""
    numbered = [(number, line.strip("\ufeff\r\n")) for number, line in enumerate(lines, 1)]
    if not (nonblank := [(number, line) for number, line in numbered if line.strip()]):
        return []
    head = [line for _, line in nonblank[:_LINES_TO_RECOGNISE]]
    source = _StrictSource(name, iter(numbered))
    if tsv.recognises(head):
        sentences = [_tsv_tokens(rows) for rows in _tsv_sentences(source)]
    elif conllu.recognises(head):
        sentences = [list(_conllu_tokens(rows, source)) for rows in conllu.read_rows(source)]
    else:
        source.reject(
            nonblank[0][0],
            "corrections are the output of `tag --format tsv`, with its header, or of "
            f"`tag --format conllu`; got {shown(head[0])}",
        )
    for token in itertools.chain.from_iterable(sentences):
        if token.vowelled and not only_adds_marks(token.text, token.vowelled):
            source.reject(
                token.lines[0],
                f"the vowelled word {shown(token.vowelled)} is not {shown(token.text)} with marks "
                "added; leave it empty to have the model choose the vowels",
            )
    return sentences


def _tsv_sentences(source: Source) -> list[list[tsv.Row]]:
    """Group the rows into sentences, and refuse a sentence that lacks a token.

    The user may have joined several files, so that sentence numbers repeat, or sorted the rows by
    confidence. The file's order is tried first, and then the order of the numbers.
    """
    rows = list(tsv.read_rows(source))
    if any(map(_row_after_gap, sentences := _runs(rows))):
        sentences = _runs(sorted(rows, key=attrgetter("sentence", "token", "start")))
    for row in filter(None, map(_row_after_gap, sentences)):
        source.reject(
            row.line,
            f"token {row.token - 1} of sentence {row.sentence} is missing: keep whole sentences, "
            "since each row is compared with what the model gives for its sentence",
        )
    return sentences


def _runs(rows: list[tsv.Row]) -> list[list[tsv.Row]]:
    """Group neighbouring rows into sentences.

    A sentence starts where the sentence number changes, or where the token number goes back to 1,
    as it may where two files were joined.
    """
    runs: list[list[tsv.Row]] = []
    for previous, row in itertools.pairwise([None, *rows]):
        assert row
        if not previous or row.sentence != previous.sentence or row.token == 1 < previous.token:
            runs.append([])
        runs[-1].append(row)
    return runs


def _row_after_gap(rows: list[tsv.Row]) -> tsv.Row | None:
    """The first row that follows a missing token, or None if the sentence is whole.

    A skipped token number is allowed if the offsets show that no text is missing, since the user
    may have joined two tokens.
    """
    token_number, text_end = 0, None
    for row in rows:
        if row.token != token_number:
            is_adjacent = text_end is not None and 0 <= row.start - text_end <= 1
            if row.token != token_number + 1 and not is_adjacent:
                return row
            token_number, text_end = row.token, row.start
        text_end = (text_end or 0) + len(row.text)
    return None


def _tsv_tokens(sentence: list[tsv.Row]) -> list[EditedToken]:
    tokens = []
    for _, group in itertools.groupby(sentence, attrgetter("token")):
        rows = list(group)
        text, vowelled = "".join(row.text for row in rows), "".join(row.vowelled for row in rows)
        parts = tuple(row.part for row in rows)
        if not text:
            text = parts[0].form
            parts = (Part(len(text), *parts[0][1:]), *parts[1:])
        tokens.append(EditedToken(text, parts, tuple(row.line for row in rows), vowelled))
    return tokens


def _conllu_tokens(rows: conllu.SentenceRows, source: Source) -> Iterator[EditedToken]:
    lines = {id(row): line for line, row in enumerate(rows.rows, rows.line + len(rows.comments))}
    if conllu_cells.XPOS_TAGS_COMMENT in rows.comments:
        for word in rows.words:
            upos, xpos = word[conllu.UPOS].strip(), word[conllu.XPOS].strip()
            if xpos in MEANINGS and upos not in (conllu_cells.EMPTY, to_universal(xpos)):
                source.reject(
                    lines[id(word)],
                    f"this model's tags are in XPOS, and {xpos} does not go with {upos}: "
                    f"correct XPOS, and make UPOS _ or the UD tag that is nearest to it",
                )
    words, tokens = iter(rows.words), conllu.to_sentence(rows, source).tokens
    vowelled_tokens = conllu.vowelled_tokens(rows, tokens) or [""] * len(tokens)
    for token, vowelled in zip(tokens, vowelled_tokens, strict=True):
        part_lines = tuple(lines[id(word)] for word in itertools.islice(words, len(token.parts)))
        yield EditedToken(token.text, token.parts, part_lines, vowelled, len(part_lines) > 1)
