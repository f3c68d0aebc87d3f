"""Repeat the first half of Alabbas and Ramsay (2014): combine taggers on PADT.

The experiment is run twice: with members of unequal strength, and with level ones as in the paper.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import chartagger
from chartagger import Document, Tagger
from chartagger.api.tagger import as_pipeline
from chartagger.evaluation.comparison import compare
from chartagger.evaluation.scores import paired_test, percent, score
from chartagger.evaluation.tagging_gold import tag_like
from scripts import corpora
from scripts.docs.tables import publish
from scripts.experiments import on_padt, udpipe

# From a gold corpus to a system's analysis of its raw text.
Member = Callable[[Document], Document]

# Chosen on dev, to bring the network down to the level of the other two members.
_WEAK_NETWORK = {"epochs": 1}


def _member(tagger: Tagger) -> Member:
    return lambda gold: tag_like(gold, as_pipeline(tagger), given_segments=False)


def _strategies(members: Sequence[str]) -> dict[str, dict[str, Any]]:
    """The keywords of `combine` for each way to combine these members."""
    votes = {
        f"vote, backing off to {name}": {"backoff": place} for place, name in enumerate(members, 1)
    }
    return {
        **votes,
        "vote, backing off to the most confident": {"backoff": "confident"},
        "most confident": {"method": "confident"},
        "most confident, after retagging": {"method": "confident", "retag": True},
        "forest": {"method": "forest"},
        "forest, no alignment": {"method": "forest", "alignment": "none"},
    }


def experiment(table: str, members: dict[str, Member], *, models: Sequence[str]) -> None:
    """Learn each strategy on dev, and score it on test beside the best of the members."""
    dev, test = corpora.padt("dev"), corpora.padt("test")
    held_out, outputs = ([tag(gold) for tag in members.values()] for gold in (dev, test))
    results = dict(zip(members, outputs, strict=True))
    for name, seen, output in zip(members, held_out, outputs, strict=True):
        retagged = chartagger.combine([output], method="retag", gold=dev, held_out=[seen])
        results[f"{name}, retagged"] = retagged.document
    for name, options in _strategies(list(members)).items():
        results[name] = chartagger.combine(outputs, gold=dev, held_out=held_out, **options).document
    comparisons = {name: compare(test, document) for name, document in results.items()}
    scores = {name: score(comparison) for name, comparison in comparisons.items()}
    best = max(members, key=lambda name: scores[name].tokens_right or 0)
    rows: list[list[Any]] = []
    for name, comparison in comparisons.items():
        gain = paired_test(comparisons[best], comparison)["tokens_right"]
        change = f"{gain.difference:+.2f} ({gain.low:+.2f} to {gain.high:+.2f})"
        rows.append([name, scores[name].tokens_right, "" if name == best else change])
        rows[-1].append(scores[name].upos_f1)
    by_token = zip(*(comparisons[name].verdicts for name in members), strict=True)
    oracle = percent(any(verdict.right for verdict in verdicts) for verdicts in by_token)
    rows.append(["oracle: any member is right", oracle, "", None])
    columns = ["system", "tokens right", "against the best member", "UPOS"]
    publish(table, columns, rows, models=models)


def main() -> None:
    classical = {"maxent": _member(on_padt("maxent")), "HMM": _member(on_padt("hmm"))}
    level = {"weak network": _member(on_padt("neural", **_WEAK_NETWORK)), **classical}
    experiment("level combination", level, models=[])
    unequal = {"network (`padt`)": _member(chartagger.load("padt")), **classical}
    experiment("combination", unequal | {"UDPipe 1": udpipe}, models=["padt"])


if __name__ == "__main__":
    main()
