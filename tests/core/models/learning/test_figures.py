"""The tables against reference figures, each to its stated tolerance.

The figures come from a separate, unpublished implementation by this project. It collocates the log
wealth-consumption ratio on an unstretched grid, and was itself checked against finite differences
and simulation.
"""

import pytest
from pytest import approx

from crisislab.core import load, run
from crisislab.core.engine.job import Job
from crisislab.core.engine.published import published_figures


@pytest.fixture(scope="module")
def job():
    return Job(load("learning"))


def summary(overrides):
    return run(load("learning", overrides)).tables["summary"].frame["model"]


@pytest.mark.parametrize(
    ("row", "expected"),
    {
        "long_run_belief": approx(0.66679, abs=1e-5),
        "short_rate": approx(1.3079, abs=0.002),
        "short_rate_alone": approx(1.8177, abs=0.002),
        "wealth": approx(85.319, abs=0.02),
        "consumption_price": approx(0.56345, abs=5e-4),
        "liquidity_price": approx(0.43960, abs=5e-4),
        "premium": approx(3.4513, abs=0.005),
        "premium_liquidity": approx(1.0171, abs=0.005),
        "volatility": approx(4.9008, abs=0.005),
        "multiple": approx(16.821, rel=1e-3),
        "perpetuity": approx(58.261, rel=1e-3),
        "index_premium": approx(10.58, abs=0.02),
        "index_volatility": approx(18.48, abs=0.02),
        "index_premium_alone": approx(6.95, abs=0.02),
        "index_volatility_alone": approx(16.53, abs=0.02),
        "default_claim": approx(0.67607, rel=1e-3),
        "debt": approx(5.3872, rel=1e-3),
        "equity": approx(9.2927, rel=1e-3),
        "spread": approx(2.924, abs=0.005),
        "spread_liquidity": approx(1.209, abs=0.005),
        "spread_over_rate": approx(3.333, abs=0.005),
        "levered_premium": approx(28.70, abs=0.05),
    }.items(),
)
def test_the_headline_holds_the_figures_at_the_papers_belief(job, row, expected):
    assert job.scenario.declaration.headlines == ("summary",)
    assert job.table("summary").cell(row, "model") == expected


@pytest.mark.parametrize(
    ("table", "column", "expected", "tolerance"),
    [
        ("rates", "short_rate", {0: 1.7415, 30: 1.3459, 50: 1.1152, 90: 2.513, 100: 3.3165}, 0.002),
        ("rates", "wealth", {0: 82.723, 100: 87.397}, 0.02),
        ("spreads", "spread", {0: 3.057, 50: 2.982, 100: 2.704}, 0.005),
        ("spreads", "spread_over_rate", {0: 3.017, 50: 3.574, 100: 1.154}, 0.005),
        ("firm", "levered_premium", {0: 1.49, 100: 1.34}, 0.05),
    ],
)
def test_figures_against_the_belief(job, table, column, expected, tolerance):
    found = {belief: job.table(table).cell(f"belief_{belief}", column) for belief in expected}
    assert found == approx(expected, abs=tolerance)


def test_yields_rise_with_maturity_at_a_low_belief_and_fall_at_a_high_one(job):
    yields = job.table("yields").frame.loc[["1y", "5y", "10y", "30y"]]
    assert list(yields["belief_30"]) == approx([1.501, 1.638, 1.671, 1.696], abs=0.002)
    assert list(yields["belief_90"]) == approx([2.308, 2.045, 1.908, 1.778], abs=0.002)


def test_a_precise_signal_multiplies_the_premium(job):
    column = job.table("counterfactuals").frame["precise-signal"]
    levels = column[["premium", "volatility", "short_rate"]]
    assert list(levels) == approx([16.107, 9.520, -5.020], abs=0.02)
    assert list(column[["premium_ratio", "volatility_ratio"]]) == approx([4.667, 1.943], abs=0.01)


def test_an_exact_third_of_the_noise_multiplies_it_less():
    third = {"liquidity.consumption_loading": 0.0418 / 3, "liquidity.volatility": 0.1873 / 3}
    ratios = (summary(third) / summary({}))[["premium", "volatility"]]
    assert list(ratios) == approx([3.887, 1.784], abs=0.01)


def test_power_utility_has_a_negative_premium_and_leaves_liquidity_unpriced(job):
    column = job.table("counterfactuals").frame["power-utility"]
    assert list(column[["premium", "short_rate"]]) == approx([-3.8734, 26.0212], abs=0.01)
    assert list(column[["liquidity_price", "wealth"]]) == approx([0, 5.12427], abs=1e-4)


def test_the_counterfactual_without_liquidity_is_the_consumption_only_economy(job):
    column, base = job.table("counterfactuals").frame["no-liquidity"], summary({})
    for key in ("short_rate", "index_premium", "index_volatility", "spread"):
        assert column[key] == base[f"{key}_alone"]
    assert column["spread_liquidity"] == column["premium_liquidity"] == 0


def test_the_printed_formulas_more_than_halve_the_spread_and_are_flagged():
    table = run(load("learning", {"firm.formulas": "printed"})).tables["summary"]
    found = table.frame["model"][["spread", "spread_liquidity"]]
    assert list(found) == approx([1.285, 0.667], abs=0.005)
    assert "as printed" in table.warnings[0]


def test_every_published_figure_has_its_cell_and_goes_when_the_belief_moves():
    for block in published_figures("learning"):
        shown = Job(block.case).table(block.table).published
        assert {row: shown[row, block.column] for row in block.values} == block.values
    moved = Job(load("learning", {"view.belief": 0.5})).table("summary")
    assert list(moved.published) == [("long_run_belief", "model")]


def test_the_comparable_table_repeats_the_other_tables(job):
    shared, own = job.table("comparable").frame["model"], job.table("summary").frame["model"]
    assert shared["spread_perpetual"] == own["spread"]
    assert shared["equity_premium"] == own["index_premium"]
    assert shared["leverage"] == approx(100 * own["debt"] / (own["debt"] + own["equity"]))
    defaults = job.table("defaults").frame
    assert shared["pd_10y"] == defaults["p"]["10y"]
    assert shared["q_over_p"] == approx(defaults["q"]["5y"] / defaults["p"]["5y"])
