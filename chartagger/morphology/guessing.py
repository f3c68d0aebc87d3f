"""A lemma for a host that no candidate accounts for: from the dictionary, or else by analogy."""

from __future__ import annotations

import functools
import math
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chartagger.arrays import owners_of, ranges, starts_of
from chartagger.document import Morphology
from chartagger.morphology.dictionary import Dictionary
from chartagger.morphology.features import any_of, certain, merged
from chartagger.morphology.index import COST_STEP, lengths_of, letter_codes
from chartagger.morphology.isolated_hosts import Isolated, look_up_isolated
from chartagger.morphology.morphs import KINDS, Lexeme
from chartagger.morphology.patterns import pattern_of
from chartagger.morphology.segments import morphology_of
from chartagger.morphology.spelling import as_written, letters_of, lookup_key
from chartagger.text.buckwalter import to_buckwalter

# The key of the templates that fit a stem of any shape. In their headwords `=` stands for the whole
# stem, and an ending may follow it.
ANY_SHAPE = "*"

_TAG_OF_KIND = {"noun": "NOUN", "plural": "NOUN", "adjective": "ADJ", "name": "PROPN"}
_GUESSED_TAGS = {"VERB": "VERB", "AUX": "VERB", "ADJ": "ADJ", "NOUN": "NOUN"}
# The letters that no pattern adds, and that can therefore only belong to a root.
_RADICALS = re.compile("[^اويءتمنس]")
# A verb that starts with the dialects' prefix ب or ك, and then a person's prefix and a stem.
_PROGRESSIVE = re.compile("[بك][يتن]...")
_LOAN_LETTER_COST = math.log(22)
# Loans take the plural ات whether or not they end in ة, and most do not.
_FEMININE_LOAN_COST = 4.0
_SHORTEST_STEM = 2
_REMEMBERED_SHAPES = 1 << 11
_UNKNOWN_ROOT_COST = 2.0
# The dictionary often has a lemma and lacks only one of its plurals or persons.
_KNOWN_LEMMA_GAIN = 5.0
_MOST_GUESSES = 4


class _Template(NamedTuple):
    """A row of the table of shapes: one way to make a headword and a root from a stem.

    A digit stands for the stem's letter at that index, so the headword `m123p` and the root `123`
    turn the stem مكتب into مكتبة and كتب.
    """

    paradigm: int
    headword: str
    root: str
    cost: float


class _Guess(NamedTuple):
    cost: float
    lexeme: Lexeme
    paradigm: int
    prefix_row: int
    suffix_row: int


def shape_of(letters: str) -> str:
    """A stem with `_` for each letter that can only belong to a root: مدرب gives `م___`."""
    return _RADICALS.sub("_", lookup_key(letters))


class Guesser:
    def __init__(self, dictionary: Dictionary) -> None:
        self._dictionary = dictionary
        self._roots = frozenset(dictionary.settings["roots"].split())
        self._templates = functools.lru_cache(_REMEMBERED_SHAPES)(self._read_templates)

    def guess(self, hosts: Sequence[Isolated]) -> list[Morphology | None]:
        """Each host's morphology, with the features that its spelling shows.

        None means that the host is its own lemma. A wrong cut or a missing space can hide a listed
        word, so the dictionary is tried first.
        """
        results = self._listed_hosts(hosts)
        without_progressive = {
            number: host._replace(host=host.host[1:])
            for number, host in enumerate(hosts)
            if not results[number] and host.tag == "VERB" and _PROGRESSIVE.match(host.host)
        }
        # A verb that the dialects' lists lack may be a standard one, or the user's.
        listed = self._listed_hosts(list(without_progressive.values()))
        for number, morphology in zip(without_progressive, listed, strict=True):
            results[number] = morphology
        unlisted = [
            number
            for number, host in enumerate(hosts)
            if not results[number] and host.tag in _GUESSED_TAGS
        ]
        if unlisted:
            to_guess = [without_progressive.get(number, hosts[number]) for number in unlisted]
            guessed = self._by_analogy(to_guess)
            for number, morphology in zip(unlisted, guessed, strict=True):
                results[number] = morphology
        for number in without_progressive:
            if morphology := results[number]:
                results[number] = morphology._replace(prefix_length=morphology.prefix_length + 1)
        return results

    def _listed_hosts(self, hosts: Sequence[Isolated]) -> list[Morphology | None]:
        """The morphology of each host's likeliest candidate, or None if it has no candidate."""
        dictionary, results = self._dictionary, list[Morphology | None]()
        for cells in look_up_isolated(dictionary, hosts) if hosts else ():
            alike = [cell for cell in cells if cell[1] == cells[0][1]]
            cell_features = [dictionary.features_of(*cell) for cell in alike]
            features = certain(any_of(cell_features)) if alike else ""
            results.append(morphology_of(dictionary, *cells[0], features) if cells else None)
        return results

    def _by_analogy(self, hosts: list[Isolated]) -> list[Morphology | None]:
        """The morphology of each host's best guess, or None if no template fits the host."""
        guesses = self._guesses(hosts)
        listed = self._listed_lexemes({guess.lexeme for options in guesses for guess in options})
        best = {
            number: min(
                options, key=lambda guess: guess.cost - _KNOWN_LEMMA_GAIN * (guess.lexeme in listed)
            )
            for number, options in enumerate(guesses)
            if options
        }
        dictionary, results = self._dictionary, list[Morphology | None]([None] * len(hosts))
        rows = np.array([guess[2:] for guess in best.values()], np.intp).reshape(-1, 3).T
        owner, prefix, suffix, _ = dictionary.cells(rows[1], rows[0], rows[2])
        cells = defaultdict(list)
        for place, *pair in zip(owner.tolist(), prefix.tolist(), suffix.tolist(), strict=True):
            cells[place].append(dictionary.affixes_of(*pair))
        for place, (number, guess) in enumerate(best.items()):
            if pairs := cells[place]:
                paradigm_features = dictionary.settings["paradigms"][guess.paradigm][1]
                cell_features = [
                    merged(after.features, before.features, paradigm_features)
                    for before, after in pairs
                ]
                features = any_of(cell_features)
                lemma, headword, _, root, pattern, gloss = listed.get(guess.lexeme, guess.lexeme)
                results[number] = Morphology(
                    *(lemma, headword, root, pattern, gloss, _without_gender(certain(features))),
                    guessed=guess.lexeme not in listed,
                    prefix_length=len(pairs[0][0].alone),
                    suffix_length=len(pairs[0][1].alone),
                )
        return results

    def _guesses(self, hosts: list[Isolated]) -> list[list[_Guess]]:
        """The likeliest few guesses for each host, from the shape of each stem that it may have."""
        index, words = self._dictionary.index, [host.word for host in hosts]
        spans = index.spans(letter_codes("".join(words) + " "), lengths_of(words))
        span, prefix, suffix = index.affixes(spans.head, spans.tail)
        before, after = np.array([(len(host.before), len(host.after)) for host in hosts]).T
        kept = index.prefixes.clitic_lengths[prefix] == before[spans.word[span]]
        kept &= index.suffixes.clitic_lengths[suffix] == after[spans.word[span]]
        kept &= (spans.end - spans.start)[span] >= _SHORTEST_STEM
        span, prefix, suffix = span[kept], prefix[kept], suffix[kept]
        word, starts, ends = (column[span].tolist() for column in spans[:3])
        bounds = zip(word, starts, ends, strict=True)
        stems = [words[number][start:end] for number, start, end in bounds]
        offered = [
            self._templates(shape_of(stem), _GUESSED_TAGS[hosts[number].tag], len(stem))
            for number, stem in zip(word, stems, strict=True)
        ]
        templates = [template for options in offered for template in options]
        parse = owners_of(np.fromiter(map(len, offered), np.intp, len(offered)))
        paradigms = np.array([template.paradigm for template in templates], np.intp)
        taken = index.takes(paradigms, prefix[parse], suffix[parse])
        parse, paradigms = parse[taken], paradigms[taken]
        steps = index.prefixes.costs[prefix[parse], paradigms].astype(float)
        steps += index.suffixes.costs[suffix[parse], paradigms]
        costs = COST_STEP * steps + np.array([template.cost for template in templates])[taken]
        owner = spans.word[span[parse]]
        counts = np.bincount(owner, minlength=len(hosts))
        likeliest = np.lexsort((costs, owner))[
            ranges(starts_of(counts), counts.clip(0, _MOST_GUESSES))
        ]
        guesses: list[list[_Guess]] = [[] for _ in hosts]
        for place in likeliest.tolist():
            number, template = parse[place], templates[taken[place]]
            tag = _GUESSED_TAGS[hosts[word[number]].tag]
            lexeme, cost = self._filled(template, stems[number], tag)
            rows = prefix[number], suffix[number]
            guesses[word[number]].append(
                _Guess(costs[place] + cost, lexeme, template.paradigm, *rows)
            )
        return guesses

    def _read_templates(self, shape: str, tag: str, size: int) -> list[_Template]:
        shapes, kinds = self._dictionary.shapes, self._dictionary.kinds
        return [
            _Template(
                int(paradigm),
                headword,
                root,
                int(cost) / 10
                + _LOAN_LETTER_COST * size * (not root)
                + _FEMININE_LOAN_COST * (headword == "=p"),
            )
            for paradigm, headword, root, cost in shapes.get(shape) + shapes.get(ANY_SHAPE)
            if _TAG_OF_KIND.get(KINDS[kinds[int(paradigm)]], "VERB") == tag
        ]

    def _filled(self, template: _Template, letters: str, tag: str) -> tuple[Lexeme, float]:
        """The lexeme that a template makes of a stem, and any further cost."""
        stem, cost = to_buckwalter(letters), 0.0
        filling = dict(zip(b"0123456789", stem, strict=False))
        headword = template.headword.translate(filling).replace("=", stem)
        lemma, root = letters_of(headword), template.root.translate(filling)
        if root and root not in self._roots:
            cost = _UNKNOWN_ROOT_COST
            # A new verb brings a new root. A noun without a known one is likelier a loan.
            headword, root = (headword, root) if tag == "VERB" else (to_buckwalter(lemma), "")
        elif tag == "VERB" and not root and re.fullmatch("[^Awy]{3,4}", headword):
            root = headword
        pattern = as_written(pattern_of(headword, root)) if root else ""
        written = as_written(headword), tag, letters_of(root) or None, pattern or None
        return Lexeme(lemma, *written), cost

    def _listed_lexemes(self, guessed: set[Lexeme]) -> dict[Lexeme, Lexeme]:
        """The dictionary's lexeme for each guess whose lemma it has."""
        guesses, listed = list(guessed), {}
        hosts = [Isolated("", guess.lemma, "", guess.tag) for guess in guesses]
        for guess, cells in zip(guesses, look_up_isolated(self._dictionary, hosts), strict=True):
            lexemes = (self._dictionary.lexeme_of(stem) for _, stem, _ in cells)
            matching = (lexeme for lexeme in lexemes if lexeme.lemma == guess.lemma and lexeme.root)
            if same := next(matching, None):
                listed[guess] = same
        return listed


@functools.cache
def _without_gender(features: str) -> str:
    """Drop the masculine, and the singular with it, from the features of a guessed nominal.

    A stem that looks masculine may be a broken plural, or be feminine without a ة.
    """
    if "Gender=Masc" not in features or "Person" in features:
        return features
    return re.sub(r"\|?Gender=Masc|\|?Number=Sing$", "", features).strip("|")
