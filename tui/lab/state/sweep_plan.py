"""What a sweep is to do, as its form is filled in."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple, cast

from ....core.errors import InputError
from ....core.scenario import Scenario
from ....core.sweep import MOST_POINTS, Axis
from .values import nudged, step

SPAN = 0.25
"""A new axis runs about this share of the value to each side or, if nearer, of the way to the
end of the parameter's range."""
POINTS = 9


class Target(NamedTuple):
    """The result to follow: the name of a cell or of a whole table, and its label."""

    name: str
    label: str


@dataclass(frozen=True)
class SweepPlan:
    target: Target
    axes: tuple[Axis, ...]

    def with_axis(self, index: int, axis: Axis | None) -> SweepPlan:
        """With an axis replaced, added, or for None removed."""
        axes = (*self.axes[:index], *([axis] if axis else []), *self.axes[index + 1 :])
        return replace(self, axes=axes)


def axis_around(scenario: Scenario, key: str) -> Axis:
    """A range of round steps with the present value in it."""
    field, value = scenario.find(key), cast(float, scenario.get(key))
    allowed, size = field.parameter.range, step(field, value)
    distances = [abs(value - end) for end in (0, allowed.low, allowed.high) if end != value]
    each_side = POINTS // 2
    steps = each_side * max(1, round(min(*distances, abs(value)) * SPAN / size / each_side))
    ends = []
    for direction in (-1, 1):
        try:
            ends.append(cast(float, nudged(field, value, direction * steps, value)))
        except InputError:  # The value is at this end of its range.
            ends.append(value)
    return Axis(key, ends[0], ends[1], POINTS)


def with_part(scenario: Scenario, axis: Axis, part: str, given: object) -> Axis:
    """The axis with another `start`, `stop` or number of `points`; refused if it is not valid."""
    if part == "points" and not (type(given) is int and 2 <= given <= MOST_POINTS):
        raise InputError(f"Give a whole number from 2 to {MOST_POINTS:,}.")
    changed = replace(axis, **{part: given})  # type: ignore[arg-type]
    if changed.start != changed.stop:  # One end may pass the other on its way.
        changed.values(scenario)
    return changed


def nudged_part(scenario: Scenario, axis: Axis, part: str, steps: int) -> Axis:
    if part == "points":
        return with_part(scenario, axis, part, axis.points + steps)
    value = nudged(scenario.find(axis.key), getattr(axis, part), steps, scenario.get(axis.key))
    return with_part(scenario, axis, part, value)
