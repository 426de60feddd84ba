"""Any valid scenario gives sound figures, a flagged blank or a named refusal."""

import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
from scattered import scattered

from crisislab.core import InputError, NoSolutionError, load, run
from crisislab.core.engine.job import Job
from crisislab.core.models.chapter11 import MODEL
from crisislab.core.models.chapter11.firms import Firms

SMALL = load("chapter11", {"simulation.cases": 2})
SLOW = (
    "grace_period",
    "eis",
    "distress_cost",
    "liquidation_cost",
    "counterfactuals",
    "sensitivity",
)
QUICK = [output.name for output in MODEL.outputs if output.name not in SLOW]
FREE_RIDE = {
    "chapter11.creditors_floor": False,
    "chapter11.debt_service": 0,
    "chapter11.distress_cost": [0, 0],
    "chapter11.grace_period": 20,
}


@pytest.mark.parametrize(
    ("overrides", "reason"),
    [
        ({"preferences.eis": 5, "preferences.time_preference": 0.001}, "infinite-wealth"),
        ({"earnings.drift": [0.1, 0.1]}, "infinite-assets"),
        ({"consumption.drift.recession": -0.01}, "rate-not-positive"),
        ({"chapter11.payout": "drift", "earnings.drift.boom": 0.07}, "payout-not-positive"),
        ({"firm.corporate_tax": 0}, "no-optimal-debt"),
        (FREE_RIDE, "files-at-issue"),
    ],
)
def test_parameters_with_no_solution_are_refused_by_name(overrides, reason):
    with pytest.raises(NoSolutionError) as error:
        run(SMALL.with_overrides(overrides))
    assert error.value.reason == reason


@pytest.mark.parametrize(
    "overrides",
    [
        {"chapter11.grace_period": -1},
        {"chapter11.debt_service": 30},
        {"chapter11.payout": "dividend"},
        {"chapter11.distress_cost": [0.03]},
        {"simulation.cases": 50_000},
    ],
)
def test_bad_input_names_its_key(overrides):
    with pytest.raises(InputError) as error:
        SMALL.with_overrides(overrides)
    assert [error.value.problems[0].key] == list(overrides)


@pytest.mark.parametrize("none", [{"chapter11.available": False}, {"chapter11.grace_period": 0}])
def test_a_negative_rate_in_one_state_is_no_bar_without_a_stay_in_chapter_11(none):
    tables = run(SMALL.with_overrides({"consumption.drift.recession": -0.01} | none)).tables
    assert np.isfinite(tables["credit"].values).all()


def test_a_firm_with_no_solution_is_blank_and_the_others_stay():
    table = Job(SMALL.with_overrides(FREE_RIDE)).table("policies")
    assert (
        np.isnan(table.cell("voluntary_coupon", "boom")) and table.cell("plain_coupon", "boom") > 0
    )
    assert "would file as soon as" in table.warnings[0]


def test_a_sample_with_no_solutions_is_refused():
    with pytest.raises(NoSolutionError, match="Fewer than two cases"):
        run(SMALL.with_overrides(FREE_RIDE), ["sensitivity"])


def check_tables(scenario, names, outcomes):
    job = Job(scenario)
    for name in names:
        try:
            table = job.table(name)
        except NoSolutionError as error:
            assert error.reason != "infinite-result"
            outcomes[error.reason] += 1
            continue
        outcomes["solved"] += 1
        assert table.warnings or all(np.isfinite(number) for _, _, number in table.results()), name
        if name == "emergence":
            assert (np.diff(table.values, axis=0) < 1e-8).all()


def check_bounds(firms):
    try:
        policy, issue = firms.voluntary, firms.voluntary.optimum
    except NoSolutionError:
        return
    assert (issue.equity > 0).all() and (issue.debt > 0).all()
    for filed, case in zip(policy.filings, firms.proceedings(), strict=True):
        assert filed.equity >= 0 and filed.debt >= 0 and filed.costs > -1e-8 * filed.assets
        if filed.depth > 0:
            assert filed.equity <= filed.assets
            assert filed.debt <= 1 / case.rate + case.recovery * filed.assets


@pytest.mark.parametrize(
    ("seed", "overrides"),
    [(1, {}), (2, {"chapter11.payout": "drift", "chapter11.creditors_floor": False})],
)
def test_wide_ranges_give_finite_tables_or_a_named_refusal(seed, overrides):
    outcomes = Counter()
    patient = SMALL.with_overrides({"preferences.time_preference": 0.04} | overrides)
    for scenario in scattered(patient, 20, seed):
        check_tables(scenario, QUICK, outcomes)
        check_bounds(Firms(scenario.values))
    assert outcomes["solved"] > outcomes.total() / 3


def test_the_long_tables_hold_up_away_from_the_papers_parameters():
    outcomes = Counter()
    for scenario in scattered(SMALL.with_overrides({"preferences.time_preference": 0.04}), 1, 3):
        check_tables(scenario, SLOW, outcomes)
    assert outcomes["solved"] > outcomes.total() / 2


def test_the_declarations_load_without_numpy():
    code = "import sys, crisislab.core.models.chapter11; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
