"""Several taggers as one."""

from __future__ import annotations

import os
from collections.abc import Iterable

from chartagger import formats
from chartagger.api.tagger import Tagger, as_pipeline
from chartagger.checks import check_corpus, check_iterable
from chartagger.ensemble.combination import Strategy, combine_bundles
from chartagger.errors import wrong_type
from chartagger.files import FilePath, check_path
from chartagger.formats import Corpus
from chartagger.pipeline.runner import Pipeline


def combine_models(
    models: Iterable[Tagger | FilePath],
    *,
    method: str = "vote",
    gold: Corpus | None = None,
    backoff: int | str | None = None,
    retag: bool = False,
    alignment: FilePath = "letters",
) -> Tagger:
    """Make one tagger that runs several and combines their answers.

    Args:
        models: Taggers, shipped models' names or model files.
        method: `vote`, `confident`, `retag` or `forest`.
        gold: Tagged text that none of the models was trained on. Every method but a plain vote
            needs it.
        backoff: The model that settles a tie: its name, its number from 1, or `confident`.
        retag: First correct each model's tags with learned rules.
        alignment: For `forest`: `letters`, `none`, or a table saved by `align`.

    Returns:
        A tagger of the kind `combination`, which can be saved as one file.

    Raises:
        ChartaggerError: A file cannot be read, or the arguments do not go together.
        TypeError: `models` is one name and not a list, or another argument has a wrong type.
    """
    if isinstance(models, str | os.PathLike):
        raise TypeError("combine_models got one name, and expected a list of models")
    check_iterable("models", models, "taggers, names or paths")
    listed = list(models)
    for model in listed:
        if not isinstance(model, Tagger | str | os.PathLike):
            raise wrong_type("models", "taggers, names or paths", model)
    if gold is not None:
        check_corpus("gold", gold)
    check_path(alignment, "alignment")
    names = [
        f"model {number}" if isinstance(model, Tagger) else os.fspath(model)
        for number, model in enumerate(listed, 1)
    ]
    bundles = [as_pipeline(model).bundle for model in listed]
    document = None if gold is None else formats.as_document(gold)
    strategy = Strategy(method, backoff, retag, alignment)
    return Tagger(Pipeline(combine_bundles(bundles, names, strategy, document)))
