import numpy as np
import pytest

from crisislab.core import InputError, estimate, load, run
from crisislab.core.estimation.fitted import fitted_text
from crisislab.core.estimation.plan import make_plan
from crisislab.core.estimation.section_edits import with_estimation, with_file

TRUTH = {"consumption.crisis_rate": 0.003, "credit.non_credit_spread": 0.0015}
FREE = {"consumption.crisis_rate": [0.001, 0.03], "credit.non_credit_spread": [0, 0.005]}


@pytest.fixture
def curves(tmp_path):
    """Thirty firms of a known economy, with leverage that the fit must ignore and some gaps."""
    path = tmp_path / "curves.csv"
    rates = np.geomspace(40, 300, 30)
    path.write_text("firm,cds_5y (bp)\n" + "".join(f"F{i},{r}\n" for i, r in enumerate(rates)))
    scenario = load("benchmark", {**TRUTH, "data.firms": str(path)})
    made = run(scenario, "firms").tables["firms"].frame[["cds_1y", "cds_5y", "cds_10y"]] * 100
    made.iloc[::7, 0] = np.nan
    made.add_suffix(" (bp)").assign(leverage=0.3).to_csv(path, index_label="firm")
    return path


def test_a_fit_recovers_the_economy_and_its_file_runs_on_the_curves(curves, tmp_path):
    section = {"curves": curves, "free": FREE, "search": "local"}
    found = estimate(with_estimation(load("benchmark"), section), jobs=1, checkpoint=False)
    for key, value in TRUTH.items():
        assert found.scenario.get(key) == pytest.approx(value, rel=1e-3)
    implied = found.tables["implied"].frame.loc["crisis_risk.within_5y.q"]
    true = run(load("benchmark", TRUTH), "crisis_risk").tables["crisis_risk"].cell("within_5y", "q")
    assert implied["near_low"] < true < implied["near_high"]
    (fitted := tmp_path / "fitted.toml").write_text(fitted_text(found, fitted), encoding="utf-8")
    errors = run(load(fitted)).tables["firms"].frame.filter(like="error_")
    assert errors["error_5y"].notna().all() and np.nanmax(errors.abs()) < 0.001


def test_the_default_fit_brings_investment_grade_curves_within_ten_basis_points(tmp_path):
    lines = ("firm,2y (bp),5y (bp),10y (bp)", "A,18,33,61", "B,29,55,98", "C,52,96,150")
    (path := tmp_path / "invented.csv").write_text("\n".join(lines))
    scenario = with_file(load("benchmark"), "curves", path)
    section = {"search": "local", "range_runs": 0}
    found = estimate(with_estimation(scenario, section), jobs=1, checkpoint=False)
    firms = run(found.scenario, "firms").tables["firms"].frame.dropna(subset="market_5y")
    errors = firms.filter(like="error_").drop(columns="error_5y").to_numpy()
    assert np.sqrt(np.mean(errors**2)) < 0.10


def test_fewer_quotes_than_parameters_are_allowed_but_one_maturity_is_not(tmp_path):
    (path := tmp_path / "one.csv").write_text("firm,cds_5y (bp),cds_10y (bp)\nA,50,90\n")
    plan = make_plan(with_file(load("benchmark"), "curves", path))
    assert len(plan.keys) > len(plan.targets.cells)
    path.write_text("firm,cds_5y (bp)\nA,50\n")
    with pytest.raises(InputError, match="another maturity"):
        make_plan(with_file(load("benchmark"), "curves", path))
