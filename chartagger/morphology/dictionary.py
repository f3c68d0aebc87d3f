"""The second depth of the lookup: a word's candidates, which are its parses' vowelled cells."""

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
    """Arrays with an item for each candidate, in the order of the words."""

    word: Indices
    prefix: Indices
    stem: Indices
    suffix: Indices
    # The cost of the letters that the word has in place of the candidate's, or 0.
    misspelling: Floats

    def take(self, places: Indices | Mask) -> Candidates:
        return Candidates._make(column[places] for column in self)

    def spread(self, words: Indices, count: int) -> tuple[Candidates, Indices]:
        """The candidates of each of `words`, renumbered, and the place that each came from.

        `words` may repeat, and are numbers below `count`.
        """
        counts = np.bincount(self.word, minlength=count)
        places = ranges(starts_of(counts)[words], counts[words])
        return self.take(places)._replace(word=owners_of(counts[words])), places


class Clitic(NamedTuple):
    form: str
    size: int  # its letters in the word
    lexeme: Lexeme
    features: str


class Affix(NamedTuple):
    """What a prefix or a suffix brings, besides its letters and vowels."""

    # Its letters without its clitics, as they are spelled with the clitics and without them.
    letters: str
    alone: str
    features: str
    clitics: tuple[Clitic, ...]


class Affixes(Morphs):
    """The prefixes or the suffixes, each with its clitics."""

    def __init__(self, arrays: Arrays, trie: AffixTrie, paradigm_sets: Mask) -> None:
        super().__init__(arrays)
        # A prefix and a suffix go together if they share a frame and none of the `clashes` bits.
        self.frames, self.clashes = arrays["frames"], arrays["clashes"]
        self.sets, self._paradigm_sets = arrays["sets"], paradigm_sets
        # A pronoun that is only a shadda, as in عليّ, counts the letter that it stands on.
        self.clitic_lengths = arrays["clitic_lengths"].astype(np.intp)
        # The number of its description, and the class of the clitic next to the host, or -1.
        self.descriptions, self.clitic_tags = arrays["descriptions"], arrays["clitic_tags"]
        self.priors = arrays["priors"]  # [kinds, affixes]
        # The affixes that each row of the trie may be a spelling of, and the cost of that.
        self._counts = arrays["rows/counts"].astype(np.intp)
        self._firsts = starts_of(self._counts)
        self._members, self._misspellings = arrays["rows/affixes"], arrays["rows/misspellings"]
        self._paradigms = trie.costs.shape[1]

    def taken(self, rows: Indices, paradigms: Indices) -> tuple[Indices, Indices, Indices]:
        """The members of trie rows that paradigms take: all of them, and each pair's run."""
        pairs, pair = np.unique(rows * self._paradigms + paradigms, return_inverse=True)
        rows, paradigms = np.divmod(pairs, self._paradigms)
        members, owner = (
            ranges(self._firsts[rows], self._counts[rows]),
            owners_of(self._counts[rows]),
        )
        kept = self._paradigm_sets[self.sets[self._members[members]], paradigms[owner]]
        counts = np.bincount(owner[kept], minlength=len(pairs))
        return members[kept], starts_of(counts)[pair], counts[pair]

    def members(self, places: Indices) -> tuple[Indices, Floats]:
        """The affix and the cost of misspelling, for members that `taken` gave."""
        return self._members[places].astype(np.intp), self._misspellings[places].astype(np.float32)


class Dictionary:
    def __init__(self, settings: dict[str, Any], arrays: Arrays) -> None:
        self.settings, self._arrays = settings, arrays
        self.index = Index(unnest("index", arrays))
        # The user's entries have an index of their own, so that they never change the evidence.
        self._added_index: Index | None = None
        self._added_lexemes: list[Lexeme] = []
        self._lexemes = Table("lexemes", arrays)
        self.lexeme = functools.lru_cache(_REMEMBERED_LEXEMES)(self._read_lexeme)
        self._values = functools.cache(self._read_values)
        self.affix = functools.cache(self._read_affix)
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
        """The number of each paradigm's kind."""
        return np.array([KINDS.index(kind) for kind, _ in self.settings["paradigms"]])

    @cached_property
    def shapes(self) -> Table:
        return Table("shapes", self._arrays)

    @cached_property
    def clitics(self) -> list[Clitic]:
        rows = self.settings["clitics"]
        return [Clitic(form, size, self.lexeme(n), features) for form, size, n, features in rows]

    @property
    def stem_tags(self) -> NDArray[np.uint8]:
        """The number of each stem's class in `TAGS`."""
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
        """Every candidate of some normal words, which should be distinct, or every standard one."""
        parses = self._parse(words)
        parse, prefix, suffix, misspelling = self.cells(
            parses.prefix, self.stem_paradigms[parses.stem].astype(np.intp), parses.suffix
        )
        found = Candidates(parses.word[parse], prefix, parses.stem[parse], suffix, misspelling)
        if not dialects:
            is_standard = ~self.is_dialect(found)
            found, parse = found.take(is_standard), parse[is_standard]
        if not len(parse):
            return found
        # All the cells of a parse have the stem in one place, so the first speaks for them.
        is_first = np.diff(parse, prepend=-1) > 0
        misspelling = found.misspelling
        misspelling += self._stem_misspelling(words, found.take(is_first))[is_first.cumsum() - 1]
        # Another stem may have the same hash.
        return found if np.isfinite(misspelling).all() else found.take(np.isfinite(misspelling))

    def _parse(self, words: Sequence[str]) -> Parses:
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
        """For each cell of some parses: its parse's number, its affixes and their misspelling."""
        # Most parses of a batch differ only in their stems.
        shape = *self.index.prefixes.costs.shape, len(self.index.suffixes.costs)
        triples, triple = np.unique(
            np.ravel_multi_index((prefix_rows, paradigms, suffix_rows), shape), return_inverse=True
        )
        prefix_rows, paradigms, suffix_rows = np.unravel_index(triples, shape)
        heads, first_head, head_count = self.prefixes.taken(prefix_rows, paradigms)
        tails, first_tail, tail_count = self.suffixes.taken(suffix_rows, paradigms)
        prefix, prefix_cost = self.prefixes.members(heads)
        suffix, suffix_cost = self.suffixes.members(tails)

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

    def _stem_misspelling(self, words: Sequence[str], found: Candidates) -> Floats:
        """Infinite for a stem whose letters are not the word's."""
        lengths, sizes = lengths_of(words), self.stems.sizes[found.stem]
        before = self.prefixes.sizes[found.prefix]
        places = ranges(starts_of(lengths)[found.word] + before, sizes)
        written = code_points("".join(words)).take(places, mode="clip")
        right = self.stems.letters[ranges(self.stems.starts[found.stem], sizes)]
        wrong = np.flatnonzero(written != right)
        costs = MISSPELLING_COSTS[to_codes(written[wrong]), to_codes(right[wrong])]
        totals = np.bincount(owners_of(sizes)[wrong], costs, len(sizes))
        fills = before + sizes + self.suffixes.sizes[found.suffix] == lengths[found.word]
        return np.where(fills, totals, np.inf).astype(np.float32)

    def is_dialect(self, found: Candidates) -> Mask:
        """Which candidates are a dialect's. Both affixes of such a one are, even if empty."""
        return np.asarray(self.prefixes.flags[found.prefix] & DIALECT > 0)

    def priors(self, found: Candidates) -> Floats:
        """The log probability of each candidate, before any misspelling."""
        kinds = self.kinds[self.stem_paradigms[found.stem]]
        priors = self._stem_costs[found.stem] * np.float32(-COST_STEP)
        priors += self.prefixes.priors[kinds, found.prefix]
        priors += self.suffixes.priors[kinds, found.suffix]
        return priors

    def hosts(self, found: Candidates, lengths: Indices) -> tuple[Indices, Indices]:
        """Where each candidate's host starts and ends, given the lengths of the words."""
        ends = lengths[found.word] - self.suffixes.clitic_lengths[found.suffix]
        return self.prefixes.clitic_lengths[found.prefix], ends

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

    def feature_values(self, found: Candidates, name: str) -> Indices:
        """For each candidate, the place of its value of a feature in `VALUES`, or 0 for none."""
        values, of_paradigm = self._values(name)
        result: Indices = of_paradigm[self.stem_paradigms[found.stem]]
        for affixes, numbers in ((self.prefixes, found.prefix), (self.suffixes, found.suffix)):
            result = np.where(result, result, values[affixes.arrays["features"][numbers]])
        return result

    def _read_values(self, name: str) -> tuple[Indices, Indices]:
        """A feature's value in each of the listed sets of features, and in each paradigm."""
        brought = [features for _, features in self.settings["paradigms"]]
        listed, by_paradigm = (
            np.array([value_number(features, name) for features in texts])
            for texts in (self.settings["features"], brought)
        )
        return listed, by_paradigm

    def states(self, found: Candidates) -> Indices:
        """The place of each candidate's case and definiteness in `STATES`."""
        return state_numbers(*(self.feature_values(found, name) for name in ("Case", "Definite")))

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
        """What the affixes bring. `affix` reads a row."""
        return Table("descriptions", self._arrays)

    def _read_affix(self, number: int) -> Affix:
        ((letters, alone, features, clitics),) = self.descriptions.rows(number)
        return Affix(letters, alone, features, tuple(self.clitics[int(n)] for n in clitics.split()))


@functools.cache
def shipped_dictionary() -> Dictionary:
    """The one that comes with the package. All models share it."""
    return Dictionary(*modelfile.shared(DICTIONARY.name))
