"""Reading a user's panel of CDS spreads, with a row for each firm and month or day."""

from dataclasses import dataclass

import numpy as np

from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.spec.data_fits import QUASI_MARKET
from crisislab.core.spec.parameters import Values
from crisislab.core.tabular import DATE, Hints, Sheet, Wanted, read_sheet
from crisislab.core.tabular.columns import Dates
from crisislab.core.tabular.curves import read_curves, tenor
from crisislab.core.tabular.headers import stated_unit
from crisislab.core.tabular.monthly import FirmMonths
from crisislab.core.tabular.reading import Figures, Reading
from crisislab.core.tabular.units import Scale, median_size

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
    Wanted(
        "firm", ("ticker", "name", "company", "entity", "id", "gvkey", "permno"), required=False
    ),
    Wanted("rating", ("credit rating",), required=False),
    *_CDS.values(),
    Wanted("equity_volatility", ("equity vol", "realized volatility", "volatility", "vol")),
    Wanted("leverage", ("leverage ratio", "lev", "market leverage"), cautions=(QUASI_MARKET,)),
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
_EARNINGS_PAYOUT = (0.15, 1.0)
"""A payout of this size may be a share of earnings, where the model's is a share of assets."""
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
    reading: Reading
    """How the file was read."""


def read_panel(values: Values, hints: Hints | None = None) -> Panel:
    """The panel that the scenario names. A month with a gap in any column is left out."""
    hints = hints or Hints.parse(values.text("data.hints"), "data.hints")
    sheet = read_sheet(values.text("data.panel"), _WANTED, hints)
    months = _firm_months(sheet)
    maturities, quotes = _spreads(sheet)
    cds = np.column_stack([months.last(each) for each in quotes.T])
    columns = {name: months.last(_column(sheet, name, _RULES[name], values)) for name in _RULES}
    complete = ~np.isnan(np.column_stack([cds, *columns.values()])).any(axis=1)
    if not complete.any():
        raise sheet.fault("No row has all its figures.", "Fill the gaps, or drop an empty column.")
    if not complete.all():
        sheet.notes.append(f"Rows left out for a gap: {np.sum(~complete)} of {len(complete)}.")
    ratings = _ratings(sheet, months)
    firms = []
    for firm, name in enumerate(months.names):
        if len(rows := np.flatnonzero(complete & (months.firms == firm))):
            figures = {key: column[rows] for key, column in columns.items()}
            rating, dates = ratings[rows[-1]], months.dates[rows]
            firms.append(History(name, rating, dates, maturities, cds[rows], **figures))
        else:
            sheet.notes.append(f"{name} has no row without a gap.")
    read = {_CDS[years].name: each for years, each in zip(maturities, cds.T, strict=True)} | columns
    shown = [Figures(n, sheet.origin(n), 100 * each) for n, each in read.items() if n in sheet]
    dates = months.dates.astype("datetime64[M]")
    return Panel(tuple(firms), sheet.reading(shown, months.labels, dates))


def reading(values: Values, hints: Hints) -> Reading:
    return read_panel(values, hints).reading


def _firm_months(sheet: Sheet) -> FirmMonths:
    months = FirmMonths.of(sheet)
    if (firms := len(months.names)) > MOST_FIRMS:
        raise sheet.fault(f"There are {firms:,} firms; the limit is {MOST_FIRMS:,}.")
    if np.bincount(months.firms).max() > MOST_MONTHS:
        raise sheet.fault(f"A firm has more than the limit of {MOST_MONTHS:,} months.")
    return months


def _ratings(sheet: Sheet, months: FirmMonths) -> list[str]:
    if "rating" not in sheet:
        return [""] * len(months.firms)
    codes, texts = sheet.coded("rating")
    return [texts[int(code)] for code in months.last(codes.astype(float))]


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
        return _checked(sheet, name, _percentages(sheet, name, rule), rule.allowed)
    value = values.number(rule.fallback)
    sheet.notes.append(f"There is no {name} column, so {rule.fallback} = {value:g} is used.")
    return np.full(len(sheet), value)


def _percentages(sheet: Sheet, name: str, rule: _ColumnRule) -> Array:
    if name == "rate":
        return sheet.riskless_rates(name, Scale("annual", "percent"), ("annual", "monthly"))
    if name == "equity_volatility":
        return sheet.volatilities(name, rule.typical)
    header, size = sheet.header(name), median_size(sheet.numbers(name))
    is_stated = sheet.given_unit(name) or stated_unit(header)
    if name == "payout" and not is_stated and _EARNINGS_PAYOUT[0] <= size <= _EARNINGS_PAYOUT[1]:
        message = (
            f"Is this {size:.2g}% of assets a year? If it is {size:.0%} of earnings, the model "
            "cannot use it."
        )
        (problem,) = sheet.fault(message, header=header).problems
        raise sheet.hints.doubt(problem, ("payout = none", "payout.unit = percent"))
    return sheet.percentages(name, rule.typical)


def _checked(sheet: Sheet, name: str, percent: Array, allowed: tuple[float, float]) -> Array:
    fractions, (low, high) = percent / 100, allowed
    message = f"is not between {100 * low:g}% and {100 * high:g}%."
    fix = "Correct it, or leave the cell empty to drop the month."
    sheet.require(name, ~((fractions < low) | (fractions > high)), message, fix)
    return fractions
