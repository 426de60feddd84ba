import numpy as np
import pytest
from scipy import stats

from crisislab.core import InputError, load
from crisislab.core.estimation.consumption import Annual, declines, growth_moments, mean_crisis
from crisislab.core.estimation.plan import make_plan
from crisislab.core.estimation.section_edits import with_estimation
from crisislab.core.models.crisis.parameters.data_fits import crisis_state
from crisislab.core.spec.data_fits import Crises
from crisislab.core.tabular import Consumption

CELLS = tuple("abcde")
SLUMP = [-0.06, -0.04, -0.09, -0.03]


def annual(growth, first=1929):
    return Annual(first + np.arange(len(growth) + 1), 100 * np.exp(np.cumsum([0, *growth])))


def calm(years, seed=1):
    shocks = np.random.default_rng(seed).normal(size=years + 1)
    return 0.02 + 0.01 * (shocks[1:] + 0.6 * shocks[:-1])


@pytest.fixture
def scenario(tmp_path):
    series = annual([*SLUMP, *calm(80)])
    rows = "".join(f"{y},{c}\n" for y, c in zip(series.years, series.levels, strict=True))
    (tmp_path / "c.csv").write_text(f"year,consumption\n{rows}")
    return with_estimation(load("benchmark"), {"consumption": tmp_path / "c.csv"})


def test_quarters_are_added_up_over_whole_years_only():
    dates = np.arange("1999-10", "2002-04", 3, dtype="datetime64[M]").astype("datetime64[D]")
    series = Annual.of(Consumption(dates, np.arange(10.0), 4, ()))
    assert (list(series.years), list(series.levels)) == ([2000, 2001], [10, 26])


def test_the_moments_are_the_usual_ones():
    g = 100 * calm(70)
    ac1 = np.sum((g[1:] - g.mean()) * (g[:-1] - g.mean())) / np.sum((g - g.mean()) ** 2)
    expected = [g.mean(), g.std(), stats.skew(g), stats.kurtosis(g, fisher=False), ac1]
    assert growth_moments(annual(g / 100), CELLS).values == pytest.approx(expected)


def test_their_errors_match_their_spread_over_samples():
    def skewed(seed):
        return calm(2000, seed) + 0.03 * (np.random.default_rng([seed, 1]).random(2000) < 0.2)

    samples = [growth_moments(annual(skewed(seed)), CELLS, lags=40) for seed in range(300)]
    errors = np.sqrt(np.mean([np.diag(each.covariance) for each in samples], axis=0))
    assert errors == pytest.approx(np.std([each.values for each in samples], axis=0), rel=0.12)


def test_a_crisis_runs_from_a_peak_to_its_trough_and_a_recession_is_none():
    series = annual([0.02, *SLUMP, 0.1, -0.02, 0.2, -0.05, 0.1])
    assert [each.span for each in series.crises()] == ["1930–1934"]
    assert mean_crisis(series) == pytest.approx(
        (48, -np.expm1(-0.22), 4 / 11, np.std(SLUMP, ddof=1))
    )


def test_the_depression_gives_the_papers_crisis_state():
    values = crisis_state(Crises(months=44, fall=0.1658, share=0.0407, volatility=0.0244))
    assert list(values.values()) == pytest.approx([0.9773, 0.0116, -0.0544, 0.0244], abs=1e-4)


def test_the_crisis_sets_its_state_and_the_years_after_it_give_the_targets(scenario):
    plan = make_plan(scenario)
    assert plan.scenario.get("consumption.crisis_persistence") == pytest.approx(1 - 1 / 48)
    assert plan.targets.values[0] == pytest.approx(100 * calm(80).mean())
    assert len(plan.keys) == 5


def test_the_worst_fall_is_measured_by_quarters_within_the_years_fitted():
    dates = np.arange("2000-01", "2002-01", dtype="datetime64[M]").astype("datetime64[D]")
    levels = np.repeat([200.0, 100, 100, 100, 100, 110, 99, 120], 3) + np.tile([1, -2, 1], 8)
    series = Consumption(dates, levels, 12, ())
    assert declines(series, Annual.of(series).between(2001, 2001))[0].depth == pytest.approx(0.1)


def test_the_user_can_keep_the_crisis_state_and_choose_the_years(scenario):
    plan = make_plan(with_estimation(scenario, {"crises": False}))
    assert plan.scenario.values == scenario.values
    assert "include the crisis of 1929–1933" in plan.targets.warnings[0]
    with pytest.raises(InputError, match=r"c.csv: There are 10 years"):
        make_plan(with_estimation(scenario, {"years": [1950, 1960]}))
