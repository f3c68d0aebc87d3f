"""A model with everything else that training learned, as it goes into a model file."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chartagger import modelfile
from chartagger.arrays import Arrays, nest, pack_words, unnest, unpack_words
from chartagger.caching import cached_property
from chartagger.errors import ChartaggerError
from chartagger.files import FilePath
from chartagger.models.base import Model, Settings
from chartagger.models.kinds import model_class
from chartagger.models.shapes import ShapeRules
from chartagger.text.forms import FormTable

# Every model needs these stages.
BASIC_STAGES = ("words", "tags", "forms")


class StageData(NamedTuple):
    """What a stage was given or has learned: JSON values, and arrays."""

    settings: Settings
    arrays: Arrays


def basic_stages() -> dict[str, StageData]:
    return {name: StageData({}, {}) for name in BASIC_STAGES}


@dataclass
class Bundle:
    """Everything in a model file."""

    kind: str
    model: Model
    shapes: ShapeRules
    forms: FormTable
    packed_vocabulary: NDArray[np.uint8]  # [bytes]: the training tokens, from `pack_words`
    # How it was trained; for a shipped model also its description and licence.
    about: dict[str, Any]
    # The stages that the pipeline must run.
    stages: dict[str, StageData] = field(default_factory=basic_stages)

    @cached_property
    def vocabulary(self) -> frozenset[str]:
        """The training tokens, normalised. Evaluation calls all others unknown."""
        return frozenset(unpack_words(self.packed_vocabulary))

    @property
    def tags(self) -> list[str]:
        """The model's tags, and any others that the rules give to tokens that are not words."""
        return [*self.model.tags, *self.shapes.borrowed_tags]

    @property
    def uses_dictionary(self) -> bool:
        """Whether the model is for Arabic."""
        return "analysis" in self.stages and self.stages["analysis"].settings["dictionary"] is True

    @property
    def entity_types(self) -> list[str]:
        """The types of named entity that the model finds. Empty if it has no head for them."""
        return list(self.stages["entities"].settings["types"]) if "entities" in self.stages else []

    def store(self) -> tuple[Settings, Arrays]:
        settings, arrays = self.model.store()
        header = {
            "kind": self.kind,
            "tags": self.model.tags,
            "about": self.about,
            "stages": {name: stage.settings for name, stage in self.stages.items()},
            "settings": settings,
            "shapes": {
                "tags": self.shapes.tags,
                "native": self.shapes.native,
                "familiar": sorted(self.shapes.familiar),
            },
        }
        arrays = nest("model", arrays)
        for name, stage in self.stages.items():
            arrays |= nest(f"stages/{name}", stage.arrays)
        return header, arrays | {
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
        rules = rules.beside(tags)
        form_table, about = FormTable(dict(forms)), dict(header["about"])
        stages = {
            name: StageData(dict(settings), unnest(f"stages/{name}", arrays))
            for name, settings in header["stages"].items()
        }
        return cls(header["kind"], model, rules, form_table, arrays["vocabulary"], about, stages)

    def save(self, path: FilePath) -> None:
        modelfile.save(path, *self.store())

    def __reduce__(self) -> tuple[Any, ...]:
        return Bundle.restore, self.store()
