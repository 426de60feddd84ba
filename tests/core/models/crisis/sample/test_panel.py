import numpy as np
import pandas as pd
import pytest
from crisis_firms import within_sampling_error
from numpy.testing import assert_allclose, assert_array_equal

from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import CancelledError
from crisislab.core.estimation.panel_data import read_panel
from crisislab.core.export import export_dataset
from crisislab.core.models.crisis import pipeline
from crisislab.core.models.crisis.sample import panel
from crisislab.core.models.crisis.sample.firm_months import records
from crisislab.core.models.crisis.sample.firm_motion import RETURN
from crisislab.core.models.crisis.sample.history import BLOCK, draw_history
from crisislab.core.numerics.memo import forget

INDEPENDENT = pd.DataFrame(
    {
        "leverage_mean": (16.15, 0.42, 20.10, 0.41),
        "leverage_sd": (13.85, 0.51, 18.38, 0.36),
        "return_mean": (0.729, 0.006, 0.713, 0.009),
        "return_sd": (6.64, 0.10, 9.18, 0.24),
        "cds_mean": (0.570, 0.035, 1.13, 0.05),
        "cds_sd": (1.51, 0.09, 4.05, 0.21),
        "iv_mean": (23.44, 0.20, 26.72, 0.31),
        "iv_sd": (8.33, 0.34, 17.76, 0.73),
        "skew_mean": (3.901, 0.016, 3.955, 0.017),
        "skew_sd": (1.34, 0.05, 2.59, 0.11),
        "market_sd": (3.75, 0.05, 5.03, 0.13),
        "pd_p": (0.221, 0.026, 1.00, 0.07),
        "pd_q": (2.83, 0.17, 4.97, 0.20),
    },
    index=["postwar", "postwar_sd", "population", "population_sd"],
).T
"""The mean of ten runs of 100 firms for 10,000 years, and the standard deviation of one."""


def assert_within_three_sd(figures, sample):
    misses = (figures - INDEPENDENT[sample]).dropna() / INDEPENDENT[f"{sample}_sd"]
    assert misses.count() >= 12
    assert misses.abs().max() < 3, misses


@pytest.mark.parametrize("sample", ["postwar", "population"])
def test_moments_match_the_independent_figures(panel_job, population_job, sample):
    job = panel_job if sample == "postwar" else population_job
    defaults = job.table("credit").frame.loc[["pd_p", "pd_q"], "model"]
    assert_within_three_sd(pd.concat([job.table("moments").frame["model"], defaults]), sample)


def test_exact_population_moments_match_the_independent_figures(job):
    assert_within_three_sd(job.table("population").frame["model"], "population")


def test_exact_population_moments_match_a_long_simulation(edited):
    job = edited({"simulation": {"years": 200_000, "firms": 10}}, "population")
    simulated = pd.concat([job.table("moments").frame, job.table("credit").frame])
    simulated = simulated[~simulated.index.duplicated()]
    misses = (job.table("population").frame["model"] - simulated["model"]) / simulated["se"]
    assert misses.count() == 16
    assert misses.abs().max() < 3.5, misses


def test_standard_errors_match_the_spread_across_seeds(edited):
    size = {"years": 6000, "firms": 15}
    runs = [edited({"simulation": {**size, "seed": s}}).table("moments").values for s in range(30)]
    ratios = np.mean(runs, axis=0)[:, 1] / np.std(runs, axis=0, ddof=1)[:, 0]
    assert ((ratios > 0.6) & (ratios < 1.5)).all(), ratios


def test_simulated_returns_satisfy_the_euler_equation(edited):
    job = edited({"simulation": {"years": 20_000, "firms": 10}}, "population")
    design, economy = job.once(pipeline.design), job.once(pipeline.unlevered).economy
    chain, history, priced, raw = economy.chain, design.history, [], []
    for part in records(design, lambda _: None):
        before, excess = history.states[part.months], part.trace[..., RETURN].mean(axis=1)
        risk = economy.risk_aversion * chain.volatility[before]
        kernel = economy.state_prices[before, part.states] / chain.transition[before, part.states]
        kernel *= np.exp(-risk * history.consumption_shocks[part.months] - risk**2 / 2)
        priced.append(kernel * excess)
        raw.append(excess)
    assert within_sampling_error(np.concatenate(priced), 0, errors=3)
    assert not within_sampling_error(np.concatenate(raw), np.concatenate(priced).mean(), errors=30)


def test_one_seed_gives_one_result_whatever_the_threads_or_stretches(edited, monkeypatch):
    def moments():
        forget()
        return edited({"simulation.firms": 110}).table("moments").values

    monkeypatch.setenv("NUMBA_NUM_THREADS", "1")
    alone = moments()
    monkeypatch.setenv("NUMBA_NUM_THREADS", "3")
    assert_array_equal(moments(), alone)
    monkeypatch.setattr(panel, "MOST_KEPT_SHOCKS", 0)
    monkeypatch.setattr(panel, "STRETCH", 77_777)
    assert_allclose(moments(), alone, rtol=1e-9)


@pytest.mark.parametrize(
    ("key", "value"), [("preferences.risk_aversion", 9.13), ("consumption.crisis_rate", 0.01161)]
)
def test_a_small_edit_moves_moments_by_far_less_than_their_error(panel_job, edited, key, value):
    before = panel_job.table("moments").frame
    after = (
        edited({"simulation": {"years": 10_000, "firms": 100}, key: value}).table("moments").frame
    )
    change = (after["model"] - before["model"]).abs()
    assert (change > 0).all()
    assert (change < before["se"] / 3).all()


def test_every_postwar_block_has_a_fall_like_2008(job):
    chain, history = job.once(pipeline.unlevered).economy.chain, draw_history(job.values)
    growth = history.growth(chain)
    blocks = growth[: len(growth) // BLOCK * BLOCK].reshape(-1, BLOCK)
    quarters = np.exp(blocks.cumsum(axis=1)).reshape(len(blocks), -1, 3).sum(axis=2)
    falls = (1 - quarters / np.maximum.accumulate(quarters, axis=1)).max(axis=1)
    assert np.abs(falls - 0.0214).max() <= 0.005 + 1e-9


def exported(job):
    rows = pd.concat(job.dataset("panel"), ignore_index=True)
    return rows.rename(columns=lambda header: header.removesuffix(" (%)"))


def test_the_exported_panel_is_read_back_with_no_question(edited, tmp_path):
    job, path = edited({"simulation": {"years": 16, "firms": 30}}), tmp_path / "panel.csv"
    export_dataset(job, "panel", path)
    read = read_panel(path, job.scenario.declaration.panel_fit.variables)
    means = {variable.name: np.nanmean(rates) for variable, rates in read.values.items()}
    names = ["leverage", "return", "cds", "iv", "skew"]
    assert means == pytest.approx(exported(job)[names].mean().to_dict())


def test_the_exported_panel_has_the_moments_of_the_table(edited):
    job = edited({"firm.interest_tax": 0.2, "simulation.firms": 30})
    rows, table = exported(job), job.table("moments").frame["model"]
    for name in ("leverage", "return", "cds", "iv", "skew"):
        assert rows[name].mean() == pytest.approx(table[f"{name}_mean"], rel=1e-5)
        assert rows[name].std(ddof=0) == pytest.approx(table[f"{name}_sd"], rel=2e-3)
    assert rows.groupby("date")["return"].mean().std(ddof=0) == pytest.approx(
        table["market_sd"], rel=1e-5
    )
    assert not rows.duplicated(["firm", "date"]).any()
    assert rows["defaulted"].sum() == rows.groupby("firm")["defaulted"].last().sum() > 0


def test_deciles_match_a_sort_of_the_exported_panel(edited):
    job = edited({"simulation": {"years": 60, "firms": 40}})
    rows = exported(job).sort_values(["firm", "date"])
    rows = rows[rows["defaulted"] == 0]
    gross = dict(
        zip(
            job.once(pipeline.unlevered).states,
            1 / job.once(pipeline.unlevered).economy.discount,
            strict=True,
        )
    )
    rows["gross"] = rows["return"] / 100 + rows.groupby("firm")["state"].shift().map(gross)
    past = rows.groupby("firm")["gross"].rolling(12)
    equity_vol = past.std().droplevel(0) * np.sqrt(12)
    leverage = rows["leverage"] / 100
    vol = (1 - leverage) * equity_vol + leverage * (0.05 + 0.25 * equity_vol)
    drift = past.apply(np.prod, raw=True).droplevel(0) - 1 - vol**2 / 2
    rows["distance"] = (5 * drift - np.log(leverage)) / (vol * np.sqrt(5))
    by_date = rows.groupby("date")["distance"]
    rows["decile"] = 10 * (by_date.rank() - 1) // by_date.transform("count")
    ours = job.table("deciles").frame["model"].filter(like="cds")
    assert_allclose(
        ours, rows.groupby(["decile", "date"])["cds"].mean().groupby("decile").mean(), rtol=0.03
    )  # Ours has a year more.


def test_deciles_match_the_independent_figures_within_sampling_error(edited):
    frame = edited({"simulation": {"years": 5000, "firms": 100}}).table("deciles").frame
    rows = frame.loc[[f"{kind}_{n}" for kind in ("iv", "cds") for n in (1, 5, 10)]]
    misses = (rows["model"] - [28.6, 23.1, 22.3, 2.11, 0.41, 0.20]) / rows["se"]
    assert misses.abs().max() < 3, misses


def test_a_long_simulation_can_be_cancelled(edited):
    job, seen = edited({"simulation": {"years": 100_000, "firms": 1000}}), []
    job.monitor = Monitor(progress=lambda done, _: seen.append(done), cancelled=lambda: any(seen))
    with pytest.raises(CancelledError):
        job.table("moments")
    assert max(seen) < 0.01
