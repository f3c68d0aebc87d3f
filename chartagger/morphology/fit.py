"""Which candidates fit the cuts and tags that a token was given.

A dictionary class is not a tag: a treebank calls مع a preposition and مصر a noun. So a class fits a
family of tags, and training counts the further tags that single lexemes have in its scheme.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chartagger.arrays import Indices, Mask, least_by_group
from chartagger.document import Part, host_index
from chartagger.labels import Reading, pieces
from chartagger.morphology.dictionary import Candidates, Dictionary
from chartagger.morphology.features import STATES
from chartagger.morphology.morphs import ARTICLE, KINDS, LEXEME_KEY, TAGS
from chartagger.tagsets import MEANINGS, to_universal

# The tags that a scheme gives to an inflection which it cuts off.
ENDING_TAGS = ("NSUFF", "CASE")
OPEN_TAGS = ("NOUN", "ADJ", "PROPN", "VERB")
NOMINAL_TAGS = ("NOUN", "PROPN", "ADJ", "NUM")
# The ranks of a fit, from the best. EXACT has the token's cuts and a class that fits its tag. LOOSE
# is a function word with another class or other cuts, and RECUT is any other match that is allowed
# other cuts. A rank is one worse if the candidate's proclitics are unlikely.
EXACT, LOOSE, RECUT, NO_FIT = 0, 2, 4, 6

_PROGRESSIVE = "PROG_PART"
_PARTICLES = ("PART", "CCONJ", "SCONJ", "ADV", "AUX", "DET", "INTJ")
_FAMILIES = {
    **dict.fromkeys(NOMINAL_TAGS, NOMINAL_TAGS),
    **dict.fromkeys(_PARTICLES, _PARTICLES),
    "NOUN": (*NOMINAL_TAGS, "ADV"),
    "ADV": (*_PARTICLES, "NOUN", "ADJ"),
    "AUX": ("VERB", "AUX", "PART"),
    "X": TAGS,
}
# [tags, classes]: whether a tag fits a dictionary class. Both axes follow `TAGS`.
FAMILIES = np.array([np.isin(TAGS, _FAMILIES.get(tag, (tag,))) for tag in TAGS])
# [tags]: whether each of `TAGS` is for function words.
IS_CLOSED = np.isin(TAGS, (*_PARTICLES, "ADP", "PRON"))
ADP, NAME, OTHER, VERB = map(TAGS.index, ("ADP", "PROPN", "X", "VERB"))
UNINFLECTED = KINDS.index("other")


class Host(NamedTuple):
    """Where a reading has its host, with any inflection that its scheme cuts off."""

    place: int  # its index among the segments
    start: int
    end: int
    # Some schemes call a verb's own ending a pronoun, so the host may also end after that.
    later_end: int
    tag: int  # the place of its nearest UD tag in `TAGS`
    after_preposition: bool


def host_of(word: str, reading: Reading, place: int | None = None) -> Host:
    """The host in a reading of a normal word. `place` is its segment's index, if that is known."""
    if len(reading) == 1:
        return whole_host(len(word), reading[0][1])
    cut, tags = pieces(word, reading), [tag for _, tag in reading]
    if place is None:
        place = host_index(tuple(map(Part, map(len, cut), cut, tags)))
    first, last = place, place + 1
    if place and tags[place - 1] == "DET" and cut[place - 1] in ("ال", "ل"):
        first -= 1
    while first and tags[first - 1] == _PROGRESSIVE:
        first -= 1
    while last < len(cut) and tags[last] in ENDING_TAGS:
        last += 1
    start, end = len("".join(cut[:first])), len("".join(cut[:last]))
    cuts_endings = tags[place] == "V" and tags[last : last + 1] == ["PRON"]
    later_end = end + len(cut[last]) if cuts_endings else end
    after_preposition = first > 0 and tag_number(tags[first - 1]) == ADP
    return Host(place, start, end, later_end, tag_number(tags[place]), after_preposition)


@functools.lru_cache(1 << 10)
def whole_host(size: int, tag: str) -> Host:
    """The host of a word that is not cut."""
    return Host(0, 0, size, size, tag_number(tag), False)


@functools.cache
def tag_number(tag: str) -> int:
    """The index in `TAGS` of the nearest UD tag. An unknown tag is X, which every class fits."""
    return TAGS.index(to_universal(tag)) if tag in MEANINGS else OTHER


def pair_keys(dictionary: Dictionary, stems: Indices, tags: Indices) -> NDArray[np.int64]:
    """[pairs]: a number for each pair of a stem's lexeme and a tag, by which training lists it.

    `stems` and `tags` are [pairs], and hold stems' numbers and indices in `TAGS`.
    """
    return np.asarray(dictionary.stems.keys[stems, LEXEME_KEY].astype(np.int64) * len(TAGS) + tags)


def fit_ranks(
    dictionary: Dictionary,
    candidates: Candidates,
    lengths: Indices,
    hosts: Sequence[Host],
    listed_pairs: NDArray[np.int64] | None = None,
) -> Indices:
    """How well each candidate fits the host of its word.

    Args:
        dictionary: The source of the candidates.
        candidates: The candidates of all the words.
        lengths: [words]: the number of letters in each word.
        hosts: The host that the tagger gave each word.
        listed_pairs: [pairs]: the sorted `pair_keys` that fit besides the families.

    Returns:
        [candidates]: ranks from `EXACT` to `NO_FIT`, where lower is better.
    """
    table = np.fromiter(chain.from_iterable(hosts), np.intp).reshape(-1, len(Host._fields))
    _, start, end, later_end, tag, after_preposition = table.T[:, candidates.word]
    first, last = dictionary.hosts(candidates, lengths)
    word_class, size = dictionary.stem_tags[candidates.stem], lengths[candidates.word]
    is_uninflected = dictionary.kinds[dictionary.stem_paradigms[candidates.stem]] == UNINFLECTED
    # A function word may share a letter with its pronoun, as in منا, so that cut may differ.
    same_end = (last == end) | (last == later_end) | (is_uninflected & (last < size) & (end < size))
    same_cuts = (first == start) & same_end
    fits = FAMILIES[tag, word_class]
    if listed_pairs is not None and len(listed_pairs):
        keys = pair_keys(dictionary, candidates.stem, tag)
        fits |= listed_pairs.take(listed_pairs.searchsorted(keys), mode="clip") == keys
    is_closed = IS_CLOSED[tag] | (IS_CLOSED[word_class] & (tag != NAME) & (tag != VERB))
    is_fused = (IS_CLOSED[tag] & (word_class != VERB)) | (fits & is_uninflected) | (tag == OTHER)
    ranks = np.select(
        [same_cuts & fits, same_cuts & is_closed & (word_class != VERB), is_fused],
        [EXACT, LOOSE, RECUT],
        NO_FIT,
    )
    # A function word with other cuts is likelier than a noun that happens to have these.
    ranks[(ranks == RECUT) & IS_CLOSED[tag] & is_uninflected & IS_CLOSED[word_class]] = LOOSE
    prefixes = dictionary.prefixes
    is_worse = (prefixes.clitic_tags[candidates.prefix] == ADP) != after_preposition
    # After ل an article can vanish into a first ل, but few names that start so take one.
    hides_article = (prefixes.flags & ARTICLE > 0) & (prefixes.sizes == prefixes.clitic_lengths)
    is_worse |= hides_article[candidates.prefix] & (tag == NAME)
    return np.asarray(ranks + (same_cuts & is_worse))


def best_fitting(ranks: Indices, words: Indices) -> Mask:
    """[candidates]: whether each fits, and does so as well as any other of its word.

    `ranks` and `words` are [candidates]: the `fit_ranks`, and the index of each one's word.
    """
    return np.asarray((ranks < NO_FIT) & (ranks == least_by_group(ranks, words)))


def possible_states(tags: Indices, is_word: Mask) -> Mask:
    """The states that a token without a candidate may be in.

    Args:
        tags: [tokens]: the index in `TAGS` of each host's tag.
        is_word: [tokens]: whether each token is a word.

    Returns:
        [tokens, states]: whether the token may be in the state.
    """
    has_case = np.arange(len(STATES)) > 0
    is_nominal = (FAMILIES[NAME][tags] & is_word)[:, None]
    return np.asarray((has_case == is_nominal) | ((tags == OTHER) & is_word)[:, None])
