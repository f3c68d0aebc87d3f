"""Fragments of labelled sentences, like the queries and headings that users type."""

from __future__ import annotations

import random
from collections.abc import Sequence

from chartagger import Document, Sentence

_LONGEST = 3


def fragments(sentences: Sequence[Sentence], count: int, seed: int) -> Document:
    """Draw `count` fragments. Half are runs of a few tokens, and half are two unrelated tokens.

    A word with many clitics starts more of them, since its cuts must not depend on its context.
    """
    rng = random.Random(seed)
    places = [
        (sentence.tokens, place) for sentence in sentences for place in range(len(sentence.tokens))
    ]
    weights = [len(tokens[place].parts) ** 3 for tokens, place in places]
    drawn = []
    for tokens, start in rng.choices(places, weights, k=count):
        fragment = list(tokens[start : start + rng.randint(1, _LONGEST)])
        if rng.random() < 0.5:
            other, place = rng.choice(places)
            fragment = [fragment[0], other[place]]
        drawn.append(Sentence.from_parts((token.text, token.parts) for token in fragment))
    return Document.from_sentences(drawn)
