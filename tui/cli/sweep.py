"""`crisislab sweep`."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from crisislab.core.errors import InputError, Problem

from . import options

if TYPE_CHECKING:
    from crisislab.core.export import Choices


def command(
    source: options.Source,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=FROM:TO:POINTS", help="A parameter to vary. Give one or two."),
    ] = None,
    tables: Annotated[
        list[str] | None,
        typer.Option("--table", metavar="NAME", help="Report every result of this table."),
    ] = None,
    cells: Annotated[
        list[str] | None,
        typer.Option("--cell", metavar="CELL", help="Report one result: TABLE.ROW[.COLUMN]."),
    ] = None,
    rank: Annotated[
        bool,
        typer.Option("--rank", help="Rank parameters by their effect on one --cell."),
    ] = False,
    settings: options.Settings = None,
    format: options.FormatName = None,
    out: options.Out = None,
    chart: options.ChartChoice = None,
    force: options.Force = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    *,
    choices: Choices,
) -> None:
    """Compute results over a range of one or two parameters.

    Without --table or --cell, reports the model's first table. A point with no solution is left
    blank. `crisislab list SCENARIO --table NAME` shows the names of cells.
    """
    from crisislab.core.farm import open_farm
    from crisislab.core.sweep import elasticities, sweep

    from .destination import Destination
    from .progress import watching

    wanted = [*options.split_names(tables), *(cells or ())]
    if rank and (vary or tables or len(wanted) != 1):
        raise InputError("--rank takes one --cell, and neither --vary nor --table.")
    if not rank and not vary:
        fix = "Add --vary KEY=FROM:TO:POINTS, or --rank with a --cell."
        raise InputError(Problem("There is nothing to vary.", fix=fix))
    destination = Destination(format, out, force, chart, choices=choices)
    scenario = options.open_scenario(source, settings)
    with open_farm(jobs, scheduler) as farm, watching() as monitor:
        if vary:
            checked = replace(monitor, partial=destination.check_size)
            result = sweep(scenario, vary, wanted, farm=farm, monitor=checked, resume=True)
        else:
            result = elasticities(scenario, wanted[0], farm=farm, monitor=monitor)
    destination.deliver(result)
