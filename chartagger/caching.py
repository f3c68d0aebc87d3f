"""Caches that take no lock, so that a process which is forked in mid-call cannot deadlock."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, Generic, TypeVar

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")


class cached_property(Generic[Value]):
    """Like `functools.cached_property`, which before Python 3.12 has one lock for all instances."""

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> Value:
        if instance is None:
            return self  # type: ignore[return-value]
        value = instance.__dict__[self._compute.__name__] = self._compute(instance)
        return value


class BatchCache(Generic[Key, Value]):
    """Caches a function that takes a list of keys and gives a value, never None, for each.

    It holds two generations of about `size` keys each. When the newer is full the older is dropped,
    so a key that is used again and again stays.
    """

    def __init__(self, compute: Callable[[list[Key]], Iterable[Value]], size: int) -> None:
        self._compute, self._size = compute, size
        self._newer: dict[Key, Value] = {}
        self._older: dict[Key, Value] = {}

    def __call__(self, keys: Sequence[Key]) -> list[Value]:
        """A value for each key. The function is called at most once, with distinct keys."""
        if len(self._newer) > self._size:
            self._older, self._newer = self._newer, {}
        newer, older = self._newer, self._older
        values: list[Any] = list(map(newer.get, keys))
        if not (places := [place for place, value in enumerate(values) if value is None]):
            return values
        wanted = [keys[place] for place in places]
        by_key: dict[Key, Any] = dict(zip(wanted, map(older.get, wanted), strict=True))
        if missing := [key for key, value in by_key.items() if value is None]:
            by_key.update(zip(missing, self._compute(missing), strict=True))
        newer.update(by_key)
        for place, value in zip(places, map(by_key.__getitem__, wanted), strict=True):
            values[place] = value
        return values
