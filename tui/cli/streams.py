"""Standard output and error, whatever their encoding and whether or not they are terminals."""

import codecs
import io
import os
import sys
import unicodedata
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from rich.console import Console, RenderableType
from rich.text import Text

from crisislab.core.errors import InputError

PIPE_WIDTH = 120
"""The width of output that does not go to a terminal, unless COLUMNS is set."""

_SPELT = {
    "Δ": "Change",
    "±": "+/-",
    "−": "-",
    "–": "-",
    "—": "--",
    "→": "->",
    "↓": "v",
    "≠": "!=",
    "×": "x",
}
_SPELT |= {"≤": "<=", "≥": ">=", "’": "'", "‘": "'", "“": '"', "”": '"', "─": "-", "│": "|"}


def _spell(error: UnicodeError) -> tuple[str, int]:
    """A codec error handler that spells out, in ASCII, characters that the encoding lacks."""
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spelt, error.object[error.start : error.end])), error.end


def _spelt(letter: str) -> str:
    name = unicodedata.name(letter, "")
    if name.startswith("GREEK"):
        return name.rpartition(" ")[2].lower().replace("lamda", "lambda")
    bare = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return _SPELT.get(letter) or bare or "?"


codecs.register_error("spell", _spell)


def prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # Closed by the caller.
            setattr(sys, name, io.TextIOWrapper(io.BytesIO(), errors="spell"))
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell")


def spelt(text: str) -> str:
    """The text as it will appear on standard output, so that its width can be measured."""
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, "spell").decode(encoding)


def console(stream: TextIO) -> Console:
    """A console that prints text literally, with no markup, emoji or highlighting."""
    width = None if stream.isatty() or "COLUMNS" in os.environ else PIPE_WIDTH
    return Console(file=stream, width=width, markup=False, emoji=False, highlight=False)


def show(*items: RenderableType) -> None:
    """Print to standard output, each item on lines of its own."""
    screen = console(sys.stdout)
    screen.file = page = io.StringIO()  # Keep the console's settings; `write` handles errors.
    for item in items:
        screen.print(item, crop=False)
    write("".join(f"{line.rstrip()}\n" for line in page.getvalue().splitlines()))


def write(content: str | bytes) -> None:
    """Write to standard output. Bytes are written unchanged, so exports are UTF-8 in any locale."""
    try:
        if isinstance(content, str):
            sys.stdout.write(content)
        else:
            sys.stdout.flush()
            sys.stdout.buffer.write(content)
        sys.stdout.flush()
    except OSError as error:
        discard_output()
        if isinstance(error, BrokenPipeError):
            raise
        raise InputError(f"Cannot write to standard output. {error.strerror}.") from error


def discard_output() -> None:
    """Discard buffered output after a failed write, or it would fail again as Python exits."""
    with suppress(OSError), Path(os.devnull).open("wb") as sink:
        os.dup2(sink.fileno(), sys.stdout.fileno())


def tell(message: str | Text, label: str = "", style: str = "") -> None:
    """Print one line on standard error, after a coloured label such as `Warning`."""
    line = Text.assemble((f"{label}: " if label else "", f"bold {style}"), message)
    with suppress(OSError):
        console(sys.stderr).print(line, soft_wrap=True)


def warn(message: str) -> None:
    tell(message, "Warning", "yellow")
