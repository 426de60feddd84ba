import errno
import os

from lab_driver import LARGE, lab

from crisislab.core import load
from crisislab.core.scenario.catalogue import SHIPPED


def rewrite(path, old, new):
    """Change a file as an editor does, in one step."""
    scratch = path.with_suffix(".new")
    scratch.write_text(path.read_text().replace(old, new))
    scratch.replace(path)


async def test_the_editor_and_the_list_keep_in_step(toy):
    async with lab(toy, size=LARGE) as user:
        await user.press("right")
        await user.opens("e", "hazard = 0.03 # a year")
        await user.press("end", *["left"] * 10, "5")
        await user.sees("hazard = 0.035", "‹0.035›", "280.0")
        await user.press("down")
        await user.sees("Loss, senior L")
        await user.press("shift+tab", "right")
        await user.sees("loss = [0.41, 0.8]")


async def test_an_error_is_shown_at_its_line_and_blocks_nudges_until_mended(toy):
    async with lab(toy) as user:
        await user.opens("e", "hazard = 0.02")
        await user.press("x")
        await user.sees("7✗ xhazard", "line 7: bond.xhazard", "error in the file")
        await user.press("escape", "right")
        await user.sees("The file has an error on line 7. Fix it", "160.0", "stale")
        await user.press("u", "right")
        await user.sees("240.0")


async def test_saving_keeps_comments_and_order(toy):
    before = toy.read_text()
    async with lab(toy) as user:
        await user.press("right", "s")
        await user.sees("Saved toy.toml")
        await user.sees_no("edited")
    assert toy.read_text() == before.replace("hazard = 0.02", "hazard = 0.03")


async def test_a_shipped_scenario_is_saved_as_a_new_file_that_extends_it(tmp_path):
    shipped = (SHIPPED / "learning.toml").read_text()
    (tmp_path / "taken.toml").write_text("precious")
    async with lab("learning", ready="Belief") as user:
        await user.press("down", "down")
        await user.sets("0.5")
        await user.opens("s", "learning is shipped")
        await user.answers("taken")
        await user.sees("taken.toml exists already")
        await user.opens("enter", "learning is shipped")
        await user.answers("mine")
        await user.sees("Saved mine.toml")
    assert (tmp_path / "taken.toml").read_text() == "precious"
    assert (SHIPPED / "learning.toml").read_text() == shipped
    assert 'extends = "learning"' in (tmp_path / "mine.toml").read_text()
    assert load("mine.toml").differences(load("learning")) == {"view.belief": 0.5}


async def test_an_outside_change_reloads_by_itself_even_with_an_error(toy):
    async with lab(toy) as user:
        rewrite(toy, "0.02 ", "0.04 ")
        await user.sees("Reloaded toy.toml", "320.0 +160.0")
        rewrite(toy, "0.04 ", "8,5 ")
        await user.sees("The file has an error on line 7", "320.0")
        rewrite(toy, "8,5 ", "0.01 ")
        await user.sees("80.0 -80.0")


async def test_a_clash_asks_and_neither_answer_loses_an_edit(toy):
    async with lab(toy) as user:
        await user.press("right")
        await user.sees("edited")
        rewrite(toy, "0.02 ", "0.05 ")
        await user.sees("has changed on disk")
        await user.press("k")
        await user.sees("‹0.03›", "edited")
        rewrite(toy, "0.05 ", "0.06 ")
        await user.sees("has changed on disk")
        await user.press("l")
        await user.sees("‹0.06›")
        await user.press("u")
        await user.sees("‹0.03›", "edited")


async def test_a_file_deleted_while_open_can_be_written_again(toy):
    before = toy.read_text()
    async with lab(toy) as user:
        toy.unlink()
        await user.sees("deleted on disk", "160.0")
        await user.opens("q", "is no longer on disk")
        await user.press("escape", "s")
        await user.sees("Saved toy.toml")
    assert toy.read_text() == before


async def test_a_failed_save_spoils_nothing_and_offers_another_place(toy, tmp_path, monkeypatch):
    def full(_file):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    before = toy.read_text()
    async with lab(toy) as user:
        await user.press("right")
        with monkeypatch.context() as patch:
            patch.setattr(os, "fsync", full)
            await user.opens("s", "No space left on device")
        await user.answers("nowhere/copy.toml")
        await user.sees("Its folder does not exist")
        await user.pilot.pause()
        await user.answers("copy.toml")
        await user.sees("Saved copy.toml")
    assert toy.read_text() == before
    assert load("copy.toml").get("bond.hazard") == 0.03
    assert not list(tmp_path.glob(".*part*"))


async def test_quitting_with_edits_asks_and_can_save(toy):
    async with lab(toy) as user:
        await user.press("right")
        await user.opens("ctrl+c", "toy.toml has unsaved edits")
        await user.press("c")
        await user.sees_no("unsaved edits")
        await user.opens("q", "toy.toml has unsaved edits")
        await user.press("s")
        await user.until(lambda: user.app.return_code == 0)
    assert load(toy).get("bond.hazard") == 0.03


async def test_edits_come_back_after_a_sudden_end_but_not_once_discarded(toy, tmp_path):
    async with lab(toy) as user:
        await user.press("right")
        await user.sees("edited")
    async with lab(toy, ready="last stopped with unsaved edits") as user:
        assert not user.shows("The file has changed since")
        await user.press("r")
        await user.sees("‹0.03›", "edited")
        await user.opens("q", "has unsaved edits")
        await user.press("d")
        await user.until(lambda: user.app.return_code == 0)
    assert not list((tmp_path / ".state" / "drafts").iterdir())
    assert load(toy).get("bond.hazard") == 0.02


async def test_the_browser_opens_local_and_shipped_scenarios_and_explains_bad_ones(toy, tmp_path):
    (tmp_path / "more").mkdir()
    (tmp_path / "more" / "risky.toml").write_text('extends = "../toy.toml"\nbond.hazard = 0.1\n')
    (tmp_path / "bad.toml").write_text('model = "toy"\nbond.hazzard = 1\n')
    (tmp_path / "pyproject.toml").write_text("[project]\n")
    async with lab(toy, size=LARGE) as user:
        await user.press("right")
        await user.opens("o", "benchmark shipped Benchmark")
        assert not user.shows("pyproject")
        await user.answers("bad.toml")
        await user.sees("bad.toml:2", "Did you mean bond.hazard?")
        await user.answers("more/")
        await user.sees("risky.toml")
        await user.press("enter")
        await user.sees("800.0", "n ▸ 2/2")
        await user.press("n")
        await user.sees("240.0 +80.0", "edited")


async def test_a_file_as_windows_saves_it_is_listed_flagged_and_saved_elsewhere(toy):
    (toy.parent / "other").mkdir()
    mine = toy.with_name("mine.toml")
    mine.write_bytes('Extends = "toy.toml"\r\nTitle = "Société"\r\n'.encode("cp1252"))
    async with lab(mine, size=LARGE) as user:
        await user.sees("Windows-1252")
        await user.opens("o", "Open a scenario")
        await user.until(lambda: any("mine" in x and "Société" in x for x in user.lines[3:]))
        await user.press("escape")
        await user.opens("S", "enter accept")
        await user.answers("other/moved.toml")
        await user.sees("Saved")
    assert load(toy.parent / "other" / "moved.toml") == load(mine)


async def test_a_clash_that_gets_no_answer_is_asked_again_or_ends_with_the_edits(toy):
    async with lab(toy) as user:
        await user.press("right")
        await user.sees("edited")
        rewrite(toy, "0.02 ", "0.05 ")
        await user.sees("has changed on disk")
        await user.press("escape")
        await user.sees_no("has changed on disk")
        await user.opens("s", "has changed on disk")
        await user.press("escape", "u")
        await user.sees("‹0.05›")
    assert load(toy).get("bond.hazard") == 0.05


async def test_edits_that_come_back_are_said_to_be_older_than_the_file(toy):
    async with lab(toy) as user:
        await user.press("right")
        await user.sees("edited")
        rewrite(toy, "0.02 ", "0.05 ")
        await user.sees("has changed on disk")
        await user.press("escape")
    async with lab(toy, ready="last stopped with unsaved edits") as user:
        assert user.shows("The file has changed since")


async def test_figures_are_not_exported_while_the_text_has_an_error(toy):
    async with lab(toy) as user:
        rewrite(toy, "0.02 ", "8,5 ")
        await user.sees("error in the file")
        await user.press("x")
        await user.sees("Fix it (e)")
        assert not user.shows("Format")
