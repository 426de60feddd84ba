"""The toy model's outputs."""

import time

import numpy as np
import pandas as pd

from crisislab.core.engine.counterfactuals import across_counterfactuals
from crisislab.core.errors import NoSolutionError
from crisislab.core.results.charts import Chart, bars, series
from crisislab.core.results.tables import MODEL, Column, Row, Table
from crisislab.core.spec.units import PERCENT, PERCENT_AS_BP

ROWS = (
    Row("senior", "Senior spread", PERCENT_AS_BP, "The spread of the senior bond."),
    Row("junior", "Junior spread", PERCENT_AS_BP, "The spread of the junior bond."),
)
STEPS = 20


def hazard(job):
    if job.values.number("bond.hazard") > 0.5:
        raise NoSolutionError("hazard-too-high", "The hazard is above one half.")
    return job.values.number("bond.hazard")


def spread_values(job, policies=None):
    for step in range(STEPS):
        job.report(step / STEPS, "Pricing")
        time.sleep(job.values.number("run.delay") / STEPS)
    losses = np.array((policies or job).values.numbers("bond.loss"))
    return 100 * hazard(job) * job.values.number("bond.premium") * losses


def spreads(job):
    values = job.once(spread_values)
    drawn = (bars("Model", 100 * values),)
    chart = Chart("Spreads", "", "bp", drawn, kind="bar", categories=("senior", "junior"))
    return Table("Spreads", ROWS, (MODEL,), values, (chart,))


def defaults(job):
    years = np.arange(1, 6)
    rates = hazard(job) * np.array([1, job.values.number("bond.premium")])
    values = -100 * np.expm1(-np.outer(years, rates))
    rows = tuple(Row(f"{year}y", f"{year}-year", PERCENT) for year in years)
    columns = (Column("p", "Actual"), Column("q", "Risk-neutral"))
    curves = tuple(series(c.label, years, v) for c, v in zip(columns, values.T, strict=True))
    chart = Chart("Default probability", "Years", "%", curves)
    return Table("Default probabilities", rows, columns, values, (chart,), row_title="Maturity")


def counterfactuals(job):
    each = across_counterfactuals(
        job, spread_values, lambda base, changed: spread_values(changed, base)
    )
    values = each.values(lambda numbers: numbers)
    return Table("Counterfactuals", ROWS, each.columns, values, warnings=each.warnings)


def days(job):
    for start in (0, 100):
        day = np.arange(start, start + 100)
        yield pd.DataFrame({"day": day, "survival": np.exp(-hazard(job) * day / 365)})
