"""What the stages share: the state that they add to, and what they are built from."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from chartagger.annotators.constraints import Constraint, ConstraintFinder
from chartagger.arrays import Indices, Mask
from chartagger.document import Sentence, Token
from chartagger.models.base import Decoded, Search
from chartagger.models.bundle import Bundle
from chartagger.models.windows import Windows
from chartagger.morphology.dictionary import Dictionary

# A preference takes the prefix, stem and suffix of a token's candidates, as [3, candidates], and
# says which of them may win, as [candidates]. If it allows none of them, it is ignored.
Preference = Callable[[Dictionary, Indices], Mask]


class Resources(NamedTuple):
    """What each stage is built from."""

    bundle: Bundle
    search: Search
    constraint_finder: ConstraintFinder
    # The dictionary with the user's additions. It is loaded by the first call.
    dictionary: Callable[[], Dictionary]
    # A shipped model by its name, for a model that borrows its chooser.
    lender: Callable[[str], Bundle]


@dataclass
class PipelineState:
    """Sentences on their way through the pipeline. A stage reads what earlier ones have set."""

    sentences: Sequence[Sentence]
    # The tokens' cuts and forms are the user's, and only their tags are to be chosen.
    given_cuts: bool = False
    # What the user has settled about the choice, by the `id` of a token.
    preferences: dict[int, Preference] = field(default_factory=dict)
    tokens: list[Token] = field(init=False)
    # Set by `words`: a constraint for each token, and the words that the model is shown.
    constraints: list[Constraint] = field(init=False)
    windows: Windows = field(init=False)
    # Set by `tags`: an entry for each word that the model was shown.
    decoded: Decoded = field(init=False)

    def __post_init__(self) -> None:
        self.tokens = [token for sentence in self.sentences for token in sentence.tokens]


class Stage(Protocol):
    """Built once from the `Resources`, and then called from any thread."""

    def __call__(self, state: PipelineState) -> None: ...
