"""Bringing a table into the one shape that is read: a row for each firm and date, a column for
each variable. Files also come with dates across the page, long, or with a column for each firm."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from crisislab.core.errors import InputError, Problem, suggest
from crisislab.core.numerics.arrays import IntArray

from .cells import Cells, factorize, text_of
from .dates import is_date
from .headers import DATE, DATE_PARTS, Wanted, matching, split_header, stated_unit
from .hints import NO_COLUMN, Hints
from .layout import Layout
from .numbers import is_gap, read_number

FIRM = "firm"
TENOR = Wanted("tenor", ("maturity", "term", "tenor years", "maturity years"))
VARIABLE = Wanted("variable", ("series", "series id", "series name", "field", "item", "indicator"))
VALUE = Wanted("value", ("obs value", "observation", "data value"))
QUOTE = Wanted(
    "cds", ("spread", "par spread", "cds spread", "cds rate", "mid", "px last", "quote", "value")
)
SAMPLE = 200
MOST_SERIES = 2000
"""A long file may name this many variables or tenors."""


def reshaped(layout: Layout, wanted: Sequence[Wanted], hints: Hints) -> Layout:
    layout = _filtered(layout, wanted, hints)
    if layout.across:
        layout = _transposed(layout)
    by_name = {each.name: each for each in wanted}
    if DATE.name in by_name and not _found(layout, (DATE, *DATE_PARTS), hints):
        layout = _with_dates_named(layout)
    layout = _pivoted(layout, wanted, hints)
    if FIRM in by_name and _found(layout, (DATE, *DATE_PARTS), hints):
        layout = (
            layout if _found(layout, [by_name[FIRM]], hints) else _melted(layout, wanted, hints)
        )
    return layout


def _found(layout: Layout, wanted: Sequence[Wanted], hints: Hints) -> list[int]:
    return [at for each in wanted for at in matching(each, layout.headers, hints)[:1]]


def holds_numbers(cells: Cells) -> bool:
    """A column of single letters is one of labels, though each could be a code for a gap."""
    head = cells.head(SAMPLE)
    numbers = [read_number(cell) for cell in head if not is_gap(cell)]
    if not numbers and all(len(text := text_of(cell)) == 1 and text.isalpha() for cell in head):
        return False
    return all(each.point is not None or each.comma is not None for each in numbers)


def holds_dates(cells: Cells) -> bool:
    return all(is_date(text_of(cell)) for cell in cells.head(SAMPLE // 10))


def _filtered(layout: Layout, wanted: Sequence[Wanted], hints: Hints) -> Layout:
    """A hint such as `country = USA`, which names a header, keeps only the rows with that value."""
    names = {each.name.casefold() for each in wanted}
    for at, header in enumerate(layout.headers):
        if (
            (value := hints.get(header))
            and hints.is_filter(header)
            and header.casefold() not in names
        ):
            codes, texts = layout.columns[at].as_texts()
            rows = np.flatnonzero(
                np.array([t.casefold() == value.casefold() for t in texts])[codes]
            )
            if not len(rows):
                message = f"No row has {value!r} here, which a hint asks for."
                raise InputError(Problem(message, header, suggest(value, texts[:50]), layout.file))
            layout = layout.take(rows).noting(f"Only the rows whose {header} is {value} are read.")
    return layout


def require_distinct(
    layout: Layout, keys: IntArray, rows: IntArray, others: Sequence[int], hints: Hints
) -> None:
    """If one of the `others` columns tells apart rows that have one key, ask which to keep."""
    count, best = len(np.unique(keys)), None
    for at in others if count < len(keys) else ():
        codes, texts = layout.columns[at].as_texts()
        parts = len(np.unique(factorize(keys)[0] * len(texts) + codes[rows]))
        if parts > count and not holds_numbers(layout.columns[at]):
            count, best = parts, (layout.headers[at], texts, np.bincount(codes[rows]))
    if best:
        header, texts, sizes = best
        ranked = [texts[code] for code in np.argsort(-sizes, kind="stable") if texts[code]]
        message = "The file has several series, which this column tells apart. Which one is meant?"
        problem = Problem(message, header, file=layout.file, line=layout.header_line)
        raise hints.doubt(problem, (f"{header} = {text}" for text in ranked))


def _transposed(layout: Layout) -> Layout:
    """Each line becomes a column, headed by the words that tell it from the other lines."""
    dated = [at for at, header in enumerate(layout.headers) if is_date(header)]
    labels = [c for at, c in enumerate(layout.columns) if at not in dated and not holds_numbers(c)]
    labels = labels or [c for at, c in enumerate(layout.columns) if at not in dated]
    varying = [each for each in labels if len(each.as_texts()[1]) > 1]
    shared = " ".join(text_of(each[0]) for each in labels if each not in varying)
    found, heading = [], ""
    for row, line in enumerate(layout.lines.tolist()):
        label = " ".join(filter(None, (text_of(each[row]) for each in varying))) or shared
        cells = [layout.columns[at][row] for at in dated]
        if any(cell != "" for cell in cells):
            found.append(
                (label or f"line {line}", heading, line, Cells.of(cells, np.full(len(cells), line)))
            )
        else:
            heading = label.rstrip(":")
    names = [label for label, *_ in found]
    headers = [
        name
        if names.count(name) == 1
        else f"{name} [{', '.join(filter(None, (over, f'line {n}')))}]"
        for name, over, n, _ in found
    ]
    dates = Cells.of((layout.headers[at] for at in dated), np.full(len(dated), layout.header_line))
    return replace(
        layout.noting("The dates run across the page, so each line is read as a series."),
        headers=(DATE.name, *headers),
        columns=[dates, *(cells for *_, cells in found)],
        title=f"{layout.title} {shared}",
        across=False,
    )


def _with_dates_named(layout: Layout) -> Layout:
    """The first column that holds anything is the dates, if it has no header and holds dates."""
    at = next((at for at, c in enumerate(layout.columns) if any(c.head(SAMPLE))), 0)
    if layout.headers[at] or not holds_dates(layout.columns[at]):
        return layout
    return replace(layout, headers=(*layout.headers[:at], DATE.name, *layout.headers[at + 1 :]))


def _tenor_header(text: str, unit: str) -> str:
    found = re.fullmatch(r"(\d+\.?\d*)\s*-?\s*(y|yrs?|years?|m|mo|months?)?", text.casefold())
    if not found:
        return f"tenor {text}"
    years = float(found[1]) / (12 if (found[2] or "y").startswith("m") else 1)
    return f"cds_{years:g}y{unit}" if years.is_integer() else f"tenor {text}"


def _pivoted(layout: Layout, wanted: Sequence[Wanted], hints: Hints) -> Layout:
    """A long table, with a row for each tenor or variable, gets a column for each instead."""
    plain, is_credit = Hints(), any(each.name.startswith("cds") for each in wanted)
    is_curve = is_credit and len(pair := _found(layout, (TENOR, QUOTE), plain)) == 2
    if not is_curve and len(pair := _found(layout, (VARIABLE, VALUE), plain)) < 2:
        return layout
    if NO_COLUMN in (hints.get(layout.headers[pair[0]]), hints.get(QUOTE.name) * is_curve):
        return layout
    (codes, names), values = layout.columns[pair[0]].as_texts(), layout.columns[pair[1]]
    if len(names) > MOST_SERIES:
        return layout
    keyed = _found(layout, [w for w in wanted if w.name == FIRM] + [DATE, *DATE_PARTS], hints)
    keys = np.zeros(len(codes), int)
    for own, texts in (layout.columns[at].as_texts() for at in keyed):
        keys = factorize(keys * len(texts) + own)[0]
    unit = f" ({unit})" if (unit := stated_unit(layout.headers[pair[1]])) else ""
    titles = [_tenor_header(name, unit) if is_curve else name + unit for name in names]
    merged, headers = factorize(np.array(titles))
    places = np.full((len(headers), keys.max() + 1), -1)
    places[merged[codes], keys] = np.arange(len(keys))
    others = [at for at in range(len(layout.headers)) if at not in pair]
    if np.sum(places >= 0) < len(keys):
        cells, every = keys * len(headers) + merged[codes], np.arange(len(keys))
        require_distinct(layout, cells, every, [at for at in others if at not in keyed], hints)
        line = int(layout.lines[np.setdiff1d(every, places)[0]])
        message, fix = "A later line repeats this one's firm, date and name.", "Keep one of them."
        raise InputError(Problem(message, layout.headers[pair[0]], fix, layout.file, line))
    return replace(
        layout.noting(f"The rows for each {layout.headers[pair[0]]} are read as a column."),
        headers=(*(layout.headers[at] for at in others), *headers.tolist()),
        columns=[
            *(_first_filled(layout.columns[at], keys) for at in others),
            *map(values.take, places),
        ],
    )


def _first_filled(cells: Cells, keys: IntArray) -> Cells:
    """For each key, the first of its cells that is not empty."""
    filled = np.array([*(not is_gap(cell) for cell in cells.distinct), True])[cells.codes]
    if cells.plain is not None:
        filled &= (cells.codes >= 0) | ~np.isnan(cells.plain)
    rows = np.empty(keys.max() + 1, int)
    for candidates in (np.arange(len(keys)), np.flatnonzero(filled)):
        rows[keys[candidates[::-1]]] = candidates[::-1]
    return cells.take(rows)


def _melted(layout: Layout, wanted: Sequence[Wanted], hints: Hints) -> Layout:
    """A table with a column for each firm, or for each firm and variable, gets a row for each."""
    keys = {FIRM, DATE.name, *(part.name for part in DATE_PARTS)}
    variables, shared = [w for w in wanted if w.name not in keys], _found(layout, wanted, hints)
    rest = [at for at, header in enumerate(layout.headers) if header and at not in shared]
    if (
        len(rest) < 2
        or hints.get(FIRM)
        or not all(holds_numbers(layout.columns[at]) for at in rest)
    ):
        return layout
    if given := hints.get("values"):
        parts = {at: (layout.headers[at], given) for at in rest}
    else:
        parts = {at: each for at in rest if (each := split_header(layout.headers[at], variables))}
    firms = list(dict.fromkeys(firm for firm, _ in parts.values()))
    if len(firms) < 2:
        if not next(w for w in wanted if w.name == FIRM).required or _found(
            layout, variables, hints
        ):
            return layout
        message = "No column is headed firm. If each column is a firm, what are its figures?"
        problem = Problem(message, fix=f'Or give "{FIRM} = HEADER".', file=layout.file)
        raise hints.doubt(problem, (f"values = {each.name}" for each in variables))
    count, where = len(layout.lines), {part: at for at, part in parts.items()}
    if len(where) < len(parts):
        message = "Two columns are for the same firm and variable."
        raise InputError(
            Problem(message, fix="Keep one.", file=layout.file, line=layout.header_line)
        )
    headers, columns = (
        [FIRM],
        [Cells(np.arange(len(firms)).repeat(count), firms, np.tile(layout.lines, len(firms)))],
    )
    for at in shared:
        headers.append(layout.headers[at])
        columns.append(layout.columns[at].take(np.tile(np.arange(count), len(firms))))
    blank = layout.columns[0].take(np.full(count, -1))
    for name in dict.fromkeys(name for _, name in parts.values()):
        own = [where.get((firm, name)) for firm in firms]
        headers.append(name + _one_unit(layout, [at for at in own if at is not None]))
        columns.append(Cells.joined([blank if at is None else layout.columns[at] for at in own]))
    unused = ", ".join(layout.headers[at] for at in rest if at not in parts)
    note = f"Each of {len(firms):,} firms has its own columns." + f" Not used: {unused}." * bool(
        unused
    )
    return replace(layout.noting(note), headers=tuple(headers), columns=columns)


def _one_unit(layout: Layout, places: list[int]) -> str:
    units = {stated_unit(layout.headers[at]) for at in places}
    if len(units) > 1:
        message, fix = "The firms' columns do not all state one unit.", "Give them all the same."
        raise InputError(Problem(message, layout.headers[places[0]], fix, layout.file))
    return f" ({unit})" if (unit := units.pop()) else ""
