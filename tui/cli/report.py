"""`crisislab report`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from crisislab.core.errors import InputError, Problem

from . import options

if TYPE_CHECKING:
    from crisislab.core.export import Choices


def command(
    source: options.Source,
    out: Annotated[
        Path, typer.Option("--out", metavar="FILE", help="An .html or .pdf file.", readable=False)
    ],
    settings: options.Settings = None,
    force: options.Force = False,
    *,
    choices: Choices,
) -> None:
    """Write one self-contained document on a scenario.

    It has what differs from the parent scenario, the overview, the headline tables and charts,
    caveats and references.
    """
    from crisislab.core.report import report

    from .destination import Destination
    from .progress import watching

    if out.suffix.lower() not in (".html", ".htm", ".pdf"):
        fix = "Give it the extension .html or .pdf. For other formats, use run."
        raise InputError(Problem("A report is HTML or PDF.", fix=fix, file=str(out)))
    destination = Destination(None, out, force, choices={**choices, "as_table": True})
    scenario = options.open_scenario(source, settings)
    with watching() as monitor:
        made = report(scenario, monitor=monitor)
    destination.deliver(made)
