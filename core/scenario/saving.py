"""Writing scenarios as TOML text, keeping what the user wrote around the values."""

import os
from collections.abc import Iterator, MutableMapping
from pathlib import Path
from typing import Any

import tomlkit

from ..version import FORMAT
from .catalogue import is_shipped
from .loading import load, load_text
from .scenario import Counterfactual, Scenario, plain
from .syntax import lower_keywords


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
            if wanted.declaration.by_key[key].kind == "file" and value and path:
                value = relative_path(Path(str(value)), path.parent)  # noqa: PLW2901
            _assign(document, key, plain(value))
    if wanted.counterfactuals != current.counterfactuals:
        _update_counterfactuals(document, current, wanted)
    if wanted.estimation != current.estimation:
        document["estimation"] = dict(wanted.estimation)
    return tomlkit.dumps(document)


def editable(text: str) -> tomlkit.TOMLDocument:
    """Valid scenario text as a document that keeps its comments, with keywords in lower case."""
    return tomlkit.parse(lower_keywords(text))


def relative_path(target: Path, folder: Path) -> str:
    """How a scenario file in `folder` names `target`."""
    try:
        relative = Path(os.path.relpath(target, folder))
    except ValueError:  # On another drive.
        relative = target.absolute()
    return relative.as_posix()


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
    """Set a value; in a list of the same length, entry by entry, to keep comments inside it."""
    old = table[name]
    if isinstance(old, list) and isinstance(value, list) and len(old) == len(value):
        for index, entry in enumerate(value):
            if old[index] != entry:
                old[index] = entry
    else:
        table[name] = value


def _inline(changes: dict[str, Any]) -> Any:
    table = tomlkit.inline_table()
    table.update(changes)
    return table


def _table(data: dict[str, Any]) -> Any:
    table = tomlkit.table()
    table.update({key: _inline(value) if key == "set" else value for key, value in data.items()})
    return table


def _update_counterfactuals(document: Any, current: Scenario, wanted: Scenario) -> None:
    inherited = (
        {c.name for c in load(current.parents[0]).counterfactuals} if current.parents else ()
    )
    before = {each.name: each for each in current.counterfactuals}
    after = {each.name: each for each in wanted.counterfactuals}
    if not document.get("counterfactual"):
        if "counterfactual" in document:  # An empty list had dropped the inherited ones.
            before = (
                {c.name: c for c in load(current.parents[0]).counterfactuals} if inherited else {}
            )
            del document["counterfactual"]
        document["counterfactual"] = tomlkit.aot()
    tables = document["counterfactual"]
    for name, old in before.items():
        if name not in after and name in inherited:  # It cannot be deleted, only switched off.
            after[name] = Counterfactual(name, old.policies, old.set, enabled=False)
    for index in reversed(range(len(tables))):
        if tables[index]["name"] not in after:
            del tables[index]
    for name, new in after.items():
        if name not in before:
            tables.append(_table(new.to_dict()))
        elif new != before[name]:
            if not any(table["name"] == name for table in tables):
                tables.append(_table({"name": name}))
            _amend(next(table for table in tables if table["name"] == name), before[name], new)


def _amend(table: Any, old: Counterfactual, new: Counterfactual) -> None:
    if new.policies != old.policies:
        table["policies"] = new.policies
    if new.set != old.set:
        table["set"] = _inline(new.to_dict()["set"])
    if new.enabled != old.enabled:
        table["enabled"] = new.enabled
