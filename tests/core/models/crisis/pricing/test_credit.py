import numpy as np
import pytest
from crisis_firms import futures, within_sampling_error
from numpy.testing import assert_allclose

from crisislab.core.models.crisis import pipeline
from crisislab.core.models.crisis.capital_structure.mesh import Points
from crisislab.core.models.crisis.pricing.credit import Credit


@pytest.fixture(scope="module")
def credit(job):
    return job.once(pipeline.prices).credit


def at(coverage):
    return Points.each_state(np.full(3, np.log(coverage)))


@pytest.mark.parametrize(
    ("coverage", "basis_points"),
    [(1, [826.1, 876.4, 2262.6]), (3, [211.0, 210.9, 664.2]), (10, [26.85, 26.75, 122.0])],
)
def test_cds_rates_match_the_independent_figures(credit, coverage, basis_points):
    assert_allclose(1e4 * credit.cds(at(coverage), [60])[0, :, 0], basis_points, rtol=2e-3)


@pytest.mark.parametrize(
    ("measure", "percent"),
    [("actual", [0.293, 0.3545, 15.34]), ("risk_neutral", [10.94, 10.98, 32.71])],
)
def test_default_probabilities_match_the_independent_figures(credit, measure, percent):
    assert_allclose(100 * credit.default_probability(measure, at(3), [60])[:, 0], percent, 3e-3)


def test_loss_rates_match_the_independent_figures(job):
    losses = job.table("losses").frame
    assert_allclose(losses.loc[["1m", "5y"]], [[75.66, 75.67], [77.67, 86.89]], atol=0.15)
    in_table_5 = job.table("credit").frame.loc[["lgd_p", "lgd_q", "lgd5_p", "lgd5_q"], "model"]
    assert_allclose(in_table_5, losses.loc[["1m", "5y"]].to_numpy().ravel())


@pytest.mark.parametrize(("coverage", "state"), [(0.8, 1), (45.0, 2)], ids=["risky", "refinancing"])
def test_cds_legs_match_simulation(credit, claims, coverage, state):
    point = Points(np.log([coverage]), np.array([state]))
    rate = credit.cds(point, [120])[0, 0, 0] / 12
    swap = defaulted = 0
    for month in futures(claims, point.x[0], state, 120, "risk_neutral", paths=40_000):
        swap += month.discount * (month.defaults * month.loss - rate * month.alive)
        defaulted += month.defaults
    assert within_sampling_error(swap, 0)
    assert within_sampling_error(
        defaulted, credit.default_probability("risk_neutral", point, [120])[0, 0]
    )


def test_actual_losses_after_refinancing_match_simulation(edited):
    # High leverage and a narrow band: most firms that default have issued debt since today.
    job = edited({"firm": {"interest_tax": 0.0, "debt_issuance_cost": 0.002}})
    credit, claims = job.once(pipeline.prices).credit, job.once(pipeline.solution).claims
    point = Points(claims.thresholds.issuance[:1] - 0.01, np.array([0]))
    months = futures(claims, point.x[0], 0, 60, "actual", paths=40_000)
    losses = np.concatenate([month.loss[month.defaults] for month in months])
    assert within_sampling_error(
        losses, credit.loss_rate("actual", point, [60], cumulative=True)[0, 0, 0]
    )


def test_cds_rates_converge_as_the_mesh_is_refined(credit, claims):
    points, months = credit.mesh.refined(2), [12, 60, 120]
    fine = Credit(claims, claims.firm, fineness=3).cds(points, months)
    assert_allclose(credit.cds(points, months), fine, rtol=2e-4, atol=1e-6)


def test_the_average_spread_weights_the_states_by_their_share_of_the_sample(job):
    frame, shares = job.table("spreads").frame, job.once(pipeline.sample).whole.state_shares
    assert_allclose(frame.iloc[:, :3] @ shares, frame["average"])
    assert frame.loc["5y", "average"] == pytest.approx(
        job.table("moments").cell("cds_mean", "model")
    )


def test_a_state_that_the_sample_never_enters_is_still_priced(edited):
    table = edited({"consumption.crisis_rate": 0}).table("spreads")
    assert (table.frame["crisis"] > table.frame["recession"]).all()
    assert "never enters the crisis state" in table.notes[0]


def test_a_quoted_firm_has_the_leverage_asked_for(job, claims, edited):
    share = claims.per_coupon(claims.equity, at(3))[2]
    leverage = claims.book_debt[0] / (claims.book_debt[0] + share)
    quote = edited({"quote": {"leverage": leverage, "state": "crisis"}})
    assert quote.table("firm").cell("coverage", "model") == pytest.approx(3, rel=1e-8)
    curve = quote.table("firm_credit").frame.loc["5y", ["cds", "pd_p", "pd_q"]]
    assert_allclose(curve, [6.642, 15.34, 32.71], rtol=3e-3)
    by_leverage = job.table("leverage").cell("leverage_30", "cds_boom")
    assert job.table("firm").cell("cds", "model") == pytest.approx(by_leverage)


def test_the_errors_of_spreads_and_skews_are_those_of_the_moments(panel_job):
    job = panel_job
    moments = job.table("moments").frame["se"]
    assert job.table("spreads").sampling_error("5y", "average") == pytest.approx(
        moments["cds_mean"]
    )
    assert job.table("skews").sampling_error("skew", "average") == pytest.approx(
        moments["skew_mean"]
    )
    by_state = [job.table("spreads").sampling_error("5y", s) for s in ("boom", "crisis")]
    assert 0 < by_state[0] < by_state[1]
    assert "The crisis column is imprecise" in job.table("spreads").notes[0]
