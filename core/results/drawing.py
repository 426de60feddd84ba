"""One chart on matplotlib axes, in colours and dashes that survive printing in grey."""

import io
import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .charts import Chart, colours
from .display import printable
from .plotting import PANEL, Look, styled

COLOURS = ("#0072B2", "#E69F00", "#B2182B", "#7B4FA3", "#009E9E", "#666666", "#CC79A7")
"""They differ in lightness too, so that colour-blind readers can tell neighbours apart."""
GREYS = ("0.0", "0.5", "0.0", "0.35")
GREY_FILLS = ("0.25", "0.85", "1.0", "0.6")
DASHES: tuple[Any, ...] = ("-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1)), (0, (8, 2)))
MARKERS = "osD^vP"
HATCHES = ("", "////", "....", "\\\\\\\\", "xxxx", "----")
MOST_MARKED = 12
"""A curve with more points than this gets no markers, which would hide its dashes."""
FEWEST_TURNS = 6
MOST_TICKS = 8
TITLE_WIDTH = 64
NARROW = 4.5
"""In a chart narrower than this many inches, the legend goes underneath."""


class NotebookFigure(Figure):
    """A figure that a notebook can show without pyplot."""

    def _repr_png_(self) -> bytes:
        with styled():
            self.savefig(content := io.BytesIO(), format="png", dpi=110)
        return content.getvalue()


def draw(axes: Axes, chart: Chart, look: Look | None = None, inches: float = PANEL[0]) -> None:
    """`inches` is the width of the chart with its labels."""
    look = look or Look()
    if look.title:
        letters = max(round(TITLE_WIDTH * inches / PANEL[0]) - 6 * (inches < NARROW), 12)
        axes.set_title(textwrap.fill(printable(chart.title), letters), loc="left")
    # With no title, an axis that names only its unit would not say what is drawn.
    is_bare = not look.title and chart.kind != "grid" and len(chart.y_label.split()) < 3
    measure = ", ".join(dict.fromkeys(filter(None, (chart.title * is_bare, chart.y_label))))
    axes.set_xlabel(printable(chart.x_label))
    axes.set_ylabel(textwrap.fill(printable(measure), 40))
    if chart.kind == "grid":
        _grid(axes, chart, look)
        return
    handles = _bars(axes, chart, look) if chart.kind == "bar" else _lines(axes, chart, look)
    labels = [series.label for series in chart.series]
    if len(handles) == 1:
        handles, labels = [], []
    shades = [axes.axvspan(*span, color="0.9", linewidth=0, zorder=0) for span in chart.spans]
    handles, labels = handles + shades[:1], labels + [chart.shade_label][: len(shades)]
    axes.set_axisbelow(True)
    if handles:  # Outside the plot, where it hides no curve.
        wrapped = [textwrap.fill(printable(label), 18) for label in labels]
        if inches < NARROW:
            axes.figure.legend(handles, wrapped, loc="outside lower center", ncols=2)
        else:
            axes.legend(handles, wrapped, loc="upper left", bbox_to_anchor=(1, 1))


def _lines(axes: Axes, chart: Chart, look: Look) -> list[Any]:
    """Curves take turns to carry hollow markers, so that those that coincide all show."""
    handles, palette = [], GREYS if look.greyscale else COLOURS
    turns = min(len(chart.series), 2)
    for index, (series, number) in enumerate(zip(chart.series, colours(chart), strict=True)):
        colour, known = palette[number % len(palette)], np.pad(~np.isnan(series.y), 1)
        marked = known[1:-1] & ~known[:-2] & ~known[2:]  # Between two gaps, no line shows a point.
        if series.points or len(series.x) < FEWEST_TURNS:
            marked[:] = True
        elif len(series.x) <= MOST_MARKED:
            marked[index % turns :: turns] = True
        handles += axes.plot(
            series.x,
            series.y,
            color=colour,
            linestyle="" if series.points else DASHES[number % len(DASHES)],
            linewidth=1.4,
            marker=MARKERS[number % len(MARKERS)] if marked.any() else "",
            markevery=marked.tolist() if marked.any() else None,
            markersize=4.5,
            markerfacecolor="none",
        )
        if series.lower:
            axes.fill_between(series.x, series.lower, series.upper, color=colour, alpha=0.15, lw=0)
        axes.update_datalim([(x, 0) for x in series.x], updatey=False)  # Gaps at the ends show.
    axes.autoscale_view()
    axes.grid(axis="y", color="0.9", linewidth=0.6)
    return handles


def _bars(axes: Axes, chart: Chart, look: Look) -> list[Any]:
    """Draw vertical bars if the categories' names fit under them, and horizontal bars otherwise."""
    names = [printable(name) for name in chart.categories]
    horizontal = len(names) * max(map(len, names), default=0) > 48
    width = 0.8 / max(1, len(chart.series))
    handles = []
    palette, edge = (GREY_FILLS, "black") if look.greyscale else (COLOURS, "white")
    for index, (series, number) in enumerate(zip(chart.series, colours(chart), strict=True)):
        colour, hatch = palette[number % len(palette)], HATCHES[number % len(HATCHES)]
        places = np.array(series.x) - 0.4 + (index + 0.5) * width
        style: dict[str, Any] = {"color": colour, "hatch": hatch, "edgecolor": edge, "lw": 0.5}
        handles.append((axes.barh if horizontal else axes.bar)(places, series.y, width, **style))
    if horizontal:
        axes.set_yticks(range(len(names)), [textwrap.fill(name, 28) for name in names])
        axes.set(xlabel=axes.get_ylabel(), ylabel=axes.get_xlabel())
        axes.invert_yaxis()
    else:
        axes.set_xticks(range(len(names)), names)
    (axes.axvline if horizontal else axes.axhline)(0, color="black", linewidth=0.8)
    axes.grid(axis="x" if horizontal else "y", color="0.9", linewidth=0.6)
    return handles


def _grid(axes: Axes, chart: Chart, look: Look) -> None:
    """Draw a heat map, in which a missing value shows the hatched background."""
    shades = np.array([series.y for series in chart.series])
    axes.patch.set(hatch="xxx", edgecolor="0.75")
    mesh = axes.pcolormesh(
        np.ma.masked_invalid(shades), cmap="gray" if look.greyscale else "viridis"
    )
    axes.figure.colorbar(mesh, ax=axes, label=textwrap.fill(printable(chart.shade_label), 40))
    across = [f"{x:.5g}" for x in chart.series[0].x]
    for axis, labels in ((axes.xaxis, across), (axes.yaxis, [s.label for s in chart.series])):
        step = -(-len(labels) // MOST_TICKS)
        axis.set_ticks(np.arange(0, len(labels), step) + 0.5, labels[::step])
