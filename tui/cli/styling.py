"""The options that shape an export, which every command with tables takes."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from crisislab.core.export import Choices

PARAMETER = "choices"


def _option(*names: str, **details: Any) -> Any:
    return typer.Option(*names, rich_help_panel="For a paper", **details)


def _names(what: str) -> Any:
    help = f"Only these {what}, in this order: keys or labels, with commas between."
    return _option(f"--{what}", metavar="NAMES", help=help)


def _choices(
    rows: Annotated[list[str] | None, _names("rows")] = None,
    columns: Annotated[list[str] | None, _names("columns")] = None,
    digits: Annotated[
        int | None, _option("--digits", metavar="N", help="Decimals, in the units shown.")
    ] = None,
    fragment: Annotated[
        bool, _option("--fragment", help="LaTeX tables to put into a paper, not a document.")
    ] = False,
    as_table: Annotated[
        bool, _option("--as-table", help="Make a PDF, PNG or SVG of the table, not of its charts.")
    ] = False,
    no_title: Annotated[bool, _option("--no-title", help="Leave out a figure's title.")] = False,
    size: Annotated[
        str | None, _option("--size", metavar="WxH", help="A figure's size: 6.5x4 or 16x10cm.")
    ] = None,
    greyscale: Annotated[
        bool, _option("--greyscale", "--grayscale", help="Draw figures in black and white.")
    ] = False,
) -> Choices:
    from crisislab.core.results.plotting import read_size

    return {
        "rows": rows or None,
        "columns": columns or None,
        "digits": digits,
        "fragment": fragment,
        "as_table": as_table,
        "title": not no_title,
        "size": None if size is None else read_size(size),
        "greyscale": greyscale,
    }


def with_choices(command: Callable[..., None]) -> Callable[..., None]:
    """If the command has a parameter `choices`, put the options above in its place."""
    if PARAMETER not in inspect.signature(command).parameters:
        return command
    added = _parameters(_choices)

    @functools.wraps(command)
    def styled(**given: Any) -> None:
        choices = _choices(**{each.name: given.pop(each.name) for each in added})
        command(**given, choices=choices)

    listed = [*(each for each in _parameters(command) if each.name != PARAMETER), *added]
    styled.__signature__ = inspect.Signature(listed)  # type: ignore[attr-defined]
    styled.__annotations__ = {each.name: each.annotation for each in listed}
    return styled


def _parameters(function: Callable[..., object]) -> list[inspect.Parameter]:
    """`Choices` is left unresolved, as importing it would slow `--help` down."""
    signature = inspect.signature(function, eval_str=True, locals={"Choices": dict})
    return list(signature.parameters.values())
