"""Tagging a pandas column."""

from __future__ import annotations

from typing import Any

from chartagger.api.tagger import Tagger, as_pipeline
from chartagger.files import FilePath
from chartagger.formats.fields import DEFAULT_SCHEME, ENTITY, TRANSLITERATED, VOWELLED
from chartagger.tables.added_columns import check_fields, field_text, needs_morphology
from chartagger.tables.base import text_to_tag

__all__ = ["tag"]


def tag(
    texts: Any,
    model: Tagger | FilePath | None = None,
    *,
    field: str | None = None,
    one_sentence: bool = False,
    workers: int = 1,
) -> Any:
    """Tag one column of a dataframe.

    Args:
        texts: The column. A number or a date in it is tagged as it is written.
        model: A tagger, a shipped model's name or a model file. The default is `msa`.
        field: Give strings in place of documents. These fields have an item for each token:
            `segments`, `tags`, `lemma`, `headword`, `root`, `pattern`, `gloss`, `features` and
            `guessed`. `vowelled` gives the text with its diacritics, `transliterated` gives it in
            the tagger's `scheme` or else in ALA-LC, and `entity` lists its names.
        one_sentence: Treat each text as one sentence.
        workers: The number of processes that share the work.

    Returns:
        A series with the same index and one result for each text. A missing value stays missing.

    Raises:
        ChartaggerError: The model or the field is unknown, the model finds no entities for
            `entity`, or a value is a list or a dict.
        TypeError: `texts` is not one column.
    """
    if getattr(texts, "ndim", 0) != 1 or not hasattr(texts, "iloc"):
        raise TypeError(f"expected one column of a dataframe, got {type(texts).__name__}")
    fields = [] if field is None else [field]
    check_fields(fields)
    pipeline = as_pipeline(model)
    scheme = pipeline.scheme or DEFAULT_SCHEME
    if fields:
        pipeline = pipeline.for_output(
            confidence=False,
            morphology=needs_morphology(fields),
            vowels=field == VOWELLED,
            entities=field == ENTITY,
        )
    if field == TRANSLITERATED:
        pipeline = pipeline.with_scheme(scheme)
    missing = texts.isna().tolist()
    present = (
        text_to_tag(value, "the series", number, lines=False) or ""
        for number, value in enumerate(texts)
        if not missing[number]
    )
    documents = Tagger(pipeline).pipe(present, workers=workers, one_sentence=one_sentence)
    tagged = iter(
        [
            field_text(field, document.sentences, document.text) if field else document
            for document in documents
        ]
    )
    results = [None if is_missing else next(tagged) for is_missing in missing]
    return type(texts)(results, index=texts.index, name=texts.name, dtype=object)
