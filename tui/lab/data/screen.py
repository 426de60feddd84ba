"""The screen that shows how the scenario's data files, or any others, are read."""

from dataclasses import replace
from pathlib import Path
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.content import Content

from crisislab.core.errors import CrisislabError
from crisislab.core.preview import Preview, kinds, named_files
from crisislab.core.tabular import DoubtError, Hints

from ..keys import key
from ..prompts.doubt import doubt_picker
from ..prompts.file_browser import FileBrowser, data_files
from ..results.result_screen import ResultScreen, Selection
from ..state.workspace import Workspace
from ..widgets.dialogs import Prompt
from ..widgets.lists import Options
from ..widgets.picker import Choice, Picker

KEYS = [
    key("b", "browse", "Read another file", "another file"),
    key("k", "choose_kind", "Read it as another kind of file", "kind"),
    key("h", "edit_hints", "Edit the hints", "hints"),
]


class DataScreen(ResultScreen):
    """Hints for a file that one of the model's parameters names are kept in the scenario."""

    BINDINGS: ClassVar[list[BindingType]] = [*KEYS]
    HELP_KEYS: ClassVar[dict[str, list[Binding]]] = {"Data": KEYS}
    AUTO_FOCUS = "OptionList"
    PLACEHOLDER = "This scenario names no data file. Press b to see how any file is read."

    def __init__(self, workspace: Workspace, selection: Selection) -> None:
        super().__init__(workspace, selection)
        self._files = named_files(workspace.current.scenario)
        self._list = Options(*map(_line, self._files), classes="pane side")
        self._list.border_title = "Files"

    def panes(self) -> ComposeResult:
        yield self._list

    def on_mount(self) -> None:
        self.title_bar.show_title("Data")
        if self._files:
            self._list.highlighted = 0

    def tab_labels(self) -> dict[str, str]:
        return {"variables": "Variables", "rows": "First rows"} if self.result else {}

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("choose_kind", "edit_hints"):
            return bool(self._files)
        return super().check_action(action, parameters)

    @property
    def _file(self) -> Preview:
        return self._files[self._list.highlighted or 0]

    def on_option_list_option_highlighted(self) -> None:
        self._read(self._file)

    def on_option_list_option_selected(self) -> None:
        self._read(self._file)

    def _read(self, file: Preview) -> None:
        self._files[self._list.highlighted or 0], self.result = file, None
        self.hints.hint(Path(file.path).name, file.path)
        self.compute(lambda _: file.result())

    def fail(self, error: CrisislabError) -> None:
        def answered(hint: str | None) -> None:
            if hint:
                self._set_hints(self._file.with_hint(hint).hints)

        super().fail(error)
        if isinstance(error, DoubtError):
            self.app.push_screen(doubt_picker(error), answered)

    def _set_hints(self, hints: str | None) -> None:
        document, file = self.workspace.current, self._file
        if hints is None:
            return
        with self.showing_errors():
            if file.place in document.scenario.declaration.by_key:
                document.set(file.place, hints)
            self._read(replace(file, hints=hints))

    def action_browse(self) -> None:
        def add(path: Path) -> None:
            self._files.append(Preview(str(path)))
            self._list.add_option(_line(self._files[-1]))
            self._list.highlighted = len(self._files) - 1
            self.refresh_bindings()

        self.app.push_screen(FileBrowser("Read which file?", data_files, add))

    def action_choose_kind(self) -> None:
        def read_as(kind: str | None) -> None:
            if kind and kind != self._file.kind:
                self._read(Preview(self._file.path, kind))

        choices = [Choice(kind, file.label, model.title) for kind, (model, file) in kinds().items()]
        self.app.push_screen(Picker("Read it as", choices), read_as)

    def action_edit_hints(self) -> None:
        text = "Pairs between semicolons, such as: cds.unit = bp; dates = day-first."
        self.app.push_screen(Prompt("Hints", text, self._file.hints, Hints.parse), self._set_hints)


def _line(file: Preview) -> Content:
    return Content(Path(file.path).name)
