"""Browsing the open, local and shipped scenarios."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

from crisislab.core.errors import InputError
from crisislab.core.export.formats import is_sidecar
from crisislab.core.files import read_text
from crisislab.core.scenario.catalogue import shipped_scenarios
from crisislab.core.scenario.loading import LARGEST_SCENARIO

from ..state.workspace import Workspace
from ..widgets.picker import Choice
from .file_browser import MOST_LISTED, FileBrowser, entries
from .paths import shown_path

_TOP_KEY = re.compile(
    r"""^(title|model|extends)\s*=\s*["'](.*?)["']\s*(?:#.*)?$""", re.MULTILINE | re.IGNORECASE
)


class ScenarioBrowser(FileBrowser):
    def __init__(self, workspace: Workspace, accept: Callable[[Path], object]) -> None:
        def files(folder: Path) -> list[Choice]:
            return known_scenarios(workspace) if folder == Path() else [*_scenarios_in(folder)]

        super().__init__("Open a scenario", files, accept)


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
    files = [path for path in entries(folder) if path.suffix.lower() in (".toml", ".json")]
    for path in [path for path in files if not is_sidecar(path)][:MOST_LISTED]:
        if path.suffix.lower() == ".json":
            yield Choice(shown_path(path), path.name, "export")
        elif (title := _title(path)) is not None:
            yield Choice(shown_path(path), path.name, f"local    {title}")


def _title(path: Path) -> str | None:
    """A scenario's title, found without loading its model; None for any other TOML file."""
    try:
        top = re.split(r"(?m)^\s*\[", read_text(path, LARGEST_SCENARIO), maxsplit=1)[0]
    except InputError:
        return ""
    keys = {key.lower(): value for key, value in _TOP_KEY.findall(top)}
    return keys.get("title", "") if keys.keys() & {"model", "extends"} else None
