"""Dialogs that edit an estimation's set-up. Each returns the new set-up, or None if cancelled."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from textual.app import App

from crisislab.core.errors import InputError
from crisislab.core.estimation.section import usual_bounds
from crisislab.core.results.tables import Row
from crisislab.core.tabular import DoubtError

from ..prompts.doubt import doubt_picker
from ..prompts.parameter_value import field_choices, heading
from ..prompts.paths import PathSuggester, exists, shown_path, typed_path
from ..state.values import typed
from ..widgets.dialogs import Prompt, Question
from ..widgets.picker import Picker
from .setup import Setup

FILE_KINDS = {"data": "Panel of firms", "consumption": "Consumption", "curves": "CDS curves"}


async def _ask(
    app: App[Any], title: str, text: str, value: str, change: Callable[[str], Setup], **more: Any
) -> Setup | None:
    answer = await app.push_screen_wait(Prompt(title, text, value, change, **more))
    return None if answer is None else change(answer)


async def pick_parameter(app: App[Any], setup: Setup, title: str, current: str = "") -> str | None:
    """Ask for a real-valued parameter that is not yet free, and return its key."""
    fields = [f for f in setup.scenario.fields() if f.is_scalar and f.parameter.kind == "number"]
    choices = field_choices(f for f in fields if f.key not in setup.free)
    return await app.push_screen_wait(Picker(title, choices, current))


def bounds_text(setup: Setup, key: str) -> str:
    return " to ".join(map(typed, setup.free.get(key) or usual_bounds(setup.scenario, key)))


async def ask_bounds(app: App[Any], setup: Setup, key: str) -> Setup | None:
    key = key or await pick_parameter(app, setup, "Free which parameter?") or ""
    if not key:
        return None
    now = typed(setup.scenario.get(key))
    text = f"{heading(setup.scenario.find(key))} is {now}. Between which values may it vary? "
    text += "Clear the line to hold it fixed."
    return await _ask(
        app, "Bounds", text, bounds_text(setup, key), lambda t: setup.with_bounds(key, t)
    )


async def ask_target_value(app: App[Any], setup: Setup, row: Row, now: float) -> Setup | None:
    """Ask for the target value of the cell that `row` describes. `now` is the model's value."""
    setup, unit = setup.knowing((row,)), setup.knowing((row,)).unit(row.key)
    text = f"{row.heading} is {unit.format(now)} in the model. What should it be?"
    target = setup.section.targets.get(row.key, math.nan)
    if row.key in setup.section.targets:
        text += " Clear the line to remove this target."
    if setup.section.covariance or setup.section.standard_errors:
        text += " Adding or removing a target discards the targets' standard errors."
    value = "" if math.isnan(target) else f"{target * unit.scale:.10g}"
    return await _ask(app, "Target", text, value, lambda t: setup.with_target(row.key, t))


async def ask_file(app: App[Any], setup: Setup) -> Setup | None:
    kinds = {key: FILE_KINDS[key] for key in setup.scenario.declaration.fits}
    question = Question(
        "Data", "Which data should the targets come from?", {**kinds, "none": "No file"}
    )
    kind = await app.push_screen_wait(question)
    if kind is None or kind == "none":
        return setup.with_file("", None) if kind else None

    def change(text: str) -> Setup:
        if not exists(path := typed_path(text)):
            raise InputError("There is no such file.")
        return setup.with_file(kind, path)

    value = shown_path(Path(setup.file)) if setup.file else ""
    return await _ask(
        app, kinds[kind], "The path of the file.", value, change, suggester=PathSuggester()
    )


async def ask_how_to_read(app: App[Any], setup: Setup, doubt: DoubtError) -> Setup | None:
    """Ask how to read an ambiguous data file, and add the answer to the set-up as a hint."""
    answer = await app.push_screen_wait(doubt_picker(doubt))
    return setup.with_hint(answer) if answer else None
