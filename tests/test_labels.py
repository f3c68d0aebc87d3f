import itertools

import pytest

import chartagger
from chartagger.labels import from_labels, label_set, may_follow, to_labels
from chartagger.models.shapes import View
from chartagger.text.normalize import normalize, normalize_with_origins, to_written_lengths


def test_the_papers_example():
    reading = ((1, "CC"), (1, "IN"), (3, "NNS"), (2, "PRP$"))
    assert " ".join(to_labels(reading)) == "S-CC S-IN B-NNS I-NNS E-NNS B-PRP$ E-PRP$"
    assert " ".join(to_labels(reading, "iob")) == "B-CC B-IN B-NNS I-NNS I-NNS B-PRP$ I-PRP$"


@pytest.mark.parametrize("scheme", ["iobes", "iob"])
def test_the_admissible_sequences_are_exactly_those_of_readings(scheme):
    admissible = {
        labels
        for labels in itertools.product(label_set(["A", "B-X"], scheme), repeat=4)
        if all(may_follow(*pair, scheme) for pair in itertools.pairwise([None, *labels, None]))
    }
    readings = [
        tuple(zip(lengths, chosen, strict=True))
        for count in range(1, 5)
        for lengths in itertools.product(range(1, 5), repeat=count)
        if sum(lengths) == 4
        for chosen in itertools.product(["A", "B-X"], repeat=count)
    ]
    assert admissible == {tuple(to_labels(reading, scheme)) for reading in readings}
    assert all(from_labels(to_labels(reading, scheme)) == reading for reading in readings)


@pytest.mark.parametrize("split", ["train", "dev", "test"])
def test_every_padt_token_survives_the_round_trip(data, split):
    tokens = {
        (token.text, token.parts)
        for token in chartagger.read(data / "padt" / f"{split}.conllu").tokens
    }
    for text, parts in tokens:
        reading = View(normalize(text) or text).reading_of(text, parts)
        for scheme in ("iobes", "iob"):
            lengths, found = zip(*from_labels(to_labels(reading, scheme)), strict=True)
            written = to_written_lengths(lengths, normalize_with_origins(text)[1], len(text))
            assert list(zip(written, found, strict=True)) == [
                (part.length, part.tag) for part in parts
            ], text
