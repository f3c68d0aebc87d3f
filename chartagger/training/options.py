"""Each kind's options. A field here is a keyword of `train` or `adapt`, and a flag."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from chartagger.files import FilePath
from chartagger.labels import Scheme

T = TypeVar("T")

UNKNOWN_WORD_MODELS = ("characters", "constant", "listed", "edges", "induced")

_USUAL_EPOCHS = 16
_FEWEST_STEPS = 800
_MOST_EPOCHS = 100


def option(default: T, meaning: str, **rules: Any) -> T:
    """A field with its help. `rules` may give `choices`, `least` and `most`.

    A value has the default's type, unless `rules` gives `type`: `str` for a path, `list` for paths.
    """
    return dataclasses.field(default=default, metadata={"help": meaning, **rules})


@dataclass(frozen=True)
class NoOptions:
    pass


@dataclass(frozen=True)
class NeuralOptions:
    epochs: int = option(0, "passes over the data; 0 picks 16, or more for a small corpus", least=0)
    scheme: Scheme = option("iobes", "the character labels", choices=("iobes", "iob"))
    lexical: bool = option(True, "use whole words as inputs, besides their characters")
    raw: Sequence[FilePath] = option((), "unlabelled text to count word vectors from", type=list)
    vectors: FilePath | None = option(None, "a model whose word vectors to use instead", type=str)
    vowelled: Sequence[FilePath] = option(
        (), "vowelled Arabic text to learn vowels, lemmas and case from", type=list
    )
    matches: bool = option(True, "show each word the training segments that occur inside it")
    layers: int = option(1, "BiLSTM layers over the sentence", least=1, most=4)
    width: int = option(
        96, "units each way in the sentence's BiLSTM; other sizes scale with it", least=4, most=1024
    )
    learning_rate: float = option(5e-3, "the peak learning rate", least=1e-6, most=1)
    dropout: float = option(0.3, "the share of units dropped in training", least=0, most=0.9)
    batch_tokens: int = option(700, "tokens in a training step", least=1)
    careless: float = option(
        0.0, "the share of sentences shown with common misspellings", least=0, most=1
    )
    device: str = option("cpu", "the PyTorch device, such as cuda")

    def batches(self, tokens: int) -> tuple[int, int]:
        """The tokens in a batch and the number of epochs, for a corpus of this many tokens."""
        # A small corpus gets smaller batches and more epochs, or it would get too few steps.
        batch_tokens = min(self.batch_tokens, max(100, tokens // 80))
        needed = _FEWEST_STEPS * batch_tokens // tokens
        return batch_tokens, self.epochs or min(_MOST_EPOCHS, max(_USUAL_EPOCHS, needed))


@dataclass(frozen=True)
class SelfTrainingOptions:
    iterations: int = option(1, "rounds over the text", least=1)
    threshold: float = option(
        0.9, "learn only from analyses at least this probable", least=0, most=1
    )


@dataclass(frozen=True)
class MaxentOptions:
    scheme: Scheme = option("iobes", "the character labels", choices=("iobes", "iob"))
    lexical: bool = option(True, "use whole words as inputs, besides their characters")
    penalty: float = option(0.4, "the weight of the L2 penalty", least=1e-6)
    iterations: int = option(100, "the most L-BFGS steps", least=1)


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
        "how unknown words are scored; listed, edges and induced go by their prefix and suffix",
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
    keep: float = option(
        1.0,
        "the weight of the treebank's counts beside the new text's; 0 uses the new alone",
        least=0,
    )


@dataclass(frozen=True)
class RuleOptions:
    rules: FilePath | None = option(
        None, "a rule file to use in place of the built-in one", type=str
    )


@dataclass(frozen=True)
class HybridOptions(RuleOptions, HmmOptions):
    trust: float = option(
        0.95, "a rule is used only if it is right this often in training", least=0, most=1
    )
