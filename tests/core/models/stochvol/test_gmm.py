"""Reading a CDS panel, and the fit on one simulated from known parameters."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from crisislab.core import InputError, NoSolutionError, load
from crisislab.core.engine.job import Job
from crisislab.core.models.stochvol.credit import default_curve, firm_cds
from crisislab.core.models.stochvol.equity import equity_of
from crisislab.core.models.stochvol.firm import firm_from
from crisislab.core.models.stochvol.gmm.fit import fit_constant, fit_stochastic
from crisislab.core.models.stochvol.gmm.pricing import Market, Pricer
from crisislab.core.models.stochvol.gmm.simulation import simulate
from crisislab.core.spec.units import PERCENT_AS_BP

FIRM = firm_from(load("stochvol").values)
TRUTH = {
    "correlation": -0.1,
    "mean_reversion": 1.9,
    "long_run_variance": 0.2493**2 * 4 / 1.9,
    "vol_of_variance": 0.3,
    "boundary": 0.6,
}


def history(firm=FIRM, months=84, noise=0.02):
    return simulate(firm, months, noise, np.random.default_rng(1))


def job_on(path, **data):
    return Job(load("stochvol", overrides={"data": {"panel": path, **data}}))


@pytest.fixture(scope="module")
def quotes():
    return pd.concat(Job(load("stochvol")).dataset("simulated_panel"), ignore_index=True)


@pytest.fixture(scope="module")
def fitted(quotes, tmp_path_factory):
    """The two simulated firms, and a third with too short a history."""
    path = tmp_path_factory.mktemp("panel") / "cds.csv"
    panel = pd.concat([quotes, quotes.head(10).assign(firm="Young Inc.")])
    panel.assign(rating=np.where(panel.firm == "Young Inc.", "A", "BBB")).to_csv(path, index=False)
    return job_on(path)


@pytest.fixture
def saved(tmp_path):
    def save(frame, data=None, **options):
        frame.to_csv(tmp_path / "cds.csv", index=False, **options)
        return job_on(tmp_path / "cds.csv", **(data or {}))

    return save


def test_panel_prices_match_a_solve_for_each_month():
    months = history(months=24)
    months = replace(
        months, rate=np.linspace(0.001, 0.055, 24), payout=np.linspace(0.03, 0.015, 24)
    )
    pricer = Pricer(Market(months), FIRM.risk_neutral, FIRM.boundary)
    variance = pricer.implied_variance()
    prices = pricer.prices(variance)
    assert prices[:, -1] == approx(months.equity_volatility)
    for t in (2, 9, 20):
        terms = {key: getattr(months, key)[t] for key in ("leverage", "rate", "payout")}
        firm = replace(
            FIRM, **terms, coupon=terms["rate"], start=variance[t] ** 0.5 / FIRM.volatility
        )
        cds = firm_cds(firm, default_curve(firm, firm.risk_neutral, 10))[4 * months.maturities - 1]
        assert prices[t, :-1] == approx(cds, rel=2e-3, abs=2e-6)
        assert prices[t, -1] == approx(equity_of(firm).volatility[0], rel=1e-3)


def test_exact_quotes_give_back_the_parameters():
    fit = fit_stochastic(Market(history(noise=1e-5)), False, lambda: None)
    assert fit.first_step.values == approx(TRUTH, abs=2e-3)
    assert fit.gmm.values == approx(TRUTH, abs=5e-3)


@pytest.mark.parametrize("table", ["gmm", "gmm_first_step"])
def test_noisy_quotes_give_estimates_near_the_truth_by_their_own_errors(fitted, table):
    found = fitted.table(table).frame.loc["firm_Firm 1"]
    for name, true in TRUTH.items():
        assert abs(found[name] - true) < 3 * found[f"{name}_se"]
    if table == "gmm_first_step":
        assert found.boundary_se < 0.005
        assert found.mean_reversion_se < 0.1


def test_j_keeps_the_true_model_and_rejects_constant_variance(fitted):
    true, false = (fitted.table(name).frame.loc["all"] for name in ("gmm", "gmm_black_cox"))
    assert (true.degrees, true.kept_1) == (1, 1)
    assert (false.degrees, false.kept_1) == (5, 0)


def test_constant_variance_is_recovered_and_kept_where_it_is_true():
    months = history(replace(FIRM, vol_of_variance=0.0, variance_premium=0.0, leverage=0.3))
    noise = 0.02 * np.random.default_rng(2).standard_normal(len(months.dates))
    noisy = replace(months, equity_volatility=months.equity_volatility * (1 + noise))
    fit = fit_constant(Market(noisy), lambda: None)
    assert fit.gmm.values == approx({"volatility": 0.2493, "boundary": 0.6}, rel=0.01)
    assert fit.test.p_value > 0.01


def test_the_papers_two_passes_have_two_degrees_of_freedom_and_a_warning(quotes, saved):
    table = saved(quotes[quotes.firm == "Firm 1"], {"variance": "two-pass"}).table("gmm")
    assert table.cell("firm_Firm 1", "degrees") == 2
    assert table.cell("firm_Firm 1", "boundary") > 0.8  # The truth is 0.6.
    assert "biased" in table.warnings[0]


def test_groups_average_their_firms_and_a_short_history_is_named(fitted):
    table = fitted.table("gmm")
    found = table.frame
    mean = found.boundary[["firm_Firm 1", "firm_Firm 2"]].mean()
    assert [found.boundary["all"], found.boundary["rating_BBB"]] == approx([mean, mean])
    assert np.isnan([found.boundary_se["all"], found.boundary["firm_Young Inc_"]]).all()
    assert "Young Inc. has no solution. It has 10 complete months" in table.warnings[0]


def test_pricing_errors_are_those_of_the_fitted_panel(fitted):
    table = fitted.table("gmm_errors")
    months = next(fitted.dataset("fitted_panel"))
    data, model = (
        months.filter(regex=f"^cds.*_{end}$").to_numpy() for end in ("observed", "black_cox")
    )
    row = table.frame.loc["black_cox_firm_Firm 1"]
    assert 100 * row.cds_mean == approx((model - data).mean())
    assert row.cds_absolute_relative == approx(100 * np.abs(model / data - 1).mean())
    assert table.cell("firm_Firm 1", "cds_absolute") < row.cds_absolute / 2
    assert table.cell("first_step_all", "cds_absolute_relative") < 3  # The quotes are off by 2%.
    assert [len(chart.series[0].x) for chart in table.charts] == [84, 84]


def test_spreads_of_a_panel_are_stored_in_percent_and_drawn_in_basis_points(fitted):
    panel, errors = fitted.table("panel"), fitted.table("gmm_errors")
    in_bp = {
        column.unit for column in (*panel.columns, *errors.columns) if column.unit.shown == "bp"
    }
    assert in_bp == {PERCENT_AS_BP}
    assert panel.charts[0].series[0].y[0] == approx(100 * panel.cell("all", "cds_1y"))


def test_a_panel_reads_the_same_in_other_units_order_and_punctuation(quotes, saved):
    clean = saved(quotes).table("panel").frame
    assert 100 * clean.cds_5y["firm_Firm 2"] == approx(quotes["cds_5y (bp)"][84:].mean())
    bare = quotes.rename(columns=lambda name: name.split(" (")[0].upper())
    bare[["LEVERAGE", "RECOVERY"]] /= 100
    shuffled = bare.sort_values(["FIRM", "DATE"], ascending=[True, False])
    other = saved(shuffled, sep=";", decimal=",", encoding="utf-16").table("panel").frame
    pd.testing.assert_frame_equal(other, clean)


def test_short_spreads_take_the_unit_of_the_five_year_one(quotes, saved):
    bare = quotes.rename(columns=lambda name: name.removesuffix(" (bp)")).assign(cds_1y=1.5)
    assert 100 * saved(bare).table("panel").cell("all", "cds_1y") == approx(1.5)


def test_gaps_and_missing_columns_are_noted(quotes, saved):
    gappy = quotes.drop(columns=["payout (%)", "cds_2y (bp)"])
    gappy.loc[3, "leverage (%)"] = np.nan
    table = saved(gappy).table("panel")
    assert table.cell("firm_Firm 1", "months") == 83
    assert any("firm.payout = 0.06" in note for note in table.notes)
    assert any("gap: 1 of 168" in note for note in table.notes)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda q: q.drop(columns=["cds_1y (bp)", "cds_2y (bp)"]), "5 maturities; found 4"),
        (lambda q: q.drop(columns="leverage (%)"), "leverage"),
        (lambda q: q.drop(columns="firm"), ":86: date: .* repeats a date for this firm"),
        (
            lambda q: q.assign(**{"leverage (%)": q["leverage (%)"].mask(q.index == 0, 120)}),
            ":2: .*not between 0.1% and 99.9%",
        ),
        (lambda q: q.assign(**{"cds_3y (bp)": -5}), "not between 0%"),
        (lambda q: q.assign(**{"rate (%)": np.nan}), "No row has all its figures"),
    ],
)
def test_faults_in_the_panel_are_named(quotes, saved, spoil, words):
    with pytest.raises(InputError, match=words):
        saved(spoil(quotes)).table("panel")


def test_a_panel_with_no_usable_firm_is_refused(quotes, saved):
    with pytest.raises(NoSolutionError) as refusal:
        saved(quotes.head(12)).table("gmm")
    assert refusal.value.reason == "too-few-months"
