"""Training a tagger, and adapting one to unlabelled text."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, NoReturn

from chartagger.api.tagger import Tagger, as_pipeline, check_model
from chartagger.checks import check_optional_path, listed_corpora
from chartagger.files import FilePath
from chartagger.formats import Corpus
from chartagger.pipeline.runner import Pipeline
from chartagger.training.methods import ADAPTING, TRAINING, Method
from chartagger.training.workflow import adapt_on, train_on


def train(
    corpus: Corpus | Iterable[Corpus],
    *,
    dev: Corpus | Iterable[Corpus] | None = None,
    kind: str = "neural",
    output: FilePath | None = None,
    seed: int = 1,
    init: Tagger | FilePath | None = None,
    resume: bool = False,
    epochs: int | None = None,
    scheme: Literal["iobes", "iob"] | None = None,
    lexical: bool | None = None,
    raw: FilePath | Sequence[FilePath] | None = None,
    vectors: FilePath | None = None,
    vowelled: FilePath | Sequence[FilePath] | None = None,
    matches: bool | None = None,
    layers: int | None = None,
    width: int | None = None,
    learning_rate: float | None = None,
    dropout: float | None = None,
    batch_tokens: int | None = None,
    careless: float | None = None,
    device: str | None = None,
    penalty: float | None = None,
    iterations: int | None = None,
    order: int | None = None,
    smoothing: Literal["interpolation", "add-alpha"] | None = None,
    alpha: float | None = None,
    end_tag: bool | None = None,
    unknown: Literal["characters", "constant", "listed", "edges", "induced"] | None = None,
    gram: int | None = None,
    circumfixes: FilePath | None = None,
    first_letters: int | None = None,
    last_letters: int | None = None,
    rules: FilePath | None = None,
    trust: float | None = None,
    **options: NoReturn,
) -> Tagger:
    """Train a tagger. From `epochs` on, each keyword applies only to the kinds listed for it.

    Args:
        corpus: Tagged corpus files or documents, or just one.
        dev: Corpora on which to pick the best epoch. Without them, the `neural` kind holds out some
            training sentences.
        kind: `neural`, `maxent`, `hmm`, `rules`, `hybrid` or `frequent`.
        output: Save the model here.
        seed: The random seed.
        init: A neural model to fine-tune.
        resume: Continue from the checkpoint beside `output`.
        epochs: neural. Passes over the data. By default 16, or more for a small corpus.
        scheme: neural, maxent. The character labels. By default `iobes`.
        lexical: neural, maxent. Use whole words as inputs. On by default.
        raw: neural. Unlabelled text to compute word vectors from.
        vectors: neural. A model whose word vectors to use.
        vowelled: neural. Vowelled Arabic text, from which the model learns its own vowels.
        matches: neural. Look for known segments inside each word. On by default.
        layers: neural. BiLSTM layers over the sentence. By default 1.
        width: neural. Units in each direction of those layers. By default 96.
        learning_rate: neural. The peak learning rate. By default 0.005.
        dropout: neural. The share of units dropped in training. By default 0.3.
        batch_tokens: neural. Tokens in a training step. By default 700.
        careless: neural. The share of sentences shown with common misspellings. By default 0.
        device: neural. The PyTorch device. By default `cpu`.
        penalty: maxent. The weight of the L2 penalty. By default 0.4.
        iterations: maxent. The most L-BFGS steps. By default 100.
        order: hmm, hybrid. 2 for tag bigrams, the default, or 3 for trigrams.
        smoothing: hmm, hybrid. How transitions are smoothed. By default `interpolation`.
        alpha: hmm, hybrid. What `add-alpha` adds to each count. By default 0.01.
        end_tag: hmm, hybrid. Mark the end of a sentence with a special tag. On by default.
        unknown: hmm, hybrid. The model of unknown words. By default `characters`.
        gram: hmm, hybrid. The n-gram length of `characters`. By default 4.
        circumfixes: hmm, hybrid. The file of circumfixes for `listed`.
        first_letters: hmm, hybrid. The prefix length of `edges`. By default 2.
        last_letters: hmm, hybrid. The suffix length of `edges`. By default 1.
        rules: rules, hybrid. A rule file to use in place of the built-in one.
        trust: hybrid. The precision in training that a rule needs. By default 0.95.
        options: Any other keyword is refused, with an error that lists the valid options.

    Returns:
        The tagger.

    Raises:
        ChartaggerError: An option belongs to another kind, or has a wrong type or value; a corpus
            cannot be read or has no tags; or the kind needs an extra that is not installed.
        TypeError: A corpus is neither a path nor a document, `output` is not a path, or `init` is
            not a model.
    """
    given = _given_options(locals(), TRAINING) | options
    check_optional_path("output", output)
    check_model("init", init)
    bundle = train_on(
        listed_corpora("corpus", corpus),
        listed_corpora("dev", dev or []),
        kind=kind,
        output=output,
        seed=seed,
        init=as_pipeline(init).bundle if isinstance(init, Tagger) else init,
        resume=resume,
        options=given,
    )
    return Tagger(Pipeline(bundle))


def adapt(
    model: Tagger | FilePath,
    raw: FilePath | Iterable[FilePath],
    *,
    seed: int = 1,
    encoding: str | None = None,
    iterations: int | None = None,
    threshold: float | None = None,
    update: Literal["both", "emissions", "transitions"] | None = None,
    keep: float | None = None,
    **options: NoReturn,
) -> Tagger:
    """Fit a copy of a model to unlabelled text, by self-training or, for an HMM, Baum-Welch.

    Args:
        model: A tagger, a shipped model's name or a model file, of the `neural` or `hmm` kind.
        raw: One or more text files. The end of a line always ends a sentence.
        seed: The random seed.
        encoding: The encoding of the files. By default it is recognised.
        iterations: neural, hmm. Rounds over the text. By default 1.
        threshold: neural. The least probability of an analysis to learn from. By default 0.9.
        update: hmm. What to re-estimate. By default `both`.
        keep: hmm. The weight of the original model's counts; 0 gives no smoothing. By default 1.
        options: Any other keyword is refused, with an error that lists the valid options.

    Returns:
        The adapted tagger. `model` is unchanged.

    Raises:
        ChartaggerError: The kind cannot be adapted; an option belongs to another kind, or has a
            wrong type or value; or the files cannot be read or hold no text.
    """
    given = _given_options(locals(), ADAPTING) | options
    bundle = adapt_on(as_pipeline(model), raw, seed=seed, encoding=encoding, options=given)
    return Tagger(Pipeline(bundle))


def _given_options(arguments: Mapping[str, Any], methods: Mapping[str, Method]) -> dict[str, Any]:
    """Those of a call's arguments that are some kind's options, and were not left out."""
    names = {
        field.name for method in methods.values() for field in dataclasses.fields(method.options)
    }
    return {name: value for name, value in arguments.items() if name in names and value is not None}
