"""The parameters in which scenarios of one model differ."""

import json
import math
from collections.abc import Sequence
from typing import cast

import numpy as np

from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.scenario import Scenario
from crisislab.core.spec.parameters import distinct_labels
from crisislab.core.spec.units import exact_unit

MOST_DECIMALS = 6


def differences_table(scenarios: Sequence[Scenario], columns: tuple[Column, ...]) -> Table:
    """A row for each number that differs, and a note for each choice, list or matrix."""
    fields = {field.key: field for scenario in scenarios for field in scenario.fields()}
    held = [{f.key: scenario.get(f.key) for f in scenario.fields()} for scenario in scenarios]
    labels = distinct_labels(fields.values())
    rows, values, notes = [], [], []
    for key, field in fields.items():
        given = [each.get(key) for each in held]
        if len(set(given)) == 1:
            continue
        if not field.is_numeric:
            pairs = zip(columns, given, strict=True)
            listed = "; ".join(f"{_text(value)} in {column.label}" for column, value in pairs)
            notes.append(f"{labels[key]}: {listed}.")
            continue
        numbers = [math.nan if value is None else cast(float, value) for value in given]
        unit = exact_unit(numbers, MOST_DECIMALS)
        rows.append(Row(key, labels[key], unit, field.parameter.help))
        values.append(numbers)
    return Table(
        "Parameters that differ",
        tuple(rows),
        columns,
        np.array(values),
        help="Every other parameter is the same in all these scenarios.",
        notes=tuple(notes) if rows or notes else ("The scenarios have the same parameters.",),
        name="parameters",
    )


def _text(value: object) -> str:
    return "none" if value in (None, "") else json.dumps(value, ensure_ascii=False)
