"""Default curves, and the bond and CDS spreads that they imply.

A curve holds the probability of default by the end of each quarter, along its first axis.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.memo import remember

from .closed_forms import black_cox, ends_below
from .dynamics import Dynamics
from .firm import Firm
from .grid import STANDARD, GridSize
from .passage import as_distribution, first_passage

SHORT_END = 2
"""The small probabilities of this many first years are solved on a grid of their own."""
LEAST_FIRST_PAYMENT = 0.01
"""With less than this share of the first payment expected, a spread is mostly the grid's error."""


def quarters(years: int) -> Array:
    """The dates of a curve, in years: the end of each quarter."""
    return np.arange(1, 4 * years + 1) / 4


def default_curve(firm: Firm, dynamics: Dynamics, years: int, size: GridSize = STANDARD) -> Array:
    """The firm's curve under the given measure, by its rule of default."""
    return _curve(dynamics, firm.distance, firm.variance, firm.first_passage, years, size)


@remember(4096)
def _curve(
    dynamics: Dynamics, distance: float, variance: float, passage: bool, years: int, size: GridSize
) -> Array:
    times = quarters(years)
    if not passage:
        return ends_below(dynamics, distance, variance, times)
    if dynamics.stays_at(variance):
        return black_cox(dynamics.drift, variance, distance, times)
    return first_passage(dynamics, distance, variance, times, size)


def term_structure(firm: Firm, dynamics: Dynamics, years: int) -> Array:
    """`default_curve`, with the first years solved separately for greater accuracy."""
    curve = default_curve(firm, dynamics, years)
    if years <= SHORT_END or not firm.first_passage:
        return curve
    short = default_curve(firm, dynamics, SHORT_END)
    return as_distribution(np.concatenate([short, curve[len(short) :]]))


class BondSpreads(NamedTuple):
    """The spreads of par bonds that mature at the end of each half-year."""

    true: Array
    """The par coupon less that of a default-free bond."""
    printed: Array
    """The par coupon less r, as the paper's tables have it. It is lower by a constant, 15.4 bp
    at r = 8%, because r compounds annually and coupons are half-yearly. It can be negative."""


def bond_spreads(curve: Array, rate: float, recovery: float) -> BondSpreads:
    """The spreads of par bonds with half-yearly coupons, given the risk-neutral default curve Q.

    Default cuts every later payment to its recovery R, so 1 promised at time t is worth v(t) = (1 −
    (1 − R) Q(t))/(1 + r)^t. The annual coupon that prices a bond of maturity T at par is 2(1 −
    v(T))/Σ v(tᵢ), summed over the coupon dates. Equation (C.1.3) of the paper.
    """
    paid = 1 - (1 - recovery) * curve[1::2]
    _require_first_payment(paid[0])
    values = paid * (1 + rate) ** -(np.arange(1, len(paid) + 1) / 2)
    coupon = 2 * (1 - values) / np.cumsum(values)
    riskless = 2 * (np.sqrt(1 + rate) - 1)
    return BondSpreads(np.maximum(coupon - riskless, 0.0), coupon - rate)


def cds_spreads(curve: Array, rate: ArrayLike, recovery: ArrayLike) -> Array:
    """The annual CDS spread for each quarterly maturity: discounted expected loss ÷ annuity,

        (1 − R) Σ d(tᵢ) (Q(tᵢ) − Q(tᵢ₋₁)) / (¼ Σ d(tᵢ) (1 − Q(tᵢ))),

    with recovery R, default curve Q and d(t) = (1 + r)^−t. No premium accrues at default. Equation
    (2.20) of the paper. The curve may have a second axis, with a rate and a recovery for each of
    its entries.
    """
    _require_first_payment(1 - curve[0].max())
    times = np.arange(1, len(curve) + 1).reshape(-1, *[1] * (curve.ndim - 1)) / 4
    discount = (1 + np.asarray(rate)) ** -times
    protection = np.cumsum(discount * np.diff(curve, axis=0, prepend=0.0), axis=0)
    annuity = np.cumsum(discount * (1 - curve), axis=0) / 4
    return (1 - np.asarray(recovery)) * protection / annuity


def firm_bonds(firm: Firm, curve: Array) -> BondSpreads:
    """The firm's bond spreads, given its risk-neutral curve."""
    return bond_spreads(curve, firm.rate, firm.recovery)


def firm_cds(firm: Firm, curve: Array) -> Array:
    """The firm's CDS spreads, given its risk-neutral curve."""
    return cds_spreads(curve, firm.rate, firm.recovery)


def _require_first_payment(share: float) -> None:
    if share < LEAST_FIRST_PAYMENT:
        message = (
            "The firm is almost certain to default before its first payment, so no spread covers "
            "the loss. Lower the leverage, the boundary or the volatility."
        )
        raise NoSolutionError("immediate-default", message)
