"""A rectangle of characters to draw on, and the round numbers that label axes."""

import math
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from rich.cells import cell_len

from ..widgets.text import clip

NO_SOLUTION, PENDING = "×", "·"
SERIES_INKS = 8
INKS = (
    *("text", "title", "label", "axis", "faint", "gap"),
    *(f"series-{index}" for index in range(SERIES_INKS)),
)
"""The names of the styles that a drawing may use; charts.tcss gives them their colours."""
SHADES = {
    f"shade-{level}": f"{'#ffffff' if level < 5 else '#101010'} on #{colour}"
    for level, colour in enumerate(
        ["440154", "472d7b", "3b528b", "2c728e", "21918c", "28ae80", "5ec962", "addc30", "fde725"]
    )
}
"""The styles of shaded grids in every theme: the viridis scale, whose lightness rises evenly."""


def ink_of(index: int) -> str:
    return f"series-{index % SERIES_INKS}"


def gap_ink(mark: str) -> str:
    return "gap" if mark == NO_SOLUTION else "faint"


class Canvas:
    """A grid of characters, each with a style (its ink) and any background tints.

    Anything drawn outside the grid is ignored.
    """

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self._letters = [[" "] * width for _ in range(height)]
        self._inks = [["text"] * width for _ in range(height)]
        self._tints = [[""] * width for _ in range(height)]

    def add_top_line(self) -> None:
        self.height += 1
        for lines, blank in ((self._letters, " "), (self._inks, "text"), (self._tints, "")):
            lines.insert(0, [blank] * self.width)

    def put(self, x: int, y: int, letter: str, ink: str) -> None:
        if 0 <= x < self.width and 0 <= y < self.height:
            self._letters[y][x], self._inks[y][x] = letter, ink

    def tint(self, x: int, y: int, ink: str) -> None:
        if 0 <= x < self.width and 0 <= y < self.height:
            self._tints[y][x] += f" {ink}"

    def write(self, x: int, y: int, text: str, ink: str) -> int:
        """Write text starting at column `x`, and return the column after it."""
        for letter in clip(text, self.width - x):
            cells = cell_len(letter)
            if cells == 0 and 0 < x <= self.width and 0 <= y < self.height:
                self._letters[y][x - 1] += letter
            for offset in range(cells):
                self.put(x + offset, y, "" if offset else letter, ink)
            x += cells
        return x

    def write_right(self, end: int, y: int, text: str, ink: str) -> None:
        self.write(max(0, end - cell_len(text)), y, text, ink)

    def runs(self, y: int) -> Iterator[tuple[str, str, str]]:
        """The text, ink and tint of each uniformly styled run of a line."""
        cells = zip(self._letters[y], self._inks[y], self._tints[y], strict=True)
        for (ink, tint), run in groupby(cells, key=lambda cell: cell[1:]):
            yield "".join(cell[0] for cell in run), ink, tint


class Axis(NamedTuple):
    """The range of an axis, and its ticks: round numbers with their labels."""

    low: float
    high: float
    ticks: dict[float, str]

    def share(self, number: float) -> float:
        return (number - self.low) / (self.high - self.low)


def axis(low: float, high: float, most_ticks: int) -> Axis:
    if math.isclose(low, high, rel_tol=1e-9, abs_tol=1e-12):
        margin = abs(low) / 10 if abs(low) > 1e-12 else 1.0
        low, high = low - margin, high + margin
    least_step = (high - low) / max(most_ticks, 2)
    power = 10.0 ** math.floor(math.log10(least_step))
    steps = [power * digit for digit in (10, 5, 2, 1, 0.5) if power * digit >= least_step / 2.5]
    for step in [s for s in reversed(steps) if s >= least_step][:1] + steps:
        counts = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        if len(counts) > 1:
            break
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    digits = math.ceil(math.log10(max(abs(low), abs(high)) / step)) + 1
    form = f"z.{decimals}f" if decimals <= 6 and step < 1e7 else f"z.{max(digits, 1)}g"
    return Axis(low, high, {count * step: f"{count * step:{form}}" for count in counts})


def number_format(numbers: list[float]) -> str:
    """A format that gives the largest of the numbers about four digits."""
    largest = max((abs(n) for n in numbers if math.isfinite(n)), default=0.0) or 1.0
    digits = math.floor(math.log10(largest)) + 1
    return f"z.{min(max(0, 4 - digits), max(3, 3 - digits))}f" if -5 < digits < 9 else "z.3g"
