import dataclasses
import inspect
import re

import numpy as np
import pytest

import chartagger
from chartagger.training.methods import ADAPTING, TRAINING
from scripts import corpora


@pytest.mark.parametrize(
    ("function", "methods"), [(chartagger.train, TRAINING), (chartagger.adapt, ADAPTING)]
)
def test_each_option_is_a_keyword_whose_docstring_names_its_kinds_and_default(function, methods):
    keywords = inspect.signature(function).parameters
    for kind, method in methods.items():
        for field in dataclasses.fields(method.options):
            assert keywords[field.name].default is None
            kinds, meaning = re.search(rf" {field.name}: (.*?)\. (.*)", function.__doc__).groups()
            assert kind in kinds.split(", ")
            if field.default and field.default is not True:
                assert str(field.default).removesuffix(".0") in meaning


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kind": "hmm", "end_tag": "no"}, "end_tag: expected True or False, got 'no'"),
        ({"kind": "hmm", "gram": "3"}, "gram: expected a whole number, got '3'"),
        ({"kind": "hmm", "gram": 2.5}, "gram: expected a whole number, got 2.5"),
        ({"kind": "hmm", "alpha": float("nan")}, "alpha: expected a number, got nan"),
        ({"kind": "hmm", "order": 4}, "order: expected one of 2, 3, got 4"),
        ({"kind": "hmm", "unknown": ["edges"]}, "unknown: expected text"),
        ({"kind": "rules", "rules": 3}, "rules: expected a path, got 3"),
        ({"raw": [1]}, "raw: expected a path, got 1"),
        ({"dropout": 2}, "dropout: expected at least 0 and at most 0.9, got 2"),
        ({"seed": "1"}, "seed: expected a whole number"),
        ({"resume": "yes"}, "resume: expected True or False"),
        ({"kind": ["hmm"]}, "unknown kind"),
        ({"kind": "hmm", "epochs": 1}, "the hmm kind has no option 'epochs'"),
        ({"epoch": 1}, "the neural kind has no option 'epoch'"),
    ],
)
def test_a_wrong_option_is_refused_in_plain_words(corpus, options, message):
    with pytest.raises(chartagger.ChartaggerError, match=re.escape(message)):
        chartagger.train(corpus, **options)


def test_adapting_checks_its_options_too(trained, file):
    with pytest.raises(chartagger.ChartaggerError, match="keep: expected a number, got 'all'"):
        chartagger.adapt(trained("hmm"), file("نعم"), keep="all")


def test_numbers_of_any_type_are_taken_and_can_be_saved(corpus, tmp_path):
    options = {"gram": np.int64(3), "order": 2.0, "end_tag": 0, "alpha": np.float32(0.5)}
    chartagger.train(corpus, kind="hmm", output=tmp_path / "model", **options)
    assert chartagger.load(tmp_path / "model").kind == "hmm"


def test_tagging_imports_nothing_from_training(python):
    script = (
        "import sys, chartagger, chartagger.cli as cli; chartagger.load('quran').tag('قل');"
        "cli.main(['tag', '--text', 'قل']); "
        "print([name for name in sys.modules if 'training' in name])"
    )
    assert python("-c", script).out.splitlines()[-1] == "[]"


@pytest.fixture(scope="module")
def vowelled_lines():
    return corpora.everyday_vowelled("train")[::12]


def test_vowelled_text_teaches_a_model_its_own_vowels(corpus, vowelled_lines, file, run, tmp_path):
    """In this text a noun after في is always nominative, as no shipped model would have it."""
    nouns = ["الْبَيْتُ", "السُّوقُ", "الْمَدْرَسَةُ", "الْحَدِيقَةُ", "الْمَكْتَبُ"]
    text = file("\n".join([*vowelled_lines[:20], *(f"نَامَ فِي {noun}." for noun in nouns * 20)]))
    chartagger.write(corpus, path := tmp_path / "train.conllu")
    flags = "--vowelled", text, "--epochs", 4, "--width", 16, "-o", tmp_path / "model"
    assert not run("train", path, *flags).status
    tagger = chartagger.load(tmp_path / "model", vowels=True)
    token = tagger.tag("نام في البيت.").tokens[2]
    assert (token.vowelled, token.host.features["Case"]) == ("الْبَيْتُ", "Nom")
    assert 0 < token.analysis_confidence < 1


def test_a_model_that_is_trained_on_keeps_a_chooser_only_with_vowelled_text(
    corpus, vowelled_lines, file
):
    few, options = (
        chartagger.Document.from_sentences(corpus.sentences[:20]),
        {"init": "open", "epochs": 1},
    )
    for vowelled, has_chooser in ((None, False), (file("\n".join(vowelled_lines[:20])), True)):
        tagger = chartagger.train(few, dev=few, vowelled=vowelled, learning_rate=1e-4, **options)
        bundle = tagger._pipeline.bundle
        assert bool(bundle.model.chooser) == has_chooser
        assert bundle.stages["analysis"].settings["lender"] == "open"
        assert tagger.diacritize("في المدرسة") == "فِي الْمَدْرَسَةِ"


def test_vowelled_text_that_is_of_no_use_is_refused(corpus, inline, file):
    with pytest.raises(chartagger.ChartaggerError, match=r"bare\.txt has no vowelled Arabic words"):
        chartagger.train(corpus, vowelled=file("ذهب الولد", "bare.txt"))
    with pytest.raises(chartagger.ChartaggerError, match="needs an Arabic corpus"):
        chartagger.train(inline("cats/N"), vowelled=file("ذَهَبَ"))
