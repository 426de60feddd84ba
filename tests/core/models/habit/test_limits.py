"""Any valid scenario gives sound figures, a flagged blank or a named refusal."""

from collections import Counter

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pytest import approx
from scattered import scattered

from crisislab.core import InputError, NoSolutionError, load
from crisislab.core.engine.job import Job
from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import CancelledError
from crisislab.core.models.habit import MODEL
from crisislab.core.models.habit.economy import Economy
from crisislab.core.models.habit.options import put_prices

SMALL = load("habit", {"simulation.years": 10_000})
OUTPUTS = [output.name for output in MODEL.outputs if not output.needs]
UNDEFINED = ("loss_autocorrelation", "correlation_", "intensity_ratio")
"""Ratios that are blank, by their definitions, where nothing varies or nobody defaults."""
THREE = {
    "ratings.names": ["AA", "BBB", "B"],
    "ratings.systematic_intensity": [0.000214, 0.00365, 0.015],
    "ratings.idiosyncratic_intensity": [0, 0, 0.03],
}


def job(overrides):
    return Job(SMALL.with_overrides(overrides))


@pytest.mark.parametrize(
    ("overrides", "key"),
    [
        ({"consumption.disaster_rate": 0.001}, "ratings.systematic_intensity"),
        ({"consumption.disaster_size": 0.1}, "consumption.disaster_size"),
        ({"habit.least_risk_aversion": 40}, "habit.mean_risk_aversion"),
        ({"view.rating": "Caa"}, "view.rating"),
        ({"ratings.names": ["A", "B", "C"]}, "ratings.systematic_intensity"),
    ],
)
def test_bad_input_names_its_key(overrides, key):
    with pytest.raises(InputError) as error:
        job(overrides)
    assert error.value.problems[0].key == key


def test_any_list_of_ratings_is_priced_and_any_pair_gives_the_gap():
    usual, three = job({}).table("summary"), job(THREE | {"view.rating": "bbb"})
    summary = three.table("summary")
    assert summary.rows[0].label == "BBB−AA, mean"
    assert summary.cell("gap_mean", "model") == usual.cell("gap_mean", "model")
    assert summary.cell("spread_B", "model") > summary.cell("spread_BBB", "model")
    assert "data" not in summary.frame and not summary.published
    for name in OUTPUTS:
        assert three.table(name).rows


def test_the_gap_of_a_single_rating_is_its_spread():
    found = job({key: value[1:2] for key, value in THREE.items()}).table("summary").frame["model"]
    assert found["gap_mean"] == found["spread_BBB"] > 0


def test_a_share_that_needs_more_disasters_than_there_are_is_blank():
    table = job(THREE).table("idiosyncratic")
    assert list(table.frame["spread"].isna()[["share_50", "share_60"]]) == [True, False]
    assert table.cell("share_100", "intensity_ratio") == 1
    assert "would exceed the disaster rate" in table.warnings[0]


@pytest.mark.parametrize(
    ("overrides", "table", "warning"),
    [
        ({"loss.sensitivity": 0, "view.maturity": 20}, "summary", "spreads are negative"),
        ({"view.maturity": 30, "view.surplus": 0.001, "view.loss": 3}, "state", "not positive"),
        ({"habit.reversion": 2}, "skews", "too cheap"),
        ({"view.surplus": 0.06}, "state", "cannot be above 1/β"),
        ({"consumption.volatility": 0.1}, "summary", "simulation.steps_per_year"),
    ],
)
def test_what_is_not_sound_is_flagged(overrides, table, warning):
    assert any(warning in each for each in job(overrides).table(table).warnings)


@pytest.mark.parametrize(
    ("overrides", "reason"),
    [
        ({"habit.reversion": 0}, "not-stationary"),
        ({"loss.reversion": 0}, "not-stationary"),
        ({"consumption.disaster_size": -1, "consumption.disaster_rate": 1}, "exploding-bond"),
    ],
)
def test_refusals_are_named(overrides, reason):
    with pytest.raises(NoSolutionError) as refusal:
        job(overrides).table("summary")
    assert refusal.value.reason == reason


def test_the_number_of_threads_changes_no_figure(monkeypatch):
    found = []
    for threads in ("1", "3"):
        monkeypatch.setenv("NUMBA_NUM_THREADS", threads)
        found.append(job({}).table("summary").values)
    assert_array_equal(*found)


def test_a_simulation_can_be_cancelled_midway():
    reports = []
    monitor = Monitor(lambda *report: reports.append(report), cancelled=lambda: len(reports) > 3)
    with pytest.raises(CancelledError):
        Job(SMALL, monitor).table("summary")


def test_on_a_path_systematic_defaults_come_only_in_disasters():
    path = job({"simulation.path_years": 1000, "ratings.idiosyncratic_intensity.Aaa": 0.002})
    found = path.table("path").frame
    struck = found["disasters"] > 0
    assert found["disasters"].sum() == approx(20, abs=3 * 20**0.5)
    assert found["defaults_Baa"][~struck].sum() == 0 < found["defaults_Aaa"][~struck].sum()
    assert found["defaults_Baa"][struck].iloc[0] == approx(182.5, abs=3 * 12.2)
    assert found["consumption"].diff()[struck].mean() == approx(0.02 - 0.1625, abs=0.02)


def test_scattered_parameters_give_prices_within_their_bounds_or_a_named_refusal():
    outcomes = Counter()
    for draw, scenario in enumerate(scattered(SMALL, 24)):
        each = Job(scenario.with_overrides({"loss.recovery": ("face-value", "terminal")[draw % 2]}))
        for name in OUTPUTS:
            try:
                table = each.table(name)
            except NoSolutionError:
                continue
            outcomes[name] += 1
            blank = [r.key + c.key for r, c, number in table.results() if np.isnan(number)]
            assert table.warnings or all(any(word in key for word in UNDEFINED) for key in blank)
            check_bounds(table, Economy.read(scenario.values))
    assert min(outcomes[name] for name in OUTPUTS) > 15


def check_bounds(table, economy):
    if table.name == "state":
        found = table.frame["mean"]
        assert found["riskless_price"] > 0 and not found["price"] <= 0
        assert table.warnings or found["price"] <= found["riskless_price"] * (1 + 1e-12)
    if table.name == "skews":
        surplus = np.array([0.1, 0.5, 0.9]) / economy.least_risk_aversion
        puts = put_prices(economy, surplus, np.linspace(0.8, 1.1, 7))
        assert all(np.diff(puts, order).min() > -1e-9 for order in range(3))


@pytest.mark.parametrize(
    ("name", "key", "words"),
    [
        ("state", "intensity_ratio", "(Q/P)"),
        ("premia", "intensity_ratio", "Intensity"),
        ("calibration", "pd_Baa", "(P), 5-year"),
        ("calibration", "survived_Baa", "annual"),
    ],
)
def test_a_label_gives_a_period_or_measure_that_could_be_mistaken(name, key, words):
    found = Job(load("habit")).table(name)
    assert words in {each.key: each.label for each in (*found.rows, *found.columns)}[key]
