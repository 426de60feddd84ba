import numpy as np
import pytest
from toy import outputs as toy_outputs

from crisislab.core import InputError, NoSolutionError, load, run
from crisislab.core.engine.monitor import Monitor
from crisislab.core.errors import CancelledError
from crisislab.core.farm import open_farm
from crisislab.core.results.tables import MODEL, SE, Row, Table
from crisislab.core.spec.units import PERCENT_AS_BP
from crisislab.core.sweep import Axis, elasticities, sweep

HERE = open_farm(1)


def test_each_point_is_what_a_plain_run_gives(toy):
    table = sweep(load(toy), ["bond.hazard=0.1:0.4:4"], ["defaults"], farm=HERE).tables["sweep"]
    assert [row.key for row in table.rows] == ["0.1", "0.2", "0.3", "0.4"]
    plain = run(load(toy, {"bond.hazard": 0.3})).tables["defaults"]
    np.testing.assert_array_equal(table.values[2], plain.values.ravel())


def test_one_axis_or_cell_needs_no_list(toy):
    table = sweep(load(toy), "bond.hazard=0.1:0.2:2", "spreads.senior", farm=HERE).tables["sweep"]
    assert table.values.ravel() == pytest.approx([8, 16])


def test_charts_are_in_the_shown_unit(toy):
    table = sweep(load(toy), ["bond.loss.senior=0:1:3"], farm=HERE).tables["sweep"]
    chart = table.charts[0]
    assert (chart.title, chart.x_label, chart.y_label) == ("Senior spread", "Loss, senior", "bp")
    assert chart.series[0].y == pytest.approx((0, 200, 400))
    assert table.cell("0.5", "spreads.senior") == pytest.approx(2)


def test_two_parameters_give_a_grid_for_each_cell(toy):
    result = sweep(load(toy), ["bond.hazard=0.1:0.2:2", "bond.premium=1:3:3"], farm=HERE)
    assert list(result.tables) == ["spreads.senior", "spreads.junior"]
    junior = result.tables["spreads.junior"]
    np.testing.assert_allclose(junior.values, 80 * np.outer([0.1, 0.2], [1, 2, 3]))
    assert (junior.title, junior.columns[0].heading) == ("Junior spread, bp", "1")
    assert junior.charts[0].kind == "grid"
    np.testing.assert_allclose([s.y for s in junior.charts[0].series], 100 * junior.values)


def test_simulated_cells_keep_their_sampling_errors_and_exact_ones_have_none(toy, monkeypatch):
    def simulated(job):
        level = toy_outputs.hazard(job) * job.values["bond.premium"]
        return Table("T", (Row("a", "A", PERCENT_AS_BP),), (MODEL, SE), [[level, level / 10]])

    monkeypatch.setattr("toy.outputs.spreads", simulated)
    axes, cells = ["bond.hazard=0.2:0.6:3", "bond.premium=1:2:2"], ["spreads.a", "defaults.1y"]
    line = sweep(load(toy, {"bond.premium": 1}), axes[:1], cells, farm=HERE).tables["sweep"]
    assert line.errors[:, 0] == pytest.approx([0.02, 0.04, np.nan], nan_ok=True)
    assert np.isnan(line.errors[:, 1]).all()
    banded, exact = line.charts
    assert banded.series[0].upper[:2] == pytest.approx([22, 44]) and "s.e." in banded.title
    assert not exact.series[0].upper
    grids = sweep(load(toy), axes, cells, farm=HERE).tables
    assert grids["spreads.a"].sampling_error("0.4", "2.0") == pytest.approx(0.08)
    assert grids["defaults.1y"].errors is None and not grids["defaults.1y"].notes


def test_a_point_with_no_solution_is_a_gap_with_its_reason(toy):
    table = sweep(load(toy), ["bond.hazard=0.7:0.4:4"], farm=HERE).tables["sweep"]
    assert np.isnan(table.values[:, 0]).tolist() == [True, True, False, False]
    (warning,) = table.warnings
    assert "(hazard-too-high) at 2 points" in warning
    assert ["above one half" in row.help for row in table.rows] == [True, True, False, False]


def test_the_scenario_itself_need_have_no_solution(toy):
    scenario = load(toy, {"bond.hazard": 0.9})
    table = sweep(scenario, ["bond.hazard=0.9:0.1:2"], farm=HERE).tables["sweep"]
    assert table.cell("0.1", "spreads.senior") == pytest.approx(8)


@pytest.mark.parametrize("hazard", [0.1, 0.9])
def test_a_sweep_of_nothing_but_gaps_has_no_solution(toy, hazard):
    with pytest.raises(NoSolutionError, match="above one half"):
        sweep(load(toy, {"bond.hazard": hazard}), ["bond.hazard=0.6:0.9:3"], farm=HERE)


def test_the_table_fills_in_until_it_is_cancelled(toy):
    seen = []
    monitor = Monitor(partial=seen.append, cancelled=lambda: len(seen) > 1)
    with pytest.raises(CancelledError):
        sweep(load(toy), ["bond.hazard=0.1:0.4:4"], farm=HERE, monitor=monitor)
    assert [int(np.isfinite(table.values[:, 0]).sum()) for table in seen] == [0, 1]


def test_points_are_the_numbers_that_one_would_type(toy):
    scenario = load(toy)
    assert Axis.parse("bond.premium=-0.3:0.3:7").values(scenario)[2:] == (-0.1, 0, 0.1, 0.2, 0.3)
    assert Axis.parse("bond.premium=0:3e-20:4").values(scenario) == (0, 1e-20, 2e-20, 3e-20)
    assert Axis.parse("run.seed=1:3:9").values(scenario) == (1, 2, 3)


@pytest.mark.parametrize(
    ("axes", "cell", "message"),
    [
        (["bond.hazard=0:1"], "spreads", "KEY=FROM:TO:POINTS"),
        (["bond.hazard=0:1:2.5"], "spreads", "KEY=FROM:TO:POINTS"),
        (["bond.hazard=0,1:0,5:3"], "spreads", "KEY=FROM:TO:POINTS"),
        (["bond.hazard=0:nan:3"], "spreads", "not a finite number"),
        (["bond.hazard=0:2:3"], "spreads", "at most 1"),
        (["bond.hazard=0:1:1"], "spreads", "at least 2 points"),
        (["bond.hazard=0.1:0.1:5"], "spreads", "different ends"),
        (["bond.hazrd=0:1:3"], "spreads", "Did you mean bond.hazard"),
        (["bond.loss=0:1:3"], "spreads", "bond.loss.senior"),
        (["bond.hazard=0:1:3", "BOND.hazard=0:1:3"], "spreads", "twice"),
        (["bond.hazard=0:1:101", "bond.premium=0:1:100"], "spreads", "limit is 10,000"),
        (["bond.hazard=0:1:1000000000000"], "spreads", "limit is 10,000"),
        (["bond.hazard=0:1:2"] * 3, "spreads", "one or two"),
        (["bond.hazard=0:1:3"], "spread", "Did you mean spreads"),
        (["bond.hazard=0:1:3"], "spreads.senor", "Did you mean senior"),
    ],
)
def test_a_bad_request_is_refused_with_its_cause(toy, axes, cell, message):
    with pytest.raises(InputError, match=message):
        sweep(load(toy), axes, [cell], farm=HERE)


def test_too_many_numbers_are_refused_before_any_point_runs(toy, monkeypatch):
    monkeypatch.setattr("crisislab.core.sweep.grid.MOST_NUMBERS", 29)
    with pytest.raises(InputError, match="10 cells at 3 points"):
        sweep(load(toy), ["run.delay=100:200:3"], ["defaults"], farm=HERE)


def test_elasticities_equal_the_closed_form_and_come_largest_first(toy):
    table = elasticities(load(toy), "defaults.5y.p", farm=HERE).tables["elasticities"]
    keys = [row.key for row in table.rows]
    assert keys == ["bond.hazard", "bond.loss.senior", "bond.loss.junior", "bond.premium"]
    assert table.values[:, 0] == pytest.approx([0.1 / np.expm1(0.1), 0, 0, 0], abs=1e-5)


@pytest.mark.parametrize("edge", [{"bond.hazard": 0.5}, {"bond.loss.senior": 1}])
def test_an_elasticity_at_an_edge_is_one_sided(toy, edge):
    table = elasticities(load(toy, edge), "spreads.senior", farm=HERE).tables["elasticities"]
    assert table.cell(*edge, "elasticity") == pytest.approx(1)


def test_elasticities_of_a_simulated_result_are_called_noisy(toy, monkeypatch):
    def simulated(job):
        return Table("T", (Row("a", "A"),), (MODEL, SE), [[job.values["bond.hazard"], 0.01]])

    monkeypatch.setattr("toy.outputs.spreads", simulated)
    for cell, noisy in (("spreads.a", True), ("defaults.1y", False)):
        notes = elasticities(load(toy), cell, farm=HERE).tables["elasticities"].notes
        assert any("noisy" in note for note in notes) == noisy


def test_a_parameter_at_zero_is_left_out_and_a_result_at_zero_is_refused(toy):
    scenario = load(toy, {"bond.loss.junior": 0})
    table = elasticities(scenario, "spreads.senior", farm=HERE).tables["elasticities"]
    assert "Loss, junior" in table.notes[-1]
    with pytest.raises(NoSolutionError, match="zero or blank"):
        elasticities(scenario, "spreads.junior", farm=HERE)


def test_a_result_whose_errors_have_no_column_is_called_noisy_too(toy, monkeypatch):
    def simulated(job):
        values = [[job.values["bond.hazard"]]]
        return Table("T", (Row("a", "A"),), (MODEL,), values, errors=np.array([[0.01]]))

    monkeypatch.setattr("toy.outputs.spreads", simulated)
    notes = elasticities(load(toy), "spreads.a", farm=HERE).tables["elasticities"].notes
    assert any("noisy" in note for note in notes)
