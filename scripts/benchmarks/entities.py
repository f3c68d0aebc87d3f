"""Score the named entities of `msa` and `open`, and rewrite their table."""

from __future__ import annotations

from typing import Any

import numpy as np

import chartagger
from chartagger import Document, Tagger
from chartagger.evaluation.entity_scores import EntityScores
from scripts import named_entities
from scripts.docs.tables import publish
from scripts.named_entities import TYPES

_BINS = 10


def scores(gold: Document, tagger: Tagger) -> EntityScores:
    found = chartagger.evaluate(gold, tagger).entities
    assert found is not None
    return found


def calibration_error(gold: Document, tagger: Tagger) -> float:
    """The mean gap, in points, between the confidence and the share of entities that are right."""
    outcomes = []
    for sentence in gold.sentences:
        wanted = {
            (span.first_token, span.last_token, span.type) for span in sentence.entity_spans or ()
        }
        for span in tagger.tag_tokens(token.text for token in sentence.tokens).entity_spans or ():
            is_right = (span.first_token, span.last_token, span.type) in wanted
            outcomes.append((span.confidence, is_right))
    confidences, right = np.array(outcomes, float).T
    gaps = np.bincount((confidences * _BINS).astype(int), confidences - right)
    return float(100 * np.abs(gaps).sum() / len(outcomes))


def main() -> None:
    tests = {
        "AQMAR test": named_entities.aqmar("test"),
        "CleanANERCorp test": named_entities.anercorp("test"),
        "Wojood dev": named_entities.wojood("dev"),
    }
    rows: list[list[Any]] = []
    taggers = {name: chartagger.load(name, morphology=False) for name in ("msa", "open")}
    for corpus, gold in tests.items():
        for name, tagger in taggers.items():
            found = scores(gold, tagger)
            overall = found.overall
            rows.append([corpus, f"`{name}`", overall.gold, overall.precision, overall.recall])
            rows[-1] += [overall.f1, *(found.by_type[kind].f1 for kind in TYPES)]
            rows[-1].append(calibration_error(gold, tagger))
    columns = ["corpus", "model", "entities", "precision", "recall", "F1", *TYPES]
    publish("entities", [*columns, "calibration error"], rows, models=list(taggers))


if __name__ == "__main__":
    main()
