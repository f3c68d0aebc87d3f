"""Exact frequency lists in bounded memory."""

from __future__ import annotations

import contextlib
import functools
import itertools
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator

from chartagger.errors import ChartaggerError
from chartagger.files import to_utf8
from chartagger.pipeline.rows import in_batches
from chartagger.pipeline.streaming import BlockTagger
from chartagger.pipeline.tallying import Query, Tally, tally
from chartagger.pipeline.workers import map_in_order

ITEMS_IN_MEMORY = 100_000

_ADD = "INSERT INTO counts VALUES (?, ?) ON CONFLICT (item) DO UPDATE SET n = n + excluded.n"


def count_texts(
    tagger: BlockTagger, texts: Iterable[str], query: Query, workers: int
) -> Iterator[Tally]:
    """The counts of each batch of raw texts."""
    return map_in_order(functools.partial(_count_batch, tagger, query), in_batches(texts), workers)


def _count_batch(tagger: BlockTagger, query: Query, texts: list[str | None]) -> Tally:
    tagged = tagger.tag_texts([text or "" for text in texts])
    return tally(list(itertools.chain.from_iterable(tagged)), query)


def ranked(
    batches: Iterable[Counter[str]], limit: int = ITEMS_IN_MEMORY
) -> Iterator[tuple[str, int]]:
    """The sum of the batches: the commonest first, and ties in the order of their letters."""
    with summed(batches, limit) as store:
        for item, count in store.execute("SELECT * FROM counts ORDER BY n DESC, item"):
            yield item.decode(), count


@contextlib.contextmanager
def summed(batches: Iterable[Counter[str]], limit: int) -> Iterator[sqlite3.Connection]:
    """A database whose table `counts` has each `item` with its sum `n`.

    Each time `limit` items are in memory, they move to a temporary file.
    """
    try:
        # SQLite keeps a nameless database in a small cache and a file that it deletes itself.
        with contextlib.closing(sqlite3.connect("")) as store:
            store.execute("CREATE TABLE counts (item BLOB PRIMARY KEY, n INTEGER) WITHOUT ROWID")
            in_memory: Counter[str] = Counter()
            for batch in batches:
                in_memory.update(batch)
                if len(in_memory) >= limit:
                    _flush(in_memory, store)
            _flush(in_memory, store)
            yield store
    except sqlite3.Error as error:
        raise ChartaggerError(
            f"cannot keep the counts in a temporary file: {error}; set TMPDIR to a folder with room"
        ) from error


def _flush(in_memory: Counter[str], store: sqlite3.Connection) -> None:
    with store:
        store.executemany(_ADD, ((to_utf8(item), in_memory[item]) for item in sorted(in_memory)))
    in_memory.clear()
