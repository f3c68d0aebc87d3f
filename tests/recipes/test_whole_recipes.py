"""Each recipe from start to end, on the first lines of each corpus and a stand-in for XLM-R."""

import itertools
import lzma
import re

import numpy as np
import pytest

import chartagger
from chartagger.models import shipped
from chartagger.morphology.dictionary import Dictionary
from chartagger.pipeline.loading import load_bundle
from chartagger.text.decoding import read_lines
from chartagger.training.neural import train_neural
from chartagger.training.neural.trainer import Trainer
from scripts import corpora, everyday_dialects, named_entities, vowelled
from scripts.recipes.compacting import compact
from scripts.recipes.dictionary import corrections, recipe, sheets
from scripts.recipes.open import SOURCES
from scripts.recipes.packing import ship
from scripts.recipes.steps import Steps
from scripts.recipes.teachers import xlmr
from scripts.train import RECIPES

# Short ones, from each of the three parts that the Quran's corpus tags differently.
CHAPTERS = "1|56|10[4-9]|11."


def shortened(name, lines):
    if ".conllu" in name:
        return ["\n\n".join("\n".join(itertools.islice(lines, 900)).split("\n\n")[:-1]) + "\n"]
    if name.startswith("quran"):
        return [line for line in lines if re.match(rf"\(?({CHAPTERS})[:|]|LOCATION", line)]
    if name.startswith("qcri"):
        # The heading, the start of a training fold, and the start of the dev fold.
        rows = list(lines)
        folds = ([row for row in rows if row.startswith(fold)] for fold in ("Fold", "3\tA", "2\tB"))
        return [row for fold in folds for row in fold[:80]]
    return itertools.islice(lines, 400 if re.match("names/(?!gaz)", name) else 40)


@pytest.fixture(scope="module")
def little_data(data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    (folder / "camel-morph").symlink_to(data / "camel-morph")
    patterns = "padt/*.conllu pud/*.conllu qcri/*.txt quran/*.txt tatoeba/*.tsv vowelled/*.txt"
    patterns += " padt/*.xz iahlt/*.xz tashkeela/*.xz vowelled-modern/*.txt* wikipedia/*.xz"
    patterns += " names/*/*.tsv* dialect-id/*/*.tsv* dialects/*/*.tsv*"
    for path in (path for pattern in patterns.split() for path in data.glob(pattern)):
        name = path.relative_to(data).as_posix()
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        text = "".join(f"{line}\n" for line in shortened(name, iter(read_lines(path)))).encode()
        (folder / name).write_bytes(lzma.compress(text) if name.endswith(".xz") else text)
    return folder


@pytest.fixture
def trial(little_data, monkeypatch, tmp_path):
    def encode(sentences, encoder):
        rng = np.random.default_rng(0)
        return [
            rng.normal(size=(len(words), encoder.width)).astype(np.float16) for words in sentences
        ]

    monkeypatch.setenv("CHARTAGGER_DATA", str(little_data))
    everyday = corpora.everyday_with_names
    monkeypatch.setattr(corpora, "everyday_with_names", lambda split: everyday(split)[::60])
    dialects = everyday_dialects.lines()[::60]
    monkeypatch.setattr(everyday_dialects, "lines", lambda: dialects)
    with_names = named_entities.everyday("dev")
    monkeypatch.setattr(named_entities, "everyday", lambda split: with_names)
    monkeypatch.setattr(xlmr, "_encode", encode)
    monkeypatch.setattr(train_neural, "_SCALES", [1.0])
    for cached in (corpora.padt, corpora.verses, vowelled._held_out_runs):
        cached.cache_clear()
    yield lambda: Steps(tmp_path / "steps", "cpu", trial=True)
    for cached in (corpora.padt, corpora.verses, vowelled._held_out_runs):
        cached.cache_clear()


def check(bundle, path):
    compact(bundle).save(path)
    tokens = chartagger.load(path).tag("قال كتاب").tokens
    assert [token.lemma is not None for token in tokens] == [True] * 2


@pytest.mark.parametrize("name", sorted(RECIPES.keys() - {"msa", "open"}))
def test_a_recipe_gives_a_model(trial, tmp_path, name):
    check(RECIPES[name][0](trial()), tmp_path / "made.model")


@pytest.fixture
def only_open_sources(trial, little_data, monkeypatch, tmp_path):
    """Neither the other corpora nor the other models can be read."""
    for name in SOURCES:
        (tmp_path / "data" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "data" / name).symlink_to(little_data / name)
    monkeypatch.setenv("CHARTAGGER_DATA", str(tmp_path / "data"))
    monkeypatch.setattr(shipped, "FOLDER", tmp_path / "data")


def test_the_open_models_recipe_needs_only_its_declared_sources(trial, only_open_sources, tmp_path):
    assert not re.search(
        "padt|quranic|iahlt|zaebuc|madar|tashkeela|stor|wild|prop|(vowelled|modern|quran)$",
        "\n".join(SOURCES),
        re.M,
    )
    check(bundle := RECIPES["open"][0](trial()), tmp_path / "made.model")
    assert bundle.model.chooser and bundle.entity_types == ["LOC", "ORG", "PER"]


def test_a_step_is_done_again_only_if_an_input_has_changed(trial, inline, monkeypatch, file):
    calls = []

    def label(document, weight):
        calls.append(weight)
        return document

    first, second = inline("قال/VERB"), inline("قال/NOUN")
    for inputs in ((first, 1), (first, 1), (first, 2), (second, 2), (second, 2)):
        assert trial().text("step", label, *inputs).tokens[0].tag == inputs[0].tokens[0].tag
    monkeypatch.setattr("scripts.recipes.steps.DICTIONARY", file("another dictionary"))
    trial().text("step", label, second, 2)
    assert calls == [1, 2, 2, 2]


def test_shipping_writes_the_files_that_are_shipped(tmp_path):
    ship(load_bundle("open"), tmp_path / "open.model")
    files = list(tmp_path.iterdir())
    assert len(files) == 2
    for path in files:
        assert (shipped.FOLDER / path.name).stat().st_size == pytest.approx(
            path.stat().st_size, 0.05
        )


def test_lines_that_quote_a_held_out_verse_are_dropped(data):
    verses = [text for _, _, text in corpora.tanzil("simple")]
    lines = [f"قَالَ {corpora.verses_of(split, verses)[40]}" for split in ("dev", "test")]
    assert vowelled.without_verses([*lines, "ذَهَبَ الْوَلَدُ إِلَى السُّوقِ"]) == ["ذَهَبَ الْوَلَدُ إِلَى السُّوقِ"]


def test_the_default_models_recipe_goes_on_after_it_is_killed(trial, tmp_path, monkeypatch):
    fit = Trainer.fit

    def killed(self, *arguments, checkpoint=None, **keywords):
        if any((tmp_path / "steps").glob("msa-wikipedia-*")):
            raise KeyboardInterrupt
        return fit(self, *arguments, checkpoint=checkpoint, **keywords)

    monkeypatch.setattr(Trainer, "fit", killed)
    with pytest.raises(KeyboardInterrupt):
        RECIPES["msa"][0](trial())
    finished = {path: path.stat().st_mtime_ns for path in (tmp_path / "steps").iterdir()}
    monkeypatch.setattr(Trainer, "fit", fit)
    check(RECIPES["msa"][0](trial()), tmp_path / "made.model")
    assert len(finished) > 8 and finished == {path: path.stat().st_mtime_ns for path in finished}


def test_the_dictionarys_recipe_needs_only_open_sources(only_open_sources, tmp_path, monkeypatch):
    read = sheets.read
    monkeypatch.setattr(
        sheets,
        "read",
        lambda name, *more: read(name, *more)[:: 40 if re.search("LEX|nominals", name) else 1],
    )
    # Most corrections are of rows that are left out here.
    monkeypatch.setattr(corrections, "rows", lambda name, width: ())
    recipe.build(tmp_path / "made.dictionary")
    assert Dictionary.load(tmp_path / "made.dictionary").knows("وبألبوماتهم")
