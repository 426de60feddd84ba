"""Charts as figure files fit for a paper. matplotlib, an extra, loads only when one is drawn."""

from __future__ import annotations

import io
import math
import threading
import warnings
from collections.abc import Sequence
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from crisislab.core.errors import InputError, Problem, install_fix
from crisislab.core.results.charts import Chart

from .report import Report

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PANEL = (5.5, 3.6)
"""A chart's width and height are in inches; the width is that of the text on a journal page."""
MOST_PANELS = 60
"""A PNG or SVG holds at most this many charts. A PDF has a page for each, and no limit."""
DOTS = 300
"""A PNG of one chart has this many dots per inch; a PNG of several has half as many."""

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

_drawing = threading.Lock()  # matplotlib's settings are global.


def available() -> bool:
    return find_spec("matplotlib") is not None


def require() -> None:
    if not available():
        raise InputError(Problem("Figure files need matplotlib.", fix=install_fix("matplotlib")))


def png(report: Report) -> bytes:
    return drawn(report.charts, "png", report.stamp)


def svg(report: Report) -> bytes:
    return drawn(report.charts, "svg", report.stamp)


def pdf(report: Report) -> bytes:
    return drawn(report.charts, "pdf", report.stamp)


def drawn(charts: Sequence[Chart], kind: str, stamp: str = "") -> bytes:
    """A PDF with a page for each chart, or a PNG or SVG with a panel for each."""
    require()
    import matplotlib as mpl
    from matplotlib.backends.backend_pdf import PdfPages

    if not charts:
        raise InputError(Problem("These tables have no chart.", fix="Choose another table."))
    content = io.BytesIO()
    with _drawing, mpl.rc_context(STYLE), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # Raised for a letter that the fonts lack.
        if kind == "pdf":
            with PdfPages(content, metadata={"Subject": stamp, "CreationDate": None}) as pages:
                for chart in charts:
                    pages.savefig(_figure([chart]))
        else:
            metadata = {"Description": stamp} | ({"Date": None} if kind == "svg" else {})
            dots = DOTS if len(charts) == 1 else DOTS // 2
            _figure(charts).savefig(content, format=kind, dpi=dots, metadata=metadata)
    return content.getvalue()


def _figure(charts: Sequence[Chart]) -> Figure:
    from matplotlib.figure import Figure

    from .drawing import draw

    if len(charts) > MOST_PANELS:
        message = f"There are {len(charts)} charts; one picture holds up to {MOST_PANELS}."
        raise InputError(Problem(message, fix="Choose fewer tables, or PDF."))
    across = min(len(charts), 2 if len(charts) <= 6 else 3)
    down = math.ceil(len(charts) / across)
    figure = Figure(figsize=(PANEL[0] * across, PANEL[1] * down), layout="constrained")
    grid = figure.add_gridspec(down, across)
    for index, chart in enumerate(charts):  # In a subfigure, its margins are its own.
        draw(figure.add_subfigure(grid[index]).add_subplot(), chart)
    return figure
