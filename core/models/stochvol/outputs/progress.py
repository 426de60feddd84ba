"""Solving for each rating or firm in parallel, with progress, where some may have no solution."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from crisislab.core.engine.job import Job
from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.threads import thread_map

T = TypeVar("T")
R = TypeVar("R")


@dataclass(frozen=True)
class Outcomes(Generic[R]):
    """The result for each name, or why it has none. A name in neither is not done yet."""

    names: tuple[str, ...]
    results: dict[str, R] = field(default_factory=dict)
    refusals: dict[str, NoSolutionError] = field(default_factory=dict)

    @property
    def warnings(self) -> tuple[str, ...]:
        refused = filter(self.refusals.__contains__, self.names)
        return tuple(f"{name} has no solution. {self.refusals[name]}" for name in refused)

    def require_any(self, message: str) -> None:
        """Refuse for the first name's reason if none has a solution."""
        if not self.results:
            first = self.refusals[self.names[0]]
            raise NoSolutionError(first.reason, f"{message} {self.names[0]}: {first}")


def solve_each(
    job: Job,
    step: str,
    items: Mapping[str, T],
    solve: Callable[[T, Callable[[], None]], R],
    show: Callable[[Outcomes[R]], None] = lambda _: None,
) -> Outcomes[R]:
    """Run `solve` on each item, on all cores, and pass the outcomes so far to `show` after each.

    `solve` is given the item and a function that reports progress, where cancellation takes effect.
    """
    found: Outcomes[R] = Outcomes(tuple(items))
    recording = threading.Lock()

    def report_progress() -> None:
        job.report((len(found.results) + len(found.refusals)) / len(items), step)

    def one(name: str) -> None:
        try:
            result = solve(items[name], report_progress)
        except NoSolutionError as error:
            with recording:
                found.refusals[name] = error
        else:
            with recording:
                found.results[name] = result
                show(found)

    thread_map(one, items)
    return found
