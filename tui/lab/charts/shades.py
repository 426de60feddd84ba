"""Shaded grids. Each cell shows its value if there is room, or else a digit for its shade."""

import math

from rich.cells import cell_len

from crisislab.core.results.charts import Chart
from crisislab.core.spec.units import BLANK

from ..widgets.text import clip
from .canvas import SHADES, Canvas, gap_ink, number_format

TALLEST_CELL = 3
WIDEST_CELL = 14


def draw_shades(canvas: Canvas, chart: Chart, gap_mark: str) -> None:
    """Draw under the canvas's title line, the first series at the bottom."""
    numbers = [y for each in chart.series for y in each.y if math.isfinite(y)]
    if not chart.series or not chart.series[0].x:
        return
    low, high, form = min(numbers, default=0), max(numbers, default=0), number_format(numbers)
    left = min(max(cell_len(each.label) for each in chart.series), canvas.width // 3) + 1
    rows = _thinned(len(chart.series), canvas.height - 5)[::-1]
    columns = _thinned(len(chart.series[0].x), canvas.width - left)
    wide = max(1, min((canvas.width - left) // len(columns), WIDEST_CELL))
    tall = max(1, min((canvas.height - 5) // len(rows), TALLEST_CELL))
    fits = max(len(f"{number:{form}}") for number in (low, high)) < wide
    canvas.write(0, 1, f"↑ {chart.y_label}", "label")
    for down, row in enumerate(rows):
        top = 2 + down * tall
        canvas.write_right(
            left - 1, top + tall // 2, clip(chart.series[row].label, left - 1), "label"
        )
        for across, column in enumerate(columns):
            number, x = chart.series[row].y[column], left + across * wide
            if not math.isfinite(number):
                canvas.put(x + wide // 2, top + tall // 2, gap_mark or BLANK, gap_ink(gap_mark))
                continue
            level = min(int((number - low) / ((high - low) or 1) * len(SHADES)), len(SHADES) - 1)
            text = f"{number:{form}}" if fits else str(level + 1)
            for line in range(tall):
                shown = text if line == tall // 2 else ""
                canvas.write(x, top + line, shown.center(wide), f"shade-{level}")
    floor = 2 + tall * len(rows)
    _label_columns(canvas, floor, left, wide, [chart.series[0].x[column] for column in columns])
    canvas.write_right(left + wide * len(columns), floor + 1, f"{chart.x_label} →", "label")
    _draw_scale(canvas, floor + 2, f"{low:{form}}", f"{high:{form}}", digits=not fits)


def _thinned(count: int, room: int) -> list[int]:
    """Evenly spread indices, as many of `count` as there is room for."""
    if count <= room:
        return list(range(count))
    room = max(room, 2)
    return [round(index * (count - 1) / (room - 1)) for index in range(room)]


def _label_columns(canvas: Canvas, y: int, left: int, wide: int, xs: list[float]) -> None:
    labels = [f"{x:.4g}" for x in xs]
    every = math.ceil((max(map(len, labels)) + 1) / wide)
    for index in range(0, len(labels), every):
        start = left + index * wide + (wide - len(labels[index]) + 1) // 2
        if start + len(labels[index]) <= canvas.width:
            canvas.write(start, y, labels[index], "label")


def _draw_scale(canvas: Canvas, y: int, low: str, high: str, *, digits: bool) -> None:
    x = canvas.write(0, y, f"{low} ", "label")
    for level in range(len(SHADES)):
        x = canvas.write(x, y, f"{level + 1} " if digits else "  ", f"shade-{level}")
    canvas.write(x, y, f" {high}", "label")
