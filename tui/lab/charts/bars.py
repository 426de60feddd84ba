"""Bar charts. Bars are horizontal, so that each has its name and value beside it."""

import math
from typing import NamedTuple

from rich.cells import cell_len

from crisislab.core.results.charts import Chart, colours
from crisislab.core.spec.units import BLANK

from ..widgets.text import clip
from .canvas import Canvas, ink_of, number_format

BAR = "▇"
LEAST_BAR_CELLS = 8


class Line(NamedTuple):
    """A bar or, with no value, the heading of a group of bars."""

    label: str
    value: float | None = None
    series: int = 0


def bar_pages(chart: Chart, rows: int) -> list[list[Line]]:
    """The chart's lines in pages of at most `rows`, with groups kept whole where they fit."""
    pages: list[list[Line]] = [[]]
    rows = max(rows, 1)
    for group in _groups(chart):
        if pages[-1] and len(pages[-1]) + len(group) > rows:
            pages.append([])
        for line in group:
            if len(pages[-1]) == rows:
                pages.append([])
            pages[-1].append(line)
    return pages


def _groups(chart: Chart) -> list[list[Line]]:
    count = max((len(each.y) for each in chart.series), default=0)
    names = [*chart.categories, *map(str, range(len(chart.categories) + 1, count + 1))][:count]
    if len(chart.series) == 1:
        return [[Line(name, y)] for name, y in zip(names, chart.series[0].y, strict=True)]
    coloured = list(zip(colours(chart), chart.series, strict=True))
    return [
        [Line(name)]
        + [Line(f" {s.label}", s.y[at], number) for number, s in coloured if at < len(s.y)]
        for at, name in enumerate(names)
    ]


def draw_bars(canvas: Canvas, chart: Chart, lines: list[Line]) -> None:
    """Draw one page under the canvas's title line, on the scale of the whole chart."""
    heights = [y for each in chart.series for y in each.y if math.isfinite(y)]
    low, high, form = min([0, *heights]), max([0, *heights]), number_format(heights)
    number_width = max(len(f"{y:{form}}") for y in (low, high))
    widest = max((cell_len(line.label) for line in lines if line.value is not None), default=0)
    label_width = min(widest, canvas.width - number_width - LEAST_BAR_CELLS - 3)
    left = label_width + number_width + 3
    scale = (canvas.width - left - 2) / ((high - low) or 1)
    zero = left + math.ceil(-low * scale)
    for y, line in enumerate(lines, start=1):
        if line.value is None:
            canvas.write(0, y, line.label, "text")
            continue
        canvas.write(0, y, clip(line.label, label_width), "label")
        canvas.put(zero, y, "│", "axis")
        finite = math.isfinite(line.value)
        canvas.write_right(left - 1, y, f"{line.value:{form}}" if finite else BLANK, "text")
        bar = BAR * round(abs(line.value) * scale) if finite else ""
        canvas.write(zero + 1 if line.value > 0 else zero - len(bar), y, bar, ink_of(line.series))
