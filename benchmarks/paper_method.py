"""The numerical method of Kuehn, Schreindorfer and Schulz (2020), appendix C: the baseline.

Value iteration on an even grid of coverage, with Gauss-Hermite quadrature and linear
interpolation, compiled with numba and run on one core. Next month's states are mixed once a sweep,
before the quadrature. Only the kernel and the asset multiples, which cost nothing, come from
crisislab.
"""

import time
from typing import NamedTuple

import numpy as np

from crisislab.core import Scenario, load
from crisislab.core.models.crisis.economy import solve_economy
from crisislab.core.models.crisis.firm import Terms, asset_multiples, read_firm
from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.numerics.jit import kernel
from crisislab.core.numerics.threads import serial_blas

MOST_SWEEPS = 20_000
DEBT, EQUITY = range(2)


class PaperSolution(NamedTuple):
    coverage: Array
    thresholds: Array
    """Default, target and issuance coverage; shape (3, states)."""
    values: Array
    """Debt and equity over earnings, with the month's payments; shape (states, points, 2)."""


def solve(
    scenario: Scenario,
    points: int = 8000,
    nodes: int = 51,
    tolerance: float = 1e-4,
    highest: float = 100.0,
) -> PaperSolution:
    """Iterate until values move by less than the tolerance and no threshold moves."""
    firm = read_firm(scenario.values, solve_economy(scenario.values))
    assets, (prices, drift, volatility) = asset_multiples(firm), firm.priced
    shocks, weights = np.polynomial.hermite_e.hermegauss(nodes)
    growth = np.exp(drift[:, None] + volatility[:, None] * shocks)
    weights = weights / weights.sum() * growth
    coverage = np.linspace(0.1, highest, points)
    recovery = (1 - firm.bankruptcy_cost) * assets

    values = np.zeros((len(assets), points, 2))
    values[..., EQUITY] = assets[:, None]
    cells = np.zeros((3, len(assets)), np.int64)
    for _ in range(MOST_SWEEPS):
        ahead = _expect(np.tensordot(prices, values, 1), coverage, growth, weights)
        before = cells.copy()
        change = _choose(values, cells, ahead, coverage, recovery, firm.terms)
        if change < tolerance and (cells == before).all():
            break
    return PaperSolution(coverage, coverage[cells], values)


def seconds(scenario: Scenario | None = None) -> float:
    """The time of one solve at the paper's settings, after compilation."""
    scenario = scenario or load("benchmark")
    solve(scenario, points=50, tolerance=1.0)
    start = time.perf_counter()
    with serial_blas():
        solve(scenario)
    return time.perf_counter() - start


@kernel(fastmath=True)
def _expect(mixed: Array, coverage: Array, growth: Array, weights: Array) -> Array:
    """Each claim's value after this month's payments, from next month's values weighted by the
    state prices. Off the grid, the nearest end stands in."""
    points = len(coverage)
    ahead = np.empty_like(mixed)
    per_step = 1 / (coverage[1] - coverage[0])
    for state in range(len(mixed)):
        values = mixed[state]
        for point in range(points):
            debt = equity = 0.0
            for node in range(growth.shape[1]):
                position = (coverage[point] * growth[state, node] - coverage[0]) * per_step
                position = min(max(position, 0.0), points - 1.0)
                below = min(int(position), points - 2)
                # Unsigned indices spare numba its checks for negative ones.
                cell, after, right = np.uint64(below), np.uint64(below + 1), position - below
                low, high = values[cell, DEBT], values[after, DEBT]
                debt += weights[state, node] * (low + right * (high - low))
                low, high = values[cell, EQUITY], values[after, EQUITY]
                equity += weights[state, node] * (low + right * (high - low))
            ahead[state, point, DEBT], ahead[state, point, EQUITY] = debt, equity
    return ahead


@kernel
def _choose(
    values: Array, cells: IntArray, ahead: Array, coverage: Array, recovery: Array, terms: Terms
) -> float:
    """Update the thresholds' cells and the values, and give the largest change in a value."""
    payout = (1 - terms.corporate_tax) * (1 - terms.equity_tax)
    injection = 1 - terms.corporate_tax + terms.equity_issuance_cost
    change, last = 0.0, len(coverage) - 1
    for state in range(len(values)):
        debts, equities = ahead[state, :, DEBT], ahead[state, :, EQUITY]
        target, best = 0, -np.inf
        for point in range(last + 1):
            net = (1 - terms.debt_issuance_cost) * debts[point] + equities[point]
            if net > best:
                target, best = point, net
        issuance = target
        while issuance < last and debts[issuance] + equities[issuance] > best:
            issuance += 1
        cells[0, state], cells[1, state], cells[2, state] = 0, target, issuance
        for point in range(last + 1):
            coupon = 1 / coverage[point]
            debt, equity = debts[point], equities[point]
            if point >= issuance:
                debt = coverage[target] * coupon * debts[target]
                equity = best - debt
            equity += (injection if coupon > 1 and point < issuance else payout) * (1 - coupon)
            debt += (1 - terms.interest_tax) * coupon
            if equity <= 0:
                debt, equity, cells[0, state] = recovery[state], 0.0, point
            change = max(change, abs(debt - values[state, point, DEBT]))
            change = max(change, abs(equity - values[state, point, EQUITY]))
            values[state, point, DEBT], values[state, point, EQUITY] = debt, equity
    return change
