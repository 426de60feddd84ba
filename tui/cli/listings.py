"""What `crisislab list` shows: the names that the other commands take."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from rich.console import RenderableType
from rich.text import Text

from crisislab.core.errors import InputError
from crisislab.core.files import read_text
from crisislab.core.results.cells import cells_of
from crisislab.core.results.display import printable
from crisislab.core.results.tables import Table
from crisislab.core.scenario import Scenario, load
from crisislab.core.scenario.catalogue import shipped_scenarios
from crisislab.core.scenario.loading import LARGEST_SCENARIO
from crisislab.core.spec.model import Output
from crisislab.core.spec.parameters import Field
from crisislab.core.spec.units import Unit

from .streams import spelt
from .tables import heading, ruled

Line = Sequence[str]


def scenarios() -> Iterator[RenderableType]:
    """The shipped scenarios by model, and the scenario files of the current folder."""
    shipped = [_scenario(name, path) for name, path in shipped_scenarios().items()]
    local = [_scenario(p.name, p) for p in sorted(Path().glob("*.toml")) if _is_scenario(p)]
    headings = ("Name", "Model", "Title")
    yield from _section("Shipped scenarios", headings, sorted(shipped, key=lambda line: line[1]))
    yield from _section("In this folder", headings, local)
    yield Text("For a scenario's parameters and tables: crisislab list SCENARIO", "dim")


def contents(scenario: Scenario) -> Iterator[RenderableType]:
    model = scenario.declaration
    yield Text(printable(scenario.title), "bold")
    yield Text(f"The {model.name} model: {model.source}\n")
    parameters = [_parameter(scenario, field) for field in scenario.fields()]
    yield from _section("Parameters", ("Key", "Value", "Name"), parameters, "--set, --vary")
    counterfactuals = [
        (each.name, each.policies if each.enabled else "off", _assignments(each.set.items()))
        for each in scenario.counterfactuals
    ]
    headings = ("Name", "Policies", "Overrides")
    yield from _section("Counterfactuals", headings, counterfactuals, "--counterfactual")
    tables, datasets = (list(map(_output, each)) for each in (model.outputs, model.datasets))
    yield from _section("Tables", ("Name", "Description"), tables, "--table; * is shown by default")
    yield from _section("Datasets", ("Name", "Description"), datasets, "--table, as CSV")
    yield Text("For a table's cells: crisislab list SCENARIO --table NAME", "dim")


def table_contents(table: Table) -> Iterator[RenderableType]:
    yield Text(printable(table.title), "bold")
    yield Text(f"{printable(table.help)}\n")
    for title, items in (("Rows", table.rows), ("Columns", table.columns)):
        lines = [(item.key, f"{item.heading}{_stored(item.unit)}. {item.help}") for item in items]
        yield from _section(title, ("Key", "Meaning"), lines)
    charts = [(str(number), chart.title) for number, chart in enumerate(table.charts, start=1)]
    yield from _section("Charts", ("Number", "Title"), charts, "--chart")
    for cell in cells_of(table)[:1]:
        yield Text(f"A cell is TABLE.ROW[.COLUMN], such as {cell}", "dim")


def _stored(unit: Unit | None) -> str:
    return f" ({unit.symbol} in targets, CSV and JSON)" if unit and unit.shown_as else ""


def _section(
    title: str, headings: Line, lines: Sequence[Line], aside: str = ""
) -> Iterator[RenderableType]:
    """A titled list. Its first column holds the names that users type, so it is never wrapped."""
    if not lines:
        return
    table = ruled()
    table.add_column(headings[0], style="bold", no_wrap=True, overflow="ignore")
    for name in headings[1:]:
        table.add_column(name, overflow="fold")
    for line in lines:
        table.add_row(*(Text(spelt(printable(cell))) for cell in line))
    yield from (heading(title, aside), table, "")


def _is_scenario(path: Path) -> bool:
    try:
        return bool(re.search(r"(?im)^\s*(model|extends)\s*=", read_text(path, LARGEST_SCENARIO)))
    except InputError:
        return False


def _scenario(name: str, path: Path) -> Line:
    try:
        scenario = load(path)
    except InputError:
        return name, "", "Not valid; run crisislab check for details."
    return name, scenario.model, scenario.title


def _parameter(scenario: Scenario, field: Field) -> Line:
    parameter = field.parameter
    name = f"{field.title} {parameter.symbol}".strip()
    choices = f": {', '.join(parameter.choices)}" if parameter.choices else ""
    return field.key, _value(scenario.get(field.key)), name + choices


def _output(output: Output) -> Line:
    needs = f" Needs {output.needs}." if output.needs else ""
    return output.name + " *" * output.headline, output.help + needs


def _assignments(pairs: Iterable[tuple[str, object]]) -> str:
    return ", ".join(f"{key} = {_value(value)}" for key, value in pairs)


def _value(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
