import json

import openpyxl
import pytest
from lab_driver import lab
from zoo import outputs

from crisislab.core import load, run


async def chooses(user, label):
    """In the export dialog, choose what to export."""
    await user.press("up", "up", "enter")
    await user.clicks(label)
    await user.press("tab", "tab")


async def test_an_export_holds_the_edits_and_gives_the_same_numbers_again(toy, tmp_path):
    async with lab(toy) as user:
        await user.press("right")
        await user.sees("240.0")
        await user.opens("x", "toy-spreads.csv")
        await user.answers("out.json")
        await user.sees("Wrote out.json")
    rows = json.loads((tmp_path / "out.json").read_text())["tables"]["spreads"]["rows"]
    again = run(load("out.json")).tables["spreads"].cell("senior", "model")
    assert rows["senior"]["model"] == again == pytest.approx(2.4)


async def test_nothing_is_overwritten_unasked(toy, tmp_path):
    target = tmp_path / "toy-spreads.csv"
    target.write_text("precious")
    async with lab(toy) as user:
        await user.opens("x", "toy-spreads.csv")
        await user.opens("enter", "exists already")
        await user.opens("enter", "Format")
        assert target.read_text() == "precious"
        await user.opens("enter", "exists already")
        await user.press("o")
        await user.sees("Wrote toy-spreads.csv and toy-spreads.csv.json")
    assert "senior" in target.read_text()


async def test_everything_a_chart_and_a_dataset_can_be_exported(toy, tmp_path):
    async with lab(toy) as user:
        for label, name in (("Everything", "a.xlsx"), ("Chart:", "b.svg"), ("Dataset:", "c.csv")):
            await user.opens("x", "Format")
            await chooses(user, label)
            await user.answers(name)
            await user.sees(f"Wrote {name}")
    assert len(openpyxl.load_workbook(tmp_path / "a.xlsx").sheetnames) > 3
    assert "<svg" in (tmp_path / "b.svg").read_text()
    assert len((tmp_path / "c.csv").read_text().splitlines()) == 201


async def test_a_bad_destination_is_explained_and_the_dialog_stays(toy):
    async with lab(toy) as user:
        await user.opens("x", "Format")
        await user.answers("nowhere/out.csv")
        await user.sees("Its folder does not exist")
        await chooses(user, "Dataset:")
        await user.answers("days.tex")
        await user.sees("extension must be one of: .csv.")


async def test_stale_figures_are_never_exported_under_new_values(toy, tmp_path):
    async with lab(toy) as user:
        await user.sets("0.6")
        await user.sees("No solution")
        await user.press("y")
        await user.sees("There are no complete, up-to-date results to copy.")
        await user.opens("x", "Format")
        await user.press("enter")
        await user.sees("✗ The hazard is above one half.")
    assert not list(tmp_path.glob("*.csv*"))


async def test_a_table_with_no_solution_is_named_as_left_out_of_everything(zoo, tmp_path):
    outputs.gate.set()
    async with lab(zoo) as user:
        await user.sets(str(outputs.UNSOLVED_LEVEL))
        await user.opens("x", "Format")
        await chooses(user, "Everything")
        await user.answers("all.json")
        await user.sees("Wrote all.json. Left out curves, with no solution. There are no waves.")
    assert len(json.loads((tmp_path / "all.json").read_text())["tables"]) == 20


async def test_a_cancelled_export_leaves_no_file(zoo, tmp_path):
    async with lab(zoo) as user:
        await user.opens("x", "Format")
        await chooses(user, "Everything")
        await user.press("enter")
        await user.sees("Waiting", "50%")
        await user.press("escape")
        await user.sees_no("Format")
        outputs.gate.set()
    assert [path.name for path in tmp_path.iterdir() if path.is_file()] == ["zoo.toml"]


async def test_a_table_is_copied_as_cells_or_in_a_chosen_format(toy):
    async with lab(toy) as user:
        await user.press("y")
        await user.sees("Copied")
        assert "Senior spread, bp\t160.0" in user.app.clipboard
        await user.opens("x", "Format")
        await user.press("up", "enter")
        await user.clicks("LaTeX")
        await user.sees("toy-spreads.tex")
        await user.clicks("Copy to the clipboard")
        await user.sees("Copied as LaTeX")
        assert r"\toprule" in user.app.clipboard
