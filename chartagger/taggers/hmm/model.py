"""The HMM kind: counting it from a treebank, decoding, and Baum-Welch on unlabelled text."""

from __future__ import annotations

import dataclasses
import functools
from collections import defaultdict
from collections.abc import Callable, Iterable

import numpy as np

from chartagger.errors import ChartaggerError
from chartagger.labels import Pattern, pieces
from chartagger.progress import notify
from chartagger.taggers.hmm import circumfixes, transitions
from chartagger.taggers.hmm.emissions import Emissions
from chartagger.taggers.hmm.lattice import Arc, Chain, Paths, Table
from chartagger.taggers.hmm.options import BaumWelchOptions, HmmOptions
from chartagger.taggers.hmm.segmenter import Segmenter
from chartagger.taggers.model import (
    Arrays,
    Batch,
    Decoded,
    Job,
    Model,
    Search,
    Settings,
    pack_words,
    unpack_words,
)

# Adapting learns at most this many segments that training lacked, so that its memory is bounded.
MAX_NEW_SEGMENTS = 100_000
_MAX_TRIGRAM_TAGS = 100


class HmmModel(Model):
    Options = HmmOptions
    AdaptOptions = BaumWelchOptions
    supports = frozenset(["adapt"])

    def __init__(
        self,
        tags: list[str],
        settings: Settings,
        segmenter: Segmenter,
        emissions: Emissions,
        tag_grams: Table,
    ) -> None:
        self.tags = tags
        self._settings = settings
        self._segmenter = segmenter
        self.emissions = emissions
        self._tag_grams = tag_grams
        smoothing = {name: settings[name] for name in ("smoothing", "alpha", "end_tag")}
        self.transitions = transitions.estimate(tag_grams, **smoothing)
        self.chain = Chain(self.transitions, end_tag=settings["end_tag"])
        self.paths = functools.lru_cache(1 << 14)(self._paths)
        self._arc = functools.lru_cache(1 << 15)(self._make_arc)

    @classmethod
    def train(cls, job: Job, options: HmmOptions) -> HmmModel:
        if (options.unknown == "listed") != bool(options.circumfixes):
            raise ChartaggerError("--unknown listed and --circumfixes FILE go together")
        if options.order == 3 and len(job.tags) > _MAX_TRIGRAM_TAGS:
            raise ChartaggerError(
                f"--order 3 takes at most {_MAX_TRIGRAM_TAGS} tags: use --order 2"
            )
        edge = len(job.tags)
        number = {tag: index for index, tag in enumerate(job.tags)}
        tag_grams = np.zeros((edge + 1,) * options.order)
        counts: defaultdict[str, Table] = defaultdict(lambda: np.zeros(edge))
        for example in job.train:
            history = [edge] * (options.order - 1)
            for index, word in enumerate(example.words):
                reading = example.reading(index) or ()
                history = history if reading else []
                for piece, (_, tag) in zip(pieces(word, reading), reading, strict=True):
                    counts[piece][number[tag]] += 1
                    history.append(number[tag])
                    if len(history) == options.order:
                        tag_grams[tuple(history)] += 1
                        del history[0]
            if len(history) == options.order - 1:
                tag_grams[(*history, edge)] += 1
        settings = {
            field.name: getattr(options, field.name) for field in dataclasses.fields(HmmOptions)
        }
        if options.circumfixes:
            settings["circumfixes"] = circumfixes.read_circumfixes(options.circumfixes)
        else:
            settings["circumfixes"] = (
                circumfixes.induce(list(counts)) if options.unknown == "induced" else []
            )
        table = np.array(list(counts.values()))
        segmenter = Segmenter.learn(pair for example in job.train for pair in example.labelled())
        return cls(
            job.tags,
            settings,
            segmenter,
            Emissions(list(counts), table, table, settings),
            tag_grams,
        )

    def store(self) -> tuple[Settings, Arrays]:
        cuts = {
            field.name: getattr(self._segmenter, field.name)
            for field in dataclasses.fields(Segmenter)
        }
        return self._settings | {"cuts": cuts}, {
            "pieces": pack_words(self.emissions.pieces),
            "trained": self.emissions.trained,
            "counts": self.emissions.counts,
            "tag_grams": self._tag_grams,
        }

    @classmethod
    def restore(cls, tags: list[str], settings: Settings, arrays: Arrays) -> HmmModel:
        segmenter = Segmenter(**settings["cuts"])
        segmenter.check()
        known = unpack_words(arrays["pieces"])
        tables = [arrays[name].astype(float) for name in ("trained", "counts", "tag_grams")]
        trained, counts, tag_grams = tables
        shapes = (trained.shape[1:], counts.shape, tag_grams.shape)
        expected = ((len(tags),), (len(known), len(tags)), (len(tags) + 1,) * tag_grams.ndim)
        sane = all(np.isfinite(table).all() and (table >= 0).all() for table in tables)
        if (
            shapes != expected
            or not sane
            or not len(trained)
            or tag_grams.ndim not in (2, 3)
            or not 0 < settings["gram"] <= 10
        ):
            raise ValueError("the counts do not match the tags and segments")
        emissions = Emissions(known, trained, counts, settings)
        emissions.log_unknown("")
        return cls(tags, settings, segmenter, emissions, tag_grams)

    def _make_arc(self, piece: str, allowed: frozenset[str]) -> Arc:
        scores = self.emissions.log_probability(piece)
        if allowed:
            mask = [tag in allowed for tag in self.tags]
            if not np.isfinite(scores[mask]).any():
                scores = self.emissions.log_unknown(piece)
            scores = np.where(mask, scores, -np.inf)
        return Arc(piece, np.append(scores, -np.inf))

    def _paths(self, word: str, pattern: Pattern | None) -> Paths:
        bound = tuple((length, frozenset([tag] if tag else [])) for length, tag in pattern or ())
        paths = []
        for cutting in [bound] if pattern else self._segmenter.cuttings(word):
            cut = pieces(word, tuple((length, None) for length, _ in cutting))
            paths.append(
                [self._arc(it, allowed) for it, (_, allowed) in zip(cut, cutting, strict=True)]
            )
        return paths

    def decode(self, batch: Batch, search: Search) -> Decoded:
        sentences = (list(map(self.paths, *sentence)) for sentence in batch.sentences())
        words = (word for sentence in sentences for word in self.chain.viterbi(sentence))
        return Decoded(
            [tuple((len(piece), self.tags[tag]) for piece, tag in word) for word in words]
        )

    def adapt(
        self, raw: Callable[[], Iterable[Batch]], options: BaumWelchOptions, seed: int
    ) -> HmmModel:
        model = self
        for iteration in range(1, options.iterations + 1):
            likelihood, emitted, tag_grams = model.expected_counts(raw())
            notify(f"iteration {iteration}: log likelihood {likelihood:.1f} before the update")
            model = self.updated(emitted, tag_grams, options)
        return model

    def expected_counts(self, batches: Iterable[Batch]) -> tuple[float, dict[str, Table], Table]:
        """The E step: the log likelihood, and the expected emissions and tag n-grams."""
        emissions = self.emissions
        emitted = {piece: np.zeros(len(self.tags) + 1) for piece in emissions.pieces}
        # As in the paper, the character model keeps speaking for the words that training lacked.
        most = 0 if emissions.models_letters else len(emissions.trained) + MAX_NEW_SEGMENTS

        def emit(piece: str, expected: Table) -> None:
            if piece in emitted:
                emitted[piece] += expected
            elif len(emitted) < most:
                emitted[piece] = expected

        tag_grams = np.zeros_like(self._tag_grams)
        likelihood = 0.0
        for sentence in (sentence for batch in batches for sentence in batch.sentences()):
            likelihood += self.chain.expect(list(map(self.paths, *sentence)), tag_grams, emit)
        return likelihood, emitted, tag_grams

    def updated(
        self, emitted: dict[str, Table], tag_grams: Table, options: BaumWelchOptions
    ) -> HmmModel:
        """The M step, with this model's own counts as the prior."""
        settings, emissions = self._settings, self.emissions
        if options.update == "emissions":
            tag_grams = self._tag_grams
        else:
            tag_grams = tag_grams + options.keep * self._tag_grams
            settings = (
                settings if options.keep else settings | {"smoothing": "add-alpha", "alpha": 0}
            )
        if options.update != "transitions":
            counts = np.array(list(emitted.values()))[:, :-1]
            counts[: len(emissions.counts)] += options.keep * emissions.counts
            emissions = Emissions(list(emitted), emissions.trained, counts, settings)
        return HmmModel(self.tags, settings, self._segmenter, emissions, tag_grams)
