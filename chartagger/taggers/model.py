"""The interface between the tagging pipeline and each kind of model."""

from __future__ import annotations

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from chartagger.errors import ChartaggerError
from chartagger.labels import Pattern, Reading

Arrays = dict[str, NDArray[Any]]
Settings = dict[str, Any]
Ranked = list[tuple[Reading, float]]
T = TypeVar("T")


class Example(NamedTuple):
    """A training sentence in the normal spelling. A target of None leaves its word unlabelled."""

    words: list[str]
    targets: Sequence[Pattern | None]

    def reading(self, index: int) -> Reading | None:
        """A word's target, if its every cut and tag is known."""
        target = self.targets[index]
        return cast(Reading, target) if target and all(tag for _, tag in target) else None

    def labelled(self) -> Iterator[tuple[str, Reading]]:
        return ((word, it) for n, word in enumerate(self.words) if (it := self.reading(n)))


@dataclass
class Batch:
    """Sentences laid end to end. `patterns` binds the words at some indices."""

    words: list[str]
    lengths: list[int]
    patterns: dict[int, Pattern] = field(default_factory=dict)

    @classmethod
    def of(cls, sentences: Iterable[Sequence[str]]) -> Batch:
        kept = [sentence for sentence in sentences if sentence]
        return cls([word for words in kept for word in words], [len(words) for words in kept])

    def sentences(self) -> Iterator[tuple[list[str], list[Pattern | None]]]:
        start = 0
        for length in self.lengths:
            indices = range(start, start + length)
            yield self.words[start : start + length], [self.patterns.get(i) for i in indices]
            start += length


@dataclass(frozen=True)
class Search:
    """How to decode. `beam` is None for the kind's own default."""

    beam: int | None = None
    nbest: int = 0
    confidence: bool = True
    # Use nothing cached from earlier batches, whose rounding can show in a confidence's last digit.
    repeatable: bool = False


class Decoded(NamedTuple):
    """One entry for each word of a batch."""

    readings: list[Reading]
    confidences: list[float] | None = None
    ranked: list[Ranked] | None = None


@dataclass
class Job:
    """What a kind is given to train on."""

    train: list[Example]
    dev: list[Example]
    tags: list[str]
    seed: int
    init: Model | None = None
    checkpoint: Path | None = None
    resume: bool = False


def option(default: T, meaning: str, **rules: Any) -> T:
    """A training or adapting option. `rules` may give `choices`, `least`, `most` or `type`."""
    return dataclasses.field(default=default, metadata={"help": meaning, **rules})


@dataclass(frozen=True)
class NoOptions:
    pass


class Model(ABC):
    """Gives each word of a sentence a reading. Words arrive normalised and are never empty."""

    # Dataclasses of `option` fields; they become keywords and command-line flags.
    Options: ClassVar[type[Any]] = NoOptions
    AdaptOptions: ClassVar[type[Any]] = NoOptions
    # What the kind has of: dev, init, resume, beam, nbest, confidence, adapt, explain.
    supports: ClassVar[frozenset[str]] = frozenset()

    # The library that training and adapting need, and the extra that installs it.
    needs: ClassVar[tuple[str, str] | None] = None

    tags: list[str]

    @classmethod
    @abstractmethod
    def train(cls, job: Job, options: Any) -> Model: ...

    @abstractmethod
    def decode(self, batch: Batch, search: Search) -> Decoded: ...

    @abstractmethod
    def store(self) -> tuple[Settings, Arrays]:
        """Everything but the tags that `restore` needs, as JSON values and arrays."""

    @classmethod
    @abstractmethod
    def restore(cls, tags: list[str], settings: Settings, arrays: Arrays) -> Model: ...

    def adapt(self, raw: Callable[[], Iterable[Batch]], options: Any, seed: int) -> Model:
        """A copy fitted to unlabelled text, which each call of `raw` reads anew."""
        raise NotImplementedError

    def explain(self, batch: Batch) -> list[list[str | None]]:
        """For each segment of each word's reading, the rule that gave its tag, if any did."""
        raise NotImplementedError


def pack_words(words: Iterable[str]) -> NDArray[np.uint8]:
    """Strings without line breaks as one array."""
    return np.frombuffer("".join(f"{word}\n" for word in words).encode(), np.uint8)


def unpack_words(array: NDArray[np.uint8]) -> list[str]:
    return array.tobytes().decode().split("\n")[:-1]


def nest(prefix: str, arrays: Arrays) -> Arrays:
    """The arrays of a model inside another."""
    return {f"{prefix}/{name}": array for name, array in arrays.items()}


def unnest(prefix: str, arrays: Arrays) -> Arrays:
    start = f"{prefix}/"
    return {name[len(start) :]: array for name, array in arrays.items() if name.startswith(start)}


def make_options(options_type: type[T], given: dict[str, Any], owner: str) -> T:
    """Check a user's keywords against a dataclass of `option` fields."""
    fields = {entry.name: entry for entry in dataclasses.fields(options_type)}  # type: ignore[arg-type]
    for name, value in given.items():
        if name not in fields:
            takes = ", ".join(fields) or "none"
            raise ChartaggerError(f"{owner} has no option {name!r}; its options are: {takes}")
        rules = fields[name].metadata
        if "choices" in rules and value not in rules["choices"]:
            choices = ", ".join(map(str, rules["choices"]))
            raise ChartaggerError(f"{name}: expected one of {choices}, got {value!r}")
        if "least" in rules and not rules["least"] <= value <= rules.get("most", float("inf")):
            upper = f" and at most {rules['most']}" if "most" in rules else ""
            raise ChartaggerError(f"{name}: expected at least {rules['least']}{upper}, got {value}")
    return options_type(**given)
