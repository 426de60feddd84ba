"""Results at the paper's parameters agree with an independent implementation.

That is a separate, unpublished implementation by this project, and the figures below are its
results, not the paper's. It uses the same closed forms and Laplace inversion, so it checks the code
rather than the method; twostate/test_passage.py checks the method by finite differences.
"""

import pytest
from cycles_cases import SMALL, job_with, paper
from pytest import approx

from crisislab.core.engine.published import published_figures


def row(table, key):
    return paper().table(table).frame.loc[key]


@pytest.mark.parametrize(
    ("key", "figures", "tolerance"),
    [
        ("static_coupon", [1.18311, 1.62216], {"rel": 5e-4}),
        ("static_default", [0.14968, 0.13604], {"rel": 5e-4}),
        ("dynamic_coupon", [0.7065, 1.2447], {"rel": 3e-3}),
        ("dynamic_refinance", [3.1107, 2.4985], {"rel": 3e-3}),
        ("dynamic_default", [0.13971, 0.12679], {"rel": 5e-4}),
        ("dynamic_value", [90.361, 104.089], {"rel": 5e-4}),
        ("static_spread", [0.9413, 1.0870], {"abs": 0.002}),
        ("dynamic_spread", [0.8891, 1.0433], {"abs": 0.002}),
    ],
)
def test_policies(key, figures, tolerance):
    assert list(row("policies", key)) == approx(figures, **tolerance)


def test_recovery():
    rates = [row("recovery", f"rate_{state}")["dynamic"] for state in ("recession", "boom")]
    assert rates == approx([28.2, 40.0], abs=0.2)


@pytest.mark.parametrize(
    ("table", "key", "column", "figure", "tolerance"),
    [
        ("premium", "unlevered_premium", "static", 1.911, 0.002),
        ("premium", "premium", "static", 3.078, 0.005),
        ("premium", "volatility", "static", 40.524, 0.005),
        ("premium", "sharpe", "static", 7.595, 0.005),
        ("premium", "leverage", "static", 42.515, 0.005),
        ("premium", "premium", "dynamic", 2.662, 0.005),
        ("premium", "volatility", "dynamic", 35.392, 0.02),
        ("premium", "sharpe", "dynamic", 7.521, 0.005),
        ("premium", "leverage", "dynamic", 28.738, 0.02),
        ("decomposition", "no_options", "premium", 3.189, 0.005),
        ("decomposition", "no_options", "leverage", 40.771, 0.04),
        ("decomposition", "default_only", "premium", 2.695, 0.005),
        ("decomposition", "default_only", "leverage", 33.791, 0.04),
        ("decomposition", "mm", "premium", 2.340, 0.005),
        ("cross_section", "premium", "actual", 2.80, 0.1),
        ("cross_section", "volatility", "actual", 18.3, 0.6),
        ("cross_section", "leverage", "actual", 32.1, 1.3),
        ("cross_section", "premium", "rescaled", 3.03, 0.1),
        ("cross_section", "volatility", "rescaled", 19.8, 0.6),
        ("cross_section", "leverage", "rescaled", 39.7, 1.3),
    ],
)
def test_table_vi(table, key, column, figure, tolerance):
    assert row(table, key)[column] == approx(figure, abs=tolerance)


def test_the_simulation_has_the_standard_errors_of_the_independent_one():
    errors = paper().table("cross_section").frame["rescaled_se"]
    assert list(errors[["premium", "volatility", "leverage"]]) == approx(
        [0.02, 0.13, 0.3], rel=0.35
    )


@pytest.mark.parametrize(
    ("panel", "structure", "years", "figures"),
    [
        ("calibrated", "static", 5, [0.4258, 2, 2.854, 1.564, 0.914]),
        ("calibrated", "dynamic", 5, [0.4432, 2, 2.856, 1.565, 0.914]),
        ("calibrated", "static", 10, [0.6381, 5, 7.185, 1.707, 0.842]),
        ("calibrated", "dynamic", 10, [0.6646, 5, 7.179, 1.706, 0.842]),
        ("optimal", "static", 5, [0.1291, 0.504, 0.782, 1.708, 0.912]),
        ("optimal", "static", 10, [0.5692, 4.335, 6.330, 1.737, 0.841]),
        ("optimal", "dynamic", 5, [0.1772, 0.689, 1.051, 1.678, 0.912]),
        ("optimal", "dynamic", 10, [0.6839, 5.182, 7.410, 1.698, 0.842]),
    ],
)
def test_table_iii(panel, structure, years, figures):
    keys = [f"{panel}_{name}_{years}y" for name in ("spread", "pd", "claim", "q_over_p", "time")]
    assert [row("credit", key)[structure] for key in keys] == approx(figures, rel=0.005)


@pytest.mark.parametrize(
    ("key", "figures", "tolerance"),
    [
        ("spread_perpetual", [92.99, 110.53, 101.14], 0.1),
        ("leverage", [87.72, 113.31, 100.00], 0.05),
        ("spread_5y", [42.36, 197.88, 89.16], 0.3),
        ("spread_10y", [63.79, 143.79, 93.76], 0.3),
        ("spread_15y", [74.03, 129.03, 95.78], 0.3),
        ("pd_5y", [37.29, 206.01, 82.89], 0.3),
        ("pd_10y", [60.31, 149.15, 92.62], 0.3),
        ("pd_15y", [72.14, 132.05, 95.77], 0.3),
        ("claim_5y", [41.41, 198.59, 87.74], 0.3),
        ("claim_10y", [62.84, 142.84, 92.21], 0.3),
        ("claim_15y", [73.26, 127.46, 94.13], 0.3),
        ("q_over_p_10y", [107.23, 95.21, 101.98], 0.1),
        ("time_10y", [97.17, 100.59, 97.62], 0.1),
    ],
)
def test_table_v(key, figures, tolerance):
    assert list(row("path_dependence", key))[1:] == approx(figures, abs=tolerance)


def test_every_published_figure_names_a_cell():
    small = job_with(SMALL)
    for block in published_figures("cycles"):
        frame = small.table(block.table).frame
        assert block.column in frame.columns
        assert set(block.values) <= set(frame.index)
