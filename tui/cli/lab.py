"""`crisislab [SCENARIO...]`."""

import difflib
import shlex
import sys
from typing import Annotated

import typer

from crisislab.core.errors import InputError, Problem

LIKELY_TYPO = 0.75
"""An unknown scenario name with this difflib similarity to a command is taken for a typo."""


def command(
    sources: Annotated[
        list[str] | None,
        typer.Argument(metavar="SCENARIO", help="The scenarios to open (default: benchmark)."),
    ] = None,
) -> None:
    """Open the lab (the same as `crisislab` with no command)."""
    for source in sources or ():
        _check_exists(source)
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()):
        name = shlex.quote(sources[0]) if sources else "benchmark"
        fix = f"For tables in a script or a pipe, use: crisislab run {name}"
        raise InputError(Problem("The lab needs a terminal.", fix=fix))
    from crisislab.tui.lab import open_lab

    open_lab(sources or [])


def _check_exists(source: str) -> None:
    from crisislab.core.scenario.catalogue import locate

    from .app import COMMANDS

    try:
        locate(source)
    except InputError as error:
        if meant := difflib.get_close_matches(source.lower(), COMMANDS, n=1, cutoff=LIKELY_TYPO):
            message = f"There is no command or scenario {source!r}."
            raise InputError(Problem(message, fix=f"Did you mean {meant[0]}?")) from error
        raise
