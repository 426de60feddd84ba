"""Hints: the user's answers to ambiguities in a data file."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from crisislab.core.errors import InputError, Problem, suggest

UNITS = {"percent": 1.0, "fraction": 100.0, "bp": 0.01}
"""One of each unit is worth this many percent."""
PERIODS = {"annual": 1, "monthly": 12, "daily": 252}
"""How many of each there are in a year."""
SERIAL_DATES = ("excel", "sas", "stata", "stata-months")
KINDS = ("raw", "excess")
MOST_ANSWERS = 5
CHOICES = {
    "decimal": ("point", "comma"),
    "dates": ("day-first", "month-first", "year-first", "quarters", "months", *SERIAL_DATES),
}
GENERAL = (*CHOICES, "earliest_year", "sheet", "file", "values")
"""The hints that are about the whole file."""
NO_COLUMN = "none"


class DoubtError(InputError):
    """The file can be read in several ways. Adding any one of `answers` to the hints settles it."""

    question: str = ""
    answers: tuple[str, ...] = ()


@dataclass(frozen=True)
class Hints:
    """Pairs such as `cds = Spread 5Y; cds.unit = bp; dates = day-first; decimal = comma`."""

    given: Mapping[str, str] = field(default_factory=dict)
    place: str = ""
    """The scenario key or the option that holds them, for messages."""

    @classmethod
    def parse(cls, text: str, place: str = "") -> Hints:
        """Read `name = value` pairs between semicolons. Of two with one name, the later wins."""
        given = {}
        for pair in filter(str.strip, text.split(";")):
            name, _, value = (part.strip() for part in pair.partition("="))
            if not name or not value:
                fix = "Write name = value, with a semicolon between hints."
                raise InputError(Problem(f"{pair.strip()!r} is not a hint.", place, fix))
            given[name.casefold()] = _checked(name.casefold(), value, place)
        return cls(given, place)

    def get(self, name: str) -> str:
        return self.given.get(name.casefold(), "")

    def is_filter(self, header: str) -> bool:
        """Whether a hint with this name chooses rows by their value under that header."""
        return header.casefold() not in GENERAL and self.get(header).casefold() != NO_COLUMN

    def without(self, *names: str) -> Hints:
        """The other hints, for a file that these are not about."""
        return replace(self, given={n: v for n, v in self.given.items() if n not in names})

    def check_names(self, columns: Iterable[str]) -> None:
        """Refuse a hint about anything but the whole file or one of these columns."""
        known = [*GENERAL, *(f"{name}{end}" for name in columns for end in ("", ".unit", ".kind"))]
        for name in self.given:
            if name not in map(str.casefold, known):
                message = f"There is no hint {name!r}."
                raise InputError(Problem(message, self.place, suggest(name, known)))

    def advice(self, *answers: str) -> str:
        """The sentence that tells the user to give one of these hints."""
        where = f" in {self.place}" if self.place else ""
        return "Give the hint " + " or ".join(f'"{answer}"' for answer in answers) + f"{where}."

    def doubt(self, problem: Problem, answers: Iterable[str]) -> DoubtError:
        """The error for a doubt that any of the answers would settle. It lists the first few."""
        every = tuple(dict.fromkeys(answers))
        answers, rest = every[:MOST_ANSWERS], len(every) - MOST_ANSWERS
        more = f" There are {rest:,} more answers of that form." * (rest > 0)
        fix = f"{self.advice(*answers)}{more} {problem.fix}".strip()
        error = DoubtError(replace(problem, fix=fix))
        error.question, error.answers = str(replace(problem, fix="")), answers
        return error


def _checked(name: str, value: str, place: str) -> str:
    if name == "earliest_year" and not re.fullmatch(r"[12][0-9]{3}", value):
        raise InputError(Problem(f"{value!r} is not a year.", place, "Write it in four digits."))
    period, _, unit = value.casefold().partition(" ")
    if name.endswith(".unit") and period in PERIODS:
        return f"{period} {_checked(name, unit.strip(), place)}"
    choices = {"unit": tuple(UNITS), "kind": KINDS}.get(name.rpartition(".")[2] * ("." in name))
    choices = choices or CHOICES.get(name)
    if choices is None:
        return value
    value = {"%": "percent", "bps": "bp"}.get(value.casefold(), value.casefold())
    if value not in choices:
        message = f"The hint {name} cannot be {value!r}."
        raise InputError(Problem(message, place, suggest(value, choices)))
    return value
