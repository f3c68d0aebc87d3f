"""The lemmas and features that a model learned from its corpus. They override the dictionary's.

They are in the corpus's own conventions and may be of any language, so they have a table and a
small network of their own. For Arabic, the dictionary's choice fills in what they lack.
"""

from __future__ import annotations

import functools
import itertools
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chartagger.annotators.base import PipelineState
from chartagger.annotators.disambiguation.shortlist import Shortlist, Tagged
from chartagger.arrays import unnest
from chartagger.caching import BatchCache
from chartagger.document import NO_MORPHOLOGY, Morphology, Part, Parts, Token, host_index
from chartagger.labels import pieces
from chartagger.models.bundle import Bundle, StageData
from chartagger.models.feature_network import FeatureNetwork
from chartagger.models.windows import bounded_lengths
from chartagger.morphology import corpus_lemmas
from chartagger.morphology.dictionary import Dictionary
from chartagger.morphology.features import any_of, merged, possible
from chartagger.morphology.isolated_hosts import Cell, Isolated, isolate, look_up_isolated
from chartagger.morphology.morphs import TAGS, Lexeme
from chartagger.morphology.segments import morphology_of

_ZEROS = str.maketrans("123456789", "0" * 9)
_REMEMBERED_TOKENS = 8000


class SegmentInfo(NamedTuple):
    """What is known of a segment without its sentence."""

    # What the feature network reads. Their number is fixed.
    attributes: tuple[str, ...]
    # From the corpus's table, or else from its rules.
    morphology: Morphology
    # The corpus had this very word, so `morphology` is no guess.
    is_listed: bool


def feature_network(data: StageData) -> FeatureNetwork | None:
    inventory = data.settings.get("features")
    return FeatureNetwork(inventory, unnest("network", data.arrays)) if inventory else None


def check_analysis(bundle: Bundle) -> None:
    """Raise if the stage's arrays do not fit each other."""
    if (data := bundle.stages.get("analysis")) is None:
        return
    if not isinstance(data.settings["dictionary"], bool):
        raise ValueError("it does not say whether it uses the dictionary")
    if data.arrays:
        corpus_lemmas.CorpusLemmas(data.arrays).check()
    if network := feature_network(data):
        first = np.zeros(1, np.intp)
        if not np.isfinite(network.scores(first[None], first, first + 1)).all():
            raise ValueError("some weights are not numbers")


class SegmentReader:
    def __init__(self, data: StageData, dictionary: Dictionary | None) -> None:
        self._lemmas, self._dictionary = corpus_lemmas.CorpusLemmas(data.arrays), dictionary
        self.read = BatchCache(self._read, _REMEMBERED_TOKENS)

    def _read(self, tokens: list[Tagged]) -> list[list[SegmentInfo]]:
        """The segments of each token."""
        dictionary = self._dictionary
        hosts = [_isolated(text, parts, dictionary) for text, parts in tokens]
        cells_by_host = look_up_isolated(dictionary, hosts) if dictionary else [[]] * len(tokens)
        results = []
        for (text, parts), host, cells in zip(tokens, hosts, cells_by_host, strict=True):
            place = host_index(parts)
            written = pieces(text, tuple((part.length, None) for part in parts))
            sides = ["<"] * place + [""] + [">"] * (len(parts) - place - 1)
            previous = parts[place - 1].form if place and dictionary else ""
            before = previous if previous in ("ل", "ب", "ك", "س") else ""
            results.append(
                [
                    self._info(part, piece, side * bool(host.host), "", "", [])
                    if side
                    else self._info(part, piece, "", before, host.after, cells)
                    for part, piece, side in zip(parts, written, sides, strict=True)
                ]
            )
        return results

    def _info(
        self, part: Part, written: str, side: str, before: str, after: str, cells: list[Cell]
    ) -> SegmentInfo:
        """Describe one segment.

        Args:
            part: The segment.
            written: Its characters as written.
            side: `<` for a proclitic of an Arabic word, `>` for an enclitic, and otherwise empty.
            before: For a host, the ل, ب, ك or س just before it, if any.
            after: For a host, what stands in for its pronoun, if it has one.
            cells: For a host, its candidates in the dictionary, the likeliest first.
        """
        form, tag, dictionary = part.form, part.tag, self._dictionary
        listed = self._lemmas.listed(written, form, tag)
        learned = listed or self._lemmas.by_rule(form, tag)
        lexeme, readings, is_guess = Lexeme(form, form, tag), [""], not dictionary
        if dictionary and cells:
            lexeme, by_stem = dictionary.lexeme_of(cells[0][1]), defaultdict(list)
            for cell in cells:
                by_stem[cell[1], dictionary.suffixes.sizes[cell[2]]].append(
                    dictionary.features_of(*cell)
                )
            readings = list(dict.fromkeys(map(any_of, by_stem.values())))
            alike = [cell for cell in cells if dictionary.lexeme_of(cell[1]).lemma == learned.lemma]
            if alike:
                # The dictionary knows more of the corpus's lemma.
                fuller = morphology_of(dictionary, *alike[0], learned.features)
                learned = fuller._replace(
                    headword=learned.headword, root=learned.root or fuller.root
                )
        elif dictionary and side:
            clitics = [clitic for clitic in dictionary.clitics if clitic.form == form]
            if clitics:
                lexeme = clitics[0].lexeme
                readings = [clitics[0].features.replace("|PronType=Prs", "")]
        form = form if form.isalpha() else form.translate(_ZEROS)
        attributes = (
            f"form {form} {side}",
            f"lemma {lexeme.lemma}",
            f"tag {tag} {side} {before} {after}",
            f"class {tag} {lexeme.tag} {is_guess:d}",
            f"first {readings[0]}",
            f"second {readings[:2][-1]}",
            f"pattern {lexeme.pattern}",
            f"start {form[:2]} {tag}",
            f"end {form[-1:]} {tag}",
            f"ending {form[-2:]} {tag}",
        )
        return SegmentInfo(attributes, learned, bool(listed and listed.lemma))


def _isolated(text: str, parts: Parts, dictionary: Dictionary | None) -> Isolated:
    """The token's host, to look up alone. It is empty for a token that is no Arabic word."""
    if not dictionary or not (shortlist := Shortlist(text, parts, dictionary)).word:
        return Isolated("", "", "", "X")
    word, (_, start, _, end, tag, _) = shortlist.word, shortlist.host
    return isolate(word[start - 1 : start] if start else "", word[start:end], word[end:], TAGS[tag])


class CorpusAnalysis:
    def __init__(self, data: StageData, dictionary: Dictionary | None) -> None:
        self._reader, self._network = SegmentReader(data, dictionary), feature_network(data)
        self._is_arabic = dictionary is not None
        self._segment = functools.lru_cache(_REMEMBERED_TOKENS)(self._make_segment)
        self._features = functools.lru_cache(1 << 12)(self._spell_features)

    def __call__(self, state: PipelineState) -> None:
        start = 0
        for lengths in bounded_lengths([len(sentence.tokens) for sentence in state.sentences]):
            tokens = state.tokens[start : (start := start + sum(lengths))]
            infos = self._reader.read(
                [without_morphology(token.text, token.parts) for token in tokens]
            )
            features = iter(self._in_context(infos, lengths))
            for token, segments in zip(tokens, infos, strict=True):
                token.parts = tuple(map(self._segment, token.parts, segments, features))
                if token.ranked_parts:
                    self._set_runners_up(token)

    def _in_context(
        self, infos: list[list[SegmentInfo]], lengths: list[int]
    ) -> Sequence[str | None]:
        """Each segment's features, or None for each if the model has no network."""
        segments = [segment for token in infos for segment in token]
        if not (network := self._network):
            return [None] * len(segments)
        numbers = defaultdict[tuple[str, ...], int](itertools.count().__next__)
        index = np.array([numbers[segment.attributes] for segment in segments])
        ends = np.cumsum([len(token) for token in infos])
        sizes = np.diff(ends[np.cumsum(lengths) - 1], prepend=0)
        rows = np.array(list(map(network.rows, numbers)))
        values = network.scores(rows, index, sizes).argmax(axis=0)
        return list(map(self._features, map(tuple, values.T.tolist())))

    def _spell_features(self, values: tuple[int, ...]) -> str:
        assert self._network
        chosen = zip(self._network.inventory.items(), values, strict=True)
        return "|".join(f"{name}={choices[number]}" for (name, choices), number in chosen if number)

    def _make_segment(self, part: Part, info: SegmentInfo, features: str | None) -> Part:
        """Merge what the corpus taught of a segment with what the dictionary's choice gave it."""
        chosen = part.morphology or NO_MORPHOLOGY
        learned = info.morphology
        if info.is_listed and (learned.lemma != chosen.lemma or learned.gloss):
            result = learned
        elif info.is_listed:
            root = learned.root or chosen.root
            result = chosen._replace(headword=learned.headword, root=root, guessed=False)
        elif self._is_arabic:
            result = chosen  # the dictionary's guesses know more than the corpus's rules
        else:
            result = learned if learned.lemma else chosen._replace(guessed=True)
        if features is None:
            features = learned.features or chosen.features
        elif self._network and "PronType" not in self._network.inventory:
            features = merged(features, *re.findall(r"PronType=\w+", chosen.features))
        if self._is_arabic:
            features = possible(features, part.tag, "NOUN" if "Case=" in chosen.features else "")
        return Part(*part[:3], result._replace(features=features))

    def _set_runners_up(self, token: Token) -> None:
        """Analyse the token's other readings, with only the features that need no context."""
        (_, probability), *others = token.ranked_parts
        infos = self._reader.read([without_morphology(token.text, parts) for parts, _ in others])
        token.ranked_parts = (
            (token.parts, probability),
            *(
                (tuple(map(self._segment, parts, segments, itertools.repeat(None))), share)
                for (parts, share), segments in zip(others, infos, strict=True)
            ),
        )


@functools.lru_cache(_REMEMBERED_TOKENS)
def without_morphology(text: str, parts: Parts) -> Tagged:
    return text, tuple([Part(*part[:3]) for part in parts])
