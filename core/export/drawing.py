"""One chart on matplotlib axes, in colours and dashes that survive printing in grey."""

import textwrap
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from crisislab.core.results.charts import Chart

from .display import printable

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
"""Okabe and Ito's palette, which colour-blind readers can tell apart."""
DASHES: tuple[Any, ...] = ("-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1)), (0, (8, 2)))
MARKERS = "osD^vP"
HATCHES = ("", "////", "....", "\\\\\\\\", "xxxx", "----")
MOST_MARKED = 12
"""A curve with more points than this gets no markers, which would hide its dashes."""
MOST_TICKS = 8
TITLE_WIDTH = 64


def draw(axes: Axes, chart: Chart) -> None:
    axes.set_title(textwrap.fill(printable(chart.title), TITLE_WIDTH), loc="left")
    axes.set_xlabel(printable(chart.x_label))
    axes.set_ylabel(textwrap.fill(printable(chart.y_label), 40))
    if chart.kind == "grid":
        _grid(axes, chart)
        return
    handles = _bars(axes, chart) if chart.kind == "bar" else _lines(axes, chart)
    axes.set_axisbelow(True)
    if len(handles) > 1:  # Beside the plot, where it hides no curve.
        labels = [textwrap.fill(printable(series.label), 18) for series in chart.series]
        axes.legend(handles, labels, loc="upper left", bbox_to_anchor=(1, 1))


def _lines(axes: Axes, chart: Chart) -> list[Any]:
    handles = []
    for series, colour, dash, marker in zip(
        chart.series, cycle(COLOURS), cycle(DASHES), cycle(MARKERS)
    ):
        # A point between two gaps has no line to show it.
        marked = series.points or len(series.x) <= MOST_MARKED or np.isnan(series.y).any()
        handles += axes.plot(
            series.x,
            series.y,
            color=colour,
            linestyle="" if series.points else dash,
            linewidth=1.5,
            marker=marker if marked and len(series.x) else "",
            markersize=5 if series.points else 3,
        )
        if series.lower:
            axes.fill_between(series.x, series.lower, series.upper, color=colour, alpha=0.15, lw=0)
        axes.update_datalim([(x, 0) for x in series.x], updatey=False)  # Gaps at the ends show.
    axes.autoscale_view()
    axes.grid(axis="y", color="0.9", linewidth=0.6)
    return handles


def _bars(axes: Axes, chart: Chart) -> list[Any]:
    """Draw vertical bars if the categories' names fit under them, and horizontal bars otherwise."""
    names = [printable(name) for name in chart.categories]
    horizontal = len(names) * max(map(len, names), default=0) > 48
    width = 0.8 / max(1, len(chart.series))
    handles = []
    for index, (series, colour, hatch) in enumerate(
        zip(chart.series, cycle(COLOURS), cycle(HATCHES))
    ):
        places = np.array(series.x) - 0.4 + (index + 0.5) * width
        style: dict[str, Any] = {"color": colour, "hatch": hatch, "edgecolor": "white", "lw": 0}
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


def _grid(axes: Axes, chart: Chart) -> None:
    """Draw a heat map, in which a missing value shows the hatched background."""
    shades = np.array([series.y for series in chart.series])
    axes.patch.set(hatch="xxx", edgecolor="0.75")
    mesh = axes.pcolormesh(np.ma.masked_invalid(shades), cmap="viridis")
    axes.figure.colorbar(mesh, ax=axes, label=textwrap.fill(printable(chart.shade_label), 40))
    across = [f"{x:.5g}" for x in chart.series[0].x]
    for axis, labels in ((axes.xaxis, across), (axes.yaxis, [s.label for s in chart.series])):
        step = -(-len(labels) // MOST_TICKS)
        axis.set_ticks(np.arange(0, len(labels), step) + 0.5, labels[::step])
