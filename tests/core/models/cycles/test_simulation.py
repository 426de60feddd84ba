import numpy as np
import pytest
from cycles_cases import SMALL, job_with, paper
from pytest import approx

from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import CancelledError
from crisislab.core.models.cycles.credit import bond_spreads, default_claims
from crisislab.core.models.cycles.simulation import statistics
from crisislab.core.models.cycles.simulation.cohort import Cohort, Cohorts
from crisislab.core.models.cycles.simulation.design import Design
from crisislab.core.models.cycles.simulation.market import Market
from crisislab.core.models.cycles.steps import dynamic_optimum
from crisislab.core.models.cycles.targets import at_leverage
from crisislab.core.models.twostate.returns import claim_returns

DESIGN = Design(economies=2, firms=2000, years=5, burn_in=0, steps_per_year=4, seed=3)


@pytest.fixture
def firm():
    return paper().once(dynamic_optimum)


def test_aggregate_paths_have_the_chains_shares_and_the_drift_of_earnings(firm):
    economy, years = firm.economy, 40_000
    path = DESIGN.run(0).path(economy, 0, years)
    assert path.length.sum() == approx(years)
    assert path.observed.mean() == approx(economy.weights[1], abs=0.012)
    switches = np.count_nonzero(np.diff(path.state))
    assert switches / years == approx(economy.weights @ economy.actual.exit_rate, rel=0.03)
    trend = economy.actual.drift - economy.actual.vol**2 / 2
    assert path.growth.sum() / years == approx(economy.weights @ trend, abs=0.002)


def step_by_step(firm, run):
    """Appendix C in plain numpy, from the same draws: the last state, and the firms then."""
    (issue, default, refinance), count = firm.policy, run.design.firms
    state = int(run.shared.random() < firm.economy.weights[1])
    run.path(firm.economy, state, 0)
    path = run.path(firm.economy, state, run.design.years)
    earnings, coupon, issued = (
        np.ones(count),
        np.full(count, 1 / issue[state]),
        np.full(count, state),
    )
    for state, shift in zip(
        path.observed, np.add.reduceat(path.growth, path.dates[:-1]), strict=True
    ):
        earnings *= np.exp(
            shift + firm.economy.idiosyncratic_vol / 2 * run.own.standard_normal(count)
        )
        failed = earnings <= default[state] * coupon
        issuing = failed | (earnings >= refinance[state] * coupon)
        earnings[failed] = 1
        coupon[issuing], issued[issuing] = earnings[issuing] / issue[state], state
    return state, earnings / coupon, coupon, issued, failed


def test_the_market_matches_a_plain_simulation_with_exact_prices(firm):
    firm, design = at_leverage(firm, 0.5), Design(**vars(DESIGN) | {"years": 60})
    markets = Market(firm).simulate(design.run(0))
    state, x, coupon, issued, failed = step_by_step(firm, design.run(0))
    equity, debt = firm.equity(x), firm.debt(x).value[:, state]
    premium = claim_returns(firm.economy, x, equity).premium[:, state]
    for name, size in (("actual", coupon), ("rescaled", 1 / x)):
        value, (moments, leverage) = size * equity.value[:, state], markets.portfolios[name]
        assert moments.premium[-1] == approx(np.average(premium, weights=value), rel=1e-3)
        assert leverage[-1] == approx(size @ debt / (size @ debt + value.sum()), rel=2e-3)
    assert markets.default_rate[-1] == approx(4 * failed.mean())

    def mean_spread(x, issued, state):
        return bond_spreads(firm, 10, x)[issued, 0, np.arange(len(x)), state].mean()

    spread, other, (issue, default, refinance) = (
        mean_spread(x, issued, state),
        1 - state,
        firm.policy,
    )
    again = x >= refinance[other]
    moved = np.where(again, issue[other], np.maximum(x, default[other]))
    jump = mean_spread(moved, np.where(again, other, issued), other) - spread
    exposure = (mean_spread(x * np.exp(1e-5), issued, state) - spread) / 1e-5
    variance = firm.economy.actual.exit_rate[state] * jump**2
    variance += (firm.economy.systematic_vol[state] * exposure) ** 2
    assert markets.spread[-1] == approx(spread, rel=1e-3)
    assert markets.spread_vol[-1] == approx(np.sqrt(variance), rel=0.01)


@pytest.mark.parametrize("state", [0, 1])
def test_realised_defaults_average_to_the_default_probability(firm, state):
    firm = at_leverage(firm, 0.7, same_growth=True)
    x, run, cohorts = firm.policy.issue[state], DESIGN.run(state), Cohorts.of(firm)
    start = Cohort(state, np.full(40, np.log(x)), np.full(40, state))
    shares = [np.isnan(cohorts.follow(run, start, 10).last.y).mean() for _ in range(3000)]
    realised = statistics.mean(shares)
    exact = default_claims(firm, 10, x).in_any_state().actual[0, 0, state]
    assert realised.error < 0.015 * exact
    assert realised.value == approx(exact, abs=3.5 * realised.error)


def test_a_cohort_has_the_target_leverage_and_its_firms_exact_spreads(firm):
    cohorts, targets = Cohorts.of(firm), np.linspace(0.25, 0.7, 200)
    run = Design(**vars(DESIGN) | {"burn_in": 50}).run(0)
    start = cohorts.match(run, targets)
    assert cohorts.leverage(start) == approx(targets, abs=0.01)
    followed = cohorts.follow(run, start, 3)
    state, y, issued = followed.last
    alive = np.flatnonzero(~np.isnan(y))
    exact = bond_spreads(firm, [5, 10, 15], np.exp(y[alive]))
    assert followed.survivors[-1] == len(alive)
    own = exact[issued[alive], :, np.arange(len(alive)), state]
    assert followed.spreads[-1] == approx(own.mean(axis=0), rel=0.01)


def test_slopes_and_correlations_are_numpys_and_blank_without_variation():
    x, y = np.random.default_rng(1).normal(size=(2, 50))
    assert statistics.slope(y, x) == approx(np.polyfit(x, y, 1)[0])
    assert statistics.correlation(y, x) == approx(np.corrcoef(x, y)[0, 1])
    assert np.isnan(statistics.slope(y, np.ones(50)))
    assert np.isnan(statistics.correlation(np.zeros(50), x))


def test_standard_errors_have_their_textbook_size_and_respect_economies():
    draws = np.random.default_rng(1).normal(size=900)
    median = statistics.quantile(draws, 0.5).error
    assert median == approx(np.sqrt(np.pi / 2 / 900), rel=0.3)
    assert statistics.quantile(np.tile(draws[:, None], 5), 0.5).error == approx(median)
    ratio = statistics.ratio_of_means(4 + draws, np.full(900, 2.0))
    assert ratio.error == approx(0.5 / 30, rel=0.1)


def test_the_dataset_holds_the_series_behind_the_tables():
    job = job_with(SMALL)
    frames = list(job.dataset("economies"))
    premium = np.mean([frame["premium_rescaled"].mean() for frame in frames])
    slope = np.mean([np.polyfit(f["volatility_actual"], f["spread"], 1)[0] for f in frames])
    assert job.table("cross_section").cell("premium", "rescaled") == approx(premium)
    assert job.table("comovement").cell("spread_total", "model") == approx(slope)


def test_the_premium_rises_ever_faster_with_the_markets_leverage():
    frame = job_with(SMALL).table("leverage_premium").frame
    slopes = np.diff(frame["premium"]) / np.diff(frame["leverage"])
    assert (slopes > 0).all()
    assert (np.diff(slopes) > 0).all()


def test_results_depend_on_the_seed_and_not_on_the_number_of_threads(monkeypatch):
    def figures(threads, seed):
        monkeypatch.setenv("NUMBA_NUM_THREADS", threads)
        job = job_with(SMALL | {"simulation.seed": seed})
        return np.concatenate([job.table(t).values[:, 0] for t in ("cross_section", "cohort")])

    first = figures("1", 1)
    assert np.array_equal(first, figures("3", 1))
    assert not np.array_equal(first, figures("1", 2))


@pytest.mark.parametrize("table", ["cross_section", "leverage_premium", "cohort", "history"])
def test_a_long_simulation_reports_progress_and_can_be_cancelled(table):
    job, seen = job_with({"simulation.economies": 1000}), []
    job.once(dynamic_optimum)
    job.monitor = Monitor(
        lambda done, _: seen.append(done), cancelled=lambda: max(seen, default=0) > 0
    )
    with pytest.raises(CancelledError):
        job.table(table)
    assert 0 < max(seen) < 0.05
