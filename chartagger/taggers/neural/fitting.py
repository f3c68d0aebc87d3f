"""Training the network: epochs, the dev score, checkpoints and calibration."""

from __future__ import annotations

import dataclasses
import functools
import hashlib
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import torch

from chartagger.errors import ChartaggerError
from chartagger.files import FilePath, write_atomically
from chartagger.labels import follows
from chartagger.progress import notify, track
from chartagger.taggers.bundle import Bundle
from chartagger.taggers.model import Arrays, Batch, Example, Job, Search
from chartagger.taggers.neural.batches import group
from chartagger.taggers.neural.inputs import Inputs, spelling
from chartagger.taggers.neural.learner import Learner, one_cycle
from chartagger.taggers.neural.matches import SegmentMatches
from chartagger.taggers.neural.options import NeuralOptions
from chartagger.taggers.neural.vectors import WordVectors, count_vectors
from chartagger.taggers.shipped import find_model
from chartagger.text.blocks import split_blocks
from chartagger.text.decoding import read_text
from chartagger.text.normalize import normalize
from chartagger.text.tokens import find_tokens

if TYPE_CHECKING:
    from chartagger.taggers.neural.model import NeuralModel

_USUAL_EPOCHS = 16
_FEWEST_STEPS = 800
_MOST_EPOCHS = 100
_DEV_SENTENCES_AT_ONCE = 300
_SHARPNESS_GRID = np.arange(0.25, 1.21, 0.05)


def fit(job: Job, options: NeuralOptions, kind: type[NeuralModel]) -> NeuralModel:
    init = job.init if isinstance(job.init, kind) else None
    counts = Counter(spelling(word) for example in job.train for word in example.words)
    inputs = _inputs(counts, options, init)
    if options.matches and options.lexical and not init:
        labelled = (pair for example in job.train for pair in example.labelled())
        inputs = dataclasses.replace(inputs, matches=SegmentMatches.count(labelled, job.tags))
    torch.manual_seed(job.seed)
    learner = Learner(inputs, job.tags, counts, options, init)
    # A small corpus gets smaller batches and more epochs, or it would get too few steps.
    batch_tokens = min(options.batch_tokens, max(100, counts.total() // 80))
    needed = _FEWEST_STEPS * batch_tokens // counts.total()
    epochs = options.epochs or min(_MOST_EPOCHS, max(_USUAL_EPOCHS, needed))

    def model_of(weights: Arrays) -> NeuralModel:
        return kind(job.tags, inputs, weights, learner.network.scheme)

    fingerprint = _fingerprint(job, options) if job.checkpoint else ""
    done, best_score, best = 0, -1.0, learner.weights()
    if job.resume and job.checkpoint:
        saved = _read_checkpoint(job.checkpoint, fingerprint)
        learner.resume(saved["learner"])
        done, best_score = saved["epoch"], saved["score"]
        best = {name: tensor.numpy() for name, tensor in saved["best"].items()}
        notify(f"resuming after epoch {done}")
    for epoch in range(done + 1, epochs + 1):
        began = time.perf_counter()
        rng = np.random.default_rng([job.seed, epoch])
        batches = group(job.train, batch_tokens, rng)
        losses: list[float] = []
        for batch in track(batches, f"epoch {epoch}/{epochs}", unit="batches", total=len(batches)):
            progress = (epoch - 1 + len(losses) / len(batches)) / epochs
            losses.append(learner.step(batch, options.learning_rate * one_cycle(progress), rng))
        if not np.isfinite(losses).all():
            raise ChartaggerError("training diverged: give a lower --learning-rate")
        weights = learner.weights()
        score = float(_judge(model_of(weights), job.dev)[0].mean()) if job.dev else 0.0
        if score >= best_score:
            best_score, best = score, weights
        on_dev = f", dev tokens right {100 * score:.2f}" if job.dev else ""
        seconds = time.perf_counter() - began
        notify(f"epoch {epoch}/{epochs}: loss {np.mean(losses):.4f}{on_dev} ({seconds:.0f} s)")
        if job.checkpoint:
            kept = {name: torch.from_numpy(array) for name, array in best.items()}
            state = {"epoch": epoch, "score": best_score, "best": kept, "learner": learner.state()}
            with write_atomically(job.checkpoint) as stream:
                torch.save(state | {"fingerprint": fingerprint}, stream)
    return calibrated(model_of(best), job.dev, _SHARPNESS_GRID) if job.dev else model_of(best)


def calibrated(model: NeuralModel, dev: list[Example], factors: Iterable[float]) -> NeuralModel:
    """The model with its scores scaled by the factor that makes its confidence truest on dev."""
    candidates = (
        type(model)(model.tags, model.inputs, _sharpened(model.weights, factor), model.scheme)
        for factor in factors
    )
    return min(candidates, key=lambda candidate: _surprise(*_judge(candidate, dev)))


def _inputs(counts: Counter[str], options: NeuralOptions, init: NeuralModel | None) -> Inputs:
    if bool(init) + bool(options.raw) + bool(options.vectors) > 1:
        raise ChartaggerError("--init, --raw and --vectors each bring word vectors: give only one")
    if not options.lexical and (init or options.raw or options.vectors):
        raise ChartaggerError("word vectors are lexical: leave out --no-lexical")
    if init:
        return init.inputs.extended(counts, lexical=True)
    if options.vectors:
        lent = getattr(Bundle.load(find_model(options.vectors)).model, "inputs", None)
        if not isinstance(lent, Inputs):
            raise ChartaggerError(f"{options.vectors} has no word vectors: name a neural model")
        return Inputs([], [], lent.piece_model, lent.vectors).extended(counts, lexical=True)
    vectors, raw_counts = _read_raw(
        [options.raw] if isinstance(options.raw, str | Path) else options.raw
    )
    return Inputs.learn(counts, raw_counts, vectors, lexical=options.lexical)


def _read_raw(paths: Sequence[FilePath]) -> tuple[WordVectors, Counter[str]]:
    counts: Counter[str] = Counter()
    plain = functools.lru_cache(1 << 20)(lambda token: spelling(normalize(token)))

    def lines() -> Iterator[list[str]]:
        for path in paths:
            blocks = split_blocks(read_text(path), lines=True)
            for block in track(blocks, f"reading {path}", unit="chars", size=lambda b: len(b.text)):
                for line in block.text.splitlines():
                    words = list(filter(None, (plain(line[a:b]) for a, b in find_tokens(line))))
                    counts.update(words)
                    yield words

    return count_vectors(lines), counts


def _judge(model: NeuralModel, dev: list[Example]) -> tuple[Any, Any]:
    """Whether each labelled dev word is tagged right, and the confidence in it."""
    verdicts = []
    for first in range(0, len(dev), _DEV_SENTENCES_AT_ONCE):
        examples = dev[first : first + _DEV_SENTENCES_AT_ONCE]
        decoded = model.decode(Batch.of(example.words for example in examples), Search())
        targets = (target for example in examples for target in example.targets)
        rows = zip(decoded.readings, targets, decoded.confidences or (), strict=True)
        verdicts += [(follows(found, target), chance) for found, target, chance in rows if target]
    right, confidence = np.array(verdicts).reshape(-1, 2).T
    return right, confidence


def _surprise(right: Any, confidence: Any) -> float:
    """The log loss of the confidences as forecasts of being right."""
    return float(-np.log(np.where(right, confidence, 1 - confidence) + 1e-6).mean())


def _sharpened(weights: Arrays, factor: float) -> Arrays:
    """Scaling every score changes the probabilities and not the best path."""
    return {
        name: (array * factor).astype(array.dtype) if name.startswith(("labels", "crf")) else array
        for name, array in weights.items()
    }


def _fingerprint(job: Job, options: NeuralOptions) -> str:
    digest = hashlib.sha256(repr((job.seed, dataclasses.replace(options, device=""))).encode())
    for example in job.train + job.dev:
        digest.update(repr(example).encode())
    return digest.hexdigest()


def _read_checkpoint(path: Path, fingerprint: str) -> dict[str, Any]:
    if not path.exists():
        raise ChartaggerError(f"there is no {path} to resume from: train without --resume")
    try:
        saved: dict[str, Any] = torch.load(path, map_location="cpu", weights_only=True)
        matches = saved["fingerprint"] == fingerprint
    except Exception as error:
        raise ChartaggerError(f"{path} is damaged: train without --resume") from error
    if not matches:
        raise ChartaggerError(
            f"{path} comes from other data or options: repeat that command, or leave out --resume"
        )
    return saved
