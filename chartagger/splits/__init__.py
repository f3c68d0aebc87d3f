"""Other tools' ways to cut a token, each worked out from the one analysis that the model gives.

The parts of every split cover the whole token, as the model's do. Read `roles.py` first, which
sorts the parts of a word by their roles, and then `views.py`, which has a function for each split.
The other modules cut and respell the words that the schemes disagree on.
"""

from __future__ import annotations

import functools
from collections.abc import Callable

from chartagger.errors import unknown_name
from chartagger.parts import Parts
from chartagger.splits import views
from chartagger.splits.host_affixes import ENDING_TAG as ENDING_TAG
from chartagger.splits.roles import Word, is_arabic, to_word

SPLITS: dict[str, Callable[[Word], Parts]] = {
    "word": views.word,
    "ud": views.ud,
    "d1": views.d1,
    "d2": views.d2,
    "atb": views.atb,
    "d3": views.d3,
    "farasa": views.farasa,
    "stem": views.stem,
}
# These splits cut inside the host. Without morphology they go by its spelling.
NEED_MORPHOLOGY = ("d3", "farasa", "stem")


def check_split(name: str) -> None:
    if not isinstance(name, str) or name not in SPLITS:
        raise unknown_name("split", name, SPLITS)


def split_parts(text: str, parts: Parts, name: str) -> Parts:
    """The parts of the token `text` in the split called `name`."""
    check_split(name)
    return _split(text, parts, name)


@functools.lru_cache(maxsize=1 << 15)
def _split(text: str, parts: Parts, name: str) -> Parts:
    # In another script only `word` and `stem` have a meaning.
    if not is_arabic(text) and (len(parts) == 1 or name not in ("word", "stem")):
        return parts
    return SPLITS[name](to_word(text, parts)) if parts else ()
