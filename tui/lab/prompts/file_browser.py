"""Choosing a file by browsing folders."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from textual.app import ComposeResult
from textual.content import Content
from textual.widgets import Input, Static

from crisislab.core.errors import CrisislabError
from crisislab.core.files import from_home
from crisislab.core.tabular.containers import DATA_ENDINGS

from ..widgets.picker import Choice, Picker

MOST_LISTED = 300
"""At most this many files are listed, since each may be read. Others open by name."""


class FileBrowser(Picker):
    """Passes the chosen path to `accept`. If that raises an error, stays open and shows it."""

    def __init__(
        self, title: str, files: Callable[[Path], list[Choice]], accept: Callable[[Path], object]
    ) -> None:
        self._files, self._accept, self._folder = files, accept, Path()
        super().__init__(title, self._listing())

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
        folders = [path for path in entries(self._folder) if os.path.isdir(path)]  # noqa: PTH112
        return [
            *self._files(self._folder),
            *(Choice(str(path), f"{path.name}/", "folder") for path in folders[:MOST_LISTED]),
            Choice(str(self._folder / ".."), "../", "parent folder"),
        ]


def entries(folder: Path) -> list[Path]:
    with suppress(OSError):
        paths = (path for path in folder.iterdir() if not path.name.startswith((".", "__")))
        return sorted(paths, key=lambda path: path.name.casefold())
    return []


def data_files(folder: Path) -> list[Choice]:
    files = [path for path in entries(folder) if path.suffix.lower() in DATA_ENDINGS]
    return [Choice(str(path), path.name, "data") for path in files[:MOST_LISTED]]
