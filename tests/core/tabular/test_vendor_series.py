"""Consumption, spreads and curves as statistical offices and vendors deliver them."""

import numpy as np
import pandas as pd
import pytest
from vendor_files import clean_curves, consumption, saved

from crisislab.core import load, run
from crisislab.core.estimation.plan import make_plan
from crisislab.core.estimation.section_edits import with_file
from crisislab.core.models.stochvol.gmm.panel import read_panel
from crisislab.core.tabular import DoubtError, Hints, read_consumption

LEVEL = "consumption_per_capita"
ANNUAL, QUARTERLY = consumption(), consumption(136, 4, "1990")
PEOPLE = 200 * 1.01 ** np.arange(len(ANNUAL))


def across(frame, heading):
    levels = frame[LEVEL]
    lines = (f"1,Output,{row(2 * levels)}", f"2,Real consumption per capita,{row(levels)}")
    return "\n".join(("Table 7", "", *heading, *lines))


def row(cells):
    return ",".join(map(str, cells))


@pytest.mark.parametrize(
    ("clean", "variant"),
    [
        (ANNUAL, ANNUAL.rename(columns={LEVEL: "rconspc"}).assign(pop=PEOPLE)),
        (ANNUAL, across(ANNUAL, [f"Line,,{row(ANNUAL.date.dt.year)}"])),
        (
            QUARTERLY,
            across(
                QUARTERLY,
                [f"Line,,{row(QUARTERLY.date.dt.year)}", f",,{row(['Q1', 'Q2', 'Q3', 'Q4'] * 34)}"],
            ),
        ),
        (
            ANNUAL,
            ",Stock,Real\n,Price,Per Capita\nYear,Index,Consumption\n"
            + "".join(f"{d.year},{n + 5},{c}\n" for n, (d, c) in enumerate(ANNUAL.to_numpy())),
        ),
    ],
    ids=["per head beside a population", "years across", "quarters across", "stacked headers"],
)
def test_the_same_series_comes_from(clean, variant, tmp_path):
    series = read_consumption(saved(variant, tmp_path))
    np.testing.assert_allclose(series.levels, clean[LEVEL])
    assert (list(series.dates), series.warnings) == (list(clean.date.dt.date), ())


def test_a_monthly_population_is_averaged_within_each_quarter(tmp_path):
    months = pd.date_range("1990", periods=3 * len(QUARTERLY), freq="MS")
    people = 250 + np.arange(len(months)) / 5
    total = QUARTERLY[["date"]].assign(PCECC96=QUARTERLY[LEVEL] * people[1::3])
    second = saved(pd.DataFrame({"DATE": months, "POPTHM": people}), tmp_path, "people.csv")
    series = read_consumption(saved(total, tmp_path), population=second)
    np.testing.assert_allclose(series.levels, QUARTERLY[LEVEL])


@pytest.mark.parametrize(("header", "inflation"), [("PCE", 1.0), ("consumption", 1.045)])
def test_a_nominal_total_is_suspected_by_its_name_or_its_growth(header, inflation, tmp_path):
    frame = ANNUAL[["date"]].assign(
        **{header: ANNUAL[LEVEL] * inflation ** ANNUAL.index.to_numpy()}
    )
    nominal, total = read_consumption(saved(frame, tmp_path)).warnings
    assert "may be nominal" in nominal
    assert "may be a total" in total


def test_several_countries_are_a_question(tmp_path):
    other = ANNUAL.assign(country="South", **{LEVEL: ANNUAL[LEVEL] ** 1.1})
    path = saved(pd.concat([other, ANNUAL.assign(country="North")]), tmp_path)
    with pytest.raises(DoubtError) as doubt:
        read_consumption(path)
    assert doubt.value.answers == ("country = South", "country = North")
    series = read_consumption(path, Hints.parse("country = North"))
    np.testing.assert_allclose(series.levels, ANNUAL[LEVEL])


def plan_for(frame, factors, folder):
    """The estimation on a series whose last few periods are scaled by these factors."""
    scaled = frame[LEVEL] * np.r_[np.ones(len(frame) - len(factors)), factors]
    path = saved(frame.assign(**{LEVEL: scaled}), folder)
    return make_plan(with_file(load("benchmark"), "consumption", path))


def test_only_a_decline_that_lasts_sets_the_worst_fall(tmp_path):
    brief = plan_for(QUARTERLY, [0.9, *[1] * 14], tmp_path)
    assert brief.scenario.get("simulation.worst_fall") == 0.0214
    (warning,) = brief.targets.warnings
    assert "in 2020" in warning
    assert "--years 1990:2019" in warning
    lasting = plan_for(QUARTERLY, [0.93] * 15, tmp_path)
    assert lasting.scenario.get("simulation.worst_fall") == pytest.approx(0.066, abs=0.005)


def test_an_unfinished_crisis_leaves_the_years_before_it(tmp_path):
    plan = plan_for(ANNUAL, [0.92, 0.84], tmp_path)
    growth = 100 * np.diff(np.log(ANNUAL[LEVEL][:-2]))
    assert plan.targets.values[0] == pytest.approx(growth.mean())
    assert "2017–2019 is unfinished" in plan.targets.warnings[0]
    assert plan.scenario.values == load("benchmark").values


def habit(spreads, folder, tables):
    files = {"consumption": saved(QUARTERLY, folder), "spreads": saved(spreads, folder, "s.csv")}
    return run(load("habit", {f"data.{key}": str(path) for key, path in files.items()}), tables)


@pytest.mark.parametrize("header", ["DBAA", "DGS10", "series"])
def test_one_yield_is_not_a_spread(header, tmp_path):
    with pytest.raises(DoubtError, match="one yield is not a spread"):
        habit(QUARTERLY[["date"]].assign(**{header: 6.9}), tmp_path, ["history"])


def test_annual_spreads_are_compared_with_the_models_annual_means(tmp_path):
    years = np.arange(1990, 2024)
    quotes = 1.2 + 0.4 * np.sin(years)
    frame = pd.DataFrame({"year": years, "spread (%)": quotes})
    result = habit(frame, tmp_path, ["history", "history_path"])
    model = result["history_path"].values[3:, 0].reshape(-1, 4).mean(axis=1)
    assert result["history"].cell("periods", "baseline") == 33
    expected = np.corrcoef(model, quotes[1:])[0, 1]
    assert result["history"].cell("correlation", "baseline") == pytest.approx(expected)


def curves(frame, folder, hints=""):
    settings = {"data.panel": str(saved(frame, folder)), "data.hints": hints}
    return read_panel(load("stochvol", settings).values).firms[0]


CURVES = clean_curves()
TIGHT = {name.removesuffix(" (bp)"): CURVES[name] / 12 for name in CURVES if "cds" in name}


@pytest.mark.parametrize(
    ("frame", "answer", "figure", "expected"),
    [
        (CURVES.assign(rf=0.003), "rate.unit = monthly fraction", "rate", 0.036),
        (CURVES.assign(payout_ratio=0.42), "payout.unit = percent", "payout", 0.0042),
        (
            CURVES.filter(regex="^(?!cds)").assign(**TIGHT),
            "cds_5y.unit = bp",
            "cds",
            TIGHT["cds_1y"][0] / 1e4,
        ),
    ],
)
def test_a_rate_of_doubtful_unit_or_period_is_a_question(frame, answer, figure, expected, tmp_path):
    with pytest.raises(DoubtError) as doubt:
        curves(frame, tmp_path)
    assert answer in doubt.value.answers
    assert getattr(curves(frame, tmp_path, answer), figure).flat[0] == pytest.approx(expected)


def test_curves_by_tenor_and_day_give_every_maturity_at_the_months_end(tmp_path):
    keys = [name for name in CURVES if "cds" not in name]
    long = CURVES.melt(keys, var_name="tenor", value_name="spread (bp)")
    long["tenor"] = long["tenor"].str.extract(r"(\d+y)")
    early = long.assign(date=long["date"] - pd.Timedelta(days=7), **{"spread (bp)": 99.0})
    found = curves(pd.concat([early, long]), tmp_path)
    np.testing.assert_allclose(found.cds, curves(CURVES, tmp_path).cds)


def test_years_across_the_page_are_found_though_no_line_has_a_known_name(tmp_path):
    text = "Table 7\n[Chained dollars]\n\nLine,,2001,2002,2003,2004\n"
    text += "1,Goods,5,6,7,8\n2,Services,7,8,9,9\n"
    (path := tmp_path / "table.csv").write_text(text)
    with pytest.raises(DoubtError, match=r"consumption = Goods.*consumption = Services"):
        read_consumption(path)
    goods = read_consumption(path, Hints.parse("consumption = Goods"))
    assert goods.levels.tolist() == [5, 6, 7, 8]
