"""The recipe for `quran`: a student learns one teacher's best tags, then another's soft labels."""

from __future__ import annotations

import dataclasses
import functools
from typing import Any

from chartagger import Document, Sentence
from chartagger.models.bundle import Bundle
from chartagger.training.corpus_analysis import learn_analysis
from chartagger.training.neural.loss import Extensions
from scripts import corpora
from scripts.recipes.augmentation import splicing
from scripts.recipes.quran import classical, grammar, roots, uthmani
from scripts.recipes.quran.conventions import ConventionLabels, with_conventions
from scripts.recipes.steps import STUDENT_DROPOUT, Steps
from scripts.recipes.teachers import distillation, soft_labels, xlmr
from scripts.recipes.teachers import large as teacher


def _both_spellings(split: str) -> list[Document]:
    return [corpora.quran(split, spelling) for spelling in ("simple", "uthmani")]


class _Split:
    """A split's verses, and the conventions and notes of all the text that is trained on."""

    def __init__(self, split: str, note_names: list[str] | None = None) -> None:
        self.verses = _both_spellings(split)
        self.simple, self._uthmani = self.verses
        self._conventions = ConventionLabels(self.simple.sentences, corpora.quran_chapters(split))
        self._conventions.carry_over(self.simple.sentences, self._uthmani.sentences)
        noted = corpora.verses_of(split, grammar.read(corpora.quran_rows()))
        self.note_names = note_names or grammar.common(noted)
        self._notes: grammar.Notes = {}
        for spelled in self.verses:
            self._notes |= grammar.tabulate(spelled.sentences, noted, self.note_names)
        self.probabilities: soft_labels.TagProbabilities = {}

    def student(self, bundle: Bundle, **more: Any) -> dict[str, Any]:
        """Return the options that train on from `bundle` with the conventions and the notes."""
        added = Extensions(
            sentence_features=self._conventions.for_student,
            auxiliary_head=lambda width: grammar.AuxiliaryHead(width, self._notes),
            **more,
        )
        return {"init": with_conventions(bundle, self._conventions), "added": added}

    def teacher(self, steps: Steps, name: str, like: Bundle, **options: Any) -> Bundle:
        return steps.large_teacher(
            name,
            [self.simple],
            with_conventions(like, self._conventions),
            epochs=28,
            notes=self._notes,
            sentence_features=self._conventions.for_teacher,
            **options,
        )

    def clauses(self, tokens: int) -> list[Sentence]:
        every_verse = Document.from_sentences(corpora.verses("simple"))
        return classical.clauses(corpora.wikipedia()[0], self.simple, every_verse, tokens)

    def labelled(
        self, large: Bundle, sentences: list[Sentence], **options: float
    ) -> list[Document]:
        """Return the sentences as a teacher labels them, in both spellings."""
        self._conventions.draw(sentences, 1)
        labelled = distillation.label(large, sentences, **options)
        respelled = uthmani.respell(labelled, self.simple, self._uthmani, 1)
        self._conventions.carry_over(labelled.sentences, respelled.sentences)
        self._notes.update(teacher.notes_on(large, sentences) | self._notes)
        grammar.carry_over(self._notes, labelled.sentences, respelled.sentences)
        return [labelled, respelled]

    def with_soft_labels(self, large: Bundle, sentences: list[Sentence]) -> list[Document]:
        """Label the sentences, and also keep the teacher's probability for every tag."""
        labelled, respelled = self.labelled(large, sentences, least_confidence=0)
        self.probabilities.update(
            teacher.probabilities_on(large, labelled.sentences) | self.probabilities
        )
        grammar.carry_over(self.probabilities, labelled.sentences, respelled.sentences)
        return [labelled, respelled]


def quran(steps: Steps) -> Bundle:
    # The settings were tuned on all of dev. Only then did most of it join the training verses.
    held_out = corpora.join(_both_spellings("held-out"))
    return with_lemmas(_from_soft_labels(steps, _from_best_tags(steps, held_out), held_out))


def with_lemmas(bundle: Bundle) -> Bundle:
    """Add the corpus's lemmas, roots and features, from the verses that the tagger learned."""
    spellings = (corpora.quran("learned", spelling) for spelling in (None, *corpora.SPELLINGS))
    verses = [verse for spelled in spellings for verse in spelled.sentences]
    stage = learn_analysis(verses, arabic=True, with_network=True, seed=1)
    assert stage
    return dataclasses.replace(bundle, stages=bundle.stages | {"analysis": stage})


def _from_best_tags(steps: Steps, held_out: Document) -> Bundle:
    split, dev = _Split("train"), corpora.join(_both_spellings("dev"))
    like = steps.run("quran-plain", split.verses, dev=dev, epochs=1, **steps.afresh())
    large = split.teacher(steps, "quran-base", like, networks=4)

    @functools.cache
    def spliced(seed: int) -> list[Document]:
        return split.labelled(large, splicing.splice(split.simple, steps.scaled(300_000), seed))

    settings: dict[str, Any] = {"dev": dev, "dropout": STUDENT_DROPOUT}
    student = steps.run(
        "quran-student",
        [
            *split.labelled(large, split.clauses(steps.scaled(200_000))),
            *spliced(1),
            *split.verses * 2,
        ],
        **split.student(like),
        epochs=5,
        **settings,
    )
    student = steps.run(
        "quran-spliced",
        [*spliced(1), *spliced(2), *split.verses * 2],
        **split.student(student),
        epochs=3,
        learning_rate=4e-3,
        **settings,
    )
    wider = _Split("learned", split.note_names)
    student = steps.run(
        "quran-gold",
        wider.verses,
        dev=held_out,
        **wider.student(student),
        epochs=7,
        learning_rate=4e-3,
    )
    return grammar.without_head(student)


def _from_soft_labels(steps: Steps, student: Bundle, held_out: Document) -> Bundle:
    split = _Split("learned")
    like = steps.run("quran-plain-wider", split.verses, dev=held_out, epochs=1, **steps.afresh())
    large = split.teacher(steps, "quran-large", like, networks=4, encoder=xlmr.LARGE)
    rooted = corpora.verses_of("learned", roots.read(corpora.quran_rows()))
    student = steps.run(
        "quran-odds",
        [
            *split.with_soft_labels(large, split.clauses(steps.scaled(140_000))),
            *split.with_soft_labels(large, splicing.splice(split.simple, steps.scaled(280_000), 1)),
            *split.verses * 4,
        ],
        # Among so few held-out verses the best epoch is a matter of luck. Scoring on the training
        # verses keeps a late one.
        dev=split.simple,
        epochs=10,
        dropout=0.1,
        learning_rate=6e-3,
        **split.student(
            student,
            objective=soft_labels.objective(split.probabilities, student.model.tags),
            augmentation=roots.augmentation(split.verses, rooted, student.shapes),
        ),
    )
    return soft_labels.recalibrated(grammar.without_head(student), held_out)
