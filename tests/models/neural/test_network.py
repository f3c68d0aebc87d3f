import random
from collections import Counter

import numpy as np
import pytest
import torch
from strategies import tags

import chartagger
from chartagger.annotators.convention_stage import conventions_of
from chartagger.api.tagger import as_pipeline
from chartagger.models.base import Batch
from chartagger.models.neural import cache
from chartagger.models.neural.matches import SegmentMatches
from chartagger.training.neural.loss import tagging_loss
from chartagger.training.neural.train_neural import as_in_tagging
from chartagger.training.neural.trainer import Trainer
from chartagger.training.neural.vector_counting import count_vectors
from chartagger.training.options import NeuralOptions

SENTENCES = [
    ["وسيكتبونها", "للطلاب", "2020", "."],
    ["ژ"],
    ["في", "بيتي", "في", "المدينة", "الجديدة"],
]


def model_of(tagger):
    return as_pipeline(tagger).bundle.model


def check_against_torch(tagger):
    model, conventions = model_of(tagger), conventions_of(as_pipeline(tagger).bundle)
    added = as_in_tagging(conventions)
    loss = tagging_loss(model.inputs, model.tags, Counter(), NeuralOptions(), model, added)
    network, featurizer = loss.network.eval(), loss.featurizer
    # A lone sentence or word takes its own way through the LSTM.
    for sentences in (SENTENCES, SENTENCES[:1], [SENTENCES[0][:1]]):
        expected = network(featurizer.features(sentences, None))
        batch = Batch.of(sentences)
        if conventions:
            conventions.describe(batch)
        (lattice,) = model.network.lattices(batch, model.network.read(batch, cached=False))
        emissions = lattice.emissions.transpose(2, 0, 1)[np.argsort(lattice.packing.to_flat)]
        np.testing.assert_allclose(emissions, expected.detach().numpy(), atol=2e-4)


@pytest.mark.parametrize("name", ["msa", "dialect", "quran"])
def test_numpy_computes_what_torch_does_for_shipped_models(name):
    check_against_torch(chartagger.load(name))


@pytest.mark.parametrize("options", [{"layers": 2}, {"scheme": "iob"}, {"lexical": False}])
def test_numpy_computes_what_torch_does_for_other_shapes(corpus, options):
    check_against_torch(chartagger.train(corpus, epochs=1, width=8, **options))


def test_a_full_cache_changes_nothing(tagger, corpus, monkeypatch):
    monkeypatch.setattr(cache, "_MAX_WORDS", 20)
    cramped = chartagger.load()
    assert [tags(cramped.tag(sentence.text)) for sentence in corpus.sentences] == [
        tags(tagger.tag(sentence.text)) for sentence in corpus.sentences
    ]


def same_weights(one, other):
    first, second = model_of(one).weights, model_of(other).weights
    return all(np.array_equal(first[name], second[name]) for name in first)


def test_training_is_seeded_and_resumes_to_the_same_model(corpus, tmp_path, monkeypatch, capfd):
    options = {"dev": corpus, "epochs": 3, "width": 8, "output": tmp_path / "m"}
    whole = chartagger.train(corpus, **options)
    assert not same_weights(whole, chartagger.train(corpus, seed=2, **options))
    step, calls = Trainer.step, iter(range(15))

    def interrupted(*arguments):
        if next(calls, None) is None:
            raise KeyboardInterrupt
        return step(*arguments)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Trainer, "step", interrupted)
        chartagger.train(corpus, **options)
    with pytest.raises(chartagger.ChartaggerError, match="other data or options"):
        chartagger.train(corpus, resume=True, seed=3, **options)
    assert same_weights(whole, chartagger.train(corpus, resume=True, **options))
    assert "resuming after epoch 1" in capfd.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["m"]


def test_training_leaves_the_callers_random_state_alone(corpus):
    before = torch.get_rng_state()
    chartagger.train(corpus, epochs=1, width=8)
    assert torch.equal(before, torch.get_rng_state())


def test_a_network_that_is_too_sure_is_softened_to_its_dev_score(inline):
    dev = inline("و/A ف/B\n" * 8 + "و/B ف/A\n" * 2)
    tagger = chartagger.train(
        inline("و/A ف/B\n" * 10), dev=dev, epochs=20, width=8, learning_rate=0.02
    )
    confidences = [token.confidence for token in tagger.tag("و ف").tokens]
    assert np.mean(confidences) == pytest.approx(0.8, abs=0.1)


def test_fine_tuning_learns_a_new_tag_set_sooner_than_starting_afresh(corpus_path, inline):
    lines = (
        corpus_path.read_text(encoding="utf-8")
        .replace("/NOUN", "/ism")
        .replace("/VERB", "/fil")
        .splitlines()
    )
    random.Random(0).shuffle(lines)
    train, test = inline("\n".join(lines[:100])), inline("\n".join(lines[100:]))
    tuned, fresh = (chartagger.train(train, init=init, epochs=8) for init in ("padt", None))
    assert "ism" in tuned.tags and "NOUN" not in tuned.tags
    assert (
        chartagger.evaluate(test, tuned).tokens_right
        > chartagger.evaluate(test, fresh).tokens_right + 10
    )


def test_self_training_changes_a_copy(trained, corpus, file, capfd):
    adapted = chartagger.adapt(trained("neural"), file(corpus.text), threshold=0.3)
    assert "iteration 1: learned from" in capfd.readouterr().err
    assert not same_weights(adapted, trained("neural"))


def test_word_vectors_group_words_by_their_neighbours():
    rng = random.Random(0)
    nouns, verbs = (
        [a + b + c for a in "بجدرز" for b in "سشصض" for c in last] for last in ("طظ", "عغ")
    )
    vectors = count_vectors(
        lambda: [["لم", rng.choice(verbs), "في", rng.choice(nouns)] for _ in range(3000)]
    )
    values = vectors.lookup(np.array([vectors.rows(word)[:1] for word in nouns + verbs]))
    assert abs(values[:40, 0].mean() - values[40:, 0].mean()) > 1
    assert vectors.rows("غائب") == (0, 0)


def test_an_unseen_word_finds_its_stem(tagger):
    vectors = model_of(tagger).inputs.vectors
    assert vectors.rows("وبكوبنهاغن") == (0, vectors.rows("كوبنهاغن")[0])


def test_chinese_words_are_found_without_spaces(inline):
    tagger = chartagger.train(
        inline("我/PRON+喜欢/VERB+猫/NOUN 。/PUNCT\n猫/NOUN+喜欢/VERB+鱼/NOUN 。/PUNCT\n"),
        epochs=40,
    )
    assert [segment.text for segment in tagger.tag("我喜欢鱼。").segments] == [
        "我",
        "喜欢",
        "鱼",
        "。",
    ]


def test_a_training_word_is_not_matched_by_its_own_segments():
    labelled = [("وكتب", ((1, "C"), (3, "V"))), ("كتبه", ((3, "N"), (1, "P")))]
    matches = SegmentMatches.count(labelled, ["C", "N", "P", "V"])

    def marked(word, **options):
        return np.argwhere(matches.features([word], **options)).tolist()

    assert marked("فكتبهم") == [[1, 1], [1, 3], [3, 5], [3, 7]]
    assert marked("وكتب", leave_out=True) == [[1, 1], [3, 5]]
    assert marked("قلم") == []


def test_training_on_the_processor_seeds_no_other_device(corpus, monkeypatch):
    seeded = []
    monkeypatch.setattr(torch.cuda, "manual_seed_all", seeded.append)
    torch.manual_seed(0)
    chartagger.train(corpus, epochs=1, width=8)
    assert seeded == [0]


def test_a_corpus_may_have_more_characters_than_the_usual_number_of_pieces(inline):
    words = [f"{chr(0x4E00 + n)}{chr(0x4E00 + n + 1)}/N" for n in range(0, 9000, 2)]
    corpus = inline("\n".join(" ".join(words[at : at + 30]) for at in range(0, len(words), 30)))
    tagger = chartagger.train(corpus, dev=inline(words[0]), epochs=1, width=8)
    assert tags(tagger.tag(words[0][:2]))[0][0] == "N"
