"""Options and CDS by decile of distance to default, or of leverage (Table 7)."""

import numpy as np
from numpy.typing import NDArray

from crisislab.core.engine.job import Job
from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.sampling import stacked
from crisislab.core.results.charts import Chart, series
from crisislab.core.results.tables import DATA, MODEL, PAPER, SE, Row, Table
from crisislab.core.spec.units import PERCENT, PERCENT_AS_BP

from .. import pipeline
from ..sample.firm_months import Records, records
from .common import simulated

DECILES = 10
KINDS = (
    ("iv", "ATM volatility", PERCENT),
    ("skew", "IV skew", PERCENT),
    ("cds", "5-year CDS", PERCENT_AS_BP),
)
SORTS = {
    "distance": (
        "Deciles of distance to default",
        "Each month, firms with a year of returns are sorted by the naive five-year distance "
        "to default of Bharath and Shumway (2008). Decile 1 is nearest to default.",
    ),
    "leverage": (
        "Deciles of leverage",
        "Each month, firms are sorted by quasi-market leverage. Decile 1 has the most.",
    ),
}


def _monthly_means(
    months: Records, safety: Array, variables: list[Array]
) -> tuple[NDArray[np.bool_], Array]:
    """Which months have ten firms to sort, and their means; shape (months, variables, deciles)."""
    order, sortable = np.argsort(safety, axis=1), (~np.isnan(safety)).sum(axis=1)
    kept = sortable >= DECILES
    ends = -(-np.outer(sortable[kept], np.arange(DECILES + 1)) // DECILES)
    means = []
    for variable in variables:
        running = np.zeros((len(order), order.shape[1] + 1))
        np.cumsum(np.take_along_axis(months.look_up(variable), order, 1), 1, out=running[:, 1:])
        means.append(np.diff(np.take_along_axis(running[kept], ends, 1)) / np.diff(ends))
    return kept, np.stack(means, axis=1)


def deciles(job: Job) -> Table:
    design, prices = job.once(pipeline.design), job.once(pipeline.prices)
    variables, sort = [prices.iv, prices.skew, prices.cds], job.values.text("deciles.sort")
    title, definition = SORTS[sort]
    totals, counts = np.zeros((design.batches, len(KINDS), DECILES)), np.zeros(design.batches)
    for months in records(design, lambda done: job.report(done, "Sorting firms")):
        by_leverage = sort == "leverage"
        safety = -months.look_up(prices.leverage) if by_leverage else months.distance_to_default()
        kept, means = _monthly_means(months, safety, variables)
        batches = design.batch_of(months.months)[kept]
        for batch in np.unique(batches):
            totals[batch] += means[batches == batch].sum(axis=0)
        counts += np.bincount(batches, minlength=design.batches)
    if not counts.all():
        message = "Deciles need ten firms with a year of returns. Raise simulation.firms."
        raise NoSolutionError("too-few-firms", message)
    means = 100 * totals.sum(axis=0) / counts.sum()
    stack = 100 * stacked(totals / counts[:, None, None])
    stack[0] = means
    ranks = range(1, DECILES + 1)
    table = Table(
        title,
        tuple(
            Row(f"{key}_{n}", f"{label}, decile {n}", unit)
            for key, label, unit in KINDS
            for n in ranks
        ),
        (MODEL, SE, PAPER, DATA),
        charts=tuple(
            Chart(
                label,
                "Decile, riskiest first",
                unit.shown,
                (series("Model", ranks, unit.scale * row),),
            )
            for (_, label, unit), row in zip(KINDS, means, strict=True)
        ),
        help=definition,
    )
    return simulated(job, table).with_sampling(stack)
