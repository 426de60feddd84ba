"""The tables agree with one another and with their definitions."""

import numpy as np
import pytest
from pytest import approx

from crisislab.core import load, run
from crisislab.core.engine.job import Job
from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import CancelledError
from crisislab.core.models.chapter11 import MODEL
from crisislab.core.models.chapter11.firms import Firms
from crisislab.core.models.chapter11.outputs.sensitivity import grid_case, summary
from crisislab.core.models.chapter11.parameters import SENSITIVITY_CASES

SMALL = load("chapter11", {"simulation.cases": 2})
JOB = Job(SMALL)
FIRMS = Firms(SMALL.values)


def frame(name, overrides=None):
    return (Job(SMALL.with_overrides(overrides)) if overrides else JOB).table(name).frame


def test_the_headlines_hold_the_three_panels_of_credit():
    assert list(run(SMALL).tables) == ["credit", "average", "same_coupon", "values"]


@pytest.mark.parametrize("name", [output.name for output in MODEL.outputs])
def test_tables_are_defined_and_fit_a_narrow_screen(name):
    table = JOB.table(name)
    assert len({row.key for row in table.rows}) == len(table.rows)
    for row, column, number in table.results():
        assert np.isfinite(number) and row.help and (row.unit or column.unit)
        assert len(column.label) < 14 or name == "counterfactuals"
        assert len(row.label) < 30 or name == "comparable"
    for chart in table.charts:
        assert 0 < len(chart.series) <= 6
        assert all(len(curve.label) < 24 for curve in chart.series)


def test_averages_weight_the_states_by_their_shares_of_time():
    weights = np.array([0.2812, 0.4892]) / (0.2812 + 0.4892)
    states, average = frame("credit").iloc[:, :2], frame("average")["chapter11"]
    for key in ("pd_5y", "pd_10y", "spread", "leverage"):
        assert average[key] == approx(states.loc[key] @ weights)
    neutral = (states.loc["pd_5y"] * states.loc["q_over_p_5y"]) @ weights
    assert average["q_over_p_5y"] == approx(neutral / average["pd_5y"])
    shared = frame("comparable")["model"][["pd_5y", "spread_perpetual", "q_over_p", "leverage"]]
    ours = average[["pd_5y", "spread", "q_over_p_5y", "leverage"]]
    assert shared.to_numpy() == approx(ours.to_numpy())


def test_the_counterfactuals_are_the_economies_that_they_name():
    results, average = frame("counterfactuals"), frame("average")
    shared = results.loc[average.index]
    assert shared["baseline"].to_numpy() == approx(average["chapter11"].to_numpy())
    assert shared["no-chapter-11"].to_numpy() == approx(average["plain"].to_numpy())
    one_state = Job(load("leland")).table("counterfactuals").frame["chapter-11"]
    assert results["no-business-cycle"].to_numpy() == approx(one_state.to_numpy())
    power = next(c for c in SMALL.counterfactuals if c.name == "power-utility")
    assert JOB.under(power).table("economy").cell("kernel_jump", "boom") == approx(1)


@pytest.mark.parametrize(
    ("name", "column", "overrides"),
    [
        ("grace_period", "d_300", {"chapter11.grace_period": 3}),
        ("eis", "eis_075", {"preferences.eis": 0.75}),
        ("distress_cost", "cost_001", {"chapter11.distress_cost.recession": 0.01}),
        ("liquidation_cost", "cost_050", {"firm.recovery.recession": 0.5}),
        ("risk_shifting", "shift_120", {"chapter11.risk_shift": 1.2}),
        ("swap", "power_025", {"swap.bargaining_power": 0.25}),
    ],
)
def test_a_comparative_static_is_the_scenario_with_that_value(name, column, overrides):
    static = frame(name)[column]
    edited = {f"{row}_{state}": x for (row, state), x in frame("values", overrides).stack().items()}
    shared = static.index.intersection(edited)
    assert len(shared) >= 2
    assert static[shared].to_numpy() == approx([edited[key] for key in shared])


def test_each_rating_has_its_leverage_and_worse_ratings_pay_more():
    for leverage in SMALL.get("ratings.leverage"):
        assert FIRMS.voluntary.with_leverage(leverage).leverage == approx([leverage] * 2)
    ratings = frame("ratings")[["chapter11", "plain"]].to_numpy().reshape(5, 6, 2)
    assert (np.diff(ratings, axis=1) > 0).all()


def test_a_leverage_that_the_firm_cannot_reach_is_blank_with_the_reason():
    table = Job(SMALL.with_overrides({"ratings.leverage.B": 0.99})).table("ratings")
    assert np.isnan(table.cell("spread_B", "chapter11")) and table.cell("spread_B", "plain") > 0
    assert "before its leverage reaches 99%" in table.warnings[0]


def test_expected_losses_and_tax_shields_make_up_firm_value():
    policy = FIRMS.plain
    issue, firm = policy.optimum, policy.firm
    coupons = firm.debt(1 / issue.coupon, policy.boundary, 0.0).value.diagonal() * issue.coupon
    lost = firm.multiple + firm.tax * coupons - issue.value
    table = frame("filing", {"chapter11.available": False})
    assert table.loc["expected_loss"].to_numpy() == approx(100 * lost / issue.value)
    assert table.loc["default_loss"].to_numpy() == approx([30, 10])


def test_a_firm_in_chapter_11_starts_from_its_values_at_filing():
    filed, top = frame("filing").loc[["equity", "debt"]], frame("distressed").loc["assets_100"]
    assert top.to_numpy() == approx(filed.to_numpy().ravel())
    half, whole = frame("emergence"), frame("emergence", {"chapter11.time_left": 1})
    assert (whole.loc["assets_80"] > half.loc["assets_80"]).all()
    assert half.loc["assets_80", "p_boom"] > half.loc["assets_80", "q_boom"]


def test_the_sensitivity_grid_spans_a_fifth_either_way():
    keys = (
        "firm.recovery",
        "chapter11.distress_cost",
        "chapter11.debt_service",
        "firm.corporate_tax",
    )
    first, last = (
        np.hstack([grid_case(FIRMS, case).values[key] for key in keys])
        for case in (0, SENSITIVITY_CASES - 1)
    )
    assert first == approx([0.76, 0.92, 0.024, 0.008, 0.24, 0.12])
    assert last == approx([0.64, 0.88, 0.036, 0.012, 0.36, 0.18])


def test_standard_errors_match_the_spread_over_repeated_samples():
    random = np.random.default_rng(1)
    population = random.beta(2, 3, size=(300, 1))  # Bounded and skewed, like the losses.
    samples = (random.choice(population, 100, replace=False) for _ in range(2000))
    found = (summary(each, list(range(100)), 100, 300)[0] for each in samples)
    mean, mean_error, sd, sd_error = np.array([(*m[:2], *s[:2]) for m, s in found]).T
    assert mean_error.mean() == approx(mean.std(), rel=0.05)
    assert sd_error.mean() == approx(sd.std(), rel=0.1)
    assert not any(each.error for each in summary(population, list(range(300)), 300, 300)[0])


def test_the_sample_follows_its_seed():
    assert frame("sensitivity", {"simulation.seed": 1}).equals(frame("sensitivity"))
    assert not frame("sensitivity", {"simulation.seed": 2}).equals(frame("sensitivity"))


def test_the_whole_grid_shows_partial_tables_and_can_be_cancelled():
    shown = []
    monitor = Monitor(partial=shown.append, cancelled=lambda: bool(shown))
    with pytest.raises(CancelledError):
        run(SMALL.with_overrides({"simulation.cases": 46_656}), ["sensitivity"], monitor=monitor)
    assert shown[0].notes[0].startswith("Simulated: 10 of the 46,656")


@pytest.mark.parametrize(
    ("name", "key", "words"),
    [
        ("credit", "pd_5y", "(P), 5-year"),
        ("credit", "spread", "perpetual"),
        ("ratings", "pd_q_10y_Baa", "default (Q), 10-year"),
        ("filing", "expected_loss", "(Q)"),
    ],
)
def test_a_label_gives_a_period_or_measure_that_could_be_mistaken(name, key, words):
    found = JOB.table(name)
    assert words in {each.key: each.label for each in (*found.rows, *found.columns)}[key]
