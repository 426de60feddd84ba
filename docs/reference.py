"""Make docs/reference.md from the models' declarations: python docs/reference.py"""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path

from crisislab.core import load
from crisislab.core.scenario.catalogue import shipped_scenarios
from crisislab.core.spec.model import Model, Output
from crisislab.core.spec.parameters import Parameter, Range, Values
from crisislab.core.spec.registry import REGISTRY, find_model

PAGE = Path(__file__).with_suffix(".md")
INTRODUCTION = """\
# Reference

Every parameter and table of every model. `python docs/reference.py` makes this page from the
models' declarations, and a test checks that it is current.

A value is that of the model's own scenario. A key marked † has a default and may be left out.
`crisislab list SCENARIO --table NAME` defines each row and column of a table.
"""
LONGEST_VALUE = 48
"""Characters; a longer list or matrix is left to the scenario file."""


def table(header: str, rows: Iterable[Iterable[str]]) -> Iterator[str]:
    yield f"| {header} |"
    yield "|---" * (header.count("|") + 1) + "|"
    for row in rows:
        yield "| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |"
    yield ""


def allowed(parameter: Parameter) -> str:
    if parameter.kind == "choice":
        return ", ".join(f"`{choice}`" for choice in parameter.choices)
    kinds = {"switch": "true or false", "text": "text", "file": "a path", "integer": "whole number"}
    bounds = str(parameter.range) if parameter.range != Range() else ""
    entry = ", ".join(filter(None, (kinds.get(parameter.kind), bounds))) or "any number"
    return entry if parameter.shape == "scalar" else f"{parameter.shape}: {entry}"


def shown(value: object) -> str:
    text = "" if value is None else json.dumps(value, ensure_ascii=False)
    return text and (f"`{text}`" if len(text) <= LONGEST_VALUE else "see the file")


def parameter_row(parameter: Parameter, values: Values) -> tuple[str, ...]:
    key = f"`{parameter.key}`{'' if parameter.default is None else ' †'}"
    meaning = f"{parameter.title}. {parameter.help}"
    return key, parameter.symbol, shown(values.get(parameter.key)), allowed(parameter), meaning


def output_row(output: Output, model: Model) -> tuple[str, ...]:
    remarks = (
        "Headline." if output.headline else "",
        "A dataset, as CSV." if output in model.datasets else "",
        f"Needs `{output.needs}`." if output.needs else "",
    )
    return f"`{output.name}`", output.label, " ".join(filter(None, (output.help, *remarks)))


def section(model: Model) -> Iterator[str]:
    scenarios = {name: load(name) for name in shipped_scenarios()}
    own = {name: scenario for name, scenario in scenarios.items() if scenario.model == model.name}
    yield from (f"## {model.name}", "")
    yield from (f"[{model.title}](models/{model.name}.md): {model.source}.", "")
    yield from table("Scenario | Title", ((f"`{name}`", each.title) for name, each in own.items()))
    values = own[model.scenario].values
    rows = (parameter_row(parameter, values) for parameter in model.parameters)
    yield from table("Key | Symbol | Value | Allowed | Meaning", rows)
    outputs = (output_row(output, model) for output in (*model.outputs, *model.datasets))
    yield from table("Table | Tab | Holds", outputs)


def page() -> str:
    contents = " · ".join(f"[{name}](#{name})" for name in REGISTRY)
    sections = (line for name in REGISTRY for line in section(find_model(name)))
    return "\n".join((INTRODUCTION, contents, "", *sections))


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
