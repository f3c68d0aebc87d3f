import itertools
from collections import defaultdict

import numpy as np
import pytest
from strategies import tags

import chartagger
from chartagger.api.tagger import as_pipeline
from chartagger.models.base import Batch
from chartagger.models.hmm import emissions, letter_model, transitions
from chartagger.models.hmm.trellis import Arc, Chain
from chartagger.training.options import UNKNOWN_WORD_MODELS, BaumWelchOptions
from chartagger.training.train_hmm import expected_counts, induce, updated

RAW = ["بدي روح على البيت", "شو عم تعمل هلق", "كتابك عندي في الغرفة", "هل وصلت رسالتي", "بدي كتابك"]


def model_of(tagger):
    return as_pipeline(tagger).bundle.model


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("end_tag", [True, False])
@pytest.mark.parametrize("order", [2, 3])
def test_viterbi_and_forward_backward_agree_with_brute_force(order, end_tag, seed):
    rng = np.random.default_rng(seed)
    moves = rng.dirichlet(np.ones(4), (4,) * (order - 1))
    names = map(str, itertools.count())
    sentence = [
        [
            [Arc(next(names), np.append(rng.normal(size=3), -np.inf)) for _ in range(size)]
            for size in sizes
        ]
        for sizes in ([1, 2], [1], [2, 1, 2])
    ]
    weights = {}
    for paths in itertools.product(*sentence):
        arcs = [arc for path in paths for arc in path]
        for chosen in itertools.product(range(3), repeat=len(arcs)):
            states = [3] * (order - 1) + [*chosen, 3]
            grams = tuple(tuple(states[at : at + order]) for at in range(len(arcs) + 1))
            emitted = np.exp(sum(arc.emissions[tag] for arc, tag in zip(arcs, chosen, strict=True)))
            weight = emitted * np.prod([moves[gram] for gram in grams[: len(arcs) + end_tag]])
            weights[tuple(zip((arc.piece for arc in arcs), chosen, strict=True)), grams] = weight
    chain, total = Chain(moves, end_tag=end_tag), sum(weights.values())
    assert (
        tuple(segment for word in chain.viterbi(sentence) for segment in word)
        == max(weights, key=weights.get)[0]
    )

    expected_grams, expected_emissions = np.zeros_like(moves), defaultdict(lambda: np.zeros(4))
    for (tagged, grams), weight in weights.items():
        np.add.at(expected_grams, tuple(np.transpose(grams)), weight / total)
        for piece, tag in tagged:
            expected_emissions[piece][tag] += weight / total
    found_grams, found_emissions = np.zeros_like(moves), {}
    assert chain.expect(sentence, found_grams, found_emissions.__setitem__) == pytest.approx(
        np.log(total)
    )
    assert found_grams == pytest.approx(expected_grams)
    assert all(
        found_emissions[piece] == pytest.approx(counts)
        for piece, counts in expected_emissions.items()
    )


@pytest.mark.parametrize("end_tag", [True, False])
@pytest.mark.parametrize("order", [2, 3])
@pytest.mark.parametrize("smoothing", ["interpolation", "add-alpha"])
def test_smoothed_transitions_sum_to_one(smoothing, order, end_tag):
    counts = np.random.default_rng(0).poisson(0.7, (5,) * order).astype(float)
    counts[1] = 0
    table = transitions.estimate(counts, smoothing=smoothing, alpha=0.1, end_tag=end_tag)
    assert table.sum(axis=-1) == pytest.approx(np.ones(table.shape[:-1]))
    assert (table[..., :-1] > 0).all() and (table[..., -1] > 0).all() == end_tag


@pytest.mark.parametrize("gram", [1, 2, 4])
def test_kneser_ney_sums_to_one(gram):
    has_tag = np.array([[1, 0, 0], [1, 1, 0], [0, 1, 0], [1, 0, 0]], bool)
    model = letter_model.LetterModel(["كتب", "كتاب", "بات", "كاتب"], has_tag, gram)
    for history in itertools.product("كتابز" + letter_model.START, repeat=gram - 1):
        total = sum(model.letter("".join(history) + letter) for letter in [*model.alphabet, "ز"])
        assert total == pytest.approx(np.ones(3))


def test_kneser_ney_by_hand():
    model = letter_model.LetterModel(["ab", "b"], np.ones((2, 1), bool), 2)
    # The bigrams ^a ab b$ ^b make b continue two of four; three kinds share four outcomes.
    unigram = (2 - 0.75 + 0.75 * 3 / 4) / 4
    assert model.letter("ab") == pytest.approx([1 - 0.75 + 0.75 * unigram])


def test_known_and_unknown_emissions_share_each_tag(trained):
    emissions = model_of(trained("hmm")).emissions
    assert emissions.known.sum(axis=0) + emissions.unknown_share == pytest.approx(
        np.ones(emissions.known.shape[1])
    )


def test_circumfixes_are_induced_from_tries():
    stems = ["كتب", "درس", "شرب", "لعب", "فهم", "سمع"]
    words = [
        a + stem + b for stem in stems for a, b in [("ي", "ون"), ("ت", "ون"), ("ي", "ان"), ("", "")]
    ]
    induced = induce(words)
    assert {("ي", "ون"), ("ت", "ون"), ("ي", "ان")} <= set(induced)
    assert emissions.Circumfixes(induced)("يرقصون")[1] == "ون"


@pytest.mark.parametrize("unknown", sorted(set(UNKNOWN_WORD_MODELS) - {"constant"}))
def test_unknown_word_models_read_the_affixes(inline, file, unknown):
    stems = ["كتب", "درس", "شرب", "لعب", "فهم", "سمع"]
    corpus = inline(
        "".join(
            f"ي{stem}ون/V\nي{stem}ان/V\nت{stem}ون/V\nال{stem}ات/N\nال{stem}ة/N\nم{stem}ات/N\n"
            for stem in stems
        )
    )
    listed = {"circumfixes": file("ي-ون\nال-ات\n")} if unknown == "listed" else {}
    tagger = chartagger.train(corpus, kind="hmm", unknown=unknown, first_letters=1, **listed)
    assert [tags(tagger.tag(word)) for word in ("يرقصون", "الرقصات")] == [[["V"]], [["N"]]]


def test_an_unseen_token_is_cut_by_the_affixes_of_training(trained):
    assert [segment.form for segment in trained("hmm").tag("مفاتيحكم").segments] == ["مفاتيح", "كم"]


@pytest.mark.parametrize("update", ["both", "emissions", "transitions"])
@pytest.mark.parametrize("options", [{}, {"unknown": "constant"}, {"order": 3, "end_tag": False}])
def test_unsmoothed_baum_welch_never_lowers_the_likelihood(corpus, options, update):
    start = model = model_of(chartagger.train(corpus, kind="hmm", **options))
    likelihoods = []
    for _ in range(6):
        likelihood, *counts = expected_counts(model, [Batch.of(line.split() for line in RAW)])
        likelihoods.append(likelihood)
        model = updated(start, *counts, BaumWelchOptions(update=update, keep=0))
    assert (np.diff(likelihoods) > -1e-9).all() and likelihoods[-1] > likelihoods[0] + 1
    assert np.array_equal(model.transitions, start.transitions) == (update == "emissions")
    assert (model.emissions is start.emissions) == (update == "transitions")


def test_a_very_long_sentence_does_not_underflow(trained):
    model, words = model_of(trained("hmm")), ["في", "بلدنا"] * 5000
    likelihood, _, grams = expected_counts(model, [Batch.of([words])])
    assert -1e6 < likelihood < -1e4
    assert grams.sum() == pytest.approx(15_001)
    path = model.chain.viterbi([model.paths(word, None) for word in words])
    assert [model.tags[tag] for word in path[-2:] for _, tag in word] == ["ADP", "NOUN", "PRON"]
