"""Running several scenarios and choosing how to set them side by side."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from crisislab.core.engine.job import Job, Result
from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import InputError, NoSolutionError, Problem
from crisislab.core.results.tables import Column, Table, distinct_names
from crisislab.core.scenario import Scenario

from .differences import differences_table
from .merging import merged_table
from .shared import SHARED, shared_table

MOST_SCENARIOS = 20
"""Each scenario adds a column to every table and a curve to every chart."""


def compare(
    scenarios: Sequence[Scenario],
    tables: Iterable[str] | None = None,
    *,
    names: Sequence[str] | None = None,
    monitor: Monitor | None = None,
) -> Result:
    """Tables with a column for each scenario, headed by `names` or the scenarios' own.

    Scenarios of one model give `parameters`, which holds those that differ, and then the named
    or the headline tables. Scenarios of different models give `comparable`. A scenario with no
    solution has a blank column and a warning. The monitor gets each table as it is done.
    Simulated figures keep their errors, and each later column is set against the first.
    """
    if not 2 <= len(scenarios) <= MOST_SCENARIOS:
        raise InputError(f"Compare from 2 to {MOST_SCENARIOS} scenarios, not {len(scenarios)}.")
    monitor = monitor or Monitor()
    one_model = len({scenario.model for scenario in scenarios}) == 1
    wanted = _wanted(scenarios, tables, one_model)
    headings = distinct_names(names or [scenario.name for scenario in scenarios])
    columns = tuple(
        Column(name, name, help=f"{each.title}: the model of {each.declaration.source}.")
        for name, each in zip(headings, scenarios, strict=True)
    )
    later = (replace(each, against=headings[0], shows_change=True) for each in columns[1:])
    against_first = (columns[0], *later)
    pairs = zip(scenarios, headings, strict=True)
    jobs = [Job(scenario, _named(monitor, name)) for scenario, name in pairs]
    done = [differences_table(scenarios, columns)] if one_model else []
    for name in wanted:
        found, warnings = _solve(jobs, columns, name)
        if name == SHARED:
            table = shared_table(against_first, found)
        else:
            table = merged_table(against_first, found, scenarios[0].declaration.output(name).label)
        done.append(replace(table, name=name, warnings=warnings))
        monitor.partial(done[-1])
    recipe = {"command": "compare", "names": headings, "tables": wanted}
    return Result(scenarios[0], {t.name: t for t in done}, tuple(scenarios[1:]), recipe)


def _wanted(
    scenarios: Sequence[Scenario], tables: Iterable[str] | None, one_model: bool
) -> list[str]:
    wanted = [tables] if isinstance(tables, str) else list(dict.fromkeys(tables or ()))
    model = scenarios[0].declaration
    if one_model:
        shared = {each.headlines for each in scenarios}
        usual = shared.pop() if len(shared) == 1 else model.headlines
        return [model.output(name).name for name in wanted or usual]
    if wanted not in ([], [SHARED]):
        message = "Scenarios of different models are compared on the quantities that they share."
        raise InputError(Problem(message, fix=f"Leave out the table's name, or ask for {SHARED}."))
    return [SHARED]


def _named(monitor: Monitor, name: str) -> Monitor:
    return Monitor(
        progress=lambda fraction, step: monitor.progress(fraction, f"{name}: {step}"),
        cancelled=monitor.cancelled,
    )


def _solve(
    jobs: Sequence[Job], columns: Sequence[Column], name: str
) -> tuple[dict[str, Table], tuple[str, ...]]:
    """The named table of each scenario that has a solution, by column key; and all warnings."""
    found, warnings = {}, []
    for job, column in zip(jobs, columns, strict=True):
        try:
            table = found[column.key] = job.table(name)
            warnings += [f"{column.label}: {warning}" for warning in table.warnings]
        except NoSolutionError as error:
            warnings.append(f"{column.label} has no solution. {error}")
    if not found:
        raise NoSolutionError("no-scenario-solved", "\n".join(warnings))
    return found, tuple(warnings)
