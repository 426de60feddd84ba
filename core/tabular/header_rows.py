"""Finding a table's header among the lines at the top of a file. It may take several lines."""

import re
from collections.abc import Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from .cells import Cell, text_of
from .dates import MONTHS, is_date, read_date
from .grids import Line
from .headers import DATE, DATE_PARTS, Wanted, matching, stated_unit
from .hints import Hints
from .numbers import is_gap, read_number

FEWEST_DATES = 4
"""A line is a row of dates only if it has this many."""
ROMAN = {"i": "Q1", "ii": "Q2", "iii": "Q3", "iv": "Q4"}


class Header(NamedTuple):
    cells: list[str]
    line: Line
    """The line that names the most columns."""
    last: int
    """The number of its last line."""
    matches: int
    title: str
    """The text above it."""
    across: bool = False
    """Whether it is a row of dates."""


def is_word(cell: object) -> bool:
    return isinstance(cell, str) and bool(re.match(r"[^\W\d]|#", cell))


def find_header(sample: Sequence[Line], wanted: Sequence[Wanted], hints: Hints) -> Header:
    """The line, or the stack of lines, that names the most of the wanted columns."""

    def merit(cells: Sequence[Cell], among: Sequence[Wanted] = wanted) -> tuple[int, int]:
        texts = [text_of(cell) for cell in cells if cell != "" and not _is_figure(cell)]
        hinted = [text_of(cell) for cell in cells if text_of(cell) in hints.given.values()]
        return sum(bool(matching(each, texts + hinted, hints)) for each in among), len(texts)

    at = max(range(len(sample)), key=lambda at: merit(sample[at].cells))
    is_dated = any(each.name == DATE.name for each in wanted)
    figures = (n for n, line in enumerate(sample) if sum(map(_is_figure, line.cells)) > 1)
    for place, line in enumerate(sample[: max(at, next(figures, 0)) + 1] if is_dated else ()):
        if dates := _dates_across(sample[place : place + 2]):
            return Header(dates[0], line, dates[1], len(wanted), _title(sample[:place]), True)
        if merit(line.cells, (DATE, *DATE_PARTS))[0] and len(line.cells) > 1:
            break
    top, end = at, at + 1
    while top and _is_heading(sample[top - 1], sample[top]):
        top -= 1
    while end < len(sample) and _is_heading_below(sample[end], sample[end + 1 :]):
        end += 1
    alone = _with_units(sample[at], sample[at + 1 : end])
    stacks = [_stacked(sample[start:end]) for start in range(at, top - 1, -1)]
    filled = [text for text in alone if text]
    is_clear = len(set(filled)) == len(filled) and merit(alone)[0] > 1
    choices = [alone, *stacks] if is_clear else [*stacks[::-1], alone]
    cells = max(choices, key=lambda each: merit(each)[0])
    return Header(cells, sample[at], sample[end - 1].number, merit(cells)[0], _title(sample[:at]))


def _title(lines: Sequence[Line]) -> str:
    return " ".join(text_of(cell) for line in lines for cell in line.cells if cell != "")


def _is_figure(cell: Cell) -> bool:
    """A number or a date."""
    if is_word(cell) and not re.search(r"\d", str(cell)):
        return False
    number = read_number(cell)
    is_number = number.point is not None or number.comma is not None
    return not is_gap(cell) and (is_number or is_date(text_of(cell)))


def _is_heading(line: Line, below: Line) -> bool:
    """A title has text only in its first cell, or is set apart by an empty line."""
    touches = line.number == below.number - 1 and not any(map(_is_figure, line.cells))
    return touches and len(line.cells) == len(below.cells) and any(line.cells[1:])


def _is_heading_below(line: Line, rest: Sequence[Line]) -> bool:
    """Whether it has no figure, and has words in a column that has figures further down."""
    if any(map(_is_figure, line.cells)):
        return False
    return any(
        not is_gap(cell) and any(_is_figure(c) for row in rest[:20] for c in row.cells[at : at + 1])
        for at, cell in enumerate(line.cells)
    )


def _with_units(line: Line, below: Sequence[Line]) -> list[str]:
    """The line's own words, with any unit that is stated under them."""
    cells = [text_of(cell) for cell in line.cells]
    for other in below:
        for at, cell in enumerate(other.cells[: len(cells)]):
            if stated_unit(text_of(cell)):
                cells[at] += f" ({text_of(cell).strip('()[]')})"
    return cells


def _stacked(lines: Sequence[Line]) -> list[str]:
    """Each column's words from the top down. Over repeated words, a cell spans the next ones."""
    rows = [[text_of(cell) for cell in line.cells] for line in lines]
    lowest = [text for text in rows[-1] if text and not stated_unit(text)]
    if len(set(lowest)) < len(lowest):
        rows[:-1] = [_spanning(row) for row in rows[:-1]]
    return [" ".join(filter(None, words)) for words in zip_longest(*rows, fillvalue="")]


def _spanning(cells: list[str]) -> list[str]:
    """An empty cell takes the text of the one at its left, as under a merged cell."""
    filled = cells[:1]
    for own in cells[1:]:
        filled.append(own or filled[-1])
    return filled


def _dates_across(lines: Sequence[Line]) -> tuple[list[str], int] | None:
    """A row of dates, with any quarters or months under it; and the number of its last line."""
    cells, last = [text_of(cell) for cell in lines[0].cells], lines[0].number
    below = [text_of(cell).casefold() for line in lines[1:] for cell in line.cells]
    periods = [ROMAN.get(t) or t * bool(re.fullmatch(r"q[1-4]", t) or t in MONTHS) for t in below]
    if sum(map(bool, periods)) >= FEWEST_DATES:
        cells += [""] * (len(periods) - len(cells))
        years = _spanning(cells)
        for at, period in enumerate(periods):
            cells[at] = f"{years[at]} {period}" if period else cells[at]
        last = lines[1].number
    dated = [re.sub(r"\s*\[.*\]$", "", text) for text in cells]
    readings = [read_date(text, 2000) if re.search(r"\d", text) else {} for text in dated]
    known = [each for each in readings if each]
    if len(known) < max(FEWEST_DATES, sum(map(bool, cells)) / 2):
        return None
    for name in {name for each in known for name in each}:
        days = [each.get(name) or each.get("") for each in known]
        steps = [(b - a).days for a, b in pairwise(days) if a and b]
        if len(steps) == len(days) - 1 and all(
            step * steps[0] > 0 and abs(step) < 370 for step in steps
        ):
            return [d if r else c for c, d, r in zip(cells, dated, readings, strict=True)], last
    return None
