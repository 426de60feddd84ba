import numpy as np
import pandas as pd
import pytest
from sampler import RETURN, outputs
from sampler.outputs import returns
from scipy import signal

from crisislab.core import InputError, estimate
from crisislab.core.estimation import analysis
from crisislab.core.estimation.panel_data import PanelData, read_panel
from crisislab.core.estimation.panel_moments import mean_and_sd, panel_moments, two_way_covariance
from crisislab.core.estimation.plan import make_plan
from crisislab.core.estimation.section_edits import with_estimation, with_file


@pytest.fixture
def frame(sampler):
    """An unbalanced panel with gaps, in no order."""
    truth = {"returns.mean": 2, "returns.common": 5, "run.months": 600, "run.seed": 7}
    wide = pd.DataFrame(returns(sampler.with_overrides(truth).values))
    wide["date"] = pd.period_range("1970-01", periods=len(wide), freq="M").astype(str)
    long = wide.melt("date", var_name="firm", value_name="return").sample(frac=0.97, random_state=1)
    long.loc[long.index[::50], "return"] = np.nan
    return long


@pytest.fixture
def save(tmp_path):
    def save(frame):
        frame.to_csv(tmp_path / "panel.csv", index=False)
        return tmp_path / "panel.csv"

    return save


def test_the_moments_are_those_that_pandas_gives(frame, save):
    rates = frame["return"]
    expected = [rates.mean(), rates.std(ddof=0), frame.groupby("date")["return"].mean().std(ddof=0)]
    assert panel_moments(read_panel(save(frame), [RETURN])).values == pytest.approx(expected)


def test_an_influence_is_what_leaving_the_observation_out_undoes():
    numbers = np.random.default_rng(1).exponential(size=5000)
    for (value, influence), (without, _) in zip(
        mean_and_sd(numbers), mean_and_sd(numbers[1:]), strict=True
    ):
        assert influence[0] == pytest.approx(value - without, rel=2e-3)


def test_the_covariance_is_the_sum_over_dependent_pairs():
    rng, lags = np.random.default_rng(2), 2
    firms, months = np.divmod(rng.choice(30 * 40, 700, replace=False), 40)
    influence = rng.normal(size=(30, 2))[firms] + rng.normal(size=(40, 2))[months]
    near = np.maximum(1 - np.abs(months[:, None] - months) / (lags + 1), 0)
    direct = influence.T @ np.where(firms[:, None] == firms, 1.0, near) @ influence
    window = (lags + 1) / 40
    covariance, _ = two_way_covariance(influence, firms, months, lags)
    assert covariance * (1 - window + window**2 / 3) * 29 / 30 == pytest.approx(direct)


def test_the_errors_match_the_spread_over_samples_with_firm_and_lasting_month_effects():
    rng, (firms, months) = np.random.default_rng(3), np.divmod(np.arange(25 * 400), 400)

    def sample():
        common = signal.lfilter([1], [1, -0.5], rng.normal(size=400))
        rates = 0.5 * rng.normal(size=25)[firms] + common[months] + rng.normal(size=len(firms))
        return panel_moments(PanelData(firms, months, {RETURN: rates}))

    samples = [sample() for _ in range(200)]
    errors = np.sqrt(np.mean([np.diag(each.covariance) for each in samples], axis=0))
    assert errors == pytest.approx(np.std([each.values for each in samples], axis=0), rel=0.15)


def test_a_panel_gives_back_the_parameters_that_made_it(sampler, frame, save):
    found = estimate(with_file(sampler, "data", save(frame)), jobs=1, checkpoint=False)
    estimates, errors = found.tables["estimates"].values[:, :2].T
    assert (np.abs(estimates - [2, 5, 4]) < 3 * errors).all()
    assert errors[0] == pytest.approx(np.sqrt(26.6 / 600 + 26.6 / 2000), rel=0.25)
    assert found.tables["estimates"].frame["se_model"].to_numpy() == pytest.approx(errors, rel=0.25)
    assert not found.tables["estimates"].warnings


def test_model_weights_agree_with_optimal_ones_where_shocks_do_not_last(sampler, frame, save):
    section = {"data": save(frame), "free": ["returns.common"], "search": "local", "samples": 100}
    optimal, model = (
        estimate(
            with_estimation(sampler, {**section, "weights": weights}), jobs=1, checkpoint=False
        ).tables
        for weights in ("optimal", "model")
    )
    value, error = optimal["estimates"].values[0, :2]
    assert model["estimates"].values[0, 0] == pytest.approx(value, abs=error)
    assert model["summary"].cell("p_value_model", "value") < 0.05  # The mean is held 1 too low.


def test_errors_that_miss_a_lasting_shock_get_a_warning(sampler, frame, save, monkeypatch):
    def shifted(values):
        return returns(values) + 2 * np.random.default_rng([values["run.seed"], 1]).normal()

    monkeypatch.setattr(outputs, "returns", shifted)
    section = {"data": save(frame), "search": "local", "samples": 50}
    # The simulation's own shift is left out of the correction, as that of a long one would be.
    monkeypatch.setattr(analysis, "DRAWS", ())
    scenario = with_estimation(
        sampler, {**section, "free": ["returns.mean"], "targets": ["moments.mean"]}
    )
    table = estimate(scenario, jobs=1, checkpoint=False).tables["estimates"]
    assert table.cell("returns.mean", "se_model") == pytest.approx(2, rel=0.3)
    assert "too short to show how long its shocks last" in table.warnings[0]


def test_the_sections_targets_choose_among_the_panels_moments(sampler, frame, save):
    section = {"data": save(frame), "free": ["returns.own"], "targets": {"moments.sd": 99}}
    targets = make_plan(with_estimation(sampler, section)).targets
    assert targets.values == pytest.approx([frame["return"].std(ddof=0)])


def test_a_typed_target_joins_the_panels_only_with_its_error(sampler, frame, save):
    cells = {"moments.sd": 0, "moments.mean.model": 2}
    scenario = with_estimation(
        sampler, {"data": save(frame), "free": ["returns.own"], "targets": cells}
    )
    with pytest.raises(InputError, match="needs a standard error"):
        make_plan(scenario)
    plan = make_plan(with_estimation(scenario, {"standard_errors": {"moments.mean.model": 3}}))
    assert list(plan.targets.covariance[1]) == [0, 9]
    assert not plan.data_size


def test_a_market_of_another_size_gets_a_warning(sampler, frame, save):
    plan = make_plan(with_file(sampler.with_overrides({"run.firms": 100}), "data", save(frame)))
    assert "Set run.firms to 10" in plan.targets.warnings[0]


def test_a_name_typed_in_another_case_is_the_same_firm(frame, save):
    frame["firm"] = [
        f"{name} {n} Inc{dot}"
        for n, (name, dot) in zip(frame["firm"], [("Co", "."), ("CO", "")] * 3000, strict=False)
    ]
    assert read_panel(save(frame), [RETURN]).firms.max() == 9


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda f: pd.concat([f, f[:1]]), ":5822: date: .* repeats a date"),
        (lambda f: f[f["date"] < "1971"], "covers 12 months"),
        (lambda f: f[f["date"].str.endswith("12")], "12 months apart"),
        (lambda f: f.fillna(-500), ":2: return: '-500.0' is out of range"),
        (lambda f: f.assign(**{"return": 1 + f["return"] / 100}), "not gross ones"),
        (lambda f: f.rename(columns={"return": "r"}), 'hint "return = HEADER"'),
    ],
)
def test_a_panel_that_would_mislead_is_refused(frame, save, spoil, words):
    with pytest.raises(InputError, match=words):
        read_panel(save(spoil(frame)), [RETURN])


def test_a_firms_number_is_the_same_however_it_was_saved(frame, save):
    forms = np.resize(["{}", "{:06}", "{}.0"], len(frame))
    mixed = frame.assign(firm=[f.format(n) for f, n in zip(forms, frame["firm"], strict=True)])
    assert read_panel(save(mixed), [RETURN]).firms.max() + 1 == frame["firm"].nunique()
