"""Finding the table in a file: its sheet or delimiter, its header, and the lines under it."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from crisislab.core.errors import InputError, Problem, suggest

from .grids import Grid, Line, read_grids, text_of
from .headers import Wanted, matching
from .hints import Hints

SAMPLE = 100
"""The header is sought among this many lines at the top of the file."""


class Layout(NamedTuple):
    """A header and its rows, all of one width."""

    grid: Grid
    header_line: int
    headers: tuple[str, ...]
    rows: list[Line]


class _Candidate(NamedTuple):
    grid: Grid
    header: Line
    matches: int
    evenness: tuple[int, int]
    """The sampled lines that are as wide as the header, and that width."""


def find_layout(path: Path, wanted: Sequence[Wanted], hints: Hints) -> Layout:
    """The table whose header names the most of the wanted columns."""
    grids = _hinted(read_grids(path), hints)
    candidates = [c for grid in grids if (c := _candidate(grid, wanted, hints))]
    if not candidates:
        for grid in grids:
            list(grid.lines())  # A fault in the first line left no sample; this names it.
        raise InputError(Problem("The file holds no data.", file=str(path)))
    best = max(candidates, key=lambda each: (each.matches, each.evenness))
    rivals = [c.grid.name for c in candidates if c.grid.name and c.matches == best.matches]
    if len(rivals) > 1:
        problem = Problem("Several sheets could hold the data.", file=str(path))
        raise hints.doubt(problem, (f"sheet = {name}" for name in rivals))
    headers = [text_of(cell) for cell in best.header.cells]
    while not headers[-1]:
        headers.pop()
    rows = _rows(best.grid, best.header, len(headers))
    return Layout(best.grid, best.header.number, tuple(headers), rows)


def _hinted(grids: list[Grid], hints: Hints) -> list[Grid]:
    name = hints.get("sheet")
    if not name or not any(grid.name for grid in grids):
        return grids
    if named := [grid for grid in grids if grid.name.strip().casefold() == name.casefold()]:
        return named
    fix = suggest(name, (grid.name for grid in grids))
    raise InputError(Problem(f"There is no sheet {name!r}.", hints.place, fix, grids[0].file))


def _is_word(cell: object) -> bool:
    return isinstance(cell, str) and bool(re.match(r"[^\W\d]|#", cell))


def _candidate(grid: Grid, wanted: Sequence[Wanted], hints: Hints) -> _Candidate | None:
    sample = list(grid.lines(SAMPLE))
    if not sample:
        return None

    def merit(line: Line) -> tuple[int, int]:
        words = [str(cell) for cell in line.cells if _is_word(cell)]
        hinted = [text_of(c) for c in line.cells if text_of(c) in hints.given.values()]
        return sum(bool(matching(each, words + hinted, hints)) for each in wanted), len(words)

    header = max(sample, key=merit)
    width = len(header.cells)
    even = sum(len(line.cells) == width for line in sample) if width > 1 else 0
    return _Candidate(grid, header, merit(header)[0], (even, width))


def _rows(grid: Grid, header: Line, width: int) -> list[Line]:
    rows = [row for row in grid.lines() if row.number > header.number and row.cells != header.cells]
    while rows and width > 1 and _is_footnote(rows[-1]):
        rows.pop()
    if not rows:
        message = "There are no data under the header."
        raise InputError(Problem(message, file=grid.file, line=header.number))
    if grid.delimiter:
        _check_widths(grid, rows, width)
    for row in rows:
        row.cells[:] = row.cells[:width] + [""] * (width - len(row.cells))
    return rows


def _is_footnote(line: Line) -> bool:
    return _is_word(line.cells[0]) and all(cell == "" for cell in line.cells[1:])


def _check_widths(grid: Grid, rows: list[Line], width: int) -> None:
    """A cell too many or too few would shift the rest of its line into the wrong columns."""
    usual = max(width, Counter(len(row.cells) for row in rows).most_common(1)[0][0])
    for number, cells in rows:
        if len(cells) != usual or any(cells[width:]):
            message = f"The line has {len(cells)} cells, but the header has {width}."
            fix = (
                f'Put a value that contains {grid.delimiter!r} in "quotes", and name every column.'
            )
            if len(cells) < usual:
                fix = f"Keep the {grid.delimiter!r} around an empty cell, or delete the line."
            raise InputError(Problem(message, "", fix, grid.file, number))
