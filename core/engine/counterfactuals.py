"""One computation across the baseline and a scenario's counterfactuals."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from crisislab.core.errors import InputError, NoSolutionError
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.sampling import side_by_side
from crisislab.core.results.charts import Series, series
from crisislab.core.results.tables import Column
from crisislab.core.scenario import BASELINE, Counterfactual
from crisislab.core.spec.model import MODE_NAMES, Policies

from .job import Job

T = TypeVar("T")


@dataclass(frozen=True)
class ByCounterfactual(Generic[T]):
    """A result for the baseline and then each counterfactual; None where there is no solution."""

    columns: tuple[Column, ...]
    results: tuple[T | None, ...]
    warnings: tuple[str, ...]

    def solved(self) -> Iterator[tuple[Column, T]]:
        for column, result in zip(self.columns, self.results, strict=True):
            if result is not None:
                yield column, result

    def values(self, numbers: Callable[[T], ArrayLike]) -> Array:
        """A table's values, shape (rows, columns), from the numbers of each result."""
        found = {column.key: np.asarray(numbers(r), dtype=float) for column, r in self.solved()}
        blank = np.full_like(found[BASELINE], np.nan)
        return np.column_stack([found.get(column.key, blank) for column in self.columns])

    def stack(self, stacks: Callable[[T], Array]) -> Array:
        """The same from each result's stack of figures and errors: (layers, rows, columns)."""
        found = {column.key: stacks(result) for column, result in self.solved()}
        blank = np.full_like(found[BASELINE], np.nan)
        return side_by_side([found.get(column.key, blank) for column in self.columns])

    def curves(
        self, points: Callable[[T], tuple[Iterable[float], Iterable[float]]]
    ) -> tuple[Series, ...]:
        """A chart's curve for each result, from its x and y."""
        return tuple(series(column.label, *points(result)) for column, result in self.solved())

    def warnings_with(self, own: Callable[[T], Iterable[str]]) -> tuple[str, ...]:
        """`warnings`, and then each result's own under its column's label."""
        named = (f"{c.label}: {warning}" for c, result in self.solved() for warning in own(result))
        return (*self.warnings, *named)


def across_counterfactuals(
    job: Job, optimal: Callable[[Job], T], fixed: Callable[[Job, Job], T] | None = None
) -> ByCounterfactual[T]:
    """Compute a result for the baseline and for each counterfactual that is switched on.

    `optimal(job)` solves the model afresh. `fixed(baseline, changed)` evaluates the changed
    economy under the baseline's policies; a model that offers that mode must give it.
    """
    columns = [Column(BASELINE, "Baseline", help="The scenario as it stands.")]
    results: list[T | None] = [job.once(optimal)]
    warnings = []
    chosen = [each for each in job.scenario.counterfactuals if each.enabled]
    for done, counterfactual in enumerate(chosen):
        job.report(done / len(chosen), f"Counterfactual {counterfactual.name}")
        columns.append(_column(counterfactual, job.scenario.declaration.policies))
        if viewed := [key for key in counterfactual.set if key.startswith("view.")]:
            caution = "but the labels are still the baseline's"
            warnings.append(f"{counterfactual.name} sets {' and '.join(viewed)}, {caution}.")
        try:
            changed = job.under(counterfactual)
        except InputError as error:  # Its overrides break a rule at the baseline's values.
            results.append(None)
            warnings.append(f"{counterfactual.name} is not valid. {error}")
            continue
        try:
            held = fixed if counterfactual.policies == "fixed" else None
            results.append(held(job, changed) if held else changed.once(optimal))
        except NoSolutionError as error:
            results.append(None)
            warnings.append(f"{counterfactual.name} has no solution. {error}")
    return ByCounterfactual(tuple(columns), tuple(results), tuple(warnings))


def idle_while_fixed(job: Job, starts: tuple[str, ...]) -> Iterator[str]:
    """A warning for each key with such a start that a counterfactual with fixed policies sets."""
    for each in job.scenario.counterfactuals:
        for key in each.set if each.enabled and each.policies == "fixed" else ():
            if key.startswith(starts):
                yield f'{each.name}: {key} has no effect while policies are fixed; use "optimal".'


def _column(counterfactual: Counterfactual, modes: tuple[Policies, ...]) -> Column:
    """Its heading names the mode only if that is not the model's usual one."""
    changes = ", ".join(f"{key} = {value}" for key, value in counterfactual.set.items())
    label, mode = counterfactual.label, counterfactual.policies
    label += f" ({MODE_NAMES[mode]})" * (mode != modes[0])
    changes += f"; {MODE_NAMES[mode]}" * (len(modes) > 1)
    return Column(counterfactual.name, label, help=f"{changes}.", against=BASELINE)
