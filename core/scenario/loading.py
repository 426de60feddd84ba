"""From a name, a file or text to a validated scenario, following `extends`."""

import json
import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from crisislab.core.errors import InputError, Problem, nearest, suggest
from crisislab.core.files import read_any_text, read_text
from crisislab.core.spec.model import Model
from crisislab.core.spec.registry import REGISTRY, find_model
from crisislab.core.version import FORMAT, VERSION

from .catalogue import locate
from .conversion import convert_choice, convert_file, convert_text
from .counterfactuals import read_counterfactuals
from .draft import Assignment, Draft, Origin
from .scenario import Scenario
from .syntax import ESTIMATION_FILES, TOP_LEVEL_KEYS, Document, dotted, flatten, parse

LARGEST_SCENARIO = 2**20
"""A scenario file may hold this many bytes, about a thousand times the usual size."""
LARGEST_RESULT = 2**28
"""A JSON export, which holds its tables as well, may hold this many bytes."""
DEEPEST_EXTENDS = 32

T = TypeVar("T")


def load(source: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None) -> Scenario:
    """Read a shipped scenario by name, a TOML file, or the scenario inside a JSON export.

    `overrides` maps dotted keys to new values. Raises `InputError` if anything is not valid.
    """
    path = locate(source)
    scenario = _resolve(_read(path), path, ())
    return scenario.with_overrides(overrides) if overrides else scenario


def load_text(text: str, path: Path | None = None) -> Scenario:
    """Read TOML text as if it were the content of `path`, which need not exist."""
    return _resolve(parse(text, str(path or "")), path, ())


def load_data(data: Any, path: Path) -> Scenario:
    """Read a scenario that the JSON export at `path` holds."""
    return _resolve(_embedded(data, path), path, ())


def read_export(path: Path) -> dict[str, Any]:
    """The content of a JSON export, if this version can read its format."""
    try:
        data = json.loads(read_text(path, LARGEST_RESULT))
    except (ValueError, RecursionError) as error:
        message = f"This is not valid JSON: {getattr(error, 'msg', error)}."
        line = getattr(error, "lineno", None)
        raise InputError(Problem(message, file=str(path), line=line)) from error
    _check_format(_embedded(data, path))
    return data


def _embedded(data: Any, path: Path) -> Document:
    if not isinstance(data, dict):
        raise InputError(Problem("This JSON file holds no scenario.", file=str(path)))
    return Document(data, str(path), {})


def _read(path: Path) -> Document:
    if path.suffix.lower() == ".json":
        return _embedded(read_export(path).get("scenario"), path)
    if path.suffix.lower() != ".toml" and os.path.isfile(sidecar := f"{path}.json"):  # noqa: PTH113
        fix = f"Its scenario is in {sidecar}."
        raise InputError(Problem("This is an export, not a scenario.", fix=fix, file=str(path)))
    text, guessed = read_any_text(path, LARGEST_SCENARIO)
    warnings = _encoding_warnings(text, str(path)) if guessed else ()
    return replace(parse(text, str(path)), warnings=warnings)


def _encoding_warnings(text: str, file: str) -> tuple[str, ...]:
    """Refuse text that Windows-1252 clearly garbles, and quote the first line that it affects."""
    lines = list(enumerate(text.split("\n"), start=1))
    fix = "Save the file as UTF-8."
    for number, line in lines:
        if garbled := re.search(r"[^\x00-\x7f\xa0–—]{4,}", line):
            message = f"This is neither UTF-8 nor Windows-1252, in which it reads {garbled[0]!r}."
            raise InputError(Problem(message, fix=fix, file=file, line=number))
    for number, line in lines:
        if not line.isascii() and not line.lstrip().startswith("#"):
            message = f"The file is not UTF-8, so it is read as Windows-1252: {line.strip()}"
            fix = "(If that is wrong, save the file as UTF-8.)"
            return (str(Problem(message, fix=fix, file=file, line=number)),)
    return ()


def _resolve(document: Document, path: Path | None, children: tuple[Path, ...]) -> Scenario:
    """The scenario of one document, laid over the one that it extends."""
    _check_format(document)
    folder = path.parent if path else Path()
    parent = _parent(document, folder, (*children, path) if path else children)
    model = _model(document, parent)
    draft = Draft(model, parent.values, parent.origins) if parent else Draft(model)
    draft.apply(_assignments(document, folder, draft))
    draft.problems.sort(key=lambda problem: problem.line or 0)
    values = draft.finish(Origin(document.file))
    inherited = parent.counterfactuals if parent else ()
    estimation = _estimation(document, folder, parent, draft.origins)
    counterfactuals, doubts = read_counterfactuals(document, folder, model, values, inherited)
    return Scenario(
        model=model.name,
        title=_converted(document, "title", convert_text) or (path.stem if path else "Untitled"),
        values=values,
        counterfactuals=counterfactuals,
        estimation=estimation,
        path=path,
        parents=(parent.path, *parent.parents) if parent and parent.path else (),
        origins=draft.origins,
        warnings=(*(parent.warnings if parent else ()), *document.warnings, *doubts),
    )


def _fault(document: Document, key: str, message: str, fix: str = "") -> InputError:
    return InputError(Problem(message, key, fix, document.file, document.line(key)))


def _converted(document: Document, key: str, convert: Callable[[Any], T]) -> T:
    """A top-level key's converted value. An error is given the key's file and line."""
    try:
        return convert(document.data.get(key, ""))
    except InputError as error:
        raise _fault(document, key, error.problems[0].message, error.problems[0].fix) from error


def _check_format(document: Document) -> None:
    given = document.data.get("format", FORMAT)
    if isinstance(given, bool) or not isinstance(given, int) or given < 1:
        raise _fault(
            document, "format", f"{given!r} is not a format number.", f"Write format = {FORMAT}."
        )
    if given > FORMAT:
        message = f"The file has format {given}; crisislab {VERSION} reads up to format {FORMAT}."
        raise _fault(document, "format", message, "Upgrade crisislab to open it.")


def _parent(document: Document, folder: Path, lineage: tuple[Path, ...]) -> Scenario | None:
    if "extends" not in document.data:
        return None
    path = _converted(document, "extends", lambda given: locate(convert_text(given), folder))
    if path.resolve() in (child.resolve() for child in lineage):
        circle = " → ".join(each.name for each in (*lineage, path))
        message = f"The files extend each other in a circle: {circle}."
        raise _fault(document, "extends", message, "Make one of them extend a shipped scenario.")
    if len(lineage) > DEEPEST_EXTENDS:
        message = f"The chain of files is deeper than the limit of {DEEPEST_EXTENDS}."
        raise _fault(document, "extends", message, "Merge some of them.")
    return _resolve(_read(path), path, lineage)


def _model(document: Document, parent: Scenario | None) -> Model:
    if "model" not in document.data:
        if parent:
            return parent.declaration
        for key in document.data:
            if meant := nearest(key, ("model", "extends")):
                raise _fault(document, key, "There is no such key.", suggest(key, [meant]))
        fix = (
            f'Above the first section, add extends = "benchmark" or a model: {", ".join(REGISTRY)}.'
        )
        raise _fault(document, "model", "The file names no model.", fix)
    name = _converted(document, "model", lambda given: convert_choice(given, REGISTRY))
    if parent and parent.model != name:
        message = f"The file extends a scenario of the {parent.model} model."
        raise _fault(document, "model", message, "Remove this key or change extends.")
    return find_model(name)


def _assignments(document: Document, folder: Path, draft: Draft) -> Iterator[Assignment]:
    sections = {key: value for key, value in document.data.items() if key not in TOP_LEVEL_KEYS}
    for path, given in flatten(sections):
        key = dotted(path)
        origin = Origin(document.file, document.line(*path) or document.line(*path, 0))
        if "." not in key and nearest(key, TOP_LEVEL_KEYS):
            fix = suggest(key, TOP_LEVEL_KEYS)
            draft.problems.append(origin.place(Problem("There is no such key.", key, fix)))
        elif path[-1] in TOP_LEVEL_KEYS and key not in draft.model.by_key:
            fix = "Move it above the first section."
            draft.problems.append(origin.place(Problem("This key is in a section.", key, fix)))
        else:
            yield Assignment(key, given, origin, folder)


def _estimation(
    document: Document, folder: Path, parent: Scenario | None, origins: dict[str, Origin]
) -> dict[str, Any]:
    """The inherited `[estimation]` keys under the document's own, whose lines join `origins`.

    An empty string removes an inherited key.
    """
    own = document.data.get("estimation", {})
    if not isinstance(own, dict):
        raise _fault(document, "estimation", "Expected a section.", "Write [estimation].")
    for path, line in document.lines.items():
        if path[0] == "estimation":
            origins[dotted(path)] = Origin(document.file, line)
    section = {**(parent.estimation if parent else {}), **own}
    for name in own.keys() & ESTIMATION_FILES:
        with suppress(InputError):  # Its faults are reported when the section is used.
            section[name] = convert_file(own[name], folder)
    return {name: value for name, value in section.items() if value != ""}
