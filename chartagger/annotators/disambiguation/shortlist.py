"""A tagged token's options: the candidates that fit it, ready for the chooser to score."""

from __future__ import annotations

import struct
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from chartagger.arrays import (
    Indices,
    least_by_group,
    split_bytes,
)
from chartagger.document import Parts, host_index
from chartagger.models.neural.chooser import MEASURES, Chooser, measure
from chartagger.morphology.dictionary import Candidates, Dictionary
from chartagger.morphology.fit import (
    LOOSE,
    NAME,
    NO_FIT,
    OTHER,
    best_fitting,
    fit_ranks,
    host_of,
    whole_host,
)
from chartagger.morphology.hosts import Cell
from chartagger.morphology.index import lengths_of
from chartagger.morphology.letters import ARABIC_WORD, spelling_of
from chartagger.morphology.morphs import DIALECT, NOMINAL_KINDS
from chartagger.morphology.vowelled_spelling import conflicts, partial_marks, spell
from chartagger.text.diacritics import BARE, is_complete, written_labels
from chartagger.text.normalize import is_plain

# A token's text, and its parts without their morphology.
Tagged = tuple[str, Parts]

_CELL = struct.Struct("3i")
ROW = np.dtype(
    [
        ("cell", np.int32, 3),
        ("state", np.int32),
        ("measures", np.float32, MEASURES),
        ("tag_score", np.float32),
    ]
)


class Shortlist:
    """All that is known of a tagged token without its sentence, worked out once for each."""

    __slots__ = (
        *("text", "parts", "word", "origins", "lengths", "given", "is_complete", "host"),
        *("rows", "summary", "traits", "is_dialect", "results", "spellings"),
    )

    def __init__(self, text: str, parts: Parts, dictionary: Dictionary) -> None:
        self.text, self.parts = text, parts
        self.origins: Sequence[int]
        # The writer's label on each letter, or nothing if there are no marks.
        self.given, self.is_complete = b"", False
        if is_plain(text):
            self.word, self.origins = text, range(len(text))
            self.lengths = [part.length for part in parts]
        else:
            word, self.lengths, self.origins = spelling_of(text, parts, dictionary)
            # Any other token than an Arabic word has no candidates.
            self.word = word if ARABIC_WORD.fullmatch(word) else ""
            if self.word and any(labels := written_labels(text, word, self.origins)):
                self.given, self.is_complete = labels, is_complete(word, labels)
        if len(parts) == 1:
            self.host = whole_host(len(self.word), parts[0].tag)
        else:
            reading = tuple(zip(self.lengths, [part.tag for part in parts], strict=True))
            self.host = host_of(self.word, reading, host_index(parts))
        # The fitting candidates as `ROW`s, and the mean of all the word's, for the chooser.
        self.rows = self.summary = b""
        # The host's tag, whether this is an Arabic word, and whether "none of these" may win.
        self.traits = b""
        # Whether a dialect's verb, function word or clitic fits, and nothing standard does.
        self.is_dialect = False
        # For the stages to keep what they have made of each pick.
        self.results: dict[int, Parts] = {}
        self.spellings: dict[tuple[int, bool], str] = {}

    def cell(self, pick: int) -> Cell:
        """The prefix, stem and suffix of a candidate."""
        cell: Cell = _CELL.unpack_from(self.rows, pick * ROW.itemsize)
        return cell


def make_shortlists(
    chooser: Chooser, dictionary: Dictionary, tokens: list[Tagged]
) -> list[Shortlist]:
    options = [Shortlist(text, parts, dictionary) for text, parts in tokens]
    words = [entry.word for entry in options]
    found = dictionary.look_up(words)
    measures = measure(dictionary, found, len(words))
    vectors = chooser.vectors(dictionary, *found[1:4])
    summaries = np.zeros((len(words), vectors.shape[1]), np.float32)
    if len(firsts := np.flatnonzero(np.diff(found.word, prepend=-1))):
        summaries[found.word[firsts]] = np.add.reduceat(vectors * measures.shares[:, None], firsts)

    tags = np.array([entry.host.tag for entry in options])
    kept, may_be_none = _fitting(chooser, dictionary, options, found)
    found = found.take(kept)
    rows = np.empty(len(kept), ROW)
    rows["cell"], rows["state"] = np.stack(found[1:4], axis=1), dictionary.states(found)
    rows["measures"] = measures.candidates[kept]
    rows["tag_score"] = chooser.tag_scores(vectors[kept], tags[found.word])
    once = np.ones(len(words), np.intp)
    traits = np.stack([tags, lengths_of(words) > 0, may_be_none], axis=1).astype(np.uint8)
    is_dialect = ~may_be_none
    is_dialect[found.word[~dictionary.is_dialect(found)]] = False
    for number in np.flatnonzero(is_dialect).tolist():
        options[number].is_dialect = True
    packed = zip(
        split_bytes(rows, np.bincount(found.word, minlength=len(words))),
        split_bytes(np.hstack([summaries, measures.words]), once),
        split_bytes(traits, once),
        strict=True,
    )
    for entry, values in zip(options, packed, strict=True):
        entry.rows, entry.summary, entry.traits = values
    return options


def _fitting(
    chooser: Chooser, dictionary: Dictionary, options: list[Shortlist], found: Candidates
) -> tuple[Indices, NDArray[np.bool_]]:
    """The places of the candidates that stay, and for each token whether "none" may win."""
    lengths = lengths_of([entry.word for entry in options])
    hosts = [entry.host for entry in options]
    ranks = fit_ranks(dictionary, found, lengths, hosts, chooser.tables.pairs)
    # A user's entry wins if it fits, and even if it does not, unless some other word does.
    is_added = found.stem >= dictionary.first_added
    ranks = np.where(is_added, np.where(ranks < LOOSE, -1, NO_FIT - 1), ranks)
    kept = np.flatnonzero(best_fitting(ranks, found.word))
    is_name = np.isin([host.tag for host in hosts], (NAME, OTHER))
    is_settled = (found.misspelling[kept] == 0) & (ranks[kept] < LOOSE) & ~is_name[found.word[kept]]
    # The dialects' lists have many a noun that is also a standard word, and then takes a case.
    is_nominal = NOMINAL_KINDS[dictionary.kinds[dictionary.stem_paradigms[found.stem[kept]]]]
    is_settled &= ~(is_nominal & (dictionary.stems.flags[found.stem[kept]] & DIALECT > 0))
    may_be_none = np.ones(len(options), bool)
    may_be_none[found.word[kept][is_settled | is_added[kept]]] = False

    has_marks = np.array([bool(entry.given) for entry in options])
    if len(marked := np.flatnonzero(has_marks[found.word[kept]])):
        marks = [partial_marks(entry.given) for entry in options]
        candidates = found.take(kept[marked])
        spelled = spell(dictionary, candidates)
        costs = 2 * conflicts(spelled, marks, candidates.word).cost
        # A word that has all its other marks may be one that takes no ending.
        ends_bare = np.array([x.is_complete and x.given[-1] == BARE for x in options])
        costs -= ends_bare[candidates.word] & (spelled.labels[spelled.lengths.cumsum() - 1] == BARE)
        kept = np.delete(kept, marked[costs > least_by_group(costs, candidates.word)])
    return kept, may_be_none
