"""The results of several systems on several gold files, gathered for printing."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Sequence
from dataclasses import asdict, astuple
from typing import Any

from chartagger.evaluation import error_analysis
from chartagger.evaluation.comparison import Comparison, merge
from chartagger.evaluation.entity_scores import EntityScores, has_only_entities, merge_entity_scores
from chartagger.evaluation.result_table import Table
from chartagger.evaluation.scores import intervals, paired_test, score

_HEADINGS = {
    "tokens": "tokens",
    "tokens_cut": "cut (SEG)",
    "pos_accuracy": "POS",
    "tokens_right": "right",
    "words_f1": "Words",
    "upos_f1": "UPOS",
    "known_right": "known",
    "unknown_right": "unknown",
    "unknown_share": "% unknown",
    "calibration_error": "ECE",
}
_TESTED = ("tokens_cut", "pos_accuracy", "tokens_right", "words_f1", "upos_f1")
_GOLD_ENTITY_COLUMNS = ["system", "gold", "type", "entities"]
_ENTITY_COLUMNS = [*_GOLD_ENTITY_COLUMNS, "found", "right", "precision", "recall", "F1"]
# Shown only where gold has lemmas, or features.
_MORPHOLOGY = {
    "lemmas_f1": "Lemmas",
    "lemmas_right": "bare lemmas",
    "features_f1": "UFeats",
    "features_right": "features",
}


def _known_scores(comparison: Comparison) -> dict[str, Any]:
    """The scores for JSON, without the entities, or lemmas and features that gold lacks."""
    scores = dataclasses.asdict(score(comparison))
    del scores["entities"]
    return {
        name: rate for name, rate in scores.items() if rate is not None or name not in _MORPHOLOGY
    }


class Results:
    """The scores and errors of several systems, as tables, as text or as JSON."""

    def __init__(self, systems: Sequence[tuple[str, Sequence[tuple[str, Comparison]]]]) -> None:
        """Each system's name, with its comparison for each named gold file."""
        self._entities = EntityResults(systems)
        tagged = (
            (system, [(gold, part) for gold, part in parts if not has_only_entities(part.gold)])
            for system, parts in systems
        )
        systems = [(system, parts) for system, parts in tagged if parts]
        self._parts = [
            (system, gold, comparison) for system, parts in systems for gold, comparison in parts
        ]
        self._totals = [
            (system, merge([comparison for _, comparison in parts])) for system, parts in systems
        ]
        self._rows = list(self._parts)
        if len(self._parts) > len(self._totals):
            self._rows += [(system, "all", total) for system, total in self._totals]

    def _summary(self) -> list[Table]:
        return [*(self._tag_tables() if self._totals else ()), *self._entities.tables()]

    def _tag_tables(self) -> list[Table]:
        scored = [(system, gold, score(comparison)) for system, gold, comparison in self._rows]
        further = [
            name
            for name in _MORPHOLOGY
            if any(getattr(scores, name) is not None for *_, scores in scored)
        ]
        headings = _HEADINGS | {name: _MORPHOLOGY[name] for name in further}
        names = [*_TESTED, *further]
        score_rows = [
            [system, gold, *(getattr(scores, name) for name in headings)]
            for system, gold, scores in scored
        ]
        ranges = []
        for system, gold, comparison in self._rows:
            shown = {
                name: f"{low:.2f}-{high:.2f}" for name, (low, high) in intervals(comparison).items()
            }
            ranges.append([system, gold, *map(shown.get, names)])
        tables = [
            Table("Scores", ["system", "gold", *headings.values()], score_rows),
            Table("95% intervals", ["system", "gold", *map(headings.__getitem__, names)], ranges),
        ]
        (first, baseline), *others = self._totals
        for second, total in others:
            tested = paired_test(baseline, total)
            rows = [
                [headings[name], *tested[name][:3], f"{tested[name].p_value:.3f}"] for name in names
            ]
            columns = ["score", "difference", "low", "high", "p"]
            tables.append(Table(f"Paired bootstrap: {second} minus {first}", columns, rows))
        return tables

    def sections(self) -> list[tuple[str, list[Table]]]:
        details = [
            (f"Errors of {system}", error_analysis.analyse(total)) for system, total in self._totals
        ]
        return [("Summary", self._summary()), *details]

    def text(self, *, details: bool) -> str:
        if not details:
            return "\n".join(table.text() for table in self._summary())
        return "\n".join(
            "\n".join([f"== {heading} ==\n", *(table.text() for table in tables)])
            for heading, tables in self.sections()
        )

    def wrong_tokens(self) -> Table:
        tables = [
            (system, gold, error_analysis.wrong_tokens(comparison))
            for system, gold, comparison in self._parts
        ]
        rows = [[system, gold, *row] for system, gold, table in tables for row in table.rows]
        return Table("Wrong tokens", ["system", "file", *tables[0][2].columns], rows)

    def as_json(self) -> dict[str, Any]:
        if not self._totals:
            return self._entities.as_json()
        (first, baseline), *others = self._totals
        return {
            "scores": [
                {
                    "system": system,
                    "gold": gold,
                    **_known_scores(comparison),
                    "intervals": intervals(comparison),
                }
                for system, gold, comparison in self._rows
            ],
            "paired": [
                {"first": first, "second": second}
                | {name: result._asdict() for name, result in paired_test(baseline, total).items()}
                for second, total in others
            ],
            "analysis": {
                system: {table.title: table.records() for table in error_analysis.analyse(total)}
                for system, total in self._totals
            },
            **self._entities.as_json(),
        }


class EntityResults:
    """The entity scores of those comparisons that have any."""

    def __init__(self, systems: Sequence[tuple[str, Sequence[tuple[str, Comparison]]]]) -> None:
        """Each system's name, with its comparison for each named gold file."""
        self._rows: list[tuple[str, str, EntityScores]] = []
        for system, parts in systems:
            rows = [(system, gold, part.entities) for gold, part in parts if part.entities]
            if rows[1:]:
                rows.append((system, "all", merge_entity_scores([scores for *_, scores in rows])))
            self._rows += rows

    def tables(self) -> Iterator[Table]:
        scored = [
            [system, gold, name, *astuple(score)]
            for system, gold, scores in self._rows
            for name, score in (*scores.by_type.items(), ("overall", scores.overall))
        ]
        if scored:
            yield Table("Named entities", _ENTITY_COLUMNS, scored)
        unscored = [
            [system, gold, name, count]
            for system, gold, scores in self._rows
            for name, count in scores.unscored.items()
        ]
        if unscored:
            yield Table(
                "Not scored, since the model lacks these types", _GOLD_ENTITY_COLUMNS, unscored
            )

    def as_json(self) -> dict[str, Any]:
        records = [
            {"system": system, "gold": gold, **asdict(scores)}
            for system, gold, scores in self._rows
        ]
        return {"entities": records} if records else {}
