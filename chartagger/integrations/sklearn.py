"""An analyzer for scikit-learn's vectorizers. It needs no import of scikit-learn."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass

from chartagger.api.tagger import Tagger, as_pipeline
from chartagger.files import FilePath
from chartagger.models.shipped import default_model, shipped_models
from chartagger.pipeline.token_terms import check_content_tags
from chartagger.search.terms import check_kind_of_term, searchable, unfolded_term

__all__ = ["analyzer"]


def analyzer(
    by: str = "lemma", *, content_only: bool = False, model: Tagger | FilePath | None = None
) -> Callable[[str], list[str]]:
    """Make the `analyzer` of a `CountVectorizer` or a `TfidfVectorizer`.

    Args:
        by: `lemma`, `root` or `stem`. A word without a root gives its lemma.
        content_only: Keep only nouns, names, verbs, adjectives, adverbs, numbers and foreign words.
        model: A tagger, a shipped model's name or a model file. The default is `msa`. A pickle of
            the analyzer holds a shipped model's name, but a full copy of any other model.

    Returns:
        A picklable callable from a text to its terms: one for each token, in lower case, without
        the punctuation.

    Raises:
        ChartaggerError: `by` or the model is unknown, or `content_only` is asked of a model with an
            unfamiliar tag set.
    """
    check_kind_of_term(by)
    model = default_model() if model is None else model
    source = model if isinstance(model, str) and model in shipped_models() else _tagger(model)
    new_analyzer = Analyzer(by, content_only, source)
    if content_only:
        check_content_tags(new_analyzer.tagger.tags)
    return new_analyzer


@dataclass(frozen=True)
class Analyzer:
    """A callable from a text to its terms.

    Users' pickles name this class and its fields, so they must not be renamed.
    """

    by: str
    content_only: bool
    model: str | Tagger

    @property
    def tagger(self) -> Tagger:
        return _shipped(self.model) if isinstance(self.model, str) else self.model

    def __call__(self, text: str) -> list[str]:
        tokens = searchable(self.tagger.tag(text).tokens, content_only=self.content_only)
        # Unlike `Tagger.terms`, these are not folded, since users' fitted vocabularies hold these
        # spellings.
        return [unfolded_term(token, self.by).lower() for token in tokens]

    def __deepcopy__(self, memo: object) -> Analyzer:
        """An analyzer never changes, so the clones of an estimator can share it and its model."""
        return self


def _tagger(model: Tagger | FilePath) -> Tagger:
    return Tagger(as_pipeline(model).for_output(confidence=False, morphology=True))


# Each process loads a shipped model once, however many analyzers it is sent.
_shipped = functools.cache(_tagger)
