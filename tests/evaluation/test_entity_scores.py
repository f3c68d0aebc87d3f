import random

import pytest

import chartagger
from chartagger.document import EntitySpan
from chartagger.evaluation.entity_scores import merge_entity_scores, score_entities


@pytest.fixture
def bio(file):
    """A document from `word:label` items, with a sentence a line."""

    def read(text):
        rows = text.replace("\n", "\n\n").replace(" ", "\n").replace(":", "\t")
        return chartagger.read(file(rows), format="bio")

    return read


def counts(score):
    return score.gold, score.found, score.right


@pytest.mark.parametrize("positions", ["BI", "BIES"])
@pytest.mark.parametrize("seed", range(4))
def test_the_scores_are_seqevals(bio, positions, seed):
    metrics = pytest.importorskip("seqeval.metrics")
    rng = random.Random(seed)
    labels = ["O"] * 3 + [f"{place}-{name}" for place in positions for name in ("PER", "LOC", "X")]
    gold = [rng.choices(labels, k=rng.randint(1, 9)) for _ in range(60)]
    system = [[rng.choice([label] * 30 + labels) for label in row] for row in gold]
    texts = (
        "\n".join(" ".join(f"اسم:{label}" for label in row) for row in rows)
        for rows in (gold, system)
    )
    scores = score_entities(*map(bio, texts))
    expected = metrics.classification_report(gold, system, output_dict=True)
    for name, score in {**scores.by_type, "micro avg": scores.overall}.items():
        rates = [100 * expected[name][key] for key in ("precision", "recall", "f1-score")]
        assert [score.precision, score.recall, score.f1] == pytest.approx(rates)
        assert score.gold == expected[name]["support"]
    assert len(scores.by_type) == 3 and 0 < scores.overall.f1 < 100


def test_a_span_is_widened_only_where_gold_has_no_cuts(bio, inline):
    system, with_cuts = (inline("نام/V ب/P+القاهرة/N ./G") for _ in range(2))
    system.sentences[0].entity_spans = [EntitySpan(1, 1, 1, 1, "LOC")]
    assert counts(score_entities(bio("نام:O بالقاهرة.:B-LOC"), system).overall) == (1, 1, 1)
    with_cuts.sentences[0].entity_spans = [EntitySpan(1, 0, 1, 1, "LOC")]
    assert counts(score_entities(with_cuts, system).overall) == (1, 1, 0)
    assert counts(score_entities(system, system).overall) == (1, 1, 1)


def test_the_system_may_have_other_tokens_and_sentences(bio):
    gold = bio("جاء:O عبدالله:B-PER\nمن:O مِصْر:B-LOC")
    system = bio("جاء:O عبد:B-PER الله:I-PER من:O مصر:B-LOC")
    assert counts(score_entities(gold, system).overall) == (2, 2, 2)


def test_pers_is_per_and_types_that_the_model_lacks_stand_apart(bio):
    gold = bio("هند:B-PERS تحب:O العربية:B-MISC في:O عمان:B-LOC")
    system = bio("هند:B-PER تحب:O العربية:B-ORG في:O عمان:O")
    scores = score_entities(gold, system, ["PER", "LOC", "ORG"])
    by_type = {name: counts(score) for name, score in scores.by_type.items()}
    assert by_type == {"LOC": (1, 0, 0), "ORG": (0, 1, 0), "PER": (1, 1, 1)}
    assert (counts(scores.overall), scores.unscored) == ((2, 2, 1), {"MISC": 1})
    twice = merge_entity_scores([scores, scores])
    assert (counts(twice.overall), twice.unscored) == ((4, 4, 2), {"MISC": 2})
