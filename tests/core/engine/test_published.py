import json
from dataclasses import replace

import numpy as np
import pytest

from crisislab.core import load, run
from crisislab.core.export import render
from crisislab.core.results.published import beside_published
from crisislab.core.results.tables import MODEL, SE, Column, Row, Table

SMALL = {"simulation.years": 100, "simulation.firms": 10}


def table_of(name, overrides):
    return run(load("benchmark", SMALL | overrides), [name]).tables[name]


def test_the_papers_column_follows_the_sample_and_survives_a_new_seed():
    assert table_of("moments", {"simulation.seed": 5}).cell("leverage_mean", "paper") == 19.44
    assert (
        table_of("moments", {"simulation.sample": "population"}).cell("leverage_mean", "paper")
        == 23.13
    )


def test_an_edit_hides_the_papers_figures_but_not_its_data():
    frame = table_of("moments", {"preferences.eis": 2}).frame
    assert np.isnan(frame["paper"]).all()
    assert frame.loc["leverage_mean", "data"] == 19.51


def test_a_redefined_counterfactual_loses_the_papers_figures():
    scenario = load("benchmark", SMALL)
    first, *others = scenario.counterfactuals
    changed = replace(scenario, counterfactuals=(replace(first, policies="optimal"), *others))
    published = run(changed, ["counterfactuals"]).tables["counterfactuals"].published
    assert ("cds_mean", "no-crisis") not in published
    assert published["cds_mean", "constant-lgd"] == 0.54


@pytest.mark.parametrize(
    ("name", "row", "column", "figure"),
    [("counterfactuals", "paper_cds_mean", "no-crisis", 0.03), ("defaults", "1y", "paper_p", 0.04)],
)
def test_figures_with_no_column_of_their_own_are_set_beside_ours(name, row, column, figure):
    assert beside_published(table_of(name, {})).cell(row, column) == figure


def test_a_standard_error_stays_next_to_our_figure_and_not_the_papers():
    columns, published = (MODEL, SE, Column("other", "Other")), {("a", "model"): 9.0}
    table = Table("", (Row("a", "A"),), columns, np.array([1, 0.1, 2]), published=published)
    shown = beside_published(table).frame.loc["a"]
    assert list(shown.items()) == [("model", 1), ("se", 0.1), ("paper_model", 9), ("other", 2)]


def test_errors_stay_under_their_own_cells_and_reach_json():
    result = run(load("benchmark", SMALL), ["counterfactuals"])
    table = result.tables["counterfactuals"]
    error, shown = table.sampling_error("pd_q", "no-crisis"), beside_published(table)
    assert shown.sampling_error("pd_q", "no-crisis") == error > 0
    assert np.isnan(shown.sampling_error("paper_pd_q", "no-crisis"))
    exported = json.loads(render(result, "json"))["tables"]["counterfactuals"]
    assert exported["errors"]["pd_q"]["no-crisis"] == error


def test_entries_named_in_another_order_lose_the_papers_figures():
    swapped = {"consumption.states": ["recession", "boom", "crisis"]}
    assert table_of("moments", {}).published and not table_of("moments", swapped).published
