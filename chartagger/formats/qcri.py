"""QCRI's table of dialect tweets, with one word on each row and `EOS` rows between tweets."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from chartagger.document import Parts, Sentence
from chartagger.formats.base import Source
from chartagger.formats.headed_rows import has_header, read_table
from chartagger.text.cutting import place_forms

_COLUMNS = ("word", "segmentation", "pos")


def recognises(lines: Sequence[str]) -> bool:
    return has_header(lines, _COLUMNS)


def read(source: Source) -> Iterator[Sentence]:
    return (sentence for _, sentence in read_with_folds(source))


def read_with_folds(source: Source) -> Iterator[tuple[str, Sentence]]:
    """Each tweet with its fold and sub-fold, such as `4A`."""
    tokens: list[tuple[str, Parts]] = []
    fold = ""
    for number, row in read_table(source, _COLUMNS):
        if not row:
            continue
        word, segmentation, pos = (row[column] for column in _COLUMNS)
        tags = pos.split("+")
        forms = segmentation.split("+") if len(tags) > 1 else [segmentation]
        if pos.upper() == "EOS" or word == "EOS":
            yield fold, Sentence.from_parts(tokens)
            tokens = []
        elif not (word and all(forms) and all(tags)):
            source.reject(number, "the word, a segment or a tag is empty")
        elif len(forms) != len(tags):
            source.reject(number, f"there are {len(forms)} segments and {len(tags)} tags")
        else:
            tokens.append((word, place_forms(word, tuple(forms), tuple(tags))))
            fold = row.get("fold", "") + row.get("subfold", "")
    if tokens:
        yield fold, Sentence.from_parts(tokens)
