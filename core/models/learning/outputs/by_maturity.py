"""The tables and charts against maturity."""

import numpy as np

from ....charts import Chart, series
from ....job import Job
from ....tables import Column, Row, Table
from ....units import Unit
from ..economy import Economy
from ..pricing import solve_kernel

YIELD_MATURITIES = (1, 2, 3, 5, 7, 10, 15, 20, 30)
PAPER_BELIEFS = {"belief_30": 0.3, "belief_90": 0.9}
"""Those of Figure 3.6."""
YIELD = Unit("%", 3)


def yields(job: Job) -> Table:
    kernel = solve_kernel(Economy.read(job.values))
    beliefs = {"on_view": job.values.number("view.belief"), **PAPER_BELIEFS}
    at = kernel.grid.at(np.array(list(beliefs.values())))
    logs = [-np.log(at @ kernel.zero_coupon(years)) / years for years in YIELD_MATURITIES]
    values = 100 * np.array([at @ kernel.short_rate, *logs])
    rows = (Row("0y", "Short rate", YIELD, "The yield of an instant."), *_rows(YIELD_MATURITIES))
    columns = tuple(
        Column(key, f"π = {belief:.3g}", YIELD, f"The yield at a belief of {belief:g}.")
        for key, belief in beliefs.items()
    )
    chart = _chart("Real yield curve", (0, *YIELD_MATURITIES), columns, values)
    return Table("Real yields", rows, columns, values, (chart,), row_title="Maturity")


def _rows(maturities: tuple[int, ...]) -> tuple[Row, ...]:
    return tuple(Row(f"{years}y", f"{years}-year") for years in maturities)


def _chart(
    title: str, maturities: tuple[int, ...], columns: tuple[Column, ...], values: np.ndarray
) -> Chart:
    curves = (series(c.label, maturities, v) for c, v in zip(columns, values.T, strict=False))
    return Chart(title, "Years", "%", tuple(curves))
