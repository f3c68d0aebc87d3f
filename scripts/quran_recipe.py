"""The recipe for `quran`: one teacher's best tags, and then a larger teacher's odds."""

from __future__ import annotations

import functools
from typing import Any

import classical
import corpora
import distillation
import grammar
import roots
import soft_labels
import splicing
import teacher
import uthmani
import xlmr
from quran_conventions import Syllabus, Told, attach
from stages import STUDENT_DROPOUT, Stages

from chartagger import Document, Sentence, Tagger
from chartagger.taggers.bundle import Bundle
from chartagger.taggers.tagger import pipeline_of


def _both_spellings(split: str) -> list[Document]:
    return [corpora.quran(split, it) for it in ("simple", "uthmani")]


class _Course:
    """A split's verses, and what is taught beside the labels of those and of any lessons."""

    def __init__(self, split: str, note_names: list[str] | None = None) -> None:
        self.verses = _both_spellings(split)
        self.simple, self._old = self.verses
        self._syllabus = Syllabus(self.simple.sentences, corpora.quran_chapters(split))
        self._syllabus.carry_over(self.simple.sentences, self._old.sentences)
        noted = corpora.verses_of(split, grammar.read(corpora.quran_rows()))
        self.note_names = note_names or grammar.common(noted)
        self._notes: grammar.Notes = {}
        for spelled in self.verses:
            self._notes |= grammar.tabulate(spelled.sentences, noted, self.note_names)
        self.chances: soft_labels.TagChances = {}

    def enrol(self, student: Tagger) -> Tagger:
        """The same network, to train on from with the conventions and the notes."""
        return grammar.attach(attach(student, self._syllabus), self._notes)

    def teacher(self, stages: Stages, name: str, like: Tagger, **options: Any) -> Tagger:
        told = attach(like, Told(self._syllabus))
        return stages.large_teacher(
            name, [self.simple], told, epochs=28, notes=self._notes, **options
        )

    def clauses(self, tokens: int) -> list[Sentence]:
        every_verse = Document.from_sentences(corpora.verses("simple"))
        return classical.clauses(corpora.wikipedia()[0], self.simple, every_verse, tokens)

    def lesson(self, large: Tagger, sentences: list[Sentence], **options: float) -> list[Document]:
        """The sentences as a teacher labels them, in both spellings."""
        self._syllabus.draw(sentences, 1)
        labelled = distillation.label(large, sentences, **options)
        respelled = uthmani.respell(labelled, self.simple, self._old, 1)
        self._syllabus.carry_over(labelled.sentences, respelled.sentences)
        self._notes.update(teacher.notes_on(large, sentences) | self._notes)
        grammar.carry_over(self._notes, labelled.sentences, respelled.sentences)
        return [labelled, respelled]

    def lesson_with_odds(self, large: Tagger, sentences: list[Sentence]) -> list[Document]:
        labelled, respelled = self.lesson(large, sentences, least_confidence=0)
        self.chances.update(teacher.chances_on(large, labelled.sentences) | self.chances)
        grammar.carry_over(self.chances, labelled.sentences, respelled.sentences)
        return [labelled, respelled]


def quran(stages: Stages) -> Bundle:
    # The settings were tuned on all of dev. Only then did most of it join the training verses.
    held_out = corpora.join(_both_spellings("held-out"))
    return pipeline_of(_from_odds(stages, _from_best_tags(stages, held_out), held_out)).bundle


def _from_best_tags(stages: Stages, held_out: Document) -> Tagger:
    course, dev = _Course("train"), corpora.join(_both_spellings("dev"))
    like = stages.run("quran-plain", lambda: course.verses, dev=dev, epochs=1, **stages.afresh())
    large = course.teacher(stages, "quran-base", like, networks=4)

    @functools.cache
    def spliced(seed: int) -> list[Document]:
        return course.lesson(large, splicing.splice(course.simple, 300_000, seed))

    settings: dict[str, Any] = {"dev": dev, "dropout": STUDENT_DROPOUT}
    student = stages.run(
        "quran-student",
        lambda: [*course.lesson(large, course.clauses(200_000)), *spliced(1), *course.verses * 2],
        init=course.enrol(like),
        epochs=5,
        **settings,
    )
    student = stages.run(
        "quran-spliced",
        lambda: [*spliced(1), *spliced(2), *course.verses * 2],
        init=course.enrol(student),
        epochs=3,
        learning_rate=4e-3,
        **settings,
    )
    wider = _Course("learned", course.note_names)
    student = stages.run(
        "quran-gold",
        lambda: wider.verses,
        dev=held_out,
        init=wider.enrol(student),
        epochs=7,
        learning_rate=4e-3,
    )
    return grammar.detach(student)


def _from_odds(stages: Stages, student: Tagger, held_out: Document) -> Tagger:
    course = _Course("learned")
    like = stages.run(
        "quran-plain-wider", lambda: course.verses, dev=held_out, epochs=1, **stages.afresh()
    )
    large = course.teacher(stages, "quran-large", like, networks=4, encoder=xlmr.LARGE)
    student = soft_labels.use(course.enrol(student), course.chances)
    rooted = corpora.verses_of("learned", roots.read(corpora.quran_rows()))
    student = stages.run(
        "quran-odds",
        lambda: [
            *course.lesson_with_odds(large, course.clauses(140_000)),
            *course.lesson_with_odds(large, splicing.splice(course.simple, 280_000, 1)),
            *course.verses * 4,
        ],
        # Among so few held-out verses the best epoch is a matter of luck. This keeps a late one.
        dev=course.simple,
        init=roots.use(student, course.verses, rooted),
        epochs=10,
        dropout=0.1,
        learning_rate=6e-3,
    )
    return soft_labels.recalibrated(grammar.detach(student), held_out)
