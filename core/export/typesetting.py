"""Paragraphs, ruled tables and charts as boxes to place on a matplotlib figure, in inches."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path

from crisislab.core.results.charts import Chart
from crisislab.core.results.display import Shown, ShownColumn, printable, split_at_point
from crisislab.core.results.drawing import draw
from crisislab.core.results.plotting import PANEL, Look

POINTS = 72
LEADING = 1.35
TABLE_TYPE, NOTE_TYPE = 10.0, 8.5
GAP = 0.16
"""Between two columns."""
RULE_GAP = 0.05
INDENT = 0.14
LONGEST_LABEL = 56
CHART_HEIGHT = 2.9


class Box(NamedTuple):
    width: float
    height: float
    draw: Callable[[Figure, float, float], None]
    """Given the figure, and the box's left and top."""
    leads: bool = False
    """Whether it must be on the same page as the next box."""


@lru_cache(maxsize=20_000)
def measure(text: str, size: float, weight: str = "normal") -> float:
    font = FontProperties(size=size, weight=weight)
    return text_to_path.get_text_width_height_descent(text, font, False)[0] / POINTS


def _write(
    page: Figure, x: float, top: float, text: str, size: float, weight: str = "normal"
) -> None:
    baseline = top - size / POINTS
    page.text(x, baseline, text, transform=page.dpi_scale_trans, size=size, weight=weight)


def space(height: float, *, leads: bool = False) -> Box:
    return Box(0, height, lambda *_: None, leads)


def paragraph(text: str, width: float, size: float = 10.5, weight: str = "normal") -> list[Box]:
    """A box for each line. Bold lines are headings, and stay with what follows."""
    lines, blank = [""], measure("i i", size, weight) - measure("ii", size, weight)
    used = 0.0
    for word in printable(text).split():
        needed = measure(word, size, weight) + blank
        if lines[-1] and used + needed > width * 0.98:
            lines, used = [*lines, ""], 0.0
        lines[-1], used = f"{lines[-1]} {word}".strip(), used + needed

    def box(line: str) -> Box:
        def write(page: Figure, x: float, top: float) -> None:
            _write(page, x, top, line, size, weight)

        return Box(measure(line, size, weight), LEADING * size / POINTS, write, weight == "bold")

    return [box(line) for line in lines]


def _extent(column: ShownColumn) -> tuple[float, float, float]:
    """The width of the widest part before the point, of that after it, and of the column."""
    parts = [split_at_point(_minus(cell)) for cell in column.cells] or [("", "")]
    before, after = (max(measure(part[side], TABLE_TYPE) for part in parts) for side in (0, 1))
    return before, after, max(before + after, *(measure(t, TABLE_TYPE) for t in column.folded))


def _minus(cell: str) -> str:
    return cell.replace("-", "−")


def _label(text: str) -> tuple[float, str]:
    words = text.strip()
    short = words if len(words) <= LONGEST_LABEL else words[: LONGEST_LABEL - 1] + "…"
    return INDENT * text.startswith(" "), short


def tables(shown: Shown, room: float, most_lines: int) -> Iterator[Box]:
    """The table in as many boxes as it needs to fit that width and so many lines."""
    labels = [_label(text) for text in (shown.row_title, *shown.labels)]
    first = max(indent + measure(text, TABLE_TYPE) for indent, text in labels)
    for block in shown.blocks(room - first, GAP, lambda column: _extent(column)[2]):
        extents = [_extent(column) for column in block.columns]
        yield from (_table(part, first, extents) for part in block.pages(most_lines))


def _table(shown: Shown, first: float, extents: list[tuple[float, float, float]]) -> Box:
    line, depth = (
        LEADING * TABLE_TYPE / POINTS,
        max((len(c.folded) for c in shown.columns), default=1),
    )
    width = first + sum(GAP + extent[2] for extent in extents)
    body = 2 * RULE_GAP + depth * line
    height = body + 2 * RULE_GAP + len(shown.labels) * line

    def write(page: Figure, left: float, top: float) -> None:
        for down, thickness in ((0, 0.9), (body, 0.5), (height, 0.9)):
            ends = (left, left + width), (top - down,) * 2
            page.add_artist(Line2D(*ends, transform=page.dpi_scale_trans, color="k", lw=thickness))
        head, rows = top - RULE_GAP - depth * line, top - body - RULE_GAP
        _write(page, left, head + line, shown.row_title, TABLE_TYPE)
        for at, (indent, text) in enumerate(map(_label, shown.labels)):
            weight = "bold" if shown.is_section(at) else "normal"
            _write(page, left + indent, rows - at * line, text, TABLE_TYPE, weight)
        x = left + first + GAP
        for column, (before, after, whole) in zip(shown.columns, extents, strict=True):
            for up, text in enumerate(reversed(column.folded), start=1):
                start = x + (whole - measure(text, TABLE_TYPE)) / 2
                _write(page, start, head + up * line, text, TABLE_TYPE)
            point = x + (whole - before - after) / 2 + before
            for at, cell in enumerate(map(_minus, column.cells)):
                start = point - measure(split_at_point(cell)[0], TABLE_TYPE)
                _write(page, start, rows - at * line, cell, TABLE_TYPE)
            x += whole + GAP

    return Box(width, height, write)


def chart(drawn: Chart, look: Look) -> Box:
    width = PANEL[0]
    height = max(CHART_HEIGHT, min(0.9 + 0.3 * len(drawn.categories), 7))

    def write(page: Figure, left: float, top: float) -> None:
        """Draw it, and then shrink its axes by however much their labels stick out."""
        across, down = page.get_size_inches()
        x, y, w, h = left, top - height, width, height
        axes = page.add_axes((x / across, y / down, w / across, h / down))
        draw(axes, drawn, look)
        for _ in range(2):
            tight = axes.get_tightbbox()
            assert tight
            x0, y0, x1, y1 = tight.transformed(page.dpi_scale_trans.inverted()).extents
            x, y = x + left - x0, y + top - height - y0
            w, h = max(w + width - (x1 - x0), 1), max(h + height - (y1 - y0), 1)
            axes.set_position((x / across, y / down, w / across, h / down))

    return Box(width, height, write)
