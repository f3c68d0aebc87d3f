"""Arabic word segmentation, part-of-speech tags, lemmas, roots and vowels.

>>> import chartagger
>>> [segment.form for segment in chartagger.load().tag("قرأ ولدك").segments]
['قرأ', 'ولد', 'ك']

To read the code, start with `document.py`, which has the types that a tagger returns. Then follow
`api/tagger.py` into `pipeline/runner.py`.
"""

import importlib
from typing import TYPE_CHECKING

from chartagger.document import Analysis, Document, Segment, Sentence, Token
from chartagger.entities import Entity
from chartagger.errors import ChartaggerError

__version__ = "0.1.0"

__all__ = [
    "AlignedRow",
    "Alignment",
    "Analysis",
    "ChartaggerError",
    "Combination",
    "DiacriticScores",
    "Document",
    "Entity",
    "EntityScore",
    "EntityScores",
    "ErrorRates",
    "Form",
    "Scores",
    "Segment",
    "Sentence",
    "Tagger",
    "Term",
    "Token",
    "adapt",
    "align",
    "analyze",
    "combine",
    "combine_models",
    "combine_parses",
    "evaluate",
    "evaluate_diacritics",
    "inflect",
    "load",
    "read",
    "train",
    "write",
]

# These are imported on first use, so that importing the package does not load NumPy.
_MODULES = {
    "AlignedRow": "ensemble.aligned_table",
    "Alignment": "ensemble.alignment",
    "Combination": "ensemble.combination",
    "adapt": "api.training",
    "align": "ensemble.alignment",
    "analyze": "api.analyzing",
    "combine": "ensemble.combination",
    "combine_models": "api.combining",
    "combine_parses": "ensemble.parsers",
    "Scores": "evaluation.scores",
    "Tagger": "api.tagger",
    "Term": "search.terms",
    "evaluate": "api.evaluating",
    "evaluate_diacritics": "api.evaluating",
    "DiacriticScores": "evaluation.vowel_scores",
    "EntityScore": "evaluation.entity_scores",
    "EntityScores": "evaluation.entity_scores",
    "ErrorRates": "evaluation.vowel_scores",
    "Form": "api.inflecting",
    "inflect": "api.inflecting",
    "load": "api.tagger",
    "read": "formats",
    "train": "api.training",
    "write": "formats",
}


def _as_html(document: Document) -> str:
    from chartagger.formats.html import fragment

    return fragment(document)


# A notebook shows a document as HTML. This is attached here, as `document` may not import formats.
Document._repr_html_ = _as_html  # type: ignore[attr-defined]

if TYPE_CHECKING:
    from chartagger.api.analyzing import analyze
    from chartagger.api.combining import combine_models
    from chartagger.api.evaluating import evaluate, evaluate_diacritics
    from chartagger.api.inflecting import Form, inflect
    from chartagger.api.tagger import Tagger, load
    from chartagger.api.training import adapt, train
    from chartagger.ensemble.aligned_table import AlignedRow
    from chartagger.ensemble.alignment import Alignment, align
    from chartagger.ensemble.combination import Combination, combine
    from chartagger.ensemble.parsers import combine_parses
    from chartagger.evaluation.entity_scores import EntityScore, EntityScores
    from chartagger.evaluation.scores import Scores
    from chartagger.evaluation.vowel_scores import DiacriticScores, ErrorRates
    from chartagger.formats import read, write
    from chartagger.search.terms import Term
else:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'chartagger' has no attribute {name!r}")
        return getattr(importlib.import_module(f"chartagger.{_MODULES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted([*__all__, "__version__"])
