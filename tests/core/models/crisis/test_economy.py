import numpy as np
import pytest
from numpy.testing import assert_allclose

from crisislab.core import NoSolutionError, load
from crisislab.core.models.crisis.economy import solve_economy


def economy_of(overrides):
    return solve_economy(load("benchmark", overrides).values)


def test_valuations_and_rates_match_the_independent_figures(job):
    frame = job.table("economy").frame
    states = frame[["boom", "recession", "crisis"]]
    assert_allclose(states.loc["wealth"], [381.670, 378.653, 334.768], rtol=1e-5)
    assert_allclose(states.loc["assets"], [145.577, 140.902, 105.659], rtol=1e-5)
    assert_allclose(states.loc["short_rate"], [1.7864, 1.2589, -2.2235], atol=2e-4)
    assert frame.loc["rate_1y", "average"] == pytest.approx(0.93, abs=0.01)


def test_risk_neutral_bankruptcy_costs_match_the_independent_figures(job):
    costs = job.table("credit").frame["model"]
    assert_allclose(
        costs[["bankruptcy_cost_q_mean", "bankruptcy_cost_q_sd"]], [36.40, 2.16], atol=0.01
    )


def test_the_four_state_chain_matches_the_independent_figures(edited):
    costs = edited({}, "long-run-risk").table("credit").frame["model"]
    rows = ["bankruptcy_cost_sd", "bankruptcy_cost_q_mean", "bankruptcy_cost_q_sd"]
    assert_allclose(costs[rows], [2.00, 27.14, 1.57], atol=0.01)


@pytest.mark.parametrize(
    ("gamma", "eis"), [(9.1274, 1.5), (1, 1.5), (6, 1), (1, 1), (3, 0.7), (0, 2)]
)
def test_the_kernel_prices_the_consumption_claim(gamma, eis):
    economy = economy_of({"preferences": {"risk_aversion": gamma, "eis": eis}})
    chain = economy.chain
    growth = np.exp(chain.drift + (0.5 - gamma) * chain.volatility**2)
    assert_allclose(growth * (economy.state_prices @ (1 + economy.wealth)), economy.wealth, 1e-11)


def test_power_utility_gives_its_closed_form():
    economy = economy_of({"preferences": {"risk_aversion": 2, "eis": 0.5}})
    chain = economy.chain
    discount = 0.9977 * np.exp(-2 * chain.drift + 2 * chain.volatility**2)
    assert_allclose(economy.state_prices, discount[:, None] * chain.transition, 1e-12)


@pytest.mark.parametrize("key", ["preferences.eis", "preferences.risk_aversion"])
@pytest.mark.parametrize("near", [1 - 1e-8, 1 + 1e-8])
def test_an_eis_or_risk_aversion_of_one_is_the_limit(key, near):
    assert_allclose(economy_of({key: 1}).state_prices, economy_of({key: near}).state_prices, 1e-7)


@pytest.mark.parametrize(
    ("overrides", "reason"),
    [
        ({"preferences.eis": 0.2}, "infinite-wealth"),
        ({"preferences": {"discount_factor": 0.9999, "risk_aversion": 2}}, "infinite-wealth"),
        ({"preferences.risk_aversion": 1}, "infinite-assets"),
        ({"earnings.systematic_vol_scale": 60}, "negative-volatility"),
        ({"firm.bankruptcy_cost": 0.95}, "bankruptcy-cost-out-of-range"),
        ({"consumption.transition": np.eye(3)}, "several-long-runs"),
        ({"firm.interest_tax": 0.5}, "no-debt"),
        ({"firm.debt_issuance_cost": 0.1}, "no-debt"),
        (
            {"consumption.drift.recession": 0.0275, "simulation.worst_fall": 0.8},
            "no-postwar-sample",
        ),
    ],
)
def test_inputs_with_no_solution_are_refused_by_name(edited, overrides, reason):
    with pytest.raises(NoSolutionError) as refusal:
        edited(overrides).table("moments")
    assert refusal.value.reason == reason
