"""The `crisislab` command: its subcommands, and the lab when none is named."""

import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from crisislab.core.version import VERSION

from .faults import guarded, report
from .streams import discard_output, prepare_streams, write
from .styling import with_choices

COMMANDS = (
    "run",
    "sweep",
    "estimate",
    "data",
    "compare",
    "report",
    "replicate",
    "list",
    "new",
    "check",
    "lab",
)
"""Each command is a module of this package that defines a function `command`."""


@guarded
def _show_version(asked: bool) -> None:
    if asked:
        write(f"crisislab {VERSION}\n")
        raise typer.Exit


def _root(
    _version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    """A lab for models of crises, leverage, credit spreads and option prices.

    With no command, `crisislab [SCENARIO...]` opens the lab. SCENARIO is the path of a TOML file or
    the name of a shipped scenario; `crisislab list` shows the names.
    """


def _without_types(parameters: list[Any]) -> list[Any]:
    """Keep Typer's help from showing `<bool>` beside a flag or `<list[str]>` beside an argument."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
        elif parameter.param_type_name == "argument":
            parameter.display_type_rich = lambda ctx: None
    return parameters


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_types(super().get_params(ctx))


class _Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_types(super().get_params(ctx))


def build() -> typer.Typer:
    app = typer.Typer(
        cls=_Group,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode="markdown",
        context_settings={"help_option_names": ["--help", "-h"]},
    )
    app.callback()(_root)
    for name in COMMANDS:
        function = guarded(with_choices(import_module(f".{name}", __package__).command))
        app.command(name, cls=_Command)(function)
    return app


def execute(arguments: Sequence[str]) -> None:
    """Run the command that the arguments name, and exit with its status."""
    words = list(arguments)
    if words[:1] == ["help"]:
        words = [*words[1:2], "--help"]
    if not words or not (words[0] in COMMANDS or words[0].startswith("-")):
        words.insert(0, "lab")
    prepare_streams()
    try:
        build()(words, prog_name="crisislab")
    except OSError as error:  # While printing help, which is outside any command.
        discard_output()
        sys.exit(report(error))
