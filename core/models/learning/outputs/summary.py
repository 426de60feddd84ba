"""The figures at the belief on view: alone, across counterfactuals, and for other models."""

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
        "premium_ratio", "Premium over baseline", RATIO, "The wealth premium over the baseline's."
    ),
    "volatility": Row(
        "volatility_ratio",
        "Volatility over baseline",
        RATIO,
        "The wealth volatility over the baseline's.",
    ),
}
CHARTED = ("premium", "premium_liquidity", "volatility", "wealth", "short_rate", "spread")


def summary(job: Job) -> Table:
    curves = job.once(all_curves)
    values = np.array([curves.on_view(key) for key in QUANTITIES])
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
    worlds = across_counterfactuals(job, all_curves)
    keys = [key for key in QUANTITIES if not key.endswith("_alone")]
    levels = worlds.values(lambda curves: [curves.on_view(key) for key in keys])
    compared = levels[[keys.index(key) for key in OVER_BASELINE]]
    ratios = compared / np.where(compared[:, :1] == 0, np.nan, compared[:, :1])
    return Table(
        f"Counterfactuals at a belief of {job.values.number('view.belief'):g}",
        (*(QUANTITIES[key] for key in keys), *OVER_BASELINE.values()),
        worlds.columns,
        np.vstack([levels, ratios]),
        tuple(_chart(worlds, key) for key in CHARTED),
        warnings=worlds.warnings_with(lambda curves: curves.warnings),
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
        name: Defined(curves.on_view(key), f"{QUANTITIES[key].help} {where}")
        for name, key in shared.items()
    }
    defaults = job.table("defaults")
    definition = f"The actual probability that earnings fall to the barrier in that time. {where}"
    figures |= {
        f"pd_{r.key}": Defined(defaults.cell(r.key, "p"), definition) for r in defaults.rows
    }
    definition = (
        "The risk-neutral over the actual probability of reaching the barrier; blank if that is "
        f"below 0.01%. {where}"
    )
    figures["q_over_p"] = Defined(defaults.cell("5y", "q_over_p"), definition)
    return replace(comparable_table(figures), warnings=(*curves.warnings, *defaults.warnings))


def _chart(worlds: ByCounterfactual[Curves], key: str) -> Chart:
    row = QUANTITIES[key]
    title = "Liquidity part of the wealth premium" if key == "premium_liquidity" else row.label
    drawn = (
        curves.series(key, column.label)
        for column, curves in worlds.solved()
        if key in curves.numbers
    )
    return Chart(title, BELIEF_AXIS, row.unit.shown if row.unit else "", tuple(drawn))
