import json

from lab_driver import LARGE, lab

from crisislab.core.farm import Farm


async def test_edits_are_compared_with_the_pinned_baseline_and_with_other_files(toy, tmp_path):
    (tmp_path / "void.toml").write_text('extends = "toy.toml"\nbond.hazard = 0.7\n')
    async with lab(toy, size=LARGE) as user:
        await user.press("right")
        await user.opens("c", "toy (baseline) toy (edited) Δ")
        await user.sees("Senior spread, bp 160.0 240.0 +80.0")
        await user.press("1")
        await user.sees("Parameters (1)", "Annual hazard 0.02 0.03")
        await user.press("3")
        await user.sees("5-year, Actual, % 9.52 13.93")
        await user.press("down", "down", "space")
        await user.sees("void has no solution", "9.52 13.93 +4.41 –")
        await user.opens("x", "Format")
        await user.answers("both.json")
        await user.sees("Wrote both.json")
        await user.press("escape")
        await user.sees("*Annual hazard")
    assert "13.929" in (tmp_path / "both.json").read_text()


async def test_comparing_one_scenario_asks_for_another(toy):
    async with lab(toy) as user:
        await user.opens("c", "Tick two or more scenarios")
        await user.press("x")
        await user.sees("There are no complete, up-to-date results to export.")


async def test_a_sweep_marks_points_with_no_solution_and_is_kept_on_leaving(toy, tmp_path):
    async with lab(toy, size=LARGE) as user:
        await user.opens("w", "Run 9 points")
        await user.press("down", "down", "down")
        await user.sets("0.1")
        await user.press("down")
        await user.sets("0.7")
        await user.press("down", "left", "left", "r")
        await user.sees(
            "✓ done", "0.5 4000.0", "0.6 –", "No solution (hazard-too-high) at 2 points"
        )
        assert sum(line.count("×") for line in user.lines[:-3]) == 2
        await user.press("escape")
        await user.opens("w", "0.5 4000.0")
        await user.opens("x", "Format")
        await user.answers("sweep.json")
        await user.sees("Wrote sweep.json")
    assert len(json.loads((tmp_path / "sweep.json").read_text())["tables"]["sweep"]["rows"]) == 7


async def test_two_parameters_give_a_shaded_grid_of_any_result(toy):
    async with lab(toy) as user:
        await user.opens("w", "Run 9 points")
        await user.press("down")
        await user.opens("enter", "From which table?")
        await user.answers("defaults")
        await user.sees("Which result?")
        await user.pilot.pause()
        await user.answers("5y.q")
        await user.sees("Set up", "5-year, Risk-neutral")
        await user.press("end")
        await user.picks("enter", "Vary which parameter?", "premium")
        await user.press("end")
        await user.sets("3")
        await user.press("r")
        await user.sees("Run 27 points", "✓ done", "↑ Annual hazard", "Premium →")
        await user.sees("14.79 18.13 21.34")


async def test_a_sweep_shows_progress_and_can_be_cancelled(toy):
    async with lab(toy) as user:
        await user.picks("slash", "Find a parameter", "delay")
        await user.opens("w", "Run 9 points")
        await user.press("down", "down", "down")
        await user.sets("0")
        await user.press("down")
        await user.sets("8000")
        await user.press("r")
        await user.sees("in progress", "11%", "esc cancels")
        await user.press("escape", "v")
        await user.sees("cancelled: incomplete", "0 160.0", "1000 –")


async def test_parameters_are_ranked_for_the_cell_under_the_cursor(toy):
    async with lab(toy) as user:
        await user.press("tab", "down")
        await user.opens("k", "Elasticities of: Junior spread")
        await user.sees("✓ done", "Annual hazard 1.000", "Loss, junior 1.000", "Loss, senior 0.000")


async def test_a_sweep_whose_data_have_changed_is_stale_and_cannot_be_exported(
    zoo, tmp_path, monkeypatch
):
    monkeypatch.setattr("crisislab.core.sweep.points.open_farm", Farm)
    zoo.write_text('model = "zoo"\nkinds.data = "data.txt"\n')
    (tmp_path / "data.txt").write_text("7")
    async with lab(zoo) as user:
        await user.press("5")
        await user.sees("Value 7.000")
        await user.opens("w", "Run 9 points")
        await user.press("r")
        await user.sees("✓ done")
        (tmp_path / "data.txt").write_text("8.5")
        await user.sees("a data file has changed", "stale")
        await user.press("escape")
        await user.sees("Value 8.500")
        await user.opens("w", "stale")
        await user.press("x")
        await user.sees("There are no complete, up-to-date results")


async def test_every_open_scenario_is_compared_as_its_files_now_are(toy, tmp_path):
    child, broken = tmp_path / "child.toml", tmp_path / "broken.toml"
    for path in (child, broken):
        path.write_text('extends = "toy.toml"\nbond.premium = 3\n')
    async with lab(toy, child, broken, size=LARGE) as user:
        broken.write_text('extends = "toy.toml"\nbond.premium = 8,5\n')
        await user.press("right", "s")
        await user.sees("Saved")
        await user.opens("c", "[ ] broken (has an error)")
        await user.sees("Senior spread, bp 160.0 240.0 +80.0 360.0 +200.0")
