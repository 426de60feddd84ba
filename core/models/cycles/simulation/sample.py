"""The distribution of quasi-market leverage to which a cohort is matched (the paper's Figure 1)."""

from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv

from crisislab.core.numerics.arrays import Array
from crisislab.core.spec.data_fits import QUASI_MARKET
from crisislab.core.spec.parameters import Values
from crisislab.core.tabular import Hints, Sheet, Wanted, read_sheet
from crisislab.core.tabular.reading import Figures, Reading

LEVERAGE = Wanted(
    "leverage",
    ("quasi market leverage", "market leverage", "qml"),
    sole=True,
    cautions=(QUASI_MARKET,),
)
WEIGHT = Wanted("weight", ("count", "frequency", "share", "firms", "bonds", "n"), required=False)
TYPICAL_LEVERAGE = (1.5, 100.0)
"""A plausible median lies in this range, in percent. None fits as both percent and fraction."""


class Sample(NamedTuple):
    leverage: Array
    """One ratio for each firm of the cohort, at evenly spaced quantiles."""
    notes: tuple[str, ...]
    """Notes that say where the sample comes from."""
    warnings: tuple[str, ...] = ()


def target_sample(values: Values) -> Sample:
    """The target leverages, from the user's file or else from the assumed beta distribution.

    The beta distribution with mean m and standard deviation s has the parameters mn and (1 − m)n,
    where n = m(1 − m)/s² − 1.
    """
    count = values.integer("cohort.firms")
    levels = (np.arange(count) + 0.5) / count
    if values.text("data.leverage"):
        hints = Hints.parse(values.text("data.hints"), "data.hints")
        return _from_sheet(*_read(values, hints), levels)
    mean, sd = values.number("cohort.leverage_mean"), values.number("cohort.leverage_sd")
    size = mean * (1 - mean) / sd**2 - 1
    note = (
        f"Leverage is an assumption: a beta distribution with mean {mean:g} and standard "
        f"deviation {sd:g}. The paper's BBB sample is not public; supply your own in data.leverage."
    )
    return Sample(betaincinv(mean * size, (1 - mean) * size, levels), (note,))


def reading(values: Values, hints: Hints) -> Reading:
    sheet, leverage, weight = _read(values, hints)
    figures = [Figures(LEVERAGE.name, sheet.origin(LEVERAGE.name), 100 * leverage)]
    if WEIGHT.name in sheet:
        figures.append(Figures(WEIGHT.name, sheet.origin(WEIGHT.name), weight, ""))
    return sheet.reading(figures, (f"Line {line}" for line in sheet.lines))


def _read(values: Values, hints: Hints) -> tuple[Sheet, Array, Array]:
    """The file, and the leverage and weight of each row."""
    sheet = read_sheet(values.text("data.leverage"), [WEIGHT, LEVERAGE], hints)
    leverage = sheet.percentages(LEVERAGE.name, TYPICAL_LEVERAGE) / 100
    given = ~np.isnan(leverage)
    within = ~given | ((leverage >= 0) & (leverage <= 1))
    fix = "Give debt over debt plus equity."
    sheet.require(LEVERAGE.name, within, "is not a leverage between 0 and 100%.", fix)
    weight = np.ones(len(sheet))
    if WEIGHT.name in sheet:
        weight = sheet.numbers(WEIGHT.name)
        fix = "Give a count or a share, zero or more."
        sheet.require(WEIGHT.name, ~given | (weight >= 0), "is not a weight.", fix)
    return sheet, leverage, weight


def _from_sheet(sheet: Sheet, leverage: Array, weight: Array, levels: Array) -> Sample:
    given = ~np.isnan(leverage)
    leverage, weight = leverage[given], weight[given]
    if not weight.any():
        raise sheet.fault("No row has both a leverage and a positive weight.")
    weights = weight / weight.max()
    found = np.quantile(leverage, levels, weights=weights, method="inverted_cdf")
    return Sample(found, (*_describe(sheet, len(leverage)), *sheet.notes), tuple(sheet.warnings))


def _describe(sheet: Sheet, used: int) -> list[str]:
    weighted = WEIGHT.name in sheet
    how = f"weighted by {sheet.header(WEIGHT.name)}" if weighted else "unweighted"
    notes = [f"Leverage is from {used:,} rows of {sheet.file}, {how}."]
    if used < len(sheet):
        notes.append(f"Rows with no leverage were left out: {len(sheet) - used:,}.")
    return notes
