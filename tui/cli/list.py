"""`crisislab list`."""

from typing import Annotated

import typer

from crisislab.core.errors import InputError, Problem

from . import options
from .streams import show


def command(
    source: Annotated[
        str | None, typer.Argument(metavar="SCENARIO", help="The scenario whose contents to list.")
    ] = None,
    table: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Show this table's rows, columns and charts."),
    ] = None,
) -> None:
    """List the scenarios, or the parameters and tables of one scenario."""
    from . import listings

    if source is None:
        if table is not None:
            raise InputError(
                Problem(
                    "--table needs a scenario.", fix="Write crisislab list SCENARIO --table NAME."
                )
            )
        show(*listings.scenarios())
        return
    scenario = options.open_scenario(source)
    if table is None:
        show(*listings.contents(scenario))
        return
    from crisislab.core.engine.job import Job

    from .progress import watching

    with watching() as monitor:
        found = Job(scenario, monitor).table(table.lower())
    show(*listings.table_contents(found))
