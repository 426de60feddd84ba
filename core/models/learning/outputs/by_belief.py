"""The tables and charts against the belief: Figures 3.1, 3.2, 3.4 and 3.7 to 3.9."""

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.results.charts import Chart
from crisislab.core.results.tables import Column, Row, Table

from .curves import BELIEF_AXIS, BELIEFS, Curves, economy_curves, firm_curves, index_curves
from .quantities import QUANTITIES

TENTHS = slice(0, len(BELIEFS), 10)
ALONE = "Consumption only"


def chart(curves: Curves, title: str, **labels: str) -> Chart:
    """A chart against the belief of quantities that share a unit."""
    unit = QUANTITIES[next(iter(labels))].unit
    drawn = tuple(curves.series(key, label) for key, label in labels.items())
    return Chart(title, BELIEF_AXIS, unit.shown if unit else "", drawn)


def spread_chart(curves: Curves) -> Chart:
    return chart(
        curves,
        "The firm's spread",
        spread="Spread",
        spread_liquidity="Liquidity part",
        spread_over_rate="Over the short rate",
    )


def rate_chart(curves: Curves) -> Chart:
    return chart(curves, "Short rate", short_rate="Both signals", short_rate_alone=ALONE)


def premium_chart(curves: Curves) -> Chart:
    return chart(curves, "Wealth premium", premium="Total", premium_liquidity="Liquidity part")


def spreads(job: Job) -> Table:
    curves = job.once(firm_curves)
    labels = {
        "spread": "Spread",
        "spread_liquidity": "Liquidity",
        "spread_over_rate": "Over short rate",
    }
    both = chart(curves, "With and without liquidity", spread="Both signals", spread_alone=ALONE)
    return _table("The firm's perpetual spread", curves, labels, spread_chart(curves), both)


def rates(job: Job) -> Table:
    curves = job.once(economy_curves)
    labels = {"short_rate": "Rate", "short_rate_alone": "Rate, C only", "wealth": "Wealth/C"}
    wealth = chart(curves, "Wealth-consumption ratio", wealth="H")
    return _table("Short rate and wealth", curves, labels, rate_chart(curves), wealth)


def risk_prices(job: Job) -> Table:
    curves = job.once(economy_curves)
    labels = {"consumption_price": "Consumption", "liquidity_price": "Liquidity"}
    return _table("Prices of risk", curves, labels, chart(curves, "Prices of risk", **labels))


def premia(job: Job) -> Table:
    curves = job.once(economy_curves)
    labels = {
        "premium": "Premium",
        "premium_liquidity": "Liq. part",
        "volatility": "Vol.",
        "volatility_liquidity": "Liq. vol.",
    }
    volatility = chart(
        curves, "Wealth volatility", volatility="Total", volatility_liquidity="Liquidity loading"
    )
    return _table("The claim to consumption", curves, labels, premium_chart(curves), volatility)


def index(job: Job) -> Table:
    curves = job.once(index_curves)
    labels = {
        "index_premium": "Premium",
        "index_premium_alone": "Prem., C only",
        "index_volatility": "Vol.",
        "index_volatility_alone": "Vol., C only",
    }
    charts = (
        chart(curves, QUANTITIES[key].label, **{key: "Both signals", f"{key}_alone": ALONE})
        for key in ("index_premium", "index_volatility")
    )
    return _table("The stock index", curves, labels, *charts)


def firm(job: Job) -> Table:
    curves = job.once(firm_curves)
    labels = {
        "levered_premium": "Premium",
        "leverage": "Leverage",
        "debt": "Debt",
        "equity": "Equity",
    }
    premium = chart(curves, "Levered equity premium", levered_premium="Premium")
    values = chart(curves, "Value of the firm's securities", debt="Debt", equity="Equity")
    return _table("The firm", curves, labels, premium, values)


def _table(title: str, curves: Curves, labels: dict[str, str], *charts: Chart) -> Table:
    rows = tuple(
        Row(f"belief_{100 * belief:.0f}", f"{belief:.1f}", help=f"{BELIEF_AXIS}: {belief:.1f}.")
        for belief in BELIEFS[TENTHS]
    )
    columns = tuple(
        Column(key, label, QUANTITIES[key].unit, QUANTITIES[key].help)
        for key, label in labels.items()
    )
    values = np.column_stack([curves[key][TENTHS] for key in labels])
    return Table(title, rows, columns, values, charts, row_title="Belief", warnings=curves.warnings)
