"""The HMM kind: each word's possible cuts, and Viterbi over the sentence."""

from __future__ import annotations

import dataclasses
import functools

import numpy as np

from chartagger.arrays import Arrays, pack_words, unpack_words
from chartagger.labels import Pattern, pieces
from chartagger.models.base import Batch, Decoded, Model, Search, Settings
from chartagger.models.hmm import transitions
from chartagger.models.hmm.emissions import Emissions
from chartagger.models.hmm.segmenter import Segmenter
from chartagger.models.hmm.trellis import Arc, Chain, Paths, Table


class HmmModel(Model):
    """A hidden Markov model whose states are tags and whose observations are segments.

    `tag_grams` counts the tag n-grams. It is [tags + 1, tags + 1] for bigrams and has a third such
    axis for trigrams. The last index on each axis is the sentence's edge.
    """

    def __init__(
        self,
        tags: list[str],
        settings: Settings,
        segmenter: Segmenter,
        emissions: Emissions,
        tag_grams: Table,
    ) -> None:
        self.tags = tags
        self.settings = settings
        self.segmenter = segmenter
        self.emissions = emissions
        self.tag_grams = tag_grams
        smoothing = {name: settings[name] for name in ("smoothing", "alpha", "end_tag")}
        self.transitions = transitions.estimate(tag_grams, **smoothing)
        self.chain = Chain(self.transitions, end_tag=settings["end_tag"])
        self.paths = functools.lru_cache(1 << 14)(self._paths)
        self._arc = functools.lru_cache(1 << 15)(self._make_arc)

    def store(self) -> tuple[Settings, Arrays]:
        cuts = {
            field.name: getattr(self.segmenter, field.name)
            for field in dataclasses.fields(Segmenter)
        }
        return self.settings | {"cuts": cuts}, {
            "pieces": pack_words(self.emissions.pieces),
            "trained": self.emissions.trained,
            "counts": self.emissions.counts,
            "tag_grams": self.tag_grams,
        }

    @classmethod
    def restore(cls, tags: list[str], settings: Settings, arrays: Arrays) -> HmmModel:
        segmenter = Segmenter(**settings["cuts"])
        segmenter.check()
        known_pieces = unpack_words(arrays["pieces"])
        tables = [arrays[name].astype(float) for name in ("trained", "counts", "tag_grams")]
        trained, counts, tag_grams = tables
        shapes = (trained.shape[1:], counts.shape, tag_grams.shape)
        expected = ((len(tags),), (len(known_pieces), len(tags)), (len(tags) + 1,) * tag_grams.ndim)
        are_counts = all(np.isfinite(table).all() and (table >= 0).all() for table in tables)
        if (
            shapes != expected
            or not are_counts
            or not len(trained)
            or tag_grams.ndim not in (2, 3)
            or not 0 < settings["gram"] <= 10
        ):
            raise ValueError("the counts do not match the tags and segments")
        emissions = Emissions(known_pieces, trained, counts, settings)
        emissions.log_unknown("")
        return cls(tags, settings, segmenter, emissions, tag_grams)

    def _make_arc(self, piece: str, allowed: frozenset[str]) -> Arc:
        """The arc for a piece that must have one of the `allowed` tags, if any are given."""
        scores = self.emissions.log_probability(piece)
        if allowed:
            mask = [tag in allowed for tag in self.tags]
            if not np.isfinite(scores[mask]).any():
                scores = self.emissions.log_unknown(piece)
            scores = np.where(mask, scores, -np.inf)
        return Arc(piece, np.append(scores, -np.inf))

    def _paths(self, word: str, pattern: Pattern | None) -> Paths:
        """A path of arcs for each way to cut the word. A pattern leaves only one way."""
        given_cutting = tuple(
            (length, frozenset([tag] if tag else [])) for length, tag in pattern or ()
        )
        paths = []
        for cutting in [given_cutting] if pattern else self.segmenter.cuttings(word):
            texts = pieces(word, tuple((length, None) for length, _ in cutting))
            segments = zip(texts, cutting, strict=True)
            paths.append([self._arc(piece, allowed) for piece, (_, allowed) in segments])
        return paths

    def decode(self, batch: Batch, search: Search) -> Decoded:
        sentences = (list(map(self.paths, *sentence)) for sentence in batch.sentences())
        words = (word for sentence in sentences for word in self.chain.viterbi(sentence))
        return Decoded(
            [tuple((len(piece), self.tags[tag]) for piece, tag in word) for word in words]
        )
