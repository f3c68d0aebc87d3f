"""A tagged token's shortlist: the candidates that fit it, ready for the chooser to score."""

from __future__ import annotations

import struct
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from chartagger.arrays import Indices, least_by_group, split_bytes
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
from chartagger.morphology.index import lengths_of
from chartagger.morphology.isolated_hosts import Cell
from chartagger.morphology.letters import ARABIC_WORD, spelling_of
from chartagger.morphology.morphs import DIALECT, NOMINAL_KINDS
from chartagger.morphology.vowelled_spelling import conflicts, partial_marks, spell
from chartagger.text.diacritics import BARE, is_complete, written_labels
from chartagger.text.normalize import is_plain

# A token's text, and its parts without their morphology.
Tagged = tuple[str, Parts]

_CELL = struct.Struct("3i")
# One candidate: its prefix, stem and suffix; its state of case and definiteness; its prior and
# misspelling, as the chooser reads them; and the score for its having the token's tag.
ROW = np.dtype(
    [
        ("cell", np.int32, 3),
        ("state", np.int32),
        ("measures", np.float32, MEASURES),
        ("tag_score", np.float32),
    ]
)


class Shortlist:
    """What is known of a tagged token without its sentence. Equal tokens share one."""

    __slots__ = (
        *("text", "parts", "word", "origins", "lengths", "written_labels", "is_complete", "host"),
        *("rows", "summary", "traits", "is_dialect", "analyses", "spellings"),
    )

    def __init__(self, text: str, parts: Parts, dictionary: Dictionary) -> None:
        self.text, self.parts = text, parts
        # Where each letter of `word`, the spelling that is looked up, is in `text`.
        self.origins: Sequence[int]
        # The writer's diacritic label on each letter, which is empty if there are no diacritics,
        # and whether they vowel the whole word, perhaps but for its ending.
        self.written_labels, self.is_complete = b"", False
        if is_plain(text):
            self.word, self.origins = text, range(len(text))
            self.lengths = [part.length for part in parts]
        else:
            word, self.lengths, self.origins = spelling_of(text, parts, dictionary)
            # Any other token than an Arabic word has no candidates.
            self.word = word if ARABIC_WORD.fullmatch(word) else ""
            if self.word and any(labels := written_labels(text, word, self.origins)):
                self.written_labels, self.is_complete = labels, is_complete(word, labels)
        if len(parts) == 1:
            self.host = whole_host(len(self.word), parts[0].tag)
        else:
            reading = tuple(zip(self.lengths, [part.tag for part in parts], strict=True))
            self.host = host_of(self.word, reading, host_index(parts))
        # The bytes of two arrays for the chooser: a `ROW` for each candidate that fits, and the
        # mean vector of all the word's candidates with its measures, [embedding + WORD_MEASURES].
        self.rows = self.summary = b""
        # Three bytes: the host's tag, whether this is an Arabic word, and whether "none of these"
        # may win.
        self.traits = b""
        # Whether a dialect's verb, function word or clitic fits, and nothing standard does.
        self.is_dialect = False
        # Caches of each pick's analysis, and of its vowelled text with and without the ending.
        self.analyses: dict[int, Parts] = {}
        self.spellings: dict[tuple[int, bool], str] = {}

    def cell(self, pick: int) -> Cell:
        """The prefix, stem and suffix of a candidate."""
        cell: Cell = _CELL.unpack_from(self.rows, pick * ROW.itemsize)
        return cell


def make_shortlists(
    chooser: Chooser, dictionary: Dictionary, tokens: list[Tagged]
) -> list[Shortlist]:
    shortlists = [Shortlist(text, parts, dictionary) for text, parts in tokens]
    words = [shortlist.word for shortlist in shortlists]
    candidates = dictionary.look_up(words)
    measures = measure(dictionary, candidates, len(words))
    vectors = chooser.vectors(dictionary, *candidates[1:4])
    summaries = np.zeros((len(words), vectors.shape[1]), np.float32)
    if len(firsts := np.flatnonzero(np.diff(candidates.word, prepend=-1))):
        weighted = vectors * measures.shares[:, None]
        summaries[candidates.word[firsts]] = np.add.reduceat(weighted, firsts)

    tags = np.array([shortlist.host.tag for shortlist in shortlists])
    kept, may_be_none = _fitting(chooser, dictionary, shortlists, candidates)
    candidates = candidates.take(kept)
    rows = np.empty(len(kept), ROW)
    rows["cell"], rows["state"] = np.stack(candidates[1:4], axis=1), dictionary.states(candidates)
    rows["measures"] = measures.candidates[kept]
    rows["tag_score"] = chooser.tag_scores(vectors[kept], tags[candidates.word])
    one_row_each = np.ones(len(words), np.intp)
    traits = np.stack([tags, lengths_of(words) > 0, may_be_none], axis=1).astype(np.uint8)
    is_dialect = ~may_be_none
    is_dialect[candidates.word[~dictionary.is_dialect(candidates)]] = False
    for number in np.flatnonzero(is_dialect).tolist():
        shortlists[number].is_dialect = True
    packed = zip(
        split_bytes(rows, np.bincount(candidates.word, minlength=len(words))),
        split_bytes(np.hstack([summaries, measures.words]), one_row_each),
        split_bytes(traits, one_row_each),
        strict=True,
    )
    for shortlist, values in zip(shortlists, packed, strict=True):
        shortlist.rows, shortlist.summary, shortlist.traits = values
    return shortlists


def _fitting(
    chooser: Chooser, dictionary: Dictionary, shortlists: list[Shortlist], candidates: Candidates
) -> tuple[Indices, NDArray[np.bool_]]:
    """Narrow the candidates to those that best fit each token's cuts, tag and diacritics.

    Returns:
        [kept]: the places in `candidates` of those that stay.
        [tokens]: whether "none of these" may win.
    """
    lengths = lengths_of([shortlist.word for shortlist in shortlists])
    hosts = [shortlist.host for shortlist in shortlists]
    ranks = fit_ranks(dictionary, candidates, lengths, hosts, chooser.tables.pairs)
    # A user's entry wins if it fits, and even if it does not, unless some other word does.
    is_added = candidates.stem >= dictionary.first_added
    ranks = np.where(is_added, np.where(ranks < LOOSE, -1, NO_FIT - 1), ranks)
    kept = np.flatnonzero(best_fitting(ranks, candidates.word))
    is_name = np.isin([host.tag for host in hosts], (NAME, OTHER))
    words, stems = candidates.word[kept], candidates.stem[kept]
    is_settled = (candidates.misspelling[kept] == 0) & (ranks[kept] < LOOSE) & ~is_name[words]
    # Many nouns in the dialects' lists are also standard words, and take a case. "None of these"
    # must stay possible for them.
    is_nominal = NOMINAL_KINDS[dictionary.kinds[dictionary.stem_paradigms[stems]]]
    is_settled &= ~(is_nominal & (dictionary.stems.flags[stems] & DIALECT > 0))
    may_be_none = np.ones(len(shortlists), bool)
    may_be_none[words[is_settled | is_added[kept]]] = False

    has_marks = np.array([bool(shortlist.written_labels) for shortlist in shortlists])
    if len(marked := np.flatnonzero(has_marks[words])):
        marks = [partial_marks(shortlist.written_labels) for shortlist in shortlists]
        of_marked = candidates.take(kept[marked])
        spelled = spell(dictionary, of_marked)
        costs = 2 * conflicts(spelled, marks, of_marked.word).cost
        # A word that has all its other marks may be one that takes no ending.
        ends_bare = np.array(
            [
                shortlist.is_complete and shortlist.written_labels[-1] == BARE
                for shortlist in shortlists
            ]
        )
        costs -= ends_bare[of_marked.word] & (spelled.labels[spelled.lengths.cumsum() - 1] == BARE)
        kept = np.delete(kept, marked[costs > least_by_group(costs, of_marked.word)])
    return kept, may_be_none
