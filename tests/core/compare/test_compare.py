import math
from dataclasses import replace

import numpy as np
import pytest

from crisislab.core import InputError, NoSolutionError, Result, load, run
from crisislab.core.compare import compare
from crisislab.core.compare.differences import differences_table
from crisislab.core.compare.merging import merged_table
from crisislab.core.compare.shared import shared_table
from crisislab.core.export import render
from crisislab.core.results.charts import Chart, bars
from crisislab.core.results.comparable import Defined, comparable_table
from crisislab.core.results.tables import MODEL, SE, Column, Row, Table

COLUMNS = (Column("a", "a"), Column("b", "b"))


@pytest.fixture
def pair(toy):
    return [load(toy), load(toy, {"bond.hazard": 0.125, "bond.loss.junior": 0.9})]


def test_each_column_is_that_scenarios_own_run(pair):
    tables = compare(pair).tables
    assert list(tables) == ["parameters", "spreads", "defaults"]
    assert list(tables["spreads"].frame) == ["toy", "toy (2)"]
    alone = run(pair[1]).tables
    assert tables["spreads"].cell("junior", "toy (2)") == alone["spreads"].cell("junior", "model")
    assert tables["defaults"].cell("3y.q", "toy (2)") == alone["defaults"].cell("3y", "q")


def test_only_the_parameters_that_differ_are_listed_with_all_their_digits(pair):
    table = compare(pair).tables["parameters"]
    assert table.frame.to_dict("list") == {"toy": [0.02, 0.8], "toy (2)": [0.125, 0.9]}
    assert table.rows[0].unit.format(0.125) == "0.125"


def test_a_difference_that_is_no_number_is_a_note():
    scenarios = [load("benchmark"), load("benchmark", {"simulation.sample": "population"})]
    table = differences_table(scenarios, COLUMNS)
    assert table.notes == ('Sample: "postwar" in a; "population" in b.',)


def test_parameters_of_one_label_are_told_apart_by_their_section():
    scenarios = [load("cycles"), load("cycles", {"earnings.drift.boom": 0.05})]
    (row,) = differences_table(scenarios, COLUMNS).rows
    assert row.label == "Annual drift, boom (earnings)"


def test_charts_are_overlaid(pair):
    (chart,) = compare(pair, ["defaults"], names=["a", "b"]).tables["defaults"].charts
    labels = [series.label for series in chart.series]
    assert labels == ["a: Actual", "b: Actual", "a: Risk-neutral", "b: Risk-neutral"]


def test_too_many_curves_are_split_into_a_chart_each(pair):
    charts = compare(pair * 2, ["defaults"], names="abcd").tables["defaults"].charts
    assert [chart.title.partition(": ")[2] for chart in charts] == ["Actual", "Risk-neutral"]
    assert [series.label for series in charts[0].series] == list("abcd")


def test_rows_and_bars_are_matched_by_name_not_by_place():
    def table(names, numbers):
        chart = Chart("C", "", "y", (bars("Model", numbers),), "bar", tuple(names))
        return Table("T", tuple(Row(name, name) for name in names), (MODEL,), numbers, (chart,))

    merged = merged_table(COLUMNS, {"a": table("xy", [1, 2]), "b": table("zx", [3, 4])})
    expected = [[1, 4], [2, math.nan], [math.nan, 3]]
    np.testing.assert_array_equal(merged.values, expected)
    np.testing.assert_array_equal(np.transpose([s.y for s in merged.charts[0].series]), expected)


def test_a_scenario_with_no_solution_is_a_blank_column_unless_all_are(pair):
    unsolved = pair[0].with_overrides({"bond.hazard": 0.9})
    table = compare([unsolved, pair[0]], names=["bad", "good"]).tables["spreads"]
    assert table.frame.isna().all().to_dict() == {"bad": True, "good": False}
    assert table.warnings == ("bad has no solution. The hazard is above one half.",)
    with pytest.raises(NoSolutionError):
        compare([unsolved, unsolved])


def test_models_share_one_table_with_their_definitions_and_blanks():
    term = {f"spread_{n}y": Defined(n / 10, f"A {n}-year CDS rate.") for n in (1, 5)}
    perpetual = {"spread_perpetual": Defined(2, "A consol."), "leverage": Defined(30, "D over V.")}
    table = shared_table(COLUMNS, {"a": comparable_table(term), "b": comparable_table(perpetual)})
    assert table.frame.notna().to_dict("list") == {
        "a": [True, True, False, False],
        "b": [False, False, True, True],
    }
    assert table.notes[0] == "a, spread: A T-year CDS rate."
    assert table.rows[-1].help == "b: D over V."
    (chart,) = table.charts
    assert [(s.label, s.y[-1]) for s in chart.series] == [("a", 50), ("b (perpetual)", 200)]


def test_bad_requests_are_refused(pair):
    with pytest.raises(InputError, match="from 2 to 20"):
        compare(pair[:1])
    with pytest.raises(InputError, match="Did you mean spreads"):
        compare(pair, ["spread"])
    with pytest.raises(InputError, match="quantities that they share"):
        compare([pair[0], replace(pair[1], model="crisis")], ["spreads"])


def test_no_figure_stands_under_another_scenarios_title_or_label():
    def table(rating, number):
        rows = (Row("gap", f"{rating} spread"), Row("rate", "Short rate"))
        return Table(f"Rated {rating}", rows, (MODEL, SE), [[number, 0.5], [1, math.nan]])

    merged = merged_table(COLUMNS, {"a": table("Baa", 2), "b": table("Aaa", 3)}, "Spreads")
    assert (merged.title, merged.notes) == ("Spreads", ("a: Rated Baa.", "b: Rated Aaa."))
    assert [row.label for row in merged.rows] == ["Baa spread", "Short rate", "Aaa spread"]
    np.testing.assert_array_equal(merged.values, [[2, np.nan], [1, 1], [np.nan, 3]])
    assert merged.sampling_error("gap (2)", "b") == 0.5


def test_errors_that_have_no_column_are_summed_up_for_people(toy):
    simulated = Table("T", (Row("a", "A"),), (MODEL, SE), [[4, 0.1]])
    merged = merged_table(COLUMNS, dict.fromkeys("ab", simulated))
    assert "error is 2.5% of its figure" in render(Result(load(toy), {"t": merged}), "md").decode()
