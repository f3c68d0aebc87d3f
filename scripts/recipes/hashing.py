"""A short hash of all that a step of a recipe depends on."""

from __future__ import annotations

import dataclasses
import hashlib
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from chartagger import Document, Sentence
from chartagger.models.bundle import Bundle
from chartagger.models.neural.evidence import DictionaryEvidence

# A teacher has no arrays to hash, so its `about` names its step under this key.
STEP = "step"


def digest(*inputs: object) -> str:
    """Hash any documents, models, files, options and collections of them."""
    hashed = hashlib.sha256()
    for piece in _pieces(inputs):
        hashed.update(len(piece).to_bytes(8, "big") + piece)
    return hashed.hexdigest()[:16]


def _pieces(value: object) -> Iterator[bytes]:
    if isinstance(value, Sentence):
        yield repr([(token.text, token.parts, token.vowelled) for token in value.tokens]).encode()
        yield from _pieces(value.entity_spans) if value.entity_spans else ()
    elif isinstance(value, Document):
        yield from _pieces(value.sentences)
    elif isinstance(value, Bundle):
        yield from _pieces(value.about.get(STEP) or value.store())
    elif isinstance(value, DictionaryEvidence):
        yield from _pieces(value.arrays)
    elif isinstance(value, Path):
        yield value.read_bytes()
    elif isinstance(value, np.ndarray):
        yield value.tobytes()
    elif isinstance(value, Mapping):
        yield from _pieces(list(value.items()))
    elif isinstance(value, list | tuple):
        yield str(len(value)).encode()
        for element in value:
            yield from _pieces(element)
    elif dataclasses.is_dataclass(value) and not isinstance(value, type):
        yield from _pieces(vars(value))
    elif value is None or isinstance(value, str | bytes | int | float):
        yield repr(value).encode()
    else:
        # A function or a module of the recipe, which is known by its name.
        named = getattr(value, "func", value)
        yield getattr(named, "__qualname__", type(named).__qualname__).encode()
