import numpy as np
import pandas as pd
import pytest
from lab_driver import lab

from crisislab.core import load
from crisislab.core.estimation import estimator
from crisislab.core.farm import Farm
from crisislab.core.spec.registry import REGISTRY

SECTION = """
[estimation]
free = { "bond.hazard" = [0, 0.4] }
targets = { "spreads.senior" = 4, "spreads.junior" = 9 }
"""


@pytest.fixture(autouse=True)
def _in_this_process(tmp_path, monkeypatch):
    monkeypatch.setattr(estimator, "usual_path", lambda _plan: tmp_path / "usual.json")
    monkeypatch.setattr(estimator, "open_farm", lambda *_: Farm())


async def test_solving_for_a_cell_takes_its_shown_unit_and_can_be_undone(toy):
    async with lab(toy) as user:
        await user.opens("equals_sign", "Senior spread, bp is 160.0")
        await user.answers("much")
        await user.sees("Expected a number")
        await user.answers("400 bp")
        await user.sees("By changing which parameter?")
        await user.answers("hazard")
        await user.sees("Hazard λ = 0.05000 gives Senior spread = 400.0 bp")
        await user.press("enter")
        await user.sees("edited", "400.0")
        assert not user.app.workspace.current.scenario.estimation
        await user.press("u")
        await user.sees("160.0")


async def test_an_estimation_is_set_up_run_used_and_saved(toy):
    async with lab(toy) as user:
        await user.opens("m", "press r to run")
        await user.press("r")
        await user.sees("There are no targets")
        await user.press("down", "down")
        await user.picks("enter", "Free which parameter?", "premium")
        await user.sees("Between which values")
        await user.answers("1 to 6")
        await user.sees("1…6")
        await user.press("end")
        await user.opens("enter", "From which table?")
        await user.press("enter")
        await user.sees("Which result?")
        await user.answers("junior")
        await user.sees("What should it be?")
        await user.answers("800")
        await user.sees("Junior spread 800 bp")
        await user.press("r")
        await user.sees("Premium 5.000", "Use these values")
        await user.press("a", "s")
        await user.until(lambda: load(toy).get("bond.premium") == pytest.approx(5))
    assert load(toy).estimation["targets"] == {"spreads.junior": 8}


async def test_the_best_fit_shows_as_it_runs_and_survives_a_stop(toy):
    toy.write_text(toy.read_text() + "\n[run]\ndelay = 0.1\n" + SECTION)
    async with lab(toy) as user:
        await user.opens("m", "Hazard 0…0.4")
        await user.press("r")
        await user.sees("Best so far", "Estimate Start")
        await user.press("escape")
        await user.sees("stopped · r resumes", "stopped early", "Use these values")
        await user.press("escape")
        await user.sees("solved")
        await user.opens("m", "stopped early")


async def test_a_doubt_about_the_data_is_put_to_the_user(tmp_path, monkeypatch):
    monkeypatch.setitem(REGISTRY, "sampler", "sampler")
    path = tmp_path / "sampler.toml"
    path.write_text('model = "sampler"\nrun.months = 100\nestimation.search = "local"\n')
    months = pd.period_range("2000-01", periods=40, freq="M").strftime("%b-%y")
    index = pd.MultiIndex.from_product([range(10), months], names=["firm", "date"])
    pd.DataFrame({"return %": np.random.default_rng(1).normal(1, 5, 400)}, index).to_csv("p.csv")
    async with lab(path) as user:
        await user.opens("m", "Data none")
        await user.press("down", "down")
        await user.opens("enter", "Which data should the targets come from?")
        await user.opens("p", "The path of the file")
        await user.answers("p.csv")
        await user.sees("the moments of the data", "Common 0.1…10")
        await user.opens("r", "does not give its century")
        await user.answers("2000")
        await user.sees("The 95% interval", "Use these values")


async def test_a_past_estimation_never_undoes_a_later_change_to_the_file(toy):
    toy.write_text(toy.read_text() + SECTION)
    async with lab(toy) as user:
        await user.opens("m", "Hazard 0…0.4")
        await user.press("r")
        await user.sees("Use these values")
        await user.press("escape")
        toy.write_text(toy.read_text().replace('"Toy"', '"Renamed"'))
        await user.sees("Renamed")
        await user.opens("m", "Use these values")
        await user.press("a", "s")
        await user.sees("Saved")
        assert load(toy).title == "Renamed" and load(toy).get("bond.hazard") != 0.02
        toy.write_text(toy.read_text().replace('senior" = 4', 'senior" = 5.5'))
        await user.sees("Reloaded")
        await user.opens("m", "550 bp")
        assert not user.shows("Use these values")


async def test_a_set_up_that_was_never_run_is_there_on_coming_back(toy):
    async with lab(toy) as user:
        await user.opens("m", "press r to run")
        await user.press("down", "down")
        await user.picks("enter", "Free which parameter?", "premium")
        await user.sees("Between which values")
        await user.answers("1 to 6")
        await user.sees("1…6")
        await user.press("escape")
        await user.sees_no("1…6")
        await user.opens("m", "1…6")


async def test_the_set_up_can_be_hidden_and_survives_paging_in_a_tiny_window(toy):
    async with lab(toy) as user:
        await user.opens("m", "Free parameters")
        await user.press("z")
        await user.sees_no("Free parameters")
        await user.opens("z", "Free parameters")
        await user.pilot.resize_terminal(20, 4)
        await user.press("pagedown", "pageup")
        await user.pilot.resize_terminal(80, 24)
        await user.sees("Free parameters")
