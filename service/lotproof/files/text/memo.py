"""Results kept while one file is read, since the same headers and cells are judged many times over."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import TypeVar, cast

_MOST_TEXTS = 8192
_clearers: list[Callable[[], None]] = []

Function = TypeVar("Function", bound=Callable[[str], object])


def memoised(function: Function) -> Function:
    cached = lru_cache(_MOST_TEXTS)(function)
    _clearers.append(cached.cache_clear)
    return cast(Function, cached)


@contextmanager
def forgetting() -> Iterator[None]:
    """Leave none of a caller's text in the worker."""
    try:
        yield
    finally:
        for clear in _clearers:
            clear()
