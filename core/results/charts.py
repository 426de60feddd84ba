"""Charts as data. The lab and the exporters decide how they look."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Series:
    """One curve, or one bar of each group. NaN in `y` is a gap."""

    label: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    lower: tuple[float, ...] = ()
    upper: tuple[float, ...] = ()
    """`lower` and `upper` are the edges of a band around the curve."""
    points: bool = False
    """Draw markers and no line, as for published figures or data."""


def series(
    label: str,
    x: Iterable[float],
    y: Iterable[float],
    *,
    band: tuple[Iterable[float], Iterable[float]] = ((), ()),
    points: bool = False,
) -> Series:
    """A `Series` from arrays or any other iterables of numbers."""
    xs, ys, lower, upper = (tuple(map(float, numbers)) for numbers in (x, y, *band))
    if len(xs) != len(ys):
        raise ValueError(f"Series {label!r} has {len(xs)} x values and {len(ys)} y values.")
    return Series(label, xs, ys, lower, upper, points)


def bars(label: str, heights: Iterable[float]) -> Series:
    """A `Series` with one height for each of a bar chart's categories."""
    ys = tuple(heights)
    return series(label, range(len(ys)), ys)


@dataclass(frozen=True)
class Chart:
    """A chart whose numbers are in the units that its axis labels name."""

    title: str
    x_label: str
    y_label: str
    series: tuple[Series, ...]
    kind: Literal["line", "bar", "grid"] = "line"
    """In a `grid` each series is a row of shaded cells: its label lies along the vertical axis,
    and its `y` values are the shades."""
    categories: tuple[str, ...] = ()
    """The names of a bar chart's groups."""
    shade_label: str = ""
    """What the shades of a grid measure."""
