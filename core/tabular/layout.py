"""Finding the table in a file: its sheet or delimiter, its header, and the lines under it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from crisislab.core.errors import InputError, Problem, suggest
from crisislab.core.files import as_text
from crisislab.core.numerics.arrays import IntArray

from . import bulk
from .cells import Cells
from .containers import unpacked
from .frames import frame_format, read_frame
from .grids import Grid, Line, text_grids
from .header_rows import Header, find_header, is_word
from .headers import Wanted
from .hints import Hints
from .workbooks import is_workbook, worksheets

SAMPLE = 100
"""The header is sought among this many lines at the top of the file."""
LARGE_TEXT = 2**21
"""A text file of more bytes than this is parsed in bulk."""
TOP = 2**18
"""This many bytes at the top of such a file show its layout."""
LARGEST_IRREGULAR = 2**26
"""Beyond this size, a file that cannot be parsed in bulk would take gigabytes line by line."""
DELIMITER_NAMES = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "vertical bars"}


@dataclass(frozen=True, eq=False)
class Layout:
    """Headers, and the columns under them."""

    file: str
    format: str
    """In words."""
    header_line: int
    headers: tuple[str, ...]
    columns: Sequence[Cells]
    delimiter: str = ""
    title: str = ""
    """The text above the header."""
    across: bool = False
    """Whether the headers are dates."""
    notes: tuple[str, ...] = ()

    @property
    def lines(self) -> IntArray:
        return self.columns[0].lines

    def take(self, rows: IntArray) -> "Layout":
        return replace(self, columns=[each.take(rows) for each in self.columns])

    def noting(self, note: str) -> "Layout":
        return replace(self, notes=(*self.notes, note))


class _Candidate(NamedTuple):
    grid: Grid
    header: Header
    evenness: tuple[int, int]
    """The sampled lines that are as wide as the header, and that width."""


def find_layout(
    path: Path, wanted: Sequence[Wanted], hints: Hints, *, top_only: bool = False
) -> Layout:
    """The table whose header names the most of the wanted columns. The content tells the format."""
    content, file = unpacked(path, hints), str(path)
    if format := frame_format(content):
        headers, columns = read_frame(content, file)
        if not (columns and len(columns[0])):
            raise InputError(Problem("The file holds no data.", file=file))
        return Layout(file, f"in {format} format", 1, headers, columns)
    if is_workbook(content):
        return _line_by_line(
            _best(_hinted(list(worksheets(content, file)), hints), wanted, hints, file)
        )
    if len(content) <= LARGE_TEXT:
        return _line_by_line(_best(text_grids(content, path), wanted, hints, file))
    if b"\0" in content[:TOP] or b"\n" not in content[:TOP]:  # UTF-16, or an old Mac's line ends.
        content = as_text(content, path).content.encode()
    top = content[: content.rfind(b"\n", 0, TOP) + 1]
    best = _best(text_grids(top, path), wanted, hints, file)
    sample = _rows(best.grid.lines(10 * SAMPLE), best)
    if top_only:
        return _layout(best, _columns(sample, best))
    delimiter, mark = best.grid.delimiter, hints.get("decimal")
    parsed = bulk.read_rows(content, delimiter, sample, mark, best.header.line)
    if parsed and not any(any(each.as_texts()[1]) for each in parsed[len(best.header.cells) :]):
        return _layout(best, parsed)
    (whole,) = (grid for grid in text_grids(content, path) if grid.delimiter == delimiter)
    if len(content) > LARGEST_IRREGULAR:
        rows = (row for row in whole.lines() if row.number >= sample[0].number)
        _check_widths(whole, rows, len(sample[0].cells), len(sample[0].cells))
        message = "Some lines of this large file are not like the others."
        raise InputError(Problem(message, fix="Save it again as plain CSV.", file=file))
    return _line_by_line(best._replace(grid=whole))


def _best(grids: Sequence[Grid], wanted: Sequence[Wanted], hints: Hints, file: str) -> _Candidate:
    candidates = [c for grid in grids if (c := _candidate(grid, wanted, hints))]
    if not candidates:
        for grid in grids:
            list(grid.lines())  # A fault in the first line left no sample; this names it.
        raise InputError(Problem("The file holds no data.", file=file))
    best = max(candidates, key=lambda each: (each.header.matches, each.evenness))
    most = best.header.matches
    rivals = [c.grid.name for c in candidates if c.grid.name and c.header.matches == most]
    if len(rivals) > 1:
        problem = Problem("Several sheets could hold the data.", file=file)
        raise hints.doubt(problem, (f"sheet = {name}" for name in rivals))
    return best


def _hinted(grids: list[Grid], hints: Hints) -> list[Grid]:
    name = hints.get("sheet")
    if not name or not any(grid.name for grid in grids):
        return grids
    if named := [grid for grid in grids if grid.name.strip().casefold() == name.casefold()]:
        return named
    fix = suggest(name, (grid.name for grid in grids))
    raise InputError(Problem(f"There is no sheet {name!r}.", hints.place, fix, grids[0].file))


def _candidate(grid: Grid, wanted: Sequence[Wanted], hints: Hints) -> _Candidate | None:
    sample = list(grid.lines(SAMPLE))
    if not sample:
        return None
    header = find_header(sample, wanted, hints)
    width = len(header.line.cells)
    even = sum(len(line.cells) == width for line in sample) if width > 1 else 0
    while len(header.cells) > 1 and not header.cells[-1]:
        header.cells.pop()
    return _Candidate(grid, header, (even, width))


def _line_by_line(best: _Candidate) -> Layout:
    return _layout(best, _columns(_rows(best.grid.lines(), best), best))


def _layout(best: _Candidate, columns: list[Cells]) -> Layout:
    grid, header = best.grid, best.header
    format = f"text, separated by {DELIMITER_NAMES.get(grid.delimiter)}"
    stacked = header.last > header.line.number
    return Layout(
        grid.file,
        format if grid.delimiter else f"the sheet {grid.name} of a workbook",
        header.line.number,
        tuple(header.cells),
        columns[: len(header.cells)],
        grid.delimiter,
        header.title,
        header.across,
        (f"The header is read down to line {header.last}.",) * stacked,
    )


def _rows(lines: Iterable[Line], best: _Candidate) -> list[Line]:
    grid, header = best.grid, best.header
    rows = [row for row in lines if row.number > header.last and row.cells != header.line.cells]
    width = len(header.cells)
    while rows and width > 1 and _is_footnote(rows[-1]):
        rows.pop()
    if not rows:
        message = "There are no data under the header."
        raise InputError(Problem(message, file=grid.file, line=header.line.number))
    if grid.delimiter:
        # In a table with dates across, a line may be only a heading over others.
        checked = [row for row in rows if not (header.across and not any(row.cells[2:]))] or rows
        usual = max(width, Counter(len(row.cells) for row in checked).most_common(1)[0][0])
        _check_widths(grid, checked, width, usual)
    return rows


def _columns(rows: list[Line], best: _Candidate) -> list[Cells]:
    lines = np.array([row.number for row in rows])
    return [
        Cells.of((row.cells[at] if at < len(row.cells) else "" for row in rows), lines)
        for at in range(len(best.header.cells))
    ]


def _is_footnote(line: Line) -> bool:
    return is_word(line.cells[0]) and all(cell == "" for cell in line.cells[1:])


def _check_widths(grid: Grid, rows: Iterable[Line], width: int, usual: int) -> None:
    """A cell too many or too few would shift the rest of its line into the wrong columns."""
    for number, cells in rows:
        if len(cells) != usual or any(cells[width:]):
            message = f"The line has {len(cells)} cells, but the header has {width}."
            fix = (
                f'Put a value that contains {grid.delimiter!r} in "quotes", and name every column.'
            )
            if len(cells) < usual:
                fix = f"Keep the {grid.delimiter!r} around an empty cell, or delete the line."
            raise InputError(Problem(message, "", fix, grid.file, number))
