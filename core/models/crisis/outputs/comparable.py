"""The model's figures for the quantities that other models have too."""

from crisislab.core.engine.job import Job
from crisislab.core.results.comparable import MATURITIES, Defined, comparable_table
from crisislab.core.results.tables import Table

from .. import pipeline
from ..economy import MONTHS
from .common import simulated


def comparable(job: Job) -> Table:
    moments, spreads, defaults = (job.table(name) for name in ("moments", "spreads", "defaults"))

    def mean(table: Table, row: str, column: str, what: str, scale: float = 1.0) -> Defined:
        return Defined.of(table, row, column, f"Mean over the sample of {what}.", scale)

    figures = {
        "q_over_p": Defined.of(defaults, "5y", "q_over_p", "The ratio of the sample's two means."),
        "leverage": mean(moments, "leverage_mean", "model", "quasi-market leverage"),
        "equity_premium": mean(moments, "return_mean", "model", "firms' excess returns", MONTHS),
        "skew": mean(moments, "skew_mean", "model", "one-month IV at −1 s.d. less at the money"),
    }
    for years in MATURITIES:
        row = f"{years}y"
        figures[f"spread_{row}"] = mean(spreads, row, "average", "the CDS rate")
        figures[f"pd_{row}"] = mean(defaults, row, "p", "the actual probability of default")
    table = comparable_table(figures)
    return table if job.once(pipeline.sample).is_exact else simulated(job, table)
