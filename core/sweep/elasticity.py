"""Ranking parameters by how much a result responds to each."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np

from crisislab.core.engine.job import Job, Result
from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import NoSolutionError
from crisislab.core.farm import Farm
from crisislab.core.numerics.sampling import BLANK, Simulated, error_of_sum
from crisislab.core.results.cells import Cell
from crisislab.core.results.changes import NOISE
from crisislab.core.results.charts import Chart, bars
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.scenario import Scenario
from crisislab.core.spec.parameters import Field, distinct_labels
from crisislab.core.spec.units import NUMBER, Unit

from .points import Reading, read_points, remarks

STEP = 0.02
"""A parameter moves by this share of its distance from zero or, if nearer, from the end of its
range: a persistence of 0.98 moves by 2% of 0.02. Much smaller steps would measure simulation noise.
"""
CHARTED = 8
"""The chart shows this many of the largest effects."""
SIMULATED = "The result is simulated, so its elasticities are noisy: ± gives their standard errors."

COLUMNS = (
    Column(
        "elasticity",
        "Elasticity",
        NUMBER,
        "Percent change in the result for a 1% increase in the parameter.",
        is_difference=True,
    ),
    Column("se", "±", NUMBER, "The standard error of the elasticity.", "se", "elasticity"),
    Column(
        "effect",
        "Effect",
        Unit("%", 3),
        "Percent change in the result for a comparable rise in the parameter: 1% of its value or, "
        "for a persistence or a discount factor, 1% of its distance from one.",
        is_difference=True,
    ),
    Column("effect_se", "±", NUMBER, "The standard error of the effect.", "se", "effect"),
    Column("value", "Value", Unit("", 4), "The parameter's value."),
)


def elasticities(
    scenario: Scenario,
    cell: Cell | str,
    *,
    farm: Farm | None = None,
    monitor: Monitor | None = None,
) -> Result:
    """The table `elasticities`: (dy / |y|) / (dx / |x|) for each economic parameter.

    The order is that of `effect`, the percent change in y for a comparable rise in x: 1% of |x|
    or, for a persistence or a discount factor, 1% of 1 − x.
    The differences are central, or one-sided where one side is out of range or has no solution.
    """
    monitor = monitor or Monitor()
    cell = Cell.parse(str(cell))
    table = Job(scenario, monitor.without_partials()).table(cell.table)
    result, level = cell.as_row(table), cell.figure(table)
    if not level.value or math.isnan(level.value):
        message = f"{result.label} is zero or blank here, so it has no elasticities."
        raise NoSolutionError("no-elasticity", message)
    fields = [
        field
        for field in scenario.fields()
        if field.is_scalar and field.parameter.kind == "number" and not field.parameter.setting
    ]
    labels = distinct_labels(scenario.fields())
    moves = tuple(_Move(f, labels[f.key], cast(float, scenario.get(f.key))) for f in fields)
    notes = tuple(_notes(cell, table, moves))
    ranking = _Ranking(result, level, tuple(move for move in moves if move.value), notes)
    points = [{move.field.key: side} for move in ranking.moves for side in move.sides]
    readings = read_points(scenario, [cell], points, farm, monitor, ranking.table, paired=True)
    ranked = ranking.table(readings)
    return Result(scenario, {ranked.name: ranked}, recipe={"command": "rank", "cell": str(cell)})


@dataclass(frozen=True)
class _Move:
    field: Field
    label: str
    value: float

    @property
    def sides(self) -> tuple[float, float]:
        allowed = self.field.parameter.range
        distances = (abs(self.value - end) for end in (0, allowed.low, allowed.high))
        step = STEP * min(distance for distance in distances if distance)
        return self.value - step, self.value + step

    @property
    def comparable(self) -> float:
        """The size of a comparable move, in percent of the value."""
        return abs(1 - self.value) / abs(self.value) if self.field.parameter.near_one else 1.0

    def elasticity(self, level: Simulated, below: Simulated, above: Simulated) -> Simulated:
        """k(y1 − y0), where k = |x/y|/(x1 − x0).

        By the delta method, its error is that of k(y1 − y0 − cy) with c = (y1 − y0)/y held fixed.
        """
        (low, high), centre = self.sides, (self.value, level)
        x0, y0 = centre if math.isnan(below.value) else (low, below)
        x1, y1 = centre if math.isnan(above.value) else (high, above)
        if x1 <= x0:
            return BLANK
        rise = y1.value - y0.value
        error = error_of_sum((y1, y0.times(-1), level.times(-rise / level.value)))
        return Simulated(rise, error).times(abs(self.value / level.value) / (x1 - x0))


@dataclass(frozen=True)
class _Ranking:
    result: Row
    level: Simulated
    moves: tuple[_Move, ...]
    notes: tuple[str, ...]

    def table(self, readings: Mapping[int, Reading]) -> Table:
        found, failed = [BLANK] * len(self.moves), []
        for index, move in enumerate(self.moves):
            below, above = readings.get(2 * index), readings.get(2 * index + 1)
            if below and above:
                sides = (each.figures[0] if each.figures else BLANK for each in (below, above))
                found[index] = move.elasticity(self.level, *sides)
                if math.isnan(found[index].value):
                    failed.append((move.field.key, above))
        lines = [
            (each, each.times(move.comparable), Simulated(move.value))
            for move, each in zip(self.moves, found, strict=True)
        ]
        effects = np.array([effect.value for _, effect, _ in lines])
        order = np.argsort(-np.abs(effects), kind="stable")
        ranked = [self.moves[index] for index in order]
        names = tuple(
            f"{NOISE * lines[at][1].is_noise}{self.moves[at].label}" for at in order[:CHARTED]
        )
        heights = (bars("Effect", effects[order[:CHARTED]]),)
        title = f"Effects of comparable moves on: {self.result.label}"
        noisy = any(each.error > 0 for each in (self.level, *found))
        return Table(
            f"Elasticities of: {self.result.label}",
            tuple(Row(m.field.key, m.label, help=m.field.parameter.help) for m in ranked),
            COLUMNS,
            charts=(Chart(title, "", "Change in the result, %", heights, "bar", names),),
            help="How much the result responds to each parameter, largest effect first.",
            row_title="Parameter",
            notes=(*[SIMULATED] * noisy, *self.notes),
            warnings=remarks(failed),
            name="elasticities",
        ).with_figures([lines[index] for index in order])


def _notes(cell: Cell, table: Table, moves: Sequence[_Move]) -> Iterator[str]:
    level = cell.unit(table).format(cell.value(table))
    yield f"{cell.as_row(table).heading}: {level} in this scenario."
    if any(move.field.parameter.near_one for move in moves):
        yield (
            "Ranked by the effect of a rise of 1% of the value or, for a persistence or a "
            "discount factor, 1% of its distance from one."
        )
    if cell.sampling_error(table) > 0:
        yield from (note for note in table.notes if note.startswith("Simulated"))
    if zero := [move.label for move in moves if not move.value]:
        yield f"Left out because their value is zero: {'; '.join(zero)}."
