"""Reading a user's panel of CDS spreads, one row for each firm and month."""

from dataclasses import dataclass

import numpy as np

from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.spec.parameters import Values
from crisislab.core.tabular import DATE, Hints, Sheet, Wanted, read_sheet
from crisislab.core.tabular.columns import Dates
from crisislab.core.tabular.curves import read_curves, tenor

MATURITIES = (1, 2, 3, 5, 7, 10)
"""A panel may quote CDS spreads at these maturities, in years."""
FEWEST_MATURITIES = 5
"""With equity volatility, this many spreads give one more moment than there are parameters."""
MOST_FIRMS = 2000
"""The limit is forty times the paper's sample; each firm takes seconds to fit."""
MOST_MONTHS = 1200

_CDS = {years: tenor(years) for years in MATURITIES}
_WANTED = (
    DATE,
    Wanted("firm", ("ticker", "name", "company", "entity", "id", "gvkey"), required=False),
    Wanted("rating", ("credit rating",), required=False),
    *_CDS.values(),
    Wanted("equity_volatility", ("equity vol", "realized volatility", "volatility", "vol")),
    Wanted("leverage", ("leverage ratio", "lev")),
    Wanted("payout", ("payout ratio", "asset payout"), required=False),
    Wanted("rate", ("riskless rate", "risk free rate", "interest rate", "rf"), required=False),
    Wanted("recovery", ("recovery rate",), required=False),
)


@dataclass(frozen=True)
class _ColumnRule:
    """A column's typical median in percent, its allowed range, and the key used if it is absent."""

    typical: tuple[float, float]
    allowed: tuple[float, float]
    fallback: str = ""


_CDS_ALLOWED = (0, 10)
_RULES = {
    "equity_volatility": _ColumnRule((3, 250), (0.005, 10)),
    "leverage": _ColumnRule((1.01, 100), (0.001, 0.999)),
    "payout": _ColumnRule((0.15, 14), (-0.1, 0.5), "firm.payout"),
    "rate": _ColumnRule((0.1, 20), (-0.05, 0.5), "market.rate"),
    "recovery": _ColumnRule((1.01, 100), (0, 0.999), "debt.recovery"),
}


@dataclass(frozen=True, eq=False)
class History:
    """One firm's complete months, in order. All figures are fractions, and rates are annual."""

    name: str
    rating: str
    """The firm's last rating; empty if the file has none."""
    dates: Dates
    maturities: IntArray
    cds: Array
    """Shape (months, maturities)."""
    equity_volatility: Array
    leverage: Array
    payout: Array
    rate: Array
    recovery: Array

    @property
    def observed(self) -> Array:
        """What the model is to match, shape (months, maturities + 1): spreads, then volatility."""
        return np.column_stack([self.cds, self.equity_volatility])


@dataclass(frozen=True)
class Panel:
    firms: tuple[History, ...]
    notes: tuple[str, ...]
    """How the file was read."""


def read_panel(values: Values) -> Panel:
    """The panel that the scenario names. A month with a gap in any column is left out."""
    hints = Hints.parse(values.text("data.hints"), "data.hints")
    sheet = read_sheet(values.text("data.panel"), _WANTED, hints)
    maturities, cds = _spreads(sheet)
    columns = {name: _column(sheet, name, rule, values) for name, rule in _RULES.items()}
    complete = ~np.isnan(np.column_stack([cds, *columns.values()])).any(axis=1)
    if not complete.any():
        raise sheet.fault("No row has all its figures.", "Fill the gaps, or drop an empty column.")
    if not complete.all():
        sheet.notes.append(f"Rows left out for a gap: {np.sum(~complete)} of {len(sheet)}.")
    dates = sheet.dates()
    ratings = sheet.texts("rating") if "rating" in sheet else [""] * len(sheet)
    firms = []
    for name, every in _rows_by_firm(sheet, dates).items():
        if len(rows := every[complete[every]]):
            figures = {key: column[rows] for key, column in columns.items()}
            rating = ratings[rows[-1]]
            firms.append(History(name, rating, dates[rows], maturities, cds[rows], **figures))
        else:
            sheet.notes.append(f"{name} has no row without a gap.")
    return Panel(tuple(firms), tuple(sheet.notes))


def _spreads(sheet: Sheet) -> tuple[IntArray, Array]:
    """The maturities found, and their spreads."""
    names = {years: wanted.name for years, wanted in _CDS.items() if wanted.name in sheet}
    if len(names) < FEWEST_MATURITIES:
        message = (
            f"The fit needs CDS spreads of {FEWEST_MATURITIES} maturities; found {len(names)}."
        )
        missing = ", ".join(wanted.name for years, wanted in _CDS.items() if years not in names)
        raise sheet.fault(message, f"Add columns from among: {missing}.")
    curves = read_curves(sheet, names)
    columns = [
        _checked(sheet, names[years], rates, _CDS_ALLOWED) for years, rates in curves.items()
    ]
    return np.array(list(names)), np.column_stack(columns)


def _column(sheet: Sheet, name: str, rule: _ColumnRule, values: Values) -> Array:
    if name in sheet:
        return _checked(sheet, name, sheet.percentages(name, rule.typical), rule.allowed)
    value = values.number(rule.fallback)
    sheet.notes.append(f"There is no {name} column, so {rule.fallback} = {value:g} is used.")
    return np.full(len(sheet), value)


def _checked(sheet: Sheet, name: str, percent: Array, allowed: tuple[float, float]) -> Array:
    fractions, (low, high) = percent / 100, allowed
    message = f"is not between {100 * low:g}% and {100 * high:g}%."
    fix = "Correct it, or leave the cell empty to drop the month."
    sheet.require(name, ~((fractions < low) | (fractions > high)), message, fix)
    return fractions


def _rows_by_firm(sheet: Sheet, dates: Dates) -> dict[str, IntArray]:
    """Each firm's rows in order of time, the firms in the file's order."""
    names = sheet.texts("firm") if "firm" in sheet else ["Firm"] * len(sheet)
    months = dates.astype("datetime64[M]").tolist()
    firms: dict[str, dict[object, int]] = {}
    first = [
        firms.setdefault(name, {}).setdefault(month, row) == row
        for row, (name, month) in enumerate(zip(names, months, strict=True))
    ]
    fix = "Keep one row for each firm and month, and name the firms in a column headed firm."
    sheet.require(DATE.name, np.array(first), "is in a month that this firm has already.", fix)
    if len(firms) > MOST_FIRMS:
        raise sheet.fault(f"There are {len(firms):,} firms; the limit is {MOST_FIRMS:,}.")
    if max(map(len, firms.values())) > MOST_MONTHS:
        raise sheet.fault(f"A firm has more than the limit of {MOST_MONTHS:,} months.")
    rows = {name: np.array(list(by_month.values())) for name, by_month in firms.items()}
    return {name: each[np.argsort(dates[each])] for name, each in rows.items()}
