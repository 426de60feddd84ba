"""A sweep's readings as tables and charts."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Chart, series
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.parameters import Field
from crisislab.core.spec.units import NUMBER, exact_unit

from .points import Point, Reading, remarks

MOST_CHARTS = 24
"""Each cell gets a chart up to this limit; a sweep of a large table would have hundreds."""
MOST_DECIMALS = 4
"""An axis's labels have at most this many decimals, unless more are needed to tell them apart."""
SIMULATED = (
    "Simulated: all points use the same random numbers, but small fluctuations are still noise."
)


@dataclass(frozen=True)
class Scale:
    """A parameter and its values, as the rows or columns of a table."""

    field: Field
    label: str
    values: tuple[float, ...]

    @cached_property
    def names(self) -> tuple[tuple[str, str], ...]:
        """Each value's key, which is its exact text, and its label."""
        step = abs(self.values[1] - self.values[0])
        most = max(MOST_DECIMALS, 2 - int(np.floor(np.log10(step))))
        unit = exact_unit(self.values, most)
        return tuple((repr(value), unit.format(value)) for value in self.values)


@dataclass(frozen=True)
class Layout:
    """One parameter gives one table with a column for each cell; two give a grid for each cell."""

    scales: tuple[Scale, ...]
    cells: tuple[Row, ...]

    @cached_property
    def points(self) -> list[Point]:
        keys = [scale.field.key for scale in self.scales]
        grid = itertools.product(*(scale.values for scale in self.scales))
        return [dict(zip(keys, values, strict=True)) for values in grid]

    def tables(self, readings: Mapping[int, Reading], most: int | None = None) -> list[Table]:
        """Points not yet read are blank, as gaps are."""
        values = np.full((len(self.points), len(self.cells)), np.nan)
        errors = values.copy()
        for index, reading in readings.items():
            values[index], errors[index] = reading.values, reading.errors or np.nan
        remarked = sorted(index for index, reading in readings.items() if reading.remarks)
        warnings = remarks((self._place(index), readings[index]) for index in remarked)
        rows = self._rows(readings)
        if len(self.scales) == 1:
            return [_with_errors(self._line(rows, values, errors, warnings), errors)]
        return [
            _with_errors(self._grid(rows, cell, values[:, at], warnings), errors[:, at])
            for at, cell in enumerate(self.cells[:most])
        ]

    def _place(self, index: int) -> str:
        return ", ".join(f"{key} = {value:.6g}" for key, value in self.points[index].items())

    def _rows(self, readings: Mapping[int, Reading]) -> tuple[Row, ...]:
        """The definition of a row with gaps says why they are there."""
        names = self.scales[0].names
        width = len(self.points) // len(names)
        gaps: dict[int, list[tuple[str, Reading]]] = {}
        for index in sorted(index for index, reading in readings.items() if reading.reason):
            gaps.setdefault(index // width, []).append((self._place(index), readings[index]))
        return tuple(
            Row(key, label, help=" ".join(remarks(gaps.get(row, ()))))
            for row, (key, label) in enumerate(names)
        )

    def _line(
        self, rows: tuple[Row, ...], values: Array, errors: Array, warnings: tuple[str, ...]
    ) -> Table:
        (scale,) = self.scales
        charts = tuple(
            _curve(scale, cell, values[:, at], errors[:, at])
            for at, cell in enumerate(self.cells[:MOST_CHARTS])
        )
        return Table(
            f"Sweep: {scale.label}",
            rows,
            tuple(Column(cell.key, cell.label, cell.unit, cell.help) for cell in self.cells),
            values,
            charts,
            help=f"Results as {scale.field.key} varies, with all else as in the scenario.",
            row_title=scale.label,
            warnings=warnings,
            name="sweep",
        )

    def _grid(
        self, rows: tuple[Row, ...], cell: Row, numbers: Array, warnings: tuple[str, ...]
    ) -> Table:
        down, across = self.scales
        values = numbers.reshape(len(down.values), len(across.values))
        shades = tuple(
            series(row.label, across.values, _shown(cell, line))
            for row, line in zip(rows, values, strict=True)
        )
        chart = Chart(cell.label, across.label, down.label, shades, "grid", (), cell.heading)
        unit = replace(cell.unit or NUMBER, in_title=True)
        return Table(
            cell.heading,
            rows,
            tuple(Column(key, label, unit) for key, label in across.names),
            values,
            (chart,),
            help=cell.help,
            row_title=f"{down.label} ↓ {across.label} →",
            warnings=warnings,
            name=cell.key,
        )


def _curve(scale: Scale, cell: Row, numbers: Array, errors: Array) -> Chart:
    shown, reach = _shown(cell, numbers), _shown(cell, errors)
    title, curve = cell.label, series(cell.label, scale.values, shown)
    if (reach > 0).any():
        title += " (± 1 s.e.)"
        curve = series(cell.label, scale.values, shown, band=(shown - reach, shown + reach))
    return Chart(title, scale.label, (cell.unit or NUMBER).shown or cell.label, (curve,))


def _with_errors(table: Table, errors: Array) -> Table:
    if not (errors > 0).any():
        return table
    return replace(table, errors=errors.reshape(table.values.shape), notes=(SIMULATED,))


def _shown(cell: Row, numbers: Array) -> Array:
    return numbers * (cell.unit or NUMBER).scale
