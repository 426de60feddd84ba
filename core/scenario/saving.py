"""Writing scenarios as TOML text, keeping what the user wrote around the values."""

import os
import re
from collections.abc import Iterator, MutableMapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import AoT

from crisislab.core.files import whole_path
from crisislab.core.version import FORMAT

from .catalogue import is_shipped
from .loading import load, load_text
from .scenario import Counterfactual, Scenario, plain
from .syntax import ESTIMATION_FILES, lower_keywords

_DOTTED_ESTIMATION = re.compile(r"(?m)^\s*estimation\s*\.")
"""Dotted `estimation.` keys are first turned into a section, since a table added among them would
capture the keys below it.
"""


def resolved_text(scenario: Scenario) -> str:
    """A complete file, which extends nothing."""
    data = scenario.to_dict()
    del data["counterfactual"]
    document = tomlkit.parse(tomlkit.dumps(data))
    if scenario.counterfactuals:
        document["counterfactual"] = [_table(each.to_dict()) for each in scenario.counterfactuals]
    return tomlkit.dumps(document)


def extending_text(parent: Path, path: Path, title: str) -> str:
    """A file, to be saved at `path`, that extends `parent` and changes nothing yet."""
    extends = parent.stem if is_shipped(parent) else relative_path(parent, path.parent)
    return tomlkit.dumps({"format": FORMAT, "extends": extends, "title": title})


def updated_text(text: str, path: Path | None, wanted: Scenario) -> str:
    """Valid scenario text, changed as little as possible so that it resolves to `wanted`.

    Comments, order and spacing stay. `path` is where the text is or will be saved.
    """
    current = load_text(text, path)
    document = editable(text)
    if wanted.title != current.title:
        document["title"] = wanted.title
    for key in current.values.keys() - wanted.values.keys():
        for table, name in list(_places(document, key)):
            del table[name]
    for key, value in wanted.values.items():
        if value != current.values.get(key):
            is_file = wanted.declaration.by_key[key].kind == "file"
            _assign(document, key, _file_name(value, path) if is_file else plain(value))
    for parameter in wanted.declaration.parameters:
        # Naming one key can change the default of another, which must then be written too.
        key = parameter.key
        if parameter.implied and key not in current.origins and key in wanted.origins:
            _assign(document, key, plain(wanted.values[key]))
    if wanted.counterfactuals != current.counterfactuals:
        _update_counterfactuals(document, current, wanted)
    if wanted.estimation != current.estimation:
        _update_estimation(document, current, wanted, path)
    return tomlkit.dumps(document)


def editable(text: str) -> tomlkit.TOMLDocument:
    """Valid scenario text as a document that keeps its comments, with keywords in lower case."""
    return tomlkit.parse(lower_keywords(text))


def relative_path(target: Path, folder: Path) -> str:
    """How a scenario file in `folder` names `target`: in full, if no relative path leads there."""
    with suppress(ValueError):  # On another drive.
        relative = Path(os.path.relpath(target, folder))
        # Out of a linked folder, ".." leads to the parent of the real one.
        if os.path.realpath(folder / relative) == os.path.realpath(target):
            return relative.as_posix()
    return whole_path(target).as_posix()


def _file_name(file: Any, path: Path | None) -> Any:
    """A key's file as the scenario at `path` names it."""
    if path and file and isinstance(file, str):
        return relative_path(Path(file), path.parent)
    return file


def _places(table: Any, key: str) -> Iterator[tuple[Any, str]]:
    """Each (table, name) that gives `key` or an entry of it, however the dots are spelt."""
    for name in list(table):
        folded = name.casefold()
        if folded == key or folded.startswith(f"{key}."):
            yield table, name
        elif key.startswith(f"{folded}.") and isinstance(table[name], MutableMapping):
            yield from _places(table[name], key[len(name) + 1 :])


def _assign(document: Any, key: str, value: Any) -> None:
    assigned = False
    for table, name in list(_places(document, key)):
        whole = key.endswith(name.casefold()) and not isinstance(table[name], MutableMapping)
        if whole and not assigned:
            _replace(table, name, value)
            assigned = True
        else:
            del table[name]
    if not assigned:
        section, _, name = key.partition(".")
        if section not in document:
            document[section] = tomlkit.table()
        document[section][name] = value


def _replace(table: Any, name: str, value: Any) -> None:
    """Set a value: entry by entry if it has the old one's layout, to keep comments inside it."""
    old = table.get(name)
    if isinstance(old, list) and isinstance(value, list) and len(old) == len(value):
        for index, entry in enumerate(value):
            if old[index] != entry:
                old[index] = entry
    elif isinstance(old, dict) and isinstance(value, dict) and list(old) == list(value):
        for key, entry in value.items():
            _replace(old, key, entry)
    elif old != value:
        table[name] = value


def _inline(changes: dict[str, Any]) -> Any:
    table = tomlkit.inline_table()
    table.update(changes)
    return table


def _table(data: dict[str, Any], *, inline: bool = False) -> Any:
    table = tomlkit.inline_table() if inline else tomlkit.table()
    table.update({key: _inline(value) if key == "set" else value for key, value in data.items()})
    return table


def _update_estimation(
    document: Any, current: Scenario, wanted: Scenario, path: Path | None
) -> None:
    inherited = load(current.parents[0]).estimation if current.parents else {}
    if "estimation" not in document or _DOTTED_ESTIMATION.search(document.as_string()):
        document["estimation"] = document.unwrap().get("estimation", {})
    for name in [name for name in current.estimation if name not in wanted.estimation]:
        if name in document["estimation"]:
            del document["estimation"][name]
        if name in inherited:
            document["estimation"][name] = ""
    for name, value in wanted.estimation.items():
        if value != current.estimation.get(name):
            written = _file_name(value, path) if name in ESTIMATION_FILES else value
            _replace(document["estimation"], name, written)


def _update_counterfactuals(document: Any, current: Scenario, wanted: Scenario) -> None:
    inherited = _by_name(load(current.parents[0])) if current.parents else {}
    before, after = _by_name(current), _by_name(wanted)
    if not document.get("counterfactual"):
        if "counterfactual" in document:  # An empty list had dropped the inherited ones.
            before = inherited
            del document["counterfactual"]
        document["counterfactual"] = tomlkit.aot()
    tables = document["counterfactual"]
    inline = not isinstance(tables, AoT)
    for name, old in before.items():
        if name not in after and name in inherited:  # It cannot be deleted, only switched off.
            after[name] = replace(old, enabled=False)
    for index in reversed(range(len(tables))):
        if tables[index]["name"] not in after:
            del tables[index]
    for name, new in after.items():
        if name not in before:
            tables.append(_table(new.to_dict(), inline=inline))
        elif new != before[name]:
            if not any(table["name"] == name for table in tables):
                tables.append(_table({"name": name}, inline=inline))
            _amend(next(table for table in tables if table["name"] == name), before[name], new)
    if not tables:  # An empty list would drop the inherited ones.
        del document["counterfactual"]


def _by_name(scenario: Scenario) -> dict[str, Counterfactual]:
    return {each.name: each for each in scenario.counterfactuals}


def _amend(table: Any, old: Counterfactual, new: Counterfactual) -> None:
    if new.title != old.title:
        table["title"] = new.title
    if new.policies != old.policies:
        table["policies"] = new.policies
    if new.set != old.set:
        table["set"] = _inline(new.to_dict()["set"])
    if new.enabled != old.enabled:
        table["enabled"] = new.enabled
