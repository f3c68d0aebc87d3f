"""A token's analysis without positions, and which of its parts is the host."""

from __future__ import annotations

from itertools import accumulate, pairwise
from typing import NamedTuple


class Morphology(NamedTuple):
    """What is known of a segment besides its tag. `Segment` explains the fields."""

    lemma: str | None = None
    headword: str | None = None
    root: str | None = None
    pattern: str | None = None
    gloss: str | None = None
    # As in CoNLL-U's FEATS, and empty for none. A string hashes quickly.
    features: str = ""
    guessed: bool = False
    # How many letters of the form stand before and after its stem: 1 and 2 in يكتبون.
    prefix_length: int = 0
    suffix_length: int = 0


NO_MORPHOLOGY = Morphology()


class Part(NamedTuple):
    """A segment without a position, so that equal tokens can share their analysis."""

    length: int
    form: str
    tag: str
    morphology: Morphology | None = None


Parts = tuple[Part, ...]

# The open classes, in UD's tags and in those of the tweets, the Quran and the Penn treebank.
CONTENT_TAGS = frozenset(
    {"NOUN", "PROPN", "VERB", "ADJ", "ADV", "NUM", "X", "FOREIGN", "N", "PN", "V", "T", "LOC"}
)
# Tags that follow their host, and the proclitics after which a pronoun is itself the host.
_SUFFIX_TAGS = frozenset({"PRON", "NSUFF", "CASE"})
_TAKE_NO_SUFFIX = frozenset({"و", "ف", "أ", "ا", "ما", "لا", "ها", "يا"})


def spans_of(parts: Parts) -> list[tuple[int, int]]:
    """The start and end of each part in its token."""
    return list(pairwise(accumulate((part.length for part in parts), initial=0)))


def host_index(parts: Parts) -> int:
    """The host's place. It is the longest content word, or failing that the longest other word."""
    if len(parts) == 1:
        return 0
    places = [index for index, part in enumerate(parts) if part.tag in CONTENT_TAGS]
    if not places:
        places = list(range(len(parts)))
        while (
            len(places) > 1
            and parts[places[-1]].tag in _SUFFIX_TAGS
            and parts[places[-2]].form not in _TAKE_NO_SUFFIX
        ):
            places.pop()
    return max(reversed(places), key=lambda index: len(parts[index].form))
