"""Columns of CDS rates at several maturities, which share one unit."""

from collections.abc import Iterable

from crisislab.core.numerics.arrays import Array

from .headers import Wanted, stated_unit
from .hints import UNITS
from .sheet import Sheet
from .units import median_size

TYPICAL = (0.02, 25)
"""In percent, the range of the median five-year rate in any real file."""
ANY = (0, 1000)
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
    sheet.percentages(anchor, TYPICAL)
    scale, curves = UNITS[sheet.units[anchor]], {}
    for years, name in names.items():
        numbers, notes = sheet.numbers(name), len(sheet.notes)
        expected = scale * median_size(numbers)
        is_stated = sheet.given_unit(name) or stated_unit(sheet.header(name))
        curves[years] = sheet.percentages(name, ANY if is_stated else (expected / 2, expected * 2))
        del sheet.notes[notes:]
    return curves
