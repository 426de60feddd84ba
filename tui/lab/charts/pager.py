"""The widget that shows a table's charts, as many at a time as fit."""

import math
from typing import ClassVar, NamedTuple

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from textual.geometry import Size
from textual.strip import Strip
from textual.widget import Widget

from crisislab.core.results.charts import Chart

from ..widgets.text import clip, wrap
from .bars import Line, bar_pages, draw_bars
from .canvas import INKS, SHADES, Canvas
from .curves import draw_curves, plot_rows
from .shades import draw_shades

TILE_WIDTH, TILE_HEIGHT = 52, 14
"""The smallest size of a chart, in cells, when several are shown together."""
LOWEST_TILE, TALLEST_TILE = 10, 26
FLATTEST_PLOT = 7
GUTTER = 3
BAND_OPACITY = 0.15
"""The opacity of the band around a curve."""


class Tile(NamedTuple):
    """A chart, or one page of a long bar chart."""

    chart: Chart
    lines: list[Line]
    part: str = ""


class ChartPager(Widget):
    """Pages of charts. A click turns the page."""

    COMPONENT_CLASSES: ClassVar[set[str]] = {f"chart--{ink}" for ink in INKS}
    ALLOW_SELECT = False

    def __init__(self) -> None:
        super().__init__()
        self.charts: tuple[Chart, ...] = ()
        self.gap_mark = ""
        """The character that marks a missing point. It takes effect at the next `show`."""
        self._marked = ""
        self._baselines: dict[str, Chart] = {}
        self._stale = False
        self._page = 0
        self._drawn_at = Size()
        self._canvases: list[list[Canvas]] | None = None

    @property
    def on_view(self) -> Chart | None:
        """The first chart of the page on view."""
        return self._pages()[0][0].chart if self.charts else None

    @property
    def least_height(self) -> int:
        """The smallest height, in rows, at which the charts are worth showing."""
        short = (
            len(bar_pages(c, LOWEST_TILE)[0]) + 1 if c.kind == "bar" else LOWEST_TILE
            for c in self.charts
        )
        return min(max(short, default=0), LOWEST_TILE)

    def show(
        self, charts: tuple[Chart, ...], baselines: tuple[Chart, ...] = (), *, stale: bool = False
    ) -> None:
        pinned = {chart.title: chart for chart in baselines}
        if (charts, pinned, self.gap_mark) != (self.charts, self._baselines, self._marked):
            self._marked = self.gap_mark
            self.charts, self._baselines, self._canvases = charts, pinned, None
        elif stale == self._stale:
            return
        self._stale = stale
        self.refresh()

    def turn(self, pages: int = 1) -> None:
        self._page += pages
        self._redraw()

    def rewind(self) -> None:
        self.turn(-self._page)

    def on_click(self) -> None:
        self.turn()

    def render_line(self, y: int) -> Strip:
        if self._canvases is None or self._drawn_at != self.size:
            self._canvases, self._drawn_at = self._draw(), self.size
        base = self.get_component_rich_style("chart--text")
        segments = []
        for row in self._canvases:
            if 0 <= y < row[0].height:
                for canvas in row:
                    segments += [Segment(t, self._style(i, w)) for t, i, w in canvas.runs(y)]
                    segments.append(Segment(" " * GUTTER, base))
            y -= row[0].height + 1
        return Strip(segments).adjust_cell_length(self.size.width, base)

    def _redraw(self) -> None:
        self._canvases = None
        self.refresh()

    def _style(self, ink: str, tint: str) -> Style:
        if self._stale:
            return self.get_component_rich_style("chart--faint")
        if ink in SHADES:
            return Style.parse(SHADES[ink])
        style = self.get_component_rich_style(f"chart--{ink}")
        if not tint:
            return style
        ground = self.background_colors[1]
        for each in dict.fromkeys(tint.split()):
            ground = ground.blend(self.get_component_styles(f"chart--{each}").color, BAND_OPACITY)
        return style + Style(bgcolor=ground.rich_color)

    def _shape(self, count: int) -> tuple[int, int, int]:
        """The layout of `count` tiles: the number across, the number down, and their height."""
        width, height = self.size
        across = max(1, min((width + GUTTER) // (TILE_WIDTH + GUTTER), count))
        lines = [chart for chart in self.charts if chart.kind == "line"]
        if any(plot_rows(c, width // across - GUTTER, height) < FLATTEST_PLOT for c in lines):
            across = 1  # Long legends need the width.
        down = max(1, min((height + 1) // (TILE_HEIGHT + 1), math.ceil(count / across)))
        return across, down, min((height + 1) // down - 1, TALLEST_TILE)

    def _pages(self) -> tuple[list[Tile], int, int, str]:
        """The tiles on view, how many go across, their height, and the page's number."""
        tiles = [Tile(chart, []) for chart in self.charts]
        for _ in range(2):  # Splitting a bar chart makes more tiles, which may make them lower.
            height = self._shape(len(tiles))[2]
            tiles = [tile for chart in self.charts for tile in _tiles(chart, height)]
        across, down, fitted = self._shape(len(tiles))
        down = down if fitted >= height else max(1, (self.size.height + 1) // (height + 1))
        count = math.ceil(len(tiles) / (across * down))
        page = self._page % count
        shown = tiles[page * across * down : (page + 1) * across * down]
        return shown, across, height, f"g ▸ {page + 1}/{count}" if count > 1 else ""

    def _draw(self) -> list[list[Canvas]]:
        if not self.charts or min(self.size) < 2:
            return []
        tiles, across, height, page = self._pages()
        across = min(across, len(tiles))
        width = (self.size.width + GUTTER) // across - GUTTER
        canvases = [
            self._draw_tile(tile, width, height, page if index == across - 1 else "")
            for index, tile in enumerate(tiles)
        ]
        return [canvases[start : start + across] for start in range(0, len(canvases), across)]

    def _draw_tile(self, tile: Tile, width: int, height: int, page: str) -> Canvas:
        chart, room = tile.chart, width - (len(page) + 1 if page else 0)
        measure = chart.shade_label if chart.kind == "grid" else chart.y_label
        measure = "" if measure in chart.title else measure.removeprefix(f"{chart.title}, ")
        measure = f"{measure} {tile.part}".strip()
        heading = cell_len(f"{chart.title}  {measure}".strip())
        two_lines = heading > room and len(tile.lines) + 2 <= height
        canvas = Canvas(width, height - two_lines)
        if chart.kind == "bar":
            draw_bars(canvas, chart, tile.lines)
        elif chart.kind == "grid":
            draw_shades(canvas, chart, self._marked)
        else:
            draw_curves(canvas, chart, self._baselines.get(chart.title), self._marked)
        if two_lines:
            canvas.add_top_line()
            first, *rest = wrap(chart.title, room)
            canvas.write(0, 0, first, "title")
            x = canvas.write(0, 1, " ".join(rest), "title")
            canvas.write(x + 2 * bool(rest), 1, measure, "label")
        else:
            title = clip(chart.title, max(room - cell_len(measure) - 2 * bool(measure), room // 3))
            x = canvas.write(0, 0, title, "title") + 2
            canvas.write(x, 0, clip(measure, room - x), "label")
        canvas.write_right(width, 0, page, "series-0")
        return canvas


def _tiles(chart: Chart, height: int) -> list[Tile]:
    pages = bar_pages(chart, height - 1) if chart.kind == "bar" else [[]]
    if len(pages) == 1:
        return [Tile(chart, pages[0])]
    return [Tile(chart, lines, f"({n} of {len(pages)})") for n, lines in enumerate(pages, start=1)]
