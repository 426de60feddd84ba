"""The disk cache of kernels. All that leans on numba's private parts is in this module."""

import hashlib
import sys
import sysconfig
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.extending import is_jitted

from crisislab.core.version import VERSION

LOADS_WITHOUT_COMPILER = ((0, 68),)
"""Before it reads its cache, numba imports its whole compiler, which takes half a second. In these
versions, cached kernels are known to need only its runtime."""
LIBRARIES = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))

_setting = threading.Lock()


def attach(compiled: Any, function: Callable[..., Any], root: Path) -> None:
    """Raises an exception if numba no longer keeps its caches in the way that this expects."""
    with _setting:
        before = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(folder := root / _fingerprint(function.__module__))
        try:
            own = _ForgivingCache(function)
        finally:
            numba.config.CACHE_DIR = before
    if hasattr(compiled, "_cache") and Path(own.cache_path).is_relative_to(folder):
        compiled._cache = own


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """A cache that recompiles if its file is damaged, and ignores a failure to save."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            if numba.version_info[:2] in LOADS_WITHOUT_COMPILER:
                rtsys.initialize(context)
                return self._load_overload(signature, context)
            return super().load_overload(signature, context)
        except Exception:  # Unpickling damaged bytes can raise anything.
            with suppress(Exception):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        """numba knows a named tuple by its class, whatever the order of its fields."""
        return super()._index_key(signature, codegen), tuple(_fields(signature))


def _fields(types: Any) -> Iterator[str]:
    for each in getattr(types, "args", types):
        if isinstance(each, numba.types.BaseTuple):
            yield from (*getattr(each, "fields", ()), *_fields(each.types))


@cache
def _fingerprint(module: str) -> str:
    """A digest of the version, of the module, and of all that its kernels can take from others.

    numba checks only the kernel's own file. It would keep a caller whose callee has changed, and
    code that reads a named tuple's fields from their old places.
    """
    digest, seen, waiting = hashlib.sha256(VERSION.encode()), {module}, [module]
    while waiting:
        source = sys.modules[waiting.pop()]
        digest.update(_source_digest(source))
        for name, value in sorted(vars(source).items()):
            if (home := _home(value)) and home not in seen and _is_own(sys.modules.get(home)):
                seen.add(home)
                waiting.append(home)
            elif source.__name__ == module and not name.startswith("__"):
                digest.update(_constant(value))
            elif is_jitted(value) and value.__module__ == source.__name__:
                digest.update(_fingerprint(source.__name__).encode())
    return f"{module.rpartition('.')[2]}-{digest.hexdigest()[:12]}"


def _home(value: object) -> str:
    """The module that defines a kernel, a named tuple or a module."""
    if isinstance(value, ModuleType):
        return value.__name__
    kind = value if isinstance(value, type) else type(value)
    return value.__module__ if is_jitted(value) else kind.__module__ * issubclass(kind, tuple)


def _is_own(module: ModuleType | None) -> bool:
    """A package is left out, since what it holds depends on the order of imports."""
    if not module or hasattr(module, "__path__") or not (file := getattr(module, "__file__", "")):
        return False
    return module.__name__.startswith("crisislab.") or not file.startswith(LIBRARIES)


@cache
def _source_digest(module: ModuleType) -> bytes:
    return hashlib.sha256(Path(str(module.__file__)).read_bytes()).digest()


def _constant(value: object) -> bytes:
    """numba compiles the values of global numbers, tuples and arrays into a kernel."""
    if isinstance(value, tuple):
        return b",".join(map(_constant, value))
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return value.tobytes()
    return repr(value).encode() if isinstance(value, int | float | complex | np.number) else b""
