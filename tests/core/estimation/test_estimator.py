import math

import numpy as np
import pytest

from crisislab.core import InputError, NoSolutionError, estimate, load, run
from crisislab.core.estimation.fitted import fitted_text
from crisislab.core.estimation.report import NO_COVARIANCE
from crisislab.core.estimation.section_edits import with_estimation
from crisislab.core.scenario import load_text

SOLVE = 'free = { "bond.hazard" = [0, 1] }\ntargets = { "spreads.senior" = %s }\n'
TWO = 'free = { "bond.hazard" = [0, 1], "bond.premium" = [0.5, 9] }\n'


def fit(scenario):
    return estimate(scenario, jobs=1, checkpoint=False)


def warnings_of(found):
    return " ".join(found.tables["estimates"].warnings)


def test_one_target_and_one_parameter_is_solving_for_a_value(with_section):
    found = fit(with_section(SOLVE % 25))
    assert found.scenario.get("bond.hazard") == pytest.approx(25 / (100 * 2 * 0.4))
    assert found.tables["summary"].cell("runs", "value") < 40
    assert not warnings_of(found)


def test_without_a_covariance_it_says_so_and_gives_no_errors(with_section):
    tables = fit(with_section(SOLVE % 25)).tables
    assert NO_COVARIANCE in tables["estimates"].notes
    assert math.isnan(tables["estimates"].cell("bond.hazard", "se"))
    assert math.isnan(tables["summary"].cell("j", "value"))


def test_a_start_with_no_solution_is_left_by_the_global_stage(with_section):
    targets = f'targets = {{ "defaults.1y.p" = {100 * -math.expm1(-0.1)}, "spreads.junior" = 24 }}'
    scenario = with_section(TWO + targets).with_overrides({"bond.hazard": 0.9})
    found = fit(scenario)
    assert found.tables["estimates"].values[:, 0] == pytest.approx([0.1, 3])
    assert found.tables["summary"].cell("refused", "value") > 1
    with pytest.raises(NoSolutionError, match=r"starting point. The hazard is above one half"):
        fit(with_estimation(scenario, {"search": "local"}))


def test_bounds_that_hold_no_solution_are_refused_with_the_models_reason(with_section):
    with pytest.raises(NoSolutionError, match=r"any of \d+ points. The hazard is above one half"):
        fit(with_section(SOLVE.replace("0, 1", "0.6, 1") % 25))


def test_a_target_beyond_a_bound_is_reported_as_missed(with_section):
    found = fit(with_section(SOLVE.replace("0, 1", "0, 0.1") % 25))
    assert "at its upper bound" in warnings_of(found)
    assert "No values within the bounds were found to match spreads.senior" in warnings_of(found)


def test_a_target_beyond_the_solutions_ends_at_their_edge(with_section):
    found = fit(with_section(SOLVE % 60))
    assert found.scenario.get("bond.hazard") == pytest.approx(0.5, abs=1e-4)
    assert "next to values for which the model has no solution" in warnings_of(found)


def test_the_report_is_that_of_generalised_least_squares(with_section):
    covariance, targets, slopes = (
        np.array([[0.04, 0.01], [0.01, 0.09]]),
        [2, 5],
        np.array([80, 160]),
    )
    section = SOLVE % '2, "spreads.junior" = 5' + f"covariance = {covariance.tolist()}"
    found = fit(with_section(section))
    weights = np.linalg.inv(covariance)
    variance = 1 / (slopes @ weights @ slopes)
    sensitivity = variance * slopes @ weights
    errors = slopes * (sensitivity @ targets) - targets
    j, tables = errors @ weights @ errors, found.tables
    assert tables["estimates"].values[0, :2] == pytest.approx(
        [sensitivity @ targets, variance**0.5]
    )
    assert tables["sensitivity"].values[:, 0] == pytest.approx(sensitivity)
    assert tables["fit"].frame["t"].to_numpy() == pytest.approx(errors / [0.2, 0.3])
    assert tables["summary"].cell("j", "value") == pytest.approx(j)
    assert tables["summary"].cell("p_value", "value") == pytest.approx(math.erfc((j / 2) ** 0.5))
    shares = (sensitivity * [0.2, 0.3]) ** 2
    assert tables["identification"].values[:, 0] == pytest.approx(100 * shares / shares.sum())
    assert "rejects the model" in warnings_of(found)


@pytest.mark.parametrize(
    ("section", "words"),
    [
        (
            TWO + 'targets = { "spreads.senior" = 2, "spreads.junior" = 4 }',
            "fully offset its effect",
        ),
        (TWO + 'targets = { "defaults.1y.p" = 2, "defaults.5y.p" = 9 }', "it affects no target"),
        (SOLVE % 2 + 'standard_errors = { "spreads.senior" = 9 }', "weakly identified"),
    ],
)
def test_poor_identification_gets_a_warning(with_section, section, words):
    assert words in warnings_of(fit(with_section(section)))


def test_a_row_that_the_table_lacks_is_named_at_its_line(with_section):
    with pytest.raises(InputError, match=r"fit.toml:17: .*Did you mean senior"):
        fit(with_section(SOLVE.replace("senior", "senor") % 2))


def test_a_simulation_the_size_of_the_data_doubles_the_variance(sampler):
    error = math.sqrt((3**2 + 4**2 / 10) / 2000)
    section = {
        "free": ["returns.mean"],
        "targets": {"moments.mean": 2},
        "standard_errors": {"moments.mean": error},
    }
    variances = [
        fit(with_estimation(sampler.with_overrides({"run.seed": seed}), section))
        .tables["estimates"]
        .values[0, 1]
        ** 2
        for seed in range(12)
    ]
    assert np.mean(variances) == pytest.approx(2 * error**2, rel=0.12)


def test_the_fitted_file_gives_the_fit_and_can_be_estimated_again(with_section, tmp_path):
    found, path = fit(with_section(SOLVE % 25)), tmp_path / "elsewhere" / "fitted.toml"
    saved = load_text(fitted_text(found, path), path)
    assert run(saved).tables["spreads"].values[0, 0] == found.tables["fit"].values[0, 0]
    assert saved.counterfactuals == found.scenario.counterfactuals
    assert fit(saved).scenario.get("bond.hazard") == pytest.approx(saved.get("bond.hazard"))


def test_fitting_a_file_in_place_keeps_its_comments_and_one_heading(with_section):
    path = with_section(SOLVE % 25).path
    for _ in range(2):
        path.write_text(fitted_text(fit(load(path)), path), encoding="utf-8")
    text = path.read_text(encoding="utf-8")
    assert "hazard = 0.3125  # a year" in text
    assert text.count("Fitted by") == 1


def test_a_fit_that_leaves_the_headline_tables_with_no_solution_says_so(with_section, monkeypatch):
    def defaults(job):
        raise NoSolutionError("too-risky", "The bond is too risky.")

    monkeypatch.setattr("toy.outputs.defaults", defaults)
    assert "no solution. The bond is too risky." in warnings_of(fit(with_section(SOLVE % 25)))
