"""The spread history that a user's consumption series implies."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from crisislab.core import InputError, load
from crisislab.core.engine.job import Job
from crisislab.core.engine.published import published_figures
from crisislab.core.models.habit.economy import Economy
from crisislab.core.models.habit.simulation import model_shocks, state_path

PAPER = Economy.read(load("habit").values)
GROWTH = [0.02, -0.05, 0.01, 0.07, 0.03, 0.02]
YEARS = range(2001, 2007)


@pytest.fixture
def history(tmp_path):
    """Makes the job of a consumption series that starts in 2000, with any spread file."""

    def make(growth=GROWTH, spreads="", months=12, **settings):
        dates = np.datetime64("2000-01") + months * np.arange(len(growth) + 1)
        levels = 100 * np.exp(np.cumsum([0, *growth]))
        rows = "".join(f"{date},{level:.14g}\n" for date, level in zip(dates, levels, strict=True))
        files = {"consumption": f"date,consumption\n{rows}", "spreads": spreads}
        for name, text in files.items():
            if text:
                settings[name] = tmp_path / f"{name}.csv"
                settings[name].write_text(text, encoding="utf-8")
        return Job(load("habit", {"data": settings}))

    return make


def test_a_simulated_series_without_disasters_gives_back_its_states(history):
    shocks = model_shocks(
        PAPER, 1 / 12, np.random.default_rng(1).standard_normal(240), np.zeros(240)
    )
    growth, state = shocks.surprise + PAPER.expected_growth / 12, state_path(PAPER, shocks)
    job = history(growth, months=1, expected_growth="model", shocks="diffusion")
    found = job.table("history_path").frame
    assert list(found.index[[0, -1]]) == ["2000-02", "2020-01"]
    assert_allclose(found[["surplus", "loss"]].T, [state.surplus, 100 * state.loss], rtol=1e-9)


def test_a_disaster_in_the_data_moves_the_state_as_the_models_does(history):
    growth = PAPER.expected_growth / 12 + np.array([0, -0.1625, 0])
    found = history(growth, months=1, expected_growth="model").table("history_path").frame
    after = PAPER.after_disaster(PAPER.at_mean_loss(np.array(1 / 33.97)))
    assert list(found.iloc[1][["surplus", "loss"]]) == approx([after[0], 100 * after[1]], rel=0.01)


def test_steady_growth_leaves_the_spread_at_that_of_the_mean_state(history):
    job = history([0.004] * 5, months=3)
    state, found = job.table("state").frame["mean"], job.table("history_path").frame
    assert list(found.index[:2]) == ["2000Q2", "2000Q3"]
    assert_allclose(found["gap"], state["spread_Baa"] - state["spread_Aaa"])


def test_a_boom_cannot_push_risk_aversion_below_its_floor(history):
    table = history().table("history_path")
    assert table.frame["surplus"].max() < 1 / 20
    # Growth of 7% wipes out γ − β, and leaves the half of the year's inflow that comes after it.
    assert 1 / table.cell("2004", "surplus") == approx(20 + 0.16 * 13.97 / 2, rel=1e-3)
    assert any("cut off" in note for note in table.notes)


def test_the_statistics_are_those_of_the_periods_with_a_market_spread(history):
    job = history(
        spreads="date,spread (bp)\n1999-06,900\n2002-03,200\n2002-09,300\n2003-01,150\n2005-12,80\n"
    )
    path, found = job.table("history_path").frame.dropna(), job.table("history").frame
    assert path["market"].to_dict() == approx({"2002": 2.5, "2003": 1.5, "2005": 0.8})
    assert job.table("history").title.endswith("2002 to 2005")
    gap, market = path["gap"], path["market"]
    errors = [np.sqrt(np.mean(((market - gap) / scale) ** 2)) for scale in (market, gap)]
    moments = [gap.mean(), gap.std(), gap.min(), gap.max()]
    assert list(found["baseline"]) == approx([*moments, *errors, gap.corr(market), 3])
    assert found["market"]["mean"] == approx(1.6)
    assert found["constant-both"]["mean"] == approx(0.2098, abs=1e-4)


@pytest.mark.parametrize(
    ("header", "line", "hints"),
    [
        ("DATE,AAA,BAA", "{}-06-01,5.25,6.5", ""),
        ("year;Baa-Aaa", "{};1,25%", ""),
        ("year,anything", "{},125", ""),
        ("year,spread", "{},0.0125", ""),
        ("year,safe,risky", "{},0.0525,0.065", "Aaa = safe; Baa = risky"),
    ],
)
def test_spreads_or_yields_in_any_unit_give_one_market(history, header, line, hints):
    text = "\n".join([header, *(line.format(year) for year in YEARS)])
    found = history(spreads=text, spread_hints=hints).table("history_path").frame
    assert_allclose(found["market"], 1.25)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,spread\n1950,1.5\n1951,1.5\n", "fewer than two periods"),
        ("year,BAA\n2001,6.5\n2002,6.5\n", "no column for Aaa"),
        ("year,one,two\n2001,1.5,2\n2002,1.5,2\n", "spread = one"),
    ],
)
def test_spreads_that_cannot_be_used_are_refused_with_the_cause(history, text, message):
    with pytest.raises(InputError, match=message):
        history(spreads=text).table("history")


def test_the_history_asks_for_its_file():
    with pytest.raises(InputError, match=r"data\.consumption"):
        Job(load("habit")).table("history")


def test_the_papers_rmse_divides_by_the_models_spread_and_not_the_markets(history):
    table = history(spreads="year,spread\n2001,1.5\n2002,2.5\n").table("history")
    printed = table.published
    assert len(printed) == sum(
        len(b.values) for b in published_figures("habit") if b.table == "history"
    )
    constant = printed["mean", "constant-both"]
    error = np.hypot(printed["mean", "market"] - constant, printed["sd", "market"])
    assert error / constant == approx(printed["rmse_model", "constant-both"], rel=1e-3)
