"""Seeded draws of every parameter of the crisis model from wide ranges."""

from collections.abc import Iterator

import numpy as np

from crisislab.core import Scenario, load

ESTIMATED = (
    "preferences.risk_aversion",
    "earnings.drift_scale",
    "earnings.systematic_vol",
    "earnings.systematic_vol_scale",
    "earnings.idiosyncratic_vol",
    "earnings.idiosyncratic_vol_scale",
    "firm.bankruptcy_cost",
    "firm.bankruptcy_cost_cyclicality",
)
SPREAD = 0.6
"""The estimated parameters are drawn within this fraction of the paper's values."""

RANGES = {
    "consumption.drift.boom": (0.015, 0.04),
    "consumption.drift.recession": (-0.005, 0.015),
    "consumption.drift.crisis": (-0.09, -0.02),
    "consumption.volatility.boom": (0.007, 0.013),
    "consumption.volatility.recession": (0.009, 0.018),
    "consumption.volatility.crisis": (0.015, 0.035),
    "consumption.persistence": (0.9, 0.995),
    "consumption.crisis_persistence": (0.9, 0.99),
    "consumption.crisis_rate": (0.0, 0.05),
    "preferences.eis": (0.7, 2.5),
    "preferences.discount_factor": (0.993, 0.999),
    "earnings.correlation": (-0.3, 0.9),
    "firm.corporate_tax": (0.25, 0.5),
    "firm.equity_tax": (0.05, 0.25),
    "firm.interest_tax": (0.15, 0.4),
    "firm.debt_issuance_cost": (0.001, 0.04),
    "firm.equity_issuance_cost": (0.0, 0.2),
}


def draws(count: int, seed: int = 0) -> Iterator[Scenario]:
    """The benchmark with every parameter drawn uniformly and independently."""
    benchmark = load("benchmark")
    around = {key: benchmark.values.number(key) * (1 + np.r_[-SPREAD, SPREAD]) for key in ESTIMATED}
    random = np.random.default_rng(seed)
    for _ in range(count):
        drawn = {key: random.uniform(*ends) for key, ends in (around | RANGES).items()}
        yield benchmark.with_overrides(drawn)
