"""`crisislab compare`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from . import options

if TYPE_CHECKING:
    from crisislab.core.export import Choices


def command(
    sources: Annotated[
        list[str], typer.Argument(metavar="SCENARIO", help="Two or more scenarios.")
    ],
    tables: Annotated[
        list[str] | None,
        typer.Option("--table", metavar="NAME", help="A table to compare. Repeat for more."),
    ] = None,
    settings: options.Settings = None,
    format: options.FormatName = None,
    out: options.Out = None,
    chart: options.ChartChoice = None,
    force: options.Force = False,
    *,
    choices: Choices,
) -> None:
    """Compare scenarios side by side.

    For scenarios of one model, shows the parameters that differ and then the headline tables. For
    scenarios of different models, shows the quantities that the models share. --set applies to
    every scenario.
    """
    from crisislab.core.compare import compare

    from .destination import Destination
    from .progress import watching

    destination = Destination(format, out, force, chart, choices=choices)
    scenarios = [options.open_scenario(source, settings) for source in sources]
    with watching() as monitor:
        result = compare(scenarios, options.split_names(tables), monitor=monitor)
    destination.deliver(result)
