"""Compiling kernels with numba, with an optional disk cache that follows changes in the source."""

import hashlib
import os
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast, overload

import numba
import platformdirs
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.extending import is_jitted

F = TypeVar("F", bound=Callable[..., Any])

LOADS_WITHOUT_COMPILER = ((0, 68),)
"""Before it reads its cache, numba imports its whole compiler, which takes half a second. In these
versions, cached kernels are known to need only its runtime."""

_fingerprints: dict[str, str] = {}
_cache_setting = threading.Lock()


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
        with _cache_setting, suppress(RuntimeError, OSError):
            before = numba.config.CACHE_DIR
            numba.config.CACHE_DIR = str(root / _fingerprint(function))
            try:
                compiled._cache = _ForgivingCache(function)
            finally:
                numba.config.CACHE_DIR = before
    return cast(F, compiled)


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """A cache that recompiles if its file is damaged, and ignores a failure to save."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            if numba.version_info[:2] in LOADS_WITHOUT_COMPILER:
                rtsys.initialize(context)
                return self._load_overload(signature, context)
            return super().load_overload(signature, context)
        except Exception:  # Unpickling damaged bytes can raise anything.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


@cache
def _cache_root() -> Path | None:
    """`NUMBA_CACHE_DIR` or the user's cache folder; None if it cannot be written."""
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("crisislab"))
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        return None
    return root


def _fingerprint(function: Callable[..., Any]) -> str:
    """A digest of the kernel's module and of the kernels and constants that it imports.

    numba checks only the kernel's own file, and would keep a caller whose callee has changed.
    """
    module = function.__module__
    if module not in _fingerprints:
        digest = hashlib.sha256(Path(function.__code__.co_filename).read_bytes())
        for name, value in sorted(function.__globals__.items()):
            if is_jitted(value):
                digest.update(_fingerprints.get(value.__module__, "").encode())
            elif name.isupper() and isinstance(value, int | float):
                digest.update(repr(value).encode())
        _fingerprints[module] = f"{module.rpartition('.')[2]}-{digest.hexdigest()[:12]}"
    return _fingerprints[module]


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
