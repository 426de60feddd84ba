"""Turning any failure of a command into a message and an exit status."""

import _thread
import functools
import logging
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import ParamSpec

import typer
from rich.text import Text

from crisislab.core.errors import (
    CancelledError,
    CrisislabError,
    InputError,
    NoSolutionError,
    Problem,
)
from crisislab.core.files import ExistingFileError, read_text

from .streams import tell, warn

P = ParamSpec("P")

NO_SOLUTION = 1
BAD_INPUT = 2
FAILURE = 70
"""The exit status for a bug or a system failure (EX_SOFTWARE)."""
INTERRUPTED = 128 + signal.SIGINT
CLOSED_PIPE = 141
"""The exit status that a shell reports for SIGPIPE."""

LARGEST_QUOTED_FILE = 2**20
LONGEST_QUOTE = 100


class Terminated(KeyboardInterrupt):
    """Raised on SIGTERM or SIGHUP. It unwinds the stack as Ctrl-C does, so that cleanup runs."""

    def __init__(self, number: int) -> None:
        self.status = 128 + number


def guarded(command: Callable[P, None]) -> Callable[P, None]:
    """Wrap a command so that errors become messages. CRISISLAB_DEBUG shows the traceback."""

    @functools.wraps(command)
    def guard(*arguments: P.args, **options: P.kwargs) -> None:
        try:
            with _signals_and_warnings():
                command(*arguments, **options)
        except typer.Exit:
            raise
        except (Exception, KeyboardInterrupt) as error:
            if os.environ.get("CRISISLAB_DEBUG"):
                raise
            raise typer.Exit(report(error)) from None

    return guard


def report(error: BaseException) -> int:
    """Describe the error on standard error, and return the exit status."""
    match error:
        case InputError():
            for problem in error.problems:
                _report_problem(problem, isinstance(error, ExistingFileError))
            return BAD_INPUT
        case NoSolutionError():
            tell(str(error), f"No solution ({error.reason})", "red")
            return NO_SOLUTION
        case KeyboardInterrupt() | CancelledError() | typer.Abort():
            tell("Stopped.")
            return getattr(error, "status", INTERRUPTED)
        case BrokenPipeError():  # The reader closed the pipe, as `| head` does.
            return CLOSED_PIPE
        case MemoryError():
            tell("There is not enough memory for this run.", "Error", "red")
        case CrisislabError() | OSError():
            tell(str(error), "Error", "red")
        case _:
            tell(f"{type(error).__name__}: {error}", "Internal error", "red")
            tell("This is a bug in crisislab. Please report it; CRISISLAB_DEBUG=1 shows where.")
    return FAILURE


def _report_problem(problem: Problem, exists: bool) -> None:
    fix = " Add --force to replace it." if exists and not problem.fix else ""
    tell(f"{problem}{fix}", "Error", "red")
    if problem.file and problem.line:
        with suppress(InputError, IndexError):
            line = read_text(Path(problem.file), LARGEST_QUOTED_FILE).split("\n")[problem.line - 1]
            quote = "".join(c if c.isprintable() else " " for c in line[:LONGEST_QUOTE])
            tell(Text.assemble((f"{problem.line:>5} │ ", "dim"), quote))


@contextmanager
def _signals_and_warnings() -> Iterator[None]:
    """Let signals unwind the stack, and keep libraries' warnings to one line."""
    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings())
        warnings.showwarning = lambda message, *_place, **_more: warn(str(message))
        if not os.environ.get("CRISISLAB_DEBUG"):  # Dask logs a traceback for each lost connection.
            stack.callback(logging.disable, logging.root.manager.disable)
            logging.disable()
        stack.callback(setattr, sys, "unraisablehook", sys.unraisablehook)
        sys.unraisablehook = _interrupt_again
        if threading.current_thread() is threading.main_thread():
            for name in ("SIGTERM", "SIGHUP"):
                number = getattr(signal, name, None)
                if number and signal.getsignal(number) == signal.SIG_DFL:  # Not under nohup.
                    stack.callback(signal.signal, number, signal.signal(number, _terminate))
        yield


def _terminate(number: int, _frame: object) -> None:
    raise Terminated(number)


def _interrupt_again(lost: "sys.UnraisableHookArgs") -> None:
    """Raise again a Ctrl-C that Python dropped in a callback from C, as happens while compiling."""
    if isinstance(lost.exc_value, KeyboardInterrupt):
        threading.Timer(0.01, _thread.interrupt_main).start()
