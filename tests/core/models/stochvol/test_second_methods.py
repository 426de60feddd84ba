"""The solvers against closed forms, QuantLib, simulation and one another."""

import math
from dataclasses import replace

import numpy as np
import pytest
import QuantLib as ql  # noqa: N813
from pytest import approx
from scipy.integrate import simpson
from stochvol_speed import quantlib_probability

from crisislab.core import load
from crisislab.core.models.stochvol.calibration import Calibrator, ratings_from
from crisislab.core.models.stochvol.closed_forms import black_cox, black_cox_exponent, ends_below
from crisislab.core.models.stochvol.credit import (
    bond_spreads,
    cds_spreads,
    quarters,
    term_structure,
)
from crisislab.core.models.stochvol.dynamics import Dynamics, States
from crisislab.core.models.stochvol.equity import equity_of
from crisislab.core.models.stochvol.firm import firm_from
from crisislab.core.models.stochvol.grid import STANDARD
from crisislab.core.models.stochvol.passage import first_passage
from crisislab.core.models.stochvol.perpetual import default_claim
from crisislab.core.models.stochvol.sixth_target import meet_six_targets

BAA = Dynamics(0.02, 1.9, 0.1308, 0.3, -0.1), 1.348, 0.0622
ASYMMETRIC = Dynamics(0.019, 0.9, 0.052, 0.31, -0.61), 1.12, 0.052
TOUCHES_ZERO = Dynamics(0.06, 0.5, 0.04, 0.6, -0.6), 0.5, 0.04
"""2κθ is a ninth of σ²: the Feller condition fails."""
LINGERS_AT_ZERO = Dynamics(0.118, 0.132, 0.038, 1.323, 0.291), 0.359, 0.073


def state(distance, variance):
    return States(np.array([distance]), np.array([variance]))


def test_constant_variance_gives_black_and_cox():
    law, times = Dynamics(0.02, 4, 0.0441, 0, 0), quarters(10)
    exact = black_cox(0.02, 0.0441, 1.05, times)
    assert first_passage(law, 1.05, 0.0441, times) == approx(exact, abs=2e-6)


def test_a_variance_that_moves_with_certainty_gives_black_and_cox_on_its_own_clock():
    law, times = Dynamics(0.0, 0.7, 0.03, 0, 0), quarters(10)
    clock = np.array([law.total_variance(0.16, years) for years in times])
    exact = black_cox(0, 1, 0.9, clock)
    usual, finer = (
        np.abs(first_passage(law, 0.9, 0.16, times, size) - exact).max()
        for size in (STANDARD, STANDARD.doubled())
    )
    assert 3 * finer < usual < 1e-4


@pytest.mark.parametrize("case", [BAA, ASYMMETRIC])
def test_quantlibs_barrier_engine_converges_to_us(case):
    ours = first_passage(*case, quarters(10))[-1]
    coarse, fine = (quantlib_probability(*case, 10, (2 * n, 2 * n, n)) for n in (48, 96))
    assert fine == approx(ours, rel=0.004)
    assert 2 * fine - coarse == approx(ours, rel=5e-4)  # It is of first order.


@pytest.mark.parametrize("case", [BAA, ASYMMETRIC, TOUCHES_ZERO])
def test_a_finer_grid_changes_next_to_nothing(case):
    law, distance, variance = case
    terms = {"leverage": math.exp(-distance), "boundary": 1.0, "volatility": math.sqrt(variance)}
    usual = term_structure(replace(firm_from(load("stochvol").values), **terms), law, 10)[3:]
    finer = first_passage(*case, quarters(10), STANDARD.doubled())[3:]
    assert usual[finer > 1e-3] == approx(finer[finer > 1e-3], rel=2e-4)


@pytest.mark.parametrize("case", [TOUCHES_ZERO, LINGERS_AT_ZERO])
def test_simulation_agrees_where_the_feller_condition_fails(case):
    """The variance is drawn exactly; a Brownian bridge catches crossings between steps."""
    law, distance, variance = case
    random, paths, step = np.random.default_rng(1), 20_000, 1 / 100
    z, v, alive = np.full(paths, distance), np.full(paths, variance), np.ones(paths)
    scale, kappa, sigma = law.variance_tail(step) / 2, law.mean_reversion, law.vol_of_variance
    for _ in range(400):
        degrees = 4 * kappa * law.long_run_variance / sigma**2
        ahead = scale * random.noncentral_chisquare(degrees, v * math.exp(-kappa * step) / scale)
        total = (v + ahead) / 2 * step + 1e-30
        shock = (ahead - v - kappa * (law.long_run_variance * step - total)) / sigma
        own = np.sqrt((1 - law.correlation**2) * total) * random.standard_normal(paths)
        moved = z + law.drift * step - total / 2 + law.correlation * shock + own
        alive *= -np.expm1(-2 * np.maximum(z, 0) * np.maximum(moved, 0) / total)
        z, v = moved, ahead
    ours = first_passage(*case, quarters(20))[15]
    assert ours == approx(1 - alive.mean(), abs=3 * alive.std() / math.sqrt(paths))


@pytest.mark.parametrize(("law", "distance", "variance"), [BAA, ASYMMETRIC, TOUCHES_ZERO])
def test_ending_below_the_boundary_is_the_slope_of_quantlibs_put(law, distance, variance):
    today = ql.Settings.instance().evaluationDate
    curves = (ql.FlatForward(today, rate, ql.Actual365Fixed()) for rate in (0, -law.drift))
    process = ql.HestonProcess(
        *map(ql.YieldTermStructureHandle, curves),
        ql.QuoteHandle(ql.SimpleQuote(math.exp(distance))),
        *(
            variance,
            law.mean_reversion,
            law.long_run_variance,
            law.vol_of_variance,
            law.correlation,
        ),
    )
    engine = ql.AnalyticHestonEngine(ql.HestonModel(process), 1e-12, 100_000)

    def put(strike, years):
        payoff = ql.PlainVanillaPayoff(ql.Option.Put, strike)
        option = ql.VanillaOption(payoff, ql.EuropeanExercise(today + 365 * years))
        option.setPricingEngine(engine)
        return option.NPV()

    slopes = [(put(1.0005, years) - put(0.9995, years)) / 0.001 for years in (1, 4, 20)]
    assert ends_below(law, distance, variance, np.array([1, 4, 20])) == approx(slopes, abs=1e-6)


def test_the_transform_holds_as_the_variance_stops_being_random():
    nearly, fixed = (Dynamics(0.02, 2, 0.05, sigma, -0.5) for sigma in (1e-9, 0))
    times = quarters(5)
    assert ends_below(nearly, 0.7, 0.1, times) == approx(
        ends_below(fixed, 0.7, 0.1, times), abs=1e-9
    )


@pytest.mark.parametrize(("law", "distance", "variance"), [BAA, TOUCHES_ZERO])
def test_the_claim_on_default_is_the_discounted_default_curve(law, distance, variance):
    rate, times = 0.2, np.linspace(0, 1, 401) ** 2 * 70
    curve = first_passage(law, distance, variance, times)
    integral = simpson(rate * np.exp(-rate * times) * curve, x=times)
    assert default_claim(law, rate, state(distance, variance))[0, 0] == approx(integral, abs=3e-5)


def test_the_claim_tends_to_its_closed_form():
    found = default_claim(Dynamics(0.02, 4, 0.06, 1e-4, 0), 0.08, state(1.2, 0.06))[:, 0]
    exponent = black_cox_exponent(0.02, 0.06, 0.08)
    assert found[[0, 1, 3]] == approx(
        math.exp(-1.2 * exponent) * (-exponent) ** np.arange(3), rel=1e-4
    )


def test_the_risk_of_equity_is_that_of_small_simulated_shocks():
    overrides = {
        "variance.correlation": -0.6,
        "variance.mean_reversion": 2.6,
        "firm.corporate_tax": 0.2,
    }
    firm = replace(firm_from(load("stochvol", overrides=overrides).values), leverage=0.8)
    # These four shocks have exactly the mean and the covariance of normal ones.
    first, second = math.sqrt(2) * np.array([[1, -1, 0, 0], [0, 0, 1, -1]])
    deviation = math.sqrt(firm.variance * 1e-6)
    dv = firm.vol_of_variance * deviation * (-0.6 * first + 0.8 * second)
    moved = equity_of(firm, States(firm.distance + deviation * first, firm.variance + dv))
    found, returns = equity_of(firm), np.log(moved.value)
    assert found.volatility[0] == approx(returns.std() / 1e-3, rel=1e-4)
    assert found.with_asset_variance[0] == approx(np.corrcoef(returns, dv)[0, 1], abs=1e-4)
    assert found.with_own_variance[0] == approx(
        np.corrcoef(returns, moved.volatility**2)[0, 1], abs=1e-3
    )


def test_a_constant_hazard_gives_the_textbook_spreads():
    curve = -np.expm1(-0.03 * quarters(10))
    assert cds_spreads(curve, 0.08, 0.4) == approx(0.6 * 4 * math.expm1(0.03 / 4))
    risky = 2 * (math.sqrt(1.08) * math.exp(0.03 / 2) - 1)
    assert bond_spreads(curve, 0.08, 0.0).printed == approx(risky - 0.08)
    riskless = bond_spreads(0 * curve, 0.08, 0.4)
    assert riskless.true == approx(0)
    assert riskless.printed + 0.08 == approx(0.07846, abs=5e-6)


@pytest.mark.parametrize("convention", ["over-riskless", "printed"])
def test_six_targets_recover_the_firm_that_made_them(convention):
    values = load("stochvol", overrides={"calibration.convention": convention}).values
    rating = ratings_from(values)[2]
    maker = Calibrator(rating)
    firm = replace(rating.firm, volatility=0.22, mean_reversion=1.2, variance_premium=-0.8)
    firm = replace(firm, debt_premium=maker.spread(firm))
    targets = {
        "default_probability": maker.default_probability(firm),
        "spread": maker.spread(firm),
        "equity_volatility": maker.equity_volatility(firm),
    }
    found = meet_six_targets(Calibrator(replace(rating, **targets)))
    assert found.volatility == approx(0.22, abs=2e-4)
    assert (found.mean_reversion, found.variance_premium) == approx((1.2, -0.8), abs=0.01)
