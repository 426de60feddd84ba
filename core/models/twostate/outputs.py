"""The table of the pricing kernel and the unlevered firm, and the columns by state."""

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.common.tables import column_chart
from crisislab.core.results.charts import Chart
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import NUMBER, PERCENT, Unit

from .economy import Economy, solve_economy
from .horizons import RESOLUTION, Horizons
from .parameters import STATES
from .returns import unlevered_returns

BY_STATE = tuple(Column(state, state.capitalize(), help=f"In a {state}.") for state in STATES)
PRECISE_PERCENT = Unit("%", 4)
ROWS = (
    Row("share", "Long-run share", PERCENT, "The share of time spent in the state, f."),
    Row("exit_rate", "Annual exit rate (P)", NUMBER, "The actual rate of leaving the state, λ."),
    Row(
        "neutral_exit_rate",
        "Annual exit rate (Q)",
        NUMBER,
        "The risk-neutral rate of leaving the state: λ times the kernel's jump.",
    ),
    Row(
        "kernel_jump",
        "Kernel jump",
        Unit("", 4),
        "The factor by which the pricing kernel jumps on leaving the state.",
    ),
    Row(
        "short_rate",
        "Risk-free rate",
        PRECISE_PERCENT,
        "The instantaneous risk-free rate r, annualised.",
    ),
    Row(
        "perpetuity_yield",
        "Perpetuity yield",
        PRECISE_PERCENT,
        "The yield of a risk-free consol, r_P.",
    ),
    Row(
        "earnings_yield",
        "Earnings yield",
        PRECISE_PERCENT,
        "Earnings over their present value before tax, r_A.",
    ),
    Row(
        "wealth",
        "Wealth-consumption ratio",
        Unit("", 1),
        "The price of the claim to consumption, over annual consumption.",
    ),
    Row(
        "neutral_drift",
        "Risk-neutral drift",
        PRECISE_PERCENT,
        "Expected annual growth of earnings under the pricing measure.",
    ),
    Row(
        "earnings_volatility",
        "Earnings volatility",
        PERCENT,
        "Annual volatility of earnings growth, systematic and idiosyncratic.",
    ),
    Row(
        "unlevered_premium",
        "Unlevered premium",
        PRECISE_PERCENT,
        "The annual risk premium on the unlevered firm.",
    ),
    Row(
        "unlevered_volatility",
        "Unlevered volatility",
        PERCENT,
        "Annual volatility of the unlevered firm's return, from all shocks.",
    ),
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
        100 * solved.pricing.vol,
        100 * unlevered.premium,
        100 * unlevered.vol,
    ]
    return Table("The economy", ROWS, BY_STATE, np.array(values), (_yield_curve(solved),))


def _yield_curve(solved: Economy) -> Chart:
    """Zero-coupon yields, −log(price)/maturity, where the price is large enough to be accurate."""
    years = np.geomspace(0.25, 30, 25)
    prices, _ = Horizons(solved.pricing, years).safe()
    yields = -100 * np.log(np.where(prices > 100 * RESOLUTION, prices, np.nan)) / years[:, None]
    return column_chart(
        "Risk-free zero-coupon yields", "Maturity, years", "%", years, BY_STATE, yields
    )
