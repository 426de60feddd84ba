"""The ways a request fails: bad input, a model with no solution, or cancellation."""

import difflib
import sys
from collections.abc import Iterable
from dataclasses import dataclass

SUGGESTION_CUTOFF = 0.6
"""Below this difflib similarity, a suggestion misleads more often than it helps."""


@dataclass(frozen=True)
class Problem:
    """One fault in the user's input: what is wrong, where, and how to mend it."""

    message: str
    key: str = ""
    fix: str = ""
    file: str = ""
    line: int | None = None

    @property
    def place(self) -> str:
        """`file:line`, or as much of that as is known."""
        if self.line is None:
            return self.file
        return f"{self.file}:{self.line}" if self.file else f"line {self.line}"

    def __str__(self) -> str:
        text = ": ".join(part for part in (self.place, self.key, self.message) if part)
        return f"{text} {self.fix}" if self.fix else text


class CrisislabError(Exception):
    """A failure whose message is written for the user."""


class InputError(CrisislabError):
    """The input is not valid. `problems` lists every fault that was found."""

    def __init__(self, *problems: Problem | str) -> None:
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)
        super().__init__(*self.problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)


class NoSolutionError(CrisislabError):
    """The input is valid but the model has no solution there.

    `reason` is a short stable name, such as `infinite-wealth`; the message explains it.
    """

    def __init__(self, reason: str, message: str) -> None:
        super().__init__(reason, message)
        self.reason = reason
        self.message = message

    def __str__(self) -> str:
        return self.message


class CancelledError(CrisislabError):
    """The caller withdrew the request before it finished."""


def nearest(word: str, known: Iterable[str]) -> str:
    """The name among `known` of which the word is probably a misspelling, or the empty string."""
    names = {name.casefold(): name for name in known}
    close = difflib.get_close_matches(word.casefold(), names, n=1, cutoff=SUGGESTION_CUTOFF)
    return names[close[0]] if close else ""


def suggest(word: str, known: Iterable[str]) -> str:
    """The fix for a name that is not among `known`: the nearest one, or else all of them."""
    names = list(dict.fromkeys(known))
    if meant := nearest(word, names):
        return f"Did you mean {meant}?"
    return f"Choose from: {', '.join(names)}." if names else ""


def install_fix(package: str) -> str:
    """The command to install a package. It names this Python, which a shell's `pip` may not use."""
    python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
    return f"Install it with: {python} -m pip install {package}"
