"""Telling a query that cannot match from one that merely finds nothing."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from chartagger.document import NO_MORPHOLOGY, Sentence, parse_features
from chartagger.errors import unknown_name
from chartagger.models.bundle import Bundle
from chartagger.morphology.features import VALUES
from chartagger.search.syntax import BARE, Condition, Position, bad_query
from chartagger.tagsets import MEANINGS


def _conditions(positions: Iterable[Position]) -> list[Condition]:
    return [condition for position in positions for condition in position]


def check_for_model(positions: Iterable[Position], bundle: Bundle) -> None:
    """Refuse a tag, a feature or a value that the model never gives."""
    # A model that learned features from a corpus may have any.
    analysis = bundle.stages.get("analysis")
    has_usual_features = not (analysis and analysis.arrays)
    for condition in _conditions(positions):
        name = condition.name
        if name == "tag":
            _check_values("tag", condition.values, bundle.tags)
        elif condition.is_feature and has_usual_features:
            _check_values("feature", [name], list(VALUES))
            _check_values(f"value of {name}", condition.values, VALUES[name][1:])


def _check_values(description: str, values: Iterable[str], valid: Sequence[str]) -> None:
    for value in values:
        if value.casefold() not in map(str.casefold, valid):
            raise bad_query(str(unknown_name(description, value, valid)))


def likely_mistakes(positions: Iterable[Position]) -> Iterator[str]:
    """Advice on each likely mistake in a query that found nothing."""
    for condition in _conditions(positions):
        for value in condition.values:
            if condition.name == BARE and value in MEANINGS:
                yield f"{value} was looked for as a word: for the tag, write tag={value}"
            elif condition.name == "root" and value.isascii():
                yield f"write the root {value} in its own letters, as in root=كتب"


def lacking(positions: Iterable[Position], sample: Iterable[Sentence]) -> Iterator[str]:
    """Each thing that the query asks about and a sample of the corpus lacks, such as "no roots"."""
    parts = {part for sentence in sample for token in sentence.tokens for part in token.parts}
    analyses = [part.morphology or NO_MORPHOLOGY for part in parts]
    tags = sorted({part.tag for part in parts})
    for condition in _conditions(positions) if parts else ():
        name = "lemma" if condition.name in (BARE, "headword") else condition.name
        if name == "tag":
            if not {*map(str.casefold, condition.values)} & {*map(str.casefold, tags)}:
                yield f"no tag {'|'.join(condition.values)}, but {', '.join(tags)}"
        elif condition.is_feature:
            if not any(name in parse_features(morphology.features) for morphology in analyses):
                yield f"no feature {name}"
        elif name not in ("form", "word") and not any(
            getattr(morphology, name) for morphology in analyses
        ):
            yield f"no {name}{'es' if name == 'gloss' else 's'}"
