import numpy as np
import paper_method
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.stats import norm

from crisislab.core.models.crisis import pipeline
from crisislab.core.models.crisis.capital_structure.claims import Valuation
from crisislab.core.models.crisis.capital_structure.conditions import conditions
from crisislab.core.models.crisis.capital_structure.mesh import Points, Thresholds, build_mesh
from crisislab.core.models.crisis.capital_structure.policies import solve_policies

COVERAGES = ["default", "target", "issuance"]


def test_thresholds_match_the_independent_figures(job):
    frame = job.table("policies").frame
    assert list(frame.columns) == ["boom", "recession", "crisis"]
    assert_allclose(frame.loc["default"], [0.5022, 0.4811, 0.3918], atol=2e-4)
    assert_allclose(frame.loc["target"], [11.330, 11.440, 33.339], rtol=5e-4)
    assert_allclose(frame.loc["issuance"], [37.87, 39.18, 144.48], rtol=5e-4)


def test_debt_and_equity_match_the_independent_figures(claims):
    points = Points.each_state(np.full(3, np.log(3)))
    assert_allclose(claims.per_coupon(claims.debt, points), [144.233, 143.421, 117.786], 2e-4)
    assert_allclose(claims.per_coupon(claims.equity, points), [291.404, 278.129, 193.054], 2e-4)


def test_thresholds_converge_as_the_mesh_is_refined(claims):
    finest, *others = (solve_policies(claims.firm, f).claims.thresholds for f in (4, 0.5, 1, 2))
    coarse, usual, fine = (np.abs(np.subtract(each, finest)).max() for each in others)
    assert fine < usual / 4 < coarse / 16
    assert usual < 1e-5


@pytest.mark.parametrize(("state", "x"), [(0, -0.6), (1, 0.02), (0, 3.6), (2, 3.7)])
def test_values_solve_the_printed_equations_between_the_nodes(claims, state, x):
    """(6) and (8), per unit of coupon, integrated by scipy."""
    terms, (prices, drift, volatility) = claims.firm.terms, claims.firm.priced
    default, target, issuance = claims.thresholds

    def ex(y, j):
        point = Points(np.array([y]), np.array([j]))
        return np.r_[claims.per_coupon(claims.debt, point), claims.per_coupon(claims.equity, point)]

    def cum(y, j):
        if y <= default[j]:
            return (1 - claims.firm.bankruptcy_cost[j]) * claims.assets[j] * np.exp(y), 0
        dividend = (terms.payout if y >= 0 else terms.injection) * np.expm1(y)
        if y < issuance[j]:
            return ex(y, j) + np.array([terms.coupon, dividend])
        (debt, equity), scale = ex(target[j], j), np.exp(y - target[j])
        special = ((1 - terms.debt_issuance_cost) * scale - 1) * debt
        return terms.coupon + debt, dividend + special + scale * equity

    mean, sd = x + drift[state], volatility[state]

    def expected(j, claim):
        def weighted(z):
            return cum(mean + sd * z, j)[claim] * np.exp(-z * z / 2) * norm.pdf(0)

        kinks = [z for z in (np.array([default[j], 0, issuance[j]]) - mean) / sd if abs(z) < 8]
        return quad(weighted, -8, 8, points=kinks or None, epsrel=1e-8)[0]

    values = [sum(prices[state, j] * expected(j, claim) for j in range(3)) for claim in range(2)]
    assert_allclose(ex(x, state), values, atol=2e-6 * sum(values))


def test_the_jacobian_matches_finite_differences(claims):
    firm, start = claims.firm, np.r_[-0.6, -0.7, -1.0, 2.2, 2.5, 3.3, 1.0, 1.3, 1.5]

    def at(unknowns, like=None):
        default, target, gap = unknowns.reshape(3, -1)
        mesh = build_mesh(Thresholds(default, target, target + gap), firm.volatility, 2, like=like)
        return mesh, conditions(Valuation(firm, claims.assets, mesh))

    mesh, found = at(start)
    slopes = [
        (at(start + h, mesh)[1][0] - at(start - h, mesh)[1][0]) / 2e-4 for h in 1e-4 * np.eye(9)
    ]
    assert_allclose(found.jacobian, np.transpose(slopes), rtol=2e-3, atol=2e-4)


def test_the_papers_method_agrees_on_a_small_grid(edited):
    # More impatience and a larger tax advantage keep its sweeps few and its grid short.
    job = edited({"preferences.discount_factor": 0.99, "firm.interest_tax": 0.2})
    theirs = paper_method.solve(job.scenario, points=1500, nodes=31, highest=15.0)
    assert_allclose(theirs.thresholds, job.table("policies").frame.loc[COVERAGES], rtol=0.03)
    claims, cell = job.once(pipeline.solution).claims, np.searchsorted(theirs.coverage, 1.2)
    kappa, terms = theirs.coverage[cell], claims.firm.terms
    points = Points.each_state(np.full(3, np.log(kappa)))
    ours = np.column_stack([claims.per_coupon(c, points) for c in (claims.debt, claims.equity)])
    ours += terms.coupon, terms.payout * (kappa - 1)
    assert_allclose(theirs.values[:, cell] * kappa, ours, rtol=0.005)


def test_splitting_a_state_in_two_changes_nothing(job, edited):
    chain = job.once(pipeline.unlevered).economy.chain
    copies = [0, 0, 1, 2]
    consumption = {
        "states": ["boom", "twin", "recession", "crisis"],
        "drift": 12 * chain.drift[copies],
        "volatility": np.sqrt(12) * chain.volatility[copies],
        "transition": chain.transition[np.ix_(copies, copies)] * [0.3, 0.7, 1, 1],
    }
    split = edited({"consumption": consumption}).table("policies").values
    assert_allclose(split, job.table("policies").values[:, copies], rtol=1e-5)


def test_no_crisis_risk_is_the_economy_without_that_state(edited):
    three = edited({"consumption.crisis_rate": 0}).table("policies").values
    consumption = {
        "states": ["boom", "recession"],
        "drift": [0.0275, 0.0108],
        "volatility": [0.0094, 0.0130],
        "transition": [[0.9816, 0.0184], [0.0184, 0.9816]],
    }
    two = edited({"consumption": consumption}).table("policies").values
    assert_allclose(two, three[:, :2], rtol=5e-5)


def test_one_state_works_throughout(edited):
    consumption = {"states": ["calm"], "drift": [0.01], "volatility": [0.02], "transition": [[1]]}
    job = edited({"consumption": consumption, "simulation.sample": "population"})
    assert np.isfinite(job.table("moments").frame["model"]).all()
    assert job.table("asset_skews").cell("skew", "assets") == pytest.approx(0, abs=1e-8)
    assert "18 months of calm, then 42 months of calm" in job.table("stress").notes[0]


def test_with_no_issuance_cost_firms_issue_as_soon_as_they_pass_the_target(edited):
    free, cheap = (
        edited({"firm.debt_issuance_cost": c}).table("policies").frame for c in (0, 1e-9)
    )
    assert_allclose(free.loc["issuance"], free.loc["target"])
    assert_allclose(free.loc[COVERAGES], cheap.loc[COVERAGES], rtol=2e-3)


def test_firms_issue_no_debt_in_a_state_too_short_to_repay_the_cost(edited):
    job = edited({"consumption.crisis_persistence": 0.5})
    table = job.table("policies")
    assert np.isnan(table.frame.loc[["target", "issuance"], "crisis"]).all()
    assert "crisis state firms issue no debt" in table.notes[0]
    assert np.isfinite(job.table("moments").frame["model"]).all()
