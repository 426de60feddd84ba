"""Targets from a day's CDS curves: the mean rates of groups of firms, at each maturity but five."""

import numpy as np

from crisislab.core.errors import InputError, Problem
from crisislab.core.numerics.arrays import Array
from crisislab.core.spec.data_fits import CurveFit
from crisislab.core.tabular.firms import Firms

from .moments import Moments

MATCHED = 5
"""The maturity at which each firm is matched, in years."""
SHORTFALL_WEIGHT = 10
"""A shortfall counts this many times as much as all quotes, so the best fit has next to none."""
SHORTFALL = "shortfall"


def curve_moments(firms: Firms, fit: CurveFit, path: str) -> Moments:
    """Given its five-year rate, a firm's curve in the model is fixed, and is nearly linear in that
    rate. So a fit to the means of narrow groups is as good as one to every firm."""
    groups = firms.by_rate()
    found = {
        f"{fit.table}.group_{number}.cds_{years}y": 100 * firms.curves[years][quoted]
        for number, group in enumerate(groups, start=1)
        for years in sorted(firms.curves)
        if years != MATCHED and (quoted := firms.quoted(group, years))
    }
    if not found:
        message = "A fit needs firms that have a five-year CDS rate and one at another maturity."
        fix = "Head their columns cds_1y to cds_10y."
        raise InputError(Problem(message, fix=fix, file=path))
    notes = list(firms.notes)
    if (count := sum(map(len, groups))) > len(groups):
        notes.append(f"The targets are means over {len(groups)} groups of the {count:,} firms.")
    counts = [len(rates) for rates in found.values()]
    unused = len(firms.names) - count
    return Moments(
        (*found, f"{fit.table}.group_1.{SHORTFALL}"),
        np.array([*map(np.mean, found.values()), 0.0]),
        notes=(*notes, "The last target keeps the tightest firm matched at five years."),
        warnings=(
            *firms.warnings,
            *[f"Firms with no five-year rate, which are not in the fit: {unused}."] * (unused > 0),
        ),
        counts=np.array([*counts, SHORTFALL_WEIGHT * sum(counts)]),
    )


def quote_counts(moments: Moments) -> Array:
    """The number of market quotes behind each target."""
    assert moments.counts is not None
    return moments.counts * [not cell.endswith(SHORTFALL) for cell in moments.cells]
