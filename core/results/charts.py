"""Charts as data. The lab and the exporters decide how they look."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count, groupby
from typing import Literal, TypeAlias

from crisislab.core.errors import InputError, Problem

Span: TypeAlias = tuple[float, float]

TONES = ({"boom", "expansion"}, {"recession", "rec"}, {"crisis", "disaster", "depression"})
"""The words that name good times, bad times and a crisis."""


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
    """What the shades of a grid measure, or what the `spans` are."""
    spans: tuple[Span, ...] = ()
    """Stretches of the horizontal axis to shade, such as the months of a crisis."""


def shaded(charts: Iterable[Chart], label: str, spans: Iterable[Span]) -> tuple[Chart, ...]:
    stretches = tuple((float(start), float(end)) for start, end in spans)
    return tuple(replace(c, spans=stretches, shade_label=label * bool(stretches)) for c in charts)


def spans_where(flags: Iterable[bool], start: float = 0.0, step: float = 1.0) -> list[Span]:
    """The runs of flagged periods, where period n reaches from `start` + n·`step` to the next."""
    spans, at = [], 0
    for flag, run in groupby(flags):
        length = len(list(run))
        spans += [(start + at * step, start + (at + length) * step)] if flag else []
        at += length
    return spans


def colours(chart: Chart) -> list[int]:
    """The number of each series' colour. Good times are 0, bad times 1, and a crisis 2,
    which every palette makes blue, amber and red. The others take the numbers that are left, as
    does a second curve of one state."""
    tones = [_tone(each.label) for each in chart.series]
    unique = [tone if tones.index(tone) == at else None for at, tone in enumerate(tones)]
    left = (number for number in count() if number not in unique)
    return [next(left) if tone is None else tone for tone in unique]


def _tone(label: str) -> int | None:
    words = set(re.findall(r"[a-z]+", label.casefold()))
    found = {tone for tone, names in enumerate(TONES) if words & names}
    return found.pop() if len(found) == 1 and not words & {"no", "without"} else None


def find_chart(charts: Sequence[Chart], wanted: str, place: str = "") -> Chart:
    """By its number from 1, or by words of its title. An error names `place` as its source."""
    numbered = {str(number): chart for number, chart in enumerate(charts, start=1)}
    words = wanted.casefold()
    exact = [chart for chart in charts if words == chart.title.casefold()]
    found = exact or [chart for chart in charts if words in chart.title.casefold()]
    if wanted in numbered or (len(found) == 1 and not wanted.isdecimal()):
        return numbered.get(wanted) or found[0]
    listed = "".join(f"\n  {number}  {chart.title}" for number, chart in numbered.items())
    fix = f"Choose from:{listed}" if charts else "These tables have no charts."
    raise InputError(
        Problem(f"{wanted!r} does not identify exactly one chart.", fix=fix, file=place)
    )
