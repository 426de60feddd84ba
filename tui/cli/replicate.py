"""`crisislab replicate`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from . import options

if TYPE_CHECKING:
    from crisislab.core.export import Choices


def command(
    models: Annotated[
        list[str] | None,
        typer.Argument(metavar="[MODEL...]", help="The models to replicate (default: all)."),
    ] = None,
    format: options.FormatName = None,
    out: options.Out = None,
    force: options.Force = False,
    *,
    choices: Choices,
) -> None:
    """Compare our results with the papers' published figures.

    Shows the difference, our sampling error, and the reason for a gap where it is known.
    """
    from crisislab.core.replicate import replicate

    from .destination import Destination
    from .progress import watching

    destination = Destination(format, out, force, choices=choices)
    with watching() as monitor:
        report = replicate(models or (), monitor=monitor)
    destination.deliver(report)
