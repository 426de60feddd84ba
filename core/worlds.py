"""One computation across the baseline and a scenario's counterfactuals."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .charts import Series, series
from .errors import InputError, NoSolutionError
from .job import Job
from .numerics.arrays import Array
from .scenario import BASELINE, Counterfactual
from .tables import Column

T = TypeVar("T")


@dataclass(frozen=True)
class Worlds(Generic[T]):
    """A result for each world, the baseline first; None where a world has no solution."""

    columns: tuple[Column, ...]
    results: tuple[T | None, ...]
    warnings: tuple[str, ...]

    def solved(self) -> Iterator[tuple[Column, T]]:
        for column, result in zip(self.columns, self.results, strict=True):
            if result is not None:
                yield column, result

    def values(self, numbers: Callable[[T], ArrayLike]) -> Array:
        """A table's values, shape (rows, worlds), from each world's column of numbers."""
        found = {column.key: np.asarray(numbers(r), dtype=float) for column, r in self.solved()}
        blank = np.full_like(found[BASELINE], np.nan)
        return np.column_stack([found.get(column.key, blank) for column in self.columns])

    def curves(
        self, points: Callable[[T], tuple[Iterable[float], Iterable[float]]]
    ) -> tuple[Series, ...]:
        """A chart's curve for each world that has a solution, from that world's x and y."""
        return tuple(series(column.label, *points(result)) for column, result in self.solved())

    def warnings_with(self, own: Callable[[T], Iterable[str]]) -> tuple[str, ...]:
        """`warnings`, and then each world's own under its label."""
        named = (f"{c.label}: {warning}" for c, result in self.solved() for warning in own(result))
        return (*self.warnings, *named)


def across_worlds(
    job: Job, optimal: Callable[[Job], T], fixed: Callable[[Job, Job], T] | None = None
) -> Worlds[T]:
    """Compute a result for the baseline and for each counterfactual that is switched on.

    `optimal(world)` solves a world afresh. `fixed(baseline, world)` evaluates it under the
    baseline's policies; a model that offers that mode must give it.
    """
    columns = [Column(BASELINE, "Baseline", help="The scenario as it stands.")]
    results: list[T | None] = [job.once(optimal)]
    warnings = []
    chosen = [each for each in job.scenario.counterfactuals if each.enabled]
    for done, counterfactual in enumerate(chosen):
        job.report(done / len(chosen), f"Counterfactual {counterfactual.name}")
        columns.append(_column(counterfactual, len(job.scenario.declaration.policies) > 1))
        if viewed := [key for key in counterfactual.set if key.startswith("view.")]:
            caution = "but the labels are still the baseline's"
            warnings.append(f"{counterfactual.name} sets {' and '.join(viewed)}, {caution}.")
        try:
            world = job.world(counterfactual)
        except InputError as error:  # Its overrides break a rule at the baseline's values.
            results.append(None)
            warnings.append(f"{counterfactual.name} is not valid. {error}")
            continue
        try:
            held = fixed if counterfactual.policies == "fixed" else None
            results.append(held(job, world) if held else world.once(optimal))
        except NoSolutionError as error:
            results.append(None)
            warnings.append(f"{counterfactual.name} has no solution. {error}")
    return Worlds(tuple(columns), tuple(results), tuple(warnings))


def idle_while_fixed(job: Job, starts: tuple[str, ...]) -> Iterator[str]:
    """A warning for each key with such a start that a counterfactual with fixed policies sets."""
    for each in job.scenario.counterfactuals:
        for key in each.set if each.enabled and each.policies == "fixed" else ():
            if key.startswith(starts):
                yield f'{each.name}: {key} has no effect while policies are fixed; use "optimal".'


def _column(counterfactual: Counterfactual, name_mode: bool) -> Column:
    changes = ", ".join(f"{key} = {value}" for key, value in counterfactual.set.items())
    label, mode = counterfactual.name, counterfactual.policies
    if name_mode:
        return Column(label, f"{label} ({mode})", help=f"{changes}; policies {mode}.")
    return Column(label, label, help=f"{changes}.")
