"""The set-up of a sweep: its axes and the result that it reports."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple, cast

from crisislab.core.errors import InputError
from crisislab.core.scenario import Scenario
from crisislab.core.sweep import MOST_POINTS, Axis

from .values import nudged, round_near, step

SPAN = 0.25
"""By default an axis extends to each side by about this share of the parameter's distance from zero
or, if that is nearer, from the end of its range."""
POINTS = 9


class Target(NamedTuple):
    """The result to report: the name of a cell or of a whole table, and its label."""

    name: str
    label: str


@dataclass(frozen=True)
class SweepPlan:
    target: Target
    axes: tuple[Axis, ...]

    def with_axis(self, index: int, axis: Axis | None) -> SweepPlan:
        """The plan with the axis at `index` replaced or added, or removed if `axis` is None."""
        axes = (*self.axes[:index], *([axis] if axis else []), *self.axes[index + 1 :])
        return replace(self, axes=axes)


def axis_around(scenario: Scenario, key: str) -> Axis:
    """A range of round numbers around the present value."""
    field, value = scenario.find(key), cast(float, scenario.get(key))
    allowed, each_side = field.parameter.range, POINTS // 2
    distances = [abs(value - end) for end in (0, allowed.low, allowed.high) if end != value]
    size = round_near(min(distances) * SPAN / each_side) if value else step(field, value)
    size = max(1, round(size)) if field.parameter.kind == "integer" else size
    wanted = (round((round(value / size) + by * each_side) * size, 12) for by in (-1, 1))
    ends = [end if end in allowed else value for end in wanted]
    if ends[0] == ends[1]:  # A whole number in a short range.
        ends = [allowed.low, min(allowed.high, value + 1)]
    return Axis(key, ends[0], ends[1], POINTS)


def with_part(scenario: Scenario, axis: Axis, part: str, given: object) -> Axis:
    """The axis with a new `start`, `stop` or number of `points`. Raises `InputError` if invalid."""
    if part == "points" and not (type(given) is int and 2 <= given <= MOST_POINTS):
        raise InputError(f"Give a whole number from 2 to {MOST_POINTS:,}.")
    changed = replace(axis, **{part: given})  # type: ignore[arg-type]
    if changed.start != changed.stop:  # The ends may coincide while one is being moved.
        changed.values(scenario)
    return changed


def nudged_part(scenario: Scenario, axis: Axis, part: str, steps: int) -> Axis:
    if part == "points":
        return with_part(scenario, axis, part, axis.points + steps)
    value = nudged(scenario.find(axis.key), getattr(axis, part), steps, scenario.get(axis.key))
    return with_part(scenario, axis, part, value)
