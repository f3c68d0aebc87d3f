"""A model with everything else that training learned, as it goes into a model file."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chartagger import modelfile
from chartagger.errors import ChartaggerError
from chartagger.files import FilePath
from chartagger.taggers.kinds import model_class
from chartagger.taggers.model import (
    Arrays,
    Batch,
    Model,
    Search,
    Settings,
    nest,
    pack_words,
    unnest,
    unpack_words,
)
from chartagger.taggers.shapes import ShapeRules
from chartagger.text.forms import FormTable

_TRIAL = Batch(["وكتابه", "في", "."], [3])


@dataclass
class Bundle:
    kind: str
    model: Model
    shapes: ShapeRules
    forms: FormTable
    packed_vocabulary: NDArray[np.uint8]
    # How it was trained; for a shipped model also its description and licence.
    about: dict[str, Any]

    @cached_property
    def vocabulary(self) -> frozenset[str]:
        """The training tokens, normalised. Evaluation calls all others unknown."""
        return frozenset(unpack_words(self.packed_vocabulary))

    def store(self) -> tuple[Settings, Arrays]:
        settings, arrays = self.model.store()
        header = {
            "kind": self.kind,
            "tags": self.model.tags,
            "about": self.about,
            "settings": settings,
            "shapes": {
                "tags": self.shapes.tags,
                "native": self.shapes.native,
                "familiar": sorted(self.shapes.familiar),
            },
        }
        return header, nest("model", arrays) | {
            "vocabulary": self.packed_vocabulary,
            "form_keys": pack_words(self.forms.forms),
            "forms": pack_words(self.forms.forms.values()),
        }

    @classmethod
    def restore(cls, header: Settings, arrays: Arrays) -> Bundle:
        if "tags" not in header:
            raise ChartaggerError(f"this is a table of the kind {header['kind']!r}, not a tagger")
        tags, shapes = list(header["tags"]), header["shapes"]
        if not all(isinstance(tag, str) for tag in tags):
            raise ValueError("a tag is not text")
        model = model_class(header["kind"]).restore(
            tags, header["settings"], unnest("model", arrays)
        )
        forms = zip(unpack_words(arrays["form_keys"]), unpack_words(arrays["forms"]), strict=True)
        rules = ShapeRules(shapes["tags"], list(shapes["native"]), frozenset(shapes["familiar"]))
        rules.check(tags)
        table, about = FormTable(dict(forms)), dict(header["about"])
        return cls(header["kind"], model, rules, table, arrays["vocabulary"], about)

    def save(self, path: FilePath) -> None:
        modelfile.save(path, *self.store())

    @classmethod
    def load(cls, path: FilePath) -> Bundle:
        with modelfile.opened(path) as (header, arrays):
            bundle = cls.restore(header, arrays)
            # Arrays that do not fit each other fail here, not in the middle of a user's text.
            bundle.model.decode(_TRIAL, Search())
            bundle.packed_vocabulary.tobytes().decode()
        return bundle

    def __reduce__(self) -> tuple[Any, ...]:
        return Bundle.restore, self.store()
