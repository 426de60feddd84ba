import numpy as np
import pytest
import QuantLib
from crisis_firms import futures, within_sampling_error
from numpy.testing import assert_allclose

from crisislab.core import NoSolutionError
from crisislab.core.models.crisis import pipeline
from crisislab.core.models.crisis.capital_structure.mesh import Points
from crisislab.core.models.crisis.pricing.options import (
    AT_THE_MONEY,
    SKEW_STRIKE,
    asset_smile,
    equity_puts,
    equity_smile,
)
from crisislab.core.models.crisis.pricing.returns import excess_return_moments
from crisislab.core.models.crisis.pricing.surface import long_puts

FIRMS = [(0, 0.52), (1, 3.0), (0, 37.0), (2, 0.45), (2, 40.0)]
"""(state, coverage): next to default, in the middle, and about to issue."""


def firm_at(state, coverage):
    return Points(np.log([coverage]), np.array([state]))


def test_implied_volatilities_match_the_independent_figures(claims):
    smile = 100 * equity_smile(claims, Points.each_state(np.full(3, np.log(3))))
    assert_allclose(smile[:, AT_THE_MONEY], [20.82, 33.54, 77.61], atol=0.03)
    assert_allclose(smile[:, SKEW_STRIKE] - smile[:, AT_THE_MONEY], [5.37, 3.36, 1.86], atol=0.03)


def test_asset_options_match_the_independent_figures(job, claims):
    smiles = 100 * asset_smile(claims.firm.priced, claims.assets - claims.firm.terms.payout)
    # The figure is for the post-war sample in the long run: booms and recessions equally often.
    smile = np.array([0.49963, 0.49963, 0.00074]) @ smiles
    assert_allclose(
        [smile[AT_THE_MONEY], smile[SKEW_STRIKE] - smile[AT_THE_MONEY]], [20.26, 3.43], atol=0.1
    )
    shown = job.table("asset_skews").frame["assets"].iloc[:-1]
    assert_allclose(shown, job.once(pipeline.sample).whole.state_shares @ smiles)


@pytest.mark.parametrize(("state", "coverage"), FIRMS)
def test_puts_keep_parity_with_calls_from_a_direct_sum(claims, state, coverage):
    point, (prices, drift, volatility) = firm_at(state, coverage), claims.firm.priced
    default, _, issuance = claims.thresholds
    strikes = claims.per_coupon(claims.equity, point) * np.array([0.6, 0.95, 1.0, 1.1])
    z = np.linspace(-9, 9, 400_001)
    x, weights = point.x[0] + drift[state] + volatility[state] * z, np.exp(-z * z / 2)
    calls = 0
    for j, (basis, block) in enumerate(zip(claims.mesh.bases, claims.mesh.blocks, strict=True)):
        issued = claims.recapitalised[j] * np.exp(x) - claims.book_debt[j]
        share = np.where(x < issuance[j], np.exp(x) * basis.values(claims.equity[block], x), issued)
        payoffs = (share * (x > default[j]) - strikes[:, None]).clip(0)
        calls += prices[state, j] * payoffs @ weights / weights.sum()
    puts = equity_puts(claims, point, strikes[None])
    assert_allclose(
        calls - puts.prices[0], puts.prepaid - strikes * puts.bond, atol=1e-5 * strikes[2]
    )


@pytest.mark.parametrize(("state", "coverage"), FIRMS)
def test_implied_volatility_agrees_with_quantlib(claims, state, coverage):
    point = firm_at(state, coverage)
    strikes = claims.per_coupon(claims.equity, point) * np.array([0.7, 0.9, 1.0, 1.1])
    puts = equity_puts(claims, point, strikes[None])
    forward, bond = puts.prepaid[0] / puts.bond[0], puts.bond[0]
    theirs = [
        QuantLib.blackFormulaImpliedStdDev(
            QuantLib.Option.Put, k, forward, put, bond, 0, 0.3, 1e-12, 500
        )
        for k, put in zip(strikes, puts.prices[0], strict=True)
    ]
    assert_allclose(
        puts.implied_volatility(strikes[None], 1)[0], np.sqrt(12) * np.array(theirs), 1e-7
    )


@pytest.mark.parametrize(("state", "coverage"), FIRMS[1:])
def test_longer_puts_match_simulation(claims, state, coverage):
    point = firm_at(state, coverage)
    strikes = claims.per_coupon(claims.equity, point) * np.array([0.8, 1.0, 1.2])
    simulated = futures(claims, point.x[0], state, 12, "risk_neutral", paths=150_000)
    months = zip(long_puts(claims, point, strikes, 12), simulated, strict=True)
    for number, (puts, month) in enumerate(months, start=1):
        if number in (3, 6, 12):
            assert within_sampling_error(month.discount * month.underlying, puts.prepaid[0])
            for strike, price in zip(strikes, puts.prices[0], strict=True):
                assert within_sampling_error(
                    month.discount * (strike - month.underlying).clip(0), price
                )


@pytest.mark.parametrize("state", [0, 1])
def test_the_far_tails_limit_joins_the_exact_implied_volatility(claims, state):
    point = firm_at(state, 5.0)
    strikes = claims.per_coupon(claims.equity, point)[None] * [[1.25, 1.5][state]]
    puts = equity_puts(claims, point, strikes)
    assert 1e-12 < (puts.prices - strikes * puts.bond + puts.prepaid) / puts.prepaid < 1e-8
    assert_allclose(
        puts.implied_volatility(strikes, 1, least=1), puts.implied_volatility(strikes, 1), 0.01
    )


def test_the_surface_starts_from_the_one_month_smile(job):
    one_month = job.table("surface").cell("strike_100", "1m")
    assert one_month == pytest.approx(job.table("firm").cell("iv_atm", "model"))


def test_equity_earns_the_riskless_rate_when_nothing_is_priced(edited):
    neutral = {"risk_aversion": 0, "eis": 100, "discount_factor": 0.99}
    steady = {"drift": [0.01, 0.01, 0.01]}
    claims = edited({"preferences": neutral, "consumption": steady}).once(pipeline.solution).claims
    premia = excess_return_moments(claims, claims.mesh.refined(2))[:, 0]
    assert np.abs(premia).max() < 2e-5


def test_a_leverage_that_no_firm_has_is_refused_with_the_range(edited):
    with pytest.raises(NoSolutionError, match=r"below \d\.\d% it issues debt"):
        edited({"quote.leverage": 0.01}).table("firm")
