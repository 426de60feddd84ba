"""A panel's rows as firm-months, whether the file has one row for each or one for every day."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from crisislab.core.numerics.arrays import Array, IntArray

from .columns import Dates
from .sheet import Sheet

MOSTLY = 0.9


@dataclass(frozen=True, eq=False)
class FirmMonths:
    """In the order of the firms' first appearance, and then of time."""

    names: list[str]
    firms: IntArray
    """For each firm-month, a place in `names`."""
    dates: Dates
    """The last day that each has."""
    order: IntArray | slice
    """The rows of the sheet in that order."""
    starts: IntArray
    """Where each firm-month begins among those."""
    rows: int

    @classmethod
    def of(cls, sheet: Sheet) -> "FirmMonths":
        """Two rows for one firm and day are refused."""
        days = sheet.dates()
        codes, texts = (
            sheet.coded("firm") if "firm" in sheet else (np.zeros(len(sheet), int), ["Firm"])
        )
        names: dict[str, tuple[int, str]] = {}
        places = [names.setdefault(_identity(text), (len(names), text))[0] for text in texts]
        first = days[days.view(np.int64).argmin()]  # Many times faster than on dates.
        firms, counted = np.array(places)[codes], days.view(np.int64) - first.astype(np.int64)
        span = int(counted.max()) + 1
        keys = firms * span + counted
        order: IntArray | slice = slice(None)
        if not (keys[1:] > keys[:-1]).all():
            order = np.argsort(keys)
            if (np.diff(keys[order]) == 0).any():
                fix = "Keep one row for each firm and date, and head the firms' column firm."
                sheet.require_distinct(
                    keys, np.arange(len(keys)), "repeats a date for this firm.", fix
                )
        firms, days, counted = firms[order], days[order], counted[order]
        months = (first + np.arange(span)).astype("datetime64[M]").astype(np.int32)[counted]
        starts = np.flatnonzero(
            np.r_[True, (firms[1:] != firms[:-1]) | (months[1:] != months[:-1])]
        )
        last = np.r_[starts[1:], len(days)] - 1
        if len(starts) < len(days):
            sheet.notes.append(
                f"The file has {len(days):,} rows, several to a month. Each month takes a level's "
                "last value."
            )
        return cls(
            [text for _, text in names.values()],
            firms[starts],
            days[last],
            order,
            starts,
            len(days),
        )

    @property
    def rows_per_month(self) -> float:
        return self.rows / len(self.starts)

    @property
    def labels(self) -> Iterator[str]:
        months = self.dates.astype("datetime64[M]")
        return (f"{self.names[f]}, {month}" for f, month in zip(self.firms, months, strict=True))

    def last(self, values: Array) -> Array:
        """Each month's last figure."""
        values = values[self.order]
        if self.rows_per_month == 1:
            return values
        at = np.maximum.reduceat(np.where(np.isnan(values), -1, np.arange(self.rows)), self.starts)
        return np.where(at < 0, np.nan, values[at])

    def mean(self, values: Array) -> Array:
        return self._sum(np.nan_to_num(values)) / self.count(values, blank=np.nan)

    def count(self, values: Array, blank: float = 0.0) -> Array:
        """The figures in each month."""
        counts = self._sum(~np.isnan(values)).astype(float)
        return np.where(counts > 0, counts, blank)

    def compounded(self, percent: Array) -> Array:
        """Each month's return, from those within it."""
        growth = np.multiply.reduceat(1 + np.nan_to_num(percent[self.order]) / 100, self.starts)
        return 100 * (growth - 1) + 0 * self.count(percent, blank=np.nan)

    def is_monthly(self, values: Array) -> bool:
        """Whether a month has one figure, which may be repeated on each of its days."""
        if self.rows_per_month == 1:
            return True
        high, low = (f.reduceat(values[self.order], self.starts) for f in (np.fmax, np.fmin))
        several = (self.count(values) > 1) & ((high != 0) | (low != 0))
        return not several.any() or bool(np.mean(high[several] == low[several]) > MOSTLY)

    def _sum(self, values: np.ndarray) -> Array:
        return np.add.reduceat(values[self.order], self.starts, dtype=float)


def _identity(name: str) -> str:
    """A firm's identifier, normalised so that different spellings of it compare equal."""
    text = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
    number = re.fullmatch(r"0*(\d+)([.,]0)?", text)
    return number[1] if number else text
