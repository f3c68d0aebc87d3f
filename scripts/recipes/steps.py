"""The steps that recipes are made of: labelling a text, and training a teacher or a student."""

from __future__ import annotations

import dataclasses
import functools
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from chartagger import Document, Sentence
from chartagger.document import EntitySpan, Part
from chartagger.files import write_text
from chartagger.models.base import Model
from chartagger.models.bundle import Bundle
from chartagger.models.neural.evidence import DictionaryEvidence
from chartagger.models.shapes import ShapeRules
from chartagger.morphology.dictionary import shipped_dictionary
from chartagger.pipeline.loading import load_bundle
from chartagger.progress import notify
from chartagger.shipped_files import DICTIONARY
from chartagger.training.choice_calibration import with_calibrated_choice
from chartagger.training.examples import Example, to_examples, vowelled_examples
from chartagger.training.job import Job
from chartagger.training.neural import train_neural
from chartagger.training.neural.loss import Extensions
from chartagger.training.options import NeuralOptions
from chartagger.training.sampling import Source, draw
from chartagger.training.workflow import train_on
from scripts import corpora
from scripts.named_entities import TYPES
from scripts.recipes import entity_training
from scripts.recipes.hashing import STEP, digest
from scripts.recipes.networks import with_evidence
from scripts.recipes.teachers import large
from scripts.recipes.teachers.entity_teacher import EntityCorpus, EntityTeacher

# This is a third quicker than the usual width, and as accurate once it has had a teacher.
NARROW = 64
STUDENT_DROPOUT = 0.15
_STUDENT_BATCH_TOKENS = 1200
_FINAL_OPTIONS = {"epochs": 4, "learning_rate": 2e-3}
_TRIAL_TOKENS = 300

# A function that takes the name of a step and untagged sentences, and labels their entities.
EntityLabeller = Callable[[str, list[Sentence]], Document]


class Dataset(NamedTuple):
    """A source for a student: labelled sentences, or lines of vowelled text."""

    text: Document | list[str]
    # How many passes an epoch makes over it, and how many in the final step if that differs.
    passes: float
    final_passes: float | None = None
    # Whether it teaches the choice among candidates too, which takes half as long again.
    with_choice: bool = True
    # Whether it is there for its named entities.
    for_entities: bool = False
    in_dialect: bool = False

    def with_final_passes(self) -> Dataset:
        return self if self.final_passes is None else self._replace(passes=self.final_passes)


def dictionary_evidence() -> DictionaryEvidence:
    return DictionaryEvidence(shipped_dictionary().index)


class Steps:
    """Runs a recipe's steps, and keeps each result in a folder under the hash of its inputs.

    So an interrupted rebuild goes on, and a step whose data, options, teacher or dictionary has
    changed is done again. The code is not hashed: empty the folder after changing it.
    """

    def __init__(self, folder: Path, device: str, *, trial: bool = False) -> None:
        """A `trial` shows that a recipe runs: it makes little text, and trains for one epoch."""
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self._device, self._trial = folder, device, trial

    def scaled(self, tokens: int) -> int:
        """Return how many tokens to generate: the number given, or only a few in a trial."""
        return _TRIAL_TOKENS if self._trial else tokens

    def epochs(self, count: int) -> int:
        return 1 if self._trial else count

    def _path(self, name: str, ending: str, *inputs: object) -> Path:
        return self.folder / f"{name}-{digest(DICTIONARY, *inputs)}{ending}"

    def text(self, name: str, label: Callable[..., Document], *inputs: object) -> Document:
        """Return `label(*inputs)`, which is called only if the step has not been done."""
        path = self._path(name, ".json", *inputs)
        if not path.exists():
            notify(f"== {name}")
            rows = list(map(_to_row, label(*inputs).sentences))
            write_text(path, [json.dumps(rows, ensure_ascii=False)])
        return Document.from_sentences([_from_row(row) for row in json.loads(path.read_bytes())])

    def run(
        self,
        name: str,
        data: list[Document],
        *,
        dev: Document,
        init: Bundle | None = None,
        seed: int = 1,
        added: Extensions | None = None,
        **options: Any,
    ) -> Bundle:
        """Train a network on the tags of `data`."""
        fit = functools.partial(train_neural.train, added=added)
        return load_bundle(self._train(name, data, dev, init, seed, options, fit, added))

    def student(
        self, name: str, datasets: list[Dataset], *, dev: Document, epochs: int, **options: Any
    ) -> Bundle:
        """Train a network of the shipped size, with a chooser, on all that the datasets annotate.

        A short final step follows, in which the datasets have their `final_passes`.
        """
        first = self.train_on_datasets(
            f"{name}-student", datasets, dev, None, self.afresh() | options | {"epochs": epochs}
        )
        final = [dataset.with_final_passes() for dataset in datasets]
        return self.train_on_datasets(f"{name}-final", final, dev, first, options | _FINAL_OPTIONS)

    def train_on_datasets(
        self,
        name: str,
        datasets: list[Dataset],
        dev: Document,
        init: Bundle | None,
        options: dict[str, Any],
    ) -> Bundle:
        """Train a network on a mix of datasets. `init` may have had an earlier dictionary."""
        options = {"dropout": STUDENT_DROPOUT, "batch_tokens": _STUDENT_BATCH_TOKENS} | options
        types = len(TYPES) * any(dataset.for_entities for dataset in datasets)

        def fit(job: Job, settings: NeuralOptions) -> Model:
            sources = [
                Source(_examples(dataset, job.shapes), dataset.passes) for dataset in datasets
            ]
            sampler = functools.partial(draw, sources, job.seed)
            # The vocabularies go by what is drawn, and not by the size of each source.
            job = dataclasses.replace(job, train=sampler(1) + sampler(2))
            added = Extensions(dictionary_evidence(), entity_types=types, sampler=sampler)
            return train_neural.train(job, settings, added)

        texts = (dataset.text for dataset in datasets if not dataset.for_entities)
        tagged = [text for text in texts if isinstance(text, Document)]
        init = init and with_evidence(init, dictionary_evidence())
        return load_bundle(
            self._train(name, tagged, dev, init, 1 + bool(init), options, fit, datasets)
        )

    def _train(
        self,
        name: str,
        data: list[Document],
        dev: Document,
        init: Bundle | None,
        seed: int,
        options: dict[str, Any],
        fit: Callable[[Job, NeuralOptions], Model],
        further_inputs: object,
    ) -> Path:
        options = self._shortened(options)
        path = self._path(name, ".model", data, dev, init, seed, options, further_inputs)
        if not path.exists():
            notify(f"== {name}")
            train_on(
                list(map(_tags_only, data)),
                [dev],
                output=path,
                seed=seed,
                init=init,
                resume=Path(f"{path}.checkpoint").exists(),
                options=options | {"device": self._device},
                fit=fit,
            )
        return path

    def vectors(self) -> Path:
        """Return the path of a model that only lends its Wikipedia vectors and pieces to others."""
        sentences = corpora.everyday()
        options = {"raw": corpora.wikipedia(), "epochs": 1}
        return self._train(
            "vectors", [sentences], sentences, None, 1, options, train_neural.train, None
        )

    def afresh(self) -> dict[str, Any]:
        """Return the options for a network of the shipped size that starts from the vectors."""
        return {"vectors": self.vectors(), "matches": False, "width": NARROW}

    def untrained(
        self, data: list[Document], added: Extensions, init: Bundle | None = None, **options: Any
    ) -> Bundle:
        """Make a model with the tags, vocabularies and rules of a corpus, for a teacher to copy."""
        data = list(map(_tags_only, data))
        fit = functools.partial(train_neural.untrained, added=added)
        return train_on(
            [*data],
            [data[-1]],
            init=init,
            options=options if init else self.afresh() | options,
            fit=fit,
        )

    def entity_teacher(
        self, name: str, base: Bundle, gold: list[EntityCorpus], **options: Any
    ) -> EntityLabeller:
        """Return a function that labels a text's entities, and keeps the result as a step.

        The teacher is trained only when a text has to be labelled.
        """
        options = self._shortened(options)
        path = self._path(name, "", base, gold, options)
        teacher = functools.cache(lambda: EntityTeacher(base, gold, path, **options))

        def label(sentences: list[Sentence], _: str) -> Document:
            return teacher().label(sentences)

        return lambda step, sentences: self.text(f"{name}-{step}", label, sentences, path.name)

    def large_teacher(
        self, name: str, data: list[Document], like: Bundle, **options: Any
    ) -> Bundle:
        options = self._shortened(options)
        path = self._path(name, "", data, like, options)
        return dataclasses.replace(
            large.train(data, like, path, **options), about={STEP: path.name}
        )

    def _shortened(self, options: dict[str, Any]) -> dict[str, Any]:
        once = {name: 1 for name in ("epochs", "networks") if self._trial and name in options}
        return options | once


def with_calibration(student: Bundle, dev: Document) -> Bundle:
    """Calibrate a student's `analysis_confidence` on a text that has vowels."""
    return with_calibrated_choice(
        student, to_examples(dev.sentences, student.shapes, with_annotations=True)
    )


def _to_row(sentence: Sentence) -> list[Any]:
    """Return what is kept of a sentence: its tokens' cuts, forms and tags, and its entities."""
    words = [(token.text, [part[:3] for part in token.parts]) for token in sentence.tokens]
    return [words, sentence.entity_spans]


def _from_row(row: list[Any]) -> Sentence:
    words, spans = row
    sentence = Sentence.from_parts(
        (text, tuple(Part(*part) for part in parts)) for text, parts in words
    )
    sentence.entity_spans = spans and [EntitySpan(*span) for span in spans]
    return sentence


def _examples(dataset: Dataset, shapes: ShapeRules) -> list[Example]:
    if not isinstance(dataset.text, Document):
        return vowelled_examples(dataset.text, shapes)
    if dataset.for_entities:
        return entity_training.examples(dataset.text.sentences, shapes)
    return to_examples(
        dataset.text.sentences,
        shapes,
        with_annotations=dataset.with_choice,
        in_dialect=dataset.in_dialect,
    )


def _tags_only(document: Document) -> Document:
    """Drop a corpus's morphology, which training would store and prefer to the dictionary's."""
    sentences = (
        Sentence.from_parts(
            (token.text, tuple(part._replace(morphology=None) for part in token.parts))
            for token in sentence.tokens
        )
        for sentence in document.sentences
    )
    return Document.from_sentences(sentences)
