import random

import numpy as np
import pytest

from chartagger.models.neural import cache


class Encoder:
    """A word's vector is its first code point, and each letter's row is its own."""

    def __init__(self):
        self.seen = []

    def __call__(self, words):
        self.seen += words
        for word in words:
            codes = np.array([[ord(char)] for char in word], np.float32)
            yield codes[:1], codes


@pytest.fixture
def small(monkeypatch):
    monkeypatch.setattr(cache, "_MAX_WORDS", 20)
    monkeypatch.setattr(cache, "_MAX_CHARACTERS", 70)
    return cache.WordCache(1, 1)


def test_every_batch_gets_its_own_rows_and_keeps_them(small):
    rng, lookups = random.Random(0), []
    for _ in range(200):
        drawn = (
            "".join(rng.choices("abc", k=rng.randint(1, 6))) for _ in range(rng.randint(1, 40))
        )
        words = list(dict.fromkeys(drawn))
        lookups.append((words, *small.find(words, Encoder())))
    for words, store, slots in lookups:
        assert store.vectors[slots, 0].tolist() == [ord(word[0]) for word in words]
        rows = (store.letters[store.starts[slot] :][: store.lengths[slot], 0] for slot in slots)
        assert ["".join(chr(int(code)) for code in row) for row in rows] == words


def test_a_common_word_outlasts_the_rare_ones_and_the_store_does_not_grow(small):
    encode = Encoder()
    for number in range(100):
        store, _ = small.find([str(number), "common"], encode)
        assert len(store.slots) <= 20
    assert encode.seen.count("common") == 1
