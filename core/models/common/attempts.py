"""Filling a table whose parts may have no solution while others do."""

from collections.abc import Callable
from typing import TypeVar

from crisislab.core.errors import NoSolutionError

T = TypeVar("T")


class Attempts:
    """Leaves blank the parts with no solution, and gives each reason once, with those parts."""

    def __init__(self) -> None:
        self._refusals: list[tuple[str, NoSolutionError]] = []
        self._solved = False

    def attempt(self, compute: Callable[[], T], blank: T, part: str) -> T:
        """`compute()`, or `blank`. The part's name follows "Blank for" in the warning."""
        try:
            result = compute()
        except NoSolutionError as error:
            self._refusals.append((part, error))
            return blank
        self._solved = True
        return result

    def require_any(self) -> None:
        """Raise the first part's `NoSolutionError` if no part has a solution."""
        if not self._solved:
            raise self._refusals[0][1]

    @property
    def warnings(self) -> tuple[str, ...]:
        parts: dict[str, dict[str, None]] = {}
        for part, error in self._refusals:
            parts.setdefault(error.message, {})[part] = None
        return tuple(f"Blank for {'; '.join(names)}. {why}" for why, names in parts.items())
