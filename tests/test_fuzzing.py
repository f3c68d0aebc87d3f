"""Damaged files give a ChartaggerError or a usable result, under a cap on memory and time."""

import copy
import random
import resource
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest

import chartagger
from chartagger import formats, modelfile
from chartagger.document import EntitySpan

TESTS = Path(__file__).parent
STORED = TESTS / "stored" / "version-1"
JUNK = [None, -1, 0, 10**12, 1e308, float("nan"), "", "x", [], [[]], {}, {"a": 1}, True]
SPLINTERS = [
    *'\t\n\r \x00()/+-._#\\"<>&{}[]:,0=',
    "9" * 5000,
    "\ufeff",
    "\n\n",
    "(" * 3000,
    "[" * 3000,
    "ـ",
]


def damaged_value(value, rng):
    if isinstance(value, dict | list) and value and rng.random() < 0.85:
        value = copy.copy(value)
        key = rng.choice(list(value)) if isinstance(value, dict) else rng.randrange(len(value))
        if rng.random() < 0.1:
            del value[key]
        else:
            value[key] = damaged_value(value[key], rng)
        return value
    return rng.choice(JUNK)


def damaged_array(array, rng):
    changed = array.copy()
    with np.errstate(all="ignore"):
        changed.flat[:: rng.choice([1, 7, 1000])] = np.array(
            rng.choice([0, -1, 127, 1e9, np.nan])
        ).astype(array.dtype)
    return rng.choice(
        [
            changed,
            changed,
            array[: len(array) // 2],
            array.ravel(),
            array.astype(np.float32),
            array[:0],
        ]
    )


def use_model(path):
    tagger = chartagger.load(path)
    for text in ("وسيكتبونها للطلاب في بلدنا، 12 😀 Wi-Fi ژژ.", "هل أنت بخير؟"):
        document = tagger.tag(text)
        assert "".join(segment.text for segment in document.segments) == text.replace(" ", "")
    tagger.tag_segments([["و", "بلد", "نا"]])


def use_table(path):
    systems = [STORED / "first.txt", STORED / "second.txt"]
    if "align" in path.name:
        list(chartagger.align(systems, table=path))
    else:
        chartagger.combine(systems, table=path).disagreements()


def fuzz_models(rounds, folder):
    for source in sorted([*STORED.glob("*.model"), *STORED.glob("*.table")]):
        with modelfile.opened(source) as (header, arrays):
            pass
        for seed in range(rounds):
            rng, path = random.Random(seed), folder / source.name
            if seed % 2 and arrays:
                name = rng.choice(list(arrays))
                modelfile.save(path, header, arrays | {name: damaged_array(arrays[name], rng)})
            else:
                broken = damaged_value(header, rng)
                modelfile.save(path, broken if isinstance(broken, dict) else {}, arrays)
            yield (
                f"{source.name} {seed}",
                lambda path=path: (use_model if path.suffix == ".model" else use_table)(path),
            )


def use_corpus(path, **options):
    document = chartagger.read(path, **options)
    for item in (*document.tokens, *document.segments):
        assert document.text[item.start : item.end] == item.text
    for sentence in document.sentences:
        sentence.entity_spans = sentence.entity_spans or ()
    for name in formats.WRITABLE:
        "".join(formats.render(document.sentences, name, universal=True))
    if document.tokens:
        chartagger.evaluate(document, system=document)
        chartagger.train(document, kind="frequent").tag(document.text)


def fuzz_readers(rounds, folder):
    sys.path.insert(0, str(TESTS / "formats"))
    from test_readers import SAMPLES

    sentences = chartagger.read(STORED / "second.txt").sentences
    for sentence in sentences:
        sentence.entity_spans = [EntitySpan(0, 0, len(sentence.tokens) // 2, 0, "PER")]
    written = [
        "".join(formats.render(sentences, name, universal=True))
        for name in formats.WRITABLE
        if name in formats.READABLE
    ]
    for number, sample in enumerate([*(case[0] for case in SAMPLES), *written]):
        for seed in range(rounds):
            rng, text, path = random.Random(seed), sample, folder / "corpus"
            for _ in range(rng.randint(1, 3)):
                at = rng.randrange(len(text) + 1)
                text = (
                    text[:at]
                    + rng.choice([*SPLINTERS, "", ""])
                    + text[at + rng.choice([0, 1, 1, 4, 12]) :]
                )
            path.write_bytes(text.encode())
            yield (
                f"sample {number} {seed}",
                lambda path=path, seed=seed: use_corpus(path, skip_bad=seed % 2),
            )


@pytest.mark.parametrize(("target", "rounds"), [("fuzz_models", 40), ("fuzz_readers", 25)])
def test_damaged_files(python, target, rounds):
    result = python(__file__, target, rounds, PYTHONPATH=f"{TESTS.parent}:{TESTS}")
    assert (result.status, result.out) == (0, ""), result.err[-2000:]


if __name__ == "__main__":
    # For a longer run: python tests/test_fuzzing.py fuzz_models 2000
    resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))
    with tempfile.TemporaryDirectory() as scratch:
        for label, attempt in globals()[sys.argv[1]](int(sys.argv[2]), Path(scratch)):
            try:
                attempt()
            except chartagger.ChartaggerError as error:
                if "MemoryError" in str(error):
                    print(label, error)
            except Exception as error:
                print(label, repr(error)[:200])
