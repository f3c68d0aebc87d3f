"""The stages that a model file may name, in the order in which they run."""

from __future__ import annotations

from collections.abc import Callable

from chartagger.annotators.analysis_stage import AnalysisStage
from chartagger.annotators.base import Resources, Stage
from chartagger.annotators.convention_stage import ConventionStage
from chartagger.annotators.entity_stage import EntityStage
from chartagger.annotators.form_stage import FormStage
from chartagger.annotators.tag_stage import TagStage
from chartagger.annotators.word_stage import WordStage
from chartagger.errors import ChartaggerError
from chartagger.models.bundle import BASIC_STAGES, Bundle

STAGES: dict[str, Callable[[Resources], Stage]] = {
    "words": WordStage,  # tokens as written, to the words that the model is shown
    "conventions": ConventionStage,  # the probability of each labelling convention, for `quran`
    "tags": TagStage,  # words to readings: cuts and tags
    "forms": FormStage,  # readings to segments
    "entities": EntityStage,  # spans of segments that are names
    "analysis": AnalysisStage,  # each segment's lemma, root and features
}


def stage_names(bundle: Bundle) -> list[str]:
    """The stages that a model needs, in order. A model is never run without one of them."""
    for name in bundle.stages:
        if name not in STAGES:
            raise ChartaggerError(
                f"this model needs the stage {name!r}, and this chartagger has only "
                f"{', '.join(STAGES)}: upgrade chartagger"
            )
    if missing := set(BASIC_STAGES) - set(bundle.stages):
        raise ValueError(f"it does not name the stage {min(missing)!r}")
    return [name for name in STAGES if name in bundle.stages]
