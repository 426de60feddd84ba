"""Pieces of tables that are laid out alike in every model."""

from collections.abc import Iterable, Sequence

import numpy as np

from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.results.charts import Chart, series
from crisislab.core.results.tables import Column, Row
from crisislab.core.spec.units import Unit


def maturity_rows(
    maturities: Iterable[int], unit: Unit | None = None, definition: str = ""
) -> tuple[Row, ...]:
    """Rows `1y`, `2y` and so on. `{years}` in the definition stands for the maturity."""
    return tuple(Row(f"{n}y", f"{n}-year", unit, definition.format(years=n)) for n in maturities)


def column_chart(
    title: str,
    x_label: str,
    y_label: str,
    x: Sequence[float] | Array | IntArray,
    columns: Sequence[Column],
    values: Array,
) -> Chart:
    """A line for each column that is not all blank. `values` has shape (x, columns)."""
    lines = (
        series(column.label, x, y)
        for column, y in zip(columns, values.T, strict=True)
        if not np.isnan(y).all()
    )
    return Chart(title, x_label, y_label, tuple(lines))
