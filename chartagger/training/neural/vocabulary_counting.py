"""Learning what the network is shown of a word: its characters, pieces, row and vectors."""

from __future__ import annotations

import dataclasses
import functools
import io
from collections import Counter
from collections.abc import Iterator, Sequence

import sentencepiece

from chartagger.errors import ChartaggerError
from chartagger.files import FilePath
from chartagger.models.neural.model import NeuralModel
from chartagger.models.neural.vectors import WordVectors
from chartagger.models.neural.vocabularies import Inputs, spelling
from chartagger.pipeline.loading import load_bundle
from chartagger.progress import track
from chartagger.text.blocks import split_blocks
from chartagger.text.decoding import read_text
from chartagger.text.normalize import normalize
from chartagger.text.tokens import find_tokens
from chartagger.training.neural.vector_counting import count_vectors
from chartagger.training.options import NeuralOptions

_MAX_PIECES = 8000
_FEWEST_LONGER_PIECES = 1000
_MAX_WORDS = 20_000


def learn_inputs(counts: Counter[str], options: NeuralOptions, init: NeuralModel | None) -> Inputs:
    """The vocabularies for a corpus with these word counts."""
    if bool(init) + bool(options.raw) + bool(options.vectors) > 1:
        raise ChartaggerError("--init, --raw and --vectors each bring word vectors: give only one")
    if not options.lexical and (init or options.raw or options.vectors):
        raise ChartaggerError("word vectors are lexical: leave out --no-lexical")
    if init:
        start = init.inputs
    elif options.vectors:
        lender = load_bundle(options.vectors).model
        if not isinstance(lender, NeuralModel):
            raise ChartaggerError(f"{options.vectors} has no word vectors: name a neural model")
        start = dataclasses.replace(
            lender.inputs, characters=[], words=[], matches=None, choices=None
        )
    else:
        vectors, raw_counts = _read_raw(options.raw)
        start = Inputs([], [], _learn_pieces(counts + raw_counts, options.lexical), vectors)
    return _extended(start, counts, options.lexical)


def _learn_pieces(counts: Counter[str], lexical: bool) -> bytes:
    model = io.BytesIO()
    common = counts.most_common(150_000)
    # Each character is a piece, and a script such as Chinese has thousands.
    characters = len({char for word, _ in common for char in word})
    # Square roots stop a few very common words from using up the pieces.
    rows = (f"{word}\t{round(count**0.5)}" for word, count in common)
    sentencepiece.SentencePieceTrainer.train(
        sentence_iterator=rows,
        model_writer=model,
        input_format="tsv",
        vocab_size=max(_MAX_PIECES, characters + _FEWEST_LONGER_PIECES),
        hard_vocab_limit=False,
        # Without whole words as inputs, no piece may be long enough to stand for one.
        max_sentencepiece_length=8 if lexical else 3,
        normalization_rule_name="identity",
        num_threads=1,
        minloglevel=2,
    )
    return model.getvalue()


def _extended(inputs: Inputs, counts: Counter[str], lexical: bool) -> Inputs:
    """The inputs, with rows added for a corpus's new characters and repeated words."""
    characters = sorted({char for word in counts for char in word} - set(inputs.characters))
    known = set(inputs.words)
    repeated = [word for word, count in counts.most_common(_MAX_WORDS) if count > 1]
    words = [word for word in repeated if word not in known] if lexical else []
    return dataclasses.replace(
        inputs, characters=inputs.characters + characters, words=inputs.words + words
    )


def _read_raw(paths: Sequence[FilePath]) -> tuple[WordVectors, Counter[str]]:
    """Word vectors and word counts from files of unlabelled text."""
    counts: Counter[str] = Counter()
    plain = functools.lru_cache(1 << 20)(lambda token: spelling(normalize(token)))

    def lines() -> Iterator[list[str]]:
        for path in paths:
            blocks = split_blocks(read_text(path), lines=True)
            title = f"reading {path}"
            for block in track(blocks, title, unit="chars", size=lambda block: len(block.text)):
                for line in block.text.splitlines():
                    tokens = (line[start:end] for start, end in find_tokens(line))
                    words = list(filter(None, map(plain, tokens)))
                    counts.update(words)
                    yield words

    return count_vectors(lines), counts
