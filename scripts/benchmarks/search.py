"""How well the search terms find: `python -m scripts.benchmarks.search`.

A paragraph of Wikipedia must be found by each of its words, and the rest of a paragraph by its
first words. `--dev` takes other paragraphs, to tune on, and leaves the docs as they are.
"""

from __future__ import annotations

import argparse
import contextlib
import functools
import gc
import re
import sqlite3
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import snowballstemmer
from numpy.typing import NDArray
from sklearn.feature_extraction.text import TfidfVectorizer

import chartagger
from chartagger import Document, Tagger
from chartagger.evaluation.result_table import Table
from chartagger.pipeline.workers import OBJECTS_BETWEEN_COLLECTIONS
from chartagger.search.terms import searchable, unfolded_term
from chartagger.text.decoding import read_lines
from chartagger.text.normalize import DIACRITIC, fold, is_plain, normalize
from scripts import corpora
from scripts.docs.examples import definitions
from scripts.docs.tables import publish

PARAGRAPHS = 2_500
# Of every so many paragraphs, one is also searched for by each of its words.
SINGLE_WORD_STEP = 8
QUERY_WORDS = 10
TOP = 10
BASELINE = "Snowball's Arabic stemmer"

Rows = list[list[Any]]
# For each query, the rank of the right answer, or infinity if it is not among the first `TOP`.
Ranks = NDArray[np.float64]


class Sample(NamedTuple):
    queries: list[Document]
    # The same queries with ا for أ إ آ, ه for ة and ي for ى.
    careless: list[Document]
    answers: list[Document]


def paragraphs(count: int, *, dev: bool) -> list[list[str]]:
    """Spread evenly over the first half of the file for dev, and else over the second."""
    fitting = [line for line in read_lines(corpora.wikipedia()[0]) if 49 <= line.count(" ") < 150]
    half = fitting[: len(fitting) // 2] if dev else fitting[len(fitting) // 2 :]
    return [half[number * len(half) // count].split() for number in range(count)]


def tag_sample(tagger: Tagger, chosen: list[list[str]]) -> Sample:
    queries = [" ".join(words[:QUERY_WORDS]) for words in chosen]
    answers = [" ".join(words[QUERY_WORDS:]) for words in chosen]
    return Sample(*(list(tagger.pipe(texts)) for texts in (queries, map(fold, queries), answers)))


def with_interval(values: NDArray[Any], sign: str = "") -> str:
    """The mean of `values`, [queries], in percent, and half the width of its 95% interval."""
    margin = 1.96 * values.std(ddof=1) / np.sqrt(len(values))
    return f"{100 * values.mean():{sign}.1f} ± {100 * margin:.1f}"


def look_up_together(tagger: Tagger, queries: Iterable[Document], by: str) -> None:
    """The tagger remembers the words, and one batch is far quicker than a lookup for each query."""
    tagger.query_terms(Document("", [line for query in queries for line in query.sentences]), by)


def single_words(tagger: Tagger, documents: Sequence[Document]) -> Rows:
    """How often each Arabic word, typed alone, has a term of its paragraph."""
    words = [
        [token.text for token in document.tokens if is_plain(normalize(token.text))]
        for document in documents
    ]
    spellings = list({typed for found in words for word in found for typed in (word, fold(word))})
    alone = dict(zip(spellings, tagger.pipe(spellings), strict=True))

    def lemma(document: Document) -> list[set[str]]:
        return [{unfolded_term(token, "lemma")} for token in document.tokens]

    def terms(by: str, document: Document) -> list[set[str]]:
        return [{term.term} for term in tagger.terms(document, by)]

    systems: dict[str, tuple[Callable[[Document], list[set[str]]], ...]] = {
        "`token.lemma`": (lemma, lemma),
        "`terms`, by lemma": (functools.partial(terms, "lemma"),) * 2,
    }
    for by in ("lemma", "stem", "root"):
        expand = functools.partial(tagger.query_terms, by=by)
        systems[f"`query_terms`, by {by}"] = functools.partial(terms, by), expand
        look_up_together(tagger, alone.values(), by)
    rows = []
    for name, (index, ask) in systems.items():
        indexed = [set().union(*index(document)) for document in documents]
        asked = {word: ask(document) for word, document in alone.items()}
        row: list[Any] = [name]
        for spell in (str, fold):
            pairs = [
                (asked[spell(word)], paragraph_terms)
                for paragraph, paragraph_terms in zip(words, indexed, strict=True)
                for word in paragraph
            ]
            found = [
                bool(query) and all(choices & paragraph_terms for choices in query)
                for query, paragraph_terms in pairs
            ]
            row += [
                100 * float(np.mean(found)),
                float(np.mean([len(choices) for query, _ in pairs for choices in query])),
            ]
        rows.append(row)
    print(f"{sum(map(len, words)):,} words of {len(documents):,} paragraphs")
    return rows


def ranks_of(results: Iterable[Iterable[int]]) -> Ranks:
    """The right answer to query n has the row number n."""
    found = enumerate(map(list, results), 1)
    return np.array([rows.index(n) + 1 if n in rows else np.inf for n, rows in found], float)


def rank_by_recipe(tagger: Tagger, sample: Sample, **how: Any) -> list[Ranks]:
    recipe = definitions("search.md", "SQLite's FTS5", tagger=tagger)
    recipe["highlight"] = lambda *_: ""  # it takes time, and has no bearing on the ranks
    look_up_together(tagger, [*sample.queries, *sample.careless], how.get("by", "lemma"))
    with contextlib.closing(sqlite3.connect(":memory:")) as db:
        db.execute(recipe["SCHEMA"])
        recipe["add"](db, sample.answers, **how)
        search = functools.partial(recipe["search"], db, operator="OR", limit=TOP, **how)
        return [ranks_of(dict(search(query)) for query in queries) for queries in sample[:2]]


def rank_by_words(sample: Sample, stem: Callable[[str], str]) -> list[Ranks]:
    """With FTS5's own tokenizer, which would cut a word at each diacritic if they were left in."""

    def words(document: Document) -> list[str]:
        return list(map(stem, re.findall(r"[^\W_]+", DIACRITIC.sub("", document.text))))

    def search(query: Document) -> list[int]:
        match = " OR ".join(f'"{word}"' for word in words(query)) or '""'
        sql = "SELECT rowid FROM pages WHERE pages MATCH ? ORDER BY rank LIMIT ?"
        return [number for (number,) in db.execute(sql, (match, TOP))]

    with contextlib.closing(sqlite3.connect(":memory:")) as db:
        db.execute("CREATE VIRTUAL TABLE pages USING fts5(text)")
        texts = ((" ".join(words(answer)),) for answer in sample.answers)
        db.executemany("INSERT INTO pages VALUES (?)", texts)
        return [ranks_of(map(search, queries)) for queries in sample[:2]]


def fts5(tagger: Tagger, sample: Sample) -> Rows:
    snowball = functools.cache(snowballstemmer.stemmer("arabic").stemWord)
    systems = {
        "FTS5's plain tokenizer": rank_by_words(sample, str),
        BASELINE: rank_by_words(sample, snowball),
        "lemmas": rank_by_recipe(tagger, sample),
        "lemmas of content words": rank_by_recipe(tagger, sample, content_only=True),
        "stems of content words": rank_by_recipe(tagger, sample, by="stem", content_only=True),
        "roots of content words": rank_by_recipe(tagger, sample, by="root", content_only=True),
    }
    rows = []
    for name, (ranks, careless) in systems.items():
        gains = [
            "" if name == BASELINE else with_interval(1 / rank - 1 / baseline_rank, "+")
            for rank, baseline_rank in zip((ranks, careless), systems[BASELINE], strict=True)
        ]
        shares = map(with_interval, (ranks == 1, ranks <= TOP, 1 / ranks))
        rows.append([name, *shares, gains[0], with_interval(1 / careless), gains[1]])
    return rows


def tf_idf(sample: Sample) -> Rows:
    """The analyzer's own steps are run on the documents, so that nothing is tagged again."""

    def analyzer(by: str, content_only: bool = False) -> Callable[[Document], list[str]]:
        return lambda document: [
            unfolded_term(token, by).lower()
            for token in searchable(document.tokens, content_only=content_only)
        ]

    def on_text(**settings: Any) -> Callable[[Document], list[str]]:
        analyze = TfidfVectorizer(**settings).build_analyzer()
        return lambda document: list(analyze(document.text))

    systems = {
        "split on spaces": on_text(analyzer=str.split),
        "scikit-learn's default": on_text(),
        "its character 3- to 5-grams": on_text(analyzer="char_wb", ngram_range=(3, 5)),
        "stems": analyzer("stem"),
        "lemmas": analyzer("lemma"),
        "lemmas of content words": analyzer("lemma", content_only=True),
        "roots": analyzer("root"),
    }
    rows = []
    for name, analyze in systems.items():
        vectorizer = TfidfVectorizer(sublinear_tf=True, analyzer=analyze, dtype=np.float32)
        index = vectorizer.fit_transform(sample.answers)
        scores = (vectorizer.transform(sample.queries) @ index.T).toarray()
        # A tie counts against the right answer.
        ranks = (scores >= scores.diagonal()[:, None]).sum(axis=1)
        rows.append([name, *map(with_interval, (ranks == 1, ranks <= TOP)), index.shape[1]])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--dev", action="store_true", help="use the paragraphs that are for tuning")
    parser.add_argument("--paragraphs", type=int, default=PARAGRAPHS, help="how many to use")
    options = parser.parse_args()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)

    def report(name: str, columns: list[str], rows: Rows) -> None:
        if options.dev:
            print(Table(name, columns, rows).text(), flush=True)
        else:
            publish(name, columns, rows, models=["msa"])

    tagger, count = chartagger.load(entities=False), options.paragraphs
    sample = tag_sample(tagger, paragraphs(count, dev=options.dev))
    some = sample.answers[::SINGLE_WORD_STEP]
    first = f"A word of {len(some):,} paragraphs, as"
    columns = [first, "Finds its paragraph, %", "Terms", "Typed carelessly, %", "Terms, careless"]
    report("search-recall", columns, single_words(tagger, some))
    found = [f"{count:,} queries, by", "Found first, %", "In the first ten, %"]
    columns = [*found, "MRR", "Gain", "MRR, careless", "Gain, careless"]
    report("search-fts5", columns, fts5(tagger, sample))
    report("search", [*found, "Vocabulary"], tf_idf(sample))


if __name__ == "__main__":
    main()
