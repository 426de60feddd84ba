"""Charts as matplotlib figures fit for a paper. matplotlib, an extra, loads only for drawing."""

from __future__ import annotations

import math
import re
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from crisislab.core.errors import InputError, Problem, install_fix

from .charts import Chart

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PANEL = (5.5, 3.6)
"""A chart's width and height are in inches; the width is that of the text on a journal page."""
SMALLEST, LARGEST = 1.5, 30.0
"""The limits on either side of a figure, in inches."""
MOST_PANELS = 60
"""A PNG or SVG holds at most this many charts. A PDF has a page for each, and no limit."""

STYLE: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "font.size": 11,
    "axes.titlesize": 11.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.fontsize": 10,
    "text.parse_math": False,  # A dollar sign in a label is a dollar sign.
    "text.usetex": False,
    "pdf.fonttype": 42,  # Journals refuse the default, Type 3.
    "svg.hashsalt": "crisislab",
}

_drawing = threading.RLock()  # matplotlib's settings are global.


def available() -> bool:
    return find_spec("matplotlib") is not None


def require() -> None:
    if not available():
        raise InputError(Problem("Figure files need matplotlib.", fix=install_fix("matplotlib")))


@dataclass(frozen=True)
class Look:
    """What a user may choose about a figure."""

    title: bool = True
    size: tuple[float, float] | None = None
    """The width and height of the whole figure, in inches."""
    greyscale: bool = False

    def __post_init__(self) -> None:
        size = PANEL if self.size is None else self.size
        if len(size) != 2 or not all(SMALLEST <= side <= LARGEST for side in size):
            message = f"A figure's width and height must be from {SMALLEST} to {LARGEST:g} inches."
            raise InputError(message)


def read_size(text: str) -> tuple[float, float]:
    """Inches, from `6.5x4` or `16x10cm`."""
    found = re.fullmatch(r"\s*(\d*\.?\d+)\s*(?:x|×|,|by)\s*(\d*\.?\d+)\s*(cm|in)?\s*", text.lower())
    if not found:
        fix = "Write the width and height in inches, as 6.5x4, or as 16x10cm."
        raise InputError(Problem(f"{text!r} is not a size.", fix=fix))
    inch = 2.54 if found[3] == "cm" else 1.0
    return float(found[1]) / inch, float(found[2]) / inch


@contextmanager
def styled() -> Iterator[None]:
    """Make and save figures inside this block."""
    require()
    import matplotlib as mpl

    with _drawing, mpl.rc_context(STYLE), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # Raised for a letter that the fonts lack.
        yield


def figure(charts: Sequence[Chart], look: Look) -> Figure:
    """A panel for each chart."""
    from .drawing import NotebookFigure, draw

    if not charts:
        raise InputError(Problem("These tables have no chart.", fix="Choose another table."))
    if len(charts) > MOST_PANELS:
        message = f"There are {len(charts)} charts; one picture holds up to {MOST_PANELS}."
        raise InputError(Problem(message, fix="Choose fewer tables, or PDF."))
    across = min(len(charts), 2 if len(charts) <= 6 else 3)
    down = math.ceil(len(charts) / across)
    width, height = look.size or (PANEL[0] * across, PANEL[1] * down)
    whole = NotebookFigure(figsize=(width, height), layout="constrained")
    grid = whole.add_gridspec(down, across)
    for index, chart in enumerate(charts):  # In a subfigure, its margins are its own.
        panel = whole.add_subfigure(grid[index]) if len(charts) > 1 else whole
        draw(panel.add_subplot(), chart, look, width / across)
    return whole
