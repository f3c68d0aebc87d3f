"""Score the shipped models on their test sets, and rewrite the tables in their cards."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import chartagger
from chartagger import Document
from chartagger.document import Parts
from chartagger.evaluation.comparison import Verdict, compare
from chartagger.evaluation.error_analysis import by_confidence
from chartagger.evaluation.scores import percent, score
from chartagger.text.tokens import shape_of
from scripts import corpora
from scripts.benchmarks import lemmas, spellings
from scripts.docs import headline
from scripts.docs.tables import publish
from scripts.experiments import run_model, udpipe, with_interval
from scripts.recipes.conventions import tweets, verses
from scripts.recipes.conventions.treebank import Treebank


def padt() -> None:
    test = corpora.padt("test")
    ours = run_model(test, "padt")
    rows = []
    for name, comparison in (("`padt`", ours), ("UDPipe 1", compare(test, udpipe(test)))):
        it = score(comparison)
        rates = (with_interval(comparison, rate) for rate in ("words_f1", "upos_f1"))
        rows.append(
            [name, it.tokens_cut, it.tokens_right, *rates, it.known_right, it.unknown_right]
        )
    publish(
        "padt", ["system", "tokens cut", "tokens right", "Words", "UPOS", "known", "unknown"], rows
    )
    table = by_confidence(ours)
    publish("confidence", table.columns, table.rows)
    tests = {"padt": test, "dialect": corpora.tweets("test"), "quran": corpora.quran("test")}
    errors = [
        [f"`{name}`", score(run_model(gold, name)).calibration_error]
        for name, gold in tests.items()
    ]
    publish("calibration", ["model", "expected calibration error"], errors)


def _has(parts: Parts, *tags: str) -> bool:
    return any(part.tag in tags for part in parts)


def _f1(pairs: Sequence[tuple[bool, bool]]) -> float:
    return 200 * sum(map(all, pairs)) / sum(map(sum, pairs))


def on_essays(model: str) -> dict[str, Any]:
    essays = lemmas.essays(chartagger.load(model, morphology=False))
    # ZAEBUC calls مع, بين and عندما nouns.
    content = (
        it.token.tag == lemmas.CONTENT_CLASSES[it.word_class]
        or (it.word_class, it.token.tag) == ("verb", "AUX")
        for it in essays
        if it.word_class in lemmas.CONTENT_CLASSES
        and not (it.word_class == "noun" and it.token.tag in ("ADP", "CCONJ"))
    )
    names = [(it.word_class == "noun_prop", it.token.tag == "PROPN") for it in essays]
    return {
        "essays: nouns, verbs and adjectives in their class": percent(content),
        "essays: `PROPN` F1": _f1(names),
    }


def on_pud(model: str, split: str) -> dict[str, Any]:
    verdicts = run_model(corpora.pud(split), model).verdicts
    words = [it for it in verdicts if shape_of(it.gold.text) == "arabic"]
    names = [(_has(it.gold.parts, "PROPN"), _has(it.found, "PROPN")) for it in words]
    return {
        "PUD: `PROPN` F1 by token": _f1(names),
        "PUD: right number of words": percent(len(it.found) == len(it.gold.parts) for it in words),
        "PUD: every tag right": percent(it.tags_right for it in words),
    }


def on_news(model: str, gold: Document) -> float | None:
    """Tokens right, without those that the treebank leaves as X, and with a name as a noun."""
    return percent(map(_right_but_for_names, _analysed(model, gold)))


def _analysed(model: str, gold: Document) -> list[Verdict]:
    return [it for it in run_model(gold, model).verdicts if not _has(it.gold.parts, "X")]


def _right_but_for_names(verdict: Verdict) -> bool:
    pairs = zip(verdict.gold.parts, verdict.found_tags, strict=True)
    return verdict.cut and all(
        it.tag == tag or {it.tag, tag} == {"NOUN", "PROPN"} for it, tag in pairs
    )


def _measures(model: str, treebank: Treebank) -> dict[str, Any]:
    news = corpora.padt("test")
    analysed = _analysed(model, news)
    others = {
        "MADAR (Levantine)": corpora.madar(),
        "tweets": tweets.convert(corpora.tweets("test"), treebank),
        "Quran without vowels": verses.convert(corpora.quran("test", "simple-clean"), treebank),
        "Quran with vowels": verses.convert(corpora.quran("test", "simple"), treebank),
    }
    scores = {name: chartagger.evaluate(gold, model) for name, gold in others.items()}
    return {
        "PADT: tokens right, names aside": percent(map(_right_but_for_names, analysed)),
        "the same, carelessly spelled": on_news(model, spellings.careless(news)),
        "PADT: tokens cut": percent(it.cut for it in analysed),
        # `open` has learned from these sentences.
        **({} if model == "open" else on_pud(model, "test")),
        **on_essays(model),
        **{
            f"{name}: tokens {what}": getattr(it, f"tokens_{what}")
            for name, it in scores.items()
            for what in ("cut", "right")
        },
    }


def msa() -> None:
    treebank = Treebank(corpora.padt("train"))
    found = {f"`{name}`": _measures(name, treebank) for name in ("msa", "open", "padt")}
    rows = [[it, *(own.get(it) for own in found.values())] for it in found["`msa`"]]
    publish("msa", ["measure", *found], rows)
    taggers, dev = [chartagger.load(name) for name in ("msa", "padt")], corpora.padt("dev")
    rows = [
        [name, *(spellings.agreement(it, dev, way) for it in taggers)]
        for name, way in spellings.VARIANTS.items()
    ]
    publish("spelling", ["variant", "`msa`", "`padt`"], rows)


def _by_part(model: str, heading: str, parts: dict[str, Document]) -> None:
    comparisons = {name: run_model(gold, model) for name, gold in parts.items()}
    rows = [
        [name, len(it.verdicts), with_interval(it, "tokens_cut"), with_interval(it, "tokens_right")]
        for name, it in comparisons.items()
    ]
    publish(model, [heading, "tokens", "tokens cut", "tokens right"], rows)


def main() -> None:
    padt()
    msa()
    dialects = {name: corpora.tweets("test", [code]) for code, name in corpora.DIALECTS.items()}
    _by_part("dialect", "dialect", dialects | {"all": corpora.tweets("test")})
    texts = {f"Tanzil {it}": corpora.quran("test", it) for it in corpora.SPELLINGS}
    _by_part("quran", "text", {"the corpus's own": corpora.quran("test")} | texts)
    headline.main()


if __name__ == "__main__":
    main()
