"""The interface of every farm, and the simplest farm, which runs tasks in this process."""

from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from contextlib import closing
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from types import MappingProxyType
from typing import Any, Self, TypeAlias, TypeVar

from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import CrisislabError, InputError, Problem
from crisislab.core.files import digest
from crisislab.core.spec.registry import REGISTRY
from crisislab.core.version import VERSION

T = TypeVar("T")
R = TypeVar("R")

Arrivals: TypeAlias = Generator[tuple[int, Any] | None, None, None]
"""An item's index with its result; or None, to say that nothing has finished for a while."""

POLL_INTERVAL = 0.05
"""A farm waits this many seconds for a result before it checks for cancellation."""

_monitor: ContextVar[Monitor] = ContextVar("monitor")


class FarmError(CrisislabError):
    """The workers failed, through no fault of the input."""


def task_monitor() -> Monitor:
    """The monitor for a farmed function's `Job`: it lets a run in this process be cancelled."""
    return _monitor.get(Monitor())


def require_files(files: Mapping[str, str]) -> None:
    """Refuse a data file that is not, in this process, what the command itself has read."""
    for path, expected in files.items():
        try:
            stamp = Path(path).stat()
            found = _digest(path, stamp.st_mtime_ns, stamp.st_ctime_ns, stamp.st_size)
        except OSError:
            found = ""
        if found != expected:
            fault = "has another file at this path" if found else "cannot read this file"
            fix = "Give every worker the same file at the same path, and leave it unchanged."
            raise InputError(Problem(f"A worker {fault}.", fix=fix, file=path))


@lru_cache(maxsize=32)
def _digest(path: str, *_stamp: int) -> str:
    return digest(path)


@dataclass(frozen=True)
class Task:
    """One function call, with what another process needs in order to give the same result."""

    function: Callable[[Any], Any]
    item: Any
    files: Mapping[str, str] = field(default_factory=dict)
    """The digest of each data file that it reads, by path."""
    registry: Mapping[str, str] = field(default_factory=lambda: dict(REGISTRY))
    version: str = VERSION

    def run(self) -> Any:
        if self.version != VERSION:
            raise FarmError(
                f"A worker has crisislab {VERSION}, but this process has {self.version}."
            )
        require_files(self.files)
        REGISTRY.update(self.registry)
        return self.function(self.item)


class Farm:
    """Runs a function on many items. Use it from one thread, for one batch at a time."""

    workers = 1
    """How many items run at once."""
    files: Mapping[str, str] = MappingProxyType({})

    def use_files(self, paths: Iterable[str]) -> None:
        """Name the data files that the next items read, so that other processes can check them."""
        self.files = {path: found for path in paths if (found := digest(path))}

    def stream(
        self,
        function: Callable[[T], R],
        items: Iterable[T],
        monitor: Monitor | None = None,
        step: str = "Running",
    ) -> Generator[tuple[int, R], None, None]:
        """Each item's index and result, as it finishes, with progress under the name `step`.

        What `function` raises is raised here. That, a cancellation or Ctrl-C stops the rest.
        """
        monitor, batch, done = monitor or Monitor(), list(items), 0
        monitor.report(0.0, step)
        with closing(self._arrivals(function, batch, monitor)) as arrivals:
            for arrival in arrivals:
                if arrival is not None:
                    done += 1
                    yield arrival
                monitor.report(done / len(batch), step)

    def map(
        self,
        function: Callable[[T], R],
        items: Iterable[T],
        monitor: Monitor | None = None,
        step: str = "Running",
    ) -> list[R]:
        """The results of `stream`, in the order of the items."""
        results = dict(self.stream(function, items, monitor, step))
        return [results[index] for index in range(len(results))]

    def close(self) -> None:
        """Release the workers."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def _arrivals(
        self, function: Callable[[Any], Any], items: Sequence[Any], monitor: Monitor
    ) -> Arrivals:
        for index, item in enumerate(items):
            token = _monitor.set(Monitor(cancelled=monitor.cancelled))
            try:
                result = function(item)
            finally:
                _monitor.reset(token)
            yield index, result
