"""The kernel and the discount rates behind every other table."""

import numpy as np

from ....job import Job
from ....tables import Row, Table
from ....units import PERCENT, Unit
from ...twostate.economy import solve_economy
from .common import STATE_COLUMNS

RATE = Unit("%", 4)
ROWS = (
    Row("weight", "Share of time", PERCENT, "The long-run share of time spent in the state."),
    Row(
        "kernel_jump",
        "Kernel jump",
        Unit("", 4),
        "Factor by which the pricing kernel jumps on leaving the state.",
    ),
    Row("rate", "Risk-free rate", RATE, "The instantaneous risk-free rate r, a year."),
    Row("perpetuity_yield", "Perpetuity yield", RATE, "The yield r_C of a safe perpetuity."),
    Row(
        "earnings_yield", "Earnings yield", RATE, "Earnings over their present value, r_V of (1.7)."
    ),
    Row(
        "priced_drift",
        "Risk-neutral drift",
        RATE,
        "Growth of earnings under the pricing measure, a year (1.5).",
    ),
    Row("volatility", "Earnings volatility", PERCENT, "Total volatility of earnings, a year."),
)


def economy(job: Job) -> Table:
    found = solve_economy(job.values)
    rates = (found.kernel.rate, found.perpetuity_yield, found.earnings_yield, found.pricing.drift)
    numbers = [
        100 * found.weights,
        found.kernel.jump,
        *(100 * np.array([*rates, found.pricing.vol])),
    ]
    return Table("The economy", ROWS, STATE_COLUMNS, np.array(numbers))
