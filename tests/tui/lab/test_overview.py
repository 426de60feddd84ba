"""The overview, the groups of tables, readings, and tables that wait for a file."""

import pytest
from lab_driver import LARGE, lab

from crisislab.core import load, run
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.scenario import load_text
from crisislab.core.spec.registry import REGISTRY, find_model
from crisislab.tui.lab.results.table_layout import fit, text_columns


@pytest.mark.parametrize("model", ["crisis", "chapter11", "stochvol", "learning"])
async def test_the_whole_overview_fits_the_smallest_screen_with_its_changes(model):
    scenario = load(find_model(model).scenario)
    major = [
        row.heading.strip() for row in run(scenario, "overview")["overview"].rows if not row.minor
    ]
    async with lab(scenario.name) as user:
        await user.press("left")
        await user.sees("Δ", "What if:", *major)
        assert "more ›" not in user.screen


@pytest.mark.parametrize("model", list(REGISTRY))
def test_every_table_is_in_one_group_and_every_figure_of_the_overview_exists(model):
    declared = find_model(model)
    grouped = [name for names in declared.groups.values() for name in names]
    assert grouped[0] == "overview" and sorted(grouped) == sorted(o.name for o in declared.outputs)
    assert set(declared.layout.key_parameters) <= declared.by_key.keys()
    table = run(load(declared.scenario), "overview")["overview"]
    cells = [f.cell for block in declared.layout.overviews[-1].blocks for f in block.figures]
    assert [row.source for row in table.rows if row.source] == cells
    assert table.frame["model"].notna().all() and len(table.rows) > len(cells)


def test_the_overviews_counterfactual_is_that_of_the_table_in_both_modes():
    tables = run(load("firms-adapt"), ["overview", "counterfactuals"])
    shown = tables["overview"].frame["model"][["no-crisis_fixed", "no-crisis_optimal"]]
    whole = tables["counterfactuals"].frame.loc["cds_mean", ["no-crisis", "no-crisis-adapted"]]
    assert shown.tolist() == pytest.approx(whole.tolist())


async def test_groups_open_by_key_and_mouse_and_another_model_opens_on_its_overview():
    async with lab(size=LARGE) as user:
        await user.sees("CDS by maturity", "Implied volatility")
        await user.press("2")
        await user.sees("─ CDS rates ─")
        await user.press("2")
        await user.sees_no("─ CDS rates ─")
        await user.clicks("5 Economy")
        await user.sees("─ Optimal policies ─")
        await user.picks("o", "Open a scenario", "chapter11")
        await user.sees("With Chapter 11", "What if: No Chapter 11")


async def test_a_time_is_typed_and_a_new_counterfactual_is_shown_in_either_mode():
    def rate(policies):
        text = (
            f'extends = "benchmark"\n[[counterfactual]]\nname = "long"\npolicies = "{policies}"\n'
        )
        text += f'set."consumption.crisis_persistence" = {1 - 1 / 88}'
        return f"{100 * run(load_text(text))['counterfactuals'].cell('cds_mean', 'long'):.1f}"

    async with lab() as user:
        await user.sees("lasts 44 months", "once in 86 years")
        await user.press("down", "down")
        await user.sets("88 months")
        await user.sees("0.988636", "lasts 88 months")
        await user.press("f")
        await user.opens("a", "Name the counterfactual")
        await user.opens("enter", "Do firms adapt?")
        await user.press("a")
        await user.sees("Baseline", "adapt)", f"56.8 {rate('optimal')}")
        await user.press("A")
        await user.sees(f"56.8 {rate('fixed')}")


async def test_a_state_is_picked_from_a_list():
    async with lab() as user:
        await user.picks("slash", "Find a parameter", "quote.state")
        await user.picks("enter", "recession", "crisis")
        await user.sees("‹crisis›")


async def test_a_table_with_no_file_offers_an_example_and_a_picker(tmp_path):
    (tmp_path / "mine.csv").write_text("year,consumption\n2001,100\n2002,102\n2003,101\n2004,105\n")
    async with lab("habit") as user:
        await user.picks("t", "Go to a table", "History path")
        await user.clicks("Try an invented example")
        await user.sees("1952", "solved")
        await user.press("u")
        await user.sees("It needs your data")
        await user.picks("b", "mine.csv", "mine")
        await user.sees("2004", "solved")


async def test_the_browser_leaves_out_sidecars(toy, tmp_path):
    for name in ("kept.json", "table.csv.json"):
        (tmp_path / name).write_text("{}")
    async with lab(toy) as user:
        await user.opens("o", "kept.json")
        assert not user.shows("table.csv")


async def test_a_table_is_exported_as_a_picture_or_a_fragment_with_chosen_rows(toy, tmp_path):
    async with lab(toy) as user:
        await user.opens("x", "Digits")
        await user.answers("table.svg")
        await user.sees("Wrote table.svg")
        await user.opens("x", "Digits")
        await user.press("end", "ctrl+u")
        await user.type("part.tex")
        await user.press("down", "enter", "down", "enter", "down")
        await user.answers("junior spread")
        await user.sees("Wrote part.tex")
    assert "Senior spread, bp" in (tmp_path / "table.svg").read_text("utf-8")
    fragment = (tmp_path / "part.tex").read_text("utf-8")
    assert "Junior" in fragment and "Senior" not in fragment and "documentclass" not in fragment


@pytest.mark.parametrize("width", range(30, 70, 3))
def test_wherever_the_cursor_is_no_number_is_cut_and_a_change_follows_its_figure(width):
    rows = (Row("a", "A label of some length, to compete"),)
    columns = tuple(Column(key, f"Column {key} with a long heading") for key in "wxyz")
    table, before = (Table("T", rows, columns, [[n, 2 * n, 3 * n, 4 * n]]) for n in (1000, 1))
    sheet = fit(table, text_columns(table, before), width)
    for cursor in range(0, 8, 2):
        shown = sheet.shown(sheet.first_to_show(cursor, 0, width), width)
        assert cursor in shown and sheet.columns[shown[0]].role == "result"
        assert sheet.label_width + sum(sheet.widths[at] for at in shown) <= width
        assert len(shown) == 1 or len(shown) % 2 == 0
