"""Repeat Monirabbassi (2008): train on standard Arabic, adapt on raw dialect, test on Levantine.

Try ideas on the tweets and on Shami. MADAR is for testing only, and no setting is chosen on it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import chartagger
from chartagger import Document, Tagger
from chartagger.api.tagger import as_pipeline
from chartagger.files import write_text
from chartagger.models.hmm.model import HmmModel
from chartagger.text.normalize import fold
from scripts import corpora
from scripts.docs.tables import WORK, publish
from scripts.experiments import on_padt
from scripts.papers import levantine_corpora as data
from scripts.papers.levantine_corpora import Corpus, folded, without
from scripts.papers.levantine_model import (
    PlainHmm,
    RawText,
    baum_welch,
    train,
    with_default_tag,
    with_letters,
)
from scripts.papers.levantine_scores import Result, score

# The paper's best: the length of the letter n-grams, and the two-layer model's iterations.
_GRAM, _ITERATIONS = 4, 3
# The tables that adapt many models use this many posts.
_SAMPLE = 3000
_CIRCUMFIXES = (
    "ال-ات ال-ون ال-ين ال-ة ال-ية ال-ي ال- ي-ون ت-ون ي- ت- ن- م-ة م- -ات -ون -ين -ية -ة -وا -ت -ا"
)

Row = list[Any]


def _unlabelled(gold: Corpus) -> RawText:
    return RawText([text for text, _ in sentence] for sentence in gold)


def _adapt_two_layer(model: PlainHmm, text: RawText) -> PlainHmm:
    for _ in range(_ITERATIONS):
        model = baum_welch(model, text, learn_new=False)
    return model


def steps(treebank: Corpus, golds: Sequence[Corpus], posts: RawText) -> Iterator[Row]:
    """The paper's models, each with its published accuracy. The last gold corpus is the test."""

    def scores(model: PlainHmm) -> list[Result]:
        return [score(model, gold) for gold in golds]

    def row(label: str, published: str, after: list[Result], before: list[Result]) -> Row:
        gains = [new.gain(old) for new, old in zip(after, before, strict=False)]
        return [label, published, *gains, *[""] * (len(golds) - len(gains))]

    baseline = scores(basic := train(treebank))
    yield ["segments scored", "11,151", *(f"{result.scored.sum():,.0f}" for result in baseline)]
    yield ["unknown, %", "", *(f"{result.percent(result.unknown):.1f}" for result in baseline)]
    yield ["**baseline**, accuracy", "69.21", *(result.accuracy() for result in baseline)]
    yield row("no end-of-sentence tag", "", scores(train(treebank, end_tag=False)), baseline)
    yield row("trigram", "-18.2", scores(train(treebank, order=3)), baseline)
    write_text(listed := WORK / "circumfixes.txt", [fold(_CIRCUMFIXES).replace(" ", "\n")])
    for unknown in ("listed", "edges", "induced"):
        file = listed if unknown == "listed" else None
        model = train(treebank, unknown=unknown, circumfixes=file)
        yield row(f"circumfixes: {unknown}", "", scores(model), baseline)
    yield row("every unknown word a noun", "", scores(with_default_tag(basic, "NN")), baseline)

    for update in ("emissions", "transitions"):
        model = baum_welch(basic, posts, update=update)
        yield row(f"Baum-Welch once on the posts, {update} only", "", scores(model), baseline)
    yield row("**Baum-Welch once on the posts**", "", scores(baum_welch(basic, posts)), baseline)
    results = [score(baum_welch(basic, _unlabelled(gold)), gold) for gold in golds]
    yield row("**Baum-Welch once on the scored text** †", "+1.0", results, baseline)

    yield row("two-layer, letter bigrams", "+2.2", scores(with_letters(basic, 2)), baseline)
    two_layer = scores(layered := with_letters(basic, _GRAM))
    yield row("**two-layer, letter 4-grams**", "+3.9", two_layer, baseline)
    adapted = scores(_adapt_two_layer(layered, posts))
    yield row("that, Baum-Welch three times on the posts", "", adapted, two_layer)
    results = [score(_adapt_two_layer(layered, _unlabelled(gold)), gold) for gold in golds[:-1]]
    yield row("that, Baum-Welch three times on the scored text †", "+0.2", results, two_layer)
    yield [
        "two-layer and Baum-Welch, accuracy",
        "73.28",
        *(result.accuracy() for result in adapted),
    ]


def _gains(models: Sequence[PlainHmm], dev: Corpus, test: Corpus) -> Row:
    """For a baseline and a two-layer model, and then for each of the two after Baum-Welch."""
    basic, layered, basic_adapted, layered_adapted = (score(model, dev) for model in models)
    return [
        f"{basic.percent(basic.right):.1f}",
        layered.gain(basic),
        f"{100 * layered.unanalysed.sum() / layered.unknown.sum():.0f}",
        basic_adapted.gain(basic),
        layered_adapted.gain(layered),
        score(models[1], test).gain(score(models[0], test)),
    ]


def causes(penn: Corpus, dev: Corpus, test: Corpus, posts: RawText) -> Iterator[Row]:
    """The gains when one thing about the treebank is changed."""
    ud = data.padt_in_ud_tags()
    treebanks = {
        "as above": without(penn, "NOFUNC"),
        "a tenth of the unanalysed words kept": without(penn, "NOFUNC", but_one_in=10),
        "all of them kept": penn,
        "UD's tags, without `X`": without(ud, "X"),
        "UD's tags, with `X`": ud,
    }
    for label, treebank in treebanks.items():
        layered = with_letters(basic := train(folded(treebank)), _GRAM)
        adapted = [baum_welch(basic, posts), baum_welch(layered, posts, learn_new=False)]
        yield [label, *_gains([basic, layered, *adapted], folded(dev), folded(test))]


def commands(dev: Corpus, test: Corpus, posts: Sequence[str]) -> Iterator[Row]:
    """The same for `train` and `adapt`, which fold no spelling and cut the posts themselves."""

    def plain(tagger: Tagger) -> PlainHmm:
        model = as_pipeline(tagger).bundle.model
        assert isinstance(model, HmmModel)
        return PlainHmm.of(model)

    write_text(raw := WORK / "posts.txt", (post + "\n" for post in posts))
    treebanks: dict[str, Document] = {
        "`train` and `adapt`, without `X`": data.padt_without_x(),
        "`train` and `adapt`, with `X`": corpora.padt("train"),
    }
    for label, treebank in treebanks.items():
        taggers = [
            chartagger.train(treebank, kind="hmm", unknown=unknown)
            for unknown in ("constant", "characters")
        ]
        taggers += [chartagger.adapt(tagger, raw) for tagger in taggers]
        yield [label, *_gains(list(map(plain, taggers)), dev, test)]


def amounts(treebank: Corpus, dev: Corpus, posts: list[list[str]]) -> Iterator[Row]:
    """The gain of Baum-Welch after 1, 3 and 10 iterations, by the amount of text."""
    basic = train(treebank)
    for label, start in (("baseline", basic), ("two-layer", with_letters(basic, _GRAM))):
        before = score(start, dev)
        for count in (300, _SAMPLE, len(posts)):
            model, text, gains = start, RawText(posts[:count]), []
            for iteration in range(1, 11):
                model = baum_welch(model, text, learn_new=start is basic)
                if iteration in (1, 3, 10):
                    gains.append(score(model, dev).gain(before))
            yield [label, count, *gains]


def on_standard_arabic() -> Iterator[Row]:
    for label, order in (("hmm", 2), ("hmm --order 3", 3)):
        scores = chartagger.evaluate(corpora.padt("test"), on_padt("hmm", order=order))
        yield [f"`--kind {label}`", scores.tokens_right, scores.words_f1, scores.upos_f1]


def main() -> None:
    WORK.mkdir(parents=True, exist_ok=True)
    tweets, shami, madar = data.tweets(), data.shami(), data.madar()
    dev, penn = tweets + shami, data.padt_in_penn_tags()
    treebank = folded(without(penn, "NOFUNC"))
    posts = data.segmented(lines := data.raw_posts(dev + madar))

    rows = list(steps(treebank, list(map(folded, (tweets, shami, madar))), RawText(posts)))
    publish("levantine", ["model", "published", "tweets", "Shami", "MADAR"], rows, models=[])
    rows = [
        *causes(penn, dev, madar, RawText(posts[:_SAMPLE])),
        *commands(dev, madar, lines[:_SAMPLE]),
    ]
    columns = ["training", "baseline", "two-layer", "unknown words called unanalysed, %"]
    columns += ["Baum-Welch on the baseline", "on the two-layer", "two-layer, MADAR"]
    publish("levantine-causes", columns, rows, models=[])
    rows = list(amounts(treebank, folded(dev), posts))
    publish("levantine-baum-welch", ["model", "posts", "1 iteration", "3", "10"], rows, models=[])
    publish(
        "hmm", ["tagger", "tokens right", "Words", "UPOS"], list(on_standard_arabic()), models=[]
    )


if __name__ == "__main__":
    main()
