import itertools
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.ensemble import RandomForestClassifier
from strategies import analyses, tags

import chartagger
from chartagger.document import Part
from chartagger.ensemble import retagging
from chartagger.ensemble.forest import Forest
from chartagger.ensemble.parsers import best_tree
from chartagger.evaluation.attachment import attachment
from chartagger.formats.trees import read_trees


def test_voting_settles_the_cuts_and_then_each_tag(inline):
    systems = [
        inline(text)
        for text in ("وجدك/V في/A", "و/C+جد/N+ك/X في/B", "و/P+جد/N+ك/R في/C", "و/C+جد/V+ك/R في/D")
    ]
    assert tags(chartagger.combine(systems).document) == [["C", "N", "R"], ["A"]]
    assert tags(chartagger.combine(systems, backoff=3).document) == [["C", "N", "R"], ["C"]]


def test_the_most_confident_system_wins_even_alone(inline):
    gold = inline("أ/A ب/B ج/B\n" * 5)
    held_out = [inline(text * 5) for text in ("أ/B ب/B ج/B\n", "أ/B ب/B ج/A\n", "أ/A ب/C ج/C\n")]
    systems = [inline(text) for text in ("د/B ه/B", "د/B ه/A", "د/A ه/C")]
    learn = {"gold": gold, "held_out": held_out}
    assert tags(chartagger.combine(systems, method="confident", **learn).document) == [["A"], ["B"]]
    assert tags(
        chartagger.combine(
            systems[::-1], backoff="confident", gold=gold, held_out=held_out[::-1]
        ).document
    ) == [["B"], ["B"]]


def test_disagreements_come_least_certain_first(inline):
    systems = [inline(text) for text in ("أ/A ب/A ج/A", "أ/A ب/A ج/B", "أ/A ب/B ج/C")]
    rows = chartagger.combine(systems).disagreements()
    assert [(row["text"], round(row["certainty"], 2)) for row in rows] == [("ج", 0.33), ("ب", 0.67)]


def test_a_word_that_the_first_system_dropped_is_kept(inline):
    whole = "ذهب/V الولد/N إلى/P البيت/N ثم/C نام/V"
    systems = [inline(whole.replace("إلى/P ", "")), inline(whole)]
    assert analyses(chartagger.combine(systems).document) == analyses(systems[1])


def test_retagging_learns_readable_rules_from_the_checked_start_of_a_text(inline):
    system = inline("لم/RP كتب/NN في/IN كتب/NN قلم/NN\n" * 4 + "لم/RP درس/NN")
    gold = inline("لم/PART كتب/VERB في/ADP كتب/NOUN قلم/NOUN\n" * 4)
    combination = chartagger.combine([system], method="retag", gold=gold)
    assert combination.rules() == [
        ["NN -> NOUN", "IN -> ADP", "RP -> PART", "NOUN -> VERB if the previous form is لم"]
    ]
    assert tags(combination.document)[-2:] == [["PART"], ["VERB"]]


@pytest.mark.parametrize("seed", range(5))
def test_each_learned_rule_mends_more_than_it_spoils(seed):
    rng = random.Random(seed)
    sentences = [[(rng.choice("abcd"), rng.choice("XYZ")) for _ in range(6)] for _ in range(40)]
    targets = [
        rng.choice([tag, tag, form.upper()]) for sentence in sentences for form, tag in sentence
    ]
    rules = retagging.learn(sentences, targets)
    right = [
        sum(map(str.__eq__, retagging.apply(rules[:n], sentences), targets))
        for n in range(len(rules) + 1)
    ]
    assert rules and (np.diff(right) >= 3).all()


def test_the_stored_forest_predicts_what_scikit_learn_does():
    rng = random.Random(0)
    rows = [[rng.choice("AB"), rng.choice("XYZ"), rng.choice("PQ")] for _ in range(200)]
    classes = [rng.choice([one + other, last]) for one, other, last in rows]
    tokens = [
        ([(Part(1, "a", tag),) for tag in row], (Part(1, "a", gold_tag),))
        for row, gold_tag in zip(rows, classes, strict=True)
    ]
    forest = Forest.grow(tokens, "letters")
    inputs = [[row[system] == tag for system, tag in forest.settings["inputs"]] for row in rows]
    expected = RandomForestClassifier(100, random_state=0).fit(inputs, classes).predict(inputs)
    assert [forest.decide("a", proposals)[0].tag for proposals, _ in tokens] == list(expected)


@pytest.mark.parametrize("alignment", ["letters", "none"])
def test_a_forest_carries_other_cuts_and_tags_to_golds(inline, tmp_path, alignment):
    systems = [
        inline(text * 6) for text in ("و/CC+لقد/RP قلم/NN+ك/PRP\n", "و/c+ل/e+قد/p قلم/n+ك/r\n")
    ]
    gold = inline("و/CONJ+ل/EMPH+قد/CERT قلمك/N\n" * 6)
    combination = chartagger.combine(systems, method="forest", gold=gold, alignment=alignment)
    assert analyses(combination.document) == analyses(gold)
    combination.save(tmp_path / "table")
    assert chartagger.combine(systems, table=tmp_path / "table").document == combination.document


@pytest.mark.parametrize("method", ["vote", "confident", "forest"])
def test_combined_models_tag_as_their_combined_output(trained, corpus, method):
    models = [trained(kind) for kind in ("rules", "hmm", "maxent")]
    text = "سأكتب لكم عن رحلتي إلى الجبل .\n\nهل تسمعني الآن ؟"
    held_out = [model.tag(corpus.text.replace("\n", "\n\n")) for model in models]
    files = chartagger.combine(
        [model.tag(text) for model in models], method=method, gold=corpus, held_out=held_out
    )
    assert tags(chartagger.combine_models(models, method=method, gold=corpus).tag(text)) == tags(
        files.document
    )


def is_tree(heads):
    def root_of(word):
        for _ in heads:
            word = heads[word - 1] if word else 0
        return word

    return heads.count(0) == 1 and not any(root_of(word) for word in range(1, len(heads) + 1))


@given(st.integers(1, 5), st.randoms())
def test_the_best_tree_agrees_with_brute_force(words, rng):
    arcs = {
        (head, word): rng.choice([0, 0, 1, 2, 9])
        for head in range(words + 1)
        for word in range(1, words + 1)
    }

    def weight(heads):
        return sum(arcs[head, word] for word, head in enumerate(heads, 1))

    trees = filter(is_tree, itertools.product(range(words + 1), repeat=words))
    found = best_tree(words, arcs)
    assert is_tree(found) and weight(found) == max(map(weight, trees))


@pytest.fixture
def parse(file):
    names = map("{}.conllu".format, itertools.count())

    def write(heads, relation="dep"):
        rows = (
            f"{n}\tw{n}\tl\tX\t_\t_\t{head}\t{relation if head else 'root'}\t_\t_\n"
            for n, head in enumerate(heads, 1)
        )
        return file("".join(rows) + "\n", next(names))

    return write


@pytest.mark.parametrize(
    ("options", "last_head"),
    [
        ({"method": "pair"}, 3),
        ({"method": "vote"}, 1),
        ({"method": "vote", "backoff": 2}, 2),
        ({"method": "confident"}, 2),
        ({"method": "unanimous"}, 2),
    ],
)
def test_parser_strategies(parse, file, options, last_head):
    parses = [parse([0, 1, 2, 1]), parse([0, 1, 2, 2]), parse([0, 1, 1, 3])]
    (tree,) = read_trees(file(chartagger.combine_parses(parses, gold=parses[1], **options)))
    assert [head for head, _ in tree.arcs] == [0, 1, 2, last_head]


def test_a_majority_that_makes_a_cycle_is_mended_into_a_tree(parse, file):
    parses = [parse([2, 3, 0]), parse([0, 3, 1]), parse([2, 0, 1])]
    (tree,) = read_trees(file(chartagger.combine_parses(parses)))
    heads = [head for head, _ in tree.arcs]
    assert is_tree(heads) and sum(map(int.__eq__, heads, [2, 3, 1])) == 2


def test_attachment_scores(parse):
    gold = read_trees(parse([0, 1, 1, 3], "obl:tmod"))
    assert attachment(gold, read_trees(parse([0, 1, 1, 1], "obl"))) == (75, 75)
    assert attachment(gold, read_trees(parse([0, 1, 1, 1], "obj"))) == (75, 25)
    with pytest.raises(chartagger.ChartaggerError, match="not the words"):
        attachment(gold, read_trees(parse([0, 1])))
