from dataclasses import replace

import pytest
import toy as toy_model
from toy_paper import publish

from crisislab.core import InputError
from crisislab.core.engine.published import Figures, published_figures
from crisislab.core.export import FORMATS, export, render
from crisislab.core.replicate import replicate
from crisislab.core.replicate.pairs import pairs_of
from crisislab.core.rerun import Saved
from crisislab.core.results.tables import MODEL, SE, Row, Table
from crisislab.core.spec.units import PERCENT, PERCENT_AS_BP


@pytest.fixture
def report(toy, monkeypatch):
    publish(toy, monkeypatch)
    return replicate(["toy"])


def test_the_summary_counts_every_figure_of_the_model_but_not_the_data(report):
    assert report.tables["summary"].frame.T.to_dict("list") == {
        "toy": [5, 2, 1, 2, 0],
        "toy-table-1": [2, 1, 1, 0, 0],
        "toy-table-2": [2, 1, 0, 1, 0],
        "toy-table-3": [1, 0, 0, 1, 0],
        "all": [5, 2, 1, 2, 0],
    }


def test_a_figure_that_does_not_match_is_marked_with_its_case_and_reason(report):
    table = report.tables["toy-table-2"]
    assert table.values[1] == pytest.approx([20, 16, -4, -20])
    assert [row.label for row in table.rows] == ["Senior spread (1)", "≠ Senior spread (2)"]
    assert table.notes[0] == "1 of 2 does not match (marked ≠)."
    assert table.notes[2].endswith("with bond.hazard = 0.2. A misprint.")


def test_a_case_with_no_solution_says_so(report):
    assert "above one half" in report.tables["toy-table-3"].warnings[0]


@pytest.mark.parametrize(
    ("paper", "ours", "error", "unit", "verdict"),
    [
        (0.3, 0.34, float("nan"), PERCENT, "match"),
        (0.3, 0.34, float("nan"), PERCENT_AS_BP, "differ"),  # 30 bp is not rounded to tens.
        (1.36, 1.50, 0.07, PERCENT, "match"),
        (1.36, 1.50, 0.06, PERCENT, "differ"),
        (1.36, 1.40, 0.001, PERCENT, "close"),
        (1.36, float("nan"), float("nan"), PERCENT, "differ"),
    ],
)
def test_a_match_allows_for_rounding_and_sampling_error(paper, ours, error, unit, verdict):
    table = Table("T", (Row("a", "A", unit),), (MODEL, SE), [[ours, error]])
    (pair,) = pairs_of(Figures("t", "model", "Table 1", {"a": paper}), table)
    assert pair.verdict == verdict


def test_it_exports_in_every_format_of_tables_and_runs_again(report, tmp_path):
    for each in FORMATS.values():
        if not each.figure:
            assert export(report, tmp_path / f"r{each.endings[0]}")[0].stat().st_size
    assert render(Saved.read(tmp_path / "r.csv.json").repeat(), "json") == render(report, "json")


def test_figures_that_need_the_users_data_are_named_as_left_out(toy, monkeypatch):
    publish(toy, monkeypatch, Figures("defaults", "p", "Table 9", {"1y": 2.0}, scenario="toy"))
    spreads, defaults, _ = toy_model.MODEL.outputs
    outputs = (spreads, replace(defaults, needs="data.file"))
    monkeypatch.setattr(toy_model, "MODEL", replace(toy_model.MODEL, outputs=outputs))
    report = replicate(["toy"])
    assert report.preface[-1].endswith("not shipped: toy, Table 9.")
    assert "toy-table-9" not in report.tables


@pytest.mark.parametrize("models", ["toy", ["Toy", "toy"]])
def test_a_model_is_named_alone_or_in_any_case(report, models):
    assert replicate(models).recipe == report.recipe


def test_an_unknown_model_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean crisis"):
        replicate(["crises"])


def test_a_figure_that_an_input_was_inferred_from_is_marked_and_not_counted(toy, monkeypatch):
    values = {"senior": 1.6, "junior": 9.0}
    block = Figures("spreads", "model", "Table 4", values, scenario="toy", inferred=("senior",))
    publish(toy, monkeypatch, block)
    tables = replicate(["toy"]).tables
    assert tables["summary"].frame.loc["toy-table-4"].tolist() == [1, 0, 0, 1, 1]
    assert tables["toy-table-4"].rows[0].label == "† Senior spread"


@pytest.mark.parametrize(
    "model", ["crisis", "cycles", "chapter11", "habit", "learning", "stochvol"]
)
def test_every_inferred_row_is_a_published_one(model):
    assert all(set(block.inferred) <= set(block.values) for block in published_figures(model))
