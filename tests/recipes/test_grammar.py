"""The notes on words that the Quran's networks predict on the side."""

import math
from collections import Counter

import numpy as np
import pytest
import torch

from chartagger.pipeline.loading import load_bundle
from chartagger.training.neural.loss import Extensions, tagging_loss
from chartagger.training.options import NeuralOptions
from scripts.recipes.quran import grammar

ROWS = [
    "# a comment",
    "LOCATION\tFORM\tTAG\tFEATURES",
    "(1:1:1:1)\twa\tCONJ\tPREFIX|w:CONJ+",
    "(1:1:1:2)\trasama\tV\tSTEM|POS:V|PERF|LEM:rasama|ROOT:rsm|3MS\r",
    "(1:1:1:3)\thaA\tPRON\tSUFFIX|PRON:3FS",
    "(1:1:2:1)\twaladN\tN\tSTEM|POS:N|M|NOM",
    "(1:2:1:1)\tqalamK\tN\tSTEM|POS:N|MS|GEN",
    "(2:1:1:1)\tlaA\tNEG\tSTEM|POS:NEG",
    "",
]


def test_notes_are_gathered_by_word_and_verse():
    assert grammar.read(ROWS) == [
        [{"PERF", "LEM:rasama", "3", "M", "S", "PRON:3FS"}, {"M", "NOM"}],
        [{"M", "S", "GEN"}],
        [set()],
    ]


def test_rare_notes_and_verses_with_other_words_are_left_out(inline, monkeypatch):
    monkeypatch.setattr(grammar, "_LEAST_COUNT", 2)
    verses = inline("و/CONJ+رَسَمَ/V+ها/PRON ولد/N\nيا/VOC قلم/N\nلا/NEG").sentences
    noted = grammar.read(ROWS)
    notes = grammar.tabulate(verses, noted, grammar.common(noted))
    assert {words: rows.tolist() for words, rows in notes.items()} == {
        ("ورسمها", "ولد"): [[1, 1], [1, 0]],
        ("لا",): [[0, 0]],
    }


def test_the_loss_is_that_of_the_noted_sentences_alone():
    torch.manual_seed(0)
    targets = np.array([[1, 0], [0.25, 1]], np.float16)
    head = grammar.AuxiliaryHead(3, {("a", "b"): targets})
    context = torch.randn(4, 3)
    probabilities = head.scores(context[1:3]).sigmoid().ravel().tolist()
    pairs = zip(targets.ravel().tolist(), probabilities, strict=True)
    total = -sum(y * math.log(p) + (1 - y) * math.log(1 - p) for y, p in pairs)
    loss = head([["c"], ["a", "b"], ["a"]], context)
    assert loss.item() == pytest.approx(grammar._LOSS_WEIGHT * total / 4, rel=1e-5)
    assert head([["c"]], context[:1]).item() == 0


def test_a_network_learns_the_notes_and_is_shipped_without_them(inline, fit, tmp_path):
    # The tags cannot tell the words apart, so only the auxiliary head can.
    corpus = inline("قلم/N\nورقة/N\n" * 20)
    notes = {("قلم",): np.float16([[1, 0]]), ("ورقة",): np.float16([[0, 1]])}
    plain, path = fit(corpus, epochs=1, width=8), tmp_path / "step"
    added = Extensions(auxiliary_head=lambda width: grammar.AuxiliaryHead(width, notes))
    fit(corpus, init=plain, added=added, epochs=60, learning_rate=0.05, output=path)
    step = load_bundle(path)

    model = step.model
    loss = tagging_loss(model.inputs, model.tags, Counter(), NeuralOptions(dropout=0), model, added)
    _, states = loss.network.read(loss.featurizer.features([["قلم"], ["ورقة"]], None))
    assert loss.auxiliary_head.scores(states).sigmoid().round().tolist() == [[1, 0], [0, 1]]
    assert grammar.without_head(step).model.weights.keys() == plain.model.weights.keys()
