"""A corpus's size, tags and ambiguity, for its tokens and for its segments."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from chartagger.document import Document
from chartagger.evaluation.result_table import Table
from chartagger.text.normalize import normalize

# Each spelling, with how often it has each analysis.
WordList = dict[str, Counter[Hashable]]


def _word_list(entries: Iterable[tuple[str, Hashable]]) -> WordList:
    words: WordList = defaultdict(Counter)
    for (text, analysis), count in Counter(entries).items():
        words[normalize(text) or text][analysis] += count
    return words


def _word_lists(document: Document) -> tuple[WordList, WordList]:
    tokens = document.tokens
    return (
        _word_list((token.text, tuple(part.tag for part in token.parts)) for token in tokens),
        _word_list((part.form, part.tag) for token in tokens for part in token.parts),
    )


def _ambiguity(words: WordList) -> dict[str, Any]:
    size = sum(analyses.total() for analyses in words.values())
    ambiguous = [analyses for analyses in words.values() if len(analyses) > 1]
    return {
        "count": size,
        "distinct": len(words),
        "tag set": len({analysis for analyses in words.values() for analysis in analyses}),
        "tags for each, in text": sum(
            len(analyses) * analyses.total() for analyses in words.values()
        )
        / size,
        "ambiguous, % of text": 100 * sum(analyses.total() for analyses in ambiguous) / size,
        "ambiguous, % of distinct": 100 * len(ambiguous) / len(words),
    }


def _unknown(words: WordList, training: WordList) -> float:
    unknown = sum(analyses.total() for word, analyses in words.items() if word not in training)
    return 100 * unknown / sum(analyses.total() for analyses in words.values())


def _distribution(title: str, name: str, counts: Sequence[tuple[Any, int]]) -> Table:
    total = sum(count for _, count in counts)
    rows = [[str(key), count, 100 * count / total] for key, count in counts]
    return Table(title, [name, "count", "share"], rows)


def describe(corpus: Document, training: Document | None = None) -> list[Table]:
    """Tables about a corpus. With `training`, they include the share of words that it lacks."""
    tokens = corpus.tokens
    lists = _word_lists(corpus)
    measures = [_ambiguity(words) for words in lists]
    for column, words, training_words in zip(
        measures, lists, _word_lists(training) if training else (), strict=False
    ):
        column["unknown, % of text"] = _unknown(words, training_words)
    cuts = _ambiguity(
        _word_list(
            (token.text, tuple(len(normalize(segment.text)) for segment in token.segments))
            for token in tokens
        )
    )
    size = [
        ["sentences", len(corpus.sentences)],
        ["tokens", len(tokens)],
        ["segments", measures[1]["count"]],
        ["segments a token", measures[1]["count"] / len(tokens)],
        ["cut in several ways, % of tokens", cuts["ambiguous, % of text"]],
        ["cut in several ways, % of distinct tokens", cuts["ambiguous, % of distinct"]],
    ]
    tag_counts = [Counter(map(len, words.values())) for words in lists]
    tags = Counter(part.tag for token in tokens for part in token.parts)
    return [
        Table("Size", ["measure", "value"], size),
        Table(
            "Tag ambiguity",
            ["measure", "tokens", "segments"],
            [[name, measures[0][name], measures[1][name]] for name in measures[0]],
        ),
        Table(
            "Distinct words by their number of tags",
            ["tags", "tokens", "segments"],
            [
                [count, tag_counts[0][count], tag_counts[1][count]]
                for count in sorted(tag_counts[0] | tag_counts[1])
            ],
        ),
        _distribution(
            "Tokens by their number of segments",
            "segments",
            sorted(Counter(len(token.parts) for token in tokens).items()),
        ),
        _distribution("Tags", "tag", tags.most_common()),
    ]
