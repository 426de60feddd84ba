"""Running a scenario: outputs on demand, with shared steps, progress and cancellation."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import TYPE_CHECKING, Any, TypeVar

from crisislab.core.errors import InputError, NoSolutionError, Problem, suggest
from crisislab.core.numerics.threads import serial_blas
from crisislab.core.results.tables import Table
from crisislab.core.scenario import Counterfactual, Scenario
from crisislab.core.spec.model import Output
from crisislab.core.spec.parameters import Values

from .monitor import Monitor
from .published import with_published

if TYPE_CHECKING:
    import pandas as pd

T = TypeVar("T")

LISTED_TABLES = 20
KEPT_COUNTERFACTUALS = 6
"""Each holds a solved model, of up to 120 MB. Only the latest are kept for other tables to use."""
LARGEST_FRAME = 4e9


class Job:
    """One scenario being worked on. It keeps what it has computed; use it from one thread."""

    def __init__(self, scenario: Scenario, monitor: Monitor | None = None) -> None:
        self.scenario = scenario
        self.monitor = monitor or Monitor()
        """May be replaced between requests."""
        self._steps: dict[Callable[[Job], Any], Any] = {}
        self._refusals: dict[Callable[[Job], Any], NoSolutionError] = {}
        self._counterfactuals: dict[Values, Job] = {}
        self._tables: dict[str, Table] = {}

    @property
    def values(self) -> Values:
        return self.scenario.values

    def report(self, fraction: float, step: str) -> None:
        """Say how far a step has come. Call it often: this is where cancellation takes effect."""
        self.monitor.report(fraction, step)

    def once(self, step: Callable[[Job], T]) -> T:
        """`step(self)`, computed the first time and then shared by every output.

        A `NoSolutionError` is kept too, since a search that fails is the slowest kind.
        """
        if refusal := self._refusals.get(step):
            raise NoSolutionError(refusal.reason, refusal.message)
        if step not in self._steps:
            try:
                self._steps[step] = step(self)
            except NoSolutionError as error:  # A copy, as the traceback holds the step's arrays.
                self._refusals[step] = NoSolutionError(error.reason, error.message)
                raise
        result: T = self._steps[step]
        return result

    def under(self, counterfactual: Counterfactual) -> Job:
        """The job of this scenario with the counterfactual's overrides applied."""
        scenario = self.scenario.under(counterfactual)
        job = self._counterfactuals.pop(scenario.values, None) or Job(scenario)
        self._counterfactuals[scenario.values] = job
        if len(self._counterfactuals) > KEPT_COUNTERFACTUALS:
            del self._counterfactuals[next(iter(self._counterfactuals))]
        job.monitor = self.monitor
        return job

    def table(self, name: str) -> Table:
        """The named output, with the published figures that apply."""
        if name not in self._tables:
            output = self.scenario.declaration.output(name)
            compute = self._function(output)
            self.report(0.0, output.label)
            with serial_blas():
                table: Table = compute(self)
            table = replace(table, name=name, help=table.help or output.help)
            self._tables[name] = with_published(table, self.scenario)
        return self._tables[name]

    def adopt(self, tables: Iterable[Table]) -> None:
        """Take over tables that another job has computed for the same scenario."""
        self._tables |= {table.name: table for table in tables}

    def solvable_tables(
        self, names: Iterable[str] | None = None
    ) -> tuple[dict[str, Table], tuple[str, ...]]:
        """The tables that have a solution, and a sentence on each of the others.

        With no names, every table whose data file, if it needs one, is named. Raises
        `NoSolutionError` only if all are refused.
        """
        every = self.scenario.declaration.available(self.values)
        tables, refusals = {}, {}
        for name in every if names is None else names:
            try:
                tables[name] = self.table(name)
            except NoSolutionError as error:
                refusals[name] = error
        if refusals and not tables:
            raise next(iter(refusals.values()))
        left_out = (f"Left out {name}, with no solution. {why}" for name, why in refusals.items())
        return tables, tuple(left_out)

    def dataset(self, name: str) -> Iterator[pd.DataFrame]:
        """The named dataset, in pieces small enough to hold in memory."""
        compute = self._function(self.scenario.declaration.dataset(name))
        with serial_blas():
            yield from compute(self)

    def require_room(self, name: str, limit: float, what: str = "the limit is") -> None:
        """Refuse, before any work, a dataset that would take more bytes than this."""
        if size := self.scenario.declaration.dataset(name).size:
            size.require(self.values, limit, what)

    def _function(self, output: Output) -> Any:
        if output.needs and not self.values.get(output.needs):
            message = f"The table {output.name} is computed from your data, and no file is named."
            raise InputError(Problem(message, output.needs, "Set this key to the file's path."))
        return self.declared(output.compute)

    def declared(self, place: str) -> Any:
        """The function or class that the model names as `module:name`."""
        module, _, name = place.partition(":")
        return getattr(import_module(f".{module}", self.scenario.declaration.package), name)


@dataclass(frozen=True, repr=False)
class Result:
    """The tables of one run, by name, and the scenario that gave them."""

    scenario: Scenario
    tables: Mapping[str, Table]
    others: tuple[Scenario, ...] = ()
    """In a comparison, the scenarios after the first."""
    recipe: Mapping[str, Any] = field(default_factory=dict)
    """For anything but a plain run, its `command` and that command's arguments, as JSON."""

    def __getitem__(self, name: str) -> Table:
        if name not in self.tables:
            raise KeyError(f"This result has no table {name!r}. {suggest(str(name), self.tables)}")
        return self.tables[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.tables)

    def __repr__(self) -> str:
        from crisislab.core.results.reprs import listing

        heading = f"{type(self).__name__}: {self.scenario.title[:70]}"
        return "\n".join((heading, *listing(self.tables.items(), LISTED_TABLES)))

    def _repr_html_(self) -> str:
        """The first table, and the others folded away."""
        from crisislab.core.results.reprs import tag

        folded = (
            f"<details{' open' * (not at)}>{tag('summary', f'{name}: {table.title}')}"
            f"{table._repr_html_()}</details>"
            for at, (name, table) in enumerate(list(self.tables.items())[:LISTED_TABLES])
        )
        more = [tag("p", f"… {len(self.tables)} tables in all.")] * (
            len(self.tables) > LISTED_TABLES
        )
        return "\n".join((tag("h4", self.scenario.title), *folded, *more))


def run(
    scenario: Scenario, tables: Iterable[str] | None = None, *, monitor: Monitor | None = None
) -> Result:
    """Compute the named tables, or the model's headline tables.

    Raises `InputError` for an unknown table and `NoSolutionError` where the model has none.
    """
    _require_scenario(scenario, "run")
    model = scenario.declaration
    if isinstance(tables, str):
        tables = [tables]
    names = scenario.headlines if tables is None else [model.output(name).name for name in tables]
    job = Job(scenario, monitor)
    return Result(scenario, {name: job.table(name) for name in names})


def dataset(scenario: Scenario, name: str, *, monitor: Monitor | None = None) -> pd.DataFrame:
    """One of the model's datasets, such as a simulated panel, whole in memory."""
    import pandas as pd

    _require_scenario(scenario, "dataset")
    job = Job(scenario, monitor)
    job.require_room(name, LARGEST_FRAME, "the limit in memory is")
    return pd.concat(job.dataset(name), ignore_index=True)


def solve(scenario: Scenario) -> Any:
    """The solved model as an object that prices any firm. docs/notebooks.md lists its methods."""
    _require_scenario(scenario, "solve")
    if not (place := scenario.declaration.solved):
        message = f"The {scenario.model} model gives its results only as tables."
        raise InputError(Problem(message, fix="Use run."))
    job = Job(scenario)
    return job.declared(place)(job)


def _require_scenario(given: object, function: str) -> None:
    if not isinstance(given, Scenario):
        raise TypeError(f"{function} takes a scenario: write {function}(load({given!r})).")
