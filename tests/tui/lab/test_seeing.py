import pytest
from lab_driver import LARGE, SMALL, lab
from zoo import AWKWARD

from crisislab.tui.lab import keys


async def test_every_tab_is_within_reach_of_a_small_screen(zoo):
    async with lab(zoo) as user:
        await user.sees("Total Wide Curves Slow Measured 17›")
        await user.press("left_square_bracket")
        await user.sees("Spare16", "‹18")
        await user.picks("t", "Go to a table", "curves")
        await user.sees("Peak")


async def test_a_large_screen_shows_every_tab_and_several_charts_at_once(zoo):
    async with lab(zoo, size=LARGE) as user:
        await user.press("3")
        await user.sees(
            "Total", "Spare16", "Peak", "Waves", "Products", "Heights", "●─ Sine ▲ Seen"
        )


async def test_every_cell_note_and_warning_of_a_large_table_is_within_reach(zoo):
    async with lab(zoo) as user:
        await user.press("2", "tab")
        await user.sees("more ›", "! Warning 0", "d shows all", "Defines row 0.")
        await user.press(*["right"] * 11, "end", "end")
        await user.sees("Row number 59", "5911.000", "more", "The last note.", "Defines row 59.")
        await user.opens("d", "Warning 5")
        await user.sees("Row number 59 · A long heading 11 Defines row 59. wide.r59.c11")


async def test_charts_take_turns_with_the_table_where_there_is_no_room_for_both(toy):
    async with lab(toy) as user:
        await user.press("2")
        await user.sees("5-year, % 9.52 18.13", "v ▸ 1 chart")
        await user.press("v")
        await user.sees("Default probability", "Years", "●─ Actual ▲─ Risk-neutral", "v ▸ table")
        await user.press("right")
        await user.sees("⠒⠒ baseline")
        await user.press("v")
        await user.sees("5-year, %")


async def test_charts_are_paged_and_no_bar_is_left_out(zoo):
    async with lab(zoo) as user:
        await user.press("3")
        await user.sees("Waves")
        await user.press("g")
        await user.sees("Products")
        await user.press("G", "G")
        await user.sees("Heights", "group 11", "First 8.00")


async def test_long_titles_run_on_and_are_not_cut(zoo):
    zoo.write_text(
        'model = "zoo"\nkinds.caption = "A title that is too long for a frame, to its very end"'
    )
    async with lab(zoo) as user:
        await user.press("v")
        await user.until(lambda: user.screen.count("very end") == 2)


async def test_the_mouse_works_tabs_parameters_cells_and_the_footer(toy):
    async with lab(toy) as user:
        await user.clicks("›")
        await user.sees("‹0.03›")
        await user.clicks("Defaults")
        await user.clicks("3-year", times=2)
        await user.sees("defaults.3y.p")
        await user.press("escape")
        await user.clicks("Premium")
        await user.sees("Q over P.")
        await user.clicks("Premium", times=2)
        await user.sees("bond.premium")
        await user.press("escape")
        await user.clicks("? help")
        await user.sees("Nudge the parameter")


async def test_the_help_names_every_key_and_the_palette_runs_them(toy):
    async with lab(toy, size=LARGE) as user:
        await user.opens("question_mark", "Help")
        await user.sees(*(each.tooltip for group in keys.HELP.values() for each in group))
        await user.press("escape", "right")
        await user.opens("ctrl+p", "Search for commands")
        await user.type("drop the baseline")
        await user.sees_no("Key: c")
        await user.sees("Key: P")
        await user.press("enter")
        await user.sees("There is no baseline now.")


async def test_the_footer_keeps_help_and_quit_at_any_width(toy):
    async with lab(toy) as user:
        await user.sees("←→ adjust", "x export", "? help q quit")
        await user.pilot.resize_terminal(30, 8)
        await user.sees("? help q quit")
        await user.pilot.resize_terminal(*LARGE)
        await user.sees("c compare", "w sweep", "? help q quit", "160.0")


async def test_the_theme_is_switched_and_remembered(toy):
    async with lab(toy) as user:
        await user.press("ctrl+t")
        await user.until(lambda: user.app.screen.styles.background.brightness > 0.9)
    async with lab(toy) as user:
        assert user.app.screen.styles.background.brightness > 0.9


@pytest.mark.parametrize("size", [SMALL, LARGE])
async def test_users_text_stays_text(zoo, size):
    odd = zoo.with_name("[b]odd.toml")
    odd.write_text(f'model = "zoo"\ntitle = "{AWKWARD}"\nkinds.caption = "{AWKWARD}"\n')
    async with lab(odd, size=size) as user:
        await user.sees(f"crisislab {AWKWARD}", f"─ {AWKWARD} ─", f"Total {AWKWARD}", "[b]odd.toml")
        for key, text in (("d", "About this"), ("x", "Table: [/bold]"), ("o", "[b]odd.toml open")):
            await user.opens(key, text)
            assert user.shows(AWKWARD)
            await user.press("escape")
        await user.press("right")
        await user.opens("q", "[b]odd.toml has unsaved edits")
