"""The dialogs that change a set-up. Each gives the new one, or `None` if it is cancelled."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from textual.app import App

from crisislab.core.errors import InputError
from crisislab.core.estimation.section import usual_bounds
from crisislab.core.results.tables import Row
from crisislab.core.tabular import DoubtError

from ..prompts.parameter_value import heading
from ..prompts.paths import PathSuggester, exists, shown_path, typed_path
from ..state.values import typed
from ..widgets.dialogs import Prompt, Question
from ..widgets.picker import Choice, Picker
from .setup import Setup


async def _ask(
    app: App[Any], title: str, text: str, value: str, change: Callable[[str], Setup], **more: Any
) -> Setup | None:
    answer = await app.push_screen_wait(Prompt(title, text, value, change, **more))
    return None if answer is None else change(answer)


async def pick_parameter(app: App[Any], setup: Setup, title: str, current: str = "") -> str | None:
    """One of the real numbers that is not free yet."""
    fields = [f for f in setup.scenario.fields() if f.is_scalar and f.parameter.kind == "number"]
    choices = [Choice(f.key, heading(f), f.key) for f in fields if f.key not in setup.free]
    return await app.push_screen_wait(Picker(title, choices, current))


def usual_text(setup: Setup, key: str) -> str:
    return " to ".join(map(typed, setup.free.get(key) or usual_bounds(setup.scenario, key)))


async def ask_bounds(app: App[Any], setup: Setup, key: str) -> Setup | None:
    key = key or await pick_parameter(app, setup, "Free which parameter?") or ""
    if not key:
        return None
    now = typed(setup.scenario.get(key))
    text = f"{heading(setup.scenario.find(key))} is {now}. Between which values may it move? "
    text += "Empty the line to hold it fixed."
    return await _ask(
        app, "Bounds", text, usual_text(setup, key), lambda t: setup.with_bounds(key, t)
    )


async def ask_value(app: App[Any], setup: Setup, row: Row, now: float) -> Setup | None:
    """The value of the cell that `row` describes, which is `now` in the model."""
    setup, unit = setup.knowing((row,)), setup.knowing((row,)).unit(row.key)
    text = f"{row.heading} is {unit.format(now)} in the model. What should it be?"
    target = setup.section.targets.get(row.key, math.nan)
    if row.key in setup.section.targets:
        text += " Empty the line to drop this target."
    if setup.section.covariance or setup.section.standard_errors:
        text += " Adding or dropping a target drops the targets' standard errors."
    value = "" if math.isnan(target) else f"{target * unit.scale:.10g}"
    return await _ask(app, "Target", text, value, lambda t: setup.with_target(row.key, t))


async def ask_file(app: App[Any], setup: Setup) -> Setup | None:
    model = setup.scenario.declaration
    kinds = {"data": "Panel of firms"} if model.panel_fit else {}
    kinds |= {"consumption": "Consumption"} if model.consumption_fit else {}
    question = Question("Data", "What should give the targets?", {**kinds, "none": "No file"})
    kind = await app.push_screen_wait(question)
    if kind is None or kind == "none":
        return setup.with_file("", None) if kind else None

    def change(text: str) -> Setup:
        if not exists(path := typed_path(text)):
            raise InputError("There is no such file.")
        return setup.with_file(kind, path)

    value = shown_path(Path(setup.file)) if setup.file else ""
    return await _ask(
        app, kinds[kind], "A CSV or xlsx file.", value, change, suggester=PathSuggester()
    )


async def settle_doubt(app: App[Any], setup: Setup, doubt: DoubtError) -> Setup | None:
    """The hint that says how to read a data file."""
    problem = doubt.problems[0]
    question = ": ".join(filter(None, (problem.key, problem.message)))
    picker = Picker(
        "How to read the file", [Choice(a, a) for a in doubt.answers], question=question
    )
    answer = await app.push_screen_wait(picker)
    return setup.with_hint(answer) if answer else None
