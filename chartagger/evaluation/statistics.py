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
        _word_list((it.text, tuple(part.tag for part in it.parts)) for it in tokens),
        _word_list((part.form, part.tag) for it in tokens for part in it.parts),
    )


def _ambiguity(words: WordList) -> dict[str, Any]:
    size = sum(seen.total() for seen in words.values())
    ambiguous = [seen for seen in words.values() if len(seen) > 1]
    return {
        "count": size,
        "distinct": len(words),
        "tag set": len({analysis for seen in words.values() for analysis in seen}),
        "tags for each, in text": sum(len(seen) * seen.total() for seen in words.values()) / size,
        "ambiguous, % of text": 100 * sum(seen.total() for seen in ambiguous) / size,
        "ambiguous, % of distinct": 100 * len(ambiguous) / len(words),
    }


def _unknown(words: WordList, training: WordList) -> float:
    unknown = sum(seen.total() for word, seen in words.items() if word not in training)
    return 100 * unknown / sum(seen.total() for seen in words.values())


def _distribution(title: str, name: str, counts: Sequence[tuple[Any, int]]) -> Table:
    total = sum(count for _, count in counts)
    rows = [[str(key), count, 100 * count / total] for key, count in counts]
    return Table(title, [name, "count", "share"], rows)


def describe(corpus: Document, training: Document | None = None) -> list[Table]:
    tokens = corpus.tokens
    lists = _word_lists(corpus)
    measures = [_ambiguity(words) for words in lists]
    for column, words, known in zip(
        measures, lists, _word_lists(training) if training else (), strict=False
    ):
        column["unknown, % of text"] = _unknown(words, known)
    cuts = _ambiguity(
        _word_list((it.text, tuple(len(normalize(s.text)) for s in it.segments)) for it in tokens)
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
                [n, tag_counts[0][n], tag_counts[1][n]]
                for n in sorted(tag_counts[0] | tag_counts[1])
            ],
        ),
        _distribution(
            "Tokens by their number of segments",
            "segments",
            sorted(Counter(len(token.parts) for token in tokens).items()),
        ),
        _distribution("Tags", "tag", tags.most_common()),
    ]
