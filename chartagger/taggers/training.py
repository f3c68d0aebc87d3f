"""Training a tagger of any kind, and adapting one to unlabelled text."""

from __future__ import annotations

import dataclasses
import os
import random
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from chartagger import formats
from chartagger.document import UNTAGGED, Document, Sentence
from chartagger.errors import ChartaggerError, import_extra
from chartagger.files import FilePath, check_writable, refuse_overwriting
from chartagger.formats import Corpus
from chartagger.progress import notify, track
from chartagger.taggers.bundle import Bundle
from chartagger.taggers.examples import UNANALYSED, count_forms, to_examples
from chartagger.taggers.kinds import model_class
from chartagger.taggers.model import Batch, Job, Model, make_options, pack_words
from chartagger.taggers.pipeline import untagged_sentences
from chartagger.taggers.shapes import ShapeRules
from chartagger.taggers.tagger import Tagger, pipeline_of, tagger_of
from chartagger.text.blocks import line_spans, split_blocks
from chartagger.text.decoding import read_text
from chartagger.text.forms import FormTable
from chartagger.text.normalize import normalize

MAX_TAGS = 500

_HELD_OUT_SHARE = 0.1
_MOST_HELD_OUT = 1000


def train(
    corpus: Corpus | Iterable[Corpus],
    *,
    dev: Corpus | Iterable[Corpus] | None = None,
    kind: str = "neural",
    output: FilePath | None = None,
    seed: int = 1,
    init: Tagger | FilePath | None = None,
    resume: bool = False,
    **options: Any,
) -> Tagger:
    """Train a tagger on corpus files or documents, and save it if `output` is given.

    A kind that needs `dev` holds some sentences out without it. `init` is a model to fine-tune.
    `resume` goes on from the checkpoint beside `output`. The other keywords are the kind's own.
    """
    return train_on(
        formats.as_list(corpus),
        formats.as_list(dev or []),
        formats.as_document,
        kind=kind,
        output=output,
        seed=seed,
        init=init,
        resume=resume,
        options=options,
    )


def train_on(
    corpora: list[Corpus],
    dev_corpora: list[Corpus],
    read: Callable[[Corpus], Document],
    *,
    kind: str,
    output: FilePath | None,
    seed: int,
    init: Tagger | FilePath | None,
    resume: bool,
    options: dict[str, Any],
) -> Tagger:
    """`train`, with the caller's way to read a corpus. Mistakes are caught before any is read."""
    model_type = model_class(kind)
    settings = make_options(model_type.Options, options, f"the {kind} kind")
    _check_installed(model_type, f"training a {kind} model")
    for name, wanted in (("init", init is not None), ("resume", resume)):
        if wanted and name not in model_type.supports:
            raise ChartaggerError(f"the {kind} kind cannot use --{name}: leave it out")
    if resume and output is None:
        raise ChartaggerError("resume needs the output path of the interrupted run")
    if seed < 0:
        raise ChartaggerError(f"seed: expected at least 0, got {seed}")
    paths = [it for it in corpora + dev_corpora if isinstance(it, str | os.PathLike)]
    if output is not None:
        check_writable(output)
        refuse_overwriting(output, paths)
    base = None if init is None else pipeline_of(init).bundle
    if base and base.kind != kind:
        raise ChartaggerError(f"--init needs a {kind} model, and this one is {base.kind}")

    sentences, held_out = _sentences(map(read, corpora)), _sentences(map(read, dev_corpora))
    tags = _tag_set(sentences)
    if not held_out and "dev" in model_type.supports:
        sentences, held_out = _hold_out(sentences, seed)
    tokens = [token for sentence in sentences for token in sentence.tokens]
    shapes, forms = ShapeRules.learn(tokens, tags), count_forms(sentences)
    if base and set(tags) <= set(base.model.tags):
        # The same scheme: keep what a few sentences may happen not to show.
        tags = base.model.tags
        shapes = dataclasses.replace(base.shapes, familiar=base.shapes.familiar | shapes.familiar)
        forms = FormTable(base.forms.forms | forms.forms)
    checkpoint = None if output is None else Path(f"{os.fspath(output)}.checkpoint")
    examples, dev_examples = to_examples(sentences, shapes), to_examples(held_out, shapes)
    if not any(next(example.labelled(), None) for example in examples):
        raise ChartaggerError("the training data has no tagged words: check the file")
    job = Job(examples, dev_examples, tags, seed, base.model if base else None, checkpoint, resume)
    model = model_type.train(job, settings)

    about = {
        "files": [os.path.basename(it) for it in corpora if isinstance(it, str | os.PathLike)],
        "sentences": len(sentences),
        "tokens": len(tokens),
        "seed": seed,
        "options": _recorded(settings),
        "init": base and base.about,
    }
    vocabulary = pack_words(sorted({normalize(text) for text in {token.text for token in tokens}}))
    tagger = tagger_of(Bundle(kind, model, shapes, forms, vocabulary, about))
    if output is not None and checkpoint:
        tagger.save(output)
        checkpoint.unlink(missing_ok=True)
    return tagger


def adapt(
    model: Tagger | FilePath,
    raw: FilePath | Iterable[FilePath],
    *,
    seed: int = 1,
    encoding: str | None = None,
    **options: Any,
) -> Tagger:
    """A copy of a model, fitted to files of unlabelled text. No sentence runs over a line's end."""
    pipeline = pipeline_of(model)
    bundle = pipeline.bundle
    if "adapt" not in bundle.model.supports:
        raise ChartaggerError(f"a {bundle.kind} model cannot be adapted: use a neural or hmm model")
    settings = make_options(bundle.model.AdaptOptions, options, f"adapting a {bundle.kind} model")
    _check_installed(type(bundle.model), f"adapting a {bundle.kind} model")
    paths = [raw] if isinstance(raw, str | os.PathLike) else list(raw)
    for path in paths:
        if path == "-" or (os.path.exists(path) and not os.path.isfile(path)):
            raise ChartaggerError(f"the text is read several times, so {path} must be a file")

    def batches() -> Iterator[Batch]:
        blocks = (b for path in paths for b in split_blocks(read_text(path, encoding), lines=True))
        for text, *_ in track(blocks, "adapting", unit="chars", size=lambda block: len(block.text)):
            lines = (text[start:end] for start, end in line_spans(text))
            sentences = [it for line in lines for it in untagged_sentences(line, 0, split=True)]
            if (batch := pipeline.batch(sentences)).words:
                yield batch

    if next(batches(), None) is None:
        raise ChartaggerError("there is no text to adapt on: check the files")
    adapted = {"files": [os.path.basename(path) for path in paths], "options": _recorded(settings)}
    about = {"adapted": adapted, "init": bundle.about}
    model_after = bundle.model.adapt(batches, settings, seed)
    return tagger_of(dataclasses.replace(bundle, model=model_after, about=about))


def _check_installed(model_type: type[Model], purpose: str) -> None:
    if model_type.needs:
        import_extra(model_type.needs[0], extra=model_type.needs[1], purpose=purpose)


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
            return [plain(item) for item in value]
        return os.path.basename(value) if isinstance(value, str | os.PathLike) else value

    return {name: plain(value) for name, value in vars(settings).items()}
