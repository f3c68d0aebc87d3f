"""Notices and progress bars. Both go to standard error, and bars only to a terminal."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")


def notify(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def track(
    items: Iterable[T],
    description: str,
    *,
    unit: str,
    total: int | None = None,
    size: Callable[[T], int] = lambda _: 1,
) -> Iterator[T]:
    """Yield the items, and show a bar once they have taken more than a second."""
    if not sys.stderr.isatty():
        yield from items
        return
    from tqdm import tqdm

    with tqdm(
        desc=description, total=total, unit=f" {unit}", unit_scale=True, delay=1, leave=False
    ) as bar:
        for item in items:
            yield item
            bar.update(size(item))
