"""For the independent figures, see docs/contributing.md."""

import numpy as np
import pytest

from crisislab.core import InputError, NoSolutionError, load, run
from crisislab.core.engine.job import Job
from crisislab.core.engine.monitor import Monitor
from crisislab.core.models.crisis import pipeline
from crisislab.core.models.crisis.capital_structure.policies import solve_policies
from crisislab.core.models.crisis.portfolio import steps
from crisislab.core.models.crisis.portfolio.kinds import Kind
from crisislab.core.models.crisis.portfolio.positions import Positions
from crisislab.core.models.crisis.pricing.credit import Credit
from crisislab.core.results.cells import Cell

THREE = "firm,leverage (%),equity_volatility (%),cds_5y (bp)"


def table(scenario, name="firms"):
    return run(scenario, name).tables[name]


@pytest.mark.parametrize(
    ("state", "quote", "own_risk", "others"),
    [
        ("boom", "45,38,180", 0.0470, (0.581, 3.677, 4.998, 4.555, 1.042)),
        ("boom", "20,25,50", 0.0273, (0.822, 7.737, 2.735, 1.844, 0.060)),
        ("boom", "60,55,500", 0.0694, (0.500, 2.256, 8.257, 8.966, 12.95)),
        ("recession", "45,38,180", 0.0230, (0.771, 3.381, 4.835, 5.247, 0.521)),
        ("recession", "30,22,60", -0.0204, (0.977, 5.247, 2.766, 2.511, 0.069)),
    ],
)
def test_three_numbers_give_the_reference_firm(with_firms, state, quote, own_risk, others):
    firm = table(with_firms(THREE, f"A,{quote}", quote__state=state)).frame.loc["A"]
    assert firm["own_risk"] == pytest.approx(own_risk, abs=0.001)
    columns = ["cyclicality", "coverage", "cds_10y", "cds_in_crisis", "pd_p"]
    assert firm[columns].to_numpy() == pytest.approx(others, rel=0.01)
    matched = firm[["leverage", "equity_volatility", "cds_5y"]] * [1, 1, 100]
    assert matched.to_numpy() == pytest.approx([float(x) for x in quote.split(",")], rel=1e-4)


def test_firms_made_by_the_model_are_recovered_from_their_three_numbers(with_firms):
    base = Job(load("longer-crises")).once(pipeline.unlevered)
    made, lines = [(0.03, 0.7, 4.0), (-0.01, 1.2, 8.0), (0.08, 0.4, 3.0)], []
    for own_risk, cyclicality, coverage in made:
        claims = solve_policies(Kind(own_risk, cyclicality).of(base)).claims
        firm = Positions.at(Credit(claims, claims.firm), 0, np.log([coverage]), 0)
        figures = 100 * firm.leverage()[0], 100 * firm.volatility()[0], 1e4 * firm.cds([60])[0, 0]
        lines.append(",".join(map(str, (coverage, *figures))))
    found = table(with_firms(THREE, *lines, base="longer-crises")).frame
    recovered = found[["own_risk", "cyclicality", "coverage"]].to_numpy()
    assert recovered == pytest.approx(np.array(made), rel=2e-3, abs=1e-4)


def test_each_row_is_matched_on_the_numbers_that_it_has(with_firms):
    header = "firm,debt,equity,equity_volatility (%),cds_5y (bp),cds_10y (bp)"
    rows = ("L,45,55,,,", "C,,,,243,400", "LC,30,70,,150,", "LV,30,70,30,,", "CV,,,30,150,")
    found = table(with_firms(header, *rows)).frame
    assert found.loc[["L", "C"], "coverage"].to_numpy() == pytest.approx(2.712, rel=1e-3)
    assert found.loc[["LC", "CV"], "cds_5y"].to_numpy() == pytest.approx(1.5, rel=1e-4)
    assert found.loc[["LV", "CV"], "equity_volatility"].to_numpy() == pytest.approx(30, rel=1e-4)
    assert found.loc[["LC", "LV"], "leverage"].to_numpy() == pytest.approx(30)
    assert (found["cyclicality"] == 1).all()
    assert found.loc["C", "error_10y"] == pytest.approx(found.loc["C", "cds_10y"] - 4)


def test_a_firm_with_no_match_is_blank_says_why_and_stops_nothing(with_firms):
    scenario = with_firms(
        f"{THREE},weight", "Fine,30,,,6", "Cash,1,,,1", "Safe,60,,20,2", "Bare,,30,,1"
    )
    firms, portfolio = table(scenario), table(scenario, "portfolio")
    assert firms.frame["coverage"].isna().tolist() == [False, True, True, True]
    cash, safe, bare = firms.warnings
    assert cash.startswith("Cash: No firm has leverage of 1.0%") and "it issues debt" in cash
    assert "from about" in safe and "needs leverage" in bare
    assert "40.00% of the weight is left out" in portfolio.warnings[0]
    alone = table(with_firms(THREE, "Fine,30,,"), "portfolio")
    assert portfolio.values == pytest.approx(alone.values)


def test_with_no_match_at_all_the_rows_say_why_and_the_portfolio_is_refused(with_firms):
    scenario = with_firms(THREE, "Cash,2,,")
    assert table(scenario).frame["leverage"].isna().all() and table(scenario).warnings
    with pytest.raises(NoSolutionError, match="None of the firms"):
        table(scenario, "tranches")


def test_a_match_does_not_depend_on_the_firms_before_it(with_firms):
    rows = ["A,45,38,180", "B,20,25,50", "C,35,30,110"]
    forward, backward = (table(with_firms(THREE, *each)).frame for each in (rows, rows[::-1]))
    assert forward.to_numpy() == pytest.approx(backward[::-1].to_numpy(), rel=2e-3, abs=1e-4)


def test_the_same_firm_pays_more_in_a_crisis_than_a_firm_with_that_leverage_there():
    scenario = load("benchmark", {"quote.leverage": 0.45})
    states = table(scenario, "firm_states").frame
    assert states.loc["cds_5y", ["boom", "crisis"]].tolist() == pytest.approx([2.430, 7.465], 1e-3)
    there = table(scenario.with_overrides({"quote.state": "crisis"}), "firm")
    assert there.cell("cds", "model") == pytest.approx(5.230, rel=1e-3)
    assert states.loc["cds_same_leverage", "crisis"] == pytest.approx(there.cell("cds", "model"))
    leverage = states.loc["leverage"] / 100  # Book debt is the same, so leverage gives equity.
    equity = 1 / leverage - 1
    assert states.loc["equity_lost"].to_numpy() == pytest.approx(
        100 * (1 - equity / equity["boom"])
    )


def test_the_quoted_firm_is_matched_like_a_row(with_firms):
    quote = {"leverage": 0.45, "equity_volatility": 0.38, "cds": 0.018}
    one = table(load("benchmark", {"quote": quote}), "firm").frame["model"]
    row = table(with_firms(THREE, "A,45,38,180")).frame.loc["A"]
    names = ["coverage", "own_risk", "cyclicality"]
    assert one[names].to_numpy() == pytest.approx(row[names].to_numpy())
    assert one[["volatility", "cds"]].tolist() == pytest.approx([38, 1.8], rel=1e-4)


def test_an_edit_reprices_the_same_firms_or_matches_them_afresh(with_firms):
    scenario, edit = with_firms(THREE, "A,45,38,180", "B,,,90"), {"preferences.risk_aversion": 6}
    before, afresh = table(scenario).frame, table(scenario.with_overrides(edit))
    kept = scenario.with_overrides({"portfolio.same_firms": True})
    same = table(kept.with_overrides(edit))
    assert afresh.frame["cds_5y"].tolist() == pytest.approx([1.8, 0.9], rel=1e-4)
    assert (same.frame["cds_5y"] < 0.9 * before["cds_5y"]).all()
    assert same.frame["coverage"].tolist() == before["coverage"].tolist()
    assert same.notes[0].startswith("Same firms") and afresh.notes[0].startswith("Matched afresh")
    undone = kept.with_overrides(edit).with_overrides({"preferences.risk_aversion": 9.1274})
    assert undone.values == kept.values


def test_rows_fill_in_while_firms_are_matched(with_firms, monkeypatch):
    monkeypatch.setattr(steps, "REDRAW", -1.0)
    shown = []
    scenario = with_firms(THREE, "A,41,38,180", "B,21,25,50")
    final = run(scenario, "firms", monitor=Monitor(partial=shown.append)).tables["firms"]
    assert shown[0].name == "firms" and shown[0].frame["coverage"].isna().tolist() == [False, True]
    assert shown[0].values[0] == pytest.approx(final.values[0])


def test_names_stay_text_and_can_name_a_cell(with_firms):
    found = table(with_firms("Issuer;Leverage", "A. B. Ltd.;0,3", "[b]007;0,4", "[b]007;0,5"))
    assert list(found.frame.index) == ["A. B. Ltd.", "[b]007", "[b]007 (line 4)"]
    assert Cell.parse("firms.A. B. Ltd..leverage").value(found) == pytest.approx(30)


def test_a_file_that_changes_is_read_again(with_firms, tmp_path):
    scenario = with_firms(THREE, "A,30,,")
    table(scenario)
    next(tmp_path.iterdir()).write_text(f"{THREE}\nA,40,,")
    assert table(scenario).cell("A", "leverage") == pytest.approx(40)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (("firm,equity_volatility", "A,0.3"), "nothing to match"),
        (("firm,leverage,weight", "A,0.3,-1"), "not a weight"),
        (("leverage", *["0.3"] * 5001), "limit is 5,000"),
    ],
)
def test_a_file_that_cannot_serve_is_refused(with_firms, lines, message):
    with pytest.raises(InputError, match=message):
        table(with_firms(*lines))


def test_the_shipped_portfolio_matches_every_firm_and_leads_with_its_tables():
    tables = run(load("portfolio", {"portfolio.paths": 2000})).tables
    assert list(tables) == ["firms", "portfolio", "tranches"]
    assert tables["firms"].frame["coverage"].notna().sum() == 40
