"""Line charts drawn in braille dots, with a marker for each curve and the legend below."""

from typing import NamedTuple

import numpy as np
from rich.cells import cell_len

from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Chart, Series, colours

from ..widgets.text import clip
from .canvas import PENDING, Axis, Canvas, axis, gap_ink, ink_of

MARKERS = "●▲■◆▼✚○□"
BRAILLE = 0x2800
DOTS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]])
"""The bit that encodes each dot of a braille character, by row and column."""
MID_CELL = 1.5
"""A tick is drawn this many dots below the top of its character cell."""
MARKS_PER_CURVE = 3
TURN_CELLS = 2
MOST_BASELINE_CURVES = 4
"""The baseline's curves are omitted if there are more than this, to avoid clutter."""
LEAST_PLOT_ROWS = 3
FRAME_ROWS = 3
"""The rows taken by the title, the horizontal axis and its tick labels."""


class Frame(NamedTuple):
    """The plotting area in character cells, and the two axes."""

    left: int
    top: int
    width: int
    height: int
    x: Axis
    y: Axis

    def dots(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Convert data coordinates to braille dots, counted from the top left."""
        x, y = (np.where(np.isfinite(each), each, np.nan) for each in (x, y))
        across = (x - self.x.low) / (self.x.high - self.x.low) * (2 * self.width - 1)
        down = (self.y.high - y) / (self.y.high - self.y.low) * 4 * (self.height - 1)
        return across, down + MID_CELL


def draw_curves(canvas: Canvas, chart: Chart, baseline: Chart | None, gap_mark: str) -> None:
    """Draw under the canvas's title line, with the baseline's curves faint behind."""
    pinned, inks = _baseline_curves(chart, baseline), _inks(chart)
    legend = _legend(chart, bool(pinned), canvas.width)
    most = max(canvas.height - FRAME_ROWS - LEAST_PLOT_ROWS, 1)
    if len(legend) > most:
        unnamed = sum(map(len, legend[most - 1 :]))
        legend[most - 1 :] = [[("…", f"{unnamed} more curves; press z for room", "label")]]
    frame = _frame(canvas, (*chart.series, *pinned), canvas.height - len(legend))
    if frame is None:
        canvas.write(0, 2, "No points yet." if gap_mark == PENDING else "Nothing to draw.", "label")
        return
    _draw_axes(canvas, frame, chart.x_label)
    layers = [(each, "faint") for each in pinned]
    layers += zip(chart.series, inks, strict=True)
    _draw_spans(canvas, frame, chart)
    _draw_lines(canvas, frame, [(each, ink) for each, ink in layers if not each.points])
    for index, each in reversed(list(enumerate(chart.series))):
        _draw_band(canvas, frame, each, inks[index])
        _draw_markers(canvas, frame, chart, index)
    for each in chart.series if gap_mark else ():
        for x in np.array(each.x)[np.isnan(each.y) & np.isfinite(each.x)]:
            across = round(frame.x.share(x) * (2 * frame.width - 1)) // 2
            canvas.put(
                frame.left + across, frame.top + frame.height - 1, gap_mark, gap_ink(gap_mark)
            )
    for y, entries in enumerate(legend, start=canvas.height - len(legend)):
        x = 0
        for sample, label, ink in entries:
            x = canvas.write(canvas.write(x, y, sample, ink) + 1, y, label, "text") + 2


def _inks(chart: Chart) -> list[str]:
    return [ink_of(number) for number in colours(chart)]


def _draw_spans(canvas: Canvas, frame: Frame, chart: Chart) -> None:
    for span in chart.spans:
        start, end = (round(frame.x.share(x) * (2 * frame.width - 1)) // 2 for x in span)
        for x in range(max(start, 0), min(end, frame.width - 1) + 1):
            for y in range(frame.top, frame.top + frame.height):
                canvas.tint(frame.left + x, y, "text")


def plot_rows(chart: Chart, width: int, height: int) -> int:
    """The rows that are left for the curves themselves."""
    return height - FRAME_ROWS - len(_legend(chart, False, width))


def _baseline_curves(chart: Chart, baseline: Chart | None) -> list[Series]:
    curves = [each for each in baseline.series if not each.points] if baseline else []
    moved = [each for each in curves if each not in chart.series]
    return moved if len(curves) <= MOST_BASELINE_CURVES else []


def _legend(chart: Chart, pinned: bool, width: int) -> list[list[tuple[str, str, str]]]:
    """The sample, label and ink of each entry, in lines that fit."""
    entries = [
        (_sample(each, number, len(chart.series)), each.label, ink_of(number))
        for number, each in zip(colours(chart), chart.series, strict=True)
        if chart.series[1:] or each.label not in chart.title + chart.y_label
    ]
    entries += [("░░", chart.shade_label, "faint")] if chart.spans else []
    lines: list[list[tuple[str, str, str]]] = []
    room = 0
    for sample, label, ink in entries + ([("⠒⠒", "baseline", "faint")] if pinned else []):
        needed = len(sample) + 1 + cell_len(label)
        if needed > room:
            lines.append([])
            room = width
        lines[-1].append((sample, label, ink))
        room -= needed + 2
    return lines


def _sample(each: Series, number: int, count: int) -> str:
    if each.points:
        return _marker(number)
    return f"{_marker(number)}─" if count > 1 else "──"


def _marker(index: int) -> str:
    return MARKERS[index % len(MARKERS)]


def _frame(canvas: Canvas, drawn: tuple[Series, ...], bottom: int) -> Frame | None:
    xs = np.array([x for each in drawn for x in each.x])
    ys = np.array([y for each in drawn for y in (*each.y, *each.lower, *each.upper)])
    xs, ys = xs[np.isfinite(xs)], ys[np.isfinite(ys)]
    if not xs.size or not ys.size:
        return None
    height = max(bottom - FRAME_ROWS, LEAST_PLOT_ROWS)
    y = axis(ys.min(), ys.max(), min(height // 2, 7))
    left = max(map(len, y.ticks.values()), default=0) + 2
    width = max(canvas.width - left, 2)
    return Frame(left, 1, width, height, axis(xs.min(), xs.max(), min(width // 8, 10)), y)


def _draw_axes(canvas: Canvas, frame: Frame, x_label: str) -> None:
    edge, floor = frame.left - 1, frame.top + frame.height
    for y in range(frame.top, floor):
        canvas.put(edge, y, "│", "axis")
    canvas.write(edge, floor, "└" + "─" * frame.width, "axis")
    for number, label in frame.y.ticks.items():
        y = frame.top + round(frame.dots(np.zeros(1), np.array([number]))[1][0]) // 4
        canvas.put(edge, y, "┤", "axis")
        canvas.write_right(edge - 1, y, label, "label")
        if number == 0 and frame.y.low < 0 < frame.y.high:
            canvas.write(frame.left, y, "┈" * frame.width, "axis")
    free = 0
    for number, label in frame.x.ticks.items():
        x = frame.left + round(frame.x.share(number) * (2 * frame.width - 1)) // 2
        start = min(x - len(label) // 2, canvas.width - len(label))
        if start >= free:
            canvas.put(x, floor, "┬", "axis")
            free = canvas.write(start, floor + 1, label, "label") + 1
    if x_label:
        # In the axis line itself, to leave a small chart one more row.
        label = f" {clip(x_label, frame.width - 3)} "
        canvas.write(frame.left + (frame.width - cell_len(label)) // 2, floor, label, "label")


def _draw_lines(canvas: Canvas, frame: Frame, layers: list[tuple[Series, str]]) -> None:
    """Draw the curves. Those in one cell combine their dots, cover the baseline's, and take turns
    to colour it, so that a curve under another still shows."""
    taken = np.zeros((frame.height, frame.width), dtype=int)
    sharing: dict[tuple[int, int], list[str]] = {}
    for each, ink in layers:
        across, down = _trace(*frame.dots(np.array(each.x), np.array(each.y)))
        bits = np.zeros_like(taken)
        np.bitwise_or.at(bits, (down // 4, across // 2), DOTS[down % 4, across % 2])
        if ink != "faint":
            taken |= bits
        for y, x in np.argwhere(bits).tolist():
            letter = chr(BRAILLE + int(bits[y, x] | taken[y, x]))
            inks = sharing.setdefault((x, y), [])
            inks += [ink] if ink != "faint" else []
            turn = inks[x // TURN_CELLS % len(inks)] if inks else ink
            canvas.put(frame.left + x, frame.top + y, letter, turn)


def _trace(across: Array, down: Array) -> tuple[np.ndarray, np.ndarray]:
    """Every dot on the segments between points. A point with NaN breaks the line."""
    lengths = np.nan_to_num(np.maximum(abs(np.diff(across)), abs(np.diff(down))))
    reach = np.concatenate([[0], np.cumsum(np.ceil(lengths).clip(1))])[: len(across)]
    if len(across):
        along = np.arange(reach[-1] + 1)
        across, down = np.interp(along, reach, across), np.interp(along, reach, down)
    drawn = np.isfinite(across) & np.isfinite(down)
    return np.rint(across[drawn]).astype(int), np.rint(down[drawn]).astype(int)


def _draw_band(canvas: Canvas, frame: Frame, each: Series, ink: str) -> None:
    if not each.lower:
        return
    order = np.argsort(each.x)
    across, low = frame.dots(np.array(each.x)[order], np.array(each.lower)[order])
    _, high = frame.dots(np.array(each.x)[order], np.array(each.upper)[order])
    columns = np.unique(np.rint(across[np.isfinite(across)]) // 2)
    if not each.points and columns.size:
        columns = np.arange(columns[0], columns[-1] + 1)
    edges = (np.interp(2 * columns + 0.5, across, edge) / 4 for edge in (high, low))
    for x, top, bottom in zip(columns, *edges, strict=True):
        if np.isfinite(top + bottom):
            for y in range(int(top), int(bottom) + 1):
                canvas.tint(frame.left + int(x), frame.top + y, ink)


def _draw_markers(canvas: Canvas, frame: Frame, chart: Chart, index: int) -> None:
    each, number, count = chart.series[index], colours(chart)[index], len(chart.series)
    across, down = frame.dots(np.array(each.x), np.array(each.y))
    drawn = np.isfinite(across) & np.isfinite(down)
    beside = np.pad(drawn, 1)
    marked = drawn if each.points else drawn & ~beside[:-2] & ~beside[2:]
    spots = list(zip(np.rint(across[marked]), np.rint(down[marked]), strict=True))
    if not each.points and count > 1 and drawn.any():
        # Staggered, so that curves that coincide each still show.
        xs, ys = _trace(across, down)
        shares = (np.arange(MARKS_PER_CURVE) + (index + 0.5) / count) / MARKS_PER_CURVE
        spots += [(xs[at], ys[at]) for at in (shares * len(xs)).astype(int)]
    for x, y in spots:
        canvas.put(
            frame.left + int(x) // 2, frame.top + int(y) // 4, _marker(number), ink_of(number)
        )
