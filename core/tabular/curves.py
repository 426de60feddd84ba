"""Columns of CDS rates at several maturities, which share one unit."""

from collections.abc import Iterable

import numpy as np

from crisislab.core.numerics.arrays import Array

from .headers import Wanted
from .sheet import Sheet

TYPICAL = (0.1, 25)
"""In percent, the range of the median five-year rate in any real file."""
FORMS = (
    *("cds{n}", "cds {n}yr", "cds {n} year", "{n}y cds", "{n} year cds"),
    *("{n}y", "{n}yr", "{n} year", "spread{n}y", "spread{n}"),
)


def tenor(years: int, *aliases: str) -> Wanted:
    """The optional column `cds_5y`, or that of another maturity."""
    forms = (form.format(n=years) for form in FORMS)
    return Wanted(f"cds_{years}y", (*forms, *aliases), required=False)


def read_curves(sheet: Sheet, maturities: Iterable[int]) -> dict[int, Array]:
    """The rates in percent at each of these maturities that the sheet has.

    A short rate may be a hundredth of a long one, so its own size is no guide to its unit. The
    column nearest five years settles the unit of those that state none.
    """
    names = {years: name for years in maturities if (name := tenor(years).name) in sheet}
    if not names:
        return {}
    anchor = names[min(names, key=lambda years: (abs(years - 5), -years))]
    scale = _size(sheet.percentages(anchor, TYPICAL)) / _size(sheet.numbers(anchor))
    notes, curves = list(sheet.notes), {}
    for years, name in names.items():
        expected = scale * _size(sheet.numbers(name))
        curves[years] = sheet.percentages(name, (expected / 2, expected * 2))
    sheet.notes[:] = notes
    return curves


def _size(numbers: Array) -> float:
    sizes = np.abs(numbers[np.nan_to_num(numbers) != 0])
    return float(np.median(sizes)) if sizes.size else 1.0
