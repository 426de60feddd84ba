import json
from pathlib import Path

import numpy as np
import pytest

from crisislab.core import InputError, dataset, estimate, load, run, solve
from crisislab.core.estimation.section_edits import with_estimation
from crisislab.core.results.tables import Column, Row, Table

NOTEBOOK = Path(__file__).parents[3] / "docs/example.ipynb"


def fits_a_screen(thing):
    lines = repr(thing).splitlines()
    return len(lines) <= 24 and max(map(len, lines)) <= 100


def test_everything_prints_on_one_screen_and_as_html():
    scenario = load("best-fit", {"consumption.crisis_rate": 0.02})
    result = run(scenario, ["moments", "stress", "counterfactuals", "overview"])
    section = {"free": ["preferences.eis"], "targets": {"summary.short_rate": 2}, "search": "local"}
    fitted = estimate(with_estimation(load("learning"), section), jobs=1, checkpoint=False)
    for thing in (scenario, result, fitted, *result.tables.values()):
        assert fits_a_screen(thing) and "<" in thing._repr_html_()
    assert "5-year CDS, mean, bp" in repr(result["moments"]) and "once in 50 years" in repr(
        scenario
    )
    assert list(result) == list(result.tables) and "moments" in result
    with pytest.raises(KeyError, match="Did you mean moments"):
        result["moment"]


def test_users_text_stays_text_in_html():
    table = Table("<b>", (Row("a", "<script>"),), (Column("c", "A & B"),), [1], notes=("<i>",))
    assert not {"<b>", "<script>", "<i>"} & set(table._repr_html_().replace(">", "> ").split())


def test_a_labelled_frame_is_in_the_units_that_it_names():
    table = run(load("benchmark"), "overview")["overview"]
    frame = table.labelled
    assert frame.loc["5-year CDS, s.d., bp", "Model"] == 100 * table.cell("moments_cds_sd", "model")
    assert list(frame) == ["Model", "Paper", "Data"] and frame.index.is_unique


def test_a_dataset_is_one_frame():
    panel = dataset(load("benchmark", {"simulation.years": 10, "simulation.firms": 4}), "panel")
    assert len(panel) == 480 + panel["defaulted"].sum() and panel.index.is_unique


def test_the_solved_model_agrees_with_the_tables_and_broadcasts():
    scenario = load("benchmark", {"quote.leverage": 0.45})
    model, tables = solve(scenario), run(scenario, ["firm", "firm_states", "policies"])
    firm, states = tables["firm"].frame["model"], tables["firm_states"].frame
    kappa = firm["coverage"]
    assert model.cds(kappa, model.states) == pytest.approx(states.loc["cds_5y"].to_numpy())
    assert model.leverage(kappa, "boom") == pytest.approx(45)
    debt, equity = model.debt(kappa, 0), model.equity(kappa, "boom")
    assert 100 * debt / (debt + equity) == pytest.approx(firm["market_leverage"])
    assert model.default_probability(kappa, "crisis") == pytest.approx(states["crisis"]["pd_p"])
    smiles = model.implied_volatility([[kappa], [5.0]], model.states)
    assert smiles.shape == (2, 3, 9) and smiles[0, 0, 4] == pytest.approx(firm["iv_atm"])
    assert pytest.approx(tables["policies"].values[:3]) == model.thresholds.to_numpy().T


def test_values_are_right_at_the_thresholds_and_bad_arguments_are_named():
    model = solve(load("benchmark"))
    default, _, issuance = model.thresholds.loc["boom"]
    gone, barely = model.equity(default * np.array([0.5, 1.0001]), "boom")
    assert gone == 0 < barely < 1  # It is worth only the month's cash that shareholders put in.
    assert np.isnan(model.cds(default / 2, "boom"))
    # An issue dilutes the old debt, so equity jumps, but the firm's value does not.
    around = issuance * np.array([1 - 1e-6, 1 + 1e-6])
    below, above = model.equity(around, "boom") + model.debt(around, "boom")
    assert below == pytest.approx(above, rel=1e-5)
    for call in (
        lambda: model.cds(2, "bust"),
        lambda: model.cds(-1, 0),
        lambda: model.cds(2, 0, 11),
    ):
        with pytest.raises(InputError):
            call()


def test_the_example_notebook_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in json.loads(NOTEBOOK.read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert names["figure"]._repr_png_().startswith(b"\x89PNG") and Path("moments.tex").exists()
