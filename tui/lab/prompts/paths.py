"""Reading, showing and completing file paths."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from textual.app import App
from textual.suggester import Suggester

from crisislab.core.errors import InputError
from crisislab.core.files import from_home

from ..widgets.dialogs import Question


def typed_path(text: str) -> Path:
    text = text.strip().strip("\"'")
    if not text or text.endswith(("/", os.sep)) or Path(text).name in ("", "..") or "\0" in text:
        raise InputError("Give the file a name.")
    return from_home(text)


def exists(path: Path) -> bool:
    """Whether the path exists. False for an invalid name; writing to it then says why."""
    return os.path.exists(path)  # noqa: PTH110


def shown_path(path: Path) -> str:
    """The path relative to the working folder if it lies inside it, and otherwise unchanged."""
    with suppress(ValueError, OSError):
        return str(path.absolute().relative_to(Path.cwd()))
    return str(path)


class PathSuggester(Suggester):
    """Completes the name of a file or folder."""

    def __init__(self) -> None:
        super().__init__(use_cache=False, case_sensitive=True)

    async def get_suggestion(self, value: str) -> str | None:
        folder, start = os.path.split(value)
        with suppress(OSError, ValueError, RuntimeError):
            for path in sorted(from_home(folder).iterdir()):
                if start and path.name.startswith(start):
                    return value + path.name[len(start) :] + (os.sep if path.is_dir() else "")
        return None


async def confirm_overwrite(app: App[Any], paths: list[Path]) -> bool:
    names = ", ".join(shown_path(path) for path in paths[:3])
    names += f" and {len(paths) - 3} more" if paths[3:] else ""
    text = f"{names} {'exist' if paths[1:] else 'exists'} already."
    question = Question("Overwrite?", text, {"cancel": "Cancel", "overwrite": "Overwrite"})
    return await app.push_screen_wait(question) == "overwrite"
