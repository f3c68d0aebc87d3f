"""The network's vocabularies: characters, words, SentencePiece pieces and word vectors."""

from __future__ import annotations

import io
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import sentencepiece
from numpy.typing import NDArray

from chartagger.taggers.model import Arrays, nest, pack_words, unnest, unpack_words
from chartagger.taggers.neural.conventions import Conventions
from chartagger.taggers.neural.matches import SegmentMatches
from chartagger.taggers.neural.vectors import WordVectors

Indices = NDArray[np.intp]

UNKNOWN = 0
_MAX_PIECES = 8000
_MAX_WORDS = 20_000
# SentencePiece is quicker on a list, but starts a thread for it, which can take a millisecond.
_WORTH_A_THREAD = 200
_ZEROS = str.maketrans("123456789", "0" * 9)


def spelling(word: str) -> str:
    """All digits are alike to the network, but for a lone zero, which may be a mistyped dot."""
    if word == "0":
        return "٠"
    return word if word.isalpha() else word.translate(_ZEROS)


@dataclass
class Inputs:
    characters: list[str]
    words: list[str]
    piece_model: bytes
    vectors: WordVectors
    matches: SegmentMatches | None = None
    conventions: Conventions | None = None

    @classmethod
    def learn(
        cls, counts: Counter[str], raw_counts: Counter[str], vectors: WordVectors, *, lexical: bool
    ) -> Inputs:
        """`counts` are of the training words, and `raw_counts` of any other text."""
        model = io.BytesIO()
        # Square roots stop a few very common words from using up the pieces.
        rows = (f"{w}\t{round(n**0.5)}" for w, n in (counts + raw_counts).most_common(150_000))
        sentencepiece.SentencePieceTrainer.train(
            sentence_iterator=rows,
            model_writer=model,
            input_format="tsv",
            vocab_size=_MAX_PIECES,
            hard_vocab_limit=False,
            # Without whole words as inputs, no piece may be long enough to stand for one.
            max_sentencepiece_length=8 if lexical else 3,
            normalization_rule_name="identity",
            num_threads=1,
            minloglevel=2,
        )
        return cls([], [], model.getvalue(), vectors).extended(counts, lexical=lexical)

    def extended(self, counts: Counter[str], *, lexical: bool) -> Inputs:
        """With rows added for a corpus's new characters and repeated words."""
        characters = sorted({char for word in counts for char in word} - set(self.characters))
        repeated = [word for word, count in counts.most_common(_MAX_WORDS) if count > 1]
        words = [word for word in repeated if word not in self._word_rows] if lexical else []
        return replace(self, characters=self.characters + characters, words=self.words + words)

    def store(self) -> Arrays:
        return {
            "characters": pack_words(self.characters),
            "words": pack_words(self.words),
            "pieces": np.frombuffer(self.piece_model, np.uint8),
            **nest("vectors", self.vectors.arrays),
            **nest("matches", self.matches.arrays if self.matches else {}),
            **nest("conventions", self.conventions.arrays if self.conventions else {}),
        }

    @classmethod
    def restore(cls, arrays: Arrays) -> Inputs:
        return cls(
            unpack_words(arrays["characters"]),
            unpack_words(arrays["words"]),
            arrays["pieces"].tobytes(),
            WordVectors(unnest("vectors", arrays)),
            SegmentMatches(stored) if (stored := unnest("matches", arrays)) else None,
            Conventions(stored) if (stored := unnest("conventions", arrays)) else None,
        )

    @cached_property
    def pieces(self) -> sentencepiece.SentencePieceProcessor:
        return sentencepiece.SentencePieceProcessor(model_proto=self.piece_model, num_threads=1)

    @cached_property
    def _word_rows(self) -> dict[str, int]:
        return dict(zip(self.words, range(1, len(self.words) + 1), strict=True))

    @cached_property
    def _character_table(self) -> Indices:
        codes = [ord(char) for char in self.characters]
        table = np.full(max(codes) + 2, UNKNOWN, np.intp)
        table[codes] = np.arange(1, len(codes) + 1)
        return table

    def character_rows(self, words: Sequence[str]) -> Indices:
        """The characters of all the words, end to end."""
        codes = np.frombuffer("".join(words).encode("utf-32-le"), "<u4")
        return self._character_table.take(codes, mode="clip")

    def word_rows(self, words: Sequence[str]) -> Indices:
        return np.array([self._word_rows.get(word, UNKNOWN) for word in words], np.intp)

    def piece_rows(self, words: list[str]) -> list[list[int]]:
        encode = self.pieces.encode
        bags = encode(words) if len(words) >= _WORTH_A_THREAD else map(encode, words)
        return [bag or [UNKNOWN] for bag in bags]

    def vector_rows(self, words: Sequence[str]) -> Indices:
        """[words, 2]: each word's own row and its stem's."""
        return np.array([self.vectors.rows(word) for word in words], np.intp).reshape(-1, 2)
