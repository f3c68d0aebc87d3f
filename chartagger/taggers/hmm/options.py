"""The options of the HMM kind."""

from __future__ import annotations

from dataclasses import dataclass

from chartagger.files import FilePath
from chartagger.taggers.model import option

UNKNOWN_WORD_MODELS = ("characters", "constant", "listed", "edges", "induced")


@dataclass(frozen=True)
class HmmOptions:
    order: int = option(2, "2 for tag bigrams, 3 for trigrams", choices=(2, 3))
    smoothing: str = option(
        "interpolation", "how transitions are smoothed", choices=("interpolation", "add-alpha")
    )
    alpha: float = option(0.01, "what add-alpha adds to each count", least=0)
    end_tag: bool = option(True, "end each sentence with a tag of its own")
    unknown: str = option(
        "characters",
        "the model of unknown words; the last three are circumfix classes",
        choices=UNKNOWN_WORD_MODELS,
    )
    gram: int = option(4, "the n-gram length of --unknown characters", least=1, most=10)
    circumfixes: FilePath | None = option(None, "lines like ال-ات for --unknown listed", type=str)
    first_letters: int = option(2, "the prefix length of --unknown edges", least=0)
    last_letters: int = option(1, "the suffix length of --unknown edges", least=0)


@dataclass(frozen=True)
class BaumWelchOptions:
    iterations: int = option(1, "rounds over the text", least=1)
    update: str = option(
        "both", "what to re-estimate", choices=("both", "emissions", "transitions")
    )
    keep: float = option(1.0, "the weight of the model's own counts; 0 is unsmoothed", least=0)
