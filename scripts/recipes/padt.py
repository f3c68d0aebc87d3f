"""The recipe for `padt`, which learns from the treebank, a large teacher and vowelled text."""

from __future__ import annotations

import dataclasses

from chartagger.models.bundle import Bundle
from chartagger.training.examples import count_forms
from chartagger.training.neural.loss import Extensions
from scripts import corpora, treebank_morphology, vowelled
from scripts.recipes import partial_annotations, texts
from scripts.recipes.hamzas import with_spellings
from scripts.recipes.networks import with_dictionary
from scripts.recipes.steps import (
    Dataset,
    Steps,
    dictionary_evidence,
    with_calibration,
)
from scripts.recipes.teachers import distillation


def padt(steps: Steps) -> Bundle:
    train, dev = corpora.padt("train"), corpora.padt("dev")
    like = steps.untrained([train], Extensions(evidence=dictionary_evidence()))
    large = steps.large_teacher("padt-large", [train], like, epochs=4, networks=3)
    wikipedia = steps.text("padt-wikipedia", distillation.label, large, texts.encyclopedia(700_000))
    datasets = [
        Dataset(treebank_morphology.training_split(), 1),
        Dataset(wikipedia, 0.6, 0.3, with_choice=False),
        Dataset(partial_annotations.iahlt(), 0.5),
        Dataset(partial_annotations.everyday("train", with_names=False), 1.5),
        Dataset(vowelled.tashkeela(steps.scaled(200_000)), 0.1, 0.02),
        Dataset(vowelled.bible(), 0.1, 0.03),
        Dataset(vowelled.aljazeera(), 1),
    ]
    student = steps.student("padt", datasets, dev=dev, epochs=9)
    student = with_calibration(student, treebank_morphology.with_vowels("morph-dev"))
    tagger = dataclasses.replace(student, forms=with_spellings(count_forms(train.sentences)))
    return with_dictionary(tagger, hosts="unseen", lender="msa")
