"""A screen that is painted once its layout has settled."""

import asyncio
import time
from typing import TypeVar

from textual.screen import Screen

T = TypeVar("T")

SETTLE_SECONDS = 0.004
"""The time allowed for widgets to learn their new sizes. It is much shorter than a frame."""
OVERDUE_SECONDS = 0.08
"""A layout that keeps changing, as under a held key, is painted anyway after this time."""


class PaintsOnce(Screen[T]):
    """A screen that delays painting until its layout has settled.

    Textual paints after each layout pass, and opening a screen or pane takes three or four. That
    flickers, and freezes a large terminal for a tenth of a second.
    """

    _paint_due = False

    def _compositor_refresh(self) -> None:
        if not self.is_active:
            super()._compositor_refresh()
        elif not self._paint_due:
            self._paint_due = True
            self._paint_soon(time.monotonic() + OVERDUE_SECONDS)

    def _paint_soon(self, deadline: float) -> None:
        loop = asyncio.get_running_loop()
        loop.call_later(SETTLE_SECONDS, self.call_later, self._paint, deadline)

    def _paint(self, deadline: float) -> None:
        settling = self._layout_required and time.monotonic() < deadline
        if settling or self.app._batch_count:  # What is painted during a batch is thrown away.
            self._paint_soon(deadline)
            return
        self._paint_due = False
        self._compositor.update_widgets(self._dirty_widgets)
        super()._compositor_refresh()
