"""The tables against reference figures, each to its stated tolerance.

The reference is a separate, unpublished implementation by this project. It also uses finite
differences; `test_second_methods` has the checks by other methods.
"""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx

from crisislab.core import load
from crisislab.core.engine.job import Job
from crisislab.core.engine.published import published_figures
from crisislab.core.models.stochvol.calibration import Calibrator, ratings_from

RATINGS = ("Aaa", "Aa", "A", "Baa", "Ba", "B")


@cache
def job(name):
    return Job(load(name))


def frame(name, table, overrides=None):
    return (Job(load(name, overrides=overrides)) if overrides else job(name)).table(table).frame


def numbers(text):
    return [float(word) for word in text.split()]


def spreads(text):
    """In basis points."""
    return approx(numbers(text), abs=0.5, rel=0.005)


def calibrators(overrides=None):
    return [Calibrator(each) for each in ratings_from(load("stochvol", overrides=overrides).values)]


@pytest.mark.parametrize(
    ("scenario", "volatilities", "tolerance", "printed"),
    [
        (
            "stochvol",
            "31.48 27.64 24.72 24.93 32.11 40.20",
            0.05,
            "66.3 75.0 94.5 161.7 375.9 619.6",
        ),
        (
            "stochvol-4-year",
            "34.89 33.32 28.59 27.87 34.38 41.42",
            0.05,
            "18.4 60.8 75.2 153.7 465.2 887.1",
        ),
        ("stochvol-1-year", "52.88 39.27 39.14 43.66 49.66", 0.1, "18.7 0.2 58.8 334.4 1089.8"),
    ],
)
def test_table_2_1(scenario, volatilities, tolerance, printed):
    table = frame(scenario, "calibration")
    assert list(table.volatility) == approx(numbers(volatilities), abs=tolerance)
    assert list(100 * table.printed) == spreads(printed)
    assert list(100 * (table.spread - table.printed)) == approx([15.4] * len(table), abs=0.05)
    targets = job(scenario).values.numbers("targets.default_probability")
    assert list(table.pd_p / 100) == approx(targets, rel=1e-4)


@pytest.mark.parametrize(
    ("counterfactual", "volatilities", "tolerance", "printed"),
    [
        (
            "black-cox",
            "31.87 27.97 24.91 24.73 30.96 38.14",
            0.02,
            "-5.9 -2.6 4.4 30.7 153.7 351.4",
        ),
        (
            "random-only",
            "31.71 27.81 24.76 24.63 30.95 38.17",
            0.05,
            "-6.0 -2.8 4.0 30.3 153.4 351.2",
        ),
        (
            "no-premium",
            "31.41 27.51 24.47 24.39 30.80 38.08",
            0.05,
            "-6.1 -3.0 3.7 29.8 153.0 350.9",
        ),
        (
            "no-asymmetry",
            "31.78 27.94 25.01 25.18 32.28 40.31",
            0.05,
            "67.6 76.4 96.3 163.8 378.1 621.7",
        ),
        (
            "at-maturity",
            "33.96 30.19 27.49 28.69 40.28 55.77",
            0.05,
            "53.3 59.8 75.4 133.0 337.6 593.6",
        ),
    ],
)
def test_tables_2_2_and_2_7_a(counterfactual, volatilities, tolerance, printed):
    column = frame("stochvol", "counterfactuals")[counterfactual]
    assert [column[f"volatility_{r}"] for r in RATINGS] == approx(
        numbers(volatilities), abs=tolerance
    )
    assert [100 * column[f"printed_{r}"] for r in RATINGS] == spreads(printed)


def test_table_2_2_a_with_no_debt_premium():
    overrides = {"variance.volatility": 0, "calibration.debt_premium": "zero"}
    table = frame("stochvol", "calibration", overrides)
    assert list(table.volatility) == approx(
        numbers("31.87 27.97 24.90 24.61 30.02 35.18"), abs=0.02
    )
    assert list(100 * table.printed) == spreads("-5.9 -2.6 4.3 29.6 139.6 300.8")


def test_table_2_7_b():
    table = frame("stochvol-4-year", "calibration", {"debt.default": "at-maturity"})
    assert list(table.volatility) == approx(
        numbers("36.68 35.56 30.82 30.72 40.22 53.00"), abs=0.05
    )
    assert list(100 * table.printed) == spreads("11.8 46.2 57.2 120.2 383.7 771.5")


def test_table_2_3():
    ten, four = (frame(name, "five_targets") for name in ("stochvol", "stochvol-4-year"))
    assert list(-ten.variance_premium) == approx(numbers("2.06 2.26 2.35 2.33 1.75 1.12"), abs=0.02)
    assert list(-four.variance_premium) == approx(
        numbers("2.54 2.14 2.27 2.13 1.47 0.39"), abs=0.02
    )
    assert list(ten.ratio_3m) == approx(numbers("1.409 1.459 1.482 1.477 1.334 1.200"), abs=0.01)
    assert list(100 * ten.printed) == approx(list(100 * ten.market), abs=0.01)


def test_the_papers_six_target_solution_misses_its_default_targets():
    solution = zip(
        calibrators(),
        numbers("21.6 21.3 21.3 21.5 25.8 37.6"),
        numbers("2.34 2.14 2.16 1.92 1.68 1.26"),
        numbers("7.693 6.668 5.382 5.001 3.572 1.460"),
        strict=True,
    )
    figures = []
    for calibrator, volatility, premium, long_run_ratio in solution:
        firm = replace(
            calibrator.rating.firm,
            volatility=volatility / 100,
            variance_premium=-premium,
            mean_reversion=premium * long_run_ratio / (long_run_ratio - 1),
            debt_premium=calibrator.rating.spread,
        )
        measures = calibrator.default_probability, calibrator.spread, calibrator.equity_volatility
        figures.append([100 * measure(firm) for measure in measures])
    default, spread, equity = np.array(figures).T
    assert default == approx(numbers("0.008 0.075 0.464 1.719 8.897 40.66"), rel=0.01, abs=0.001)
    assert 100 * spread == spreads("119.2 150.1 191.0 244.6 347.2 459.8")
    assert equity == approx(numbers("24.23 25.73 28.52 32.23 42.41 69.13"), abs=0.1)


@pytest.mark.parametrize("reversion", [0.25, 1, 4])
def test_the_default_target_keeps_speculative_equity_far_too_volatile(reversion):
    overrides = {
        "variance.risk_price": 0,
        "variance.mean_reversion": reversion,
        "calibration.debt_premium": "market",
    }
    ba, b = (each.equity_volatility(each.four_targets()) for each in calibrators(overrides)[-2:])
    assert ba > 0.55
    assert b > 0.73


def test_table_2_12():
    cases = [each.case for each in published_figures("stochvol") if each.table == "equity"]
    double_a = {
        "variance": {"correlation": -0.54, "mean_reversion": 0.8, "volatility": 0.36},
        "firm": {"leverage": 0.2581, "payout": 0.0136, "volatility": 0.064**0.5},
        "debt.boundary": 0.62,
    }
    cases.insert(1, cases[0].with_overrides(double_a))
    tables = [Job(case).table("equity") for case in cases]
    asymmetry = [-table.cell("asymmetry", "model") for table in tables]
    assert asymmetry == approx(numbers("0.61 0.60 0.61 0.70 0.68 0.88"), abs=0.02)
    with_variance = [-table.cell("variance_correlation", "model") for table in tables]
    assert [min(with_variance), max(with_variance)] == approx([0.45, 0.63], abs=0.01)


@pytest.mark.parametrize(
    ("row", "expected", "tolerance"),
    [
        ("black_cox", "1.03 24.22 53.12 64.23", 0.02),
        ("vol_of_variance_1", "2.99 28.39 55.74 65.86", 0.1),
        ("vol_of_variance_2", "8.68 34.77 58.94 67.65", 0.1),
        ("correlation_1", "2.14 25.80 53.64 64.44", 0.1),
        ("correlation_2", "5.19 33.69 59.90 68.66", 0.1),
        ("correlation_3", "9.71 41.83 66.04 72.79", 0.1),
        ("risk_price_1", "7.33 52.81 87.75 95.21", 0.2),
        ("risk_price_2", "37.37 142.74 178.25 170.03", 0.2),
    ],
)
def test_figures_2_1_to_2_3(row, expected, tolerance):
    found = frame("stochvol-figures", "statics").loc[row]
    assert list(100 * found) == approx(numbers(expected), abs=tolerance)


def test_the_printed_sign_of_the_premium_would_leave_baa_two_basis_points():
    table = frame("stochvol", "spreads", {"variance.risk_price": -7, "firm.volatility": 0.253})
    assert 100 * table.printed["10y"] == approx(2, abs=0.5)


def test_the_papers_premium_for_aaa_gives_nearly_twice_its_spread():
    aaa = calibrators({"variance.risk_price": 2.55 / 0.3, "calibration.debt_premium": "market"})[0]
    assert 1e4 * aaa.spread(aaa.four_targets()) == approx(118, abs=0.6)


def test_a_boundary_at_face_value_would_give_baa_four_times_its_default_rate():
    table = frame("stochvol", "defaults", {"debt.boundary": 1, "firm.volatility": 0.253})
    assert table.p["10y"] == approx(19, abs=0.5)


def test_the_scenarios_firm_is_the_calibrated_baa_firm():
    baa, shared = frame("stochvol", "calibration").loc["Baa"], frame("stochvol", "comparable").model
    assert 100 * shared.spread_10y == approx(100 * baa.spread, abs=0.05)
    assert shared.pd_10y == approx(4.39, abs=0.005)
    assert shared.q_over_p == approx(frame("stochvol", "defaults").q_over_p["5y"], rel=1e-3)


def test_the_headline_shows_table_2_1_a_until_a_parameter_changes():
    assert "calibration" in job("stochvol").scenario.declaration.headlines
    assert job("stochvol").table("calibration").published["Baa", "printed"] == 1.598
    assert (
        not Job(load("stochvol", overrides={"variance.volatility": 0}))
        .table("calibration")
        .published
    )


@pytest.mark.parametrize(
    ("name", "row", "column", "point"),
    [
        ("spreads", "20y", "bond", -1),
        ("calibration", "Aaa", "spread", 0),
        ("counterfactuals", "spread_Aaa", "baseline", 0),
        ("statics", "black_cox", "20y", -1),
    ],
)
def test_spreads_are_stored_in_percent_and_drawn_in_basis_points(name, row, column, point):
    table = job("stochvol").table(name)
    assert table.charts[0].y_label.endswith("bp")
    assert table.charts[0].series[0].y[point] == approx(100 * table.cell(row, column))


def test_every_table_stores_a_spread_as_the_comparable_one_does():
    shared = frame("stochvol", "comparable").model
    assert frame("stochvol", "spreads").bond["10y"] == approx(shared.spread_10y, rel=1e-3)
    assert frame("stochvol", "counterfactuals").baseline.bond == approx(shared.spread_10y)
    assert frame("stochvol", "equity").model.spread_perpetual == approx(shared.spread_perpetual)
    for output in job("stochvol").scenario.declaration.outputs:
        if not output.needs:
            table = job("stochvol").table(output.name)
            assert all(table.unit(row, column).symbol != "bp" for row, column, _ in table.results())


def test_every_published_figure_has_a_cell():
    for block in published_figures("stochvol"):
        table = job(block.scenario if block.scenario == "stochvol-1-year" else "stochvol").table(
            block.table
        )
        assert all(np.isfinite(table.cell(row, block.column)) for row in block.values)


def test_six_targets_keep_five_and_name_the_ratings_that_miss_the_sixth():
    table = job("stochvol").table("six_targets")
    found = table.frame
    assert list(found.pd_p) == approx(numbers("0.77 0.99 1.55 4.39 20.63 43.91"), rel=1e-4)
    assert 100 * found.spread_miss.abs().max() < 0.01
    assert abs(found.equity_miss["A"]) < 0.01
    assert found.equity_miss["B"] > 15
    assert "No solution meets all six targets of Aaa, Aa, Baa, Ba, B." in table.warnings[0]


@pytest.mark.parametrize(
    ("name", "key", "words"),
    [
        ("defaults", "black_cox", "(Q)"),
        ("defaults", "at_maturity", "(Q)"),
        ("calibration", "pd_p", "Cum. default (P)"),
        ("counterfactuals", "pd_q", "10y default (Q)"),
    ],
)
def test_a_label_gives_a_period_or_measure_that_could_be_mistaken(name, key, words):
    found = job("stochvol").table(name)
    assert words in {each.key: each.label for each in (*found.rows, *found.columns)}[key]
