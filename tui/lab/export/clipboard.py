"""Copying text: through the terminal, and through the system's own tool where there is one."""

import shutil
import subprocess
import threading
from contextlib import suppress
from typing import Any

from textual.app import App

TOOLS = (
    (("pbcopy",), "utf-8"),
    (("clip",), "utf-16"),
    (("wl-copy",), "utf-8"),
    (("xclip", "-selection", "clipboard"), "utf-8"),
)
"""Clipboard tools and their encodings, for terminals that ignore OSC 52, such as macOS's."""
TIMEOUT_SECONDS = 3


def copy(app: App[Any], text: str) -> None:
    app.copy_to_clipboard(text)
    if not app.is_headless:
        threading.Thread(target=_copy_by_tool, args=(text,), daemon=True).start()


def _copy_by_tool(text: str) -> None:
    for command, encoding in TOOLS:
        if shutil.which(command[0]):
            with suppress(OSError, subprocess.SubprocessError):
                subprocess.run(
                    command,
                    input=text.encode(encoding, errors="replace"),
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    timeout=TIMEOUT_SECONDS,
                    check=True,
                )
                return
