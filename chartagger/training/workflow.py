"""Training a tagger of any kind, and adapting one to unlabelled text."""

from __future__ import annotations

import dataclasses
import os
import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from chartagger.annotators.convention_stage import conventions_of
from chartagger.arrays import pack_words
from chartagger.document import UNTAGGED, Document, Sentence
from chartagger.errors import ChartaggerError
from chartagger.files import FilePath, check_writable, refuse_overwriting
from chartagger.formats import Corpus, as_document
from chartagger.models.base import Batch, Model
from chartagger.models.bundle import Bundle, StageData, basic_stages
from chartagger.models.shapes import ShapeRules
from chartagger.models.shipped import default_model
from chartagger.pipeline.loading import load_bundle
from chartagger.pipeline.runner import Pipeline, untagged_sentences
from chartagger.progress import notify, track
from chartagger.text.blocks import line_spans, split_blocks
from chartagger.text.decoding import read_lines, read_text
from chartagger.text.forms import FormTable
from chartagger.text.normalize import is_arabic, normalize
from chartagger.training.checking import checked, make_options
from chartagger.training.choice_calibration import with_calibrated_choice
from chartagger.training.corpus_analysis import learn_analysis
from chartagger.training.examples import (
    UNANALYSED,
    Example,
    count_forms,
    to_examples,
    vowelled_examples,
)
from chartagger.training.job import AdaptJob, Job
from chartagger.training.methods import ADAPTING, training_method

MAX_TAGS = 500

_HELD_OUT_SHARE = 0.1
_MOST_HELD_OUT = 1000
_ENTITY_OPTIONS = ("epochs", "learning_rate", "dropout", "batch_tokens", "device")


def train_on(
    corpora: list[Corpus],
    dev_corpora: list[Corpus],
    read: Callable[[Corpus], Document] = as_document,
    *,
    kind: str = "neural",
    output: FilePath | None = None,
    seed: int = 1,
    init: Bundle | FilePath | None = None,
    resume: bool = False,
    options: dict[str, Any],
    fit: Callable[[Job, Any], Model] | None = None,
) -> Bundle:
    """`chartagger.train`, with the caller's way to read a corpus.

    Mistakes are caught before any corpus is read. A recipe may give `fit` in place of the kind's.
    """
    method = training_method(kind)
    settings = make_options(method.options, options, f"the {kind} kind")
    seed, resume = checked("seed", seed, 1, {"least": 0}), checked("resume", resume, False, {})
    fit = fit or method.load(f"training a {kind} model")
    for name, wanted in (("init", init is not None), ("resume", resume)):
        if wanted and name not in method.uses:
            raise ChartaggerError(f"the {kind} kind cannot use --{name}: leave it out")
    if resume and output is None:
        raise ChartaggerError("resume needs the output path of the interrupted run")
    paths = [corpus for corpus in corpora + dev_corpora if isinstance(corpus, str | os.PathLike)]
    paths += getattr(settings, "vowelled", ())
    if output is not None:
        check_writable(output)
        refuse_overwriting(output, paths)
    base = init if init is None or isinstance(init, Bundle) else load_bundle(init)
    if base and base.kind != kind:
        raise ChartaggerError(f"--init needs a {kind} model, and this one is {base.kind}")

    sentences, held_out = _sentences(map(read, corpora)), _sentences(map(read, dev_corpora))
    checkpoint = None if output is None else Path(f"{os.fspath(output)}.checkpoint")
    files = [
        os.path.basename(corpus) for corpus in corpora if isinstance(corpus, str | os.PathLike)
    ]
    if _has_only_entities(sentences):
        _check_entity_options(kind, options)
        from chartagger.training.train_entities import train_entities

        if not held_out:
            sentences, held_out = _hold_out(sentences, seed)
        base = base or load_bundle(default_model())
        bundle = train_entities(
            base, sentences, held_out, settings, seed=seed, checkpoint=checkpoint, resume=resume
        )
        history = {"entities": {"files": files, "seed": seed}, "init": base.about}
        return _saved(dataclasses.replace(bundle, about=history), output, checkpoint)
    tags = _tag_set(sentences)
    if not held_out and "dev" in method.uses:
        sentences, held_out = _hold_out(sentences, seed)
    tokens = [token for sentence in sentences for token in sentence.tokens]
    shapes, forms = ShapeRules.learn(tokens, tags), count_forms(sentences)
    same_scheme = base and set(tags) <= set(base.model.tags)
    if base and same_scheme:
        # Keep what a few sentences may happen not to show.
        tags = base.model.tags
        shapes = dataclasses.replace(base.shapes, familiar=base.shapes.familiar | shapes.familiar)
        forms = FormTable(base.forms.forms | forms.forms)
    vocabulary = pack_words(sorted({normalize(text) for text in {token.text for token in tokens}}))
    arabic = is_arabic(vocabulary.tobytes().decode())
    vowelled, vowelled_dev = _vowelled(getattr(settings, "vowelled", ()), shapes, arabic=arabic)
    examples = to_examples(sentences, shapes, with_annotations=bool(vowelled))
    dev_examples = to_examples(held_out, shapes)
    if not any(next(example.labelled(), None) for example in examples):
        raise ChartaggerError("the training data has no tagged words: check the file")
    job = Job(
        examples, dev_examples, tags, seed, shapes, vowelled, checkpoint=checkpoint, resume=resume
    )
    if base:
        job = dataclasses.replace(job, init=base.model, conventions=conventions_of(base))
    model = fit(job, settings)

    about = {
        "files": files,
        "sentences": len(sentences),
        "tokens": len(tokens),
        "seed": seed,
        "options": _recorded(settings),
        "init": base and base.about,
    }
    stages = _without_entities(base) if base else basic_stages()
    if learned := learn_analysis(
        sentences, arabic=arabic, with_network=kind == "neural", seed=seed
    ):
        stages["analysis"] = learned
    elif not arabic:
        stages.pop("analysis", None)
    elif not same_scheme or "analysis" not in stages:
        stages["analysis"] = StageData({"dictionary": True}, {})
    if arabic and base and (base_analysis := base.stages.get("analysis")):
        # A model that came from `msa` is already under its licence, and may borrow its chooser.
        inherited = {
            name: base_analysis.settings[name]
            for name in base_analysis.settings.keys() & {"lender"}
        }
        stages["analysis"] = stages["analysis"]._replace(
            settings=stages["analysis"].settings | inherited
        )
    bundle = Bundle(kind, model, shapes, forms, vocabulary, about, stages)
    if vowelled:
        bundle = with_calibrated_choice(bundle, vowelled_dev)
    return _saved(bundle, output, checkpoint)


def _saved(bundle: Bundle, output: FilePath | None, checkpoint: Path | None) -> Bundle:
    if output is not None and checkpoint:
        bundle.save(output)
        checkpoint.unlink(missing_ok=True)
    return bundle


def _has_only_entities(sentences: list[Sentence]) -> bool:
    tags = (part.tag for sentence in sentences for token in sentence.tokens for part in token.parts)
    is_marked = bool(sentences) and all(sentence.entity_spans is not None for sentence in sentences)
    return is_marked and all(tag == UNTAGGED for tag in tags)


def _check_entity_options(kind: str, options: dict[str, Any]) -> None:
    if kind != "neural":
        raise ChartaggerError(f"the {kind} kind cannot learn entities: leave out --kind")
    if unused := sorted(options.keys() - _ENTITY_OPTIONS):
        raise ChartaggerError(
            f"training on entities leaves the tagger as it is, so it has no option {unused[0]!r}; "
            f"its options are: {', '.join(_ENTITY_OPTIONS)}"
        )


def _without_entities(bundle: Bundle) -> dict[str, StageData]:
    """The stages that still hold once the encoder has changed."""
    if bundle.entity_types:
        notify("the new model finds no entities: train it on a bio file to give it a new head")
    return {name: stage for name, stage in bundle.stages.items() if name != "entities"}


def adapt_on(
    pipeline: Pipeline,
    raw: FilePath | Iterable[FilePath],
    *,
    seed: int,
    encoding: str | None,
    options: dict[str, Any],
) -> Bundle:
    """`chartagger.adapt`, for a model that is loaded."""
    bundle = pipeline.bundle
    if bundle.kind not in ADAPTING:
        raise ChartaggerError(f"a {bundle.kind} model cannot be adapted: use a neural or hmm model")
    method, purpose = ADAPTING[bundle.kind], f"adapting a {bundle.kind} model"
    settings = make_options(method.options, options, purpose)
    seed = checked("seed", seed, 1, {"least": 0})
    fit = method.load(purpose)
    paths = checked("raw", raw, (), {"type": list})
    for path in paths:
        if path == "-" or (os.path.exists(path) and not os.path.isfile(path)):
            raise ChartaggerError(f"the text is read several times, so {path} must be a file")

    def batches() -> Iterator[Batch]:
        blocks = (
            block for path in paths for block in split_blocks(read_text(path, encoding), lines=True)
        )
        for text, *_ in track(blocks, "adapting", unit="chars", size=lambda block: len(block.text)):
            lines = (text[start:end] for start, end in line_spans(text))
            sentences = [
                sentence for line in lines for sentence in untagged_sentences(line, 0, split=True)
            ]
            if (batch := pipeline.batch(sentences)).words:
                yield batch

    if next(batches(), None) is None:
        raise ChartaggerError("there is no text to adapt on: check the files")
    adapted = {"files": [os.path.basename(path) for path in paths], "options": _recorded(settings)}
    about = {"adapted": adapted, "init": bundle.about}
    model = fit(AdaptJob(bundle.model, batches, seed, conventions_of(bundle)), settings)
    return dataclasses.replace(bundle, model=model, about=about, stages=_without_entities(bundle))


def _vowelled(
    paths: Sequence[FilePath], shapes: ShapeRules, *, arabic: bool
) -> tuple[list[Example], list[Example]]:
    """The lines of vowelled text to learn from, and those that are held out to calibrate on."""
    if paths and not arabic:
        raise ChartaggerError("vowelled text needs an Arabic corpus: leave out --vowelled")
    examples = []
    for path in paths:
        if not (file_examples := vowelled_examples(read_lines(path), shapes)):
            raise ChartaggerError(f"{path} has no vowelled Arabic words: check the file")
        examples += file_examples
    count = min(_MOST_HELD_OUT, int(len(examples) * _HELD_OUT_SHARE))
    return examples[count:], examples[:count]


def _sentences(documents: Iterable[Document]) -> list[Sentence]:
    return [
        sentence for document in documents for sentence in document.sentences if sentence.tokens
    ]


def _tag_set(sentences: list[Sentence]) -> list[str]:
    analyses = {token.parts for sentence in sentences for token in sentence.tokens}
    tags = sorted({part.tag for parts in analyses for part in parts} - {UNTAGGED, UNANALYSED})
    if not tags:
        raise ChartaggerError("the training data has no tags: check the file, and --tags")
    if len(tags) > MAX_TAGS:
        raise ChartaggerError(
            f"the training data has {len(tags)} tags, and the limit is {MAX_TAGS}: "
            "merge some with --tag-map"
        )
    return tags


def _hold_out(sentences: list[Sentence], seed: int) -> tuple[list[Sentence], list[Sentence]]:
    count = min(_MOST_HELD_OUT, int(len(sentences) * _HELD_OUT_SHARE))
    chosen = set(random.Random(seed).sample(range(len(sentences)), count))
    notify(f"no dev data given: holding out {count} of the {len(sentences)} training sentences")
    kept = [sentence for index, sentence in enumerate(sentences) if index not in chosen]
    return kept, [sentences[index] for index in sorted(chosen)]


def _recorded(settings: Any) -> dict[str, Any]:
    """Options as JSON values, without the folders of the machine that they were used on."""

    def plain(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return [plain(member) for member in value]
        return os.path.basename(value) if isinstance(value, str | os.PathLike) else value

    return {name: plain(value) for name, value in vars(settings).items()}
