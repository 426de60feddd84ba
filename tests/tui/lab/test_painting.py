"""What is sent to the terminal. The other tests look at what ought to be there."""

import asyncio

from lab_driver import PATIENCE, lab


def record_paints(app):
    """The text of each paint of the top screen, which is empty if nothing had changed."""
    frames = []

    def display(screen, update):
        if screen is app.screen and not app._batch_count:
            frames.append(update.render_segments(app.console) if update else "")

    app._display = display
    return frames


async def until_quiet(frames):
    async with asyncio.timeout(PATIENCE):
        while frames:
            frames.clear()
            await asyncio.sleep(0.2)


async def test_a_dialog_is_painted_apart_from_its_layout_and_then_left_alone(toy):
    async with lab(toy) as user:
        frames = record_paints(user.app)
        await user.opens("d", "esc close")
        await user.until(lambda: any("esc close" in frame for frame in frames))
        await until_quiet(frames)
        user.app.screen._refresh_layout()
        assert not frames
        await user.until(lambda: frames)


async def test_a_paint_that_falls_due_during_a_batch_is_not_lost(toy):
    async with lab(toy) as user:
        frames, screen = record_paints(user.app), user.app.screen
        screen.hints.say("Quite so.")
        screen._compositor.update_widgets({screen.hints})
        screen._compositor_refresh()
        with user.app.batch_update():
            await asyncio.sleep(0.05)
        await user.until(lambda: any("Quite so." in frame for frame in frames))
