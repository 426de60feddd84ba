import numpy as np
import pytest
from cycles_cases import ONE_STATE, job_with, paper
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import minimize

from crisislab.core import NoSolutionError
from crisislab.core.models.cycles.claims import Levered, Policy
from crisislab.core.models.cycles.credit import bond_spreads, bond_yield, perpetual_spread
from crisislab.core.models.cycles.optimum import with_optimal_default
from crisislab.core.models.cycles.steps import dynamic_optimum, static_optimum
from crisislab.core.models.cycles.targets import at_default_probability, at_leverage
from crisislab.core.models.twostate.passage import OWN
from crisislab.core.models.twostate.returns import claim_returns

X = np.array([0.2, 0.5, 1.0, 2.0])


@pytest.fixture
def firm():
    return paper().once(dynamic_optimum)


def expected_gain(process, claim):
    """The drift of a claim's value at X, by Itô's lemma with numerical derivatives."""
    step = 1e-4
    low, middle, high = (claim(X * np.exp(k * step)).value for k in (-1, 0, 1))
    half = process.vol**2 / 2
    return (
        half * (high - 2 * middle + low) / step**2
        + (process.drift - half) * (high - low) / (2 * step)
        + process.exit_rate * (middle[:, ::-1] - middle)
    )


def test_debt_and_equity_earn_the_risk_free_rate_under_the_pricing_measure(firm):
    pricing, dividend = firm.economy.pricing, 0.85 * (X[:, None] - 1)
    for claim, flow in ((firm.debt, 1), (firm.equity, dividend)):
        assert expected_gain(pricing, claim) + flow == approx(
            pricing.rate * claim(X).value, abs=1e-5
        )


def test_the_premium_is_the_actual_expected_return_less_the_rate(firm):
    economy, equity = firm.economy, firm.equity(X)
    expected = (expected_gain(economy.actual, firm.equity) + 0.85 * (X[:, None] - 1)) / equity.value
    premium = claim_returns(economy, X, equity).premium
    assert premium == approx(expected - economy.kernel.rate, abs=1e-5)


def test_nothing_but_the_issuance_cost_is_lost_at_a_refinancing(firm):
    issue, _, refinance = firm.policy
    before = firm.debt(refinance).value[OWN] + firm.equity(refinance).value[OWN]
    kept = (1 - firm.issuer.issuance_cost) * firm.debt(issue).value[OWN]
    assert before == approx((kept + firm.equity(issue).value[OWN]) * refinance / issue)
    assert firm.debt(refinance).value[OWN] == approx(firm.debt(issue).value[OWN])


def test_equity_meets_zero_smoothly_at_default(firm):
    equity = firm.equity(firm.policy.default)
    assert equity.value[OWN] == approx([0, 0], abs=1e-10)
    assert equity.slope[OWN] == approx([0, 0], abs=1e-6)


def test_the_static_firm_is_the_shared_solvers():
    static = paper().once(static_optimum)
    issuer, boundary = static.issuer, static.policy.default
    assert static.equity(X).value == approx(issuer.equity(X, boundary).value)
    assert static.debt(X).slope == approx(issuer.debt(X, boundary).slope)


@pytest.mark.parametrize("start", [(0.5, 3, 8, 1.3), (4, 0.4, 1.3, 8)])
def test_searches_from_far_away_find_no_better_policy(firm, start):
    def loss(logs):
        issue, growth = np.exp(logs).reshape(2, 2)
        policy = Policy(issue, firm.policy.default, issue * growth)
        return -with_optimal_default(firm.issuer, policy).firm_value.sum()

    bounds = np.log([(0.3, 20), (0.3, 20), (1.1, 50), (1.1, 50)])
    found = minimize(loss, np.log(start), bounds=bounds, options={"maxfun": 200})
    assert -found.fun <= firm.firm_value.sum() + 1e-8


def test_identical_states_give_one_policy():
    for coverage in job_with(ONE_STATE).once(dynamic_optimum).policy:
        assert coverage[0] == approx(coverage[1], rel=1e-4)


@pytest.mark.parametrize("leverage", [0.02, 0.4, 0.9])
@pytest.mark.parametrize("same_growth", [False, True])
def test_a_target_leverage_is_met_in_both_states(firm, leverage, same_growth):
    met = at_leverage(firm, leverage, same_growth=same_growth)
    debt, equity = (claim(met.policy.issue).value[OWN] for claim in (met.debt, met.equity))
    assert debt / (debt + equity) == approx([leverage] * 2)
    assert (met.policy.refinance > met.policy.issue).all()


def test_a_default_probability_that_no_boundary_gives_is_refused(firm):
    with pytest.raises(NoSolutionError) as refusal:
        at_default_probability(firm, 0.1, 0.9)
    assert refusal.value.reason == "target-out-of-reach"


@pytest.mark.parametrize("rate", [-0.02, 0, 0.05, 30])
def test_a_bonds_yield_discounts_its_payments_to_its_price(rate):
    price = quad(lambda t: np.exp(-rate * t), 0, 7)[0] + 30 * np.exp(-7 * rate)
    assert bond_yield(np.array([price]), np.array(30.0), np.array(7.0)) == approx([rate], abs=1e-9)


def test_a_very_long_bond_of_a_static_firm_has_the_consols_spread():
    static = job_with(ONE_STATE).once(static_optimum)
    assert bond_spreads(static, 600, 3)[0, 0] == approx(perpetual_spread(static, 3), rel=1e-5)


def test_a_firm_that_cannot_default_pays_no_spread(firm):
    safe = Levered(firm.issuer, firm.policy._replace(default=np.full(2, 1e-30)))
    assert bond_spreads(safe, [1, 10], X) == approx(0, abs=1e-9)
