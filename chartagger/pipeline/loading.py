"""From a model's name or path to a pipeline that is known to run."""

from __future__ import annotations

import numbers
from collections.abc import Iterable

from chartagger import modelfile
from chartagger.annotators.disambiguation.corpus_morphology import check_analysis
from chartagger.annotators.gazetteer import NameSource, read_names
from chartagger.annotators.lexicon import read_lexicon
from chartagger.errors import ChartaggerError
from chartagger.files import FilePath
from chartagger.models.base import Search
from chartagger.models.bundle import Bundle
from chartagger.models.shipped import find_model
from chartagger.morphology.additions import read_additions
from chartagger.pipeline.runner import Pipeline

MAX_BEAM = 1000

_TRIAL_TEXT = "وكتب في ."


def load_bundle(model: FilePath | None) -> Bundle:
    """The default model, a shipped model by name, or a model file."""
    with modelfile.opened(find_model(model)) as (header, arrays):
        bundle = Bundle.restore(header, arrays)
        # Arrays that do not fit each other fail here, not in the middle of a user's text.
        Pipeline(bundle, Search(morphology=False)).tag_texts([(_TRIAL_TEXT, 0)], split=False)
        check_analysis(bundle)
        bundle.packed_vocabulary.tobytes().decode()
    return bundle


def load_pipeline(
    model: FilePath | None,
    *,
    beam: int | None = None,
    nbest: int = 0,
    lexicon: FilePath | Iterable[str] | None = None,
    dictionary: FilePath | Iterable[str] | None = None,
    morphology: bool = True,
    vowels: bool = False,
    entities: bool = True,
    names: NameSource | None = None,
    hashtags: bool = False,
    corrections: FilePath | Iterable[str] | None = None,
) -> Pipeline:
    """The arguments are those of `chartagger.load`."""
    bundle = load_bundle(model)
    for name, value in (("beam", beam), ("nbest", nbest or None)):
        if value is None:
            continue
        if name not in bundle.model.supports:
            raise ChartaggerError(f"a {bundle.kind} model has no {name} setting: leave it out")
        if not isinstance(value, numbers.Integral) or not 1 <= value <= MAX_BEAM:
            raise ChartaggerError(f"{name}: expected 1 to {MAX_BEAM}, got {value!r}")
    entries = {} if lexicon is None else read_lexicon(lexicon, bundle.model.tags)
    additions = [] if dictionary is None else read_additions(dictionary)
    if additions and not bundle.uses_dictionary:
        raise ChartaggerError("this model is not for Arabic, and has no dictionary to add to")
    search = Search(beam, nbest, morphology=morphology or vowels, vowels=vowels, entities=entities)
    if names is not None and not entities:
        raise ChartaggerError("names are found as entities: leave names or entities=False out")
    listed_names = None if names is None else read_names(names)
    pipeline = Pipeline(
        bundle, search, lexicon=entries, additions=additions, names=listed_names, hashtags=hashtags
    )
    if corrections is None:
        return pipeline
    from chartagger.pipeline.corrections import read_corrections  # others start sooner without it

    return pipeline.with_corrections(read_corrections(corrections, pipeline))
