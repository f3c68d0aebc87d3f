"""Pairs of neighbouring terms, ranked by Dunning's log-likelihood ratio in bounded memory."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator

from chartagger.pipeline.counting import ITEMS_IN_MEMORY, summed

# An item is two escaped terms, so its one tab lies between them.
_TABLES = """
CREATE VIEW pairs AS SELECT item, n,
    substr(item, 1, instr(item, x'09')) AS head, substr(item, instr(item, x'09')) AS tail
    FROM counts;
CREATE TABLE heads (head BLOB PRIMARY KEY, n INTEGER) WITHOUT ROWID;
CREATE TABLE tails (tail BLOB PRIMARY KEY, n INTEGER) WITHOUT ROWID;
INSERT INTO heads SELECT head, sum(n) FROM pairs GROUP BY head;
INSERT INTO tails SELECT tail, sum(n) FROM pairs GROUP BY tail;
"""
_RANKED = """
SELECT item, pairs.n, ratio(pairs.n, heads.n, tails.n, ?) AS score
FROM pairs CROSS JOIN heads USING (head) CROSS JOIN tails USING (tail)
ORDER BY score DESC, pairs.n DESC, item
"""


def log_likelihood_ratio(together: int, as_first: int, as_second: int, total: int) -> float:
    """G² for a pair, and negative if the pair is rarer than chance would have it.

    Args:
        together: How often the pair occurs.
        as_first: How many pairs start with its first term.
        as_second: How many pairs end with its second term.
        total: The number of all pairs.
    """
    cells = (
        (together, as_first, as_second),
        (as_first - together, as_first, total - as_second),
        (as_second - together, total - as_first, as_second),
        (total - as_first - as_second + together, total - as_first, total - as_second),
    )
    terms = (
        count * math.log(count * total / (row * column)) for count, row, column in cells if count
    )
    ratio = max(0.0, 2 * math.fsum(terms))
    return ratio if together * total >= as_first * as_second else -ratio


def ranked_pairs(
    batches: Iterable[Counter[str]], limit: int = ITEMS_IN_MEMORY
) -> Iterator[tuple[str, int, float]]:
    """Each pair with its count and its ratio, the highest ratio first."""
    with summed(batches, limit) as store:
        store.create_function("ratio", 4, log_likelihood_ratio, deterministic=True)
        store.executescript(_TABLES)
        total = store.execute("SELECT sum(n) FROM heads").fetchone()
        for pair, count, ratio in store.execute(_RANKED, total):
            yield pair.decode(), count, ratio
