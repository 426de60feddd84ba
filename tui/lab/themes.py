"""The lab's dark and light themes, and remembering which theme was last chosen."""

from contextlib import suppress

from textual.theme import Theme

from crisislab.core.errors import InputError
from crisislab.core.files import read_text, write_text

from .state.drafts import state_folder

LONGEST_NAME = 100


def _theme(name: str, *, dark: bool, cursor: str, **colours: str) -> Theme:
    variables = {
        "block-cursor-background": cursor,
        "block-cursor-foreground": "#ffffff",
        "block-cursor-blurred-background": f"{colours['primary']} 16%",
        "input-selection-background": f"{colours['primary']} 35%",
        "button-color-foreground": colours["background"],
        "border": colours["primary"],
    }
    return Theme(name, dark=dark, variables=variables, **colours)  # type: ignore[arg-type]


DARK = _theme(
    "crisislab-dark",
    dark=True,
    cursor="#2b5c94",
    primary="#6cb6ff",
    secondary="#c9a0ff",
    accent="#f6ad55",
    warning="#e6c35c",
    error="#ff7b72",
    success="#7ee0a3",
    foreground="#dde3ec",
    background="#10141c",
    surface="#181e2a",
    panel="#222a3a",
)
LIGHT = _theme(
    "crisislab-light",
    dark=False,
    cursor="#1f66b8",
    primary="#0b62c4",
    secondary="#7443c9",
    accent="#b85c00",
    warning="#946c00",
    error="#c62f3e",
    success="#147a3d",
    foreground="#1c2330",
    background="#fbfaf7",
    surface="#f0eee8",
    panel="#e3e1da",
)


def remembered_theme() -> str:
    try:
        return read_text(state_folder() / "theme", LONGEST_NAME).strip()
    except InputError:
        return DARK.name


def remember_theme(name: str) -> None:
    if name != remembered_theme():
        with suppress(OSError, InputError):
            state_folder().mkdir(parents=True, exist_ok=True)
            write_text(state_folder() / "theme", name, overwrite=True)
