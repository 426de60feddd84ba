"""`crisislab data`."""

from pathlib import Path
from typing import Annotated

import typer

from crisislab.core.files import from_home

from . import options
from .doubts import asking

KINDS = "panel, consumption, firms, cds-panel, spreads or leverage"


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A data file.", readable=False)],
    kind: Annotated[
        str, typer.Option("--as", metavar="KIND", help=f"What it is: {KINDS}.", show_default=False)
    ] = "",
    hints: Annotated[
        list[str] | None,
        typer.Option("--hint", metavar="NAME=VALUE", help="How to read it. Repeat for more."),
    ] = None,
    population: Annotated[
        Path | None,
        typer.Option("--population", metavar="FILE", help="Divide consumption by this."),
    ] = None,
    format: options.FormatName = None,
    out: options.Out = None,
    force: options.Force = False,
) -> None:
    """Show how a data file is read: its columns and units, span, gaps, figures and doubts.

    Without `--as`, the headers tell what kind of file it is.
    """
    from crisislab.core.preview import Preview

    from .destination import Destination

    destination = Destination(format, out, force)
    people = str(from_home(population)) if population else ""
    preview = Preview(str(from_home(file)), kind, "; ".join(hints or ()), "--hint", people)
    destination.deliver(asking(Preview.result, preview, Preview.with_hint))
