"""The network's vocabularies: characters, words, SentencePiece pieces and word vectors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import sentencepiece

from chartagger.arrays import Arrays, Indices, nest, pack_words, unnest, unpack_words
from chartagger.caching import cached_property
from chartagger.models.neural.chooser import ChoiceTables
from chartagger.models.neural.evidence import DictionaryEvidence
from chartagger.models.neural.matches import SegmentMatches
from chartagger.models.neural.vectors import WordVectors

UNKNOWN = 0
# SentencePiece is quicker on a list, but starts a thread for it, which can take a millisecond.
_WORTH_A_THREAD = 200
_ZEROS = str.maketrans("123456789", "0" * 9)


def spelling(word: str) -> str:
    """The word as the network sees it, with every digit as 0.

    A lone zero is kept apart from other numbers, since it may be a mistyped full stop.
    """
    if word == "0":
        return "٠"
    return word if word.isalpha() else word.translate(_ZEROS)


@dataclass
class Inputs:
    """The tables that turn words into the network's inputs. Row 0 is for an unknown string."""

    characters: list[str]
    words: list[str]
    piece_model: bytes
    vectors: WordVectors
    matches: SegmentMatches | None = None
    evidence: DictionaryEvidence | None = None
    choices: ChoiceTables | None = None

    def store(self) -> Arrays:
        return {
            "characters": pack_words(self.characters),
            "words": pack_words(self.words),
            "pieces": np.frombuffer(self.piece_model, np.uint8),
            **nest("vectors", self.vectors.arrays),
            **nest("matches", self.matches.arrays if self.matches else {}),
            **nest("evidence", self.evidence.arrays if self.evidence else {}),
            **nest("choices", self.choices._asdict() if self.choices else {}),
        }

    @classmethod
    def restore(cls, arrays: Arrays) -> Inputs:
        return cls(
            unpack_words(arrays["characters"]),
            unpack_words(arrays["words"]),
            arrays["pieces"].tobytes(),
            WordVectors(unnest("vectors", arrays)),
            SegmentMatches(stored) if (stored := unnest("matches", arrays)) else None,
            DictionaryEvidence.restore(stored) if (stored := unnest("evidence", arrays)) else None,
            ChoiceTables(**stored) if (stored := unnest("choices", arrays)) else None,
        )

    @cached_property
    def pieces(self) -> sentencepiece.SentencePieceProcessor:
        return sentencepiece.SentencePieceProcessor(model_proto=self.piece_model, num_threads=1)

    @cached_property
    def _word_rows(self) -> dict[str, int]:
        return dict(zip(self.words, range(1, len(self.words) + 1), strict=True))

    @cached_property
    def _character_table(self) -> Indices:
        """[highest code point + 2]: the embedding row of each code point. The last is unknown."""
        codes = [ord(char) for char in self.characters]
        table = np.full(max(codes) + 2, UNKNOWN, np.intp)
        table[codes] = np.arange(1, len(codes) + 1)
        return table

    def character_rows(self, words: Sequence[str]) -> Indices:
        """[characters end to end]: the embedding row of each character of the words."""
        codes = np.frombuffer("".join(words).encode("utf-32-le"), "<u4")
        return self._character_table.take(codes, mode="clip")

    @property
    def character_sources(self) -> list[SegmentMatches | DictionaryEvidence]:
        """Whatever adds features to each character's embedding, in order."""
        return [source for source in (self.matches, self.evidence) if source]

    def word_rows(self, words: Sequence[str]) -> Indices:
        """[words]: the embedding row of each word."""
        return np.array([self._word_rows.get(word, UNKNOWN) for word in words], np.intp)

    def piece_rows(self, words: list[str]) -> list[list[int]]:
        encode = self.pieces.encode
        bags = encode(words) if len(words) >= _WORTH_A_THREAD else map(encode, words)
        return [bag or [UNKNOWN] for bag in bags]

    def vector_rows(self, words: Sequence[str]) -> Indices:
        """[words, 2]: the rows of each word and of its stem in the word vectors."""
        return np.array([self.vectors.rows(word) for word in words], np.intp).reshape(-1, 2)
