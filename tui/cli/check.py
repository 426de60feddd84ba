"""`crisislab check`."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Annotated

import typer

from crisislab.core.errors import InputError, NoSolutionError, Problem

from . import options
from .faults import report
from .streams import write

if TYPE_CHECKING:
    from crisislab.core.scenario import Scenario


def command(
    sources: Annotated[
        list[str], typer.Argument(metavar="SCENARIO", help="The files or names to check.")
    ],
    settings: options.Settings = None,
    solve: Annotated[
        bool, typer.Option("--solve", help="Also check that the model has a solution.")
    ] = False,
) -> None:
    """Check scenario files, and show each error with its line."""
    status = 0
    for source in sources:
        try:
            verdict = _verdict(source, settings, solve)
        except InputError as error:
            status = max(status, report(error))
        except NoSolutionError as error:
            status = max(status, report(NoSolutionError(error.reason, f"{source}: {error}")))
        else:
            write(f"{source}: {verdict}\n")
    raise typer.Exit(status)


def _verdict(source: str, settings: list[str] | None, solve: bool) -> str:
    scenario = options.open_scenario(source, settings)
    _check_data_files(scenario)
    if scenario.estimation:
        from crisislab.core.estimation.plan import check_estimation

        check_estimation(scenario)
    valid = f"OK, a valid scenario of the {scenario.model} model"
    if not solve:
        return f"{valid}."
    from crisislab.core.engine.job import run

    from .progress import watching

    with watching() as monitor:
        run(scenario, monitor=monitor)
    return f"{valid}, with a solution."


def _check_data_files(scenario: Scenario) -> None:
    for key, path in scenario.values.items():
        is_file = scenario.declaration.by_key[key].kind == "file"
        if is_file and path and not os.path.isfile(str(path)):  # noqa: PTH113  (never raises)
            fix = "Paths in a scenario are relative to the folder of its file."
            problem = Problem(f"There is no file {path}.", key, fix)
            raise InputError(scenario.origins[key].place(problem))
