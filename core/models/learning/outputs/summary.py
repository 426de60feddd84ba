"""Figures at the selected belief: the summary, the counterfactuals and the comparable table."""

from dataclasses import replace

import numpy as np

from crisislab.core.engine.counterfactuals import ByCounterfactual, across_counterfactuals
from crisislab.core.engine.job import Job
from crisislab.core.results.charts import Chart
from crisislab.core.results.comparable import Defined, comparable_table
from crisislab.core.results.tables import MODEL, PAPER, Row, Table

from .by_belief import premium_chart, rate_chart, spread_chart
from .curves import BELIEF_AXIS, Curves, all_curves
from .quantities import QUANTITIES, RATIO

OVER_BASELINE = {
    "premium": Row(
        "premium_ratio",
        "Premium / baseline",
        RATIO,
        "The wealth premium divided by the baseline's.",
    ),
    "volatility": Row(
        "volatility_ratio",
        "Volatility / baseline",
        RATIO,
        "The wealth volatility divided by the baseline's.",
    ),
}
CHARTED = ("premium", "premium_liquidity", "volatility", "wealth", "short_rate", "spread")


def summary(job: Job) -> Table:
    curves = job.once(all_curves)
    values = np.array([curves.at_selected_belief(key) for key in QUANTITIES])
    charts = (spread_chart(curves), rate_chart(curves), premium_chart(curves))
    return Table(
        f"At a belief of {job.values.number('view.belief'):g}",
        tuple(QUANTITIES.values()),
        (MODEL, PAPER),
        values,
        charts if "spread" in curves.numbers else charts[1:],
        warnings=curves.warnings,
    )


def counterfactuals(job: Job) -> Table:
    results = across_counterfactuals(job, all_curves)
    keys = [key for key in QUANTITIES if not key.endswith("_alone")]
    levels = results.values(lambda curves: [curves.at_selected_belief(key) for key in keys])
    compared = levels[[keys.index(key) for key in OVER_BASELINE]]
    ratios = compared / np.where(compared[:, :1] == 0, np.nan, compared[:, :1])
    return Table(
        f"Counterfactuals at a belief of {job.values.number('view.belief'):g}",
        (*(QUANTITIES[key] for key in keys), *OVER_BASELINE.values()),
        results.columns,
        np.vstack([levels, ratios]),
        tuple(_chart(results, key) for key in CHARTED),
        warnings=results.warnings_with(lambda curves: curves.warnings),
    )


def comparable(job: Job) -> Table:
    curves = job.once(all_curves)
    where = f"At a belief of {job.values.number('view.belief'):g}."
    shared = {
        "spread_perpetual": "spread",
        "leverage": "leverage",
        "equity_premium": "index_premium",
    }
    figures = {
        name: Defined(curves.at_selected_belief(key), f"{QUANTITIES[key].help} {where}")
        for name, key in shared.items()
    }
    defaults = job.table("defaults")
    definition = (
        f"The actual probability that earnings fall to the barrier by that horizon. {where}"
    )
    figures |= {
        f"pd_{r.key}": Defined(defaults.cell(r.key, "p"), definition) for r in defaults.rows
    }
    definition = (
        "The ratio of the risk-neutral to the actual probability of reaching the barrier; blank if "
        f"the actual probability is below 0.01%. {where}"
    )
    figures["q_over_p"] = Defined(defaults.cell("5y", "q_over_p"), definition)
    return replace(comparable_table(figures), warnings=(*curves.warnings, *defaults.warnings))


def _chart(results: ByCounterfactual[Curves], key: str) -> Chart:
    row = QUANTITIES[key]
    title = "Liquidity part of the wealth premium" if key == "premium_liquidity" else row.label
    drawn = (
        curves.series(key, column.label)
        for column, curves in results.solved()
        if key in curves.numbers
    )
    return Chart(title, BELIEF_AXIS, row.unit.shown if row.unit else "", tuple(drawn))
