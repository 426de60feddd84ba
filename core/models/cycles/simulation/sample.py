"""The distribution of quasi-market leverage to which a cohort is matched (the paper's Figure 1)."""

from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv

from crisislab.core.numerics.arrays import Array
from crisislab.core.spec.parameters import Values
from crisislab.core.tabular import Hints, Sheet, Wanted, read_sheet

LEVERAGE = Wanted("leverage", ("quasi market leverage", "market leverage", "qml"), sole=True)
WEIGHT = Wanted("weight", ("count", "frequency", "share", "firms", "bonds", "n"), required=False)
TYPICAL_LEVERAGE = (1.5, 100.0)
"""A plausible median lies in this range, in percent. None fits as both percent and fraction."""


class Sample(NamedTuple):
    leverage: Array
    """One ratio for each firm of the cohort, at evenly spaced quantiles."""
    notes: tuple[str, ...]
    """Notes that say where the sample comes from."""


def target_sample(values: Values) -> Sample:
    """The target leverages, from the user's file or else from the assumed beta distribution.

    The beta distribution with mean m and standard deviation s has the parameters mn and (1 − m)n,
    where n = m(1 − m)/s² − 1.
    """
    count = values.integer("cohort.firms")
    levels = (np.arange(count) + 0.5) / count
    if path := values.text("data.leverage"):
        hints = Hints.parse(values.text("data.hints"), "data.hints")
        return _from_sheet(read_sheet(path, [WEIGHT, LEVERAGE], hints), levels)
    mean, sd = values.number("cohort.leverage_mean"), values.number("cohort.leverage_sd")
    size = mean * (1 - mean) / sd**2 - 1
    note = (
        f"Leverage is an assumption: a beta distribution with mean {mean:g} and standard "
        f"deviation {sd:g}. The paper's BBB sample is not public; supply your own in data.leverage."
    )
    return Sample(betaincinv(mean * size, (1 - mean) * size, levels), (note,))


def _from_sheet(sheet: Sheet, levels: Array) -> Sample:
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
    leverage, weight = leverage[given], weight[given]
    if not weight.any():
        raise sheet.fault("No row has both a leverage and a positive weight.")
    weights = weight / weight.max()
    found = np.quantile(leverage, levels, weights=weights, method="inverted_cdf")
    return Sample(found, (*_describe(sheet, len(leverage)), *sheet.notes))


def _describe(sheet: Sheet, used: int) -> list[str]:
    weighted = WEIGHT.name in sheet
    how = f"weighted by {sheet.headers[sheet.positions[WEIGHT.name]]}" if weighted else "unweighted"
    notes = [f"Leverage is from {used:,} rows of {sheet.file}, {how}."]
    if used < len(sheet):
        notes.append(f"Rows with no leverage were left out: {len(sheet) - used:,}.")
    return notes
