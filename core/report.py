"""One document on a scenario: how it differs from its parent, what it gives, and what to beware."""

from dataclasses import replace

from .compare import compare
from .compare.differences import differences_table
from .engine.job import Job, Result
from .engine.monitor import Monitor
from .export import Report
from .results.tables import Column, Table
from .scenario import Scenario, load
from .spec.layout import OVERVIEW

GENERAL_CAVEAT = (
    "These are a model's figures, not forecasts. Each table's notes say what it assumes."
)


def report(scenario: Scenario, *, monitor: Monitor | None = None) -> Report:
    """The report, which `export` writes as HTML or PDF.

    The parent is the file that the scenario extends or, with none, the paper's own parameters.
    """
    model, job = scenario.declaration, Job(scenario, monitor)
    parent = load(scenario.parents[0] if scenario.parents else model.scenario)
    names = [*[OVERVIEW] * bool(model.layout.overviews), *scenario.headlines]
    tables, left_out = job.solvable_tables(names)
    preface = [f"{model.title}: the model of {model.source}."]
    if scenario.differences(parent):
        if OVERVIEW in tables:
            tables[OVERVIEW] = _beside_parent(parent, scenario, tables[OVERVIEW], monitor)
        tables = {"parameters": _differences(parent, scenario), **tables}
    else:
        preface.append(f"Every parameter is as in the scenario {parent.name}.")
    if OVERVIEW in tables:  # The headline tables have its minor rows.
        minor = {row.key for row in job.table(OVERVIEW).rows if row.minor}
        major = [at for at, row in enumerate(tables[OVERVIEW].rows) if row.key not in minor]
        tables[OVERVIEW] = tables[OVERVIEW].only(major, range(len(tables[OVERVIEW].columns)))
    caveats = (*scenario.warnings, *left_out, *model.layout.caveats, GENERAL_CAVEAT)
    closing = {"Caveats": caveats, "References": model.layout.references or (model.source,)}
    return replace(Report.of(Result(scenario, tables)), preface=tuple(preface), closing=closing)


def _names(parent: Scenario) -> list[str]:
    return [f"Parent ({parent.name})", "This scenario"]


def _differences(parent: Scenario, scenario: Scenario) -> Table:
    columns = tuple(Column(name, name) for name in _names(parent))
    table = differences_table([parent, scenario], columns)
    title, rest = f"What differs from {parent.name}", "Every other parameter is the same."
    return replace(table, title=title, help=rest)


def _beside_parent(
    parent: Scenario, scenario: Scenario, own: Table, monitor: Monitor | None
) -> Table:
    """The overview with its change from the parent's, unless that one shows other figures."""
    files = (each.needs for each in scenario.declaration.layout.overviews if each.needs)
    if any(bool(parent.get(key)) != bool(scenario.get(key)) for key in files):
        return own
    both = compare([parent, scenario], OVERVIEW, names=_names(parent), monitor=monitor)
    return replace(both.tables[OVERVIEW], charts=own.charts)
