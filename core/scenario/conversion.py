"""Turning what a user wrote for one key into a value of the declared type and range."""

import math
import os
import re
import unicodedata
from collections.abc import Iterable, Mapping, Set
from numbers import Real
from pathlib import Path
from typing import Any, TypeVar

from crisislab.core.errors import InputError, Problem, suggest
from crisislab.core.files import whole_path
from crisislab.core.spec.parameters import Parameter, Value

from .syntax import Grouped

Choice = TypeVar("Choice", bound=str)

LONGEST_LIST = 1000
"""This limit is far above what any list of states, ratings or maturities needs."""


def convert(parameter: Parameter, given: Any, folder: Path) -> Value:
    """The whole value of a parameter. Relative file paths start from `folder`."""
    if hasattr(given, "tolist"):  # From numpy or pandas.
        given = given.tolist()
    if parameter.shape == "scalar":
        return convert_entry(parameter, given, folder)
    if parameter.shape == "list":
        return tuple(convert_entry(parameter, entry, folder) for entry in _items(given, "[1, 2]"))
    example = "[[0.9, 0.1], [0.2, 0.8]]"
    return tuple(
        tuple(convert_entry(parameter, entry, folder) for entry in _items(row, example))
        for row in _items(given, example)
    )


def convert_entry(parameter: Parameter, given: Any, folder: Path) -> Value:
    """A scalar parameter's value, or one entry of a list or matrix."""
    if parameter.kind in ("number", "integer"):
        return _number(parameter, given)
    if parameter.kind == "switch":
        return convert_switch(given)
    if parameter.kind == "choice":
        return convert_choice(given, parameter.choices)
    return convert_file(given, folder) if parameter.kind == "file" else convert_text(given)


def convert_file(given: Any, folder: Path) -> str:
    """The absolute path, or the empty string for no file."""
    text = convert_text(os.fspath(given) if isinstance(given, os.PathLike) else given)
    return str(whole_path(text, folder)) if text else ""


def convert_switch(given: Any) -> bool:
    if not isinstance(given, bool):
        raise _fault(f"Expected true or false, but found {_describe(given)}.", "Use no quotes.")
    return given


def convert_choice(given: Any, choices: Iterable[Choice]) -> Choice:
    for choice in choices:
        if isinstance(given, str) and given.strip().casefold() == choice.casefold():
            return choice
    raise _fault(f"{given!r} is not one of the choices.", suggest(str(given), choices))


def convert_text(given: Any) -> str:
    if not isinstance(given, str):
        raise _fault(f"Expected text, but found {_describe(given)}.", 'Put it in "quotes".')
    if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in given):
        raise _fault("The text contains a line break or control character.", "Remove it.")
    return given


def _number(parameter: Parameter, given: Any) -> float | int:
    reading = parameter.reading
    if reading and isinstance(given, str) and (meant := reading.parse(given)) is not None:
        given = meant
    if isinstance(given, bool) or not isinstance(given, Real):
        fix = _number_fix(given) + (f' Or write "{reading.example}".' if reading else "")
        raise _fault(f"Expected a number, but found {_describe(given)}.", fix)
    try:
        number = float(given)
    except OverflowError:
        number = math.inf
    allowed = parameter.range
    if not math.isfinite(number):
        raise _fault(f"{number} is not a finite number.", f"Give one that is {allowed}.")
    if parameter.kind == "integer" and isinstance(given, Grouped):
        fix = f"Write {round(number * 1000)} or {round(number)}."
        raise _fault(f"The point in {number:.3f} may group thousands or mark decimals.", fix)
    if number not in allowed:
        fix = "Choose a value in that range."
        if allowed.high <= 1 < abs(number) and number / 100 in allowed:
            fix = f"For {number:g}%, write {number / 100:g}."
        if reading and number >= 1:
            fix += f' For a length of time, write "{reading.example}".'
        raise _fault(f"{number:.12g} is out of range: it must be {allowed}.", fix)
    if parameter.kind == "number":
        return number
    if not number.is_integer():
        raise _fault(f"Expected a whole number, but found {number:g}.", f"Try {round(number)}.")
    return given if isinstance(given, int) else int(number)


def _number_fix(given: Any) -> str:
    text = given.strip() if isinstance(given, str) else ""
    if re.fullmatch(r"[-+]?\d+,\d+", text):
        return "Write decimals with a point, and thousands with no separator."
    if percent := re.fullmatch(r"([-+]?\d+\.?\d*)\s*%", text):
        return f"For {text}, write {float(percent[1]) / 100:g}."
    if re.fullmatch(r"[-+]?[\d.]+(e[-+]?\d+)?", text):
        return f"Write {text} without quotes."
    return "Write one number, such as 1.5."


def _items(given: Any, example: str) -> list[Any]:
    if isinstance(given, str | Mapping | Set) or not isinstance(given, Iterable):
        raise _fault(f"Expected a list, but found {_describe(given)}.", f"Write it as {example}.")
    items = list(given)
    if len(items) > LONGEST_LIST:
        raise _fault(f"The list has {len(items)} entries.", f"The limit is {LONGEST_LIST}.")
    return items


def _describe(given: Any) -> str:
    if isinstance(given, str):
        return f"the text {given!r}"
    if isinstance(given, list | tuple):
        return "a list"
    return str(given).lower() if isinstance(given, bool) else str(given)


def _fault(message: str, fix: str) -> InputError:
    return InputError(Problem(message, fix=fix))
