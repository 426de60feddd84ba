"""The closed forms and quadratures against simulation, limits and exact moments."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.integrate import quad
from scipy.special import erfinv
from scipy.stats import invgamma

from crisislab.core import load, run
from crisislab.core.models.habit.bonds import DEFAULT_FREE, Bonds, Rating, price
from crisislab.core.models.habit.economy import Economy, State
from crisislab.core.models.habit.options import EXPIRY, implied_volatilities, put_prices
from crisislab.core.models.habit.outputs.options import curve_means

PAPER = Economy.read(load("habit").values)
BAA, MIXED = Rating("Baa", 0.00365, 0), Rating("B", 0.01, 0.03)
STATES = State(np.array([0.002, 0.02, 0.045]), np.array([0.8, 0.586, 0.4]))
RULES = ("face-value", "terminal")
SIGMA, RATE, JUMP, ALPHA = 0.02, 0.02, -0.1625, 39.4


def advance(excess, loss, brownian, jumps, step):
    """One plain step of γ − β and L, which shares no code with the model."""
    calm = SIGMA * brownian - RATE * JUMP * step
    growth = np.exp(-ALPHA * calm - (ALPHA * SIGMA) ** 2 * step / 2) * (1 - ALPHA * JUMP) ** jumps
    excess = (excess + 0.16 * (13.97 - excess) * step / 2) * growth
    excess = excess + 0.16 * (13.97 - excess) * step / 2
    return excess, loss + 0.4 * (0.586 - loss) * step - 2.7 * (calm + JUMP * jumps)


@pytest.fixture(scope="module")
def payoffs():
    """Discounted payoffs of five-year bonds from (γ̄, L̄), under the pricing measure."""
    paths, steps, step, random = 30_000, 500, 0.01, np.random.default_rng(1)
    excess, loss, discount = (np.full(paths, x) for x in (13.97, 0.586, 1.0))
    systematic, own = np.array([BAA[1:], MIXED[1:]]).T[:, :, None]
    alive, recovered = np.ones((2, paths)), np.zeros((2, paths))
    for _ in range(steps):
        surplus = 1 / (20 + excess)
        brownian = random.normal(-PAPER.diffusion_price(surplus) * step, math.sqrt(step))
        jumps = random.random(paths) < RATE * PAPER.intensity_ratio(surplus) * step
        discount = discount * np.exp(-PAPER.short_rate(surplus) * step)
        excess, loss = advance(excess, loss, brownian, jumps, step)
        defaults = alive * (jumps * systematic / RATE + own * step)
        alive, recovered = alive - defaults, recovered + defaults * discount * (1 - loss)
    return {
        "riskless": discount,
        "survival": discount * alive,
        "face-value": discount * alive + recovered,
        "terminal": discount * (1 - (1 - alive) * loss),
    }


def within_three_errors(draws):
    return approx(draws.mean(), abs=3 * draws.std() / math.sqrt(len(draws)))


@pytest.mark.parametrize("rule", RULES)
def test_simulation_under_the_pricing_measure_gives_the_bond_prices(payoffs, rule):
    bonds, start = Bonds(PAPER, 5, rule), State(np.array(1 / 33.97), np.array(0.586))
    riskless = price(bonds.default_free, start)
    assert riskless == within_three_errors(payoffs["riskless"])
    for rating, draws, survival in zip(
        (BAA, MIXED), payoffs[rule], payoffs["survival"], strict=True
    ):
        discount = riskless - price(bonds.claim(rating), start)
        assert discount == within_three_errors(payoffs["riskless"] - draws)
        lost = riskless * bonds.forward_default(rating, start)
        assert lost == within_three_errors(payoffs["riskless"] - survival)


@pytest.mark.parametrize("rule", RULES)
def test_the_shortest_bonds_yield_the_short_rate_and_the_priced_expected_loss(rule):
    bonds = Bonds(PAPER, 1e-6, rule)
    assert_allclose(bonds.riskless_yield(STATES), PAPER.short_rate(STATES.surplus), atol=1e-6)
    in_disaster = PAPER.intensity_ratio(STATES.surplus) * (STATES.loss - 2.7 * JUMP)
    assert_allclose(bonds.spread(MIXED, STATES), 0.01 * in_disaster + 0.03 * STATES.loss, rtol=1e-4)


def expected_change(value, state, survived=RATE):
    """The actual drift of value(state), by finite differences, with so many disasters a year."""
    excess, small = 1 / state.surplus - 20, 1e-5

    def after(brownian, jumps, step):
        moved, loss = advance(excess, state.loss, brownian, jumps, step)
        return value(State(1 / (20 + moved), loss), SIGMA * brownian + JUMP * jumps, step)

    now, calm = after(0, 0, 0), np.mean([after(s * small**0.5, 0, small) for s in (-1, 1)], axis=0)
    return (calm - now) / small + survived * (after(0, 1, 0) - now)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("rating", [DEFAULT_FREE, MIXED])
def test_a_bonds_premium_is_its_expected_return_over_the_short_rate(rule, rating):
    def value(state, _shock=0, step=0):
        return price(Bonds(PAPER, 5 - step, rule).claim(rating), state)

    def recovery(state):
        if rule == "face-value":
            return 1 - state.loss
        return price(Bonds(PAPER, 5, rule).claim(Rating("defaulted", 0, 1e6)), state)

    gain = expected_change(value, STATES, RATE - rating.systematic)
    gain += rating.systematic * (recovery(PAPER.after_disaster(STATES)) - value(STATES))
    gain += rating.idiosyncratic * (recovery(STATES) - value(STATES))
    premium = gain / value(STATES) - PAPER.short_rate(STATES.surplus)
    assert_allclose(Bonds(PAPER, 5, rule).premium(rating, STATES), premium, atol=1e-5)


def test_the_equity_premium_is_its_expected_return_over_the_short_rate():
    def value(state, shock=0, step=0):
        return PAPER.price_ratio(state.surplus) * np.exp(shock + (0.02 - SIGMA**2 / 2) * step)

    total = (expected_change(value, STATES) + 1) / value(STATES)
    premium = total - PAPER.short_rate(STATES.surplus)
    assert_allclose(PAPER.equity(STATES.surplus).premium, premium, atol=1e-5)


@pytest.mark.parametrize("surplus", [0.005, 0.03, 0.045, 0.05])
def test_puts_are_within_one_percent_of_a_simulation_stratified_by_disasters(surplus):
    paths, steps, random = 40_000, 16, np.random.default_rng(2)
    moneyness, step, total = np.array([0.9, 0.94, 1]), EXPIRY / steps, 0
    ends = math.sqrt(2 * EXPIRY) * erfinv((2 * np.arange(paths) + 1) / paths - 1)
    for count in range(4):
        bridge = random.normal(0, math.sqrt(step), (steps, paths))
        times, excess = random.integers(steps, size=(count, paths)), 1 / surplus - 20
        for done, brownian in enumerate(bridge + (ends - bridge.sum(axis=0)) / steps):
            excess, _ = advance(excess, 0, brownian, (times == done).sum(axis=0), step)
        consumption = np.exp((0.02 - SIGMA**2 / 2) * EXPIRY + SIGMA * ends + JUMP * count)
        index = consumption * PAPER.price_ratio(1 / (20 + excess)) / PAPER.price_ratio(surplus)
        discount = math.exp(-0.04 * EXPIRY) * (20 + excess) * surplus / consumption
        probability = math.exp(-RATE * EXPIRY) * (RATE * EXPIRY) ** count / math.factorial(count)
        total += probability * np.mean(discount * np.maximum(moneyness[:, None] - index, 0), axis=1)
    assert_allclose(put_prices(PAPER, np.array([surplus]), moneyness)[0], total, rtol=0.01)


def test_without_habit_or_disasters_the_implied_volatility_is_consumptions():
    lognormal = PAPER._replace(habit_sensitivity=0, disaster_rate=0)
    found = implied_volatilities(lognormal, STATES.surplus, np.array([0.9, 0.97, 1]))
    assert_allclose(found, SIGMA, rtol=1e-4)


def test_without_disasters_the_sample_has_the_exact_inverse_gamma_mean():
    scenario = load("habit", {"consumption.disaster_size": 0})
    found = run(scenario, "summary").tables["summary"].frame
    speed = 2 * 0.16 / (ALPHA * SIGMA) ** 2
    excess = invgamma(1 + speed, scale=speed * 13.97)
    exact = quad(lambda g: excess.pdf(g) / (20 + g), 0, np.inf)[0]
    assert found["model"]["surplus_mean"] == approx(exact, abs=3 * found["se"]["surplus_mean"])
    exact = 100 * 2.7 * SIGMA / math.sqrt(0.8)
    assert found["model"]["loss_sd"] == approx(exact, abs=3 * found["se"]["loss_sd"])


def test_standard_errors_match_the_scatter_across_seeds():
    scenarios = (
        load("habit", {"simulation.years": 10_000, "simulation.seed": n}) for n in range(30)
    )
    frames = [run(scenario, "summary").tables["summary"].frame for scenario in scenarios]
    scatter = np.std([frame["model"] for frame in frames], axis=0, ddof=1)
    ratios = scatter / np.mean([frame["se"] for frame in frames], axis=0)
    assert ((ratios > 0.6) & (ratios < 1.5)).all()


def test_mean_volatilities_are_those_of_pricing_each_state_of_a_wide_sample():
    habit = {"least_risk_aversion": 1, "mean_risk_aversion": 80, "sensitivity": 15}
    economy = Economy.read(load("habit", {"habit": habit}).values)
    surplus = np.exp(np.random.default_rng(1).normal(-4.3, 0.5, (2, 150)))
    level, far = 100 * implied_volatilities(economy, surplus.ravel(), np.array([1, 0.9])).T
    found = curve_means(economy, economy.at_mean_loss(surplus), (10,))
    assert [each.value for each in found] == approx([level.mean(), (far - level).mean()], rel=1e-3)
