"""TOML text: parsing it with helpful errors, and knowing the line of every key."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeAlias

import tomli

from crisislab.core.errors import InputError, Problem

KeyPath: TypeAlias = tuple[str | int, ...]

TOP_LEVEL_KEYS = ("format", "model", "title", "extends", "counterfactual", "estimation")
COUNTERFACTUAL_KEYS = ("name", "title", "policies", "set", "enabled")
ESTIMATION_SOURCES = ("data", "consumption", "curves")
"""An estimation takes its targets from at most one of these."""
ESTIMATION_FILES = (*ESTIMATION_SOURCES, "population")
"""The keys of `[estimation]` that hold a path."""

_KEYWORDS = "|".join(TOP_LEVEL_KEYS + COUNTERFACTUAL_KEYS)
_KEYWORD = re.compile(rf"(?im)^[ \t\[]*(counterfactual\.set|{_KEYWORDS})(?=[ \t]*[=.\]])")
_TOKEN = re.compile(
    r'"""(?:\\.|[^\\])*?"{3,5}|"(?:\\.|[^"\\])*"'
    r"|'''.*?'{3,5}|'[^']*'|#[^\n]*|[][{}\n]",
    re.DOTALL,
)
"""What opens or closes a statement, and the strings and comments in which that does not count."""
_COMMON_MISTAKES = (
    (r"^\s*```", "Delete the lines of backticks around the text."),
    (r"(^|\s)(//|;|%\s*[A-Za-z])(?!.*[\]\"'])", "Start a comment with #."),
    (r"[“”‘’„]", "Replace the curly quotes with straight ones."),
    (r"[−–]\s*\.?\d", "Write the minus sign as a plain hyphen."),
    ("\u00a0", "Replace the non-breaking space with an ordinary one."),
    (
        r"=\s*[-+]?[1-9]\d{0,2}(,\d{3})+\s*$",
        "Leave out the comma if it groups thousands; write a point if it marks decimals.",
    ),
    (r"=\s*[-+]?\d+,\d+\s*$", "Write decimals with a point, as in 8.5, and lists in [ ]."),
    (r"=\s*[-+]?\d{1,3}([ ']\d{3})+\s*$", "Write thousands with no separator."),
    (r"\d\s*%", "Write a percentage as a fraction: 0.329 for 32.9%."),
    (r"[=\[,]\s*[-+]?\.\d", "Put a zero before the decimal point."),
    (r"\d\.(?!\d)", "Put a digit after the decimal point."),
    (r"\d,0\d|\d,\d+\s*[;}]", "Write decimals with a point, as in 8.5."),
    (r"\[.*\d(\s*;\s*|\s+)[-+]?\d", "Put commas between the entries of a list."),
    (r"(?i)=\s*[-+]?(nan?|inf|infinity)\s*$", "Give a finite number."),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true and false in lower case."),
    (r'=\s*"[^"]*\\', "Write paths with / or put them in 'single quotes'."),
    (r"=\s*[A-Za-z]", 'Put text in "quotes".'),
    (r"=\s*$", "Give the key a value."),
    (r"^\s*\w+ +\w[\w ]*=", "Join the words of a key with _."),
    (r"^\s*\[[^\]]*$", "Close the section's name with ]."),
    (r"^\s*\w[^=]*$", "Write key = value, or start a comment with #."),
)


class Grouped(float):
    """A number written like 10.000, where the point may have been meant to group thousands."""


@dataclass(frozen=True)
class Document:
    """Parsed text that remembers where each key stands."""

    data: Mapping[str, Any]
    file: str
    lines: Mapping[KeyPath, int]
    warnings: tuple[str, ...] = ()

    def line(self, *path: str | int) -> int | None:
        """The line of the key, or else of the nearest table around it."""
        for length in range(len(path), 0, -1):
            if path[:length] in self.lines:
                return self.lines[path[:length]]
        return None


def parse(text: str, file: str) -> Document:
    """Parse TOML, or raise an `InputError` with the line and a likely fix."""
    text = lower_keywords(text)
    try:
        data = tomli.loads(text, parse_float=_float)
    except tomli.TOMLDecodeError as error:
        raise InputError(_syntax_problem(error, text, file)) from error
    except (RecursionError, ValueError) as error:
        raise InputError(Problem(f"This is not a scenario: {error}.", file=file)) from error
    return Document(data, file, dict(_key_lines(text)))


def lower_keywords(text: str) -> str:
    """The text with keys such as `Title` and `[[Counterfactual]]` in lower case."""
    return _KEYWORD.sub(lambda found: found[0].lower(), text)


def _float(literal: str) -> float:
    return Grouped(literal) if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", literal) else float(literal)


def parse_value(text: str) -> Any:
    """A value as typed after `KEY=`: TOML if it reads as TOML, else a number, else the text."""
    text = text.strip()
    with suppress(ValueError, RecursionError):
        if "\n" not in text:
            return tomli.loads(f"value = {text}", parse_float=_float)["value"]
    with suppress(ValueError):
        return float(text.replace("−", "-"))
    return {"true": True, "false": False}.get(text.lower(), text)


def flatten(table: Mapping[str, Any], prefix: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    """Every value of a nested table, with its path."""
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from flatten(value, (*prefix, key))
        else:
            yield (*prefix, key), value


def dotted(path: KeyPath) -> str:
    return ".".join(map(str, path))


def _syntax_problem(error: tomli.TOMLDecodeError, text: str, file: str) -> Problem:
    lines = text.split("\n")
    number = min(error.lineno, len(lines))
    code = lines[number - 1].partition("#")[0]
    key = code.partition("=")[0].strip() if "=" in code else ""
    if re.search("overwrite|twice|Duplicate", error.msg):
        what = "key" if key else "section"
        fix = "Keep one and delete the other."
        return Problem(f"This {what} is given twice.", key or code.strip(), fix, file, number)
    fix = next((fix for pattern, fix in _COMMON_MISTAKES if re.search(pattern, code)), "")
    return Problem(f"This is not valid TOML: {error.msg}.", key, fix, file, number)


def _statements(text: str) -> Iterator[tuple[int, bool, dict[str, Any]]]:
    """Each header or assignment of valid TOML: its first line, if it is a header, and its data."""
    text, start, depth, number = f"{text}\n", 0, 0, 1
    for token in _TOKEN.finditer(text):
        depth += (token[0] in ("[", "{")) - (token[0] in ("]", "}"))
        if token[0] == "\n" and not depth:
            statement = text[start : token.end()]
            yield number, statement.lstrip().startswith("["), tomli.loads(statement)
            start, number = token.end(), number + statement.count("\n")


def _key_lines(text: str) -> Iterator[tuple[KeyPath, int]]:
    table: KeyPath = ()
    counts: dict[KeyPath, int] = {}
    for number, is_header, data in _statements(text):
        if not is_header:
            yield from (((*table, key), number) for key in data)
            yield from ((path, number) for path, _ in flatten(data, table))
            continue
        table = ()
        node: Any = data
        while isinstance(node, dict) and node:
            ((key, node),) = node.items()
            table = (*table, key)
            if isinstance(node, list):
                counts[table] = counts.get(table, -1) + 1
            if table in counts:
                table = (*table, counts[table])
        yield table, number
