"""Asking for a parameter's value, in the way that suits its kind."""

from collections.abc import Iterable
from functools import partial
from typing import Any, ClassVar

from textual.app import App, ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import TextArea

from crisislab.core.errors import InputError, Problem
from crisislab.core.scenario.typed import read_typed
from crisislab.core.spec.parameters import Field, entry_names

from ..state.document import Document
from ..state.values import brief, typed
from ..widgets.dialogs import Prompt
from ..widgets.picker import Choice, Picker
from .paths import PathSuggester


class MatrixPrompt(Prompt):
    """A prompt with a line for each row."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "submit", show=False, priority=True)]

    def entry(self, value: str) -> ComposeResult:
        yield TextArea(value, soft_wrap=False, compact=True)

    def action_submit(self) -> None:
        self.submit(self.query_one(TextArea).text)


def heading(field: Field) -> str:
    """The field's label, symbol and unit."""
    return f"{field.title} {field.parameter.symbol}".strip()


def field_choices(fields: Iterable[Field]) -> list[Choice]:
    """The lines of a `Picker` that asks for one of these fields."""
    return [Choice(field.key, heading(field), field.key) for field in fields]


def describe(field: Field, document: Document) -> str:
    """The field's help, preceded by the file's value if the field has been changed."""
    saved = document.saved.scenario
    if field.key in document.changes() and field in saved.fields():
        was = f"Was {brief(field, saved.get(field.key))}"
        return f"{'Changed' if field.parameter.shape == 'matrix' else was}. {field.parameter.help}"
    return field.parameter.help


async def ask_value(app: App[Any], document: Document, field: Field) -> None:
    """Ask the user for the field's value and set it. A switch is toggled without asking."""
    document.revision.require_valid()
    parameter, value = field.parameter, document.scenario.get(field.key)
    if field.is_scalar and parameter.kind == "switch":
        document.set(field.key, not value)
    elif field.is_scalar and parameter.kind == "choice":
        choices = [Choice(each, each) for each in parameter.choices]
        if chosen := await app.push_screen_wait(Picker(heading(field), choices, str(value))):
            document.set(field.key, chosen)
    elif field.is_scalar and parameter.among:
        names = document.scenario.values.texts(parameter.among)
        choices = [*(Choice(name, name) for name in names), Choice("", "auto", "The usual one")]
        picker = Picker(heading(field), choices, str(value), question=parameter.help)
        if (chosen := await app.push_screen_wait(picker)) is not None:
            document.set(field.key, chosen)
    else:
        prompt = (MatrixPrompt if parameter.shape == "matrix" else Prompt)(
            heading(field),
            f"{parameter.help}\n{field.key}: {_expected(field, document)}.",
            typed(value),
            partial(_set_typed, document, field),
            PathSuggester() if parameter.kind == "file" else None,
        )
        await app.push_screen_wait(prompt)


def _set_typed(document: Document, field: Field, text: str) -> None:
    value = read_typed(field, text)
    try:
        document.set(field.key, value)
    except InputError as error:
        first = error.problems[0]
        if first.key in ("", field.key, field.parameter.key):
            raise
        message = f"This value conflicts with {first.key}. {first.message}"
        raise InputError(Problem(message, fix="Change both at once in the editor (e).")) from error


def _expected(field: Field, document: Document) -> str:
    parameter = field.parameter
    each = {
        "file": "a path (→ completes it), or empty for no file",
        "text": "text",
        "switch": "true or false",
        "choice": " or ".join(parameter.choices),
    }.get(parameter.kind, str(parameter.range))
    each += f', or a time such as "{parameter.reading.example}"' if parameter.reading else ""
    if parameter.shape == "matrix":
        names = ", ".join(entry_names(parameter, document.scenario.values))
        return f"one row per line{f' ({names})' if names else ''}, each entry {each}"
    return each if field.is_scalar else f"entries separated by commas, each {each}"
