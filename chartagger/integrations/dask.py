"""Tagging a Dask bag or dataframe column, with the model loaded once in each worker."""

from __future__ import annotations

import functools
import hashlib
import math
import pickle
import sys
import threading
from collections.abc import Iterable
from typing import Any

from chartagger import formats
from chartagger.api.tagger import Tagger, as_pipeline, load
from chartagger.document import Document
from chartagger.errors import import_extra
from chartagger.files import FilePath
from chartagger.models.shipped import shipped_models

__all__ = ["tag"]

_MOST_RESIDENT = 4
_resident: dict[str, Any] = {}
_lock = threading.Lock()


class Parcel:
    """A pickle that is opened at most once in each process."""

    def __init__(self, pickled: bytes) -> None:
        self._bytes = pickled
        self.key = hashlib.sha256(self._bytes).hexdigest()

    def __dask_tokenize__(self) -> str:
        return self.key

    def open(self) -> Any:
        with _lock:
            if self.key not in _resident:
                if len(_resident) == _MOST_RESIDENT:
                    del _resident[next(iter(_resident))]
                _resident[self.key] = pickle.loads(self._bytes)
            return _resident[self.key]


def tag(
    texts: Any,
    model: Tagger | FilePath | None = None,
    *,
    format: str | None = None,
    one_sentence: bool = False,
) -> Any:
    """Tag a Dask collection lazily. The model is sent to the workers, so they need no copy of it.

    Args:
        texts: A bag of strings, or one column of a dataframe.
        model: A tagger, a shipped model's name or a model file. The default is `msa`.
        format: Give strings in this output format, in place of documents.
        one_sentence: Treat each text as one sentence.

    Returns:
        A bag or a series with one result for each text. A missing value stays missing.
        With `format`, a series has the dtype `string`, and a bag's `to_textfiles` writes each
        partition as one file in that format.

    Raises:
        ChartaggerError: Dask is not installed, or the model or the format is unknown.
        TypeError: `texts` is neither a bag nor a column.
    """
    dask = import_extra("dask", extra="dask", purpose="tagging with Dask")
    entities = formats.writer(format).shows_entities if format else True
    if not hasattr(texts, "map_partitions") or getattr(texts, "ndim", 1) > 1:
        raise TypeError(f"expected a Dask bag or one dataframe column, got {type(texts).__name__}")
    # A shipped model's name is all that a worker needs; anything else travels whole.
    is_shipped = model is None or (isinstance(model, str) and model in shipped_models())
    content = model if is_shipped or isinstance(model, Tagger) else load(model)
    if format and (entities or not is_shipped):
        content = Tagger(as_pipeline(content).with_entities(entities))
    parcel = Parcel(
        pickle.dumps(content if isinstance(content, Tagger) else _Named(content, entities))
    )
    if hasattr(texts, "dtype"):
        # Parquet can hold a column only if its type is known.
        dtype = "string" if format else "object"
        return texts.map_partitions(
            _tag_series, parcel, format, one_sentence, dtype, meta=(texts.name, dtype)
        )
    shared = dask.delayed(parcel, pure=True, traverse=False)
    documents = texts.map_partitions(_tag_texts, shared, None, one_sentence)
    if not format:
        return documents
    from chartagger.integrations.dask_files import FormattedBag

    strings = texts.map_partitions(_tag_texts, shared, format, one_sentence)
    bag = FormattedBag(strings.dask, strings.name, strings.npartitions)
    bag.source = (documents, format, dask.delayed(_is_universal, pure=True)(shared))
    return bag


class _Named:
    """A model's name, which unpickles as the loaded model."""

    def __init__(self, name: object, entities: bool) -> None:
        self._name, self._entities = name, entities

    def __reduce__(self) -> tuple[Any, ...]:
        return functools.partial(load, entities=self._entities), (self._name,)


def _is_universal(parcel: Parcel) -> bool:
    return formats.is_universal(parcel.open().tags)


def _is_missing(value: object) -> bool:
    if isinstance(value, str):
        return False
    # pandas's missing values exist only if pandas is imported, and a bag does not need it.
    if pandas := sys.modules.get("pandas"):
        return pandas.isna(value) is True
    return value is None or (isinstance(value, float) and math.isnan(value))


def _tag_texts(
    texts: Iterable[Any], parcel: Parcel, format: str | None, one_sentence: bool
) -> list[Any]:
    tagger: Tagger = parcel.open()
    texts_or_none = [None if _is_missing(text) else text for text in texts]
    documents = tagger.pipe(
        (text for text in texts_or_none if text is not None), one_sentence=one_sentence
    )
    universal = _is_universal(parcel)

    def result(document: Document) -> Document | str:
        if not format:
            return document
        return "".join(
            formats.render(document.sentences, format, universal=universal)
        ).removesuffix("\n")

    return [None if text is None else result(next(documents)) for text in texts_or_none]


def _tag_series(
    texts: Any, parcel: Parcel, format: str | None, one_sentence: bool, dtype: str
) -> Any:
    results = _tag_texts(texts, parcel, format, one_sentence)
    return type(texts)(results, index=texts.index, name=texts.name, dtype=dtype)
