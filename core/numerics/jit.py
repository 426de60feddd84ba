"""Compiling kernels with numba, with an optional disk cache that follows changes in the source."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast, overload

import numba
import platformdirs
from numba.core import event
from numba.extending import is_jitted

from crisislab.core.files import try_folder

F = TypeVar("F", bound=Callable[..., Any])


@overload
def kernel(function: F, /) -> F: ...
@overload
def kernel(**options: Any) -> Callable[[F], F]: ...
def kernel(function: F | None = None, /, **options: Any) -> F | Callable[[F], F]:
    """`numba.njit`, cached on disk and releasing the interpreter lock. Options pass through."""
    if function is None:
        return partial(kernel, **options)
    compiled = numba.njit(nogil=True, error_model="numpy", **options)(function)
    root = _cache_root()
    if root is not None and is_jitted(compiled):
        with suppress(Exception):  # Another numba may differ in any way. Compiling is always safe.
            from .kernel_cache import attach

            attach(compiled, function, root)
    return cast(F, compiled)


@cache
def _cache_root() -> Path | None:
    """`NUMBA_CACHE_DIR` or the user's cache folder; None if it cannot be written."""
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("crisislab"))
    try:
        root.mkdir(parents=True, exist_ok=True)
        try_folder(root)
    except OSError:
        return None
    return root


class _CompileListener(event.Listener):  # type: ignore[misc]
    def __init__(self, notify: Callable[[], None]) -> None:
        self._notify = notify

    def on_start(self, _event: object) -> None:
        self._notify()

    def on_end(self, _event: object) -> None:
        pass


@contextmanager
def when_compiling(notify: Callable[[], None]) -> Iterator[None]:
    """Call `notify` whenever numba starts to compile something that is not in the cache."""
    with event.install_listener("numba:compile", _CompileListener(notify)):
        yield
