"""`crisislab replicate`."""

from typing import Annotated

import typer

from . import options


def command(
    models: Annotated[
        list[str] | None, typer.Argument(metavar="[MODEL...]", help="All models, if none is named.")
    ] = None,
    format: options.FormatName = None,
    out: options.Out = None,
    force: options.Force = False,
) -> None:
    """Set the papers' published figures against ours.

    Gives the difference, our sampling error, and the reason for a gap where it is known.
    """
    from crisislab.core.replicate import replicate

    from .destination import Destination
    from .progress import watching

    destination = Destination(format, out, force)
    with watching() as monitor:
        report = replicate(models or (), monitor=monitor)
    destination.deliver(report)
