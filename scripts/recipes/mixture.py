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
from scripts.recipes import entity_training, partial_annotations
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
from scripts.recipes.teachers.entity_teacher import EntityCorpus

# The weight of the dictionary's priors against the teacher's probabilities, for text that is near
# to the teacher's training data and for text that is far from it.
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


class EntitySources(NamedTuple):
    """A model's further data for entities, besides the freely licensed data that both use."""

    gold: list[EntityCorpus]
    raw: list[Sentence]
    dev: Document


class Mixture:
    """The steps that build `msa` or `open`. The model's name starts the name of each step."""

    def __init__(self, name: str, steps: Steps, treebank: Treebank) -> None:
        self._name, self._steps, self._treebank = name, steps, treebank
        self._generator = functools.cache(lambda: Generator(treebank))
        self.added = Extensions(evidence=dictionary_evidence())

    def generated(self, source: Document, tokens: int, seed: int) -> Document:
        """Make about `tokens` labelled tokens by rewording the sentences of `source`."""
        rng = random.Random(seed)
        reworded = reword(source.sentences, self._generator(), self._steps.scaled(tokens), rng)
        return Document.from_sentences(map(Sentence.from_parts, with_particles(reworded, rng)))

    def labelled(
        self, step: str, teacher: Bundle, text: Callable[[], list[Sentence]], weight: float
    ) -> Document:
        """Label a text by a teacher and by the dictionary, whose priors have this `weight`."""

        def label(teacher: Bundle, sentences: list[Sentence], weight: float) -> Document:
            return Labeller(teacher, self._treebank).label(sentences, weight)

        document = self._steps.text(f"{self._name}-{step}", label, teacher, text(), weight)
        return proper_nouns.with_places(cut_fused(document, self._treebank, careful=weight == FAR))

    def student(
        self,
        texts: Texts,
        datasets: list[Dataset],
        names: EntitySources,
        *,
        dev: Document,
        epochs: int,
    ) -> Bundle:
        """Train the student, first on standard text and then in a joint step.

        It starts with the `datasets`, the `texts`, their rewordings and the project's sentences.
        That network is the start of two more teachers, for the dialects and for named entities. The
        joint step adds their texts, fragments of sentences, and ambiguous names.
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

        short = fragments(reworded.sentences, steps.scaled(60_000), 1)
        namesakes = renamed(spoken.sentences, everyday, steps.scaled(8000), 1)
        with_entities = self.entity_datasets(base, names)
        datasets = [
            *(dataset.with_final_passes() for dataset in datasets),
            *self.dialect_datasets(base, texts),
            *with_entities,
            Dataset(corpora.join([short, namesakes]), 0.3, with_choice=False),
        ]
        joint = steps.train_on_datasets(f"{self._name}-joint", datasets, dev, base, _JOINT_OPTIONS)
        return self.with_fitted_head(compact(joint), with_entities, names)

    def with_fitted_head(
        self, joint: Bundle, datasets: list[Dataset], names: EntitySources
    ) -> Bundle:
        sources = [
            (dataset.text, dataset.with_final_passes().passes)
            for dataset in datasets
            if isinstance(dataset.text, Document)
        ]
        return entity_training.with_fitted_head(joint, sources, names.dev, self._steps.epochs(10))

    def dialect_datasets(self, base: Bundle, texts: Texts) -> list[Dataset]:
        """Return the project's dialect sentences, and raw dialect text that a teacher labels.

        The teacher learns from those sentences, the tweets and some standard text.
        """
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

    def entity_datasets(self, base: Bundle, names: EntitySources) -> list[Dataset]:
        """Return the entity corpora, copies with other names, and text that a teacher labels."""
        steps = self._steps
        written = [named_entities.everyday("train"), everyday_dialects.sentences()]
        gold = [
            EntityCorpus(named_entities.aqmar("train"), 2),
            EntityCorpus(named_entities.wojood("train")),
            EntityCorpus(named_entities.moroccan()),
            *names.gold,
            EntityCorpus(written[0], 2),
            EntityCorpus(named_entities.everyday_vowelled()),
            EntityCorpus(written[1]),
        ]
        tweets = EntityCorpus(named_entities.disaster_tweets(), 1, ("ORG", "PER"))
        name = f"{self._name}-entities"
        label = steps.entity_teacher(name, base, [*gold, tweets], epochs=5, networks=2)
        raw = [*raw_texts.with_names(), *raw_texts.dialects()[::4], *names.raw]
        corpus = [tagged(base, text.sentences) * passes for text, passes, _ in gold]
        sentences = list(itertools.chain(*corpus))
        others = tagged(base, entity_training.swapped(sentences, steps.scaled(400_000), 1))
        return [
            # The head alone, which is fitted last, gains from more of the corpora.
            Dataset(Document.from_sentences(sentences), 0.5, 1.2, for_entities=True),
            Dataset(Document.from_sentences(others), 0.25, for_entities=True),
            Dataset(label("raw", raw), 0.5, 0.4, for_entities=True),
        ]


def finished(student: Bundle, with_forms: Sequence[Sentence], name: str) -> Bundle:
    """Add what a student needs to ship: its rules, a table of forms, and the dictionary.

    The forms are counted in `with_forms`. The model will also follow any vowels that a writer
    gives.
    """
    # A word in another script is nearly always a name.
    tags = student.shapes.tags | dict.fromkeys(("latin", "other_script"), NAME)
    shapes = dataclasses.replace(student.shapes, tags=tags)
    tagger = dataclasses.replace(student, shapes=shapes, forms=_forms(with_forms))
    return with_dictionary(tagger, hosts="all", lender=name, vowels=True)


def _forms(sentences: Sequence[Sentence]) -> FormTable:
    # These prepositions share their last letter with the pronoun ي. The scheme spells them with ي
    # before every pronoun.
    merged = (
        spell_token([preposition, "ي"], ["ADP", "PRON"])
        for preposition in ("علي", "إلي", "لدي", "في")
    )
    counted = count_forms([*sentences, Sentence.from_parts(merged)]).forms
    # PADT writes a dagger alef into some forms; users expect ذلك as they typed it.
    return with_spellings(
        FormTable({key: normalize(form) or form for key, form in counted.items()})
    )
