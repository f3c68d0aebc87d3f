"""The second depth of the lookup, which expands a word's parses into its candidates.

A parse from `index.py` knows only the letters of its affixes, and several vowelled affixes may
share those letters. A cell is one such prefix and one such suffix that go together around a stem of
some paradigm. A candidate is a stem in one of its cells: كَتَبْتُ and كَتَبْتَ are two candidates
from one parse of كتبت.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chartagger import modelfile
from chartagger.arrays import Arrays, Floats, Indices, Mask, owners_of, ranges, starts_of, unnest
from chartagger.caching import cached_property
from chartagger.files import FilePath
from chartagger.morphology.features import merged, state_numbers, value_number
from chartagger.morphology.index import (
    COST_STEP,
    AffixTrie,
    Index,
    Parses,
    code_points,
    lengths_of,
    to_codes,
)
from chartagger.morphology.keyed_rows import Table
from chartagger.morphology.morphs import DIALECT, KINDS, Lexeme, Morphs, Stem, pack_stems
from chartagger.morphology.spelling import MISSPELLING_COSTS
from chartagger.shipped_files import DICTIONARY

KIND = "dictionary"
# Longer than any word that the tables can make.
LONGEST_WORD = 32

_REMEMBERED_LEXEMES = 12_000


class Candidates(NamedTuple):
    """The candidates of some words, in the order of the words. Each array is [candidates]."""

    word: Indices  # the index of its word
    prefix: Indices  # its number in `Dictionary.prefixes`
    stem: Indices  # its number in `Dictionary.stems`
    suffix: Indices  # its number in `Dictionary.suffixes`
    # The cost of the letters that the word has in place of the candidate's, or 0.
    misspelling: Floats

    @classmethod
    def of_cells(cls, prefix: Indices, stem: Indices, suffix: Indices) -> Candidates:
        """Each cell as the one rightly spelled candidate of a word. The arguments are [cells]."""
        return cls(np.arange(len(stem)), prefix, stem, suffix, np.zeros(len(stem), np.float32))

    def take(self, places: Indices | Mask) -> Candidates:
        """The candidates at some indices, or those where a [candidates] mask is true."""
        return Candidates._make(column[places] for column in self)

    def spread(self, words: Indices, count: int) -> tuple[Candidates, Indices]:
        """Repeat the candidates of distinct words for each token of those words.

        Args:
            words: [tokens]: the index of each token's word.
            count: The number of distinct words.

        Returns:
            The tokens' candidates, whose `word` is now the token's index, and the index in `self`
            that each came from, as [candidates of the tokens].
        """
        counts = np.bincount(self.word, minlength=count)
        places = ranges(starts_of(counts)[words], counts[words])
        return self.take(places)._replace(word=owners_of(counts[words])), places


class Clitic(NamedTuple):
    form: str
    size: int  # the number of letters that it has in the word
    lexeme: Lexeme
    features: str


class Affix(NamedTuple):
    """The description of a prefix or a suffix: its inflection, its features and its clitics."""

    # The letters of its inflection, as they are spelled next to its clitics and without them.
    # Before a pronoun, for example, the feminine ending has the `letters` ت and is ة when `alone`.
    letters: str
    alone: str
    features: str
    clitics: tuple[Clitic, ...]


class Affixes(Morphs):
    """The prefixes or the suffixes, each with its clitics.

    Args:
        arrays: The stored arrays of this side. An attribute is [affixes] unless it is marked.
        trie: The index's trie of the same side.
        paradigm_sets: [sets, paradigms]: whether each paradigm takes the affixes of each set.
    """

    def __init__(self, arrays: Arrays, trie: AffixTrie, paradigm_sets: Mask) -> None:
        super().__init__(arrays)
        # A prefix and a suffix go together if they share a frame and none of the `clashes` bits.
        self.frames, self.clashes = arrays["frames"], arrays["clashes"]
        self.sets, self._paradigm_sets = arrays["sets"], paradigm_sets
        # A pronoun that is only a shadda, as in عليّ, counts the letter that it stands on.
        self.clitic_lengths = arrays["clitic_lengths"].astype(np.intp)
        # Its row in `Dictionary.descriptions`, and the index in `TAGS` of the clitic next to the
        # host, which is -1 if it has no clitics.
        self.descriptions, self.clitic_tags = arrays["descriptions"], arrays["clitic_tags"]
        self.priors = arrays["priors"]  # [kinds, affixes]: log probabilities, by the stem's kind
        # The members of a trie row are the affixes that it may be a spelling of. These two are
        # [trie rows], and give each row's run in the two [members] arrays that follow.
        self._counts = arrays["rows/counts"].astype(np.intp)
        self._firsts = starts_of(self._counts)
        self._members, self._misspellings = arrays["rows/affixes"], arrays["rows/misspellings"]
        self._paradigms = trie.costs.shape[1]

    def taken(self, rows: Indices, paradigms: Indices) -> tuple[Indices, Indices, Indices]:
        """For pairs of a trie row and a paradigm, the row's members that the paradigm takes.

        Args:
            rows: [pairs]: the trie rows.
            paradigms: [pairs]: the paradigms.

        Returns:
            The members' numbers as [members taken], and the start and the length of each pair's run
            among them, both as [pairs]. Equal pairs share a run.
        """
        pairs, pair = np.unique(rows * self._paradigms + paradigms, return_inverse=True)
        rows, paradigms = np.divmod(pairs, self._paradigms)
        members = ranges(self._firsts[rows], self._counts[rows])
        owner = owners_of(self._counts[rows])
        kept = self._paradigm_sets[self.sets[self._members[members]], paradigms[owner]]
        counts = np.bincount(owner[kept], minlength=len(pairs))
        return members[kept], starts_of(counts)[pair], counts[pair]

    def members(self, places: Indices) -> tuple[Indices, Floats]:
        """The affix number and the cost of misspelling of some members. All are [members]."""
        return self._members[places].astype(np.intp), self._misspellings[places].astype(np.float32)


class Dictionary:
    def __init__(self, settings: dict[str, Any], arrays: Arrays) -> None:
        self.settings, self._arrays = settings, arrays
        self.index = Index(unnest("index", arrays))
        # The user's entries have a separate index, so they never change a network's evidence.
        self._added_index: Index | None = None
        self._added_lexemes: list[Lexeme] = []
        self._lexemes = Table("lexemes", arrays)
        self.lexeme = functools.lru_cache(_REMEMBERED_LEXEMES)(self._read_lexeme)
        self._values = functools.cache(self._read_values)
        self.affix = functools.cache(self._read_affix)
        # [stems]: each one's paradigm, and its cost in units of `COST_STEP`.
        self.stem_paradigms, self._stem_costs = self.index.paradigms, self.index.stem_costs
        # Stems from this number on are the user's.
        self.first_added = len(self.stem_paradigms)

    @classmethod
    def load(cls, path: FilePath) -> Dictionary:
        with modelfile.opened(path) as (header, arrays):
            return cls(header, arrays)

    @cached_property
    def stems(self) -> Morphs:
        return Morphs(unnest("stems", self._arrays))

    @cached_property
    def prefixes(self) -> Affixes:
        return Affixes(unnest("prefixes", self._arrays), self.index.prefixes, self.paradigm_sets)

    @cached_property
    def suffixes(self) -> Affixes:
        return Affixes(unnest("suffixes", self._arrays), self.index.suffixes, self.paradigm_sets)

    @cached_property
    def paradigm_sets(self) -> Mask:
        """[sets, paradigms]: whether each paradigm takes the affixes of each set."""
        return self._arrays["paradigm_sets"].astype(bool)

    @cached_property
    def kinds(self) -> Indices:
        """[paradigms]: the index in `KINDS` of each paradigm's kind."""
        return np.array([KINDS.index(kind) for kind, _ in self.settings["paradigms"]])

    @cached_property
    def shapes(self) -> Table:
        """The templates by which `guessing.py` reads an unknown stem, under the stem's shape."""
        return Table("shapes", self._arrays)

    @cached_property
    def clitics(self) -> list[Clitic]:
        rows = self.settings["clitics"]
        return [
            Clitic(form, size, self.lexeme(number), features)
            for form, size, number, features in rows
        ]

    @property
    def stem_tags(self) -> NDArray[np.uint8]:
        """[stems]: the index in `TAGS` of each stem's class."""
        return self.stems.arrays["tags"]

    def extended(self, lexemes: Sequence[Lexeme], stems: Sequence[Stem]) -> Dictionary:
        """A dictionary with further entries. The stems number their lexemes from 0."""
        first = len(self._lexemes)
        arrays, _ = pack_stems([stem._replace(lexeme=stem.lexeme + first) for stem in stems])
        names = [name for name in arrays if name.startswith("stems/")]
        joined = {name: np.concatenate([self._arrays[name], arrays[name]]) for name in names}
        wider = Dictionary(self.settings, self._arrays | joined)
        wider.index, wider._added_lexemes = self.index, list(lexemes)
        added = wider._added_index = self.index.with_stems(unnest("index", arrays))
        wider.stem_paradigms = np.concatenate([self.stem_paradigms, added.paradigms])
        wider._stem_costs = np.concatenate([self._stem_costs, added.stem_costs])
        return wider

    def look_up(self, words: Sequence[str], *, dialects: bool = True) -> Candidates:
        """The candidates of some distinct normal words. Without `dialects`, only standard ones."""
        parses = self._parse(words)
        parse, prefix, suffix, misspelling = self.cells(
            parses.prefix, self.stem_paradigms[parses.stem].astype(np.intp), parses.suffix
        )
        candidates = Candidates(parses.word[parse], prefix, parses.stem[parse], suffix, misspelling)
        if not dialects:
            is_standard = ~self.is_dialect(candidates)
            candidates, parse = candidates.take(is_standard), parse[is_standard]
        if not len(parse):
            return candidates
        # All the cells of a parse have the stem in the same place, so only the first is checked.
        is_first = np.diff(parse, prepend=-1) > 0
        misspelling = candidates.misspelling
        by_parse = self._stem_misspelling(words, candidates.take(is_first))
        misspelling += by_parse[is_first.cumsum() - 1]
        # A stem that only shares its hash with the word's letters has an infinite cost.
        is_match = np.isfinite(misspelling)
        return candidates if is_match.all() else candidates.take(is_match)

    def _parse(self, words: Sequence[str]) -> Parses:
        """The parses from both indexes. Each word has those with the user's stems first."""
        parses = self.index.parse(words)
        if self._added_index is None:
            return parses
        added = self._added_index.parse(words)
        added = added._replace(stem=added.stem + self.first_added)
        both = np.concatenate([added, parses], axis=1)
        return Parses(*both[:, both[0].argsort(kind="stable")])

    def cells(
        self, prefix_rows: Indices, paradigms: Indices, suffix_rows: Indices
    ) -> tuple[Indices, Indices, Indices, Floats]:
        """Expand some parses into their cells.

        Args:
            prefix_rows: [parses]: each one's row in the trie of prefixes.
            paradigms: [parses]: the paradigm of each one's stem.
            suffix_rows: [parses]: each one's row in the trie of suffixes.

        Returns:
            Four [cells] arrays, in the order of the parses: the index of each cell's parse, its
            prefix, its suffix, and the cost of any misspelling in those two.
        """
        # Most parses of a batch differ only in their stems, so each triple is expanded once.
        shape = *self.index.prefixes.costs.shape, len(self.index.suffixes.costs)
        triples, triple = np.unique(
            np.ravel_multi_index((prefix_rows, paradigms, suffix_rows), shape), return_inverse=True
        )
        prefix_rows, paradigms, suffix_rows = np.unravel_index(triples, shape)
        heads, first_head, head_count = self.prefixes.taken(prefix_rows, paradigms)
        tails, first_tail, tail_count = self.suffixes.taken(suffix_rows, paradigms)
        prefix, prefix_cost = self.prefixes.members(heads)
        suffix, suffix_cost = self.suffixes.members(tails)

        # Pair each prefix (head) of a triple with each of its suffixes (tails).
        owner = owners_of(head_count)
        head = ranges(first_head, head_count).repeat(tail_count[owner])
        tail, owner = ranges(first_tail[owner], tail_count[owner]), owner.repeat(tail_count[owner])
        kept = self.prefixes.frames[prefix][head] == self.suffixes.frames[suffix][tail]
        head, tail, owner = head[kept], tail[kept], owner[kept]
        kept = self.prefixes.clashes[prefix[head]] & self.suffixes.clashes[suffix[tail]] == 0
        counts = np.bincount(owner[kept], minlength=len(triples))
        places = ranges(starts_of(counts)[triple], counts[triple])
        head, tail = head[kept][places], tail[kept][places]
        misspelling = prefix_cost[head] + suffix_cost[tail]
        return owners_of(counts[triple]), prefix[head], suffix[tail], misspelling

    def _stem_misspelling(self, words: Sequence[str], candidates: Candidates) -> Floats:
        """[candidates]: the cost of misspelling each stem, or infinity if the word lacks it."""
        lengths, sizes = lengths_of(words), self.stems.sizes[candidates.stem]
        before = self.prefixes.sizes[candidates.prefix]
        places = ranges(starts_of(lengths)[candidates.word] + before, sizes)
        written = code_points("".join(words)).take(places, mode="clip")
        right = self.stems.letters[ranges(self.stems.starts[candidates.stem], sizes)]
        wrong = np.flatnonzero(written != right)
        costs = MISSPELLING_COSTS[to_codes(written[wrong]), to_codes(right[wrong])]
        totals = np.bincount(owners_of(sizes)[wrong], costs, len(sizes))
        fills = before + sizes + self.suffixes.sizes[candidates.suffix] == lengths[candidates.word]
        return np.where(fills, totals, np.inf).astype(np.float32)

    def is_dialect(self, candidates: Candidates) -> Mask:
        """[candidates]: whether each is a dialect's.

        Both affixes of such a candidate are flagged, even empty ones, so the prefix is enough.
        """
        return np.asarray(self.prefixes.flags[candidates.prefix] & DIALECT > 0)

    def priors(self, candidates: Candidates) -> Floats:
        """[candidates]: the log probability of each, without the cost of any misspelling."""
        kinds = self.kinds[self.stem_paradigms[candidates.stem]]
        priors = self._stem_costs[candidates.stem] * np.float32(-COST_STEP)
        priors += self.prefixes.priors[kinds, candidates.prefix]
        priors += self.suffixes.priors[kinds, candidates.suffix]
        return priors

    def hosts(self, candidates: Candidates, lengths: Indices) -> tuple[Indices, Indices]:
        """Where each candidate's host starts and ends in its word, both as [candidates].

        `lengths` is [words]: the number of letters in each word.
        """
        ends = lengths[candidates.word] - self.suffixes.clitic_lengths[candidates.suffix]
        return self.prefixes.clitic_lengths[candidates.prefix], ends

    def lexeme_of(self, stem: int) -> Lexeme:
        return self.lexeme(self.stems.arrays["lexemes"].item(stem))

    def affixes_of(self, prefix: int, suffix: int) -> tuple[Affix, Affix]:
        before, after = self.prefixes.descriptions, self.suffixes.descriptions
        return self.affix(before.item(prefix)), self.affix(after.item(suffix))

    def paradigm_of(self, stem: int) -> list[str]:
        """The kind of a stem, and the features that it brings."""
        paradigm: list[str] = self.settings["paradigms"][self.stem_paradigms.item(stem)]
        return paradigm

    def features_of(self, prefix: int, stem: int, suffix: int) -> str:
        before, after = self.affixes_of(prefix, suffix)
        return merged(after.features, before.features, self.paradigm_of(stem)[1])

    def feature_values(self, candidates: Candidates, name: str) -> Indices:
        """[candidates]: the index in `VALUES[name]` of each one's value, or 0 if it has none."""
        values, of_paradigm = self._values(name)
        value_numbers: Indices = of_paradigm[self.stem_paradigms[candidates.stem]]
        sides = (self.prefixes, candidates.prefix), (self.suffixes, candidates.suffix)
        for affixes, numbers in sides:
            of_affix = values[affixes.arrays["features"][numbers]]
            value_numbers = np.where(value_numbers, value_numbers, of_affix)
        return value_numbers

    def _read_values(self, name: str) -> tuple[Indices, Indices]:
        """The index of a feature's value in each set of features and in each paradigm.

        The first array is [sets of features that affixes have], and the second is [paradigms].
        """
        paradigm_features = [features for _, features in self.settings["paradigms"]]
        listed, by_paradigm = (
            np.array([value_number(features, name) for features in texts])
            for texts in (self.settings["features"], paradigm_features)
        )
        return listed, by_paradigm

    def states(self, candidates: Candidates) -> Indices:
        """[candidates]: the index in `STATES` of each one's case and definiteness."""
        cases = self.feature_values(candidates, "Case")
        return state_numbers(cases, self.feature_values(candidates, "Definite"))

    def knows(self, word: str) -> bool:
        """Whether some standard candidate spells the word exactly."""
        return bool((self.look_up([word], dialects=False).misspelling == 0).any())

    def _read_lexeme(self, number: int) -> Lexeme:
        if number >= len(self._lexemes):
            return self._added_lexemes[number - len(self._lexemes)]
        ((lemma, headword, tag, root, pattern, gloss),) = self._lexemes.rows(number)
        return Lexeme(lemma, headword, tag, root or None, pattern or None, gloss or None)

    @cached_property
    def descriptions(self) -> Table:
        """The stored rows that `affix` turns into `Affix` descriptions."""
        return Table("descriptions", self._arrays)

    def _read_affix(self, number: int) -> Affix:
        ((letters, alone, features, clitic_numbers),) = self.descriptions.rows(number)
        clitics = tuple(self.clitics[int(clitic)] for clitic in clitic_numbers.split())
        return Affix(letters, alone, features, clitics)


@functools.cache
def shipped_dictionary() -> Dictionary:
    """The dictionary that comes with the package. All models share it."""
    return Dictionary(*modelfile.shared(DICTIONARY.name))
