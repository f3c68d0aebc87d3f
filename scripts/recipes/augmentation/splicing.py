"""New sentences in a small corpus's own manner, for a teacher to label."""

from __future__ import annotations

import random
from collections import defaultdict

from chartagger import Document, Sentence, Token
from chartagger.text.normalize import normalize

_JUMP_CHANCE = 0.3
_SWAP_CHANCE = 0.2
_MOST_WORDS = 40


def _shape(token: Token) -> tuple[str, ...]:
    return tuple(part.tag for part in token.parts)


def splice(corpus: Document, tokens: int, seed: int) -> list[Sentence]:
    """Make about `tokens` untagged words, in sentences that the corpus does not have.

    Each sentence starts as one of the corpus. After any word it may jump to another place where
    that word occurs, and a word may be replaced by another with the same tags.
    """
    rng = random.Random(seed)
    words = [[normalize(token.text) for token in sentence.tokens] for sentence in corpus.sentences]
    places: defaultdict[str, list[tuple[int, int]]] = defaultdict(list)
    alike: defaultdict[tuple[str, ...], list[str]] = defaultdict(list)
    for row, sentence in enumerate(corpus.sentences):
        for column, (word, token) in enumerate(zip(words[row], sentence.tokens, strict=True)):
            places[word].append((row, column))
            alike[_shape(token)].append(word)

    def walk() -> list[str]:
        row, column = rng.randrange(len(words)), 0
        walked: list[str] = []
        while column < len(words[row]) and len(walked) < _MOST_WORDS:
            word, token = words[row][column], corpus.sentences[row].tokens[column]
            walked.append(rng.choice(alike[_shape(token)]) if rng.random() < _SWAP_CHANCE else word)
            if rng.random() < _JUMP_CHANCE:
                row, column = rng.choice(places[word])
            column += 1
        return walked

    seen = set(map(tuple, words))
    sentences = []
    while tokens > 0:
        new = tuple(walk())
        tokens -= len(new)
        if new not in seen:
            seen.add(new)
            sentences.append(Sentence.from_parts((word, ()) for word in new))
    return sentences
