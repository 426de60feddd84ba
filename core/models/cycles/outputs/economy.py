"""The pricing kernel and the unlevered firm."""

import numpy as np

from ....charts import Chart, series
from ....job import Job
from ....tables import Row, Table
from ....units import NUMBER, PERCENT, Unit
from ...twostate.economy import Economy, solve_economy
from ...twostate.horizons import RESOLUTION, Horizons
from ...twostate.returns import unlevered_returns
from .common import BY_STATE

FINE = Unit("%", 3)
ROWS = (
    Row("share", "Long-run share", PERCENT, "The share of time spent in the state, f."),
    Row("exit_rate", "Exit rate, actual", NUMBER, "The rate of leaving the state, λ, a year."),
    Row("neutral_exit_rate", "Exit rate, risk-neutral", NUMBER, "λ times the kernel's jump."),
    Row(
        "jump", "Kernel jump", NUMBER, "The factor by which the kernel jumps on leaving the state."
    ),
    Row("rate", "Risk-free rate", FINE, "The instantaneous rate r."),
    Row("perpetuity_yield", "Perpetuity yield", FINE, "The yield r_P of a safe consol, (18)."),
    Row("earnings_yield", "Earnings yield", FINE, "Earnings over their value before tax, r_A."),
    Row("wealth", "Wealth over consumption", Unit("", 1), "The price-consumption ratio p_C."),
    Row("neutral_drift", "Risk-neutral drift", FINE, "Growth of earnings less γρσ_sσ_C."),
    Row("unlevered_premium", "Unlevered premium", FINE, "Of the claim to earnings, a year."),
    Row("unlevered_volatility", "Unlevered volatility", PERCENT, "Of that claim, from all shocks."),
)


def economy(job: Job) -> Table:
    solved = solve_economy(job.values)
    kernel, unlevered = solved.kernel, unlevered_returns(solved)
    values = [
        100 * solved.weights,
        solved.actual.exit_rate,
        solved.pricing.exit_rate,
        kernel.jump,
        100 * kernel.rate,
        100 * solved.perpetuity_yield,
        100 * solved.earnings_yield,
        1 / kernel.consumption_yield,
        100 * solved.pricing.drift,
        100 * unlevered.premium,
        100 * unlevered.vol,
    ]
    return Table("The economy", ROWS, BY_STATE, np.array(values), (_yield_curve(solved),))


def _yield_curve(solved: Economy) -> Chart:
    years = np.geomspace(0.25, 30, 25)
    prices, _ = Horizons(solved.pricing, years).safe()
    yields = -100 * np.log(np.where(prices > 100 * RESOLUTION, prices, np.nan)).T / years
    curves = (series(column.label, years, y) for column, y in zip(BY_STATE, yields, strict=True))
    return Chart("Risk-free zero-coupon yields", "Years", "%", tuple(curves))
