"""What is sent to the terminal. The other tests look at what ought to be there."""

import asyncio

from lab_driver import LARGE, lab

from crisislab.tui.lab.chrome import painting


def record_paints(app):
    frames = []

    def display(screen, update):
        if update is not None and screen is app.screen and not app._batch_count:
            frames.append(update.render_segments(app.console))

    app._display = display
    return frames


async def test_a_dialog_is_painted_once_and_then_left_alone(toy, monkeypatch):
    async with lab(str(toy), size=LARGE) as user:
        monkeypatch.setattr(painting, "SETTLE_SECONDS", 0.3)  # A busy machine settles slowly.
        monkeypatch.setattr(painting, "OVERDUE_SECONDS", 60)
        frames = record_paints(user.app)
        await user.opens("question_mark", "Marks and the mouse")
        await user.until(lambda: any("Marks and the mouse" in frame for frame in frames))
        await asyncio.sleep(0.7)
        assert sum("Marks and the mouse" in frame for frame in frames) == 1


async def test_a_paint_that_falls_due_during_a_batch_is_not_lost(toy, monkeypatch):
    async with lab(str(toy)) as user:
        monkeypatch.setattr(painting, "SETTLE_SECONDS", 0.2)
        frames, screen = record_paints(user.app), user.app.screen
        screen.hints.say("Quite so.")
        await user.until(lambda: screen._paint_due or frames)
        with user.app.batch_update():
            await asyncio.sleep(0.3)
        await user.until(lambda: any("Quite so." in frame for frame in frames))
