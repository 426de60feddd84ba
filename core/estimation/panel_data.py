"""Reading a firm-month panel, which may be unbalanced and have gaps."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.spec.data_fits import Variable
from crisislab.core.tabular import DATE, Hints, Sheet, Wanted, read_sheet
from crisislab.core.tabular.monthly import FirmMonths
from crisislab.core.tabular.reading import Figures, Reading

from .excess_returns import RISKLESS, excess_returns, raw_column

FIRM = Wanted(
    "firm",
    ("firm id", "id", "company", "name", "ticker", "permno", "gvkey", "issuer", "redcode"),
)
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
    warnings: tuple[str, ...] = ()
    reading: Reading | None = None


def read_panel(
    path: str | os.PathLike[str], variables: Sequence[Variable], hints: Hints | None = None
) -> PanelData:
    """Read the variables that the file has. Raises `InputError` for any fault or doubt."""
    wanted = [Wanted(v.name, v.aliases, required=False, cautions=v.cautions) for v in variables]
    wanted += [column for each in variables if each.raw for column in (raw_column(each), RISKLESS)]
    sheet = read_sheet(path, [FIRM, DATE, *wanted], hints)
    panel = FirmMonths.of(sheet)
    dates = panel.dates.astype("datetime64[M]")
    months = (dates - dates.min()).astype(np.int64)
    _check_months(sheet, months)
    found = {each: figures for each in variables if (figures := _figures(sheet, panel, each))}
    if not found:
        names = ", ".join(each.name for each in variables)
        fix = sheet.hints.advice(f"{variables[0].name} = HEADER")
        raise sheet.fault(f"There are no figures under any of the headers {names}.", fix)
    size = f"{len(months):,} firm-months of {len(panel.names):,} firms"
    sheet.notes.insert(0, f"The panel has {size}, from {dates.min()} to {dates.max()}.")
    reading = sheet.reading(list(found.values()), panel.labels, dates)
    values = {each: figures.values for each, figures in found.items()}
    return PanelData(panel.firms, months, values, reading.notes, reading.warnings, reading)


def _check_months(sheet: Sheet, months: IntArray) -> None:
    distinct = np.unique(months)
    if len(distinct) < FEWEST_MONTHS:
        message = f"The panel covers {len(distinct)} months."
        raise sheet.fault(message, f"At least {FEWEST_MONTHS} are needed.")
    if (step := np.diff(distinct).min()) > 1:
        raise sheet.fault(f"The dates are {step} months apart.", "Give monthly figures.")


def _figures(sheet: Sheet, panel: FirmMonths, variable: Variable) -> Figures | None:
    """The variable in each firm-month; None if the file has no figure of it."""

    def checked(name: str, typical: tuple[float, float]) -> Array:
        rates, allowed = sheet.percentages(name, typical), variable.range
        fix = "Check the column's unit, and leave a cell empty for a missing value."
        inside = ~((rates < allowed.low) | (rates > allowed.high))
        sheet.require(name, inside, f"is out of range: in percent it must be {allowed}.", fix)
        low, high = np.fmin.reduce(rates), np.fmax.reduce(rates)
        if variable.market_sd and low >= 0:
            fix = "Give net returns, such as 0.01 or 1%, not gross ones such as 1.01."
            raise sheet.fault("No return is negative.", fix, sheet.header(name))
        if low == high:
            message = "All its figures are the same, so it cannot be a target."
            raise sheet.fault(message, sheet.hints.advice(f"{name} = none"), sheet.header(name))
        return rates

    if variable.market_sd:
        figures = excess_returns(sheet, panel, variable, checked)
    elif variable.name in sheet:
        values = panel.last(checked(variable.name, variable.typical))
        figures = Figures(variable.name, sheet.origin(variable.name), values)
    else:
        return None
    return None if figures is None or np.isnan(figures.values).all() else figures
