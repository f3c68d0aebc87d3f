"""Learning from a teacher's odds, against sums over every path."""

import itertools

import numpy as np
import pytest
import torch

from chartagger import Tagger
from chartagger.pipeline.runner import Pipeline
from chartagger.training.neural.loss import Extensions
from chartagger.training.neural.torch_network import CRF
from scripts.recipes.quran.conventions import ConventionLabels, with_conventions
from scripts.recipes.teachers import soft_labels

TAGS = 3
CUTS = [[1, 3], [1], [2, 1, 1]]
B, I, E, S = range(4)  # noqa: E741


@pytest.fixture
def crf():
    torch.manual_seed(0)
    crf = CRF(TAGS)
    for parameter in crf.parameters():
        torch.nn.init.normal_(parameter)
    return crf


@pytest.fixture
def student_of(fit):
    """A network that starts on the teacher's corpus and then follows the teacher's odds."""

    def train(taught, probabilities, corpus, **options):
        labels = ConventionLabels(taught.sentences, [1, 9, 59] * 8)
        init = with_conventions(fit(taught, epochs=1, width=8), labels)
        objective = soft_labels.objective(probabilities, init.model.tags)
        added = Extensions(sentence_features=labels.for_student, objective=objective)
        return fit(corpus, init=init, added=added, learning_rate=0.03, **options)

    return train


def log_probabilities(crf, scores, cut):
    """For each way to tag a token that is cut like this, its log probability."""
    places = [
        place for length in cut for place in ([S] if length == 1 else [B, *[I] * (length - 2), E])
    ]
    by_path = {}
    for path in itertools.product(range(TAGS), repeat=len(cut)):
        allowed = torch.zeros(scores.shape, dtype=torch.bool)
        allowed[range(len(places)), places, np.repeat(path, cut)] = True
        by_path[path] = crf.log_likelihood(scores, np.array([sum(cut)]), allowed).item()
    return by_path


def test_probabilities_and_loss_equal_the_sums_over_paths(crf):
    scores = torch.randn(sum(map(sum, CUTS)), 4, TAGS)
    targets = torch.randn(sum(map(len, CUTS)), TAGS).softmax(dim=1)
    tokens = zip(
        CUTS, scores.split(list(map(sum, CUTS))), targets.split(list(map(len, CUTS))), strict=True
    )
    marginals, loss = [], 0
    for cut, token_scores, target in tokens:
        weights = np.zeros((len(cut), TAGS))
        for path, log_probability in log_probabilities(crf, token_scores, cut).items():
            weights[range(len(cut)), path] += np.exp(log_probability)
            loss -= target[range(len(cut)), path].prod().item() * log_probability
        marginals.append(weights / weights.sum(axis=1, keepdims=True))
    computed = soft_labels.tag_probabilities(crf, scores, CUTS).numpy()
    assert computed == pytest.approx(np.concatenate(marginals), abs=1e-5)
    assert soft_labels.cross_entropy(crf, scores, CUTS, targets).item() == pytest.approx(loss, 1e-5)


def test_a_student_follows_the_flattened_odds_and_else_its_labels(inline, student_of):
    corpus = inline("قلم/A\nورقة/A\nدفتر/B\n" * 8)
    odds = np.array([1, 3]) ** soft_labels.TEMPERATURE
    probabilities = {("قلم",): np.float16([[odds / odds.sum()] * 3])}
    dev = inline("قلم/B\n" * 3 + "قلم/A\nورقة/A")
    bundle = student_of(corpus, probabilities, corpus, dev=dev, epochs=80, dropout=0)
    student = Tagger(Pipeline(bundle))
    soft, hard = (student.tag(word).tokens[0] for word in ("قلم", "ورقة"))
    assert (soft.parts[0].tag, hard.parts[0].tag) == ("B", "A")
    assert soft.confidence == pytest.approx(0.75, abs=0.05)
    assert hard.confidence > 0.95

    surer = Tagger(Pipeline(soft_labels.recalibrated(bundle, inline("قلم/B\n" * 9 + "قلم/A"))))
    assert surer.tag("قلم").tokens[0].confidence == pytest.approx(0.9, abs=0.02)


def test_the_odds_keep_their_tags_when_the_student_has_more(inline, student_of):
    corpus = inline("قلم/B\nورقة/C\n" * 12)
    probabilities = {("قلم",): np.float16([[[0, 1]] * 3])}
    more = inline("قلم/B\nورقة/B\nدفتر/A\nباب/C\n" * 8)
    expected = inline("قلم/C\nورقة/B\nدفتر/A")
    student = Tagger(Pipeline(student_of(corpus, probabilities, more, dev=expected, epochs=60)))
    predicted = [student.tag(token.text).segments[0].tag for token in expected.tokens]
    assert predicted == [segment.tag for segment in expected.segments]
