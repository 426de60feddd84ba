"""Scenarios of the business-cycle model for its tests."""

from functools import cache

import numpy as np

from crisislab.core import load
from crisislab.core.engine.job import Job
from crisislab.core.models.twostate.economy import solve_economy

SMALL = {
    "simulation.economies": 3,
    "simulation.firms": 60,
    "simulation.years": 10,
    "simulation.burn_in": 10,
    "cohort.firms": 20,
}
ONE_STATE = {
    "cycle.exit_rate": [0.4, 0.4],
    "preferences.time_preference": 0.03,
    "consumption.drift": [0.02, 0.02],
    "consumption.volatility": [0.03, 0.03],
    "earnings.drift": [0.015, 0.015],
    "earnings.systematic_vol": [0.15, 0.15],
    "firm.recovery": [0.6, 0.6],
    "firm.debt_issuance_cost": [0.01, 0.01],
}
SECOND_CALIBRATION = {
    "cycle.exit_rate": [0.4892, 0.2812],
    "consumption.drift": [0.0079, 0.0236],
    "consumption.volatility": [0.0331, 0.0273],
    "earnings.drift": [-0.0201, 0.0389],
    "earnings.systematic_vol": [0.1901, 0.1701],
    "earnings.idiosyncratic_vol": 0.2,
    "earnings.correlation": 1,
}
"""This is the economy of Jiang (2012)."""


def economy_with(overrides):
    return solve_economy(load("cycles", overrides=overrides).values)


def job_with(overrides):
    return Job(load("cycles", overrides=overrides))


@cache
def paper():
    """The shipped scenario with the 80 economies of test_figures.py's reference figures."""
    return job_with({"simulation.economies": 80})


def wide_draw(seed):
    """Overrides from far wider ranges than anyone would calibrate."""
    draws = np.random.default_rng(seed)

    def pair(low, high):
        return draws.uniform(low, high, 2).tolist()

    def log_uniform(low, high, size=None):
        return np.exp(draws.uniform(np.log(low), np.log(high), size)).tolist()

    return {
        "preferences.risk_aversion": draws.uniform(0, 25),
        "preferences.eis": log_uniform(0.2, 3),
        "preferences.time_preference": log_uniform(0.005, 0.2),
        "cycle.exit_rate": log_uniform(0.02, 8, 2),
        "consumption.drift": pair(-0.02, 0.06),
        "consumption.volatility": pair(0, 0.05),
        "earnings.drift": pair(-0.15, 0.1),
        "earnings.systematic_vol": pair(0, 0.4),
        "earnings.idiosyncratic_vol": log_uniform(0.02, 0.7),
        "earnings.correlation": draws.uniform(-1, 1),
        "firm.corporate_tax": draws.uniform(0, 0.6),
        "firm.recovery": np.clip(pair(-0.1, 1.1), 0, 1).tolist(),
        "firm.debt_issuance_cost": log_uniform(0.001, 0.1, 2),
        "targets.leverage": draws.uniform(0.05, 0.85),
        "policy.structure": str(draws.choice(["dynamic", "static"])),
        "policy.leverage": str(draws.choice(["optimal", "optimal", "target"])),
        "policy.default": str(draws.choice(["optimal", "optimal", "target-5y", "target-10y"])),
    }
