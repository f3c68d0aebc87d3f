"""Writing CoNLL-U that UD's validator accepts, apart from the missing tree."""

from __future__ import annotations

import dataclasses
import functools
import itertools
import unicodedata
from typing import Literal, NamedTuple

from chartagger.document import NO_MORPHOLOGY, Part, Parts, Sentence
from chartagger.formats import conllu_cells as cells
from chartagger.formats.base import CUTS, ENTITY, SPELLING, TAGS, Writer
from chartagger.formats.entity_labels import segment_labels
from chartagger.formats.fields import FIELDS, VOWELLED, sorted_features
from chartagger.tagsets import MEANINGS, to_universal
from chartagger.text.characters import is_invisible

# Chinese and Japanese words are tokens without spaces, not clitics.
_UNSPACED_SCRIPTS_START = "\u2e80"
_UNSPACED_SCRIPTS_END = "\ufaff"
# Common characters that NFC never merges with the one before, so that the check can be skipped.
_NEVER_MERGED = frozenset([*map(chr, [*range(0x21, 0x7F), *range(0x621, 0x64B)]), *"،؛؟"])
_NO_SPACE = "SpaceAfter=No"

# Where a tag goes. "both" is XPOS, with the nearest UD tag in UPOS.
Columns = Literal["upos", "xpos", "both"]


class _Rows(NamedTuple):
    """A token's rows, each without its ID."""

    form: str
    range: str | None
    words: tuple[str, ...]


@functools.lru_cache(maxsize=1 << 12)
def _middle_cells(tag: str, features: str, columns: Columns) -> str:
    """The cells between LEMMA and MISC."""
    tag = cells.to_cell(tag).replace(" ", "_")
    upos = {"upos": tag, "xpos": cells.EMPTY, "both": to_universal(tag)}[columns]
    xpos = cells.EMPTY if columns == "upos" else tag
    return f"{upos}\t{xpos}\t{cells.to_cell(sorted_features(features))}\t_\t_\t_"


def _word_row(form: str, part: Part, columns: Columns, attributes: list[str]) -> str:
    """A word's row without its ID. `attributes` are added to its MISC."""
    morphology = part.morphology or NO_MORPHOLOGY
    headword, features = morphology.headword or morphology.lemma, morphology.features
    lemma, misc = cells.from_lexeme(headword, morphology.root, morphology.gloss, morphology.guessed)
    if attributes:
        misc = "|".join([misc, *attributes] if misc else attributes)
    return (
        f"\t{form}\t{lemma}\t{_middle_cells(part.tag, features, columns)}\t{misc or cells.EMPTY}\n"
    )


@functools.lru_cache(maxsize=12_000)
def _rows(text: str, parts: Parts, columns: Columns, spacing: tuple[str, ...]) -> _Rows:
    form = cells.to_cell("".join(text.split()) if parts[1:] else text)
    misc = list(spacing)
    if form != text:
        misc.append(cells.spelling_attribute(text))
    if len(parts) == 1:
        return _Rows(form, None, (_word_row(form, parts[0], columns, misc),))
    forms = [cells.to_cell(part.form) for part in parts]
    if (
        _UNSPACED_SCRIPTS_START <= text[0] <= _UNSPACED_SCRIPTS_END
        and "".join(forms) == form == text
    ):
        range_row, word_attributes = None, [[_NO_SPACE]] * (len(parts) - 1) + [misc]
    else:
        range_row = f"\t{form}\t_\t_\t_\t_\t_\t_\t_\t{'|'.join(misc) or cells.EMPTY}\n"
        word_attributes = [[]] * len(parts)
    return _Rows(
        form,
        range_row,
        tuple(map(_word_row, forms, parts, itertools.repeat(columns), word_attributes)),
    )


def _white_space(gap: str) -> str:
    """Turn a gap between tokens into spaces, since `# text` may hold nothing else there."""
    visible = (char for char in gap.replace("\r\n", " ") if not is_invisible(char))
    spaces = (char if unicodedata.category(char) == "Zs" else " " for char in visible)
    return unicodedata.normalize("NFC", "".join(spaces))


def _gaps(sentence: Sentence) -> list[str]:
    """The white space that `# text` shows after each token but the last."""
    text, start = sentence.text, sentence.start
    gaps = []
    for token, following in itertools.pairwise(sentence.tokens):
        gap = text[token.start + len(token.text) - start : following.start - start]
        if gap != " ":
            gap = gap and _white_space(gap)
            if not gap and _would_merge(token.text, following.text):
                gap = " "
        gaps.append(gap)
    return gaps


def _would_merge(first: str, second: str) -> bool:
    """Whether NFC would change two tokens that touch, as it joins a letter and a combining mark."""
    if second[0] in _NEVER_MERGED:
        return False
    return not unicodedata.is_normalized("NFC", cells.to_cell(first) + cells.to_cell(second))


def _without_space(first: str, second: str) -> tuple[str, ...]:
    """The MISC attributes of the token `first`, when `second` follows it with no space."""
    return (cells.MISSING_SPACE, _NO_SPACE) if cells.is_one_word(first, second) else (_NO_SPACE,)


def _columns(sentence: Sentence, universal: bool) -> Columns:
    if universal:
        return "upos"
    has_ud_equivalents = all(
        part.tag in MEANINGS for token in sentence.tokens for part in token.parts
    )
    return "both" if has_ud_equivalents else "xpos"


def _with_label(word: str, label: str) -> str:
    return _with_attribute(word, cells.to_attribute("NER", label))


def _with_attribute(row: str, attribute: str) -> str:
    """A row with one more attribute at the end of its MISC."""
    start, _, misc = row[:-1].rpartition("\t")
    others = "" if misc == cells.EMPTY else misc + "|"
    return f"{start}\t{others}{attribute}\n"


def _write(
    sentence: Sentence, universal: bool, *, entities: bool = False, vowels: bool = False
) -> str:
    columns = _columns(sentence, universal)
    labels = iter(segment_labels(sentence)) if entities else None
    text, rows = [], []
    number = 1
    tokens = sentence.tokens
    for index, (token, gap) in enumerate(zip(tokens, [*_gaps(sentence), " "], strict=False)):
        spacing = () if gap else _without_space(token.text, tokens[index + 1].text)
        form, range_row, words = _rows(token.text, token.parts, columns, spacing)
        text.append(form + gap)
        if vowels and token.vowelled and token.vowelled != token.text:
            attribute = cells.vowelled_attribute(token.vowelled)
            if range_row:
                range_row = _with_attribute(range_row, attribute)
            else:
                words = (_with_attribute(words[0], attribute), *words[1:])
        if labels:
            words = tuple(map(_with_label, words, next(labels)))
        if range_row:
            rows.append(f"{number}-{number + len(words) - 1}{range_row}")
        for word in words:
            rows.append(f"{number}{word}")
            number += 1
    comment = cells.XPOS_TAGS_COMMENT + "\n" if columns == "both" else ""
    return f"# text = {''.join(text)[:-1]}\n{comment}{''.join(rows)}\n"


WRITER = Writer(
    _write,
    numbered="# sent_id = {}\n{}".format,
    shows_morphology=True,
    holds=frozenset({CUTS, TAGS, SPELLING, *FIELDS}) - {"pattern"},
)


def with_fields(fields: tuple[str, ...]) -> Writer:
    """A writer that adds `entity`, `vowelled` or both to MISC."""
    write = functools.partial(_write, entities=ENTITY in fields, vowels=VOWELLED in fields)
    return dataclasses.replace(WRITER, sentence=write, holds=WRITER.holds.union(fields))
