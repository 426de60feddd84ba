"""Values as people type them, on the command line or in the lab: looser than a file's TOML."""

import re

from crisislab.core.spec.parameters import Field

from .syntax import parse_value


def read_typed(field: Field, text: str) -> object:
    """What the user typed, not yet checked. Text needs no quotes, and lists need no brackets.

    A matrix has a row to a line, or semicolons between rows.
    """
    if field.is_scalar:
        return _entry(field, text)
    if text.lstrip().startswith("["):
        line = " ".join(text.splitlines()).strip()
        if not isinstance(value := parse_value(line), str) or field.parameter.shape == "matrix":
            return value
        text = line.removeprefix("[").removesuffix("]")
    if field.parameter.shape == "matrix":
        rows = text.replace(";", "\n").splitlines()
        return [_list(field, row) for row in rows if row.strip()]
    return _list(field, text)


def _entry(field: Field, text: str) -> object:
    value = parse_value(text)
    if field.parameter.kind in ("text", "file", "choice"):
        return value if isinstance(value, str) else text.strip()
    return text.strip() if isinstance(value, dict) else value


def _list(field: Field, text: str) -> object:
    if '"' in text:
        return parse_value(f"[{text}]")
    numeric = field.parameter.kind in ("number", "integer")
    spaced = numeric and not (field.parameter.reading and re.search("[mqy]", text, re.IGNORECASE))
    entries = text.replace(",", " ").split() if spaced else text.split(",")
    return [_entry(field, entry) for entry in entries if entry.strip()]
