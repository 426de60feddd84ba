"""A file of firms: one row for each, with what the market says of it."""

import os
from dataclasses import dataclass

import numpy as np

from crisislab.core.numerics.arrays import Array

from .curves import read_curves, tenor
from .headers import Wanted
from .hints import Hints
from .sheet import Sheet, read_sheet

MOST_FIRMS = 5000
MATURITIES = range(1, 11)
MOST_GROUPS = 12
"""A fit to the market's curves compares the mean curves of this many groups of firms."""

_WANTED = (
    Wanted(
        "firm", ("name", "ticker", "company", "entity", "issuer", "obligor", "id"), required=False
    ),
    Wanted("leverage", ("lev", "leverage ratio", "quasi-market leverage"), required=False),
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
    warnings: tuple[str, ...] = ()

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
    sheet = read_sheet(path, _WANTED, hints)
    if len(sheet) > MOST_FIRMS:
        raise sheet.fault(
            f"There are {len(sheet):,} firms; the limit is {MOST_FIRMS:,}.", "Split the file."
        )
    curves = {years: rates / 100 for years, rates in read_curves(sheet, MATURITIES).items()}
    if 5 not in curves and "leverage" not in sheet and not ("debt" in sheet and "equity" in sheet):
        fix = 'Add leverage, or debt and equity, or cds_5y; or give the hint "leverage = HEADER".'
        raise sheet.fault("There is nothing to match the firms on.", fix)
    volatility = _rates(sheet, "equity_volatility", (3, 250))
    groups = tuple(text or "No group" for text in sheet.labels("group")) if "group" in sheet else ()
    figures = _names(sheet), _leverage(sheet), volatility, curves, _weights(sheet), groups
    if unused := [sheet.headers[index] for index in sheet.left_over]:
        sheet.notes.append(f"Columns that were not used: {', '.join(unused)}.")
    return Firms(*figures, tuple(sheet.notes))


def _rates(sheet: Sheet, name: str, typical: tuple[float, float]) -> Array:
    return sheet.percentages(name, typical) / 100 if name in sheet else np.full(len(sheet), np.nan)


def _leverage(sheet: Sheet) -> Array:
    leverage = _rates(sheet, "leverage", (1.01, 100))
    if "debt" in sheet and "equity" in sheet:
        debt, equity = sheet.numbers("debt"), sheet.numbers("equity")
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
        sheet.notes.append(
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
