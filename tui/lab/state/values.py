"""Formatting parameter values, and nudging them by steps."""

import json
import math
from decimal import Decimal
from pathlib import Path
from typing import cast

from crisislab.core.errors import InputError
from crisislab.core.scenario import Scenario
from crisislab.core.spec.parameters import Field, Value

STEP_SHARE = 0.02
"""With no declared step, a nudge is the round number nearest to this share of the value."""
STEP_AT_ZERO = 0.01
SMALLEST_STEP = 1e-300


def brief(field: Field, value: Value) -> str:
    """The value for a narrow column; numbers keep the decimals of their step."""
    if isinstance(value, tuple):
        if value and isinstance(value[0], tuple):
            return f"{len(value)}×{len(value[0])}"
        return ", ".join(_entry(each) for each in value) or "none"
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, str):
        empty = "auto" if field.parameter.among else "none"
        return (Path(value).name if field.parameter.kind == "file" else value) or empty
    if isinstance(value, int):
        return str(value)
    text = f"{value:.6g}"
    if "e" in text or field.parameter.step is None:
        return text
    return f"{value:.{max(_decimals(float(text)), _decimals(field.parameter.step))}f}"


def reading(field: Field, value: Value) -> str:
    """A persistence or a rate as a length of time; empty for any other value."""
    how = field.parameter.reading
    return how.text(value) if how and isinstance(value, float) else ""


def typed(value: Value) -> str:
    """The value in full, in the form that `read_typed` parses."""
    if not isinstance(value, tuple):
        return _entry(value)
    if value and isinstance(value[0], tuple):
        return "\n".join(typed(row) for row in value)
    return ", ".join(
        json.dumps(each, ensure_ascii=False) if "," in str(each) else _entry(each) for each in value
    )


def can_nudge(field: Field) -> bool:
    is_free_text = field.parameter.kind in ("text", "file") and not field.parameter.among
    return field.is_scalar and not is_free_text


def next_name(field: Field, scenario: Scenario, steps: int) -> str:
    """The next or previous name that the parameter allows. An empty name lets the model choose."""
    names = ("", *scenario.values.texts(field.parameter.among))
    return names[
        (names.index(scenario.values.text(field.key)) + (1 if steps > 0 else -1)) % len(names)
    ]


def nudged(field: Field, value: Value, steps: int, origin: Value) -> Value:
    """The value moved by `steps` steps, within its range. `origin` determines the step's size."""
    parameter = field.parameter
    if not can_nudge(field):
        raise InputError("Press Enter to type this value.")
    if parameter.kind == "switch":
        return steps > 0
    if parameter.kind == "choice":
        index = parameter.choices.index(cast(str, value)) + (1 if steps > 0 else -1)
        return parameter.choices[index % len(parameter.choices)]
    allowed, start = parameter.range, Decimal(repr(value))
    size = Decimal(repr(step(field, cast(float, origin))))
    end = allowed.high if steps > 0 else allowed.low
    for count in range(steps, 0, -1 if steps > 0 else 1):
        for number in (float(start + count * size), end):
            if math.isfinite(number) and number in allowed and number != value:
                return round(number) if parameter.kind == "integer" else float(number)
    raise InputError(f"{field.label} must be {allowed}.")


def step(field: Field, value: float) -> float:
    """The size of one nudge by an arrow key."""
    if field.parameter.step:
        return field.parameter.step
    size = round_near(abs(value) * STEP_SHARE or STEP_AT_ZERO)
    return max(size, 1) if field.parameter.kind == "integer" else size


def round_near(number: float) -> float:
    """Round a positive number to the nearest of 1, 2 or 5 times a power of ten."""
    number = max(number, SMALLEST_STEP)
    rounds = (float(f"{digit}e{math.floor(math.log10(number))}") for digit in (1, 2, 5, 10))
    return min(rounds, key=lambda each: abs(math.log(each / number)))


def _entry(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _decimals(number: float) -> int:
    return max(0, -cast(int, Decimal(repr(number)).normalize().as_tuple().exponent))
