"""The recipe for `dialect`: `open`'s encoder, taught the tweets' scheme by a large teacher."""

from __future__ import annotations

import dataclasses

from chartagger.models.bundle import Bundle, basic_stages
from chartagger.pipeline.loading import load_bundle
from chartagger.training.neural.loss import Extensions
from scripts import corpora
from scripts.recipes import texts
from scripts.recipes.augmentation import splicing
from scripts.recipes.steps import STUDENT_DROPOUT, Steps, dictionary_evidence
from scripts.recipes.teachers import distillation, large

_GOLD_COPIES = 4


def dialect(steps: Steps) -> Bundle:
    train, dev = corpora.tweets("train"), corpora.tweets("dev")
    start = dataclasses.replace(load_bundle("open"), stages=basic_stages())
    like = steps.untrained([train], Extensions(), start)
    # One teacher starts from `open` and one from scratch. They err on different words, so together
    # they gain nearly a point.
    afresh = steps.untrained([train], Extensions(dictionary_evidence()), matches=True)
    teacher = large.committee(
        [
            steps.large_teacher("dialect-warm", [train], like, epochs=12, networks=2, warm=True),
            steps.large_teacher("dialect-afresh", [train], afresh, epochs=20, networks=2),
        ]
    )
    raw = [*texts.dialects(), *splicing.splice(train, steps.scaled(60_000), 1)]
    labelled = steps.text("dialect-raw", distillation.label, teacher, raw)
    student = steps.run(
        "dialect-student",
        [labelled, *[train] * _GOLD_COPIES],
        dev=dev,
        init=start,
        epochs=6,
        dropout=STUDENT_DROPOUT,
        careless=0.2,
    )
    # Its rules and forms are counted on the tweets, and not on what the teacher made of them.
    return dataclasses.replace(student, shapes=like.shapes, forms=like.forms)
