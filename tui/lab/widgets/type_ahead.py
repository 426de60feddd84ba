"""Handling keys that arrive in a burst, as from a fast typist or over a slow connection."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

from textual.app import App
from textual.dom import DOMNode
from textual.events import Event, Key

HELD_KEYS = frozenset(
    ("left", "right", "up", "down", "pageup", "pagedown", "backspace", "delete")
) | {"left_square_bracket", "right_square_bracket"}
"""These keys open no dialog, so they are delivered without waiting and never build up a queue."""
CHECK_SECONDS = 0.02
"""How often to check that a widget which has not answered is still there."""


class TypeAhead:
    """Delivers each key only after the previous one has taken effect.

    Textual sends a whole burst to the widget that has the focus at its start, so text meant for the
    dialog that Enter opens would be run as commands.
    """

    def __init__(self, app: App[Any], deliver: Callable[[Event], Awaitable[None]]) -> None:
        self._app, self._deliver = app, deliver
        self._waiting: deque[Event] = deque()
        self._after_held = False

    def add(self, event: Event) -> None:
        self._waiting.append(event)
        if len(self._waiting) == 1:
            self._app.run_worker(self._drain(), group="keys")

    async def _drain(self) -> None:
        while self._waiting:
            event = self._waiting[0]
            held = isinstance(event, Key) and event.key.removeprefix("shift+") in HELD_KEYS
            if self._after_held and not held:
                await self._settle()
            await self._deliver(event)
            if not held:
                await self._settle()
            self._after_held = held
            self._waiting.popleft()

    async def _settle(self) -> None:
        """Wait until the focused widget and its ancestors are idle and the focus has settled."""
        visited: list[DOMNode] = []
        while self._app.screen_stack:
            focus = self._app.screen.focused or self._app.screen
            if visited[-2:] == [focus, focus]:
                return
            visited.append(focus)
            for node in focus.ancestors_with_self:
                await _caught_up(node)


async def _caught_up(node: DOMNode) -> None:
    answered = asyncio.Event()
    while not answered.is_set() and node.call_later(answered.set):
        with suppress(TimeoutError):
            async with asyncio.timeout(CHECK_SECONDS):
                await answered.wait()
