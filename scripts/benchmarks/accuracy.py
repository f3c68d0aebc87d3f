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
from scripts.docs.headline import UD_MODELS
from scripts.docs.tables import publish
from scripts.experiments import run_model, udpipe, with_interval
from scripts.recipes.conventions import tweets, verses
from scripts.recipes.conventions.treebank import Treebank


def padt() -> None:
    test = corpora.padt("test")
    comparisons = {f"`{model}`": run_model(test, model) for model in UD_MODELS}
    comparisons["UDPipe 1"] = compare(test, udpipe(test))
    rows = []
    for name, comparison in comparisons.items():
        scores = score(comparison)
        rates = (with_interval(comparison, rate) for rate in ("words_f1", "upos_f1"))
        by_familiarity = (scores.known_right, scores.unknown_right)
        rows.append([name, scores.tokens_cut, scores.tokens_right, *rates, *by_familiarity])
    columns = ["system", "tokens cut", "tokens right", "Words", "UPOS", "known", "unknown"]
    publish("padt", columns, rows, models=UD_MODELS)
    table = by_confidence(comparisons["`padt`"])
    publish("confidence", table.columns, table.rows, models=["padt"])
    tests = {"padt": test, "dialect": corpora.tweets("test"), "quran": corpora.quran("test")}
    errors = [
        [f"`{name}`", score(run_model(gold, name)).calibration_error]
        for name, gold in tests.items()
    ]
    publish("calibration", ["model", "expected calibration error"], errors, models=list(tests))


def _has(parts: Parts, *tags: str) -> bool:
    return any(part.tag in tags for part in parts)


def _f1(pairs: Sequence[tuple[bool, bool]]) -> float:
    """For pairs of whether gold has a thing and whether the system found it."""
    return 200 * sum(map(all, pairs)) / sum(map(sum, pairs))


def on_essays(model: str) -> dict[str, Any]:
    essays = lemmas.essays(chartagger.load(model, morphology=False))
    # ZAEBUC calls مع, بين and عندما nouns.
    content = (
        word.token.tag == lemmas.CONTENT_CLASSES[word.word_class]
        or (word.word_class, word.token.tag) == ("verb", "AUX")
        for word in essays
        if word.word_class in lemmas.CONTENT_CLASSES
        and not (word.word_class == "noun" and word.token.tag in ("ADP", "CCONJ"))
    )
    names = [(word.word_class == "noun_prop", word.token.tag == "PROPN") for word in essays]
    return {
        "essays: nouns, verbs and adjectives in their class": percent(content),
        "essays: `PROPN` F1": _f1(names),
    }


def on_pud(model: str, split: str) -> dict[str, Any]:
    verdicts = run_model(corpora.pud(split), model).verdicts
    words = [verdict for verdict in verdicts if shape_of(verdict.gold.text) == "arabic"]
    names = [(_has(verdict.gold.parts, "PROPN"), _has(verdict.found, "PROPN")) for verdict in words]
    return {
        "PUD: `PROPN` F1 by token": _f1(names),
        "PUD: right number of words": percent(
            len(verdict.found) == len(verdict.gold.parts) for verdict in words
        ),
        "PUD: every tag right": percent(verdict.tags_right for verdict in words),
    }


def on_news(model: str, gold: Document) -> float | None:
    """Tokens right, without those that the treebank leaves as X, and with a name as a noun."""
    return percent(map(_right_but_for_names, _analysed(model, gold)))


def _analysed(model: str, gold: Document) -> list[Verdict]:
    return [
        verdict for verdict in run_model(gold, model).verdicts if not _has(verdict.gold.parts, "X")
    ]


def _right_but_for_names(verdict: Verdict) -> bool:
    pairs = zip(verdict.gold.parts, verdict.found_tags, strict=True)
    return verdict.cut and all(
        part.tag == tag or {part.tag, tag} == {"NOUN", "PROPN"} for part, tag in pairs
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
        "PADT: tokens cut": percent(verdict.cut for verdict in analysed),
        # `open` has learned from these sentences.
        **({} if model == "open" else on_pud(model, "test")),
        **on_essays(model),
        **{
            f"{name}: tokens {what}": getattr(result, f"tokens_{what}")
            for name, result in scores.items()
            for what in ("cut", "right")
        },
    }


def msa() -> None:
    treebank = Treebank(corpora.padt("train"))
    found = {f"`{name}`": _measures(name, treebank) for name in UD_MODELS}
    rows = [
        [measure, *(column.get(measure) for column in found.values())] for measure in found["`msa`"]
    ]
    publish("msa", ["measure", *found], rows, models=UD_MODELS)
    taggers, dev = [chartagger.load(name) for name in ("msa", "padt")], corpora.padt("dev")
    rows = [
        [name, *(spellings.agreement(tagger, dev, way) for tagger in taggers)]
        for name, way in spellings.VARIANTS.items()
    ]
    publish("spelling", ["variant", "`msa`", "`padt`"], rows, models=["msa", "padt"])


def _by_part(model: str, heading: str, parts: dict[str, Document]) -> None:
    comparisons = {name: run_model(gold, model) for name, gold in parts.items()}
    rows = [
        [
            name,
            len(comparison.verdicts),
            with_interval(comparison, "tokens_cut"),
            with_interval(comparison, "tokens_right"),
        ]
        for name, comparison in comparisons.items()
    ]
    publish(model, [heading, "tokens", "tokens cut", "tokens right"], rows, models=[model])


def main() -> None:
    padt()
    msa()
    dialects = {name: corpora.tweets("test", [code]) for code, name in corpora.DIALECTS.items()}
    _by_part("dialect", "dialect", dialects | {"all": corpora.tweets("test")})
    texts = {
        f"Tanzil {spelling}": corpora.quran("test", spelling) for spelling in corpora.SPELLINGS
    }
    _by_part("quran", "text", {"the corpus's own": corpora.quran("test")} | texts)
    headline.main()


if __name__ == "__main__":
    main()
