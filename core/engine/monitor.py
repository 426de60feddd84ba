"""Progress, partial tables and cancellation."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from crisislab.core.errors import CancelledError
from crisislab.core.results.tables import Table


def _ignore(_table: Table) -> None:
    pass


@dataclass(frozen=True)
class Monitor:
    """How a caller follows and stops a computation. Any thread may call these."""

    progress: Callable[[float, str], None] = lambda _fraction, _step: None
    """Given the fraction done of the current step, and the step's name."""
    partial: Callable[[Table], None] = _ignore
    """Given a table that is still filling in."""
    cancelled: Callable[[], bool] = lambda: False

    @property
    def wants_partials(self) -> bool:
        """Whether anyone would see a table that is still filling in."""
        return self.partial is not _ignore

    def report(self, fraction: float, step: str) -> None:
        """Pass on progress, or raise `CancelledError` if the caller has withdrawn."""
        if self.cancelled():
            raise CancelledError("Cancelled.")
        self.progress(fraction, step)

    def without_partials(self) -> Monitor:
        """For a step whose tables are not the ones that the caller is waiting for."""
        return Monitor(self.progress, cancelled=self.cancelled)
