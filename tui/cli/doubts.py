"""Asking at a terminal how to read an ambiguous data file."""

import sys
from collections.abc import Callable
from typing import TypeVar

import typer

from .streams import tell

Request = TypeVar("Request")
Outcome = TypeVar("Outcome")


def asking(
    run: Callable[[Request], Outcome],
    request: Request,
    with_hint: Callable[[Request, str], Request],
) -> Outcome:
    """Run again after each answer. With no terminal, or no answer, the doubt is the error."""
    from crisislab.core.tabular import DoubtError

    while True:
        try:
            return run(request)
        except DoubtError as doubt:
            if not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
                raise
            tell(doubt.question, "Question", "yellow")
            answers = {str(number): each for number, each in enumerate(doubt.answers, start=1)}
            for number, answer in answers.items():
                tell(f"  {number}  {answer}")
            choice = typer.prompt("Which number", default="", show_default=False, err=True).strip()
            if choice not in answers:
                raise
            request = with_hint(request, answers[choice])
