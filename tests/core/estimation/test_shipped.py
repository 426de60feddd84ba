"""Estimation with the crisis model and the files that ship with it."""

import numpy as np
import pytest

from crisislab.core import estimate, load, run
from crisislab.core.estimation.plan import make_plan
from crisislab.core.estimation.section_edits import with_estimation


def test_solving_for_leverage_of_25_percent():
    small = load("benchmark", {"simulation.years": 300, "simulation.firms": 50})
    section = {"free": ["firm.bankruptcy_cost"], "targets": {"moments.leverage_mean": 25}}
    found = estimate(with_estimation(small, section), jobs=1, checkpoint=False)
    moments = run(found.scenario, "moments").tables["moments"]
    assert moments.cell("leverage_mean", "model") == pytest.approx(25, abs=0.3)
    assert found.scenario.get("firm.bankruptcy_cost") < small.get("firm.bankruptcy_cost")


def test_the_simulated_panel_gives_the_moments_of_the_run_that_it_was_thinned_from():
    plan = make_plan(load("simulated-panel"))
    source = plan.scenario.with_overrides(
        {**plan.data_size, "simulation.firms": 25, "simulation.seed": 2}
    )
    moments = run(source, "moments").tables["moments"].frame["model"].add_prefix("moments.")
    assert plan.targets.values == pytest.approx(
        moments[list(plan.targets.cells)].to_numpy(), rel=0.1
    )
    assert len(plan.targets.cells) == 11
    assert not plan.targets.warnings


def test_re_estimated_aims_at_table_4_and_beats_the_papers_fit_on_a_fresh_seed():
    fitted = load("re-estimated", {"simulation.seed": 77, "simulation.years": 20_000})
    paper = run(load("benchmark", {"simulation.years": 100}), "moments").tables["moments"].frame
    assert fitted.estimation["targets"] == dict(paper["data"].add_prefix("moments."))
    ours = run(fitted, "moments").tables["moments"].frame["model"]
    errors = [np.mean((column / paper["data"] - 1) ** 2) for column in (ours, paper["paper"])]
    assert errors[0] < errors[1]


def test_best_fit_solves_the_problem_of_table_4_to_within_six_percent():
    problem, fitted = load("table-4"), load("best-fit")
    data = run(load("benchmark"), "moments").tables["moments"].frame["data"]
    assert problem.values == load("benchmark").values
    assert problem.estimation["targets"] == dict(data.add_prefix("moments."))
    assert fitted.estimation == problem.estimation
    assert fitted.differences(problem).keys() == problem.estimation["free"].keys()
    ours = run(fitted, "moments").tables["moments"].frame["model"]
    assert np.sqrt(np.mean((ours / data - 1) ** 2)) < 0.06
