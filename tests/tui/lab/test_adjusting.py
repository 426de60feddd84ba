import asyncio

from lab_driver import LARGE, lab
from zoo import outputs


async def test_a_nudge_gives_new_figures_with_their_change_and_can_be_undone(toy):
    async with lab(toy) as user:
        await user.sees("Senior spread, bp 160.0", "Annual hazard λ Default intensity")
        await user.press("right")
        await user.sees("*Annual hazard λ ‹0.03›", "240.0 +80.0", "• edited", "Was 0.02.")
        await user.press("u")
        await user.sees("‹0.02›", "Senior spread, bp 160.0")
        assert not user.shows("edited") and not user.shows("*")
        await user.press("U")
        await user.sees("240.0 +80.0")


async def test_reset_takes_back_one_parameter_or_all(toy):
    async with lab(toy) as user:
        await user.press("shift+right", "down", "right")
        await user.sees("*Annual hazard λ 0.12", "* senior ‹0.41›")
        await user.press("r")
        await user.sees("‹0.4›", "960.0 +800.0")
        await user.press("R")
        await user.sees("Annual hazard λ 0.02", "160.0")
        await user.sees_no("edited")


async def test_a_typed_value_is_refused_with_its_fix_until_it_is_valid(toy):
    async with lab(toy) as user:
        await user.opens("enter", "at least 0 and at most 1")
        await user.answers("5")
        await user.sees("5 is out of range", "For 5%, write 0.05.")
        await user.answers("0,05")
        await user.sees("Write decimals with a point")
        await user.answers("0.05")
        await user.sees("400.0 +240.0")


async def test_a_nudge_stops_at_the_end_of_the_range_and_says_so(toy):
    async with lab(toy) as user:
        await user.press("shift+left", "left")
        await user.sees("‹0.00›", "Hazard must be at least 0 and at most 1.")


async def test_a_value_with_no_solution_keeps_the_last_good_figures_and_says_why(toy):
    async with lab(toy) as user:
        await user.sets("0.6")
        await user.sees("No solution. The hazard is above one half.", "160.0", "stale")
        await user.press("u")
        await user.sees_no("No solution")
        await user.sees_no("stale")


async def test_the_change_is_from_whatever_is_pinned(toy):
    async with lab(toy) as user:
        await user.press("right", "p", "right")
        await user.sees("320.0 +80.0")
        await user.press("P")
        await user.sees_no("+80.0")


async def test_every_kind_of_parameter_can_be_set(zoo):
    async with lab(zoo) as user:
        await user.sees("Total plain 6.000")
        await user.press("down", "enter")
        await user.sees("‹on›", "12.000")
        await user.press("down", "right")
        await user.sees("‹minus›", "-12.000")
        await user.picks("enter", "enter choose", "plus")
        await user.press("down")
        await user.sets("1, 2, 10")
        await user.sees("Total plain 32.000")
        await user.press("down")
        await user.opens("enter", "one row per line (a, b)")
        await user.press("f7")
        await user.type("1 2\n3 4")
        await user.press("enter")
        await user.sees("Total plain 48.000")


async def test_a_table_of_a_data_file_asks_for_it_and_follows_it(zoo, tmp_path):
    (tmp_path / "data.txt").write_text("7")
    async with lab(zoo) as user:
        await user.press("5")
        await user.sees("It needs your data", "Choose a file")
        await user.picks("slash", "Find a parameter", "kinds.data")
        await user.sets("data.txt")
        await user.sees("data.txt", "Value 7.000")
        (tmp_path / "data.txt").write_text("8.5")
        await user.sees("Value 8.500")
        (tmp_path / "other.txt").write_text("1")
        await user.sets("other.txt")
        await user.sees("Value 1.000")
        (tmp_path / "data.txt").write_text("9.25")  # While the scenario does not name it.
        await user.press("u")
        await user.sees("Value 9.250")


async def test_a_list_that_must_change_with_another_points_to_the_editor():
    async with lab("habit", ready="Mean risk aversion") as user:
        await user.picks("slash", "Find a parameter", "ratings.names")
        await user.opens("enter", "enter accept")
        await user.answers("Aaa, A, Baa")
        await user.sees("Change both at once in the editor")


async def test_a_slow_table_fills_in_and_can_be_cancelled_and_run_again(zoo):
    async with lab(zoo) as user:
        await user.press("4")
        await user.sees("Early 111.000", "Late –", "in progress", "Waiting", "50%")
        await user.press("escape")
        await user.sees("cancelled", "111.000", "stale")
        outputs.gate.set()
        await user.press("f5")
        await user.sees("Late 222.000", "solved")


async def test_the_lab_says_when_it_is_compiling(zoo):
    async with lab(zoo) as user:
        await user.sets(str(outputs.COMPILED_LEVEL))
        await user.press("4")
        try:
            await user.sees("compiling (first use only)", "happens only the first time")
        finally:
            outputs.gate.set()
        await user.sees("Late 3108.000")


async def test_keys_work_during_a_computation_and_the_newest_value_wins(zoo):
    async with lab(zoo) as user:
        await user.press("P", "4", *["right"] * 6)
        await user.sees("‹4.0›", "Early 444.000", "in progress")
        begun = len(outputs.begun)
        outputs.gate.set()
        await user.sees("Late 888.000", "solved")
        assert len(outputs.begun) == begun


async def test_a_fault_in_a_model_is_a_message_and_the_lab_goes_on(zoo):
    async with lab(zoo, size=LARGE) as user:
        await user.sets(str(outputs.BROKEN_LEVEL))
        await user.sees("This is a bug in crisislab: ZeroDivisionError: unlucky")
        await user.press("right")
        await user.sees("18.500")


async def test_counterfactuals_are_switched_moved_made_and_saved(toy):
    async with lab(toy, size=LARGE) as user:
        await user.press("P", "f")
        await user.sees("[✓] Safer", "Baseline Safer", "160.0 80.0")
        await user.press("right")
        await user.sees("firms adapt", "adapt)")
        await user.press("space")
        await user.sees("[ ] Safer")
        await user.sees_no("80.0")
        await user.press("a")
        await user.sees("Change some parameters first")
        await user.press("f", "right", "f")
        await user.opens("a", "It will set bond.hazard = 0.03.")
        await user.answers("safer")
        await user.sees("A counterfactual named 'safer' already exists.")
        await user.answers("riskier")
        await user.sees("Do firms adapt?")
        await user.press("f")
        await user.sees("Baseline Riskier", "160.0 240.0")
        await user.press("up", "delete", "s")
        await user.sees("Saved toy.toml")
    assert "safer" not in toy.read_text()
    assert '"bond.hazard" = 0.03' in toy.read_text()
    assert "hazard = 0.02  # a year" in toy.read_text()


async def test_figures_follow_a_held_key_though_each_takes_longer_than_its_repeat(toy):
    toy.write_text(toy.read_text() + "\n[run]\ndelay = 0.1\n")
    async with lab(toy) as user:
        solver, seen = user.app.screen.solver, set()
        for _ in range(30):
            user.app.screen.query_one("ParameterPanel").action_nudge(1)
            await asyncio.sleep(0.03)
            seen.add(solver.figures.table.cell("senior", "model"))
        assert len(seen) > 3
        await user.sees("‹0.32›", "2560.0", "✓ solved")
