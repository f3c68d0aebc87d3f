"""The steps that a recipe builds a shipped model in."""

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
from scripts.recipes import entities
from scripts.recipes.hashing import STEP, digest
from scripts.recipes.networks import with_evidence
from scripts.recipes.teachers import large
from scripts.recipes.teachers.entities import EntityTeacher, Marked

# A third quicker than the usual width, and as right once it has had a teacher.
NARROW = 64
STUDENT_DROPOUT = 0.15
_STUDENT_BATCH_TOKENS = 1200
_FINAL_OPTIONS = {"epochs": 4, "learning_rate": 2e-3}
_TRIAL_TOKENS = 300

# From the name of a step and some untagged sentences.
Labeller = Callable[[str, list[Sentence]], Document]


class Dataset(NamedTuple):
    """A source for a student: labelled sentences, or lines of vowelled text."""

    text: Document | list[str]
    # The passes over it in an epoch, and in one of the final step if that differs.
    passes: float
    late: float | None = None
    # Whether it teaches the choice among candidates too, which takes half as long again.
    with_choice: bool = True
    # Whether it is there for its named entities.
    for_entities: bool = False
    in_dialect: bool = False

    def lately(self) -> Dataset:
        return self if self.late is None else self._replace(passes=self.late)


def dictionary_evidence() -> DictionaryEvidence:
    return DictionaryEvidence(shipped_dictionary().index)


class Steps:
    """Each step's result is kept in a folder, under the hash of its inputs.

    So an interrupted rebuild goes on, and a step whose data, options, teacher or dictionary has
    changed is done again. The code is not hashed: empty the folder after changing it.
    """

    def __init__(self, folder: Path, device: str, *, trial: bool = False) -> None:
        """A `trial` shows that a recipe runs: it makes little text, and trains for one epoch."""
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self._device, self._trial = folder, device, trial

    def scaled(self, tokens: int) -> int:
        """How many tokens to generate."""
        return _TRIAL_TOKENS if self._trial else tokens

    def epochs(self, count: int) -> int:
        return 1 if self._trial else count

    def _path(self, name: str, ending: str, *inputs: object) -> Path:
        return self.folder / f"{name}-{digest(DICTIONARY, *inputs)}{ending}"

    def text(self, name: str, label: Callable[..., Document], *inputs: object) -> Document:
        """`label(*inputs)`, which is called only if the step has not been done."""
        path = self._path(name, ".json", *inputs)
        if not path.exists():
            notify(f"== {name}")
            rows = [
                ([(t.text, [part[:3] for part in t.parts]) for t in s.tokens], s.entity_spans)
                for s in label(*inputs).sentences
            ]
            write_text(path, [json.dumps(rows, ensure_ascii=False)])
        sentences = []
        for words, spans in json.loads(path.read_bytes()):
            sentence = Sentence.from_parts(
                (text, tuple(Part(*p) for p in ps)) for text, ps in words
            )
            sentence.entity_spans = spans and [EntitySpan(*span) for span in spans]
            sentences.append(sentence)
        return Document.from_sentences(sentences)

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
        """A network trained on the tags of `data`."""
        fit = functools.partial(train_neural.train, added=added)
        return load_bundle(self._train(name, data, dev, init, seed, options, fit, added))

    def student(
        self, name: str, datasets: list[Dataset], *, dev: Document, epochs: int, **options: Any
    ) -> Bundle:
        """A network of the shipped size with a chooser, trained on all that the datasets tell.

        A short final step follows, in which the datasets have their `late` weights.
        """
        first = self.taught(
            f"{name}-student", datasets, dev, None, self.afresh() | options | {"epochs": epochs}
        )
        late = [dataset.lately() for dataset in datasets]
        return self.taught(f"{name}-final", late, dev, first, options | _FINAL_OPTIONS)

    def taught(
        self,
        name: str,
        datasets: list[Dataset],
        dev: Document,
        init: Bundle | None,
        options: dict[str, Any],
    ) -> Bundle:
        """A network that is trained on datasets. `init` may have had an earlier dictionary."""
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
        """A model whose only use is to lend the Wikipedia vectors and pieces to the others."""
        sentences = corpora.everyday()
        options = {"raw": corpora.wikipedia(), "epochs": 1}
        return self._train(
            "vectors", [sentences], sentences, None, 1, options, train_neural.train, None
        )

    def afresh(self) -> dict[str, Any]:
        """The options for a network of the shipped size that starts from the vectors alone."""
        return {"vectors": self.vectors(), "matches": False, "width": NARROW}

    def untrained(
        self, data: list[Document], added: Extensions, init: Bundle | None = None, **options: Any
    ) -> Bundle:
        """A model with the tags, vocabularies and rules of a corpus, for a teacher to copy."""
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
        self, name: str, base: Bundle, gold: list[Marked], **options: Any
    ) -> Labeller:
        """The function that labels a text with its entities, and keeps the result."""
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
    """With `analysis_confidence` calibrated on a text that has vowels."""
    return with_calibrated_choice(
        student, to_examples(dev.sentences, student.shapes, with_annotations=True)
    )


def _examples(dataset: Dataset, shapes: ShapeRules) -> list[Example]:
    if not isinstance(dataset.text, Document):
        return vowelled_examples(dataset.text, shapes)
    if dataset.for_entities:
        return entities.examples(dataset.text.sentences, shapes)
    return to_examples(
        dataset.text.sentences,
        shapes,
        with_annotations=dataset.with_choice,
        in_dialect=dataset.in_dialect,
    )


def _tags_only(document: Document) -> Document:
    """Without a corpus's lemmas, which `train` would store to come before the dictionary's."""
    sentences = (
        Sentence.from_parts(
            (it.text, tuple(part._replace(morphology=None) for part in it.parts))
            for it in own.tokens
        )
        for own in document.sentences
    )
    return Document.from_sentences(sentences)
