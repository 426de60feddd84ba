"""Driving the lab as a user does: by keys and clicks, looking only at the screen."""

import asyncio
import os
import re
import time
from contextlib import asynccontextmanager

from textual.events import Paste

from crisislab.tui.lab.app import Lab
from crisislab.tui.lab.state.tasks import stop_all
from crisislab.tui.lab.state.workspace import Workspace

PATIENCE = float(os.environ.get("TEST_PATIENCE", "90"))
"""Seconds. Enough to compile a model on a busy machine; only a failing test waits so long,
so set TEST_PATIENCE lower while mending one."""
WRAPPING = ".dialog, #results"
SMALL, LARGE = (80, 24), (160, 48)


class User:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app

    @property
    def lines(self):
        return [strip.text for strip in self.app.screen._compositor.render_strips()]

    @property
    def screen(self):
        return "\n".join(self.lines)

    def shows(self, text):
        """Whether the text is on view; a space stands for any run of blanks, frames or lines."""
        pattern = r"[\s│]+".join(map(re.escape, text.split()))
        # Text that wraps in a pane or a dialog is broken up by whatever lies beside that.
        strips = self.app.screen._compositor.render_strips()
        regions = [self.app.screen.region, *(w.region for w in self.app.screen.query(WRAPPING))]
        parts = (
            "\n".join(s.crop(r.x, r.right).text for s in strips[r.y : r.bottom]) for r in regions
        )
        return any(re.search(pattern, part) for part in parts)

    async def until(self, condition, what="the condition"):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline, f"Waited in vain for {what}:\n{self.screen}"
            await asyncio.sleep(0.03)

    async def sees(self, *texts):
        await self.until(lambda: all(map(self.shows, texts)), texts)

    async def sees_no(self, text):
        await self.until(lambda: not self.shows(text), f"the end of {text!r}")

    async def press(self, *keys):
        for key in keys:
            await self.pilot.press(key)

    async def opens(self, key, text):
        """Press a key, and wait until what it opens can take keys."""
        await self.press(key)
        await self.sees(text)
        await self.pilot.pause()

    async def type(self, text):
        """Put text in, as a paste does: key by key would take most of the tests' time."""
        self.app.post_message(Paste(text))
        await self.pilot.pause()

    async def answers(self, text):
        """Replace the line in a dialog, and press Enter."""
        await self.press("end", "ctrl+u")
        await self.type(text)
        await self.press("enter")

    async def picks(self, key, title, text):
        await self.opens(key, title)
        await self.answers(text)
        await self.sees_no("enter choose")

    async def sets(self, text):
        """Type a value for the parameter under the cursor."""
        await self.opens("enter", "enter accept")
        await self.answers(text)
        await self.sees_no("enter accept")

    async def clicks(self, text, times=1):
        await self.sees(text)
        y, line = next((y, line) for y, line in enumerate(self.lines) if text in line)
        await self.pilot.click(offset=(line.index(text), y), times=times)


@asynccontextmanager
async def lab(*sources, size=SMALL, ready="solved"):
    app = Lab(Workspace(sources))
    try:
        async with app.run_test(size=size) as pilot:
            user = User(pilot)
            await user.sees(ready)
            yield user
    finally:
        app.close_drafts()
        assert stop_all(PATIENCE)
