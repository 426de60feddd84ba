"""The standard error of a difference, and where it is shown."""

import json
import math

import numpy as np
import pytest
from pytest import approx

from crisislab.core import load, run
from crisislab.core.compare import compare
from crisislab.core.export import render
from crisislab.core.models.cycles.simulation import statistics
from crisislab.core.models.habit.economy import Economy
from crisislab.core.models.habit.outputs.sample import mean, standard_deviation
from crisislab.core.models.habit.simulation import SampleDesign, stationary_sample
from crisislab.core.numerics.sampling import BLANK, Simulated, batch_mean, difference
from crisislab.core.results.display import Shown
from crisislab.core.results.tables import MODEL, SE, Column, Row, Table
from crisislab.tui.lab.results.definitions import definition
from crisislab.tui.lab.results.table_layout import text_columns

HABIT = load("habit", {"simulation.years": 10_000})
LUCK, OTHER = np.random.default_rng(1).normal(size=(2, 20))
ROW = Row("a", "A")


def test_a_difference_is_paired_exact_or_independent():
    before, after, fewer = batch_mean(LUCK), batch_mean(LUCK + OTHER / 10), batch_mean(OTHER[:9])
    assert difference(after, before).error == approx(OTHER.std(ddof=1) / 10 / math.sqrt(20))
    assert difference(after, Simulated(3.0)).error == approx(after.error)
    assert difference(after, fewer).error == approx(math.hypot(after.error, fewer.error))
    assert not difference(before, before).is_noise
    assert math.isnan(difference(before, BLANK).error)


def test_a_paired_error_is_the_spread_of_the_difference_across_seeds():
    economy = Economy.read(HABIT.values)
    changed = economy._replace(habit_sensitivity=1.05 * economy.habit_sensitivity)
    found = []
    for seed in range(40):
        design = SampleDesign(10_000, 4, seed, 10)
        pair = [stationary_sample(e, design, lambda _: None).surplus for e in (changed, economy)]
        found.append([difference(*map(moment, pair))[:2] for moment in (mean, standard_deviation)])
    changes, errors = np.moveaxis(found, -1, 0)
    # The spread over 40 seeds is itself uncertain by 11%.
    assert errors.mean(axis=0) == approx(changes.std(axis=0, ddof=1), rel=0.25)
    assert errors[-1, 0] < 0.5 * mean(pair[0]).error


@pytest.mark.parametrize("statistic", [statistics.mean, lambda x: statistics.quantile(x, 0.5)])
def test_economies_stay_paired_in_means_and_quantiles(statistic):
    before, after = statistic(LUCK), statistic(1.1 * LUCK)
    assert difference(after, before).error == approx(0.1 * before.error)


def test_a_counterfactual_and_a_comparison_give_the_same_change_and_error():
    first = HABIT.counterfactuals[0]
    beside = compare([HABIT, HABIT.under(first)], "summary", names=["baseline", first.name])
    within = run(HABIT, "counterfactuals")
    one, other = (json.loads(render(each, "json"))["tables"] for each in (beside, within))
    change = one["summary"]["differences"]["gap_mean"][first.name]
    assert change == approx(other["counterfactuals"]["differences"]["gap_mean"][first.name])
    assert change["se"] > 0
    assert "Δ is the change from Baseline" in render(within, "text").decode()


def test_noise_is_marked_in_text_and_in_the_lab():
    columns = (Column("x", "X"), Column("y", "Y", against="x"), Column("z", "Z", against="x"))
    small = (OTHER - OTHER.mean()) / 10
    figures = [batch_mean(LUCK + shift) for shift in (0, small + 0.01, small + 0.1)]
    table = Table("T", (ROW,), columns).with_figures([figures])
    assert [c.cells[0] for c in Shown.of(table).columns[2::3]] == ["~+0.010", "+0.100"]
    assert ["~" in c.cells[0] for c in text_columns(table, None)] == [False, True, False]
    assert definition(table, ROW, columns[1]).startswith("Against X +0.010 ± 0.0")
    pinned, *moved = (Table("T", (ROW,), (MODEL, SE)).with_figures([[f]]) for f in figures)
    assert [text_columns(t, pinned)[-1].cells[0] for t in moved] == ["~+0.010", "+0.100"]
    assert [": noise." in definition(t, ROW, MODEL, pinned) for t in moved] == [True, False]


def test_errors_of_zero_leave_the_screen_and_stay_in_data():
    result = run(load("benchmark"), "moments")
    table = result.tables["moments"]
    assert (table.frame["se"] == 0).all()
    assert b",se," in render(result, "csv")
    assert json.loads(render(result, "json"))["tables"]["moments"]["rows"]["cds_mean"]["se"] == 0
    assert "±" not in [c.heading for c in (*Shown.of(table).columns, *text_columns(table, None))]


@pytest.mark.parametrize("name", ["summary", "term_structure", "skews", "comparable"])
def test_a_simulated_table_says_so_and_keeps_its_batches(name):
    table = run(HABIT, name).tables[name]
    assert any(note.startswith("Simulated") and "burn-in" in note for note in table.notes)
    assert table.deviations
    for cell, deviations in table.deviations.items():
        assert np.linalg.norm(deviations) == approx(table.sampling_error(*cell))
