"""The solver against closed forms, the equations as printed, and simulation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.linalg import expm
from scipy.stats import invgauss

from crisislab.core import NoSolutionError, load, run
from crisislab.core.models.learning.economy import Economy, expected
from crisislab.core.models.learning.firm import Firm
from crisislab.core.models.learning.pricing import solve_kernel
from crisislab.core.models.learning.utility import certainty_equivalent_growth

VALUES = load("learning").values
PAPER = Economy.read(VALUES)
BELIEFS = np.linspace(0, 1, 11)
GENERATOR = np.array([[-0.0921, 0.0921], [0.1843, -0.1843]])


def frames(overrides, *names):
    return [table.frame for table in run(load("learning", overrides), names).tables.values()]


@pytest.mark.parametrize("gamma", [0.8, 1, 3, 10])
@pytest.mark.parametrize("liquidity", [0, 1.7, 40])
def test_power_utility_has_its_closed_form_whatever_the_signal(gamma, liquidity):
    economy = PAPER._replace(
        risk_aversion=gamma, eis=1 / gamma, signal=(PAPER.signal[0], liquidity)
    )
    kernel, growth, variance = solve_kernel(economy), np.array(PAPER.growth), PAPER.volatility**2
    at, weights = kernel.grid.at(BELIEFS), np.column_stack([BELIEFS, 1 - BELIEFS])
    discount = 0.02 + (gamma - 1) * (growth - gamma * variance / 2)
    wealth = np.linalg.solve(np.diag(discount) - GENERATOR, np.ones(2))
    assert_allclose(at @ kernel.wealth, weights @ wealth, rtol=1e-8)
    rates = 0.02 + gamma * growth - gamma * (gamma + 1) * variance / 2
    assert_allclose(at @ kernel.short_rate, weights @ rates, atol=1e-6)
    bond = expm(10 * (GENERATOR - np.diag(rates))).sum(axis=1)
    assert_allclose(at @ kernel.zero_coupon(10), weights @ bond, rtol=1e-6)


def test_wealth_and_the_short_rate_satisfy_the_printed_equations_by_finite_differences():
    kernel, belief, step = solve_kernel(PAPER), BELIEFS[1:-1], 1e-3
    low, wealth, high = (kernel.grid.at(belief + d) @ kernel.wealth for d in (-step, 0, step))
    first, second = (high - low) / (2 * step * wealth), (high - 2 * wealth + low) / step**2 / wealth
    s1, s2 = PAPER.belief_loadings(belief)
    gamma, psi, sigma, e, variance = 10, 2, 0.0286, 0.5, s1**2 + s2**2
    growth = expected(PAPER.growth, belief)
    common = 1 / wealth + PAPER.belief_drift(belief) * first + variance * second / 2
    residual = (
        common - 0.02 + e * (growth - gamma * sigma**2 / 2) + (1 - gamma) * sigma * s1 * first
    )
    assert_allclose(residual + ((1 - gamma) / e - 1) * variance * first**2 / 2, 0, atol=1e-7)
    rate = growth + common + first * sigma * s1 - gamma * ((sigma + first * s1) ** 2)
    rate += (1 - gamma) / e / psi * first * (sigma * s1 + first * variance) - gamma * (
        first * s2
    ) ** 2
    assert_allclose(kernel.grid.at(belief) @ kernel.short_rate, rate, atol=1e-7)


@pytest.mark.parametrize("key", ["preferences.eis", "preferences.risk_aversion"])
def test_nothing_special_happens_at_a_preference_of_one(key):
    low, one, high = (frames({key: 1 + d}, "summary")[0]["model"] for d in (-1e-4, 0, 1e-4))
    assert one.notna()["premium"]
    assert_allclose(one, (low + high) / 2, rtol=1e-4, atol=1e-6)


def test_wealth_grows_without_bound_as_patience_nears_the_point_of_refusal():
    tilted = GENERATOR - 9 * np.diag(np.array(PAPER.growth) - 5 * PAPER.volatility**2)
    assert certainty_equivalent_growth(PAPER) == approx(np.linalg.eigvals(tilted).max() / -9)
    edge = certainty_equivalent_growth(PAPER) / 2
    assert_allclose(solve_kernel(PAPER._replace(time_preference=edge + 1e-5)).wealth, 1e5, rtol=0.1)
    with pytest.raises(NoSolutionError, match="time preference must be above") as refusal:
        solve_kernel(PAPER._replace(time_preference=edge - 1e-5))
    assert refusal.value.reason == "infinite-wealth"


def test_the_slowest_decay_of_bonds_and_of_earnings_matches_the_reference():
    """The reference is the separate, unpublished implementation that test_figures.py describes."""
    kernel = solve_kernel(PAPER)
    bond, growth = kernel.bond_operator(), kernel.growth_operator(Firm.read(VALUES).stream)
    largest = [np.linalg.eigvals(each).real.max() for each in (bond, bond + growth)]
    assert largest == approx([-0.0171, -0.0612], abs=1e-4)


@pytest.mark.parametrize("barrier", [0.3, 0.9])
def test_with_nothing_to_learn_the_firm_is_lelands_and_default_is_inverse_gaussian(barrier):
    alike = {"consumption.drift": [0.02] * 2, "earnings.drift": [0.01] * 2}
    summary, defaults = frames(alike | {"firm.default_barrier": barrier}, "summary", "defaults")
    variance, distance = Firm.read(VALUES).stream.variance, -np.log(barrier)
    rate, growth = 0.03 - 7.5 * 0.0286**2, 0.01 - 0.0353 * 0.286
    drift = growth - variance / 2
    q = barrier ** ((drift + np.sqrt(drift**2 + 2 * rate * variance)) / variance)
    debt = 0.25 / rate * (1 - q) + 0.6 * q * barrier / (rate - growth)
    equity = 0.85 * ((1 - q * barrier) / (rate - growth) - 0.25 / rate * (1 - q))
    assert_allclose(summary["model"][["default_claim", "debt", "equity"]], [q, debt, equity], 1e-6)
    for column, fall in (("p", variance / 2 - 0.01), ("q", -drift)):
        time = invgauss(variance / (fall * distance), scale=distance**2 / variance)
        assert_allclose(defaults[column], 100 * time.cdf([1, 2, 3, 5, 7, 10]), atol=0.002)


def simulate_firm(paths, steps_per_year=24, years=150):
    """Under the pricing measure: each path's default time, q, and payments to lenders."""
    kernel, firm, random = solve_kernel(PAPER), Firm.read(VALUES), np.random.default_rng(1)
    step, points, loadings = (
        1 / steps_per_year,
        np.linspace(0, 1, 2001),
        np.array(firm.stream.loadings),
    )
    nodal = np.vstack(
        [kernel.short_rate, kernel.multiple(firm.stream, "x", "y"), kernel.risk_prices]
    )
    curves = nodal @ kernel.grid.at(points).T
    belief, distance, discount = (np.full(paths, x) for x in (0.68, firm.distance, 1.0))
    alive, time, (price, debt) = np.arange(paths), np.full(paths, np.inf), np.zeros((2, paths))
    for done in range(years * steps_per_year):
        rate, multiple, *prices = curves[:, np.rint(2000 * belief).astype(int)]
        shocks = np.sqrt(step) * random.standard_normal((3, len(alive)))
        shocks[:2] -= step * np.array(prices)
        growth = expected(firm.stream.growth, belief) - firm.stream.variance / 2
        moved = distance + growth * step + loadings @ shocks
        bridge = np.exp(-2 * distance * np.maximum(moved, 0) / (firm.stream.variance * step))
        hit = random.random(len(alive)) < bridge
        debt[alive] += firm.coupon * step * discount
        debt[alive[hit]] += (discount * firm.recovery * firm.barrier * multiple)[hit]
        price[alive[hit]], time[alive[hit]] = discount[hit], (done + 0.5) * step
        news = np.sum(PAPER.belief_loadings(belief) * shocks[:2], axis=0)
        belief = np.clip(belief + PAPER.belief_drift(belief) * step + news, 0, 1)
        discount = discount * np.exp(-rate * step)
        alive, belief, distance, discount = (x[~hit] for x in (alive, belief, moved, discount))
    assert len(alive) < 0.001 * paths
    return time, price, debt


def test_simulating_the_firm_under_the_pricing_measure_gives_its_prices():
    summary, defaults = frames({}, "summary", "defaults")
    time, price, debt = simulate_firm(12_000)
    for draws, exact in (
        (price, summary["model"]["default_claim"]),
        (debt, summary["model"]["debt"]),
        (100 * (time < 7), defaults["q"]["7y"]),
        (100 * (time < 10), defaults["q"]["10y"]),
    ):
        assert draws.mean() == approx(exact, abs=3 * draws.std() / np.sqrt(len(draws)))
