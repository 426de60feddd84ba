"""Browsing the open, local and shipped scenarios."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from textual.app import ComposeResult
from textual.content import Content
from textual.widgets import Input, Static

from crisislab.core.errors import CrisislabError, InputError
from crisislab.core.files import from_home, read_text
from crisislab.core.scenario.catalogue import shipped_scenarios
from crisislab.core.scenario.loading import LARGEST_SCENARIO

from ..state.workspace import Workspace
from ..widgets.picker import Choice, Picker
from .paths import shown_path

MOST_LISTED = 300
"""At most this many files are listed, since each is read for its title. Others open by name."""
_TOP_KEY = re.compile(
    r"""^(title|model|extends)\s*=\s*["'](.*?)["']\s*(?:#.*)?$""", re.MULTILINE | re.IGNORECASE
)


class ScenarioBrowser(Picker):
    """Passes the chosen path to `accept`. If that raises an error, stays open and shows it."""

    def __init__(self, workspace: Workspace, accept: Callable[[Path], object]) -> None:
        self._workspace, self._accept = workspace, accept
        self._folder = Path()
        super().__init__("Open a scenario", self._listing())

    def body(self) -> ComposeResult:
        yield Static(classes="explanation")
        yield from super().body()
        yield Static(classes="error-message")

    def narrow(self, text: str) -> None:
        self.query_one(Input).placeholder = "Type to narrow the list, or type a path"
        folder = Content(f"In {os.path.abspath(self._folder)}")  # noqa: PTH100
        self.query_one(".explanation", Static).update(folder)
        self.show_error(None)
        super().narrow(text)

    def matching(self, text: str) -> list[Choice]:
        found = super().matching(text)
        if found or not text.strip():
            return found
        path = self._folder / from_home(text.strip())
        return [Choice(str(path), text.strip(), "open this path")]

    def chose(self, key: str) -> None:
        if os.path.isdir(key):  # noqa: PTH112  (never raises, unlike Path's)
            self._folder = Path(os.path.normpath(key))
            self.choices = self._listing()
            self.query_one(Input).clear()
            self.narrow("")
            return
        try:
            self._accept(Path(key))
        except CrisislabError as error:
            self.show_error(error)
        else:
            self.close(key)

    def _listing(self) -> list[Choice]:
        if self._folder != Path():
            return [*_scenarios_in(self._folder), *self._folders()]
        return [*known_scenarios(self._workspace), *self._folders()]

    def _folders(self) -> Iterator[Choice]:
        folders = [path for path in _entries(self._folder) if os.path.isdir(path)]  # noqa: PTH112
        yield from (Choice(str(path), f"{path.name}/", "folder") for path in folders[:MOST_LISTED])
        yield Choice(str(self._folder / ".."), "../", "parent folder")


def known_scenarios(workspace: Workspace) -> list[Choice]:
    """The open scenarios, then the others of the working folder, then the shipped ones."""
    opened = [
        Choice(str(d.path), d.name, f"{'edited ' if d.unsaved else 'open   '}  {d.scenario.title}")
        for d in workspace.documents
    ]
    shipped = (
        Choice(str(path), name, f"shipped  {_title(path) or ''}")
        for name, path in sorted(shipped_scenarios().items())
    )
    others = (*_scenarios_in(Path()), *shipped)
    return opened + [each for each in others if not workspace.find(Path(each.key))]


def _scenarios_in(folder: Path) -> Iterator[Choice]:
    files = [path for path in _entries(folder) if path.suffix.lower() in (".toml", ".json")]
    for path in files[:MOST_LISTED]:
        if path.suffix.lower() == ".json":
            yield Choice(shown_path(path), path.name, "export")
        elif (title := _title(path)) is not None:
            yield Choice(shown_path(path), path.name, f"local    {title}")


def _entries(folder: Path) -> list[Path]:
    with suppress(OSError):
        paths = (path for path in folder.iterdir() if not path.name.startswith((".", "__")))
        return sorted(paths, key=lambda path: path.name.casefold())
    return []


def _title(path: Path) -> str | None:
    """A scenario's title, found without loading its model; None for any other TOML file."""
    try:
        keys = {k.lower(): v for k, v in _TOP_KEY.findall(read_text(path, LARGEST_SCENARIO))}
    except InputError:
        return ""
    return keys.get("title", "") if keys.keys() & {"model", "extends"} else None
