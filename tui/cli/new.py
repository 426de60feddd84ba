"""`crisislab new`."""

from __future__ import annotations

import shlex
import textwrap
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from crisislab.core.errors import InputError, Problem
from crisislab.core.files import from_home, write_text

from . import options
from .streams import tell

if TYPE_CHECKING:
    from crisislab.core.scenario import Scenario

LINE_WIDTH = 100


def command(
    path: Annotated[Path, typer.Argument(metavar="FILE", help="The TOML file to write.")],
    source: Annotated[
        str, typer.Option("--from", metavar="SCENARIO", help="The scenario to start from.")
    ] = "benchmark",
    settings: options.Settings = None,
    title: Annotated[
        str | None, typer.Option(help="The scenario's title (default: the file's name).")
    ] = None,
    full: Annotated[
        bool, typer.Option("--full", help="Write every value instead of extending a scenario.")
    ] = False,
    force: options.Force = False,
) -> None:
    """Create a scenario file.

    The file extends another scenario, and lists each parameter in a comment, ready to edit.
    """
    from crisislab.core.scenario import load_text
    from crisislab.core.scenario.saving import resolved_text

    path = from_home(path)
    if path.suffix.lower() == ".json":
        raise InputError(Problem("A scenario file must be TOML.", fix="Use .toml.", file=str(path)))
    if path.suffix.lower() != ".toml":
        path = Path(f"{path}.toml")
    parent = options.open_scenario(source)
    scenario = replace(options.with_settings(parent, settings), title=title or path.stem)
    text = resolved_text(scenario) if full else "\n".join(_template(scenario, parent, path))
    load_text(text, path)  # Never write a file that would not open.
    write_text(path, text, overwrite=force)
    tell(f"Wrote {path}. Open it with: crisislab {shlex.quote(str(path))}")


def _template(scenario: Scenario, parent: Scenario, path: Path) -> Iterator[str]:
    import tomlkit

    from crisislab.core.scenario.saving import extending_text
    from crisislab.core.scenario.scenario import plain

    assert parent.path is not None
    yield "# To change a parameter, remove the # before its key and edit the value."
    yield extending_text(parent.path, path, scenario.title).rstrip()
    section = ""
    for key, value in scenario.values.items():
        parameter = scenario.declaration.by_key[key]
        if parameter.section != section:
            section = parameter.section
            yield f"\n[{section}]"
        about = f"{parameter.title}: {parameter.help}"
        yield from (f"## {line}" for line in textwrap.wrap(about, LINE_WIDTH - 3))
        line = tomlkit.dumps({key.partition(".")[2]: plain(value)}).strip()
        yield f"# {line}" if value == parent.values.get(key) else line
    yield ""
