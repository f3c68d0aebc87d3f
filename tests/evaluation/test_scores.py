import io
import random

import pytest
from udtools import udeval

import chartagger
from chartagger import formats
from chartagger.evaluation import error_analysis, report, statistics, tagging_gold
from chartagger.evaluation.comparison import compare
from chartagger.evaluation.scores import intervals, paired_test, score
from chartagger.pipeline.loading import load_pipeline

GOLD = "و/C+كتب/V ل/P+الطلاب/N ملك/N بيت/N+ه/R\nوجد/V+ك/R كتاب/N جديد/A"
FOUND = "و/C+كتب/N ل/P+الطلاب/N مل/V+ك/R\nبيته/N و/C+جدك/N كتاب/N جديد/A"


def test_scores_counted_by_hand(inline):
    scores = score(compare(inline(GOLD), inline(FOUND), vocabulary={"وكتب", "كتاب"}))
    assert (scores.tokens, scores.segments) == (7, 11)
    assert scores.tokens_cut == scores.seg_accuracy == pytest.approx(100 * 4 / 7)
    assert scores.tokens_right == scores.pos_accuracy == pytest.approx(100 * 3 / 7)
    assert (scores.words_f1, scores.upos_f1) == pytest.approx((100 * 6 / 11, 100 * 5 / 11))
    assert (scores.known_right, scores.unknown_right, scores.unknown_share) == pytest.approx(
        (50, 40, 500 / 7)
    )


def test_clitics_as_tokens_of_their_own_are_cut_right(inline):
    scores = chartagger.evaluate(inline("ل/P+الطلاب/N هنا/A"), system=inline("ل/P الطلاب/N\nهنا/A"))
    assert (scores.tokens_right, scores.words_f1) == (100, 100)


def official(gold, system):
    def load(document):
        lines = "".join(formats.render(document.sentences, "conllu", universal=True)).splitlines()
        rows = [line.split("\t") for line in lines]
        for row in rows:
            if row[0].isdecimal():
                row[6:8] = [str(int(row[0]) - 1), "dep"]
        return udeval.load_conllu(
            io.StringIO("".join("\t".join(row) + "\n" for row in rows)), "file", {}
        )

    result = udeval.evaluate(load(gold), load(system))
    return 100 * result["Words"].f1, 100 * result["UPOS"].f1


@pytest.mark.parametrize("seed", range(10))
def test_words_and_upos_are_udevals_on_random_analyses(inline, seed):
    rng = random.Random(seed)
    words = ["".join(rng.sample("بجدرس", 4)) for _ in range(80)]

    def analysed():
        def token(word):
            at = rng.choice([0, 0, 1, 2])
            tagged = [
                f"{piece}/{rng.choice(['NOUN', 'VERB'])}"
                for piece in (word[:at], word[at:])
                if piece
            ]
            return rng.choice("+++ ").join(tagged) + rng.choice("     \n")

        return inline("".join(map(token, words)))

    gold, system = analysed(), analysed()
    scores = chartagger.evaluate(gold, system=system)
    assert (scores.words_f1, scores.upos_f1) == pytest.approx(official(gold, system))


def test_words_and_upos_are_udevals_on_padt(data):
    gold = chartagger.read(data / "padt" / "dev.conllu")
    system = tagging_gold.tag_like(gold, load_pipeline("padt"), given_segments=False)
    scores = chartagger.evaluate(gold, system=system)
    assert (scores.words_f1, scores.upos_f1) == pytest.approx(official(gold, system), abs=0.005)


def test_given_segments_hide_the_gold_tags(inline, trained):
    scores = chartagger.evaluate(
        inline("ف/ZZ+ي/ZZ بلد/NOUN+نا/PRON"), trained("frequent"), given_segments=True
    )
    assert (scores.tokens_cut, scores.pos_accuracy, scores.tokens_right) == (100, 50, 50)


def test_another_text_is_an_error(inline):
    with pytest.raises(
        chartagger.ChartaggerError, match=r"gold has 'وكتب للطلاب.*sentence 1, token 1"
    ):
        chartagger.evaluate(inline(GOLD), system=inline("شمس/N"))


def test_calibration_error(inline):
    system = inline("أ/A ب/A ج/B د/B")
    for token, confidence in zip(system.tokens, (0.95, 0.95, 0.95, 0.25), strict=True):
        token.confidence = confidence
    scores = chartagger.evaluate(inline("أ/A ب/A ج/A د/A"), system=system)
    assert scores.calibration_error == pytest.approx(100 * (0.85 + 0.25) / 4)


def test_the_bootstrap_matches_the_binomial_and_the_paired_test_sees_a_gain(inline):
    gold = inline("أ/A\n" * 400)
    half, more, others = (
        compare(gold, inline("أ/B\n" * a + "أ/A\n" * b + "أ/B\n" * (400 - a - b)))
        for a, b in [(0, 200), (0, 212), (200, 200)]
    )
    assert intervals(half)["tokens_right"] == pytest.approx((50 - 4.9, 50 + 4.9), abs=0.6)
    gain = paired_test(half, more)["tokens_right"]
    assert gain.difference == pytest.approx(3) and gain.low > 0 and gain.p_value < 0.01
    assert paired_test(half, others)["tokens_right"].p_value == 1


def test_error_analysis(inline):
    comparison = compare(inline(GOLD), inline(FOUND))
    assert [row[1] for row in error_analysis.error_kinds(comparison).rows] == [1, 1, 1, 1]
    nouns = error_analysis.by_tag(comparison).records()[0]
    assert (nouns["tag"], nouns["gold"], nouns["found"], nouns["precision"], nouns["recall"]) == (
        "N",
        4,
        5,
        40,
        50,
    )
    assert error_analysis.confusions(comparison)["V", "N"] == 1
    assert error_analysis.worst_classes(comparison).rows[0][:3] == ["V", 2, pytest.approx(100 / 3)]
    assert (
        error_analysis.wrong_tokens(comparison).records()[1]["context"] == "وكتب للطلاب ⟦ملك⟧ بيته"
    )


def test_the_report_escapes_text_and_needs_no_other_file(inline):
    comparison = compare(inline("<img>/<b>"), inline("<img>/<i>"))
    page = report.render([("<u>", error_analysis.analyse(comparison))])
    assert "&lt;img&gt;" in page
    assert not any(markup in page for markup in ("<img", "<b>", "<i>", "<u>", "http", "<script"))


def test_corpus_statistics(inline):
    size, ambiguity, *_ = statistics.describe(inline("و/C+جد/N وجد/V جد/N جد/V"), inline("جد/N"))
    assert [value for _, value in size.rows] == [1, 4, 5, 1.25, 50, 50]
    rows = {name: values for name, *values in ambiguity.rows}
    assert rows["ambiguous, % of text"] == [100, 60]
    assert rows["unknown, % of text"] == [50, 40]


def test_folds_test_each_item_once():
    found = list(tagging_gold.folds(11, 3, 1))
    assert sorted(index for _, test in found for index in test) == list(range(11))
    assert all(sorted(train + test) == list(range(11)) for train, test in found)
    assert found == list(tagging_gold.folds(11, 3, 1)) != list(tagging_gold.folds(11, 3, 2))
