"""Running one function over a stream of items in several processes, in order.

Start with `map_in_order`, below. `pool.py` has the processes, and is imported only when more than
one is asked for.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

ONE_BLAS_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)
# Tagging makes no reference cycles, so in a process of ours the collector would only cost time.
OBJECTS_BETWEEN_COLLECTIONS = 200_000
_ITEMS_AHEAD = 3


def map_in_order(
    function: Callable[[Item], Result], items: Iterable[Item], workers: int, *, live: bool = False
) -> Iterator[Result]:
    """`map`, with a bounded number of items under way.

    With `live` the items are read in a thread, so that a slow source holds back no result.
    """
    if workers == 1:
        yield from map(function, items)
        return
    from chartagger.pipeline.workers.pool import Pool, read_ahead  # slow to import

    with Pool(function, workers) as pool:
        futures = map(pool.submit, items)
        ahead = workers * _ITEMS_AHEAD
        for future in read_ahead(futures, ahead) if live else look_ahead(futures, ahead):
            yield future.result()


def look_ahead(items: Iterable[Item], count: int) -> Iterator[Item]:
    """The items, each given out only when `count` more have been made."""
    pending: deque[Item] = deque()
    for item in items:
        pending.append(item)
        if len(pending) > count:
            yield pending.popleft()
    yield from pending
