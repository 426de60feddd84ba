"""The export dialog: what, in which format, and where."""

from collections.abc import Sequence
from pathlib import Path
from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Grid, Horizontal
from textual.content import Content
from textual.lazy import Lazy
from textual.widgets import Button, Input, Label, Select, Static

from crisislab.core.errors import CrisislabError, InputError
from crisislab.core.export import FORMATS, check_destination, existing, find_format

from ..prompts.paths import PathSuggester, confirm_overwrite, typed_path
from ..state.tasks import POLL_SECONDS, Runner
from ..widgets.bars import Line, progress_text
from ..widgets.dialogs import Dialog, button
from .choices import ExportChoice
from .clipboard import copy
from .shaping import Shaping

_ENDINGS = {ending: name for name, each in FORMATS.items() for ending in each.endings}


class ExportDialog(Dialog[str]):
    """Runs the export itself, so that it can be cancelled or retried. Returns a message to show."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)", show=False, priority=True),
        Binding("down", "move(1)", show=False, priority=True),
    ]
    AUTO_FOCUS = "Input"
    KEYS = "↑↓ move · enter export · esc cancel"

    def __init__(self, choices: Sequence[ExportChoice], first: int = 0) -> None:
        super().__init__("Export")
        self.runner = Runner(self.call_later)
        self._choices, self._choice = choices, choices[first]
        labels = [(Content(each.label), index) for index, each in enumerate(choices)]
        self._what = Select(labels, value=first, allow_blank=False, compact=True, id="what")
        self._format = Select(self._formats(), allow_blank=False, compact=True, id="format")
        name = f"{self._choice.stem}{FORMATS[self._choice.formats[0]].endings[0]}"
        self._file = Input(name, suggester=PathSuggester(), compact=True, select_on_focus=False)
        self._note, self._shaping = Line(), Shaping()

    def body(self) -> ComposeResult:
        with Grid(id="destination"):
            for label, field in (
                ("What", self._what),
                ("Format", self._format),
                ("File", self._file),
            ):
                yield from (Label(label), field)
        yield Lazy(self._shaping)
        yield self._note
        yield Static(classes="error-message")
        with Horizontal(classes="buttons"):
            yield from (button("Export", "export"), button("Copy to the clipboard", "copy"))

    def on_mount(self) -> None:
        self._file.action_end()
        self._suit()
        self.set_interval(POLL_SECONDS, self._show_note)

    def on_unmount(self) -> None:
        self.runner.cancel()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Leave the arrow keys to a drop-down list while it is open."""
        return action != "move" or not any(each.expanded for each in self.query(Select))

    def action_move(self, by: int) -> None:
        (self.focus_next if by > 0 else self.focus_previous)()

    @on(Select.Changed, "#what")
    def _choose_choice(self) -> None:
        before, self._choice = self._choice, self._choices[self._what.selection or 0]
        if before is not self._choice:
            chosen = self._format.value
            self._file.value = self._file.value.replace(before.stem, self._choice.stem)
            self._format.set_options(self._formats())
            self._format.value = (
                chosen if chosen in self._choice.formats else self._choice.formats[0]
            )
            self._suit()

    @on(Select.Changed, "#format")
    def _choose_format(self) -> None:
        chosen, ending = FORMATS[str(self._format.value)], Path(self._file.value).suffix
        if ending.lower() in _ENDINGS and ending.lower() not in chosen.endings:
            self._file.value = self._file.value.removesuffix(ending) + chosen.endings[0]
            self._file.action_end()
        self._suit()

    def _suit(self) -> None:
        self._shaping.suit(self._choice, FORMATS[str(self._format.value)])
        self._show_note()

    def on_input_changed(self) -> None:
        named = _ENDINGS.get(Path(self._file.value).suffix.lower())
        if named in self._choice.formats:
            with self.prevent(Select.Changed):
                self._format.value = str(named)
        self._suit()

    @on(Input.Submitted)
    @on(Button.Pressed, "#export")
    def _start(self) -> None:
        if self.runner.task is None:
            self.run_worker(self._export(), exclusive=True)

    @on(Button.Pressed, "#copy")
    def _copy(self) -> None:
        choice, format = self._choice, str(self._format.value)

        def done(text: str) -> None:
            copy(self.app, text)
            self.close(f"Copied as {FORMATS[format].label}.")

        try:
            shape = self._shaping.choices()
        except CrisislabError as error:
            self.show_error(error)
            return
        self.show_error(None)
        self.runner.start(lambda m: choice.text(format, m, shape), done, self.show_error)

    async def _export(self) -> None:
        try:
            path, shape = self._path(), self._shaping.choices()
            in_the_way = list(existing(path))
            check_destination(path, None, overwrite=True)
        except CrisislabError as error:
            self.show_error(error)
            return
        self.show_error(None)
        if not in_the_way or await confirm_overwrite(self.app, in_the_way):
            choice = self._choice
            self.runner.start(
                lambda monitor: choice.write(path, monitor, shape, overwrite=bool(in_the_way)),
                self.close,
                self.show_error,
            )

    def _path(self) -> Path:
        path = typed_path(self._file.value)
        if path.suffix.lower() not in _ENDINGS:
            path = path.with_name(path.name + FORMATS[str(self._format.value)].endings[0])
        if find_format(None, path).name not in self._choice.formats:
            endings = ", ".join(FORMATS[name].endings[0] for name in self._choice.formats)
            raise InputError(f"The file's extension must be one of: {endings}.")
        return path

    def _formats(self) -> list[tuple[str, str]]:
        return [(FORMATS[name].label, name) for name in self._choice.formats]

    def _show_note(self) -> None:
        if task := self.runner.task:
            text = progress_text(task, self._note.size.width, self.runner.compiling, "exporting")
            self._note.show(Content.styled(text, "$text-primary"))
        else:
            beside = FORMATS[str(self._format.value)].sidecar and self._choice.kind != "report"
            place = "a .json file beside it" if beside else "the file"
            self._note.show(f"The scenario, seed and version are saved in {place}.")
