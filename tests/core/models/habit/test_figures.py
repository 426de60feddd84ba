"""The tables against reference figures, each to its tolerance.

The reference is a separate, unpublished implementation by this project. It takes its stationary
moments from many short simulated paths, where the product uses a few long ones. Spreads are stored
in percent; `bp` takes a figure and its tolerance in basis points.
"""

import numpy as np
import pytest
from pytest import approx

from crisislab.core import load, run
from crisislab.core.engine.job import Job
from crisislab.core.engine.published import published_figures
from crisislab.core.models.habit.bonds import Bonds, Rating, price
from crisislab.core.models.habit.economy import Economy
from crisislab.core.models.habit.outputs.sample import sample


def bp(figure, tolerance):
    return approx(figure / 100, abs=tolerance / 100)


@pytest.fixture(scope="module")
def job():
    return Job(load("habit"))


FIGURES = {
    ("state", "mean"): {
        "riskless_price": approx(0.80016, abs=1e-5),
        "alpha1": approx(0.365600, abs=1e-6),
        "alpha2": approx(13.431518, abs=1e-6),
        "alpha3": approx(-0.049676, abs=1e-6),
        "alpha4": approx(0.638875, abs=1e-6),
        "spread_Baa": bp(148.48, 0.01),
        "spread_Aaa": bp(9.05, 0.01),
        "short_rate": approx(4.03, abs=0.005),
    },
    ("state", "on_view"): {"intensity_ratio": approx(4.189, abs=0.001)},
    ("summary", "model"): {
        "spread_Baa": bp(126.9, 1),
        "spread_Aaa": bp(7.68, 0.06),
        "surplus_mean": approx(0.0374, abs=0.0002),
        "loss_sd": approx(9.20, abs=0.2),
        "loss_autocorrelation": approx(0.670, abs=0.01),
        "loss_above_one": approx(0.5, abs=0.05),
        "short_rate": approx(0.29, abs=0.1),
        "equity_premium": approx(7.31, abs=0.15),
        "jump_share": approx(32.3, abs=0.5),
        "diffusive_volatility": approx(17.45, abs=0.2),
        "equity_volatility": approx(19.19, abs=0.2),
        "intensity_ratio": approx(3.07, abs=0.03),
    },
    ("counterfactuals", "baseline"): {"gap_mean": bp(119.3, 1), "gap_sd": bp(47.4, 2)},
    ("counterfactuals", "constant-loss"): {"gap_mean": bp(44.88, 0.3), "gap_sd": bp(6.98, 0.3)},
    ("counterfactuals", "constant-habit"): {"gap_mean": bp(41.64, 0.1), "gap_sd": bp(1.97, 0.05)},
    ("counterfactuals", "constant-both"): {"gap_mean": bp(20.98, 0.01), "gap_sd": 0},
    ("term_structure", "gap"): {
        "1y": bp(114.7, 1),
        "3y": bp(118.0, 1),
        "7y": bp(119.5, 1),
        "10y": bp(119.5, 1),
    },
    ("spreads", "spread_Aaa"): {"surplus_100": bp(5.16, 0.01), "surplus_10": bp(19.45, 0.01)},
    ("premia", "premium_Baa"): {
        "surplus_2": bp(484.1, 0.1),
        "surplus_10": bp(540.5, 0.1),
        "surplus_60": bp(187.3, 0.1),
    },
    ("idiosyncratic", "spread"): {
        "share_5": bp(121.8, 1),
        "share_50": bp(75.4, 1),
        "share_100": bp(22.1, 1),
    },
    ("sensitivity", "gap_mean"): {
        "habit_sensitivity_70": approx(0.98, rel=0.03),
        "habit_sensitivity_130": approx(1.38, rel=0.03),
        "loss_sensitivity_70": approx(0.96, rel=0.03),
        "loss_sensitivity_130": approx(1.42, rel=0.03),
        "disaster_size_70": approx(0.75, rel=0.03),
        "disaster_size_130": approx(1.79, rel=0.03),
    },
    ("skews", "skew_10"): {
        "mean": approx(8.6, abs=0.3),
        "surplus_2": approx(11.6, abs=0.2),
        "surplus_20": approx(2.9, abs=0.2),
        "surplus_60": approx(5.9, abs=0.2),
        "surplus_90": approx(11.5, abs=0.2),
    },
    ("disasters", "skew"): {"fall_0": approx(2.1, abs=0.3), "fall_15": approx(8.6, abs=0.3)},
    ("calibration", "model"): {"disaster_loss": approx(102.5, abs=0.05)},
}


@pytest.mark.parametrize(("table", "column"), FIGURES)
def test_the_tables_hold_the_independent_figures(job, table, column):
    expected = FIGURES[table, column]
    assert {row: job.table(table).cell(row, column) for row in expected} == expected


def test_recovery_at_maturity_has_its_own_figures():
    tables = run(load("habit", {"loss.recovery": "terminal"}), ["state", "counterfactuals"]).tables
    spreads = tables["state"].frame["mean"][["spread_Baa", "spread_Aaa"]]
    assert list(spreads) == [bp(120.80, 0.01), bp(7.36, 0.01)]
    assert tables["counterfactuals"].frame.loc[["gap_mean", "gap_sd"]].to_dict("list") == {
        "baseline": [bp(95.9, 1), bp(31.3, 2)],
        "constant-loss": [bp(58.8, 0.3), bp(16.3, 0.3)],
        "constant-habit": [bp(31.42, 0.1), bp(0.51, 0.05)],
        "constant-both": [bp(23.58, 0.01), 0],
    }


@pytest.mark.parametrize(("maturity", "spread"), [(1, 158.40), (10, 138.23)])
def test_the_spread_at_the_mean_state_falls_with_maturity(maturity, spread):
    table = Job(load("habit", {"view.maturity": maturity})).table("state")
    assert table.cell("spread_Baa", "mean") == bp(spread, 0.01)


def test_long_bonds_without_a_positive_price_are_counted_and_flagged(job):
    economy, state, baa = Economy.read(job.values), job.once(sample), Rating("Baa", 0.00365, 0)
    claims = (Bonds(economy, years, "face-value").claim(baa) for years in (20, 30))
    shares = [100 * np.mean(price(claim, state) <= 0) for claim in claims]
    assert shares == approx([0.25, 1], rel=0.1)
    (warning,) = job.table("term_structure").warnings
    assert f"30-year Baa in {shares[1]:.3g}% of states" in warning


def test_table_2a_is_a_headline_with_the_papers_figures_beside_it(job):
    assert "counterfactuals" in job.scenario.declaration.headlines
    assert job.table("counterfactuals").published["gap_mean", "constant-both"] == 0.23
    assert list(job.table("summary").frame.loc["gap_mean", ["paper", "data"]]) == [1.07, 0.885]


def test_every_published_figure_has_its_cell(job):
    for block in published_figures("habit"):
        if not job.scenario.declaration.output(block.table).needs:
            table = (Job(block.case) if block.set else job).table(block.table)
            assert np.isfinite([table.cell(row, block.column) for row in block.values]).all()
            assert block.apply_to(block.case if block.scenario else job.scenario)


def test_the_comparable_table_repeats_the_other_tables(job):
    shared = job.table("comparable").frame["model"]
    assert shared["spread_7y"] == job.table("term_structure").cell("7y", "spread_Baa")
    assert shared["pd_5y"] == job.table("calibration").cell("pd_Baa", "model")
    assert shared["equity_premium"] == approx(job.table("summary").cell("equity_premium", "model"))
    assert shared["skew"] == approx(job.table("skews").cell("mean", "skew_10"))
    assert "leverage" not in shared
