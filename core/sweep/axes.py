"""The values that a sweep gives to a parameter."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import cast

from crisislab.core.errors import InputError, Problem
from crisislab.core.scenario import Scenario
from crisislab.core.scenario.conversion import convert_entry
from crisislab.core.scenario.syntax import parse_value

MOST_POINTS = 10_000
"""This allows a grid of 100 by 100, which is finer than a screen or a figure can show."""


@dataclass(frozen=True)
class Axis:
    """Evenly spaced values of one parameter, both ends included."""

    key: str
    start: float
    stop: float
    points: int

    @classmethod
    def parse(cls, text: str) -> Axis:
        """Read `KEY=FROM:TO:POINTS`."""
        key, _, span = text.partition("=")
        numbers = [parse_value(part) for part in span.split(":")]
        kinds = [float if isinstance(number, float) else type(number) for number in numbers]
        if len(kinds) != 3 or not set(kinds) <= {int, float} or kinds[2] is not int:
            fix = "Write KEY=FROM:TO:POINTS, such as preferences.risk_aversion=6:10:5."
            raise InputError(Problem(f"{text!r} is not a range.", fix=fix))
        return cls(key.strip(), *numbers)

    def __str__(self) -> str:
        return f"{self.key}={self.start!r}:{self.stop!r}:{self.points}"

    def values(self, scenario: Scenario) -> tuple[float, ...]:
        """The distinct values, whole where the parameter is; the ends must be in its range."""
        field = scenario.find(self.key)
        if not field.is_numeric:
            entries = [f.key for f in scenario.fields() if f.parameter is field.parameter]
            fix = (
                f"Sweep one of {', '.join(entries)}."
                if entries[1:]
                else "Compare scenarios instead."
            )
            raise InputError(Problem("Only a single number can be swept.", self.key, fix))
        try:
            start, stop = (
                cast(float, convert_entry(field.parameter, end, Path()))
                for end in (self.start, self.stop)
            )
        except InputError as error:
            problem = error.problems[0]
            raise InputError(Problem(problem.message, self.key, problem.fix)) from error
        if self.points < 2 or start == stop:
            message = "A sweep needs two different ends and at least 2 points."
            raise InputError(Problem(message, self.key))
        step = (stop - start) / (self.points - 1)
        # Rounding gives 0.3 for 0.1 + 0.2, so that a point is the number that one would type.
        whole = field.parameter.kind == "integer"
        digits = None if whole else 12 - math.ceil(math.log10(max(abs(start), abs(stop))))
        inner = (round(start + index * step, digits) + 0 for index in range(1, self.points - 1))
        return tuple(dict.fromkeys((start, *inner, stop)))


def axis_values(scenario: Scenario, axes: Sequence[Axis]) -> dict[str, tuple[float, ...]]:
    """The values of each axis, by the parameter's key, once the axes are valid together."""
    if not 1 <= len(axes) <= 2:
        raise InputError(f"A sweep varies one or two parameters, not {len(axes)}.")
    points = math.prod(max(1, axis.points) for axis in axes)
    if points > MOST_POINTS:
        message = f"The sweep has {points:,} points; the limit is {MOST_POINTS:,}."
        raise InputError(Problem(message, fix="Use fewer points."))
    values = {scenario.find(axis.key).key: axis.values(scenario) for axis in axes}
    if len(values) < len(axes):
        raise InputError(Problem("This key is varied twice.", axes[0].key, "Keep one."))
    return values
