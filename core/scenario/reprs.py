"""A scenario as a notebook or a Python prompt shows it."""

from html import escape

from crisislab.core.spec.parameters import Field

from .loading import load
from .scenario import Scenario

MOST_LINES = 16
WIDTH = 100


def _changed(scenario: Scenario) -> list[Field]:
    """The fields that differ from the paper's."""
    changes = scenario.differences(load(scenario.declaration.scenario))
    return [f for f in scenario.fields() if f.key in changes or f.parameter.key in changes]


def _value(scenario: Scenario, field: Field) -> str:
    value, reading = scenario.get(field.key), field.parameter.reading
    if not isinstance(value, float):
        return repr(value)
    return f"{value:.6g}" + (f" ({reading.text(value)})" if reading else "")


def scenario_text(scenario: Scenario) -> str:
    model, changed = scenario.declaration, _changed(scenario)
    lines = [
        f"Scenario: {scenario.title}",
        f"The {model.name} model of {model.source}",
        f"{'Differs from' if changed else 'Has the values of'} the scenario {model.scenario}",
        *(f"  {field.key} = {_value(scenario, field)}" for field in changed[:MOST_LINES]),
        *[f"  … {len(changed)} values in all"] * (len(changed) > MOST_LINES),
        f"Counterfactuals: {', '.join(c.name for c in scenario.counterfactuals) or 'none'}",
    ]
    return "\n".join(line if len(line) <= WIDTH else line[: WIDTH - 1] + "…" for line in lines)


def scenario_html(scenario: Scenario) -> str:
    model, changed = scenario.declaration, _changed(scenario)

    def table(fields: list[Field]) -> str:
        lines = ((f.title, f.parameter.symbol, _value(scenario, f), f.key) for f in fields)
        cell = '<td style="text-align: left">{}</td>'
        rows = ("".join(cell.format(escape(text)) for text in line) for line in lines)
        return f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"

    differs = f"It differs from {model.scenario} in these values:"
    return (
        f"<h4>{escape(scenario.title)}</h4>"
        f"<p>The model of {escape(model.source)}. {differs * bool(changed)}</p>{table(changed)}"
        f"<details><summary>All parameters</summary>{table(list(scenario.fields()))}</details>"
    )
