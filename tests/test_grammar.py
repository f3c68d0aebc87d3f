"""The notes on words that the Quran's networks predict on the side."""

import math
from collections import Counter

import grammar
import numpy as np
import pytest
import torch

import chartagger
from chartagger.taggers.neural.learner import Learner
from chartagger.taggers.neural.options import NeuralOptions
from chartagger.taggers.tagger import pipeline_of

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
    assert {words: it.tolist() for words, it in notes.items()} == {
        ("ورسمها", "ولد"): [[1, 1], [1, 0]],
        ("لا",): [[0, 0]],
    }


def test_the_loss_is_that_of_the_noted_sentences_alone():
    torch.manual_seed(0)
    targets = np.array([[1, 0], [0.25, 1]], np.float16)
    grammarian = grammar.Grammarian(3, {("a", "b"): targets})
    context = torch.randn(4, 3)
    chances = grammarian.scores(context[1:3]).sigmoid().ravel().tolist()
    pairs = zip(targets.ravel().tolist(), chances, strict=True)
    total = -sum(y * math.log(p) + (1 - y) * math.log(1 - p) for y, p in pairs)
    found = grammarian([["c"], ["a", "b"], ["a"]], context)
    assert found.item() == pytest.approx(grammar._LOSS_WEIGHT * total / 4, rel=1e-5)
    assert grammarian([["c"]], context[:1]).item() == 0


def test_a_network_learns_the_notes_and_is_shipped_without_them(inline, tmp_path):
    # The tags cannot tell the words apart, so only the side task can.
    corpus = inline("قلم/N\nورقة/N\n" * 20)
    notes = {("قلم",): np.float16([[1, 0]]), ("ورقة",): np.float16([[0, 1]])}
    plain = chartagger.train(corpus, epochs=1, width=8)
    init, path = grammar.attach(plain, notes), tmp_path / "stage"
    chartagger.train(corpus, init=init, epochs=60, learning_rate=0.05, output=path)
    stage = chartagger.load(path)

    model = pipeline_of(grammar.attach(stage, notes)).bundle.model
    learner = Learner(model.inputs, model.tags, Counter(), NeuralOptions(dropout=0), model)
    _, states = learner.network.read(learner._featurizer.features([["قلم"], ["ورقة"]], None))
    assert model.side_task.scores(states).sigmoid().round().tolist() == [[1, 0], [0, 1]]

    shipped, before = (pipeline_of(it).bundle.model for it in (grammar.detach(stage), plain))
    assert shipped.weights.keys() == before.weights.keys()
