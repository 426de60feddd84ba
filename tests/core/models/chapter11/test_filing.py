"""Values at and after filing, against finite differences and their own identities."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import expm

from crisislab.core.models.chapter11.distress import distressed_claims, emergence_probability
from crisislab.core.models.chapter11.filing import (
    MAX_DEPTH,
    Proceeding,
    annuities,
    filing,
    filing_at_depth,
    scaled_drift,
)
from crisislab.core.numerics.threads import serial_blas

RECESSION = Proceeding(0.0058, 0.057, 0.276, 0.15, 0.7, 0.03, 0.3, 2.0)
CASES = {
    "recession": (RECESSION, 1.9),
    "risk shifted": (RECESSION._replace(volatility=1.5 * 0.276), 1.9),
    "growing": (Proceeding(0.08, 0.02, 0.15, 0.35, 0.4, 0.1, 0.8, 5.0), 3.0),
    "little room": (RECESSION, 0.2),
    "little time": (RECESSION._replace(grace_period=0.1), 1.0),
}
ASSETS = 12.0
CELLS = 200


class Grid:
    """Central differences in ln(V/V_B) between V_L and V_B, integrated exactly in time."""

    def __init__(self, case, depth, growth, rate):
        y, self.step = np.linspace(-case.volatility * depth, 0, CELLS + 1, retstep=True)
        self.levels = np.exp(y)
        spread = case.volatility**2 / 2 / self.step**2
        trend = (growth - case.volatility**2 / 2) / (2 * self.step)
        weights = (spread - trend, -2 * spread - rate, spread + trend)
        self.generator = sum(w * np.eye(CELLS + 1, k=k - 1) for k, w in enumerate(weights))[1:-1]

    def solve(self, years, flow, liquidation, emergence):
        """A claim to `flow`, to `liquidation` at V_L or when time is up, and to `emergence`."""
        flow, liquidation = (np.broadcast_to(each, CELLS + 1) for each in (flow, liquidation))
        inner, edges = self.generator[:, 1:-1], self.generator[:, [0, -1]]
        with serial_blas():
            steady = np.linalg.solve(inner, -flow[1:-1] - edges @ [liquidation[0], emergence])
            found = steady + expm(inner * years) @ (liquidation[1:-1] - steady)
        return np.array([liquidation[0], *found, emergence])

    def top_slope(self, claim):
        return (3 * claim[-1] - 4 * claim[-2] + claim[-3]) / (2 * self.step)


def by_differences(case, depth, years):
    """The levels, then equity and debt at each, with `years` left."""
    grid = Grid(case, depth, case.rate - case.payout, case.rate)
    assets, variance = ASSETS * grid.levels, case.volatility**2
    falling = np.roots([variance / 2, case.rate - case.payout - variance / 2, -case.rate]).min()

    def claim(assets_above, coupons_above, flow_below, liquidation):
        # Above V_B the claim is a perpetuity plus a falling power. Its slope is continuous at V_B.
        base = grid.top_slope(grid.solve(case.grace_period, flow_below, liquidation, 0))
        unit = grid.top_slope(grid.solve(case.grace_period, 0, 0, 1))
        perpetuity = assets_above * ASSETS + coupons_above / case.rate
        at_filing = (assets_above * ASSETS - falling * perpetuity - base) / (unit - falling)
        return grid.solve(years, flow_below, liquidation, at_filing)

    dividend = (case.payout - case.distress_cost) * assets - case.debt_service
    equity = claim(1, case.tax - 1, dividend, 0)
    return grid.levels, equity, claim(0, 1, case.debt_service, case.recovery * assets)


@pytest.mark.parametrize(("case", "depth"), CASES.values(), ids=CASES)
def test_claims_at_filing_and_in_chapter_11_match_finite_differences(case, depth):
    years = 0.4 * case.grace_period
    levels, equity, debt = by_differences(case, depth, years)
    filed = filing_at_depth(case, ASSETS, depth)
    assert (filed.equity, filed.debt) == approx((equity[-1], debt[-1]), abs=1e-4 * ASSETS)
    claims = distressed_claims(case, filed, levels, years)
    assert claims.equity == approx(equity, abs=1e-4 * ASSETS)
    assert claims.debt == approx(debt, abs=1e-4 * ASSETS)


@pytest.mark.parametrize("premium", [0.0, 0.06])
@pytest.mark.parametrize(("case", "depth"), CASES.values(), ids=CASES)
def test_the_probability_of_emerging_matches_finite_differences(case, depth, premium):
    grid = Grid(case, depth, case.rate - case.payout + premium, 0.0)
    years = 0.4 * case.grace_period
    probability = emergence_probability(case, depth, grid.levels, years, premium)
    assert probability == approx(grid.solve(years, 0, 0, 1), abs=1e-4)


@pytest.mark.parametrize("years", [1e-4, 0.1, 1, 100])
def test_the_probability_of_emerging_matches_its_fourier_series(years):
    depth, b, u = 1.9, scaled_drift(RECESSION), np.array([0.005, 0.3, 1.0, 1.8])
    k = np.arange(1, 2000)[:, None] * np.pi / depth
    terms = k * np.sin(k * u) * np.exp(-(b**2 + k**2) * years / 2) / (b**2 + k**2)
    series = np.exp(b * u) * (
        np.sinh(b * (depth - u)) / np.sinh(b * depth) - 2 / depth * terms.sum(0)
    )
    levels = np.exp(-RECESSION.volatility * u)
    assert emergence_probability(RECESSION, depth, levels, years) == approx(series, abs=1e-12)


def test_a_firm_with_no_time_left_is_liquidated():
    filed, levels = filing(RECESSION, ASSETS), np.array([0.99, 0.8])
    claims = distressed_claims(RECESSION, filed, levels, 0.0)
    assert not emergence_probability(RECESSION, filed.depth, levels, 0.0).any()
    assert not claims.equity.any()
    assert claims.debt == approx(RECESSION.recovery * ASSETS * levels)


def random_cases(count):
    random = np.random.default_rng(1)
    for _ in range(count):
        rate, payout, volatility, grace = np.exp(random.uniform([-7, -7, -3.9, -5], [-1, -1, 1, 3]))
        tax, recovery, cost, service = random.uniform(0, [0.9, 1, 0.2, 1])
        case = Proceeding(rate, payout, volatility, tax, recovery, cost, service, grace)
        yield case, math.exp(random.uniform(-1, 2)) / (payout + volatility**2 / 2 + rate)


def test_claims_add_up_to_assets_and_tax_shields_less_costs():
    for case, assets in random_cases(200):
        filed = filing(case, assets)
        parts = annuities(case, filed.depth)
        assert min(*parts, filed.equity, filed.debt) > -1e-7
        whole = assets + case.tax * parts.unit_above - filed.costs
        assert filed.equity + filed.debt == approx(whole, rel=1e-7)


def test_no_liquidation_boundary_gives_shareholders_more_than_the_chosen_one():
    survivors = 0
    for case, assets in random_cases(100):
        depths = np.linspace(0, MAX_DEPTH * math.sqrt(case.grace_period), 400)
        most = max(filing_at_depth(case, assets, depth).equity for depth in depths)
        filed = filing(case, assets)
        assert filed.equity >= most - 1e-8 * assets
        survivors += filed.depth > 0
    assert 20 < survivors < 95
