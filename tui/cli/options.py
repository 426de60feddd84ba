"""The arguments and options that several commands take."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from crisislab.core.errors import InputError, Problem

from .streams import warn

if TYPE_CHECKING:
    from crisislab.core.scenario import Scenario

_OUTPUT, _WORKERS = "Output", "Workers"

Source = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A shipped name, a TOML file or a JSON export.")
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a parameter. Repeat for more."),
]
FormatName = Annotated[
    str | None,
    typer.Option(
        "--format",
        metavar="FORMAT",
        help="text, csv, json, markdown, html, latex or xlsx; for charts png, svg or pdf.",
        rich_help_panel=_OUTPUT,
    ),
]
Out = Annotated[
    Path | None,
    typer.Option(
        "--out",
        metavar="PATH",
        help="Write to this file, in the format given by its extension.",
        readable=False,
        rich_help_panel=_OUTPUT,
    ),
]
ChartChoice = Annotated[
    str | None,
    typer.Option(
        "--chart",
        metavar="CHART",
        help="Output one chart, as an image or as data. Give its number or words from its title.",
        rich_help_panel=_OUTPUT,
    ),
]
Force = Annotated[
    bool, typer.Option("--force", help="Overwrite existing files.", rich_help_panel=_OUTPUT)
]
Jobs = Annotated[
    int | None,
    typer.Option(
        "--jobs",
        metavar="N",
        help="The number of local processes (default: one per core). 1 uses only this process.",
        rich_help_panel=_WORKERS,
    ),
]
Scheduler = Annotated[
    str | None,
    typer.Option(
        "--scheduler", metavar="ADDRESS", help="Run on a Dask cluster.", rich_help_panel=_WORKERS
    ),
]


def open_scenario(source: str, settings: Iterable[str] | None = None) -> Scenario:
    """The scenario, with each `--set` applied."""
    from crisislab.core.scenario import load

    scenario = load(source)
    for warning in scenario.warnings:
        warn(warning)
    return with_settings(scenario, settings)


def with_settings(scenario: Scenario, settings: Iterable[str] | None) -> Scenario:
    overrides = dict(_setting(scenario, each) for each in settings or ())
    changed = scenario.with_overrides(overrides, source="--set") if overrides else scenario
    for warning in changed.warnings[len(scenario.warnings) :]:
        warn(warning)
    return changed


def _setting(scenario: Scenario, setting: str) -> tuple[str, object]:
    from crisislab.core.scenario.draft import find_field
    from crisislab.core.scenario.syntax import parse_value
    from crisislab.core.scenario.typed import read_typed

    key, equals, text = (part.strip() for part in setting.partition("="))
    if not equals or not key:
        fix = "Write KEY=VALUE, with no spaces around the equals sign."
        raise InputError(Problem(f"{setting!r} gives no value.", fix=fix, file="--set"))
    try:
        return key, read_typed(find_field(scenario.declaration, scenario.values, key), text)
    except InputError:  # Another --set may define this entry; if not, it is rejected later.
        value = parse_value(text)
        return key, text if value == {} else value


def split_names(given: Iterable[str] | None) -> list[str]:
    """The distinct names given to a repeated option, each value of which may be comma-separated.

    Table names are converted to lower case.
    """
    names = (name.strip().partition(".") for each in given or () for name in each.split(","))
    return list(dict.fromkeys(f"{name.lower()}{dot}{cell}" for name, dot, cell in names))
