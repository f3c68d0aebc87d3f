import json
import random

import pytest
from strategies import TREEBANK
from udtools import udeval

import chartagger
from chartagger.evaluation import tagging_gold
from chartagger.pipeline.loading import load_pipeline


def test_scores_counted_by_hand(file):
    found = (
        TREEBANK.replace("قَلَم", "قلم")  # right without its vowels
        .replace("نَام", "نَوم")
        .replace("|Tense=Past", "")  # not one of the eight
        .replace("Person=3", "Gender=Masc|Person=3")  # more than gold has
        .replace("Case=Acc", "Case=Nom")
    )
    scores = chartagger.evaluate(file(TREEBANK, "gold"), system=file(found))
    assert (scores.lemmas_f1, scores.lemmas_right) == pytest.approx((60, 75))
    assert (scores.features_f1, scores.features_right) == pytest.approx((40, 75))


@pytest.mark.parametrize("seed", range(5))
def test_lemmas_and_ufeats_are_udevals(run, file, seed):
    rng = random.Random(seed)
    words = ["".join(rng.sample("بجدرس", 4)) for _ in range(60)]

    def analysed(name):
        text = ""
        for word in words:
            at = rng.choice([0, 0, 0, 1, 2])
            text += f"1-2\t{word}" + "\t_" * 8 + "\n" if at else ""
            for number, form in enumerate(filter(None, (word[:at], word[at:])), 1):
                lemma = rng.choice(["_", "دَرس", "درس"])
                some = rng.sample(["Case=Nom", "Tense=Past", "AdpType=Prep"], rng.randint(0, 2))
                text += f"{number}\t{form}\t{lemma}\tX\t_\t{'|'.join(some) or '_'}\t_\t_\t_\t_\n"
            text += "\n"
        return file(run("convert", file(text), "--flat-tree").out, name)

    gold, system = analysed("gold"), analysed("system")
    official = udeval.evaluate(*(udeval.load_conllu_file(str(path)) for path in (gold, system)))
    scores = chartagger.evaluate(gold, system=system)
    assert (scores.lemmas_f1, scores.features_f1) == pytest.approx(
        (100 * official["Lemmas"].f1, 100 * official["UFeats"].f1)
    )


def test_they_are_shown_only_where_gold_has_them(run, file):
    treebank, plain = file(TREEBANK, "gold"), file("اشترى/VERB قلم/NOUN+ه/PRON ./PUNCT\nنام/VERB")
    assert chartagger.evaluate(plain, system=treebank).lemmas_f1 is None
    assert "emmas" not in run("evaluate", plain, "--system", treebank).out
    (row,) = json.loads(run("evaluate", plain, "--system", treebank, "--json").out)["scores"]
    assert not [name for name in [*row, *row["intervals"]] if name.startswith(("lemma", "feat"))]
    both = ("evaluate", treebank, "--system", plain, "--system", treebank)
    assert run(*both).out.count("bare lemmas") == 3
    assert json.loads(run(*both, "--json").out)["paired"][0]["lemmas_right"]["difference"] == 100
    rows = run("evaluate", treebank, plain).out.splitlines()
    assert rows[3].split()[-4:] == ["-"] * 4 != rows[2].split()[-4:]


def test_gold_with_lemmas_alone_has_no_feature_scores(file):
    gold = file("1\tنام\tنَام\tVERB\t_\t_\t_\t_\t_\t_\n")
    scores = chartagger.evaluate(gold, system=gold)
    assert (scores.lemmas_right, scores.features_f1, scores.features_right) == (100, None, None)


def test_given_segments_hide_the_gold_morphology(file):
    gold = chartagger.read(file(TREEBANK.replace("نَام", "سِرّ")))
    found = tagging_gold.tag_like(gold, load_pipeline("msa"), given_segments=True)
    assert (gold.tokens[-1].lemma, found.tokens[-1].lemma == "سر") == ("سر", False)
