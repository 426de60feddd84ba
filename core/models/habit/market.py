"""The market's spreads, set against the periods of a user's consumption series."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crisislab.core.numerics.arrays import Array, IntArray
from crisislab.core.spec.parameters import Values
from crisislab.core.tabular import DATE, Consumption, Hints, Sheet, Wanted, read_sheet
from crisislab.core.tabular.headers import says
from crisislab.core.tabular.reading import Figures
from crisislab.core.tabular.units import median_size

TYPICAL_SPREAD = (0.1, 9.0)
TYPICAL_YIELD = (0.3, 29.0)
"""Typical spreads and yields are in percent. Each range spans less than a factor of 100, so at most
one unit can suit a column.
"""
WIDE_SPREAD = 3.0
"""In percent. An unnamed column with a higher median is more likely a yield than a spread."""
SPREAD_HEADERS = ("credit spread", "default spread", "gap")
SAYS_SPREAD = r"spread|gap|oas|minus|less|\w ?[-−] ?(aaa|treas)"
SAYS_YIELD = r"yield|yld|\b[dw]?(aaa|aa|baa|bbb|ba|bb)\b|^d?gs\d|ey$"
MOODYS = {"bbb": "baa", "bb": "ba", "ccc": "caa"}


class Market(NamedTuple):
    """Each array has an entry for each period of consumption but the first."""

    spread: Array
    """In percent: the mean quote of the period's block, or NaN if that has none."""
    blocks: IntArray
    """Periods share a block, such as a year, if the quotes are less frequent than consumption."""

    def averaged(self, figures: Array) -> Array:
        """The mean of each block."""
        return np.bincount(self.blocks, figures) / np.bincount(self.blocks)


def market_spreads(
    values: Values, series: Consumption, pair: Sequence[str]
) -> tuple[Market, Sheet]:
    """Model and market are compared at the lower of their frequencies, over whole blocks.

    `pair` names the selected rating and its reference.
    """
    hints = Hints.parse(values.text("data.spread_hints"), "data.spread_hints")
    sheet, quotes = read_quotes(values.text("data.spreads"), hints, pair)
    quoted = sheet.dates().astype("datetime64[M]").astype(int)[~np.isnan(quotes.values)]
    own = 12 // series.per_year
    step = int(np.lcm(own, np.gcd.reduce([12, *np.diff(np.unique(quoted))])))
    blocks = series.dates[1:].astype("datetime64[M]").astype(int) // step
    at, blocks = quoted // step - blocks[0], blocks - blocks[0]
    used, is_whole = (at >= 0) & (at <= blocks[-1]), np.bincount(blocks) == step // own
    counts = np.bincount(at[used], minlength=len(is_whole)) * is_whole
    if np.count_nonzero(counts) < 2:
        first, last = series.dates[[1, -1]].astype("datetime64[M]")
        message = "The spreads cover fewer than two periods of consumption growth."
        raise sheet.fault(message, f"Give spreads from between {first} and {last}.")
    if step > own:
        sheet.notes.append(
            f"The spreads are {step} months apart, so each is compared with the model's mean over "
            f"those {step} months."
        )
    totals = np.bincount(at[used], quotes.values[~np.isnan(quotes.values)][used], len(counts))
    return Market((totals / np.where(counts, counts, np.nan))[blocks], blocks), sheet


def read_quotes(path: str, hints: Hints, pair: Sequence[str]) -> tuple[Sheet, Figures]:
    """A column of spreads, or else the difference between the two ratings' yields."""
    spread = Wanted("spread", ("-".join(pair), *SPREAD_HEADERS), required=False)
    sheet = read_sheet(path, [DATE, spread, *map(_yields, pair)], hints)
    if spread.name not in sheet:
        if all(name in sheet for name in pair):
            risky, safe = (sheet.percentages(name, TYPICAL_YIELD) for name in pair)
            sheet.notes.append(f"The market's spread is {pair[0]} minus {pair[1]}.")
            return sheet, Figures(spread.name, " less ".join(map(sheet.origin, pair)), risky - safe)
        if any(name in sheet for name in pair):
            given, missing = sorted(pair, key=lambda name: name not in sheet)
            message = f"There is no column for {missing}, and one yield is not a spread."
            fix = f'Or, if another column has the yields of {missing}, "{missing} = HEADER".'
            raise sheet.doubt(message, spread.name, [sheet.header(given)], sheet.header(given), fix)
        sheet.take_left_over(Wanted(spread.name, sole=True))
        _refuse_yield(sheet, spread.name)
    quotes = sheet.percentages(spread.name, TYPICAL_SPREAD)
    return sheet, Figures(spread.name, sheet.origin(spread.name), quotes)


def _yields(rating: str) -> Wanted:
    """FRED puts D or W before the rating, for daily or weekly yields."""
    names = {rating.casefold(), MOODYS.get(rating.casefold(), rating)}
    names |= {own for own, moodys in MOODYS.items() if moodys in names}
    forms = ("{}", "{} yield", "d{}", "w{}", "moodys {}")
    return Wanted(rating, tuple(f.format(n) for n in sorted(names) for f in forms), required=False)


def _median(sheet: Sheet, name: str) -> float:
    notes = len(sheet.notes)
    size = median_size(sheet.percentages(name, TYPICAL_SPREAD))
    del sheet.notes[notes:]
    return size


def _refuse_yield(sheet: Sheet, name: str) -> None:
    header = sheet.header(name)
    if says(header, SAYS_SPREAD):
        return
    if says(header, SAYS_YIELD) or _median(sheet, name) > WIDE_SPREAD:
        message = "This looks like a yield, and one yield is not a spread. Is it a spread?"
        raise sheet.doubt(message, name, [header], header, "Or give the yields of both ratings.")
