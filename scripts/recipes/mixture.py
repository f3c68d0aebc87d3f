"""What `msa` and `open` share: a student of labelled, reworded and gold text of every kind."""

from __future__ import annotations

import dataclasses
import functools
import itertools
import random
from collections.abc import Callable, Sequence
from typing import NamedTuple

from chartagger import Document, Sentence
from chartagger.formats.base import spell_token
from chartagger.models.bundle import Bundle
from chartagger.text.forms import FormTable
from chartagger.text.normalize import normalize
from chartagger.training.examples import count_forms
from chartagger.training.neural.loss import Extensions
from chartagger.training.train_entities import tagged
from scripts import corpora, everyday_dialects, named_entities
from scripts.recipes import entities, partial_annotations
from scripts.recipes import texts as raw_texts
from scripts.recipes.augmentation.fragments import fragments
from scripts.recipes.augmentation.generator import Generator
from scripts.recipes.augmentation.particles import with_particles
from scripts.recipes.augmentation.renaming import renamed
from scripts.recipes.augmentation.rewording import reword
from scripts.recipes.compacting import compact
from scripts.recipes.conventions import names as proper_nouns
from scripts.recipes.conventions.fused import cut_fused
from scripts.recipes.conventions.treebank import NAME, Treebank
from scripts.recipes.hamzas import with_spellings
from scripts.recipes.networks import with_dictionary, with_evidence
from scripts.recipes.steps import (
    Dataset,
    Steps,
    dictionary_evidence,
)
from scripts.recipes.teachers import distillation
from scripts.recipes.teachers.dictionary import Labeller
from scripts.recipes.teachers.entities import Marked

# The weight of the dictionary's priors against the teacher's odds, for each kind of text.
NEAR, FAR = 0.2, 0.55
_CARELESS = 0.15
_JOINT_OPTIONS = {"epochs": 5, "learning_rate": 3.5e-3, "careless": 0.2}


class Texts(NamedTuple):
    """The tweets, and what teachers have labelled."""

    dialects: Document
    classical: Document
    spoken: Document
    egyptian: Document
    wikipedia: Document


class Names(NamedTuple):
    """What a model learns entities from, besides the corpora and texts that are free for all."""

    gold: list[Marked]
    raw: list[Sentence]
    dev: Document


class Mixture:
    """The steps of one model, whose name starts each of theirs."""

    def __init__(self, name: str, steps: Steps, treebank: Treebank) -> None:
        self._name, self._steps, self._treebank = name, steps, treebank
        self._generator = functools.cache(lambda: Generator(treebank))
        self.added = Extensions(evidence=dictionary_evidence())

    def generated(self, source: Document, tokens: int, seed: int) -> Document:
        rng = random.Random(seed)
        reworded = reword(source.sentences, self._generator(), self._steps.scaled(tokens), rng)
        return Document.from_sentences(map(Sentence.from_parts, with_particles(reworded, rng)))

    def labelled(
        self, step: str, teacher: Bundle, text: Callable[[], list[Sentence]], weight: float
    ) -> Document:
        def label(teacher: Bundle, sentences: list[Sentence], weight: float) -> Document:
            return Labeller(teacher, self._treebank).label(sentences, weight)

        document = self._steps.text(f"{self._name}-{step}", label, teacher, text(), weight)
        return proper_nouns.with_places(cut_fused(document, self._treebank, careful=weight == FAR))

    def student(
        self, texts: Texts, datasets: list[Dataset], names: Names, *, dev: Document, epochs: int
    ) -> Bundle:
        """It learns from the `datasets`, the `texts`, their rewordings and our own sentences.

        That network is the start of two more teachers, for the dialects and for named entities.
        It then goes on to learn their texts too, and scraps of sentences, and ambiguous names.
        """
        steps, everyday = self._steps, partial_annotations.everyday("train")
        classical, spoken, wikipedia = (
            partial_annotations.without_homographs(text, everyday)
            for text in (texts.classical, texts.spoken, texts.wikipedia)
        )
        shares = (
            (spoken, 330_000),
            (classical, 50_000),
            (wikipedia, 75_000),
            (texts.dialects, 15_000),
        )
        reworded = corpora.join(self.generated(source, tokens, 1) for source, tokens in shares)
        datasets = [
            *datasets,
            Dataset(everyday, 2, 3),
            Dataset(corpora.everyday(), 3),
            Dataset(texts.dialects, 1, in_dialect=True),
            Dataset(texts.dialects, 0.6, with_choice=False),
            Dataset(texts.egyptian, 0.5, with_choice=False),
            Dataset(classical, 0.3, with_choice=False),
            Dataset(spoken, 0.7),
            Dataset(wikipedia, 0.1),
            Dataset(wikipedia, 0.5, with_choice=False),
            Dataset(reworded, 0.25, 0.35, with_choice=False),
        ]
        base = steps.student(self._name, datasets, dev=dev, epochs=epochs, careless=_CARELESS)

        scraps = fragments(reworded.sentences, steps.scaled(60_000), 1)
        namesakes = renamed(spoken.sentences, everyday, steps.scaled(8000), 1)
        marked = self.entity_datasets(base, names)
        datasets = [
            *(dataset.lately() for dataset in datasets),
            *self.dialect_datasets(base, texts),
            *marked,
            Dataset(corpora.join([scraps, namesakes]), 0.3, with_choice=False),
        ]
        joint = steps.taught(f"{self._name}-joint", datasets, dev, base, _JOINT_OPTIONS)
        return self.with_fitted_head(compact(joint), marked, names)

    def with_fitted_head(self, joint: Bundle, marked: list[Dataset], names: Names) -> Bundle:
        sources = [(x.text, x.lately().passes) for x in marked if isinstance(x.text, Document)]
        return entities.with_fitted_head(joint, sources, names.dev, self._steps.epochs(10))

    def dialect_datasets(self, base: Bundle, texts: Texts) -> list[Dataset]:
        """Our own dialect sentences, and raw text that a teacher of those and the tweets labels."""
        steps, written = self._steps, everyday_dialects.sentences()
        standard = Document.from_sentences(texts.spoken.sentences[::4])
        gold = [texts.dialects, written, standard]
        like = steps.untrained(gold, self.added, with_evidence(base, dictionary_evidence()))
        name = f"{self._name}-dialects"
        teacher = steps.large_teacher(name, gold, like, epochs=5, networks=2, warm=True)
        labelled = steps.text(name, distillation.label, teacher, raw_texts.dialects())
        return [
            Dataset(written, 2, in_dialect=True),
            Dataset(labelled, 0.25, in_dialect=True),
            Dataset(labelled, 0.35, with_choice=False),
        ]

    def entity_datasets(self, base: Bundle, names: Names) -> list[Dataset]:
        """The corpora, the same with other names in them, and raw text that a teacher labels."""
        steps = self._steps
        written = [named_entities.everyday("train"), everyday_dialects.sentences()]
        gold = [
            Marked(named_entities.aqmar("train"), 2),
            Marked(named_entities.wojood("train")),
            Marked(named_entities.moroccan()),
            *names.gold,
            Marked(written[0], 2),
            Marked(named_entities.everyday_vowelled()),
            Marked(written[1]),
        ]
        tweets = Marked(named_entities.disaster_tweets(), 1, ("ORG", "PER"))
        name = f"{self._name}-entities"
        label = steps.entity_teacher(name, base, [*gold, tweets], epochs=5, networks=2)
        raw = [*raw_texts.with_names(), *raw_texts.dialects()[::4], *names.raw]
        corpus = [tagged(base, text.sentences) * passes for text, passes, _ in gold]
        sentences = list(itertools.chain(*corpus))
        others = tagged(base, entities.swapped(sentences, steps.scaled(400_000), 1))
        return [
            # The head alone, which is fitted last, gains from more of the corpora.
            Dataset(Document.from_sentences(sentences), 0.5, 1.2, for_entities=True),
            Dataset(Document.from_sentences(others), 0.25, for_entities=True),
            Dataset(label("raw", raw), 0.5, 0.4, for_entities=True),
        ]


def finished(student: Bundle, with_forms: Sequence[Sentence], name: str) -> Bundle:
    """With its rules, the forms of these sentences, and an ear for the writer's vowels."""
    # A word in another script is nearly always a name.
    tags = student.shapes.tags | dict.fromkeys(("latin", "other_script"), NAME)
    shapes = dataclasses.replace(student.shapes, tags=tags)
    tagger = dataclasses.replace(student, shapes=shapes, forms=_forms(with_forms))
    return with_dictionary(tagger, hosts="all", lender=name, vowels=True)


def _forms(sentences: Sequence[Sentence]) -> FormTable:
    # These share their last letter with ي. The scheme spells them so before every pronoun.
    merged = (spell_token([it, "ي"], ["ADP", "PRON"]) for it in ("علي", "إلي", "لدي", "في"))
    counted = count_forms([*sentences, Sentence.from_parts(merged)]).forms
    # PADT writes a dagger alef into some forms; users expect ذلك as they typed it.
    return with_spellings(FormTable({key: normalize(it) or it for key, it in counted.items()}))
