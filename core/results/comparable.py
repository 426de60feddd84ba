"""The quantities that different models share, so that `compare` can set them side by side."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crisislab.core.numerics.arrays import Array
from crisislab.core.spec.units import NUMBER, PERCENT, PERCENT_AS_BP

from .tables import MODEL, Row, Table

MATURITIES = (1, 2, 3, 5, 7, 10)
"""Models are compared at these maturities, in years."""

QUANTITIES = (
    *(Row(f"spread_{years}y", f"Spread, {years}-year", PERCENT_AS_BP) for years in MATURITIES),
    Row("spread_perpetual", "Spread, perpetual", PERCENT_AS_BP),
    *(Row(f"pd_{years}y", f"Default probability, {years}-year", PERCENT) for years in MATURITIES),
    Row("q_over_p", "Risk-neutral/actual default ratio, 5-year", NUMBER),
    Row("leverage", "Leverage", PERCENT),
    Row("equity_premium", "Annual equity premium", PERCENT),
    Row("skew", "Implied-volatility skew", PERCENT),
)


class Defined(NamedTuple):
    """A model's figure for a shared quantity, with the model's own definition of it."""

    value: float
    definition: str
    deviations: Array | None = None
    """If it is simulated, as in `Table.deviations`."""

    @classmethod
    def of(
        cls, table: Table, row: str, column: str, definition: str, scale: float = 1
    ) -> "Defined":
        """A cell of another table, with any sampling error."""
        deviations = table.deviations.get((row, column))
        scaled = None if deviations is None else scale * deviations
        return cls(scale * table.cell(row, column), definition, scaled)


def comparable_table(figures: Mapping[str, Defined]) -> Table:
    """A model's `comparable` output, from those keys of `QUANTITIES` that it has.

    Every figure is in percent, spreads too, except the ratio `q_over_p`.
    """
    if unknown := set(figures) - {row.key for row in QUANTITIES}:
        raise KeyError(f"Not shared quantities: {sorted(unknown)}")
    rows = tuple(
        Row(row.key, row.label, row.unit, figures[row.key].definition)
        for row in QUANTITIES
        if row.key in figures
    )
    values = np.array([figures[row.key].value for row in rows])
    table = Table("Quantities shared with other models", rows, (MODEL,), values)
    deviations = {
        (key, MODEL.key): f.deviations for key, f in figures.items() if f.deviations is not None
    }
    if not deviations:
        return table
    errors = [[np.linalg.norm(deviations.get((row.key, MODEL.key), 0.0))] for row in rows]
    return replace(table, errors=np.array(errors), deviations=deviations)
