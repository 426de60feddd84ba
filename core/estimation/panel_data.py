"""Reading a firm-month panel, which may be unbalanced and have gaps."""

import os
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.spec.data_fits import Variable
from crisislab.core.tabular import DATE, Hints, Sheet, Wanted, read_sheet

FIRM = Wanted("firm", ("firm id", "id", "company", "name", "ticker", "permno", "gvkey", "issuer"))
FEWEST_MONTHS = 24
"""A shorter panel cannot show the serial dependence between months."""


@dataclass(frozen=True, eq=False)
class PanelData:
    """One entry for each firm-month."""

    firms: IntArray
    """Each observation's firm, numbered from 0."""
    months: IntArray
    """Each observation's month, counted from the panel's first."""
    values: Mapping[Variable, Array]
    """Each variable in percent, with NaN for a missing value."""
    notes: tuple[str, ...] = ()


def read_panel(
    path: str | os.PathLike[str], variables: Sequence[Variable], hints: Hints | None = None
) -> PanelData:
    """Read the variables that the file has. Raises `InputError` for any fault or doubt."""
    wanted = [Wanted(each.name, each.aliases, required=False) for each in variables]
    sheet = read_sheet(path, [FIRM, DATE, *wanted], hints)
    firms = np.unique([_identity(name) for name in sheet.texts(FIRM.name)], return_inverse=True)[1]
    dates = sheet.dates().astype("datetime64[M]")
    months = (dates - dates.min()).astype(np.int64)
    _check_months(sheet, firms, months)
    columns = {each: _rates(sheet, each) for each in variables if each.name in sheet}
    values = {each: rates for each, rates in columns.items() if not np.isnan(rates).all()}
    if not values:
        names = ", ".join(each.name for each in variables)
        fix = sheet.hints.advice(f"{variables[0].name} = HEADER")
        raise sheet.fault(f"There are no figures under any of the headers {names}.", fix)
    size = f"{len(sheet):,} firm-months of {firms.max() + 1:,} firms"
    note = f"The panel has {size}, from {dates.min()} to {dates.max()}."
    return PanelData(firms, months, values, (note, *sheet.notes))


def _identity(name: str) -> str:
    """A firm's identifier, normalised so that different spellings of it compare equal."""
    text = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
    number = re.fullmatch(r"0*(\d+)([.,]0)?", text)
    return number[1] if number else text


def _check_months(sheet: Sheet, firms: IntArray, months: IntArray) -> None:
    first = np.zeros(len(sheet), dtype=bool)
    first[np.unique(firms * (months.max() + 1) + months, return_index=True)[1]] = True
    message = "repeats a month for this firm."
    sheet.require(DATE.name, first, message, "Keep one row for each firm and month.")
    distinct = np.unique(months)
    if len(distinct) < FEWEST_MONTHS:
        message = f"The panel covers {len(distinct)} months."
        raise sheet.fault(message, f"At least {FEWEST_MONTHS} are needed.")
    if (step := np.diff(distinct).min()) > 1:
        raise sheet.fault(f"The dates are {step} months apart.", "Give monthly figures.")


def _rates(sheet: Sheet, variable: Variable) -> Array:
    rates = sheet.percentages(variable.name, variable.typical)
    allowed = variable.range
    fix = "Check the column's unit, and leave a cell empty for a missing value."
    inside = ~((rates < allowed.low) | (rates > allowed.high))
    sheet.require(variable.name, inside, f"is out of range: in percent it must be {allowed}.", fix)
    seen = rates[~np.isnan(rates)]
    header = sheet.headers[sheet.positions[variable.name]]
    if variable.market_sd and seen.size and seen.min() >= 0:
        fix = "Give net returns, such as 0.01 or 1%, not gross ones such as 1.01."
        raise sheet.fault("No return is negative.", fix, header)
    if seen.size and seen.min() == seen.max():
        fix = sheet.hints.advice(f"{variable.name} = none")
        raise sheet.fault("All its figures are the same, so it cannot be a target.", fix, header)
    return rates
