"""The tables against reference figures, each to its stated tolerance. Pairs are by state.

The figures come from a separate, unpublished implementation by this project, which finds the filing
boundaries by another search and was itself checked against finite differences.
"""

import math
from functools import cache

import numpy as np
import pytest
from pytest import approx

from crisislab.core import load, run
from crisislab.core.engine.job import Job
from crisislab.core.engine.published import published_figures
from crisislab.core.models.chapter11.distress import emergence_probability
from crisislab.core.models.chapter11.filing import annuities
from crisislab.core.models.chapter11.firms import Firms


@cache
def job(payout="yield"):
    return Job(load("chapter11", {"chapter11.payout": payout}))


def row(table, key, payout="yield"):
    return job(payout).table(table).frame.loc[key].to_numpy()


def test_the_kernel_and_discount_rates():
    assert row("economy", "kernel_jump")[1] == approx(1.238976, abs=2e-6)
    assert row("economy", "short_rate") / 100 == approx([0.005788, 0.019257], abs=2e-6)
    assert row("economy", "earnings_yield") / 100 == approx([0.057011, 0.052762], abs=2e-6)
    assert row("economy", "perpetuity_yield") / 100 == approx([0.012762, 0.012992], abs=2e-6)


def test_the_plain_firms_policy():
    assert row("policies", "plain_coupon") == approx([0.24057, 0.26928], rel=5e-4)
    assert row("policies", "plain_boundary") == approx([0.57574, 0.54986], rel=5e-4)


@pytest.mark.parametrize(
    ("key", "voluntary", "tolerance", "plain", "plain_tolerance"),
    [
        ("pd_5y", [0.418, 0.433], 0.02, [0.236, 0.245], 0.005),
        ("pd_10y", [4.918, 5.205], 0.02, [3.769, 3.967], 0.005),
        ("q_over_p_5y", [4.201, 3.914], 0.01, [4.479, 4.145], 0.005),
        ("q_over_p_10y", [3.522, 3.342], 0.01, [3.754, 3.561], 0.005),
        ("spread", [2.6028, 2.6568], 0.005, [2.7195, 2.7727], 0.001),
        ("leverage", [34.70, 35.34], 0.005, [39.40, 40.04], 0.001),
    ],
)
def test_credit_at_the_optimal_coupon(key, voluntary, tolerance, plain, plain_tolerance):
    assert row("credit", key)[:2] == approx(voluntary, rel=tolerance)
    assert row("credit", key)[2:] == approx(plain, rel=plain_tolerance)


def test_chapter_11_raises_default_and_spreads_at_one_coupon():
    five, ten, spread = (row("same_coupon", key) for key in ("pd_5y", "pd_10y", "spread"))
    assert five[:2] / five[2:] == approx([3.94, 4.24], rel=0.02)
    assert ten[:2] / ten[2:] == approx([1.99, 2.05], rel=0.02)
    assert 100 * (spread[:2] - spread[2:]) == approx([8.36, 7.80], abs=0.3)


def test_the_boundaries():
    assert 1 + row("values", "boundary_voluntary_vs_plain") / 100 == approx(
        [1.361, 1.203], abs=0.005
    )
    assert row("filing", "liquidation") / 100 == approx([0.590, 0.531], abs=0.005)
    assert 1 + row("values", "boundary_first_best_vs_plain")[0] / 100 == approx(0.97, abs=0.005)


@pytest.mark.parametrize(
    ("payout", "pair", "expected"),
    [
        ("yield", "first_best_vs_plain", [0.608, 0.620]),
        ("yield", "voluntary_vs_first_best", [-0.994, -1.008]),
        ("yield", "voluntary_vs_plain", [-0.392, -0.394]),
        ("yield", "no_floor_vs_first_best", [-1.068, -1.082]),
        ("yield", "no_floor_vs_plain", [-0.466, -0.468]),
        ("drift", "first_best_vs_plain", [1.200, 1.219]),
        ("drift", "voluntary_vs_first_best", [-0.711, -0.722]),
        ("drift", "voluntary_vs_plain", [0.480, 0.488]),
        ("drift", "no_floor_vs_first_best", [-2.743, -2.784]),
        ("drift", "no_floor_vs_plain", [-1.576, -1.598]),
    ],
)
def test_changes_in_firm_value(payout, pair, expected):
    assert row("values", f"value_{pair}", payout) == approx(expected, abs=0.02)


def test_violations_of_absolute_priority():
    key = "apr_violation_recession"
    assert row("distress_cost", key)[1:] == approx([8.46, 0, 0, 0, 0], abs=0.15)
    assert row("liquidation_cost", key)[1:] == approx([7.46, 8.46, 9.15, 9.96], abs=0.15)


def test_the_swap():
    swap = job().table("swap").frame
    gains = swap.loc[["value_swap_vs_first_best_recession", "value_swap_vs_first_best_boom"]]
    assert gains["power_000"].to_numpy() == approx([1.673, 1.700], abs=0.02)
    assert gains["power_100"].to_numpy() == approx([0.769, 0.783], abs=0.02)
    assert row("policies", "swap_boundary") == approx([0.7440, 0.5727], abs=5e-4)


@pytest.mark.parametrize(
    ("lowest", "expected"),
    [
        (0.6, [1.9379, 2.8078, 1.9212, 1.6063, 0.6080]),
        (0.02, [1.9916, 2.8855, 2.8931, 2.1699, 0.5510]),
    ],
)
def test_the_annuities_at_filing(lowest, expected):
    case = Firms(job("drift").values).proceedings()[0]
    assert list(annuities(case, -math.log(lowest) / case.volatility)) == approx(expected, abs=2e-4)


def test_the_probability_of_emerging():
    case = Firms(job("drift").values).proceedings()[0]
    depth = -math.log(0.6) / case.volatility
    assert emergence_probability(case, depth, np.array([0.8]), 1.0) == approx([0.2786], abs=2e-4)


@pytest.mark.parametrize("firm", ["plain", "voluntary", "first_best"])
def test_the_leland_scenario(firm):
    policies = run(load("leland"), ["policies"]).tables["policies"].frame
    assert policies.loc[f"{firm}_boundary"].to_numpy() == approx([0.366164] * 2, abs=1e-5)
    assert policies.loc[f"{firm}_coupon"].to_numpy() == approx([0.787937] * 2, abs=1e-5)


def test_maximising_with_no_grace_period_gains_a_little_over_smooth_pasting():
    values = Job(load("chapter11", {"chapter11.grace_period": 0})).table("values")
    assert values.frame.loc["value_voluntary_vs_plain"].to_numpy() == approx([0.025] * 2, abs=0.01)
    assert "below zero" in values.warnings[0]


def test_every_published_figure_has_a_cell_and_the_reason_why_ours_differs():
    small = Job(load("chapter11", {"simulation.cases": 2}))
    for block in published_figures("chapter11"):
        table = small.table(block.table)
        assert block.note or not block.scenario
        assert not table.warnings
        for key, figure in block.values.items():
            assert np.isfinite(table.cell(key, block.column))
            cell = (key, block.column)
            assert (table.published[cell] if block.scenario else table.cell(*cell)) == figure
