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
from crisislab.core.results.cells import Cell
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
"""The chart shows this many of the largest elasticities."""

COLUMNS = (
    Column(
        "elasticity",
        "Elasticity",
        NUMBER,
        "Percent change in the result for a 1% increase in the parameter.",
    ),
    Column("value", "Value", Unit("", 4), "The parameter's value."),
)


def elasticities(
    scenario: Scenario,
    cell: Cell | str,
    *,
    farm: Farm | None = None,
    monitor: Monitor | None = None,
) -> Result:
    """The table `elasticities`: (dy / |y|) / (dx / |x|) for each economic parameter, largest first.

    The differences are central, or one-sided where one side is out of range or has no solution.
    """
    monitor = monitor or Monitor()
    cell = Cell.parse(str(cell))
    table = Job(scenario, monitor.without_partials()).table(cell.table)
    result, level = cell.as_row(table), cell.value(table)
    if not level or math.isnan(level):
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
    ranked = ranking.table(read_points(scenario, [cell], points, farm, monitor, ranking.table))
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

    def elasticity(self, level: float, below: float, above: float) -> float:
        (low, high), centre = self.sides, (self.value, level)
        x0, y0 = centre if math.isnan(below) else (low, below)
        x1, y1 = centre if math.isnan(above) else (high, above)
        return (y1 - y0) / (x1 - x0) * abs(self.value / level) if x1 > x0 else math.nan


@dataclass(frozen=True)
class _Ranking:
    result: Row
    level: float
    moves: tuple[_Move, ...]
    notes: tuple[str, ...]

    def table(self, readings: Mapping[int, Reading]) -> Table:
        found, failed = np.full(len(self.moves), np.nan), []
        for index, move in enumerate(self.moves):
            below, above = readings.get(2 * index), readings.get(2 * index + 1)
            if below and above:
                found[index] = move.elasticity(self.level, below.values[0], above.values[0])
                if math.isnan(found[index]):
                    failed.append((move.field.key, above))
        order = np.argsort(-np.abs(found), kind="stable")
        ranked = [self.moves[index] for index in order]
        names = tuple(move.label for move in ranked[:CHARTED])
        title = f"Elasticities of: {self.result.label}"
        heights = (bars("Elasticity", found[order[:CHARTED]]),)
        return Table(
            title,
            tuple(Row(m.field.key, m.label, help=m.field.parameter.help) for m in ranked),
            COLUMNS,
            np.column_stack([found, [move.value for move in self.moves]])[order],
            (Chart(title, "", "Elasticity", heights, "bar", names),),
            help="The percent change in the result for a 1% increase in each parameter.",
            row_title="Parameter",
            notes=self.notes,
            warnings=remarks(failed),
            name="elasticities",
        )


def _notes(cell: Cell, table: Table, moves: Sequence[_Move]) -> Iterator[str]:
    level = cell.unit(table).format(cell.value(table))
    yield f"{cell.as_row(table).heading}: {level} in this scenario."
    if cell.sampling_error(table) > 0:
        yield "The result is simulated, so its elasticities are noisy: try another seed."
    if zero := [move.label for move in moves if not move.value]:
        yield f"Left out because their value is zero: {'; '.join(zero)}."
