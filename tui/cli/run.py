"""`crisislab run`."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from crisislab.core.errors import InputError, Problem, suggest
from crisislab.core.version import VERSION

from . import options
from .streams import warn

if TYPE_CHECKING:
    from crisislab.core.engine.job import Job
    from crisislab.core.export import Choices
    from crisislab.core.rerun import Saved
    from crisislab.core.results.tables import Table
    from crisislab.core.scenario import Scenario

    from .destination import Destination

ALL = "all"


def command(
    source: options.Source,
    settings: options.Settings = None,
    tables: Annotated[
        list[str] | None,
        typer.Option(
            "--table", metavar="NAME", help="A table, a dataset, or `all`. Repeat for more tables."
        ),
    ] = None,
    counterfactual: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Run under this counterfactual, with firms' policies solved again."
        ),
    ] = None,
    format: options.FormatName = None,
    out: options.Out = None,
    chart: options.ChartChoice = None,
    force: options.Force = False,
    *,
    choices: Choices,
) -> None:
    """Solve a scenario and show its tables.

    Without --table, shows the model's headline tables. Given a JSON export, computes the tables of
    that export again.
    """
    from .destination import Destination

    destination = Destination(format, out, force, chart, choices=choices)
    names, saved = options.split_names(tables), _saved(source)
    if saved and saved.recipe and not names and counterfactual is None:
        _repeat(saved, settings, destination)
        return
    scenario = options.open_scenario(source, settings)
    if saved and not saved.recipe:
        names = names or list(saved.tables)
    if counterfactual is not None:
        scenario = _under_counterfactual(scenario, counterfactual)
    _run(scenario, names or list(scenario.headlines), destination)


def _saved(source: str) -> Saved | None:
    from crisislab.core.scenario.catalogue import locate

    path = locate(source)
    if path.suffix.lower() != ".json":
        return None
    from crisislab.core.rerun import Saved

    saved = Saved.read(path)
    if saved.version not in ("", VERSION):
        warn(f"crisislab {saved.version} made {path}; this is {VERSION}, so figures may differ.")
    return saved


def _repeat(saved: Saved, settings: list[str] | None, destination: Destination) -> None:
    from .progress import watching

    if settings and not saved.scenarios:
        raise InputError("A replication uses the papers' parameters, so --set does not apply.")
    scenarios = tuple(options.with_settings(each, settings) for each in saved.scenarios)
    with watching() as monitor:
        report = replace(saved, scenarios=scenarios).repeat(monitor)
    destination.deliver(report)


def _under_counterfactual(scenario: Scenario, name: str) -> Scenario:
    known = {each.name: each for each in scenario.counterfactuals}
    if name not in known:
        name = next((each for each in known if each.casefold() == name.casefold()), name)
    if name not in known:
        message = f"The scenario has no counterfactual {name!r}."
        raise InputError(Problem(message, fix=suggest(name, known)))
    if known[name].policies == "fixed":
        warn(f"Policies are solved again here; the counterfactuals table fixes them for {name}.")
    mode = " (optimal policies)" if len(scenario.declaration.policies) > 1 else ""
    return replace(scenario.under(known[name]), title=f"{scenario.title}, {name}{mode}")


def _run(scenario: Scenario, names: list[str], destination: Destination) -> None:
    from crisislab.core.engine.job import Job, Result

    from .progress import watching

    model = scenario.declaration
    datasets = [dataset.name for dataset in model.datasets]
    known = [*(output.name for output in model.outputs), *datasets, ALL]
    for name in names:
        if name not in known:
            message = f"The {model.name} model has no table {name!r}."
            raise InputError(Problem(message, fix=suggest(name, known)))
        if name in datasets and len(names) > 1:
            raise InputError(Problem(f"{name} is a dataset.", fix="Ask for it alone."))
    with watching() as monitor:
        job = Job(scenario, monitor)
        if names[0] in datasets:
            destination.deliver_dataset(job, names[0])
            return
        found = _every_table(job) if ALL in names else {name: job.table(name) for name in names}
    destination.deliver(Result(scenario, found))


def _every_table(job: Job) -> dict[str, Table]:
    """Every table that has a solution. Raises `NoSolutionError` if a headline table has none."""
    for name in job.scenario.declaration.headlines:
        job.table(name)
    tables, left_out = job.solvable_tables()
    for sentence in left_out:
        warn(sentence)
    return tables
