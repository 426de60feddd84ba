"""Undo and redo."""

import time
from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")

BURST_SECONDS = 0.6
"""Edits of one kind within this interval, as from a held key or typing, are undone together."""
MOST_STEPS = 1000


class History(Generic[T]):
    """The current state, with the states that undo and redo lead to."""

    def __init__(self, present: T) -> None:
        self.present = present
        self._past: list[T] = []
        self._future: list[T] = []
        self._burst = ("", 0.0)

    def push(self, state: T, burst: str = "") -> None:
        """Move to a new state. `burst` names the kind of edit, where repeats should merge."""
        kind, at = self._burst
        if not (burst and burst == kind and time.monotonic() - at < BURST_SECONDS):
            self._past = [*self._past[-MOST_STEPS:], self.present]
        self.present, self._future, self._burst = state, [], (burst, time.monotonic())

    def undo(self) -> bool:
        return self._move(self._past, self._future)

    def redo(self) -> bool:
        return self._move(self._future, self._past)

    def rewrite(self, change: Callable[[T], T]) -> None:
        """Apply `change` to every state."""
        self._past = [change(state) for state in self._past]
        self._future = [change(state) for state in self._future]
        self.present = change(self.present)

    def _move(self, source: list[T], target: list[T]) -> bool:
        if not source:
            return False
        target.append(self.present)
        self.present, self._burst = source.pop(), ("", 0.0)
        return True
