"""Caching the last few results of a costly step across edits of a scenario."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])

_clears: list[Callable[[], None]] = []


def remember(size: int) -> Callable[[F], F]:
    """`functools.lru_cache`, but emptied by `forget`. Results are shared: never change one."""

    def decorate(function: F) -> F:
        cached = lru_cache(maxsize=size)(function)
        _clears.append(cached.cache_clear)
        return cast(F, cached)

    return decorate


def forget() -> None:
    """Drop every remembered result, as a benchmark must before a cold run."""
    for clear in _clears:
        clear()
