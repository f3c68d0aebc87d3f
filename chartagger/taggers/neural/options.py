"""The options of the neural kind."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from chartagger.files import FilePath
from chartagger.labels import Scheme
from chartagger.taggers.model import option


@dataclass(frozen=True)
class NeuralOptions:
    epochs: int = option(0, "passes over the data; 0 picks 16, or more for a small corpus", least=0)
    scheme: Scheme = option("iobes", "the character labels", choices=("iobes", "iob"))
    lexical: bool = option(True, "use whole words as inputs, besides their characters")
    raw: Sequence[FilePath] = option((), "unlabelled text to count word vectors from", type=list)
    vectors: FilePath | None = option(None, "a model whose word vectors to use instead", type=str)
    matches: bool = option(True, "show each word the training segments that occur inside it")
    layers: int = option(1, "BiLSTM layers over the sentence", least=1, most=4)
    width: int = option(96, "units each way in those layers; the others follow", least=4, most=1024)
    learning_rate: float = option(5e-3, "the peak learning rate", least=1e-6, most=1)
    dropout: float = option(0.3, "the share of units dropped in training", least=0, most=0.9)
    batch_tokens: int = option(700, "tokens in a training step", least=1)
    careless: float = option(
        0.0, "the share of sentences shown carelessly spelled", least=0, most=1
    )
    device: str = option("cpu", "the PyTorch device, such as cuda")


@dataclass(frozen=True)
class SelfTrainingOptions:
    iterations: int = option(1, "rounds over the text", least=1)
    threshold: float = option(0.9, "learn from analyses this probable", least=0, most=1)
