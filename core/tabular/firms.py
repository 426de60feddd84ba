"""A file of firms: one row for each, with what the market says of it."""

import os
from dataclasses import dataclass, replace

import numpy as np

from crisislab.core.numerics.arrays import Array
from crisislab.core.spec.data_fits import QUASI_MARKET

from .curves import read_curves, tenor
from .headers import DATE, Wanted, says
from .hints import Hints
from .reading import Figures, Reading
from .sheet import Sheet, read_sheet

MOST_FIRMS = 5000
MATURITIES = range(1, 11)
MOST_GROUPS = 12
"""A fit to the market's curves compares the mean curves of this many groups of firms."""
TYPICAL_VOLATILITY = (3, 110)
"""In percent a year. A daily volatility in percent must not pass for an annual fraction."""
AMOUNTS = {
    1e3: r"thousand|\b000s?\b|\bk\b",
    1e6: r"million|\b(m|mm|mn|mln)\b",
    1e9: r"billion|\b(b|bn|bln)\b",
}

_WANTED = (
    Wanted(
        "firm", ("name", "ticker", "company", "entity", "issuer", "obligor", "id"), required=False
    ),
    replace(DATE, required=False),
    Wanted(
        "leverage",
        ("lev", "leverage ratio", "quasi-market leverage", "market leverage"),
        required=False,
        cautions=(QUASI_MARKET,),
    ),
    Wanted("debt", ("total debt", "book debt"), required=False),
    Wanted(
        "equity",
        ("market cap", "market capitalization", "market capitalisation", "market equity"),
        required=False,
    ),
    Wanted(
        "equity_volatility", ("equity vol", "stock volatility", "volatility", "vol"), required=False
    ),
    *(
        tenor(years, *(("cds", "cds spread", "cds rate") if years == 5 else ()))
        for years in MATURITIES
    ),
    Wanted("weight", ("notional", "exposure"), required=False),
    Wanted("group", ("sector", "industry", "rating"), required=False),
)


@dataclass(frozen=True, eq=False)
class Firms:
    """Figures are fractions, and NaN where the file has none."""

    names: tuple[str, ...]
    leverage: Array
    volatility: Array
    """Of equity, annualised."""
    curves: dict[int, Array]
    """Annual CDS rates, by maturity in years."""
    weights: Array
    """They sum to one."""
    groups: tuple[str, ...]
    """Empty if the file has no such column."""
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    reading: Reading

    @property
    def cds(self) -> Array:
        """The five-year rates."""
        return self.curves.get(5, np.full(len(self.names), np.nan))

    def quoted(self, group: list[int], years: int) -> list[int]:
        """Those of these firms that have a rate at this maturity."""
        return [firm for firm in group if self.curves[years][firm] > 0]

    def by_rate(self) -> list[list[int]]:
        """The firms with a five-year rate in groups of equal size, from the tightest up."""
        quoted = np.flatnonzero(self.cds > 0)
        ordered = quoted[np.argsort(self.cds[quoted], kind="stable")]
        parts = np.array_split(ordered, min(MOST_GROUPS, max(len(ordered), 1)))
        return [part.tolist() for part in parts if len(part)]


def read_firms(path: str | os.PathLike[str], hints: Hints) -> Firms:
    """The firms of a file. A figure that no firm could have is left for the model to explain."""
    sheet = _latest(read_sheet(path, _WANTED, hints))
    if len(sheet) > MOST_FIRMS:
        raise sheet.fault(
            f"There are {len(sheet):,} firms; the limit is {MOST_FIRMS:,}.", "Split the file."
        )
    curves = {years: rates / 100 for years, rates in read_curves(sheet, MATURITIES).items()}
    if 5 not in curves and "leverage" not in sheet and not ("debt" in sheet and "equity" in sheet):
        fix = 'Add leverage, or debt and equity, or cds_5y; or give the hint "leverage = HEADER".'
        raise sheet.fault("There is nothing to match the firms on.", fix)
    volatility = np.full(len(sheet), np.nan)
    if "equity_volatility" in sheet:
        volatility = sheet.volatilities("equity_volatility", TYPICAL_VOLATILITY) / 100
    groups = tuple(text or "No group" for text in sheet.labels("group")) if "group" in sheet else ()
    names, leverage, weights = _names(sheet), _leverage(sheet), _weights(sheet)
    rates = {"equity_volatility": volatility, **{tenor(n).name: each for n, each in curves.items()}}
    shown = [Figures(n, sheet.origin(n), 100 * each) for n, each in rates.items() if n in sheet]
    if sources := [sheet.origin(n) for n in ("leverage", "debt", "equity") if n in sheet]:
        shown.insert(0, Figures("leverage", " and ".join(sources), 100 * leverage))
    shown.append(
        Figures("weight", sheet.origin("weight") if "weight" in sheet else "equal", 100 * weights)
    )
    reading = sheet.reading(shown, names)
    if unused := [sheet.headers[index] for index in sheet.left_over]:
        sheet.notes.append(f"Columns that were not used: {', '.join(unused)}.")
    notes = tuple(sheet.notes)
    return Firms(
        names, leverage, volatility, curves, weights, groups, notes, reading.warnings, reading
    )


def _latest(sheet: Sheet) -> Sheet:
    """A file with several dates for a firm gives only the last row of each."""
    if DATE.name not in sheet.positions or "firm" not in sheet:
        return sheet
    if len(set(sheet.labels("firm"))) == len(sheet):
        return sheet
    firms, dates = sheet.coded("firm")[0].astype(np.int64), sheet.dates()
    days = (dates - dates.min()).astype(np.int64)
    if not days.any():
        return sheet
    keys, fix = firms * (days.max() + 1) + days, "Keep one row for each firm and date."
    sheet.require_distinct(keys, np.arange(len(keys)), "repeats a date for this firm.", fix)
    order = np.argsort(keys)
    rows = np.sort(order[np.r_[np.diff(firms[order]) != 0, True]])
    latest, (first, last) = sheet.only(rows), (dates[rows].min(), dates[rows].max())
    note = f"The file has several dates for a firm, and each firm's last is read: {last}"
    if first < last:
        latest.warnings.append(f"{note} for some, but as early as {first} for others.")
    else:
        latest.notes.append(f"{note}.")
    return latest


def _amounts(sheet: Sheet, name: str) -> tuple[Array, float]:
    """The numbers, and the thousands, millions or billions that the header states; 0 if none."""
    scales = (scale for scale, pattern in AMOUNTS.items() if says(sheet.header(name), pattern))
    return sheet.numbers(name), next(scales, 0.0)


def _rates(sheet: Sheet, name: str, typical: tuple[float, float]) -> Array:
    return sheet.percentages(name, typical) / 100 if name in sheet else np.full(len(sheet), np.nan)


def _leverage(sheet: Sheet) -> Array:
    leverage = _rates(sheet, "leverage", (1.01, 100))
    if "debt" in sheet and "equity" in sheet:
        (debt, debt_scale), (equity, scale) = _amounts(sheet, "debt"), _amounts(sheet, "equity")
        if debt_scale and scale:
            debt = debt * debt_scale / scale
        elif debt_scale or scale:
            sheet.warnings.append(
                "Debt and equity are taken to be in one unit; only one states it."
            )
        with np.errstate(divide="ignore", invalid="ignore"):
            # A negative amount must not pass for a valid ratio.
            ratio = np.where((debt < 0) & (equity < 0), -1.0, debt / (debt + equity))
        return np.where(np.isnan(leverage), ratio, leverage)
    if "leverage" not in sheet and ("debt" in sheet or "equity" in sheet):
        sheet.notes.append(
            "Leverage needs both debt and equity, and the file has only one of them."
        )
    return leverage


def _names(sheet: Sheet) -> tuple[str, ...]:
    if "firm" not in sheet:
        sheet.notes.append("No column is headed firm, so the firms are named by their lines.")
    given = sheet.labels("firm") if "firm" in sheet else [""] * len(sheet)
    names: dict[str, None] = {}
    repeated = 0
    for name, line in zip(given, sheet.lines, strict=True):
        repeated += name in names
        distinct = name or f"Line {line}"
        while distinct in names:
            distinct = f"{distinct} (line {line})"
        names[distinct] = None
    if repeated:
        sheet.warnings.append(
            f"Rows that repeat an earlier name, and count as firms of their own: {repeated}."
        )
    return tuple(names)


def _weights(sheet: Sheet) -> Array:
    if "weight" not in sheet:
        return np.full(len(sheet), 1 / len(sheet))
    weights = sheet.numbers("weight")
    sheet.require(
        "weight", weights >= 0, "is not a weight.", "Give every firm a weight of 0 or more."
    )
    if not weights.any():
        raise sheet.fault("Every weight is zero.", "Give some firm a weight.", "weight")
    return weights / weights.sum()
